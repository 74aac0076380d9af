"""A rate sheet as quotes: the price of a box, with its surcharges, by lane and type."""

import re
from collections.abc import Callable, Iterator
from functools import partial

import polars as pl

from linerplan.case.box_codes import DRY, box_code, covers, types_like
from linerplan.case.columns import fold
from linerplan.errors import Problem
from linerplan.files.bookings.boxes import is_in
from linerplan.files.bookings.days import days_at
from linerplan.files.bookings.entries import type_texts
from linerplan.files.bookings.figures import FigureReader
from linerplan.files.bookings.listing import NOT_DATA, ImportedList, each
from linerplan.files.bookings.ports import PortFinder
from linerplan.files.bookings.tally import doubt_at, used
from linerplan.files.tables.headers import Header, several_types
from linerplan.sea.gazetteer import by_schedule_name

_BETWEEN_PORTS = re.compile(r"\s*[/,;&+\n]\s*| and ")
EXACT, BY_LENGTH, ANY_TYPE = range(3)
"""How closely the type of a price fits that of a box."""


class RateSheet:
    def __init__(self, listing: ImportedList, decimal: str | None, problems: list[Problem]) -> None:
        self.listing, self._problems = listing, problems
        figures, columns = FigureReader(listing, decimal, problems), listing.table.columns
        places = listing.layout.places
        self._figures = {i: figures.at(i) for i, x in places.items() if columns[x.name].numeric}

    @property
    def currencies(self) -> pl.Series:
        places = self.listing.layout.places
        own = [x["currency"] for i, x in self._figures.items() if places[i].name != "surcharge"]
        return pl.concat(own)

    def quotes(self, ports: PortFinder, feet: dict[str, float], currency: str) -> pl.DataFrame:
        """For the case's ports, and its types, which `feet` lists. `fit` says how well a type fits."""
        listing, problems, named = self.listing, self._problems, partial(_ports, ports=ports)
        rows = listing.cells.select("row", "fault").with_columns(
            listing.names("contract"), file=pl.lit(listing.label),
            **{end: each(listing.names(end), named, pl.List(pl.String)) for end in ("origin", "destination")},
            **{name: self._days(name) for name in ("valid_from", "valid_to")},
        )  # fmt: skip
        broken = rows.filter(pl.col("fault") != NOT_DATA)
        for (fault,), own in broken.group_by("fault", maintain_order=True):
            problems += doubt_at(own, None, f"the row is left out, since {fault}", "Correct it.")
        problems += self._unknown_ports(rows)
        spellings = type_texts(listing, list(feet))
        priced = pl.concat(
            self._priced(rows, name, spellings, feet, currency) for name in feet
        ).filter(pl.col("fault").is_null())
        bad = priced.filter(pl.col("flaw").is_not_null()).sort("row")
        for (flaw, column), own in bad.group_by("flaw", "column", maintain_order=True):
            problems += doubt_at(
                own,
                str(column),
                f"the price is not used, since {flaw}",
                "Correct it, or pass the column over in the table headers.",
            )
        sound = priced.filter(pl.col("flaw").is_null(), pl.col("price").is_not_null())
        for end in ("origin", "destination"):
            sound = sound.filter(pl.col(end).list.len() > 0).explode(end)
        return sound.drop("fault", "flaw", "column")

    def _unknown_ports(self, rows: pl.DataFrame) -> Iterator[Problem]:
        """A tariff has many ports that the case lacks, so only a name that is no port gets a word."""
        for end in ("origin", "destination"):
            names = self.listing.names(end)
            is_known = each(
                names,
                lambda x: any(map(by_schedule_name, (x, *_BETWEEN_PORTS.split(x)))),
                pl.Boolean,
            )
            lost = used(
                rows.with_columns(name=names).filter(pl.col(end).list.len() == 0, ~is_known)
            )
            if not lost.is_empty():
                fault = f"the row is not used, since '{lost['name'][0]}' is no port that is known"
                yield from doubt_at(lost, end, fault, "If it is a port of the case, write its id.")

    def _days(self, name: str) -> pl.Expr | pl.Series:
        if (position := self.listing.place(name)) is None:
            return pl.lit(None, pl.Date)
        return days_at(self.listing, position, self._problems)

    def _priced(
        self, rows: pl.DataFrame, box_type: str, spellings: pl.Series, feet: dict[str, float],
        currency: str,
    ) -> pl.DataFrame:  # fmt: skip
        """The rows that have a price for one type, or a `flaw` in the `column` of one."""
        places, types = self.listing.layout.places, list(feet)
        fits = {i: _fit(places[i].box_types, box_type, types, feet) for i in self._figures}
        for i in (i for i in fits if fits[i] is None and places[i].name == "surcharge"):
            if _is_for_its_length(places[i], feet[box_type]):
                fits[i] = ANY_TYPE
        usable = sorted((i for i in fits if fits[i] is not None), key=lambda i: fits[i] or 0)

        def amount(i: int) -> pl.Expr:
            figures = self._figures[i]
            return pl.lit(figures["value"] * (feet[box_type] / figures["feet"]).fill_null(1))

        def first(name: str, part: Callable[[int], pl.Expr]) -> pl.Expr:
            """From the best-fitting column of that name that the row fills."""
            own = (
                pl.when(self._is_filled(i)).then(part(i)) for i in usable if places[i].name == name
            )
            return pl.coalesce(*own, pl.lit(None))

        surcharges = _best_of_each({i: places[i] for i in usable if places[i].name == "surcharge"})
        base = first("rate", amount).cast(pl.Float64)
        extras = [
            pl.when(self._figures[i]["is_share"])
            .then(base * self._share(i))
            .otherwise(amount(i))
            .fill_null(0)
            for i in surcharges
        ]
        is_all_in = first("all_in", lambda _: pl.lit(True)).is_not_null()

        def either(part: Callable[[int], pl.Expr]) -> pl.Expr:
            return pl.when(is_all_in).then(first("all_in", part)).otherwise(first("rate", part))

        def flaw(i: int) -> pl.Expr:
            return pl.lit(self._flaws(i, currency))

        def header(i: int) -> pl.Expr:
            return pl.when(flaw(i).is_not_null()).then(pl.lit(places[i].text))

        has_base = ~is_all_in & base.is_not_null()
        row_fit = each(
            spellings,
            lambda x: _fit((*several_types(x), x) if x else (), box_type, types, feet),
            pl.Int8,
        )
        return rows.with_columns(
            box_type=pl.lit(box_type),
            price=pl.when(is_all_in).then(first("all_in", amount)).otherwise(base + sum(extras)).cast(pl.Float64),
            fit=pl.min_horizontal(row_fit, either(lambda i: pl.lit(fits[i]))).cast(pl.Int8),
            is_by_length=either(lambda i: pl.lit(self._figures[i]["feet"].is_not_null())).cast(pl.Boolean),
            flaw=pl.coalesce(either(flaw), *(pl.when(has_base).then(flaw(i)) for i in surcharges)).cast(pl.String),
            column=pl.coalesce(either(header), *map(header, surcharges)).cast(pl.String),
        ).filter(row_fit.is_not_null())  # fmt: skip

    def _is_filled(self, position: int) -> pl.Series:
        figures = self._figures[position]
        return figures["is_bad"] | figures["value"].is_not_null()

    def _share(self, position: int) -> pl.Series:
        """A cell that shows 8% holds 0.08, under the same header as one where 8 was typed."""
        values, texts = self._figures[position]["value"], self.listing.at(position)
        is_fraction = (values.abs() < 1).all() and not texts.str.contains("%").any()
        return values if is_fraction else values / 100

    def _flaws(self, position: int, currency: str) -> pl.Series:
        is_price = self.listing.layout.places[position].name != "surcharge"
        return self._figures[position].select(
            pl.when("is_bad").then(pl.lit("the cell is not a number"))
            .when(is_price & (pl.col("value") <= 0)).then(pl.lit("it is not above 0"))
            .when(~is_in(currency) & ~pl.col("is_share") & (pl.col("value") != 0))
            .then("the cell is in " + pl.col("currency") + f", and the case in {currency}")
        ).to_series()  # fmt: skip


def _ports(text: str, ports: PortFinder) -> list[str]:
    """A cell may list several, as `Shanghai / Ningbo` does."""
    parts = [ports.find(part) for part in _BETWEEN_PORTS.split(text) if part]
    several = list(dict.fromkeys(filter(None, parts)))
    if len(several) > 1 and fold(text) not in ports.case.spelling:
        return several
    return [own] if (own := ports.find(text)) else several * ("," not in text)


def _fit(
    spellings: tuple[str, ...], box_type: str, types: list[str], feet: dict[str, float]
) -> int | None:
    """None if a price under these spellings is not for the type."""
    if not spellings:
        return ANY_TYPE
    if not box_type:  # The case counts plain slots.
        codes = filter(None, map(box_code, spellings))
        heights = [bool(x.is_high) for x in codes if (x.feet, x.kind) == (feet[""], DRY)]
        return (BY_LENGTH if min(heights) else EXACT) if heights else None
    if any(
        fold(x) == fold(box_type) or (types_like(x, [box_type]).is_sure and x not in types)
        for x in spellings
    ):
        return EXACT
    is_like = any(covers(x, box_type) or covers(box_type, x) for x in spellings)
    return BY_LENGTH if is_like else None


def _is_for_its_length(surcharge: Header, feet: float) -> bool:
    """`BAF 40` is paid on a reefer too, though a rate for 40 feet is not its rate."""
    codes = filter(None, map(box_code, surcharge.box_types))
    return any((code.feet, code.kind, code.is_high) == (feet, DRY, None) for code in codes)


def _best_of_each(surcharges: dict[int, Header]) -> list[int]:
    """Of `BAF 40` and `BAF 40HC`, which come with the best fit first, only one is paid."""
    best: dict[object, int] = {}
    for i, header in surcharges.items():
        name = re.sub(r"(?i)(?<!\d)[24]\d\W*\w{0,2}\b|\W+", "", header.text).casefold()
        best.setdefault(name if header.box_type else i, i)
    return list(best.values())
