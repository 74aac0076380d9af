"""A fleet list has a ship a row, and a case has classes. The voyages say which sail each service."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from linerplan.case.columns import columns_of, fold
from linerplan.case.import_schema import TypedVessel
from linerplan.case.schema import TABLES, Case, Service, Vessel
from linerplan.errors import Problem, listing
from linerplan.files.schedules.ships import ship_and_voyage

Ships = dict[str, list[TypedVessel]]
"""By the name of their class or their service."""
_OF_A_CLASS: dict[str, Callable[[list[float]], float]] = {
    **dict.fromkeys(("capacity", "reefer_plugs", "deadweight", "max_speed"), min),
    **dict.fromkeys(("draft", "min_speed"), max),
}
"""Every ship must be able to sail the plan. Costs and fuel are means."""
_SISTER_SHIPS = 1.3
"""How many times the largest ship of a class may hold what the smallest does."""


def in_classes(case: Case) -> tuple[Case, list[Problem]]:
    rows = _without_false_classes([row for row in case.vessels if isinstance(row, TypedVessel)])
    if not rows:
        return case, []
    fleet = {
        x.service: own for x in case.services if not x.vessel and (own := _sailing(case, x, rows))
    }
    classes = _by_class(rows)
    if not _is_of_ships(case, rows, classes, fleet):
        vessels = tuple(_class(row.vessel, [row], row.count) for row in rows)
        return _within_the_limit(replace(case, vessels=vessels), [])
    groups, counts, services = dict(classes), dict[str, int](), []
    for service in case.services:
        own = fleet.get(service.service, [])
        names = [name for name, ships in classes.items() if any(x in ships for x in own)]
        if len(names) > 1:
            names = [f"{service.service} ships"]
            groups = {name: [x for x in ships if x not in own] for name, ships in groups.items()}
            # A ship that is still to be named is one of its ships too.
            groups[names[0]], counts[names[0]] = own, service.ships or 0
        services.append(replace(service, vessel=names[0]) if own else service)
    wanted = {fold(service.vessel) for service in services if service.vessel}
    vessels = tuple(
        _class(name, ships or classes[name], max(_count(ships), counts.get(name, 0)))
        for name, ships in groups.items()
        if ships or fold(name) in wanted
    )
    new = replace(case, vessels=vessels, services=tuple(services))
    return _within_the_limit(
        new, [_account(new, groups, [x for x in services if x.service in fleet])]
    )


def _by_class(rows: list[TypedVessel]) -> Ships:
    """Under the first spelling of each."""
    spelling, classes = dict[str, str](), defaultdict(list)
    for row in rows:
        classes[spelling.setdefault(fold(_class_of(row)), _class_of(row))].append(row)
    return classes


def _is_of_ships(case: Case, rows: list[TypedVessel], classes: Ships, by_service: Ships) -> bool:
    """A table of classes is left as it is, and so is a list whose ships the services name."""
    of_rows, of_classes = {fold(row.vessel) for row in rows}, set(map(fold, classes))
    named = {fold(service.vessel) for service in case.services if service.vessel}
    if named & (of_rows - of_classes):
        return False
    has_both_names = any(row.class_of_ship or row.name_of_ship for row in rows)
    return (
        (has_both_names and len(classes) < len(rows))
        or any(len(ships) > 1 for ships in by_service.values())
        or bool(named & (of_classes - of_rows))
    )


def _class_of(row: TypedVessel) -> str:
    return row.class_of_ship or row.vessel


def _without_false_classes(rows: list[TypedVessel]) -> list[TypedVessel]:
    """A type such as `Container ship` has ships of any size, and makes no class."""
    sizes = defaultdict(list)
    for row in rows:
        sizes[fold(_class_of(row))].append(row.capacity)
    mixed = {name for name, own in sizes.items() if max(own) > _SISTER_SHIPS * min(own)}
    return [
        replace(row, vessel=row.name_of_ship or row.vessel, class_of_ship=None)
        if fold(_class_of(row)) in mixed
        else row
        for row in rows
    ]


def _count(ships: Sequence[TypedVessel]) -> int:
    return sum(1 if ship.count is None else ship.count for ship in ships)


def _plain(ship: str) -> str:
    return re.sub(r"^m[./]?[vs]\b|\W", "", fold(ship))


def _sailing(case: Case, service: Service, rows: list[TypedVessel]) -> list[TypedVessel]:
    names = {x.ship for x in case.voyages if x.service and fold(x.service) == fold(service.service)}
    names = {_plain(x) for name in names for x in (name, ship_and_voyage(name)[0])}
    return [row for row in rows if _plain(row.name_of_ship or row.vessel) in names]


def _class(name: str, ships: Sequence[TypedVessel], count: int | None) -> Vessel:
    figures: dict[str, Any] = {"vessel": name, "count": count}
    for column in (x for x in columns_of(Vessel).values() if x.name not in figures):
        if given := [x for ship in ships if (x := getattr(ship, column.name)) != column.default]:
            figures[column.name] = (
                given[0] if len(set(given)) == 1 else _OF_A_CLASS.get(column.name, fmean)(given)
            )
    return Vessel(row=ships[0].row, **figures)


def _account(case: Case, groups: Ships, assigned: list[Service]) -> Problem:
    fault = f"the rows are ships, and are taken as classes: {listing(f'{x.count} of {x.vessel}' for x in case.vessels)}"
    if assigned:
        fault += f". By the voyages, {listing(f'{x.service} has {x.vessel}' for x in assigned)}"
    if any(_class("", [x], 0) != _class("", group, 0) for group in groups.values() for x in group):
        fault += ". Where a class's ships differ, it has the tightest of their limits and their mean costs"
    remedy = (
        "To plan otherwise, give a row for each class with its count, and each service its vessel."
    )
    return case.problem("vessels", None, None, fault, remedy, is_error=False)


def _within_the_limit(case: Case, problems: list[Problem]) -> tuple[Case, list[Problem]]:
    if (count := len(case.vessels)) <= (most := TABLES["vessels"].most_rows):
        return case, problems
    fault = f"{count:,} classes are more than the limit of {most:,}"
    remedy = "Add a column 'class' that sister ships share, or keep only the ships of this trade."
    return case, [*problems, case.problem("vessels", None, None, fault, remedy)]
