"""The calls table, read as carriers type a pro-forma schedule."""

import re
from dataclasses import dataclass, field, replace

from linerplan.case.columns import as_text, fold
from linerplan.case.moments import WEEK_HOURS, Moment
from linerplan.case.schema import TABLES, Call, CanalRow, Case
from linerplan.case.zone import UTC
from linerplan.errors import InputError, Problem, listing, suggest
from linerplan.files.asides import is_note, is_total, passed_over
from linerplan.files.grid import Broken, Cell, Grid, Line
from linerplan.files.headers import squash
from linerplan.files.schedules.columns import Field, Schedule, find_schedule, is_blank
from linerplan.files.schedules.times import Times
from linerplan.sea.positions import locate, same_place
from linerplan.sea.zones import zone_of

_CANAL_WORDS = (
    r"the|canal|de|transit|passage|convoy|entry|exit|in|out|eg|egypt|pa|germany"
    r"|[nsew]b?|(north|south|east|west)(bound)?|bound|b"
)
_CANAL_NAMES = {
    "suez": ("suez", "egsuz", "egscn", "egsuc", "egsca", "苏伊士运河"),
    "panama": ("panama", "panamá", "papcn", "papca", "pacan", "巴拿马运河"),
    "kiel": ("kiel", "deckl", "nok"),
}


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
    schedule = find_schedule(grid)
    for column in schedule.having("unknown"):
        remedy = suggest(column.header, TABLES["calls"].columns)
        place = grid.label, schedule.header_row, column.header
        problems.append(Problem("unknown column, ignored", remedy, *place, is_error=False))
    services = _Stops(schedule, case, problems).by_service(dict(grid.rows))
    times = Times(schedule, [stop.at for stops in services.values() for stop in stops], problems)
    calls = [call for name, stops in services.items() for call in _calls(case, name, stops, times)]
    times.tell_doubts()
    return tuple(sorted(calls, key=lambda call: call.row or 0))


def _calls(case: Case, service: str, stops: list[_Stop], times: Times) -> list[Call]:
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


def _canal_named(text: str) -> str | None:
    words = {w for w in re.findall(r"\w+", fold(text)) if not re.fullmatch(_CANAL_WORDS, w)}
    for canal, names in _CANAL_NAMES.items():
        # Kiel alone is a port far more often than it is the canal.
        is_town = words == {"kiel"} and "canal" not in fold(text)
        if (words and words <= set(names) and not is_town) or squash(text) in (
            *names[1:],
            f"{canal}canal",
        ):
            return canal
    return None


@dataclass
class _Stops:
    """Reads which service and which port or canal each row is about."""

    schedule: Schedule
    case: Case
    problems: list[Problem]
    _seen: dict[str, list[str]] = field(default_factory=dict)

    def by_service(self, lines: dict[int, list[Cell]]) -> dict[str, list[_Stop]]:
        """A service's name holds until the next one."""
        schedule, spelling = self.schedule, self.case.spelling
        names = next(iter(schedule.having("service")), None)
        ports = schedule.having("port") or schedule.having("name")
        services, name, asides = dict[str, list[_Stop]](), "", list[Line]()
        for at, row in enumerate(schedule.rows):
            cells, own = lines[row], names.cells[at] if names else ""
            written = [column for column in ports if not is_blank(column.cells[at])]
            is_known = any(self._stop_named(at, column) for column in written)
            is_alone = len(cells) - cells.count("") == 1
            if not is_known and (
                any(is_total(cell, spelling) for cell in cells[: ports[0].position + 1])
                or is_note(cells, spelling, name_suffices=bool(written or own) or not is_alone)
            ):
                asides.append((row, cells))
                continue
            if isinstance(own, Broken):
                self._refuse(own.fault, own.remedy, at, "service")
            elif own:
                name = next((s for s in services if fold(s) == fold(own)), as_text(own))
            if not (own and is_alone) and (stop := self._stop(at, written)):
                name = name or self._only_service(at)
                services.setdefault(name, []).append(stop)
        self.problems += passed_over(asides, "a note or a total", schedule.label)
        return services

    def _only_service(self, at: int) -> str:
        services = self.case.planned_services
        bare = [s for s in services if not s.rotation and not s.corridor]
        if len(candidates := bare or services) != 1:
            fault = "the calls name no service, and the case has several"
            remedy = "Add a column 'service', with the name on the first row of each."
            label, row = self.schedule.label, self.schedule.rows[at]
            raise InputError(Problem(fault, remedy, label, row, "service"))
        return candidates[0].service

    def _refuse(self, fault: str, remedy: str, at: int, column: str = "port") -> None:
        label, row = self.schedule.label, self.schedule.rows[at]
        self.problems.append(Problem(fault, remedy, label, row, column))

    def _ports_named(self, text: str) -> list[str]:
        if text not in self._seen:
            spelling = self.case.spelling
            # The gazetteer has the port of Suez by its Arabic name.
            own = spelling.get(fold(text)) or (fold(text) == "suez" and spelling.get("egsuz"))
            ports = () if own or ("canal" in fold(text) and _canal_named(text)) else self.case.ports
            self._seen[text] = [own] if own else [p.port for p in ports if same_place(text, p)]
        return self._seen[text]

    def _stop_named(self, at: int, column: Field) -> _Stop | None:
        if isinstance(text := column.cells[at], Broken):
            return None
        if ports := self._ports_named(text):
            return _Stop(at, port=ports[0]) if len(ports) == 1 else None
        return _Stop(at, canal=canal) if (canal := _canal_named(text)) else None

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
        elif rivals := self._ports_named(text):
            self._refuse(f"'{text}' could be any of {listing(rivals)}", "Write its id.", at)
        else:
            known = [*self.case.index, *filter(None, (locate(p).name for p in self.case.ports))]
            remedy = suggest(text, known, "Correct it, or add it to ports.")
            self._refuse(f"'{text}' is not in ports", remedy, at)
        return None
