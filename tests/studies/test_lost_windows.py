"""A what-if that costs a service its berth windows shows the two effects apart."""

from dataclasses import replace

import pytest

import linerplan
from linerplan.report.registry import digest_of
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


@pytest.mark.lengthy
def test_a_second_call_at_rotterdam(cli):
    calls = "KRPUS > CNSHA > CNYTN > SGSIN > ESALG > NLRTM > DEHAM > NLRTM > ESALG > SGSIN"
    change = f"services.rotation[Europe]={calls}"
    # On a slow machine, the default minute might end a search before its proof.
    done = cli("compare", "example:network", "--set", change, "--time-limit", 900, exits=0)
    said = " ".join(done.out.split())
    assert said.startswith("Comparison: The change itself costs 74,157 USD a week")
    for figure in ("gains 65,103", "366 boxes won", "9,053 less", "costs 41,738"):
        assert figure in said


FEEDER = WITH_WINDOWS | {
    "ports": "port,call_cost / A,0 / B,0 / C,300 / Far,0",
    "vessels": "vessel,capacity,max_speed,design_speed,fuel_per_day / V,10,12,10,24",
    "calls": "service,port,arrive,depart / S,A,0,0.25 / S,B,3.25,3.5 / S,C,5,5.25 / S,A,7,",
}
"""Its stays are six hours. With the default of 24, it could not sail even two of its calls in a week."""


def test_typed_stays_outlast_their_windows(make_case):
    def fuel(*legs):
        return sum(10 * (miles / 10) ** 3 / hours**2 for miles, hours in legs)

    lost = linerplan.compare(make_case(**FEEDER), set=rotation("A > B")).lost_windows
    assert lost.gain == pytest.approx(fuel((840, 72), (420, 36), (420, 42)) - fuel((1680, 150)))
    assert lost.gain_of_change == pytest.approx(300 + fuel((1680, 150)) - fuel((1680, 156)))


def test_a_loop_that_starts_elsewhere_keeps_its_windows(case):
    comparison = linerplan.compare(case, set=rotation("B > A"))
    assert (comparison.gain, comparison.lost_windows) == (0, None)


def test_a_sweep_says_where_the_windows_are_lost(case):
    (warning,) = linerplan.sweep(case, {"services.rotation": ["A > B", "A > B > C"]}).warnings
    assert warning.startswith("At services.rotation=A > B > C:") and "no longer apply" in warning


def test_the_headline_says_when_it_is_not_proven(case):
    comparison = linerplan.compare(case, set=rotation("A > B > C"))
    hurried = replace(comparison, lost_windows=replace(comparison.lost_windows, proven=False))
    assert digest_of(comparison).headline == "The change itself costs 300 USD a week"
    assert digest_of(hurried).headline == "Not proven: the change itself costs 300 USD a week"
