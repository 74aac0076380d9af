"""The pro-forma schedule: in full for files, and cut down for reading."""

from collections.abc import Sequence
from dataclasses import replace

from linerplan.case.moments import clock_text
from linerplan.errors import listing
from linerplan.files.output.atomic import Value
from linerplan.plan.types import Plan, ServicePlan, tidy
from linerplan.report.columns import (
    CANALS,
    CODE_AND_NAME,
    MEAN_SPEED,
    NAUTICAL_MILES,
    ROUND_TRIP,
    SPEED,
    USE,
    slots,
)
from linerplan.report.stays import has_weekdays, leg_speed, stays, use
from linerplan.report.tables import ALL_ROWS, Column, Digest, Table

# The case reader takes this table back as `calls`, by these names and by these titles.
_COLUMNS = [
    Column("service"), Column("call", "amount"), *CODE_AND_NAME,
    Column("arrive", title="Arrival"), Column("depart", title="Departure"),
    Column("arrive_day", "day", "Day", "Arrival day"), Column("depart_day", "day", title="Departure day"),
    Column("stay_hours", "decimal", "Stay", unit="hours"), Column("moves", "amount", unit="boxes"),
    Column("miles", "money", title="To next port", unit=NAUTICAL_MILES), SPEED, CANALS,
    Column("miles_sailed", "money", title="Sailed so far", unit=NAUTICAL_MILES),
]  # fmt: skip
_NO_DAYS = "Give the case a vessel to see days."


def _rows(plan: Plan, service: ServicePlan, *, from_first_call: bool = False) -> list[list[Value]]:
    ports, timetable = {port.port: port for port in plan.ports}, stays(service)
    day_zero = timetable[0].arrive_day if timetable and from_first_call else 0.0

    def call(number: int, port: str, arrive: float | None, depart: float | None) -> list[Value]:
        offset, weekdays = ports[port].utc_offset or 0, has_weekdays(service)
        days = (arrive, depart)
        return [
            service.service, number, port, ports[port].name,
            *(clock_text(24 * day + offset) if weekdays and day is not None else None for day in days),
            *(None if day is None else tidy(day - day_zero) for day in days),
            None if arrive is None or depart is None else round(24 * (depart - arrive), 2),
        ]  # fmt: skip

    rows, miles = [], 0.0
    for i, leg in enumerate(service.legs):
        arrive = timetable[i].arrive_day if timetable else None
        onward = [leg.distance, leg_speed(service, leg), " ".join(leg.canals) or None]
        rows.append([*call(i + 1, leg.origin, arrive, leg.depart_day), leg.moves, *onward, miles])
        miles += leg.distance
    closing = call(1, service.rotation[0], service.legs[-1].arrive_day, None)
    return [*rows, [*closing, None, None, None, None, miles]]


def _whose_clocks(plan: Plan, services: Sequence[ServicePlan]) -> str:
    called = {port for service in services for port in service.rotation}
    unknown = [x.port for x in plan.ports if x.port in called and not (x.time_zone or x.utc_offset)]
    if len(unknown) == len(called):
        return "Times are in UTC."
    return "Times are local, without summer time" + (
        f"; UTC at {listing(unknown)}." if unknown else "."
    )


def _schedule(rows: Sequence[Sequence[Value]], note: str) -> Table:
    return Table(
        "schedule", "Schedule", _COLUMNS, rows, note, page_rows=ALL_ROWS, is_wide=True, is_read_back=True
    )  # fmt: skip


def schedule(plan: Plan) -> Table:
    rows = [row for service in plan.services for row in _rows(plan, service)]
    if any(map(has_weekdays, plan.services)):
        note = (
            f"{_whose_clocks(plan, plan.services)} Day numbers are in UTC, from a Monday at 00:00. "
            "Miles, speed and canals are those of the leg that leaves."
        )
    elif any(map(stays, plan.services)):
        note = "Days count from the arrival at the first call."
    else:
        note = _NO_DAYS
    return _schedule(rows, note)


def _calls_with_loads(plan: Plan, service: ServicePlan) -> Table:
    """One service with the load on each leg, and a last row for the round trip."""
    timetable, legs = stays(service), service.legs
    calls = _rows(plan, service, from_first_call=True)
    loads: list[list[Value]] = [[leg.laden, leg.empty, use(service, leg)] for leg in legs]
    loads.append([None] * 3)
    rows = [[*call, *load] for call, load in zip(calls, loads, strict=True)]
    columns = [
        *(replace(c, kind="decimal") if c.kind == "day" else c for c in _COLUMNS),
        slots("laden"), slots("empty"), USE,
    ]  # fmt: skip
    total: dict[str, Value] = {"name": "Round trip", "speed": service.speed}
    for at, column in enumerate(columns):
        if column.name in ("stay_hours", "moves", "miles") and rows[0][at] is not None:
            total[column.name] = sum(float(row[at] or 0) for row in rows)
        if column.name == "name":
            for row in rows:
                row[at] = row[at] or row[at - 1]
    note = (
        f"{_whose_clocks(plan, [service])} " * has_weekdays(service)
        + ("Days count from the arrival at the first call. " if timetable else f"{_NO_DAYS} ")
        + "Miles, speed, canals and loads are those of the leg that leaves."
    )
    rows.append([total.get(column.name) for column in columns])
    has_names = any(port.name for port in plan.ports if port.port in service.rotation)
    columns = [replace(c, title="Port") if c.name == "name" else c for c in columns]
    return Table("pro_forma", "Calls", columns, rows, note, ends_in_total=True).keep(
        "call", "name", *("port",) * has_names, "arrive_day", "arrive", "depart_day", "depart", "stay_hours",
        "moves", "miles", "speed", "canals", "laden", "empty", "use",
    )  # fmt: skip


def pro_forma(plan: Plan, service: ServicePlan) -> Digest:
    carrier = f" of {service.carrier}" if service.carrier else ""
    headline = f"Pro-forma of a weekly service{carrier}, with {len(service.rotation)} calls"
    figures: list[tuple[Column, Value]] = [
        (Column("vessel"), service.vessel),
        (slots("capacity"), service.capacity),
        (Column("ships", "amount"), service.ships),
        (Column("round_trip", "amount", unit="days"), service.ships and 7 * service.ships),
        (ROUND_TRIP, service.distance),
        (MEAN_SPEED, service.speed),
    ]
    calls = _calls_with_loads(plan, service)
    return Digest(service.service, headline, tables=[calls], figures=figures)


def schedule_to_read(plan: Plan, service: ServicePlan, *, narrow: bool = False) -> Table:
    """One service, with days counted from its first call. `narrow` leaves out miles and canals."""
    rows = _rows(plan, service, from_first_call=True)
    note = (
        f"{_whose_clocks(plan, [service])} " * has_weekdays(service)
        + "Day: of arrival, counted from the first call. Stay: in hours. Knots: to the next call."
    )
    table = _schedule(rows, note if stays(service) else _NO_DAYS)
    onward = ("speed",) if narrow else ("miles", "speed", "canals")
    return table.keep(
        "port", "name", "arrive_day", "arrive", "depart", "stay_hours", "moves", *onward
    )
