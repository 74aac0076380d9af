"""From the cells of one table to its typed rows, noting every problem on the way."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import Any

from linerplan.case.columns import CellError, Column, as_text, fold
from linerplan.case.days import TypedDay
from linerplan.case.import_schema import AS_TYPED, TOTALS
from linerplan.case.schema import SETTINGS, TABLES, Case, Settings, Table, TakenHeader
from linerplan.case.zone import offset_in
from linerplan.errors import InputError, Problem, listing, suggest
from linerplan.files.containers.grid import (
    SPREADSHEET_ERRORS,
    Broken,
    Cell,
    Dated,
    Grid,
    error_fault,
)
from linerplan.files.output.guard import unguard
from linerplan.files.saved.services import without_names
from linerplan.files.tables.cells import Cells
from linerplan.files.tables.fleet_lists import with_speeds
from linerplan.files.tables.headers import Header, Headers
from linerplan.files.tables.lanes import per_box, weeks_added_up
from linerplan.files.tables.layout import find_cells
from linerplan.files.tables.port_names import spelling_in, with_other_names
from linerplan.files.values.agreement import Statement
from linerplan.files.values.angles import read_angle
from linerplan.files.values.box_sizes import for_each_height, leave_slots_open
from linerplan.files.values.counts import (
    InBoxes,
    as_typed,
    is_dash_for_none,
    without_negative_stocks,
)
from linerplan.files.values.dates import typed_day, under_header
from linerplan.files.values.numbers import (
    DECIMAL_REMEDY,
    Written,
    lost_thousands,
    proven_marks,
    read_number,
    settle,
)
from linerplan.files.values.table_units import TableUnits
from linerplan.files.values.units import SHARED_SIGNS, read_unit

_FAULTY = object()


@dataclass
class Reader:
    grid: Grid
    decimal: str | None
    problems: list[Problem]
    statements: list[Statement] = field(default_factory=list)
    """Gains the currencies and sizes of box that the table names."""
    without: frozenset[str] = frozenset()
    """Columns or settings to treat as unknown."""
    dropped: bool = False
    """Whether a row was left out for a fault in a required cell."""
    taken: tuple[TakenHeader, ...] = ()

    @cached_property
    def _units(self) -> TableUnits:
        return TableUnits(self.grid.label, self.problems, self.statements)

    def rows(self, table: Table, case: Case) -> tuple[Any, ...]:
        """A faulty cell takes its default, so that the rest of its row is still checked."""
        self.problems += self.grid.doubts
        typed = replace(AS_TYPED[table.name], without=self.without)
        types, ports = (
            [kind.box_type for kind in case.box_types],
            spelling_in(self.grid, table, case),
        )
        blocks = find_cells(self.grid, typed, ports, types, self.problems)
        self.taken = blocks[0].taken
        has_totals = any(name in cells.columns for cells in blocks for name in TOTALS.values())
        table = typed if has_totals or table.name == "vessels" else table
        if table.name == "vessels":
            blocks = [with_speeds(cells, self.grid.label, self.problems) for cells in blocks]
        if table.name == "demand":
            self.problems += weeks_added_up(blocks, self.grid.label)
            blocks = [cells.without("date") for cells in blocks]
        if table.name == "services":
            blocks = [_with_plain_rotations(cells, case) for cells in blocks]
        if table.name == "links" and not types:
            blocks = list(map(self._without_types, blocks))
        if table.name == "distances" and case.ports:
            blocks = [self._between_known_ports(cells, case) for cells in blocks]
        if (count := sum(len(cells.rows) for cells in blocks)) > table.most_rows:
            fault = f"{count:,} rows are more than the limit of {table.most_rows:,}"
            raise InputError(
                Problem(fault, "Merge small entries, or split the case by trade.", self.grid.label)
            )
        rows = [row for cells in blocks for row in self._rows(table, cells, case)]
        self.dropped = len(rows) < count
        if has_totals:
            rows = per_box(rows, blocks, self.grid.label, self.problems)
        if "stock" in table.columns:
            rows = without_negative_stocks(rows, self.grid.label, self.problems)
        if table.name == "links":
            rows = for_each_height(rows, types)
        if table.name == "box_types":
            rows = leave_slots_open(rows, blocks[0])
        if blocks[0].headings and table.name == "demand":
            rows = [lane for lane in rows if lane.volume]
        return tuple(sorted(rows, key=lambda row: row.row))

    def _rows(self, table: Table, cells: Cells, case: Case) -> list[Any]:
        if not cells.rows:
            return []
        earlier = len(self.statements)
        values = self._values([(as_typed(table.columns[name]), cells) for name in cells.columns])
        numeric = {
            name: table.columns[name]
            for name, column in cells.columns.items()
            if table.columns[name].numeric and column.count("") < len(column)
        }
        self._units.unit_columns(cells, numeric)
        self._units.hints(cells, numeric)
        for name, row in cells.merged.items():
            if table.columns[name].unit in ("boxes", "ships"):
                fault = "the figure is merged over several cells, and may be for each or for all"
                self._note(fault, "Unmerge them, and give each its own.", row, name)
        rows = [
            table.row_type(row=number, **dict(zip(cells.columns, row, strict=True)))
            for number, row in zip(cells.rows, zip(*values, strict=True), strict=True)
            if _FAULTY not in row
        ]
        in_boxes = InBoxes(case, table.name, self.problems)
        self.statements[earlier:] = in_boxes.convert(rows, self.statements[earlier:])
        return rows

    def _without_types(self, cells: Cells) -> Cells:
        """In a case with no types of box, such a column of links is the planner's own note."""
        if any(cells.columns.get("box_type", ())):
            fault, row = "the column is ignored, since the case has no box types", cells.rows[0]
            self._note(
                fault,
                "To price by type, list them in the table box_types.",
                row,
                "box_type",
                is_error=False,
            )
        return cells.without("box_type")

    def _between_known_ports(self, cells: Cells, case: Case) -> Cells:
        """A line keeps one table of distances for all its cases."""
        ends = cells.columns["origin"], cells.columns["destination"]
        ports = with_other_names(case, {*ends[0], *ends[1]})
        others = {
            cell: as_text(unguard(str(cell)))
            for cell in dict.fromkeys((*ends[0], *ends[1]))
            if cell != "" and not isinstance(cell, Broken) and fold(unguard(str(cell))) not in ports
        }
        if not others:
            return cells
        keep = [a not in others and b not in others for a, b in zip(*ends, strict=True)]
        names = list(others.values())
        skipped = keep.count(False)
        fault = f"{skipped:,} of the distances are skipped, since ports has no {listing(names)}"
        # A port of the case that is left with no distance at all may be misspelt here.
        listed = {ports.get(fold(str(cell))) for cell in {*ends[0], *ends[1]}}
        missed = [port for port in dict.fromkeys(ports.values()) if port not in listed]
        remedy = "Correct any that is misspelt."
        remedy += f" No distance is given for {listing(missed)}." if missed else ""
        self.problems.append(
            Problem(fault, remedy, self.grid.label, cells.rows[keep.index(False)], is_error=False)
        )
        return replace(
            cells,
            rows=list(compress(cells.rows, keep)),
            columns={name: list(compress(column, keep)) for name, column in cells.columns.items()},
            headings=cells.headings and list(compress(cells.headings, keep)),
            units=[list(compress(column, keep)) for column in cells.units],
        )

    def settings(self) -> Settings:
        self.problems += self.grid.doubts
        (cells,) = find_cells(self.grid, TABLES["settings"], {}, (), self.problems)
        self.taken = cells.taken
        if "value" not in cells.columns:
            remedy = "Head one column 'value'."
            raise InputError(
                Problem("the column is missing", remedy, self.grid.label, None, "value")
            )
        # Each setting is read as a column of one cell, with its name for a header.
        given = {
            header.name: Cells(
                [cells.rows[i]], {header.name: [cells.columns["value"][i]]}, cells.rows[i],
                {header.name: header}, headings=["value"],
            )
            for i, header in self._setting_names(cells).items()
        }  # fmt: skip
        values = self._values([(SETTINGS[name], cell) for name, cell in given.items()])
        chosen = {name: value[0] for name, value in zip(given, values, strict=True)}
        for name in ("unit", "currency"):
            if name in given and given[name].columns[name] != [""]:
                self._units.keep(
                    read_unit(chosen[name]), SETTINGS[name], given[name].rows[0], set()
                )
        self._units.hints(cells, {n: SETTINGS[n] for n in given if SETTINGS[n].numeric})
        return Settings(**chosen)

    def _setting_names(self, cells: Cells) -> dict[int, Header]:
        """The known settings by their place, each with the unit that its row gives."""
        known = {name: column for name, column in SETTINGS.items() if name not in self.without}
        headers = Headers(known, meanings=self.grid.meanings)
        found, rows = dict[int, Header](), dict[str, int]()
        for i, (row, text) in enumerate(zip(cells.rows, cells.columns["setting"], strict=True)):
            header = headers.read(text)
            if text == "":
                remedy = "Name the setting, or delete the row."
                self._note("the cell is blank", remedy, row, "setting")
            elif not header and headers.has_meaning(text):
                continue
            elif not header:
                fault = f"unknown setting '{text}', ignored"
                self._note(fault, suggest(str(text), SETTINGS), row, "setting", is_error=False)
            elif rows.setdefault(header.name, row) != row:
                fault = f"{header.name} is already set in row {rows[header.name]}"
                self._note(fault, "Keep one row.", row, "setting")
            else:
                unit = header.unit_of_type
                for units in cells.units:
                    unit += read_unit(str(units[i]))
                found[i] = replace(header, unit=unit)
        return found

    def _note(
        self, fault: str, remedy: str, row: int, column: str, *, is_error: bool = True
    ) -> None:
        self.problems.append(Problem(fault, remedy, self.grid.label, row, column, is_error))

    def _values(self, columns: Sequence[tuple[Column, Cells]]) -> list[list[Any]]:
        # Cells repeat heavily, so each distinct one is read once.
        read = [
            {key: _read(key[1], column) for key in set(_keys(cells.columns[column.name]))}
            for column, cells in columns
        ]
        in_table = proven_marks(value for distinct in read for value in distinct.values())
        values = []
        for (column, cells), distinct in zip(columns, read, strict=True):
            marks = {self.decimal} if self.decimal else proven_marks(distinct.values()) or in_table
            times = self._factor(column, cells, distinct) if column.numeric else 1.0
            header = cells.headers.get(column.name)
            settled = {
                key: (under_header(value, header.text if header else ""), None)
                if isinstance(value, TypedDay)
                else self._settle(value, column, marks, times)
                for key, value in distinct.items()
            }
            parsed = [settled[key] for key in _keys(cells.columns[column.name])]
            if any(doubt or isinstance(value, CellError) for value, doubt in settled.values()):
                values.append(self._report(column, parsed, cells.rows, cells.headings))
            else:
                values.append([value for value, _ in parsed])
            # Means over weeks, which come with their deviation, are fractions by right.
            if "volume_sd" not in cells.columns:
                self._doubt_fractions(column, cells.rows, values[-1])
        return values

    def _factor(self, column: Column, cells: Cells, distinct: Mapping[Any, Any]) -> float:
        """What the header has the figures multiplied by. The units in the cells are noted too."""
        labels = {key: n.label for key, n in distinct.items() if isinstance(n, Written) and n.label}
        if labels:
            named = sorted(set(labels.values()))
            if len({name for label in named for name in _currencies(label)}) > 1:
                fault = f"the column mixes {listing(named)}"
                self._note(fault, "Convert its figures to one unit.", cells.rows[0], column.name)
            else:
                by_row = [labels.get(key, "") for key in _keys(cells.columns[column.name])]
                self._units.by_row(by_row, column, cells)
        header = cells.headers.get(column.name)
        if not header or all(value == "" for value in distinct.values()):
            return 1.0
        plain = [
            min(n.readings.values()) if isinstance(n, Written) else n
            for key, n in distinct.items()
            if key not in labels and isinstance(n, float | Written)
        ]
        types = set(cells.columns.get("box_type", [""]))
        self._units.keep(header.unit, column, cells.header_row, types)
        return self._units.header(header.unit, column, cells.header_row, max(plain, default=0))

    def _settle(
        self, value: Any, column: Column, marks: set[str], times: float
    ) -> tuple[Any, str | None]:
        """A cell's value or error, and any doubt about it."""
        doubt = None
        try:
            if value == "" and column.required:
                raise CellError("the cell is blank", "Fill it in, or delete the row.")
            if value == "" or isinstance(value, CellError):
                return value or column.default, None
            if isinstance(value, Written):
                if value.label == "%":
                    times = 1.0
                elif times != 1 and {t.kind for t in read_unit(value.label).terms} - {
                    "money",
                    "box",
                }:
                    fault = f"the cell is in {value.label}, and its header in another unit"
                    raise CellError(fault, "Keep to the header's unit.")
                value, doubt = settle(value, marks, self.grid.delimiter)
            if times != 1 and isinstance(value, float):
                value = float(f"{value * times:.12g}")  # So that 1.1 thousand is a whole 1,100.
            return column.parse(value), doubt
        except CellError as error:
            return error, None

    def _report(
        self,
        column: Column,
        parsed: list[tuple[Any, str | None]],
        rows: list[int],
        headings: list[str] | None,
    ) -> list[Any]:
        values, doubted = [], False
        for i, (value, doubt) in enumerate(parsed):
            if isinstance(value, CellError):
                self._note(
                    value.args[0], value.args[1], rows[i], headings[i] if headings else column.name
                )
            elif doubt and not doubted:
                doubted = True
                remedy = f"If that is wrong: {DECIMAL_REMEDY}"
                self._note(
                    doubt, remedy, rows[i], headings[i] if headings else column.name, is_error=False
                )
            faulty = isinstance(value, CellError)
            is_vital = column.required or (column.dated and not headings)
            values.append(value if not faulty else _FAULTY if is_vital else column.default)
        return values

    def _doubt_fractions(self, column: Column, rows: list[int], values: list[Any]) -> None:
        numbers = [
            (row, value)
            for row, value in zip(rows, values, strict=True)
            if isinstance(value, float)
        ]
        if odd := lost_thousands(numbers, column):
            self._note(
                odd[1], "Correct it if thousands were meant.", odd[0], column.name, is_error=False
            )


def _with_plain_rotations(cells: Cells, case: Case) -> Cells:
    if "rotation" not in cells.columns:
        return cells
    rotations = [without_names(cell, case) for cell in cells.columns["rotation"]]
    return replace(cells, columns={**cells.columns, "rotation": rotations})


def _keys(cells: list[Cell]) -> Iterator[tuple[type, Cell]]:
    """Each cell with its type, which tells True from 1."""
    return zip(map(type, cells), cells, strict=True)


def _currencies(label: str) -> list[str]:
    return [SHARED_SIGNS.get(name, (name,))[0] for name in read_unit(label).names("money")]


def _read(cell: Cell, column: Column) -> Any:
    if column.dated and isinstance(cell, Dated):
        return typed_day(cell, column)
    if isinstance(cell, Broken):
        return CellError(cell.fault, cell.remedy)
    if cell in SPREADSHEET_ERRORS:
        return CellError(*error_fault(cell))
    if column.dated and cell != "":
        return typed_day(cell, column)
    if not isinstance(cell, str) or not cell:
        return cell
    if column.kind == "ports" and "\n" in cell and not re.search("[>→＞]", cell):
        cell = cell.replace("\n", " ; ")  # A port on each line. Tidying would lose the breaks.
    if column.takes_zones and (cell[0].isalpha() or offset_in(unguard(cell)) is not None):
        return unguard(cell)
    if is_dash_for_none(cell, column):
        return 0.0
    try:
        if (
            column.unit == "degrees"
            and (angle := read_angle(unguard(cell), column.name)) is not None
        ):
            return angle
        return read_number(cell, column) if column.numeric else as_text(unguard(cell))
    except CellError as error:
        return error
