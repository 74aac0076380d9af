"""Read a dated schedule with a call a row."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from itertools import pairwise

from linerplan.errors import Problem
from linerplan.files.containers.grid import Grid, Line
from linerplan.files.schedules.columns import Schedule, is_blank
from linerplan.files.schedules.entries import Entry, Where, in_one_order, is_omission, left_out
from linerplan.files.schedules.names import Names
from linerplan.files.schedules.ships import is_unnamed, ship_and_voyage
from linerplan.files.schedules.times import ScheduleTimes
from linerplan.files.tables.totals_and_notes import is_note, passed_over

_TIMES = ("arrive", "berth", "depart", "berth?", "depart?", "part")


def omitted_rows(schedule: Schedule) -> list[int]:
    """Their places in the schedule. The word stands in place of a time, or as a status."""
    telling = [
        column
        for column in schedule.fields
        if column.role in (*_TIMES, "status") or "date" in column.words
    ]
    words = {cell for column in telling for cell in set(column.cells) if is_omission(cell)}
    return sorted({at for x in telling for at, cell in enumerate(x.cells) if cell in words})


def read_rows(
    grid: Grid, schedule: Schedule, service: str, names: Names, problems: list[Problem]
) -> list[Entry]:
    """`service` is for the calls that name none. A blank name is that of the row above."""
    lines, omitted = dict(grid.rows), set(omitted_rows(schedule))
    ports = [*schedule.having("port"), *schedule.having("name")]
    headings, notes = dict[int, tuple[str, ...]](), list[Line]()
    for at, row in enumerate(schedule.rows):
        texts = [
            x for column in ports if isinstance(x := column.cells[at], str) and not is_blank(x)
        ]
        is_known = any(map(names.is_place, texts))
        if texts and (is_known or not is_note(lines[row], {}, name_suffices=False)):
            headings[at] = tuple(dict.fromkeys(texts))
        elif not (_text(schedule, "service", at) and len(set(lines[row]) - {""}) == 1):
            notes.append((row, lines[row]))
    problems += passed_over(notes, "a note", grid.label)
    times = ScheduleTimes(schedule, [at for at in headings if at not in omitted], problems, True)
    entries, ship, voyage = list[Entry](), "", ""
    for at, row in enumerate(schedule.rows):
        if (own := _text(schedule, "service", at)) and own != service:
            service, ship, voyage = own, "", ""
        if own := _text(schedule, "ship", at):
            named, number = ship_and_voyage(own)
            ship, voyage = named, number or (voyage if named == ship else "")
        voyage = _text(schedule, "voyage", at) or voyage
        if at in headings:
            arrive, depart = (times.typed.get((at, event)) for event in ("arrive", "depart"))
            entry = Entry(
                where=Where(grid.label, row), service=service, ship=ship, voyage=voyage,
                names=headings[at],
                arrive=arrive, depart=depart,
                run=(grid.label, service, ship, voyage if ship and is_unnamed(ship) else ""),
                is_omitted=at in omitted or is_omission(ship),
            )  # fmt: skip
            entries.append(entry)
    times.tell_doubts()
    problems += left_out([entry.where for entry in entries if entry.is_omitted], "omitted")
    return _by_voyage_where_no_ship_is_named(in_one_order(entries, times.order, problems))


def _by_voyage_where_no_ship_is_named(entries: list[Entry]) -> list[Entry]:
    """Voyages that follow each other may be one ship's. Those that overlap cannot be."""
    days: dict[str, dict[str, list[date]]] = defaultdict(lambda: defaultdict(list))
    for entry in (entry for entry in entries if entry.is_dated and not entry.ship):
        days[entry.service][entry.voyage] += [day for x in entry.times[:1] for _, day in x.dates]
    overlapping = {
        service
        for service, voyages in days.items()
        if any(
            max(a, default=date.min) > min(b, default=date.max)
            for a, b in pairwise(sorted(voyages.values()))
        )
    }
    return [
        replace(x, run=(x.run, x.voyage)) if x.service in overlapping and not x.ship else x
        for x in entries
    ]


def _text(schedule: Schedule, role: str, at: int) -> str:
    cells = (column.cells[at] for column in schedule.having(role))
    return next((cell for cell in cells if isinstance(cell, str) and cell), "")
