"""Whether a price or a weight is for one box or for its whole row, where the header leaves a doubt."""

import re

import polars as pl

from linerplan.case.import_schema import TOTALS
from linerplan.errors import Problem, figure
from linerplan.files.bookings.listing import ImportedList
from linerplan.files.bookings.tally import LANE
from linerplan.files.tables.headers import BY_MEANING, OWN_NAME, Header
from linerplan.files.tables.lanes import is_for_one_box
from linerplan.files.tables.meanings import if_misread

_OF_A_BOX = re.compile(r"(?i)rate|price|unit|each|avg|average|运价")
_PARTS = ("", "_feet", "_currency", "_is_bad", "_has_unit")
_HEAVIEST_TONNES, _LEAST_KILOGRAMS = 45, 200
_LEAST_ROWS, _ENOUGH_ROWS = 8, 100_000


def settled(rows: pl.DataFrame, listing: ImportedList, problems: list[Problem]) -> pl.DataFrame:
    """The shipments with each figure under the name of what it is, and weights in tonnes."""
    for name, total in TOTALS.items():
        for own, other in ((name, total), (total, name)):
            if (position := listing.place(own)) is None:
                continue
            header = listing.layout.places[position]
            if name == "weight" and _is_in_kilograms(rows, own):
                rows = rows.with_columns(
                    pl.col(own) / pl.when(f"{own}_has_unit").then(1).otherwise(1000)
                )
                remedy = if_misread("bookings", header.text, f"{own} (t)")
                problems.append(
                    listing.doubt(position, "the figures are taken as kilograms", remedy)
                )
            if header.rank == BY_MEANING or listing.place(other) is not None:
                continue
            judge = _of_a_box if own == name else _of_a_row
            meant, doubt = judge(
                rows.filter(pl.col("fault").is_null(), pl.col(own) > 0), name, header
            )
            if doubt:
                remedy = if_misread("bookings", header.text, own if meant == other else other)
                problems.append(listing.doubt(position, doubt, remedy))
            if meant == other:
                swaps = ((own, other), (other, own))
                rows = rows.rename({a + part: b + part for a, b in swaps for part in _PARTS})
                rows = rows.with_columns(pl.lit(not header.box_type).alias(f"{total}_is_shared"))
                break
    return rows


def _median(rows: pl.DataFrame, value: pl.Expr) -> float:
    return float(rows.select(value.median()).item() or 0)


def _is_in_kilograms(rows: pl.DataFrame, name: str) -> bool:
    bare = rows.filter(~pl.col(f"{name}_has_unit"), pl.col(name) > 0, pl.col("volume") > 0)
    share = _median(bare, pl.col(name) / pl.col("volume"))
    if share > _LEAST_KILOGRAMS or name != "weight":
        return share > _LEAST_KILOGRAMS
    # 14,000 beside 900 boxes may be one box's kilograms, or the tonnes of them all.
    return _median(bare, pl.col(name)) > 1_000 and _grows_with_the_boxes(bare, name) is False


def _of_a_box(rows: pl.DataFrame, name: str, header: Header) -> tuple[str, str]:
    """The column that a header such as `Freight` or `Gross weight` means, and what to say of it."""
    several = rows.filter(pl.col("volume") > 1)
    if several.is_empty() or header.unit.names("box"):
        return name, ""
    grows = _grows_with_the_boxes(rows, name)
    too_heavy = name == "weight" and (several[name] > _HEAVIEST_TONNES).sum() > len(several) / 5
    is_plain = header.rank == OWN_NAME or bool(_OF_A_BOX.search(header.text))
    if too_heavy or (grows and not is_plain):
        why = "are too heavy for one box" if too_heavy else "grow with the boxes"
        return TOTALS[name], f"the figures {why}, so each is taken as the total of its row"
    if grows:
        return name, "the figures grow with the boxes as totals do, but each is taken for one box"
    return name, "each figure is taken for one box, not for its row" * (
        grows is None and not is_plain
    )


def _of_a_row(rows: pl.DataFrame, name: str, header: Header) -> tuple[str, str]:
    """The same for one such as `Total freight`, which may be a box's with its surcharges."""
    total = TOTALS[name]
    share = _median(rows, pl.col(total) / pl.col("volume"))
    if header.rank != OWN_NAME and is_for_one_box(name, _median(rows, pl.col(total)), share):
        return (
            name,
            f"each figure is taken for one box, since as its row's total it would give a box about {figure(share)}",
        )
    if header.rank != OWN_NAME and _grows_with_the_boxes(rows, total) is False:
        return (
            total,
            "the figures do not grow with the boxes, but each is taken as the total of its row",
        )
    return total, ""


def _grows_with_the_boxes(rows: pl.DataFrame, name: str) -> bool | None:
    """Within a lane and type, a total doubles with the boxes, and a rate does not. None if unclear.

    On logarithms, that is a slope of 1 or of 0.
    """
    rows = rows.head(_ENOUGH_ROWS)
    x, y = (pl.col(own).log() - pl.col(own).log().mean().over(LANE) for own in ("volume", name))
    xx, xy, yy, lanes = rows.select(
        xx=(x * x).sum(), xy=(x * y).sum(), yy=(y * y).sum(), lanes=pl.struct(LANE).n_unique()
    ).row(0)
    if xx < 1e-6:
        return None
    slope, spare = xy / xx, len(rows) - lanes - 1
    scatter = max(yy - xy * xy / xx, 0) / xx
    if spare < _LEAST_ROWS:  # A few rows tell only if they keep close to one line.
        is_close = scatter < 0.01 and min(abs(slope), abs(slope - 1)) < 0.1
        return bool(slope > 0.5) if is_close else None
    return bool(slope > 0.5) if abs(slope - 0.5) > 3 * (scatter / spare) ** 0.5 else None
