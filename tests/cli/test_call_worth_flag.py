"""--call-worth, on a line whose middle call brings 800 for 500."""

import pytest

from tests.studies.test_compare import LINE
from tests.support.cases import write_tables


@pytest.mark.parametrize("command", [["solve"], ["evaluate", "--rotation", "A > B > C"]])
def test_the_worth_of_calls_comes_only_when_asked_for(cli, tmp_path, command):
    case = write_tables(tmp_path / "case", **LINE)
    assert "call_worth" not in cli(*command, case, "--json").json
    worth = cli(*command, case, "--call-worth", "--json").json["call_worth"]
    assert [call["worth"] for call in worth if call["port"] == "B"] == [300]


def test_scenarios_are_refused(cli):
    done = cli("solve", "example:uncertain", "--call-worth")
    assert done.status == 2
    assert "not worked out for scenarios" in done.err
