"""Join the voyages of each ship, whatever their services and numbers, into one list of its calls."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from linerplan.case.columns import fold
from linerplan.errors import Problem, listing
from linerplan.files.schedules.entries import Where, left_out
from linerplan.files.schedules.runs import DAY, Sailings, ShipRun, Visit, merged
from linerplan.files.schedules.ships import is_unnamed

_SAME_CALL = 3 * DAY
_MOST_GIVEN_UP = 3
"""Calls at the end of a voyage that a ship may drop to begin its next."""


def itineraries(sailings: Sailings, problems: list[Problem]) -> dict[str, list[Visit]]:
    """By ship. A voyage that its ship cannot sail as well as another gets a name of its own."""
    ships: dict[str, list[Visit]] = {}
    spellings: dict[str, str] = {}
    given_up, doubled = defaultdict[str, list[Where]](list), defaultdict[str, list[ShipRun]](list)
    for run in sorted(sailings.runs, key=lambda run: run.visits[0].start):
        ship, file = run.entry.ship, run.entry.where.file
        name = spellings.setdefault(fold(ship), ship)
        if not is_unnamed(ship) and (joined := _joined(ships.get(name, []), run.visits, sailings)):
            ships[name], dropped = joined
            given_up[file] += [visit.entry.where for visit in dropped]
            continue
        doubled[file] += [run] * (not is_unnamed(ship))
        ships[_name_apart(run, ships)] = run.visits
    for places in given_up.values():
        problems += left_out(places, "listed after its ship has begun another voyage")
    for first, *others in filter(None, doubled.values()):
        names = listing(dict.fromkeys(run.entry.ship for run in (first, *others)))
        fault = f"{names} would be in two places at once, so the later voyage is taken for another ship's"
        problems.append(first.entry.where.doubt(fault, "Correct the ship or the dates."))
    return ships


def _name_apart(run: ShipRun, taken: dict[str, list[Visit]]) -> str:
    entry = run.entry
    ship = entry.ship if any(map(str.isalpha, entry.ship)) else "TBN"
    name = f"{ship} ({' '.join(filter(None, (entry.service, str(run.visits[0].day))))})"
    while name in taken:
        name += "'"
    return name


def _joined(
    old: Sequence[Visit], new: Sequence[Visit], sailings: Sailings
) -> tuple[list[Visit], list[Visit]] | None:
    """All the calls and those given up, or None if one ship cannot make them."""
    past = [visit for visit in old if visit.start < new[0].start]
    rest = [x for x in old[len(past) :] if not any(_is_same_call(x, other) for other in new)]
    if past and past[-1].port == new[0].port and new[0].start - past[-1].end <= _SAME_CALL:
        new = [*merged([past.pop(), new[0]]), *new[1:]]
    if past and not sailings.can_follow(past[-1], new[0]):
        return None
    if not rest:
        return [*past, *new], []
    woven = sorted((*rest, *new), key=lambda visit: visit.start)
    if all(sailings.can_follow(a, b) and a.end <= b.start + DAY for a, b in pairwise(woven)):
        return [*past, *merged(woven, DAY)], []
    return ([*past, *new], rest) if len(rest) <= _MOST_GIVEN_UP else None


def _is_same_call(a: Visit, b: Visit) -> bool:
    return a.port == b.port and abs(a.start - b.start) <= _SAME_CALL
