"""The units that one table states: in headers, cells, a column of units, titles and formats."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from linerplan.case.columns import CellError, Column
from linerplan.errors import Problem
from linerplan.files.containers.grid import Cell
from linerplan.files.tables.cells import Cells
from linerplan.files.values.agreement import Statement
from linerplan.files.values.units import Unit, concerns, declared, factor, read_unit


@dataclass
class TableUnits:
    """Judges each unit against its column, and keeps those that the whole case must agree on."""

    file: str
    problems: list[Problem]
    statements: list[Statement]

    def header(self, unit: Unit, column: Column, row: int | None, largest: float) -> float:
        """The factor on a column's figures, of which `largest` is the largest with no label."""
        place = self.file, row, column.name
        try:
            times = factor(unit, column)
        except CellError as error:
            self.problems.append(
                Problem(f"the header names a unit, {error.args[0]}", error.args[1], *place)
            )
            return 1.0
        # A cell that shows 25% holds 0.25, under the same header as one where 25 was typed.
        if unit.names("share") and largest <= min(column.high, 5):
            times = 1.0
        if times != 1:
            fault = (
                f"the header names a unit, '{unit.text}', so the figures were multiplied by "
                f"{times:,.6g} to give {column.full_unit}"
            )
            self.problems.append(Problem(fault, "If that is wrong, correct it.", *place, False))
        if unit.unknown:
            fault = (
                f"part of '{unit.text}' is not a known unit, and the figures "
                f"were read in {column.full_unit or 'plain figures'}"
            )
            self.problems.append(Problem(fault, "If that is wrong, convert them.", *place, False))
        return times

    def keep(
        self, unit: Unit, column: Column, row: int | None, box_types: set[Cell],
        *, firm: bool = True, rows: frozenset[int] = frozenset(),
    ) -> None:  # fmt: skip
        if unit.names("money") or unit.names("box") or not column.numeric:
            types = frozenset(str(name) or None for name in box_types)
            self.statements.append(
                Statement(unit, column, self.file, row, types, firm, is_hint=not firm, rows=rows)
            )

    def by_row(self, labels: list[str], column: Column, cells: Cells) -> None:
        """Keep the unit that each row gives for a column."""
        types = cells.columns.get("box_type") or [""] * len(labels)
        for label in filter(None, dict.fromkeys(labels)):
            covered = {kind for kind, own in zip(types, labels, strict=True) if own == label}
            rows = frozenset(r for r, own in zip(cells.rows, labels, strict=True) if own == label)
            self.keep(read_unit(label), column, cells.rows[labels.index(label)], covered, rows=rows)

    def unit_columns(self, cells: Cells, columns: Mapping[str, Column]) -> None:
        """A column such as `currency` speaks for the columns that measure what it names."""
        for units in cells.units:
            labels = list(map(str, units))
            for label in filter(None, dict.fromkeys(labels)):
                unit, row = read_unit(label), cells.rows[labels.index(label)]
                kind = next((term.kind for term in unit.terms if term.kind != "scale"), None)
                about = [c for c in columns.values() if declared(c)[0].kind == kind]
                if not about:
                    fault = f"the unit '{label}' fits no column of this table"
                    remedy = "Convert the figures, or delete the unit."
                    self.problems.append(Problem(fault, remedy, self.file, row, None, bool(kind)))
                for column in about:
                    if _changes(unit, column):
                        fault = f"the row is in '{label}', but {column.name} is read in {column.full_unit}"
                        remedy = "Convert the figures, or name one unit for all in the header."
                        self.problems.append(Problem(fault, remedy, self.file, row, column.name))
                    self.by_row([own * (own == label) for own in labels], column, cells)

    def hints(self, cells: Cells, columns: Mapping[str, Column]) -> None:
        """Units in titles, footnotes and formats are not applied, but one that differs is told."""
        types = set(cells.columns.get("box_type", [""]))
        for row, text, about in _hints(cells, columns):
            for column in about:
                header = cells.headers.get(column.name)
                said = {term.kind for term in header.unit.terms} if header else set()
                terms = read_unit(text).terms
                unit = Unit(
                    text[:60], tuple(t for t in terms if concerns(t, column) and t.kind not in said)
                )
                if _changes(unit, column):
                    fault = f"'{unit.text}' names a unit, but {column.name} was read in {column.full_unit}"
                    remedy = "If the unit holds for the column, put it in the header."
                    self.problems.append(Problem(fault, remedy, self.file, row, None, False))
                    break
                self.keep(unit, column, row, types, firm=False)


def _hints(
    cells: Cells, columns: Mapping[str, Column]
) -> Iterator[tuple[int | None, str, list[Column]]]:
    for row, text in cells.remarks:
        yield row, text, list(columns.values())
    for name, formats in cells.formats.items():
        for text in sorted(formats) if name in columns else ():
            yield cells.header_row, text, [columns[name]]


def _changes(unit: Unit, column: Column) -> bool:
    try:
        return factor(unit, column) != 1
    except CellError:
        return True
