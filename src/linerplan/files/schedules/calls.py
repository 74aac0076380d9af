"""The calls table, read as carriers type a pro-forma schedule."""

from dataclasses import dataclass, replace

from linerplan.case.columns import as_text, fold
from linerplan.case.moments import WEEK_HOURS, Moment
from linerplan.case.schema import TABLES, Call, CanalRow, Case
from linerplan.case.zone import UTC
from linerplan.errors import InputError, Problem, listing, suggest
from linerplan.files.containers.grid import Broken, Cell, Grid, Line
from linerplan.files.schedules.across import across_in_a_case
from linerplan.files.schedules.call_order import in_sequence, one_round
from linerplan.files.schedules.columns import Field, Schedule, find_schedule, is_blank
from linerplan.files.schedules.entries import Where, left_out
from linerplan.files.schedules.names import Names
from linerplan.files.schedules.published_calls import (
    calls_of_voyages,
    lists_several_voyages,
    only_service,
)
from linerplan.files.schedules.rows import omitted_rows, read_rows
from linerplan.files.schedules.times import ScheduleTimes
from linerplan.files.tables.totals_and_notes import is_note, is_total, passed_over
from linerplan.sea.zones import zone_of


@dataclass(frozen=True)
class _Stop:
    at: int
    """Its place in the schedule."""
    port: str | None = None
    canal: str | None = None


def read_calls(grid: Grid, case: Case, problems: list[Problem]) -> tuple[Call, ...]:
    """The case gives the ports, and the service where the table names none."""
    if len(grid.rows) > (most := TABLES["calls"].most_rows):
        fault = f"{len(grid.rows):,} rows are more than the limit of {most:,}"
        raise InputError(Problem(fault, "Keep one round trip of each service.", grid.label))
    problems += grid.doubts
    names = Names(case)
    if (across := across_in_a_case(grid, names, case.settings.start_date, problems)) is not None:
        return calls_of_voyages(across, names, problems)
    schedule = find_schedule(grid)
    for column in schedule.having("unknown"):
        remedy = suggest(column.header, TABLES["calls"].columns)
        place = grid.label, schedule.header_row, column.header
        problems.append(Problem("unknown column, ignored", remedy, *place, is_error=False))
    if schedule.having("ship") or schedule.having("voyage"):
        entries = read_rows(grid, schedule, "", names, found := list[Problem]())
        if lists_several_voyages(entries):
            problems += found
            return calls_of_voyages(entries, names, problems)
    services = _Stops(schedule, names, problems).by_service(dict(grid.rows))
    times = ScheduleTimes(
        schedule, [stop.at for stops in services.values() for stop in stops], problems
    )
    calls = []
    for name, stops in services.items():
        order = in_sequence([stop.at for stop in stops], times, problems)
        own = _calls(case, name, [stops[i] for i in order], times)
        ships = next((s.ships for s in case.services if fold(s.service) == fold(name)), None)
        calls += one_round(own, ships, grid.label, problems)
    times.tell_doubts()
    return tuple(calls)


def _calls(case: Case, service: str, stops: list[_Stop], times: ScheduleTimes) -> list[Call]:
    ports, rows = [stop for stop in stops if stop.port], times.schedule.rows
    moments = times.of_service([(s.at, zone_of(case.port(s.port or ""))) for s in ports])
    calls = [
        Call(service=service, port=stop.port or "", arrive=arrive, depart=depart, row=rows[stop.at])
        for stop, arrive, depart in zip(ports, moments[::2], moments[1::2], strict=True)
    ]
    legs = len(calls) - (len(calls) > 2 and calls[0].port == calls[-1].port)
    passages: dict[tuple[int, str], list[int]] = {}  # A canal may have a row for each of its ends.
    for stop in stops if calls else ():
        if stop.canal:
            leg = (sum(port.at < stop.at for port in ports) - 1) % legs
            passages.setdefault((leg, stop.canal), []).append(stop.at)
    for (leg, canal), places in passages.items():
        known = list(filter(None, times.of_service([(at, UTC) for at in places])))
        row = CanalRow(canal=canal, hours=_hours_through(known), row=rows[places[0]])
        calls[leg] = replace(calls[leg], canals=(*calls[leg].canals, row))
    return calls


def _hours_through(moments: list[Moment]) -> float | None:
    return (moments[-1].hours - moments[0].hours) % WEEK_HOURS or None if moments else None


@dataclass
class _Stops:
    """Reads which service and which port or canal each row is about."""

    schedule: Schedule
    names: Names
    problems: list[Problem]

    def by_service(self, lines: dict[int, list[Cell]]) -> dict[str, list[_Stop]]:
        """A service's name holds until the next one."""
        schedule, spelling = self.schedule, self.names.case.spelling
        names = next(iter(schedule.having("service")), None)
        ports = schedule.having("port") or schedule.having("name")
        services, name, notes = dict[str, list[_Stop]](), "", list[Line]()
        omitted = omitted_rows(schedule)
        for at, row in enumerate(schedule.rows):
            cells, own = lines[row], names.cells[at] if names else ""
            written = [column for column in ports if not is_blank(column.cells[at])]
            is_known = any(self._stop_named(at, column) for column in written)
            is_alone = len(cells) - cells.count("") == 1
            if not is_known and (
                any(is_total(cell, spelling) for cell in cells[: ports[0].position + 1])
                or is_note(cells, spelling, name_suffices=bool(written or own) or not is_alone)
            ):
                notes.append((row, cells))
                continue
            if isinstance(own, Broken):
                self._refuse(own.fault, own.remedy, at, "service")
            elif own:
                name = next((s for s in services if fold(s) == fold(own)), as_text(own))
            if not (own and is_alone) and at not in omitted and (stop := self._stop(at, written)):
                name = name or only_service(self.names.case, Where(schedule.label, row))
                services.setdefault(name, []).append(stop)
        self.problems += passed_over(notes, "a note or a total", schedule.label)
        places = [Where(schedule.label, schedule.rows[at]) for at in omitted]
        self.problems += left_out(places, "omitted")
        return services

    def _refuse(self, fault: str, remedy: str, at: int, column: str = "port") -> None:
        label, row = self.schedule.label, self.schedule.rows[at]
        self.problems.append(Problem(fault, remedy, label, row, column))

    def _stop_named(self, at: int, column: Field) -> _Stop | None:
        if isinstance(text := column.cells[at], Broken):
            return None
        if ports := self.names.in_case(text):
            return _Stop(at, port=ports[0]) if len(ports) == 1 else None
        return _Stop(at, canal=canal) if (canal := self.names.canal(text)) else None

    def _stop(self, at: int, columns: list[Field]) -> _Stop | None:
        """A row may give both a name and a code, of which one that is known is enough."""
        stops = {stop for column in columns if (stop := self._stop_named(at, column))}
        if len(stops) == 1:
            return stops.pop()
        text = columns[0].cells[at] if columns else ""
        if isinstance(text, Broken):
            self._refuse(text.fault, text.remedy, at)
        elif not text:
            self._refuse("the cell is blank", "Fill it in, or delete the row.", at)
        elif stops:
            both = listing(sorted(stop.port or f"the {stop.canal} canal" for stop in stops))
            self._refuse(f"the row names different places: {both}", "Correct one.", at)
        elif rivals := self.names.in_case(text):
            self._refuse(f"'{text}' could be any of {listing(rivals)}", "Write its id.", at)
        else:
            self._refuse(f"'{text}' is not in ports", self.names.remedy(text), at)
        return None
