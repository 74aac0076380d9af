"""The steps from a line's lists to the tables of its case."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import polars as pl

from linerplan.case.box_codes import feet_of_a_slot
from linerplan.case.days import day_text, monday_of
from linerplan.case.import_schema import IMPORTED
from linerplan.case.schema import TABLES, Case
from linerplan.case.taken import headers_text
from linerplan.errors import InputError, Problem, listing
from linerplan.files.bookings.box_types import TypeFinder
from linerplan.files.bookings.boxes import at_ports, in_boxes, of_types, usual_currency
from linerplan.files.bookings.doubts import doubts_of, without_bad_figures
from linerplan.files.bookings.imported import ImportedBookings
from linerplan.files.bookings.ledger import (
    OUTSIDE,
    faulty_rows,
    header_doubts,
    left_out,
    with_figures_of_bookings_only,
)
from linerplan.files.bookings.listing import ImportedList, listings_in
from linerplan.files.bookings.ports import PortFinder
from linerplan.files.bookings.pricing import with_quotes
from linerplan.files.bookings.quotes import RateSheet
from linerplan.files.bookings.records import check_size
from linerplan.files.bookings.shipments import shipments_in
from linerplan.files.bookings.tally import ROW, leave_out, tally, used
from linerplan.files.bookings.weekly import WholeWeeks, lanes_of, span_doubts
from linerplan.files.values.agreement import money_columns


@dataclass(frozen=True, kw_only=True)
class Request:
    bookings: Sequence[Any]
    """Paths or frames, as `rates` are."""
    rates: Sequence[Any]
    start: date | None
    end: date | None
    by_contract: bool
    encoding: str | None
    decimal: str | None


class Importer:
    def __init__(self, request: Request, case: Case, problems: list[Problem]) -> None:
        self._request, self._case, self._problems = request, case, problems
        self._headers: dict[str, str] = {}

    def run(self) -> tuple[Case, ImportedBookings]:
        """The case with its new demand, and the account of it. Nothing is written."""
        request, problems = self._request, self._problems
        sheets = [
            RateSheet(x, request.decimal, problems) for x in self._listings("rates", request.rates)
        ]
        everything = self._shipments()
        case = self._with_units(everything, sheets)
        ports, types = PortFinder(case), TypeFinder(case)
        rows = self._within_the_dates(everything)
        rows = in_boxes(of_types(at_ports(rows, ports, problems), types, problems))
        rows = with_figures_of_bookings_only(
            without_bad_figures(rows, case.settings.currency, problems)
        )
        problems += faulty_rows(rows)
        if (kept := used(rows)).is_empty():
            reasons = listing(f"{x.rows:,} since {x.reason}" for x in left_out(rows))
            fault = f"no booking can be used, so nothing was written{reasons and f'. Left out: {reasons}'}"
            raise InputError(Problem(fault), *problems)
        kept = self._priced(kept, sheets, ports, types.feet(), case.settings.currency)
        span = self._span(kept, everything)
        problems += [*doubts_of(kept), *span_doubts(kept, span)]
        new = self._with_demand(case, kept, span, ports, types)
        return new, self._account(new, rows, kept, span)

    def _listings(self, table: str, sources: Sequence[Any]) -> Iterator[ImportedList]:
        for number, source in enumerate(sources, 1):
            name = f"{table} {number}" if len(sources) > 1 else table
            for own in listings_in(
                source, name, IMPORTED[table], self._case, self._request.encoding, self._problems
            ):
                while own.label in self._headers:  # Two folders may each have a bookings.csv.
                    own = replace(own, top=replace(own.top, label=f"{own.label} ({name})"))
                self._headers[own.label] = headers_text(own.layout.taken)
                self._problems += header_doubts(own, self._case)
                yield own

    def _shipments(self) -> pl.DataFrame:
        request, parts, count = self._request, list[pl.DataFrame](), 0
        types = [kind.box_type for kind in self._case.box_types]
        for own in self._listings("bookings", request.bookings):
            check_size(count := count + len(own.cells), own.label)
            rows = shipments_in(own, types, request.decimal, self._problems)
            number = pl.col("row").cast(pl.Int64) + (len(parts) << 32)
            rows = rows.with_columns(number.alias(ROW), file=pl.lit(own.label))
            parts.append(rows.select(sorted(rows.columns)))
        return pl.concat(parts)

    def _with_units(self, rows: pl.DataFrame, sheets: list[RateSheet]) -> Case:
        """A case with no figures in a currency or in slots takes the bookings' own."""
        case, kept = self._case, used(rows)
        settings, bare = case.settings, replace(case, demand=())
        if settings.currency == "USD" and not any(money_columns(bare)):
            own = pl.concat([kept["rate_currency"], kept["total_freight_currency"]])
            named = usual_currency(own, *(sheet.currencies for sheet in sheets))
            settings = replace(settings, currency=named or settings.currency)
        is_in_ffe = set(kept["volume_feet"].unique()) == {feet_of_a_slot("FFE")}
        if (
            is_in_ffe
            and settings.unit == "TEU"
            and not (case.vessels or case.box_types or any(money_columns(bare)))
        ):
            settings = replace(settings, unit="FFE")
        return replace(case, settings=settings)

    def _within_the_dates(self, rows: pl.DataFrame) -> pl.DataFrame:
        """A row that has only its week is in if any of that week is."""
        start, end, day = self._request.start, self._request.end, pl.col("day")
        if start:
            first = pl.when("is_week").then(monday_of(start)).otherwise(start)
            rows = leave_out(rows, day < first, OUTSIDE)
        return leave_out(rows, day > end, OUTSIDE) if end else rows

    def _span(self, kept: pl.DataFrame, everything: pl.DataFrame) -> WholeWeeks:
        """The files say nothing of weeks before their first row or after their last."""
        start, end = self._request.start, self._request.end
        first, last = kept.select(first=pl.min("day"), last=pl.max("day")).row(0)
        earliest, latest = everything.select(first=pl.min("day"), last=pl.max("day")).row(0)
        span = WholeWeeks.around(
            max(start, earliest) if start else first, min(end, latest) if end else last
        )
        if (start and start < span.first) or (end and end > span.last):
            fault = f"the files reach no further, so the span is {day_text(span.first)} to {day_text(span.last)}"
            self._problems.append(Problem(fault, is_error=False))
        return span

    def _priced(
        self, rows: pl.DataFrame, sheets: list[RateSheet], ports: PortFinder,
        feet: dict[str, float], currency: str,
    ) -> pl.DataFrame:  # fmt: skip
        if not sheets:
            return rows.with_columns(quoted=pl.lit(None, pl.Float64))
        quotes = pl.concat(sheet.quotes(ports, feet, currency) for sheet in sheets)
        return with_quotes(rows, quotes, self._problems)

    def _with_demand(
        self, case: Case, rows: pl.DataFrame, span: WholeWeeks, ports: PortFinder, types: TypeFinder
    ) -> Case:
        demand = lanes_of(rows, span, by_contract=self._request.by_contract)
        ends = {end for lane in demand for end in (lane.origin, lane.destination)}
        added = [port for name, port in sorted(ports.added.items()) if name in ends]
        new = replace(
            case, ports=(*case.ports, *added), box_types=tuple(types.kinds), demand=tuple(demand)
        )
        for name in ("ports", "box_types", "demand"):
            if (count := len(getattr(new, name))) > (most := TABLES[name].most_rows):
                fault = f"{name} would have {count:,} rows, and the limit is {most:,}"
                raise InputError(Problem(fault, "Import one trade at a time."))
        if unknown := sorted(ports.unknown & ends):
            fault = f"no port is known by the name {listing(map(repr, unknown))}, so each is added with no position"
            remedy = (
                "Correct any that is misspelt. Give the others a position, or make them depots."
            )
            self._problems.append(Problem(fault, remedy, is_error=False))
        if unpriced := [lane for lane in demand if lane.rate is None]:
            names = (f"{x.origin} > {x.destination} {x.box_type or ''}".strip() for x in unpriced)
            fault = (
                f"{len(unpriced):,} of the {len(demand):,} lanes have no rate: {listing(names, 4)}"
            )
            remedy = "Price them with --rates, fill in rate, or set rate_per_mile."
            self._problems.append(Problem(fault, remedy, is_error=False))
        return new

    def _account(
        self, new: Case, rows: pl.DataFrame, kept: pl.DataFrame, span: WholeWeeks
    ) -> ImportedBookings:
        old, quoted = self._case, pl.col("quoted")
        return ImportedBookings(
            case="",
            currency=new.settings.currency,
            first_day=str(span.first),
            last_day=str(span.last),
            weeks=span.weeks,
            lanes=len(new.demand),
            weekly_boxes=round(sum(lane.volume for lane in new.demand), 2),
            weekly_revenue=round(sum(lane.volume * (lane.rate or 0) for lane in new.demand), 2),
            read=tally(rows),
            used=tally(kept),
            left_out=tuple(left_out(rows)),
            priced_by_rates=tally(kept.filter(quoted.is_not_null()).with_columns(money=quoted)),
            unpriced=tally(kept.filter(pl.coalesce("money", quoted).is_null())),
            ports_added=tuple(port.port for port in new.ports[len(old.ports) :]),
            box_types_added=tuple(kind.box_type for kind in new.box_types[len(old.box_types) :]),
            headers=self._headers,
        )
