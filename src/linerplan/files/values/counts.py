"""Boxes as depots count them: in TEU, with a dash for none, or below zero."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from linerplan.case.box_codes import box_length, feet_of_a_slot, type_named
from linerplan.case.columns import LARGEST, Column
from linerplan.case.schema import DATED_TABLES, YARD, BoxType, Case
from linerplan.errors import Problem, figure, likewise, listing
from linerplan.files.containers.grid import Cell
from linerplan.files.values.agreement import Statement

_DASHES = ("-", "–", "—")


def is_dash_for_none(cell: Cell, column: Column) -> bool:
    return cell in _DASHES and column.name in ("stock", "need", "returns")


def as_typed(column: Column) -> Column:
    """The column with the range that a file may hold, which for a stock goes below zero."""
    return replace(column, low=-LARGEST) if column.name == "stock" else column


def without_negative_stocks(rows: list[Any], file: str, problems: list[Problem]) -> list[Any]:
    """A depot's books go below zero when a box is entered as leaving before it is as arriving."""
    if not (negative := [row for row in rows if (row.stock or 0) < 0]):
        return rows
    first, *others = negative
    fault = f"the stock at {first.port} is {figure(first.stock)}, and is taken as 0"
    fault += likewise(row.row for row in others)
    remedy = "If those boxes are owed to shippers, add them to need in forecast."
    problems.append(Problem(fault, remedy, file, first.row, "stock", is_error=False))
    return [replace(row, stock=0.0) if (row.stock or 0) < 0 else row for row in rows]


@dataclass
class InBoxes:
    """Converts the dated plan's figures from TEU or FFE, by the type of each row."""

    case: Case
    table: str
    problems: list[Problem]

    def convert(self, rows: list[Any], statements: Sequence[Statement]) -> list[Statement]:
        """Change the rows in place, and return the statements that are left for the case to judge."""
        left, by_column = list[Statement](), dict[str, list[Statement]]()
        for statement in statements:
            name = statement.column.name
            is_dated = name in YARD or self.table in DATED_TABLES
            names_a_size = not statement.is_hint and statement.size and not statement.counts_slots
            if self.case.box_types and is_dated and names_a_size:
                by_column.setdefault(name, []).append(statement)
            else:
                left.append(statement)
        for about in by_column.values():
            if self._column(rows, about):
                # Of a column that was converted, only a currency is still to be judged.
                about = [
                    replace(s, unit=s.unit.keeping(lambda term: term.kind != "box"))
                    if self._covers_all(s)
                    else s
                    for s in about
                ]
            left += about
        return left

    def _covers_all(self, statement: Statement) -> bool:
        size = str(statement.size)
        return all(self._size_of(name, size) for name in statement.box_types)

    def _column(self, rows: list[Any], statements: list[Statement]) -> bool:
        """Whether any figure was converted. A row's own unit comes before its header's."""
        header = next((s for s in statements if not s.rows), None)
        own = {row: s for s in statements for row in s.rows}
        column, size_of = statements[0].column, cache(self._size_of)
        told: dict[Statement, dict[str, float]] = {}
        for at, row in enumerate(rows):
            statement, value = own.get(row.row, header), getattr(row, column.name)
            box_type = getattr(row, "box_type", None)
            if not statement or (size := size_of(box_type, str(statement.size))) in (None, 1):
                continue
            assert size
            told.setdefault(statement, {})[box_type or "box"] = size
            if value:
                boxes = round(value * size if column.unit == "money" else value / size, 9)
                rows[at] = replace(row, **{column.name: boxes})
                if column.name in ("stock", "empties") and boxes % 1 and not value % 1:
                    self._refuse_part_of_a_box(replace(statement, row=row.row), value, boxes)
        for statement, sizes in told.items():
            each = listing(
                f"{figure(size)} {statement.size} a {name}" for name, size in sizes.items()
            )
            fault = f"'{statement.unit.text}' counts {statement.size}, so the figures were converted to boxes at {each}"
            remedy = "If they go by the box already, correct the unit."
            self.problems.append(statement.problem(fault, remedy, is_error=False))
        return bool(told)

    def _refuse_part_of_a_box(self, statement: Statement, value: float, boxes: float) -> None:
        fault = f"{figure(value)} {statement.size} would be {figure(boxes)} boxes of this type"
        remedy = "Correct the figure, or the unit if the figures are boxes."
        self.problems.append(statement.problem(fault, remedy))

    def _size_of(self, box_type: str | None, unit: str) -> float | None:
        """One box of a row in that unit. None if it is unknown, or the row is for several sizes."""
        kinds = self.case.box_types
        if box_type:
            name = type_named(box_type, [kind.box_type for kind in kinds])
            kinds = tuple(kind for kind in kinds if kind.box_type == name)
        elif self.table in DATED_TABLES:
            kinds = kinds[:1]
        sizes = {_box_size(kind, unit, self.case.settings.unit) for kind in kinds}
        return sizes.pop() if len(sizes) == 1 else None


def _box_size(kind: BoxType, unit: str, slot: str) -> float | None:
    """A high cube that takes 2.25 slots on board is still 2 TEU in a yard."""
    if not (feet := feet_of_a_slot(unit)):
        return None
    length, is_slot = box_length(kind.box_type), feet == feet_of_a_slot(slot)
    if not length:
        return kind.slots if is_slot else None
    if length == 45 and unit == "FFE":
        return 1.0
    # Lines count a 45-foot box as 2 TEU or as 2.25, and its slots say which.
    return kind.slots if length == 45 and is_slot and kind.slots >= 2 else length / feet
