"""The search also runs as plain Python, under NUMBA_DISABLE_JIT."""

from typing import get_type_hints

import numpy as np

from linerplan.designer.kernel.anneal import Chain


def test_no_field_is_hidden_by_an_attribute_of_numpys_records():
    names = {name for kind in get_type_hints(Chain).values() for name in get_type_hints(kind)}
    assert "inverse" in names
    assert not names & set(dir(np.record))
