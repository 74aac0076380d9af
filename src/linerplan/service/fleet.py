"""Share the fleet among services, and give each the passages that cost it least."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import count

import numpy as np

from linerplan.case.schema import Case, Sailed, Service, Vessel
from linerplan.errors import InfeasibleError, listing
from linerplan.service.costs import MOST_SHIPS
from linerplan.service.sailing import Sailing, Voyage
from linerplan.service.timetable import Timetable

_NOISE = 1e-7
Options = dict[int, Sailing]
"""A service's cheapest sailing for each number of ships."""


def sail_services(case: Case, services: Sequence[Service]) -> list[Sailing]:
    return deploy([Voyage.of(case, service) for service in services])


def deploy(voyages: Sequence[Voyage], taken: Mapping[str, int] | None = None) -> list[Sailing]:
    """The cheapest ships and passages for all the voyages, within the fleet less those `taken`."""
    sailings = {i: v.sail(v.service.ships) for i, v in enumerate(voyages) if not v.vessel}
    for vessel in {v.vessel.vessel: v.vessel for v in voyages if v.vessel}.values():
        mine = {i: ship_options(v) for i, v in enumerate(voyages) if v.vessel is vessel}
        shared = share_ships(vessel, list(mine.values()), (taken or {}).get(vessel.vessel, 0))
        sailings.update(zip(mine, shared, strict=True))
    return [sailings[i] for i in range(len(voyages))]


def remembered_sailing(case: Case, voyage: Voyage, sailed: Sailed | None) -> Sailing | None:
    """The voyage as an earlier plan sailed it, if it still can be."""
    if not (sailed and sailed.ships and sailed.times and voyage.vessel):
        return None
    same = voyage.avoiding(case, sailed.avoided) if voyage.variants else voyage
    for variant in voyage.choices:  # Avoiding a canal that is not on the way changes nothing.
        if (variant.legs.miles == same.legs.miles).all() and (
            variant.legs.fees == same.legs.fees
        ).all():
            same = variant
    timetable = Timetable.of(np.array(sailed.times), sailed.ships)
    return same.sail_by(timetable) if math.isfinite(same.miles) and same.allows(timetable) else None


def as_remembered(
    case: Case, voyages: Sequence[Voyage], otherwise: Sequence[Sailing]
) -> list[Sailing] | None:
    """Each voyage as it was last sailed, where that is known. None if none is, or the fleet is too small."""
    known = [remembered_sailing(case, voyage, voyage.service.as_sailed) for voyage in voyages]
    sailings = [mine or other for mine, other in zip(known, otherwise, strict=True)]
    return sailings if any(known) and within_fleet(case, sailings) else None


def within_fleet(case: Case, sailings: Sequence[Sailing]) -> bool:
    return all(
        vessel.count is None
        or vessel.count
        >= sum(s.ships or 0 for s in sailings if s.voyage.service.vessel == vessel.vessel)
        for vessel in case.vessels
    )


def sailable(voyage: Voyage) -> list[tuple[Voyage, int]]:
    """The voyage and those of its variants that can be sailed, each with its least ships."""
    found, refusals = [], []
    for variant in (voyage, *voyage.variants):
        try:
            found.append((variant, variant.least_ships()))
        except InfeasibleError as error:
            refusals.append(error)
    if not found:
        raise refusals[0]
    return found


def ship_options(voyage: Voyage) -> Options:
    """On one set of passages the cost is convex in the ships, so more are tried while they save."""
    options: Options = {}
    for variant, least in sailable(voyage):
        before = math.inf
        for ships in [least] if voyage.fixed_ships else count(least):
            sailing = variant.sail(ships)
            if sailing.cost >= before - _NOISE or ships > max(least, MOST_SHIPS):
                break
            before = sailing.cost
            if ships not in options or sailing.cost < options[ships].cost - _NOISE:
                options[ships] = sailing
    return options


def share_ships(
    vessel: Vessel,
    services: Sequence[Options],
    taken: int = 0,
    cost_of: Callable[[Sailing], float] = lambda sailing: sailing.cost,
) -> list[Sailing]:
    """One option for each service, at the least cost that the class's count allows."""
    wanted = [min(options.values(), key=cost_of) for options in services]
    if vessel.count is None or sum(s.ships or 0 for s in wanted) + taken <= vessel.count:
        return wanted
    # The cheapest choice for the services so far, by the number of ships that it takes.
    cheapest: dict[int, tuple[float, tuple[Sailing, ...]]] = {taken: (0.0, ())}
    for options in services:
        earlier, cheapest = cheapest, {}
        for used, (cost, chosen) in earlier.items():
            for ships, sailing in options.items():
                total, together = used + ships, cost + cost_of(sailing)
                if total <= vessel.count and together < cheapest.get(total, (math.inf,))[0]:
                    cheapest[total] = together, (*chosen, sailing)
    if not cheapest:
        fewest = [options[min(options)] for options in services]
        users = listing(f"{s.voyage.service.service} {s.ships}" for s in fewest)
        raise InfeasibleError(
            f"The fleet is short of {vessel.vessel} ships: it has {vessel.count}, and the services "
            f"need {sum(s.ships or 0 for s in fewest) + taken} ({users}). "
            "Raise its count, or shorten a rotation."
        )
    return list(min(cheapest.values(), key=lambda choice: choice[0])[1])
