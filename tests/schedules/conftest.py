import warnings

import pytest

import linerplan


@pytest.fixture(autouse=True)
def quiet():
    """These tests read the warnings from the results."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", linerplan.CaseWarning)
        yield


@pytest.fixture
def imported(tmp_path):
    """Imports into one case, and gives that case and the warnings as one text."""

    def run(*files, out="case", **options):
        result = linerplan.import_schedules(files, tmp_path / out, **options)
        return linerplan.read_case(tmp_path / out), "\n".join(result.warnings)

    return run
