"""Rows of demand that are typed as shipments: with totals for the row, or with dates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from datetime import date
from statistics import median
from typing import Any

from linerplan.case.box_codes import box_length
from linerplan.case.columns import as_text
from linerplan.case.days import monday_of, read_day
from linerplan.case.import_schema import TOTALS, TypedLane
from linerplan.case.moments import TimeError
from linerplan.case.schema import Lane
from linerplan.errors import Problem, figure
from linerplan.files.containers.grid import Broken, Cell, Dated
from linerplan.files.tables.cells import Cells
from linerplan.files.tables.headers import BY_MEANING, Header
from linerplan.files.tables.meanings import if_misread

_OF_ONE_BOX = {"rate": (10, 30_000), "weight": (1, 40)}
"""No box earns or weighs less than the first figure, and hardly any more than the second."""


def is_for_one_box(name: str, usual_figure: float, usual_share: float) -> bool:
    """Whether a `total` is a box's own, with surcharges or tare, since shared out it is too little."""
    least, most = _OF_ONE_BOX[name]
    return usual_share < least and 2 * least <= usual_figure <= most


def per_box(
    rows: Sequence[TypedLane], blocks: Sequence[Cells], file: str, problems: list[Problem]
) -> list[Lane]:
    """The lanes, with each total shared among the boxes of its row."""
    for name, total in TOTALS.items():
        if header := next((x.headers[total] for x in blocks if total in x.headers), None):
            rows, fault, remedy = _shared_out(rows, name, header)
            if fault and header.rank != BY_MEANING:
                place = file, blocks[0].header_row, header.text
                problems.append(Problem(fault, remedy, *place, is_error=False))
    return [Lane(**{x.name: getattr(row, x.name) for x in fields(Lane)}) for row in rows]


def _shared_out(
    rows: Sequence[TypedLane], name: str, header: Header
) -> tuple[list[TypedLane], str, str]:
    """With what to say of it, and the remedy. Types side by side share money by their lengths."""
    is_shared = not header.box_type and len({row.row for row in rows}) < len(rows)

    def size(row: TypedLane) -> float:
        return (box_length(row.box_type or "") or 20) / 20 if is_shared and name == "rate" else 1

    sizes: dict[int | None, float] = defaultdict(float)
    for row in rows:
        sizes[row.row] += row.volume * size(row)
    totals = {
        i: total
        for i, row in enumerate(rows)
        if row.volume and (total := getattr(row, header.name)) is not None
        if getattr(row, name) is None
    }
    if not totals:
        is_filled = any(getattr(row, header.name) is not None for row in rows)
        fault = f"the column is ignored, because each row has its {name}" * is_filled
        return list(rows), fault, "Delete one of them."
    shares = {
        i: total * size(rows[i]) / (sizes[rows[i].row] if is_shared else rows[i].volume)
        for i, total in totals.items()
    }
    first, other = next(iter(totals)), name
    share = f"a {name} of {figure(shares[first])} a box in row {rows[first].row}"
    fault = f"it is taken as the total of each row, which makes {share}"
    if header.rank != BY_MEANING and is_for_one_box(
        name, median(totals.values()), median(shares.values())
    ):
        fault = f"it is taken as the {name} of one box, since a row's total would make {share}"
        shares, other = totals, header.name
    remedy = if_misread("demand", header.text, other)
    changes: list[dict[str, Any]] = [
        {name: shares[i]} if i in shares else {} for i in range(len(rows))
    ]
    return [replace(row, **own) for row, own in zip(rows, changes, strict=True)], fault, remedy


def weeks_added_up(blocks: Sequence[Cells], file: str) -> Iterator[Problem]:
    cells = {cell for block in blocks for cell in block.columns.get("date", ())} - {""}
    if len(weeks := set(map(_week, cells))) > 1:
        header = blocks[0].headers["date"].text
        periods = "weeks" if all(isinstance(week, date) for week in weeks) else "periods"
        fault = f"the rows are dated in {len(weeks):,} {periods}, and were all added into one week's demand"
        remedy = (
            "For weekly means, move the file out of the case, and run "
            "'linerplan import-bookings FILE --out CASE'."
        )
        yield Problem(fault, remedy, file, blocks[0].header_row, header, is_error=False)


def _week(cell: Cell) -> date | Cell:
    """Its Monday, or else the cell as it is."""
    if isinstance(cell, Broken) and not isinstance(cell, Dated):
        return cell
    try:
        days = read_day(cell.text if isinstance(cell, Dated) else as_text(cell)).days
    except TimeError:
        return cell
    return monday_of(min(days)) if days else cell
