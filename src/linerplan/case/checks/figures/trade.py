"""The figures of ports and cargo against each other, and against the fleet."""

from collections.abc import Iterator

from linerplan.case.checks.figures.doubt import Doubt, exact, rough
from linerplan.case.schema import Case, Lane, Port, Vessel
from linerplan.case.usual import YEAR_FOR_WEEK

_SHIPLOADS_IN_A_LANE = 5
_SHIPLOADS_IN_ALL = 25
"""A slot is sold several times on a round trip, and more is often on offer than can be carried."""
_BY_THE_WEEK = "Give volumes for one week. If they are, check the vessels' capacity."
_WIDEST_SPREAD = 20
"""One booking in n weeks has a deviation of √n times its mean, so this allows for eight years."""


def calls_that_earn(case: Case) -> Iterator[Doubt]:
    """A fitted tariff may have a negative first part, but with its part by the slot it is a cost."""

    def cheapest_caller(port: Port) -> Vessel | None:
        fitting = [v for v in case.vessels if not port.draft or (v.draft or 0) <= port.draft]
        return min(fitting or case.vessels, key=lambda vessel: vessel.capacity, default=None)

    def cost(port: Port) -> float:
        vessel = cheapest_caller(port)
        return port.call_cost + port.call_cost_per_slot * (vessel.capacity if vessel else 0)

    def fault(port: Port) -> str:
        vessel = cheapest_caller(port)
        by = f" by {vessel.vessel}" if vessel and port.call_cost_per_slot else ""
        return (
            f"{exact(port.call_cost)} makes a call at {port.port}{by} earn {exact(-cost(port))}, "
            "and looks like a wrong sign"
        )

    earning = [port for port in case.ports if port.call_cost < 0 and cost(port) < 0]
    remedy = "Write a cost as a positive figure. A fitted tariff needs its call_cost_per_slot."
    yield Doubt("ports", "call_cost", earning, fault, remedy)


def lanes_against_fleet(case: Case) -> Iterator[Doubt]:
    if not (shipload := _shipload(case)):
        return

    def fault(lane: Lane) -> str:
        return _against_fleet(case, lane.volume, shipload)

    huge = [lane for lane in case.demand if lane.volume > _SHIPLOADS_IN_A_LANE * shipload]
    yield Doubt("demand", "volume", huge, fault, _BY_THE_WEEK, YEAR_FOR_WEEK)


def demand_against_fleet(case: Case) -> Iterator[Doubt]:
    """A year's volumes may each look like a week's, and only their sum gives them away."""
    if not (shipload := _shipload(case)):
        return
    most = _SHIPLOADS_IN_A_LANE * shipload  # So that one wild lane does not condemn them all.
    capped = sum(min(lane.volume, most) for lane in case.demand)
    if capped > _SHIPLOADS_IN_ALL * shipload and _serves_every_lane(case):
        total = sum(lane.volume for lane in case.demand)
        fault = f"over all lanes, {_against_fleet(case, total, shipload)}"
        yield Doubt("demand", "volume", case.demand, lambda _: fault, _BY_THE_WEEK, YEAR_FOR_WEEK)


def _against_fleet(case: Case, boxes: float, shipload: float) -> str:
    return (
        f"{exact(boxes)} boxes a week is {rough(boxes / shipload)} times the "
        f"{exact(_weekly_lift(case))} {case.settings.unit} that the whole fleet can load at once, "
        "and looks like a figure for a year or a month"
    )


def _shipload(case: Case) -> float:
    """Counted in the smallest box, which can only overstate what the fleet holds."""
    return _weekly_lift(case) / min((kind.slots for kind in case.box_types), default=1)


def _weekly_lift(case: Case) -> float:
    """The slots of one sailing of each service, or of every ship that design could put to sea."""
    largest = max((vessel.capacity for vessel in case.vessels), default=0)
    named = (case.vessel(service.vessel) for service in case.services)
    sailing = sum(vessel.capacity if vessel else largest for vessel in named)
    owned = sum(v.capacity * (1 if v.count is None else v.count) for v in case.vessels)
    return sailing or owned


def _serves_every_lane(case: Case) -> bool:
    """If not, the services are part of a network, or the fleet is still to be chosen."""
    if not case.services:
        return all(vessel.count is not None for vessel in case.vessels)
    served = case.callable_ports | case.linked_ports
    return all(lane.origin in served and lane.destination in served for lane in case.demand)


def spreads_against_volumes(case: Case) -> Iterator[Doubt]:
    yield Doubt(
        "demand", "volume_sd",
        [lane for lane in case.demand if 0 < _WIDEST_SPREAD * lane.volume < lane.volume_sd],
        lambda lane: (
            f"{exact(lane.volume_sd)} is {rough(lane.volume_sd / lane.volume)} times the volume, "
            "and looks like a variance"
        ),
        "Give the standard deviation of a week's boxes.",
    )  # fmt: skip


def safety_stocks_against_yards(case: Case) -> Iterator[Doubt]:
    for table, rows in (("ports", case.ports), ("port_boxes", case.port_boxes)):
        yield Doubt(
            table, "safety_stock",
            [x for x in rows if x.max_stock is not None and (x.safety_stock or 0) > x.max_stock],
            lambda x: (
                f"{exact(x.safety_stock)} is more than the max_stock of {exact(x.max_stock)}, so "
                "every stock is either too low or too high"
            ),
            "Check whether the two are swapped.",
        )  # fmt: skip
