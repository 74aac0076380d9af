"""The voyages table, in any layout of a schedule, as rows that the reader of tables knows."""

import re
from dataclasses import replace

from linerplan.case.columns import fold
from linerplan.case.moments import TimeError, read_typed
from linerplan.case.schema import Case
from linerplan.errors import InputError, Problem
from linerplan.files.containers.grid import Cell, Grid, Line
from linerplan.files.schedules.across import across_in_a_case
from linerplan.files.schedules.columns import Field, Schedule, find_schedule, is_blank
from linerplan.files.schedules.entries import Entry, Where, left_out
from linerplan.files.schedules.header import time_in
from linerplan.files.schedules.itineraries import itineraries
from linerplan.files.schedules.names import Names
from linerplan.files.schedules.places import Places
from linerplan.files.schedules.rows import omitted_rows
from linerplan.files.schedules.runs import sailings_of
from linerplan.files.schedules.times import ScheduleTimes
from linerplan.files.values.dates import settle_dates
from linerplan.sea.zones import zone_of


def voyages_grid(grid: Grid, case: Case, problems: list[Problem]) -> Grid:
    """A call a row, with its port's id and its local day. The case has its ports."""
    # The settings have been read, but their date waits to be settled with those of other tables.
    names, start = Names(case), settle_dates(case)[0].settings.start_date
    if (across := across_in_a_case(grid, names, start, problems)) is not None:
        return _from_across(grid, across, names, problems)
    try:
        schedule = find_schedule(grid)
    except InputError:
        return grid  # The reader of tables says what is missing.
    return _from_rows(grid, schedule, names, problems)


def _from_across(grid: Grid, entries: list[Entry], names: Names, problems: list[Problem]) -> Grid:
    sailings = sailings_of(entries, Places(names, problems, may_add=False).of(entries), problems)
    rows: list[Line] = [(grid.rows[0][0], ["ship", "voyage", "service", "port", "date", "room"])]
    rows += [
        (x.entry.where.row or 0, [ship, x.entry.voyage, x.entry.service, x.port.port, str(x.day), x.entry.room])
        for ship, visits in itineraries(sailings, problems).items()
        for x in visits
    ]  # fmt: skip
    return Grid(grid.label, rows, grid.delimiter, doubts=grid.doubts)


def _from_rows(grid: Grid, schedule: Schedule, names: Names, problems: list[Problem]) -> Grid:
    """Only the cells that need it are rewritten, so that the rest are read as in any table."""
    omitted = omitted_rows(schedule)
    times = ScheduleTimes(schedule, sorted(set(range(len(schedule.rows))) - set(omitted)), [], True)
    events = [times.columns[event] for event in ("berth", "arrive", "depart")]
    dated = [column for own in events for column in own if _holds_dates(column)]
    ports, lines = [*schedule.having("port"), *schedule.having("name")], dict(grid.rows)
    # A column that is headed just `date` is the day of the call, whatever stands beside it.
    dated = [f for f in schedule.fields if fold(f.header) in ("date", "call date")][:1] or dated
    if not dated:
        return grid
    header = _header(schedule, dated[0], ports[0], [x for own in events for x in own])
    has_zones = any(map(_names_a_zone, (*dated, *(x for own in events for x in own))))
    body, canals = list[Line](), list[Where]()
    for at in times.places:
        row, cells = schedule.rows[at], list(lines[schedule.rows[at]])
        texts = [text for column in ports if isinstance(text := column.cells[at], str) and text]
        ids = next((ids for text in texts if len(ids := names.in_case(text)) == 1), None)
        if not ids and any(map(names.canal, texts)):
            canals.append(Where(grid.label, row))
            continue
        cells += [""] * (len(header) - len(cells))
        source = next((column for column in dated if not is_blank(column.cells[at])), dated[0])
        cells[dated[0].position] = cells[source.position]
        if ids:
            cells[ports[0].position] = ids[0]
            day = has_zones and _local_day(times, at, source, names.case, ids[0])
            cells[dated[0].position] = day or cells[source.position]
        body.append((row, cells))
    problems += left_out([Where(grid.label, schedule.rows[at]) for at in omitted], "omitted")
    problems += left_out(canals, "at a canal")
    titles = [line for line in grid.rows if line[0] < schedule.header_row]
    return replace(grid, rows=[*titles, (schedule.header_row, header), *body])


def _holds_dates(column: Field) -> bool:
    return any(typed and typed.dates for typed in map(time_in, column.cells))


def _names_a_zone(column: Field) -> bool:
    stamps = (time_in(cell) for cell in set(column.cells))
    return bool({"utc", "gmt"} & set(column.words)) or any(x and x.zone is not None for x in stamps)


def _header(schedule: Schedule, day: Field, port: Field, times: list[Field]) -> list[Cell]:
    """Columns that have been dealt with here are headed as notes."""
    header: list[Cell] = [column.header for column in schedule.fields]
    spent = [*times, *schedule.having("status"), *schedule.having("sequence")]
    for column in (*spent, *schedule.having("port"), *schedule.having("name")):
        header[column.position] = "note"
    for role in ("ship", "voyage", "service"):
        own = schedule.having(role)
        if len(own) == 1 or (own and role != "ship"):
            for column in own:
                header[column.position] = role if column is own[0] else "note"
    order = re.search(r"(?i)dd\W?mm|mm\W?dd", day.header)
    header[port.position], header[day.position] = "port", f"date ({order[0]})" if order else "date"
    return header


def _local_day(times: ScheduleTimes, at: int, column: Field, case: Case, port: str) -> str | None:
    """None unless the time is on another clock than the port's."""
    event = "depart" if column in times.columns["depart"] else "arrive"
    try:
        typed = times.typed.get((at, event))
        if not any(column in own for own in times.columns.values()):
            typed = read_typed(str(column.cells[at]))
        if not (typed and typed.dates and typed.zone is not None and typed.clock is not None):
            return None
        return str(typed.local_time(zone_of(case.port(port)), times.order).date())
    except TimeError:
        return None  # The reader of tables says what is wrong with it.
