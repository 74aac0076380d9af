"""How the cargo, the empties and the use of links differ between two plans."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from linerplan.plan.types import Flow, Plan, Rejected, tidy
from linerplan.studies.compare.types import EmptyChange, LaneChange, LinkChange, Pair, PortChange

_SAME_BOXES, _SAME_MONEY, _SAME_DAYS = 1e-4, 0.005, 0.005
Key = TypeVar("Key")
Lane = tuple[str, str, str | None, str | None, str | None]


def pair(a: float, b: float) -> Pair:
    return Pair(tidy(a), tidy(b), tidy(tidy(b) - tidy(a)))


def _summed(
    a: Plan, b: Plan, rows: Callable[[Plan], Iterable[tuple[Key, tuple[float, ...]]]]
) -> Iterator[tuple[Key, list[Pair]]]:
    """Each key of either plan, with the sum of each of its figures in both."""
    found: dict[Key, tuple[list[tuple[float, ...]], ...]] = defaultdict(lambda: ([], []))
    for side, plan in enumerate((a, b)):
        for key, figures in rows(plan):
            found[key][side].append(figures)
    for key, (old, new) in found.items():
        columns = range(len((old or new)[0]))
        yield key, [pair(sum(x[i] for x in old), sum(x[i] for x in new)) for i in columns]


def _differ(*volumes: Pair) -> bool:
    return any(abs(volume.change) > _SAME_BOXES for volume in volumes)


def _lanes(plan: Plan) -> list[Flow | Rejected]:
    return [*plan.cargo, *plan.rejected]


def lane_changes(a: Plan, b: Plan) -> Iterator[LaneChange]:
    """Rows of the demand table may have moved, so a lane is known by what it is."""
    # Where one plan names no contracts or no carriers at all, they cannot tell its lanes apart.
    by_contract = all(any(lane.contract for lane in _lanes(plan)) for plan in (a, b))
    by_carrier = all(any(lane.carrier for lane in _lanes(plan)) for plan in (a, b))

    def rows(plan: Plan) -> Iterator[tuple[Lane, tuple[float, ...]]]:
        for x in plan.cargo:
            owner = x.contract if by_contract else None, x.carrier if by_carrier else None
            timed = 0 if x.transit_days is None else x.volume
            figures = x.volume, x.volume * (x.rate or 0), timed, timed * (x.transit_days or 0)
            yield (x.origin, x.destination, x.box_type, *owner), figures

    for lane, (volume, revenue, timed, box_days) in _summed(a, b, rows):
        both_timed = min(timed.a, timed.b) > _SAME_BOXES
        days = pair(box_days.a / timed.a, box_days.b / timed.b) if both_timed else None
        if _differ(volume) or abs(revenue.change) > _SAME_MONEY or is_retimed(days):
            origin, destination, box_type, contract, carrier = lane
            yield LaneChange(
                origin=origin, destination=destination, box_type=box_type, contract=contract,
                carrier=carrier, volume=volume, revenue=revenue, transit_days=days,
            )  # fmt: skip


def is_retimed(days: Pair | None) -> bool:
    return days is not None and abs(days.change) > _SAME_DAYS


def empty_changes(a: Plan, b: Plan) -> Iterator[EmptyChange]:
    moves = _summed(
        a, b, lambda p: (((x.origin, x.destination, x.box_type), (x.volume,)) for x in p.empties)
    )
    for (origin, destination, kind), (volume,) in moves:
        if _differ(volume):
            yield EmptyChange(origin=origin, destination=destination, box_type=kind, volume=volume)


def port_changes(a: Plan, b: Plan) -> Iterator[PortChange]:
    def rows(plan: Plan) -> Iterator[tuple[tuple[str, str | None], tuple[float, ...]]]:
        for port in plan.ports:
            yield from (((port.port, x.box_type), (x.leased, x.stored)) for x in port.boxes)

    for (port, box_type), (leased, stored) in _summed(a, b, rows):
        if _differ(leased, stored):
            yield PortChange(port=port, box_type=box_type, leased=leased, stored=stored)


def link_changes(a: Plan, b: Plan) -> Iterator[LinkChange]:
    def rows(plan: Plan) -> Iterator[tuple[tuple[str, str, str], tuple[float, ...]]]:
        for x in plan.links or ():
            yield (x.link, x.origin, x.destination), (x.laden, x.empty, x.cost)

    types = {x.link: x.box_type for plan in (a, b) for x in plan.links or ()}
    for (link, origin, destination), (laden, empty, cost) in _summed(a, b, rows):
        if _differ(laden, empty) or abs(cost.change) > _SAME_MONEY:
            yield LinkChange(
                link=link,
                origin=origin,
                destination=destination,
                laden=laden,
                empty=empty,
                cost=cost,
                box_type=types[link],
            )
