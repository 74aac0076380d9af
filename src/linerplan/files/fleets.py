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

_OF_A_CLASS: dict[str, Callable[[list[float]], float]] = {
    **dict.fromkeys(("capacity", "reefer_plugs", "deadweight", "max_speed"), min),
    **dict.fromkeys(("draft", "min_speed"), max),
}
"""Every ship must be able to sail the plan. Costs and fuel are means."""


def in_classes(case: Case) -> tuple[Case, list[Problem]]:
    """A table of classes is left as it is, and so is one whose ships the services name."""
    rows = [row for row in case.vessels if isinstance(row, TypedVessel)]
    if not rows:
        return case, []
    groups: dict[str, list[TypedVessel]] = defaultdict(list)
    spelling = {fold(_class_of(row)): _class_of(row) for row in reversed(rows)}
    for row in rows:
        groups[spelling[fold(_class_of(row))]].append(row)
    crews = {
        x.service: own for x in case.services if not x.vessel and (own := _sailing(case, x, rows))
    }
    has_sisters = len(groups) < len(rows) and any(row.sisters or row.named for row in rows)
    is_of_ships = has_sisters or any(len(own) > 1 for own in crews.values())
    named = {fold(service.vessel) for service in case.services if service.vessel}
    ships = {fold(row.vessel) for row in rows} - set(spelling)
    has_classes = bool(named & set(spelling) - {fold(row.vessel) for row in rows})
    if not (is_of_ships or has_classes) or named & ships:
        return _within_the_limit(
            replace(case, vessels=tuple(_class(x.vessel, [x], x.count) for x in rows)), []
        )
    services, least = [], dict[str, int]()
    for service in case.services:
        own = crews.get(service.service, [])
        if len(classes := {spelling[fold(_class_of(row))] for row in own}) > 1:
            classes = {f"{service.service} ships"}
            groups = {name: [x for x in group if x not in own] for name, group in groups.items()}
            groups[min(classes)], least[min(classes)] = own, service.ships or 0
        services.append(replace(service, vessel=min(classes)) if own else service)
    wanted = {fold(service.vessel) for service in services if service.vessel}
    vessels = [
        _class(
            name,
            group or [x for x in rows if fold(_class_of(x)) == fold(name)],
            max(_count(group), least.get(name, 0)),
        )
        for name, group in groups.items()
        if group or fold(name) in wanted
    ]
    new = replace(case, vessels=tuple(vessels), services=tuple(services))
    return _within_the_limit(
        new, [_account(new, groups, [x for x in services if x.service in crews])]
    )


def _class_of(row: TypedVessel) -> str:
    return row.sisters or row.vessel


def _count(ships: Sequence[TypedVessel]) -> int:
    return sum(1 if ship.count is None else ship.count for ship in ships)


def _plain(ship: str) -> str:
    return re.sub(r"^m[./]?[vs]\b|\W", "", fold(ship))


def _sailing(case: Case, service: Service, rows: list[TypedVessel]) -> list[TypedVessel]:
    names = {x.ship for x in case.voyages if x.service and fold(x.service) == fold(service.service)}
    names = {_plain(x) for name in names for x in (name, ship_and_voyage(name)[0])}
    return [row for row in rows if _plain(row.named or row.vessel) in names]


def _class(name: str, ships: Sequence[TypedVessel], count: int | None) -> Vessel:
    figures: dict[str, Any] = {"vessel": name, "count": count}
    for column in (x for x in columns_of(Vessel).values() if x.name not in figures):
        if given := [x for ship in ships if (x := getattr(ship, column.name)) != column.default]:
            figures[column.name] = (
                given[0] if len(set(given)) == 1 else _OF_A_CLASS.get(column.name, fmean)(given)
            )
    return Vessel(row=ships[0].row, **figures)


def _account(case: Case, groups: dict[str, list[TypedVessel]], assigned: list[Service]) -> Problem:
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
