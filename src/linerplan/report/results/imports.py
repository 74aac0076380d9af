"""What an import of schedules or of bookings did."""

from datetime import date

from linerplan.case.days import day_text
from linerplan.errors import figure, listing
from linerplan.files.bookings.imported import ImportedBookings, Tally
from linerplan.files.output.atomic import Value
from linerplan.files.schedules.imported import ImportedSchedules
from linerplan.report.columns import ROTATION, counted
from linerplan.report.presentation import Presentation
from linerplan.report.tables import ALL_ROWS, Column, Digest, Table
from linerplan.service.rotation import rotation_text


def _span(*days: str) -> str:
    return f"from {' to '.join(day_text(date.fromisoformat(day)) for day in days)}"


def _what_next(result: ImportedSchedules | ImportedBookings) -> list[tuple[str, str]]:
    kept = [("Kept", f"what was replaced is in {result.copy}")] if result.copy else []
    return [*kept, *(("To fill in", text) for text in result.to_fill)]


def _services(result: ImportedSchedules) -> Table:
    columns = [
        Column("service"), Column("calls", "amount"), Column("ships", "amount"),
        Column("voyages", "amount"), ROTATION,
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [x.service, len(x.rotation) or None, x.ships, x.voyages, rotation_text(x.rotation) or "in voyages only"]
        for x in result.services
    ]  # fmt: skip
    return Table(
        "services", "Services", columns, rows, overview_rows=12, page_rows=ALL_ROWS, is_wide=True, is_read_back=True
    )  # fmt: skip


def _schedules_digest(result: ImportedSchedules, _width: int) -> Digest:
    weekly = sum(bool(service.rotation) for service in result.services)
    facts = []
    if result.first_date and result.last_date:
        days = _span(result.first_date, result.last_date)
        facts.append(("Voyages", f"{counted(result.dated_calls, 'call')}, {days}"))
    if result.updates is not None:
        facts += [
            ("Updated", text) for text in result.updates or ["nothing: the case has all this"]
        ]
    facts += _what_next(result)
    headline = f"{counted(weekly, 'weekly service')} and {counted(result.ports, 'port')} imported"
    return Digest(result.case, headline, facts, [_services(result)])


def _reconciliation(result: ImportedBookings) -> Table:
    def line(label: str, tally: Tally, where: str = "") -> list[Value]:
        return [label, tally.rows, tally.boxes, tally.money, where]

    has_files = len({x.file for x in result.left_out}) > 1
    rows = [line("Read", result.read)]
    for x in result.left_out:
        first = ", ".join(map(str, x.first_rows[:3])) + ", …" * (x.rows > 3)
        rows.append(line(f"Left out: {x.reason}", x, f"{x.file}: {first}" if has_files else first))
    rows.append(line("Used", result.used))
    for label, tally in (
        ("priced by the rate sheet", result.priced_by_rates),
        ("with no price", result.unpriced),
    ):
        rows += [line(f"Of those, {label}", tally)] if tally.rows else []
    columns = [
        Column("bookings"), Column("rows", "amount"), Column("boxes", "amount"),
        Column("money", "money", title="Freight", unit="{currency}"), Column("first_rows"),
    ]  # fmt: skip
    title = f"Reconciliation, in {result.currency}"
    return Table("reconciliation", title, columns, rows, overview_rows=ALL_ROWS).keep()


def _bookings_digest(result: ImportedBookings, _width: int) -> Digest:
    money = f", which would earn {result.weekly_revenue:,.0f} {result.currency}"
    facts = [
        ("Span", f"{counted(result.weeks, 'week')}, {_span(result.first_day, result.last_day)}"),
        ("A week", f"{figure(result.weekly_boxes)} boxes{money * bool(result.weekly_revenue)}"),
        *(("Headers", f"{file}: {text}") for file, text in result.headers.items()),
    ]
    for label, names in (("New ports", result.ports_added), ("New types", result.box_types_added)):
        facts += [(label, listing(names, 20))] if names else []
    headline = (
        f"{counted(result.lanes, 'row')} of demand from {counted(result.used.rows, 'booking')}"
    )
    return Digest(result.case, headline, [*facts, *_what_next(result)], [_reconciliation(result)])


SCHEDULES = Presentation[ImportedSchedules](
    tables={"services": _services},
    digest=_schedules_digest,
    ports=lambda result: {port for service in result.services for port in service.rotation},
)
BOOKINGS = Presentation[ImportedBookings](
    tables={"reconciliation": _reconciliation}, digest=_bookings_digest
)
