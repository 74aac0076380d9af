"""A saved plan whose ships no longer suffice says why."""

import json

import pytest

from tests.support.cases import write_tables

CALLS = ("DEHAM", "PLGDN", "SEGOT")


@pytest.fixture
def evaluate(cli, tmp_path):
    case = write_tables(
        tmp_path / "case",
        ports="port / " + " / ".join(CALLS),
        demand="origin,destination,volume,rate,note / DEHAM,PLGDN,100,900,",
        vessels="vessel,capacity,max_speed / Feeder,1700,19",
        settings="setting,value / empty_balance,off / colour,red",
    )

    def run(miles, *options):
        legs = [
            {"origin": a, "destination": b, "distance": length, "estimated": True}
            for a, b, length in zip(CALLS, CALLS[1:] + CALLS[:1], miles, strict=True)
        ]
        service = {"service": "Baltic", "vessel": "Feeder", "ships": 1, "rotation": CALLS}
        (plan := tmp_path / "old.json").write_text(
            json.dumps({"services": [service | {"legs": legs}]})
        )
        return cli("evaluate", case, "--services", plan, *options)

    return run


def test_the_longer_way_is_called_a_correction_and_its_narrows_are_named(evaluate):
    done = evaluate((803, 453, 408))
    assert done.status == 3
    *warnings, error = done.err.splitlines()
    assert "short of ships" in error
    (correction,) = (line for line in warnings if "is a correction" in line)
    assert all(x in correction for x in ("Kiel Canal", "Drogden", "PLGDN > SEGOT from 453 to"))
    assert any("Feeder has no kiel_fee" in line for line in warnings)
    assert any("unknown setting 'colour'" in line for line in warnings)


def test_a_way_that_is_opened_again_or_no_longer_is_not_reported(evaluate):
    opened = evaluate((803, 453, 408), "--set", "vessels.kiel_fee=9000")
    assert (opened.status, "Drogden" in opened.err, "keeps out of the Kiel" in opened.err) == (
        0,
        True,
        False,
    )
    shorter = evaluate((2000, 2000, 2000))
    assert (shorter.status, "correction" in shorter.err) == (3, False)


@pytest.mark.parametrize("command", ["check", "solve"])
def test_a_bad_change_keeps_the_warnings_before_it(cli, tmp_path, evaluate, command):
    done = cli(command, tmp_path / "case", "--set", "nothing=1")
    assert (done.status, "unknown setting 'colour'" in done.err) == (2, True)
