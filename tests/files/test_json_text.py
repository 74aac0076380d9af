import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import linerplan
from linerplan.files.output.json_text import json_text

SCALARS = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats(allow_nan=False, allow_infinity=False)
    | st.text('a%s\n"\\{[,é港 ', max_size=4)
)
# Few keys, so that rows often share them and are written as a table.
KEYS = st.sampled_from(["a", "b", "%s", "港\n", 1, None])
DATA = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=4) | st.tuples(inner) | st.dictionaries(KEYS, inner, max_size=2)
    ),
)


@given(DATA, st.booleans())
def test_any_data_is_written_as_the_standard_library_writes_it(data, ensure_ascii):
    expected = json.dumps(data, indent=1, ensure_ascii=ensure_ascii)
    assert json_text(data, ensure_ascii=ensure_ascii) == expected


def test_a_plan_is_written_as_the_standard_library_writes_it():
    data = linerplan.solve("example:six-ports").to_dict()
    assert json_text(data, ensure_ascii=True) == json.dumps(data, indent=1)


@pytest.mark.parametrize("data", [math.nan, [{"a": 1}, {"a": math.inf}], {1: math.nan}])
def test_a_figure_that_json_cannot_hold_is_refused(data):
    with pytest.raises(ValueError, match="not JSON compliant"):
        json_text(data, ensure_ascii=True)
