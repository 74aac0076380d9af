import json
import math
import random

import pytest

import linerplan
from linerplan.files.output.json_text import json_text
from tests.support.properties import for_seeds

SCALARS = [None, True, False, 0, -7, 10**30, 0.1, -0.0, 1e300, 5e-324]
# Few keys, so that rows often share them and are written as a table.
KEYS = ["a", "b", "%s", "港\n", 1, None]


def random_data(rng, depth):
    match rng.randrange(6 if depth else 2):
        case 0:
            return rng.choice(SCALARS)
        case 1:
            return "".join(rng.choices('a%s\n"\\{[,é港 ', k=rng.randrange(5)))
        case 2:
            return (random_data(rng, depth - 1),)
        case 3:
            return [random_data(rng, depth - 1) for _ in range(rng.randrange(5))]
    return {key: random_data(rng, depth - 1) for key in rng.sample(KEYS, rng.randrange(3))}


@pytest.mark.parametrize("ensure_ascii", [True, False])
@for_seeds(300)
def test_any_data_is_written_as_the_standard_library_writes_it(seed, ensure_ascii):
    rng = random.Random(seed)
    data = rng.choice([random_data(rng, 4), [random_data(rng, 3) for _ in range(8)]])
    expected = json.dumps(data, indent=1, ensure_ascii=ensure_ascii)
    assert json_text(data, ensure_ascii=ensure_ascii) == expected


def test_a_plan_is_written_as_the_standard_library_writes_it():
    data = linerplan.solve("example:six-ports").to_dict()
    assert json_text(data, ensure_ascii=True) == json.dumps(data, indent=1)


@pytest.mark.parametrize("data", [math.nan, [{"a": 1}, {"a": math.inf}], {1: math.nan}])
def test_a_figure_that_json_cannot_hold_is_refused(data):
    with pytest.raises(ValueError, match="not JSON compliant"):
        json_text(data, ensure_ascii=True)
