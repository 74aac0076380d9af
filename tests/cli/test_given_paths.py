"""Every function that takes a case also takes its path."""

import pytest

import linerplan

ROTATION = "1 > 2 > 3 > 6 > 5 > 4"
CALLS = {
    "solve": lambda case: linerplan.solve(case, workers=1).profit,
    "evaluate": lambda case: linerplan.evaluate(case, ROTATION).profit,
    "reach": lambda case: linerplan.reach(case, ROTATION).distances,
    "rank": lambda case: linerplan.rank(case, random=2, workers=1).rotations,
    "sweep": lambda case: (
        linerplan.sweep(case, {"ports.call_cost": [9]}, workers=1).points[0].profit
    ),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_path_gives_what_its_case_gives(name, tmp_path):
    book = linerplan.new(tmp_path / "a.xlsx")
    assert CALLS[name](book) == CALLS[name](linerplan.read_case("example:six-ports"))


@pytest.mark.parametrize("call", [*CALLS.values(), linerplan.design, linerplan.alliance])
@pytest.mark.parametrize(("given", "told"), [(7, "type int"), ("nowhere.xlsx", "nowhere.xlsx")])
def test_anything_else_is_refused(call, given, told):
    with pytest.raises(linerplan.InputError, match=told):
        call(given)
