import warnings

import pytest

import linerplan
from tests.support.cases import write_tables
from tests.support.results import LONG_LOOP


@pytest.fixture(scope="session")
def long_loop(tmp_path_factory):
    folder = write_tables(tmp_path_factory.mktemp("loop") / "P&G", **LONG_LOOP)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return linerplan.evaluate(folder)
