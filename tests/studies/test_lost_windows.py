"""A what-if that costs a service its berth windows shows the two effects apart."""

import pytest

import linerplan
from tests.support.windows import HURRY, WITH_WINDOWS

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")


@pytest.fixture
def case(make_case):
    return make_case(**WITH_WINDOWS)


def rotation(text):
    return {"services.rotation": text}


@pytest.mark.parametrize("calls", ["A > B > C", "C > A > B", "B > C > A"])
def test_a_call_on_the_way_costs_only_its_dues(case, calls):
    comparison = linerplan.compare(case, set=rotation(calls))
    lost = comparison.lost_windows
    assert (lost.services, lost.proven) == (("S",), True)
    assert (comparison.gain, lost.gain) == pytest.approx((HURRY - 300, HURRY))
    assert (lost.gain_of_change, lost.gain_if_kept) == pytest.approx((-300, -300))


def test_however_the_two_sides_are_given(case):
    plan, changed = linerplan.evaluate(case), linerplan.change(case, set=rotation("A > B > C"))
    for comparison in (
        linerplan.compare(plan, case, set=rotation("A > B > C")),
        linerplan.compare(case, changed),
        linerplan.compare(plan, changed),
    ):
        assert comparison.lost_windows.gain == pytest.approx(HURRY)


def test_windows_that_cannot_be_kept(case):
    lost = linerplan.compare(case, set=rotation("A > Far > B")).lost_windows
    longer = 10 * (1880**3 - 1680**3) / 168**2 / 1000
    assert (lost.gain_of_change, lost.gain_if_kept) == (pytest.approx(-longer), None)


def test_a_ship_more(case):
    values = {"services.ships": 2, "calls.arrive": "", "calls.depart": ""}
    lost = linerplan.compare(case, set=values).lost_windows
    assert (lost.gain, lost.gain_of_change) == pytest.approx((HURRY, 10 * 168 * 0.75))
    assert lost.gain_if_kept is None


def test_only_windows_that_the_change_took_count(case):
    freed = {"calls.arrive": "", "calls.depart": ""}
    assert linerplan.compare(case, set=freed).lost_windows is None
    assert linerplan.compare(case, set={"fuel_price": 20}).lost_windows is None
    free = linerplan.evaluate(linerplan.change(case, set=freed))
    assert linerplan.compare(free, case, set=rotation("A > B > C")).lost_windows is None


def test_a_second_call_at_rotterdam(cli):
    calls = "KRPUS > CNSHA > CNYTN > SGSIN > ESALG > NLRTM > DEHAM > NLRTM > ESALG > SGSIN"
    out = cli("compare", "example:network", "--set", f"services.rotation[Europe]={calls}").out
    said = " ".join(out.split())
    assert said.startswith("Comparison: The change itself costs 74,157 USD a week")
    for figure in ("gains 65,103", "366 boxes won", "9,053 less", "costs 41,738"):
        assert figure in said
