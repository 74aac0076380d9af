"""A frame's lengths of time, as figures in the unit that each column is read in."""

from contextlib import suppress

from linerplan.case.columns import CellError, Column
from linerplan.case.schema import SETTINGS, Table
from linerplan.files.containers.frame_cells import Duration
from linerplan.files.containers.grid import Cell
from linerplan.files.schedules.columns import role_of
from linerplan.files.tables.headers import Headers
from linerplan.files.values.units import Unit, declared, factor, read_unit

Series = tuple[Cell, list[Cell]]
"""A column's header and its cells."""
_DAY_HOURS = 24


def with_durations_measured(columns: list[Series], table: Table, reader: Headers) -> list[Series]:
    """One in a column that measures no time is left, for the reader to refuse."""
    if table.name == "settings":
        return _settings_measured(columns, reader)
    if table.name == "calls":
        return _as_day_numbers(columns)
    measured = []
    for text, cells in columns:
        header = reader.read(text)
        hours = header and _unit_hours(table.columns[header.name], header.unit)
        measured.append((text, [_measured(cell, hours) for cell in cells] if hours else cells))
    return measured


def _settings_measured(columns: list[Series], reader: Headers) -> list[Series]:
    known = {header.name: cells for text, cells in columns if (header := reader.read(text))}
    if not {"setting", "value"} <= set(known):
        return columns
    others = [cells for text, cells in columns if not reader.read(text)]
    names, values = Headers(SETTINGS), list(known["value"])
    for row, name in enumerate(known["setting"]):
        if header := names.read(name):
            # A unit may stand in a cell of its own, beside the value.
            beside = (read_unit(str(cells[row])) for cells in others)
            unit = sum((x for x in beside if not x.unknown), header.unit)
            values[row] = _measured(values[row], _unit_hours(SETTINGS[header.name], unit))
    return [(text, values if cells is known["value"] else cells) for text, cells in columns]


def _as_day_numbers(columns: list[Series]) -> list[Series]:
    """A time counts from day 0, unless another column gives its day and makes it a clock time."""
    roles = [role_of(str(text)) for text, _ in columns]
    alone = [
        x for x in ("arrive", "berth", "depart") if roles.count(x) == 1 and "part" not in roles
    ]
    return [
        (text, [_measured(cell, _DAY_HOURS) for cell in cells] if role in alone else cells)
        for role, (text, cells) in zip(roles, columns, strict=True)
    ]


def _unit_hours(column: Column, unit: Unit) -> float | None:
    """The hours in one of a column's figures, under a header that may name a unit of its own."""
    measure, _ = declared(column)
    if measure.kind != "time" or not measure.size:
        return None
    with suppress(CellError):  # The reader reports a unit that does not fit.
        return measure.size * factor(unit, column)
    return measure.size


def _measured(cell: Cell, unit_hours: float | None) -> Cell:
    return cell.hours / unit_hours if unit_hours and isinstance(cell, Duration) else cell
