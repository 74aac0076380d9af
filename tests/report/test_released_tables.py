"""CSV files and frames keep the names that a release gave their columns."""

import json

import pytest

import linerplan
from tests.support.cases import ROOT
from tests.support.results import result_of

RELEASED = json.loads((ROOT / "tests/released/4557f8e/tables.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("kind", RELEASED)
def test_columns_keep_their_names_and_places(kind, tmp_path):
    """Later columns may follow them."""
    linerplan.write(result_of(kind), tmp_path)
    frames = linerplan.to_frames(result_of(kind), library="polars")
    for table, header in RELEASED[kind]["csv"].items():
        now = (tmp_path / f"{table}.csv").read_text(encoding="utf-8-sig").splitlines()[0]
        assert f"{now},".startswith(f"{header},")
        columns = RELEASED[kind]["frames, where they differ"].get(table, header).split(",")
        assert frames[table].columns[: len(columns)] == columns
