"""A cost of sailing is stated once, and every search sees it."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import linerplan
from linerplan.budget import Budget
from linerplan.case.boxes import boxes_of
from linerplan.designer.fleet import fleet_of
from linerplan.search.corridor.dual.branching import falling_bounds
from linerplan.search.corridor.ring import Ring
from linerplan.search.corridor.tabu_search import shortlist
from linerplan.search.corridor.timed_program import TimedProgram
from linerplan.search.corridor.untimed_program import UntimedProgram
from linerplan.service.costs import Legs, ShipCosts

pytestmark = pytest.mark.compiles


@pytest.fixture
def case(make_case):
    """One ship at 10 knots burns a tonne in 10 miles, for 100. The rest of its costs are 700.

    A > C > A is 1,000 miles and earns 20,000 - 10,000 - 700 = 9,300. A call at B adds 100 miles
    and 2,000 of cargo, and so earns 10,300.
    """
    return make_case(
        ports="port,call,stay_hours / A,required,12 / B,optional,12 / C,required,12",
        demand="origin,destination,volume,rate,max_transit_days / A,C,100,200,9 / A,B,10,200,2",
        distances="origin,destination,distance / A,B,300 / B,C,300 / A,C,500",
        vessels="vessel,capacity,daily_cost,min_speed,max_speed,design_speed,fuel_per_day / V,500,100,10,10,10,24",
        services="service,vessel,corridor / S,V,A>B>C",
        settings="setting,value / empty_balance,off / fuel_price,100",
    )


def charge_legs_to_b(monkeypatch, fee, price):
    plain = Legs.on

    def on(case, vessel, chart, origin, end):
        legs, to_b = plain(case, vessel, chart, origin, end), np.asarray(end) == case.index["B"]
        return replace(
            legs, fees=legs.fees + fee * to_b, tonne_price=legs.tonne_price + price * to_b
        )

    monkeypatch.setattr(Legs, "on", on)


@pytest.mark.parametrize(
    ("fee", "price", "calls_b", "profit"),
    [
        (0, 0, True, 10_300),
        (400, 0, True, 9_900),
        (1_100, 0, False, 9_300),
        (0, 10, True, 10_000),  # On 30 tonnes.
        (0, 40, False, 9_300),
    ],
)
def test_every_search_sees_a_fee_or_a_price_on_one_leg(
    case, monkeypatch, fee, price, calls_b, profit
):
    charge_legs_to_b(monkeypatch, fee, price)
    ring = Ring(case, case.services, 0)
    untimed, timed = (
        program.next_best(Budget(), 0, -np.inf, lambda *_: None)
        for program in (UntimedProgram(ring), TimedProgram.of(ring))
    )
    (tabu,) = shortlist(ring, 1, Budget())
    assert [any(found.states[0]) for found in (untimed, timed, tabu)] == [calls_b] * 3
    assert [timed.profit, tabu.profit] == pytest.approx([profit, profit])
    # Without time, each leg may sail at the speed that suits its price, even beyond the ship's range.
    weighted = 300 * (1 + price / 100) ** (1 / 3) + 800
    saving = (11_000 + 30 * price - 10 * weighted**3 / 1100**2) * calls_b
    assert untimed.profit == pytest.approx(profit + saving, abs=0.15)  # The tangents' error.
    *_, last = islice(falling_bounds(ring, Budget()), 6)
    assert profit <= last.bound <= profit + 20
    fleet = fleet_of(case, boxes_of(case))
    assert (fleet["toll"][0, 0, 0, 1], fleet["tonne_price"][0, 0, 0, 1]) == (fee, 100 + price)


def test_the_audit_keeps_its_own_sums(case, monkeypatch):
    charge_legs_to_b(monkeypatch, 0, 10)
    with pytest.raises(linerplan.LinerplanError, match="fuel"):
        linerplan.solve(case)


def test_tangents_and_corners_never_overstate_the_fuel():
    costs = ShipCosts(charter=0, burn=1e-3, idle_tonnes=0, idle_price=0, min_speed=10, max_speed=20)
    knots, any_speed = costs.speeds(0.05), np.linspace(10, 20, 500)
    a_mile = 1e-3 * any_speed**2
    per_mile, per_hour = costs.tangents(knots)
    by_tangents = (per_mile - per_hour / any_speed[:, None]).max(axis=1)
    pace, tonnes = costs.corners(knots)
    assert np.interp(1 / any_speed, pace[::-1], tonnes[::-1]) == pytest.approx(by_tangents)
    assert (by_tangents <= a_mile + 1e-12).all()
    assert (by_tangents >= 0.998 * a_mile).all()
