"""Shipments in the case's own terms: its ports and types, boxes, and one currency."""

import polars as pl

from linerplan.case.box_codes import box_length
from linerplan.case.import_schema import TOTALS
from linerplan.case.schema import TABLES
from linerplan.errors import InputError, Problem, listing
from linerplan.files.bookings.box_types import TypeFinder
from linerplan.files.bookings.listing import each
from linerplan.files.bookings.ports import PortFinder
from linerplan.files.bookings.tally import ROW, doubt_at, leave_out, used
from linerplan.files.values.units import SHARED_SIGNS, read_unit

NO_PORT, NO_LANE, NO_TYPE = (
    "it lacks a port", "it starts and ends at one port", "it names no box type, and there are several"
)  # fmt: skip
_ENDS = ("origin", "destination")
_MOST_SPELLINGS = 5
"""For each row that the case's table may have."""
_HIGH_CUBE_TEU = 2.25


def at_ports(rows: pl.DataFrame, ports: PortFinder, problems: list[Problem]) -> pl.DataFrame:
    typed = used(rows)
    ids = ports.ids(_spellings(pl.concat([typed[end] for end in _ENDS]), "ports"))
    for text, fault in ports.guesses.items():
        end = next(end for end in _ENDS if (typed[end] == text).any())
        remedy = "If that is wrong, write its UN/LOCODE, or list it in ports under this name."
        problems += doubt_at(typed.filter(pl.col(end) == text), end, fault, remedy)
    rows = rows.with_columns(each(rows[end], ids.get, pl.String).alias(end) for end in _ENDS)
    rows = leave_out(rows, pl.any_horizontal(pl.col(_ENDS).is_null()), NO_PORT)
    return leave_out(rows, pl.col("origin") == pl.col("destination"), NO_LANE)


def _spellings(texts: pl.Series, table: str) -> list[str]:
    """The most used first."""
    counts = texts.alias("text").value_counts().sort("count", "text", descending=[True, False])
    if len(counts) > _MOST_SPELLINGS * (most := TABLES[table].most_rows):
        fault = f"the bookings have {len(counts):,} names for {table}, such as {listing(counts['text'][-3:])}"
        remedy = f"A case holds {most:,}. If the wrong column was read, name the right one in the table headers."
        raise InputError(Problem(fault, remedy))
    return counts["text"].to_list()


def of_types(rows: pl.DataFrame, types: TypeFinder, problems: list[Problem]) -> pl.DataFrame:
    """With `feet`, the length of each box. Rows that are left out keep the length of their spelling."""
    typed = used(rows)
    names = types.names(_spellings(typed["box_type"], "box_types"))
    for text, fault in types.guesses.items():
        remedy = "If that is wrong, correct it, or list it in box_types with its slots."
        problems += doubt_at(typed.filter(pl.col("box_type") == text), "box_type", fault, remedy)
    feet, blank = types.feet(), names[""] if types.kinds else ""
    own = each(rows["box_type"], lambda text: names.get(text) or blank, pl.String)
    lengths = each(
        rows["box_type"],
        lambda x: feet.get(names.get(x) or "") or box_length(x) or feet.get(blank or "", 20),
        pl.Float64,
    )
    return leave_out(
        rows.with_columns(box_type=own, feet=lengths), pl.col("box_type").is_null(), NO_TYPE
    )


def in_boxes(rows: pl.DataFrame) -> pl.DataFrame:
    """With `boxes`, and the `money` and `tonnes` of them all, which are null where not given."""
    feet, lengths = pl.col("feet"), pl.col("volume") * pl.col("volume_feet")
    # Lines count a high cube or a 45-foot box as 2 TEU or as 2.25, and whole boxes show which.
    other = (
        pl.when(feet == 40).then(20 * _HIGH_CUBE_TEU).when(feet == 45).then(40.0).otherwise(feet)
    )
    is_other = (pl.col("box_type") != "") & (lengths % feet != 0) & (lengths % other == 0)
    boxes = pl.coalesce(lengths / pl.when(is_other).then(other).otherwise(feet), "volume")
    rows = rows.with_columns(boxes=boxes.fill_null(0).clip(0))

    def whole(name: str, size: pl.Expr) -> tuple[pl.Expr, pl.Expr]:
        """By the figure for a box, and by the total, which types share by their `size`."""
        total, size = TOTALS[name], pl.col("boxes") * size
        share = pl.when(f"{total}_is_shared").then(size / size.sum().over(ROW)).otherwise(1.0)
        for_a_box = pl.col(name) * (feet / pl.col(f"{name}_feet")).fill_null(1)
        return for_a_box * pl.col("boxes"), pl.col(total) * share.fill_nan(1.0)

    (by_rate, by_total), weights = whole("rate", feet), whole("weight", pl.lit(1))
    has_rate = pl.col("rate").is_not_null()
    return rows.select(
        ROW, "file", "row", "fault", "day", "is_week", *_ENDS, "box_type", "contract", "booking", "boxes", "feet",
        money=pl.coalesce(by_rate, by_total), tonnes=pl.coalesce(*weights),
        currency=pl.when(has_rate).then("rate_currency").otherwise("total_freight_currency"),
        billed=pl.when(has_rate & pl.col("rate_currency").eq_missing(pl.col("total_freight_currency"))).then(by_total),
        has_bad_money=pl.col("rate_is_bad") | pl.col("total_freight_is_bad"),
        has_bad_tonnes=pl.col("weight_is_bad") | pl.col("total_weight_is_bad"),
    )  # fmt: skip


def is_in(currency: str) -> pl.Expr:
    """Money that names no currency is in the case's."""
    signs = [sign for sign, codes in SHARED_SIGNS.items() if currency.upper() in codes]
    own = read_unit(currency).names("money")
    return pl.col("currency").is_null() | pl.col("currency").is_in([currency.upper(), *own, *signs])


def usual_currency(*named: pl.Series) -> str | None:
    """That of most rows, in the first list that names any."""
    for names in (x for column in named if not (x := column.drop_nulls()).is_empty()):
        usual: str = names.mode().sort()[0]
        return SHARED_SIGNS.get(usual, (usual,))[0]
    return None
