"""From the cells of one table to its typed rows, noting every problem on the way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from linerplan.case.columns import CellError, Column, as_text
from linerplan.case.schema import SETTINGS, TABLES, Settings, Table
from linerplan.errors import InputError, Problem, listing, suggest
from linerplan.files.grid import Broken, Cell, Grid
from linerplan.files.guard import unguard
from linerplan.files.layout import find_cells, name_finder, squash
from linerplan.files.numbers import (
    DECIMAL_REMEDY,
    Written,
    lost_thousands,
    proven_marks,
    read_number,
    settle,
)

_FAULTY = object()


@dataclass
class Reader:
    grid: Grid
    decimal: str | None
    problems: list[Problem]
    dropped: bool = False
    """Whether a row was left out for a fault in a required cell."""

    def rows(self, table: Table, ports: Mapping[str, str]) -> tuple[Any, ...]:
        """A faulty cell takes its default, so that the rest of its row is still checked."""
        cells = find_cells(self.grid, table, ports, self.problems)
        if len(cells.rows) > table.most_rows:
            fault = f"{len(cells.rows):,} rows are more than the limit of {table.most_rows:,}"
            raise InputError(
                Problem(fault, "Merge small entries, or split the case by trade.", self.grid.label)
            )
        columns = [table.columns[name] for name in cells.columns]
        values = self._values(
            columns, list(cells.columns.values()), [cells.rows] * len(columns), cells.headings
        )
        names = list(cells.columns)
        rows = [
            table.row_type(row=number, **dict(zip(names, row, strict=True)))
            for number, row in zip(cells.rows, zip(*values, strict=True), strict=True)
            if _FAULTY not in row
        ]
        self.dropped = len(rows) < len(cells.rows)
        if cells.headings and table.name == "demand":
            rows = [lane for lane in rows if lane.volume]
        return tuple(rows)

    def settings(self) -> Settings:
        cells = find_cells(self.grid, TABLES["settings"], {}, self.problems)
        if "value" not in cells.columns:
            raise InputError(
                Problem(
                    "the column is missing",
                    "Head one column 'value'.",
                    self.grid.label,
                    None,
                    "value",
                )
            )
        known, given = name_finder(SETTINGS), dict[str, tuple[int, Cell]]()
        for row, text, cell in zip(
            cells.rows, cells.columns["setting"], cells.columns["value"], strict=True
        ):
            name = known.get(squash(str(text)))
            if text == "":
                self._note(
                    "the cell is blank", "Name the setting, or delete the row.", row, "setting"
                )
            elif not name:
                self._note(
                    f"unknown setting '{text}', ignored",
                    suggest(str(text), SETTINGS),
                    row,
                    "setting",
                    is_error=False,
                )
            elif name in given:
                self._note(
                    f"{name} is already set in row {given[name][0]}",
                    "Keep one row.",
                    row,
                    "setting",
                )
            else:
                given[name] = row, cell
        values = self._values(
            [SETTINGS[name] for name in given],
            [[cell] for _, cell in given.values()],
            [[row] for row, _ in given.values()],
            ["value"],
        )
        return Settings(**{name: value[0] for name, value in zip(given, values, strict=True)})

    def _note(
        self, fault: str, remedy: str, row: int, column: str, *, is_error: bool = True
    ) -> None:
        self.problems.append(Problem(fault, remedy, self.grid.label, row, column, is_error))

    def _values(
        self,
        columns: Sequence[Column],
        cells: Sequence[list[Cell]],
        rows: Sequence[list[int]],
        headings: list[str] | None,
    ) -> list[list[Any]]:
        # Cells repeat heavily, so each distinct one is read once. The type tells True from 1.
        read = [
            {key: _read(key[1], column) for key in {(type(cell), cell) for cell in column_cells}}
            for column, column_cells in zip(columns, cells, strict=True)
        ]
        in_table = proven_marks(value for distinct in read for value in distinct.values())
        values = []
        for column, column_cells, numbers, distinct in zip(columns, cells, rows, read, strict=True):
            marks = {self.decimal} if self.decimal else proven_marks(distinct.values()) or in_table
            settled = {key: self._settle(value, column, marks) for key, value in distinct.items()}
            parsed = [settled[type(cell), cell] for cell in column_cells]
            values.append(self._report(column, parsed, numbers, headings))
            labels = sorted(
                {n.label for n in distinct.values() if isinstance(n, Written) and n.label}
            )
            if len({_SAME.get(label, label) for label in labels}) > 1:
                fault = f"the column mixes {listing(labels)}"
                self._note(fault, "Convert its figures to one unit.", numbers[0], column.name)
        return values

    def _settle(self, value: Any, column: Column, marks: set[str]) -> tuple[Any, str | None]:
        """A cell's value or error, and any doubt about it."""
        doubt = None
        try:
            if value == "" and column.required:
                raise CellError("the cell is blank", "Fill it in, or delete the row.")
            if value == "" or isinstance(value, CellError):
                return value or column.default, None
            if isinstance(value, Written):
                value, doubt = settle(value, marks, self.grid.delimiter)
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
            values.append(value if not faulty else _FAULTY if column.required else column.default)
        numbers = [
            (row, value)
            for row, value in zip(rows, values, strict=True)
            if isinstance(value, float)
        ]
        if odd := lost_thousands(numbers, column):
            self._note(
                odd[1], "Correct it if thousands were meant.", odd[0], column.name, is_error=False
            )
        return values


_SAME = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP", "TEUS": "TEU", "FEU": "FFE", "NMI": "NM"}
_SPREADSHEET_ERRORS = (
    "#N/A",
    "#REF!",
    "#DIV/0!",
    "#VALUE!",
    "#NAME?",
    "#NUM!",
    "#NULL!",
    "#SPILL!",
)


def _read(cell: Cell, column: Column) -> Any:
    if isinstance(cell, Broken):
        return CellError(cell.fault, cell.remedy)
    if cell in _SPREADSHEET_ERRORS:
        return CellError(f"the cell holds the error {cell}", "Mend the formula, or type the value.")
    if not isinstance(cell, str) or not cell:
        return cell
    try:
        return read_number(cell, column) if column.numeric else as_text(unguard(cell))
    except CellError as error:
        return error
