"""Read a schedule with ports across the top and a voyage a row."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date

from linerplan.case.moments import TimeError, Typed, read_typed
from linerplan.errors import InputError, Problem
from linerplan.files.containers.grid import Broken, Cell, Grid, cell_at
from linerplan.files.schedules.columns import cell_text, find_schedule, is_blank
from linerplan.files.schedules.entries import Entry, Where, in_one_order, is_omission, left_out
from linerplan.files.schedules.header import (
    FROM_TO,
    PortsHeader,
    Stop,
    TextLine,
    read_header,
    time_in,
)
from linerplan.files.schedules.names import Names
from linerplan.files.schedules.ships import ship_and_voyage
from linerplan.files.schedules.times import clock_from_number, is_small_number, joined
from linerplan.files.schedules.years import with_years
from linerplan.files.tables.header_rows import HEADER_WITHIN
from linerplan.files.tables.totals_and_notes import passed_over
from linerplan.files.values.dates import order_in

Block = tuple[PortsHeader, list[TextLine]]
"""A header and the rows under it. A sheet may stack several."""


def has_ports_across(grid: Grid, names: Names) -> bool:
    top = replace(grid, rows=grid.rows[: 2 * HEADER_WITHIN])
    try:
        columns = [f for f in find_schedule(top).fields if f.role in ("port", "name")]
    except InputError:
        columns = []
    for column in columns:
        texts = [cell for cell in column.cells if isinstance(cell, str) and cell]
        if 2 * sum(map(names.is_place, texts)) > len(texts):
            return False
    # With a column headed Port, only known ports along the top show that it is just a caption.
    return any(header.knows_ports or not columns for header, _ in _blocks(top, names))


def read_across(grid: Grid, service: str, names: Names, problems: list[Problem]) -> list[Entry]:
    """`service` is for the voyages that name none."""
    blocks, entries = list(_blocks(grid, names)), list[Entry]()
    notes, words = list[TextLine](), list[Where]()
    for (header, lines), name in zip(blocks, _block_names(blocks, service), strict=True):
        for row, cells in lines:
            voyage = _Voyage(grid.label, header, row, cells, problems)
            calls = list(voyage.entries(name))
            if any(call.times for call in calls):
                entries += calls
                words += [call.where for call in calls if call.is_omitted]
            elif not all(isinstance(c, str) and is_small_number(c or "0") for c in cells):
                entries += calls
                notes.append((row, cells))
    problems += passed_over([(row, list[Cell](x)) for row, x in notes], "a note", grid.label)
    problems += left_out(words, "omitted, or without a date")
    order = order_in(" ".join(header.text for header, _ in blocks))
    return in_one_order(entries, order, problems)


def across_in_a_case(
    grid: Grid, names: Names, start: date | None, problems: list[Problem]
) -> list[Entry] | None:
    """Of the table calls or voyages, or None if it has a call a row. `start` is the case's."""
    dated = with_years(grid, start or date.today(), years := list[Problem]())
    if not has_ports_across(dated, names):
        return None
    problems += years
    return read_across(dated, "", names, problems)


def _blocks(grid: Grid, names: Names) -> Iterator[Block]:
    lines = [(row, list(map(cell_text, cells))) for row, cells in grid.rows]
    times = [list(filter(None, map(time_in, cells))) for _, cells in lines]
    # Under dated voyages a row of weekdays is part of the header. Without any, it is the voyage.
    is_dated = any(sum(bool(typed.dates) for typed in row) > 1 for row in times)
    block: Block | None = None
    pending: list[TextLine] = []
    for line, row in zip(lines, times, strict=True):
        days = sum(bool(typed.dates) if is_dated else typed.has_day for typed in row)
        header = read_header(pending, line[1], names) if days > 1 and pending else None
        # A remark between two voyages may name ports too, but does not say ETA and ETD again.
        if header and (header.has_events or not (block and block[0].has_events)):
            if block:
                yield block[0], block[1] + [x for x in pending if x[0] < header.row]
            block, pending = (header, [line]), []
        elif days > 1 and block:
            block[1].extend((*pending, line))
            pending = []
        else:
            pending.append(line)
    if block and not is_dated and pending:
        block[0].take_clocks(pending.pop(0)[1])
    if block:
        yield block[0], block[1] + pending


def _block_names(blocks: list[Block], service: str) -> list[str]:
    """Blocks under titles of their own are services of their own, and so are those of other ports."""
    headers = [header for header, _ in blocks]
    titles = [header.title for header in headers]
    if all(titles) and len(set(titles)) > 1 and len({header.ports for header in headers}) > 1:
        return titles
    names: list[str] = []
    for header in headers:
        ports = set(header.ports)
        alike = (
            n
            for n, x in zip(names, headers, strict=False)
            if 2 * len(ports & {*x.ports}) > len(ports)
        )
        other = f"{service or 'Service'} ({len(set(names)) + 1})" if names else service
        names.append(next(alike, other))
    return names


class _Voyage:
    """One row."""

    def __init__(
        self, label: str, header: PortsHeader, row: int, cells: list[str | Broken],
        problems: list[Problem],
    ) -> None:  # fmt: skip
        self._label, self._header, self._row = label, header, row
        self._cells, self._problems = list[Cell](cells), problems
        dated = [typed for typed in map(time_in, cells) if typed and typed.dates]
        self._clocked = sum(typed.clock is not None for typed in dated) / max(len(dated), 1)

    def _text(self, position: int | None) -> str:
        cell = "" if position is None else cell_at(self._cells, position)
        return cell if isinstance(cell, str) else ""

    def _number(self) -> str:
        """A voyage may have a number for each way, and one in each partner's system."""
        groups = (filter(None, map(self._text, columns)) for columns in self._header.voyages)
        return next(filter(None, ("/".join(dict.fromkeys(texts)) for texts in groups)), "")

    def entries(self, service: str) -> Iterator[Entry]:
        header = self._header
        ship, number = ship_and_voyage(self._text(header.ship))
        is_blanked = any(is_omission(self._text(i)) for i in (header.ship, header.status))
        voyage = Entry(
            where=Where(self._label, self._row),
            service=self._text(header.service) or service,
            ship=ship,
            voyage=self._number() or number,
            names=(),
            run=(self._label, self._row),
            is_omitted=is_blanked,
            room="" if header.room is None else cell_at(self._cells, header.room),
        )
        for at, stop in enumerate(header.stops):
            where = Where(self._label, self._row, stop.names[0])
            slot = (self._label, header.row, at)
            call = replace(voyage, where=where, names=stop.names, slot=slot, zone=stop.zone)
            cells = [cell_at(self._cells, i) for own in stop.columns.values() for i in own]
            if not (cells := [c for c in cells if isinstance(c, Broken) or not is_blank(str(c))]):
                continue
            if any(map(is_omission, cells)) or all(map(_is_a_word, cells)):
                yield replace(call, is_omitted=True)
                continue
            try:
                yield self._timed(call, stop)
            except TimeError as error:
                self._problems.append(where.error(*error.args))

    def _timed(self, call: Entry, stop: Stop) -> Entry:
        times, is_usual = dict[str, Typed](), False
        for event, positions in stop.columns.items():
            for position in positions:
                first, *second = _parts(cell_at(self._cells, position), position != positions[0])
                times[event] = joined(times.get(event, Typed()), first)
                if second:
                    times["depart"] = second[0]
        times = {event: typed for event, typed in times.items() if typed.has_day}
        for event, typed in times.items():
            # A spreadsheet holds a midnight as it does a date alone.
            has_clocks = self._clocked > (0.5 if event in stop.clocks else 0)
            if typed.clock is None and (has_clocks or (stop.names_its_zone and not stop.clocks)):
                times[event] = replace(typed, clock=0.0)
            elif typed.clock is None and event in stop.clocks:
                times[event], is_usual = replace(typed, clock=stop.clocks[event]), True
        arrive = times.get("berth") or times.get("arrive")
        return replace(call, arrive=arrive, depart=times.get("depart"), has_usual_clock=is_usual)


def _is_a_word(cell: Cell) -> bool:
    """Such as `Phase out`. What holds a digit was meant as a date, and may be a faulty one."""
    return isinstance(cell, str) and not time_in(cell) and not re.search(r"\d", cell)


def _parts(cell: Cell, is_clock: bool) -> list[Typed]:
    """One time, or two where the cell runs from an arrival to a departure."""
    if isinstance(cell, Broken):
        raise TimeError(cell.fault, cell.remedy)
    if is_blank(text := str(cell)) or _is_a_word(text):
        return [Typed()]
    if is_clock and is_small_number(text):
        return [Typed(clock=clock_from_number(text))]
    if len(ends := FROM_TO.split(text)) == 2:
        with suppress(TimeError):
            if all(typed.has_day for typed in map(read_typed, ends)):
                return list(map(read_typed, ends))
    return [read_typed(text)]
