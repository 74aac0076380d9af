"""The voyages table names a ship once for each voyage, or a call once for each berth."""

from dataclasses import replace
from itertools import pairwise

from linerplan.case.columns import fold
from linerplan.case.dated_schema import VoyageCall
from linerplan.case.schema import Case
from linerplan.errors import Problem, likewise, listing
from linerplan.files.schedules.ships import is_unnamed, ship_and_voyage


def tidy_voyages(case: Case) -> tuple[Case, list[Problem]]:
    """One name for each ship, and one row for each call."""
    problems: list[Problem] = []
    case = _without_voyage_numbers(case, problems)
    repeats = {}
    for calls in case.voyages_of.values():
        for before, call in pairwise(calls):
            if (before.date, before.port) == (call.date, call.port):
                repeats[id(before)] = before, call
    if not repeats:
        return case, problems
    (before, call), *others = repeats.values()
    more = likewise(x.row for _, x in others)
    fault = f"this and row {before.row} are taken for one call of {call.ship}{more}"
    remedy = "The room on leaving is that of the later row."
    problems.append(case.problem("voyages", call, "date", fault, remedy, is_error=False))
    return replace(case, voyages=tuple(x for x in case.voyages if id(x) not in repeats)), problems


def _without_voyage_numbers(case: Case, problems: list[Problem]) -> Case:
    """Names such as `Ada 012W` and `Ada 013E` are one ship's, if one ship could sail them in turn."""
    groups: dict[str, list[str]] = {}
    for name in case.voyages_of:
        groups.setdefault(fold(ship_and_voyage(name)[0]), []).append(name)
    ships, joined = dict[str, str](), list[VoyageCall]()
    for names in groups.values():
        parts = sorted(
            (case.voyages_of[name] for name in names), key=lambda x: (x[0].date, x[-1].date)
        )
        ship = ship_and_voyage(names[0])[0]
        in_turn = all(a[-1].date <= b[0].date for a, b in pairwise(parts))
        if len(names) < 2 or is_unnamed(ship):
            continue
        if not in_turn:
            fault = f"{listing(names)} are taken for different ships, since their dates overlap"
            remedy = "If they are one ship's voyages, correct the dates."
            problems.append(
                case.problem("voyages", parts[1][0], "ship", fault, remedy, is_error=False)
            )
            continue
        ships |= dict.fromkeys(names, ship)
        joined += [
            replace(x, ship=ship, voyage=x.voyage or ship_and_voyage(x.ship)[1] or None)
            for calls in parts
            for x in calls
        ]
    if not ships:
        return case
    ship = joined[0].ship
    own = listing(f"'{name}'" for name in ships if ships[name] == ship)
    others = len(set(ships.values())) - 1
    fault = f"{own} are taken for voyages of one ship, {ship}"
    fault += f", and likewise for {others:,} more ship{'s' * (others > 1)}" if others else ""
    remedy = "Give voyage numbers a column of their own, headed voyage."
    problems.append(case.problem("voyages", joined[0], "ship", fault, remedy, is_error=False))
    kept = [call for call in case.voyages if call.ship not in ships]
    spelling = {fold(name): ship for name, ship in ships.items()}
    aboard = (replace(row, ship=spelling.get(fold(row.ship), row.ship)) for row in case.aboard)
    return replace(case, voyages=(*kept, *joined), aboard=tuple(aboard))
