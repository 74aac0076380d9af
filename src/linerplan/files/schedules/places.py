"""Which port each call is at. Where a name could be several, the calls around it decide."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from linerplan.case.columns import CellError, split_ports
from linerplan.case.schema import Port
from linerplan.case.zone import UTC
from linerplan.errors import Problem, listing
from linerplan.files.containers.grid import SPREADSHEET_ERRORS
from linerplan.files.schedules.columns import is_blank, role_of
from linerplan.files.schedules.entries import Entry
from linerplan.files.schedules.names import Names, distinct
from linerplan.files.tables.totals_and_notes import is_note, is_total
from linerplan.sea.gazetteer import by_code, by_schedule_name, near_spellings
from linerplan.sea.positions import is_near, locate

Heading = tuple[str, ...]
_CODE = re.compile(r"[A-Z]{2}[A-Z2-9]{3}")
_TERMINAL_CODE = re.compile(r"(?:[A-Z]{2})?([A-Z]{3})\d\d")
"""Such as NGB05 or CNNGB05, whose three letters are a carrier's own code for the port."""
_BENEFIT_OF_THE_DOUBT_MILES = 600
"""What a second meaning must save to be taken in place of the first."""
_TWICE_IN_A_ROW_MILES = 5_000
"""What counts against a meaning that makes two calls in a row at one port."""
_SLOW_KNOTS, _FAST_KNOTS = 10, 22
_VOYAGES_ASKED = 5


@dataclass(frozen=True)
class PortOption:
    port: Port
    is_likely: bool = True
    """Whether it is a main port by the first of its names."""


class Places:
    """`may_add` says whether ports that the case lacks are added, or refused."""

    def __init__(self, names: Names, problems: list[Problem], *, may_add: bool) -> None:
        self._names, self._problems, self._may_add = names, problems, may_add
        self._options: dict[Heading, list[PortOption]] = {}
        self._chosen: dict[int, Port] = {}
        """By the identity of the entry."""

    def of(self, entries: Sequence[Entry]) -> list[Port | str | None]:
        """For each entry its port, or the name of its canal, or None if it was refused."""
        canals: dict[Heading, str | None] = {}
        for entry in entries:
            if entry.names not in canals:
                canals[entry.names] = self._canal(entry.names)
                self._options[entry.names] = [] if canals[entry.names] else self._meanings(entry)
        self._add_meanings_of_terminal_codes()
        self._choose([entry for entry in entries if self._options[entry.names]])
        return [canals[entry.names] or self._chosen.get(id(entry)) for entry in entries]

    def _canal(self, heading: Heading) -> str | None:
        first = next(filter(self._names.is_place, heading), None)
        return self._names.canal(first) if first else None

    def _meanings(self, entry: Entry) -> list[PortOption]:
        lists = [options for name in entry.names if (options := self._named(name))]
        if not lists:
            return self._misspelt(entry) or self._unknown(entry)
        agreed = [x for x in lists[0] if all(_is_among(x, others) for others in lists[1:])]
        options = agreed or list(lists[0])
        for option in (option for others in lists[1:] for option in others if not agreed):
            if not _is_among(option, options):
                options.append(PortOption(option.port, is_likely=False))
        return [self._under_its_own_code(option, entry.names) for option in options]

    def _named(self, name: str) -> list[PortOption]:
        case, own = self._names.case, self._names.in_case(name)
        world = distinct(by_schedule_name(name)) if self._may_add else []
        is_an_id = bool(own) and own[0].casefold() == name.casefold()
        if is_an_id or (len(world) < 2 and own) or not self._may_add:
            return [PortOption(case.port(port)) for port in own]
        # That the case has one Cartagena does not show that a new service calls at the same.
        options = [PortOption(case.port(port)) for port in own]
        others = [PortOption(self._names.port_for(x, name), x.is_main) for x in world]
        return options + [option for option in others if not _is_among(option, options)]

    def _under_its_own_code(self, option: PortOption, heading: Heading) -> PortOption:
        """A port that we know only by name keeps the code that the file gives it."""
        port = option.port
        codes = (x for x in heading if _CODE.fullmatch(x) and not self._names.is_place(x))
        code = next((x for x in codes if x[:2] == port.port[:2]), None)
        if not code or port.port in self._names.case.index or port.port in heading:
            return option
        return PortOption(Port(port=code, name=port.name), option.is_likely)

    def _misspelt(self, entry: Entry) -> list[PortOption]:
        name = entry.names[0]
        ports = [self._names.port_for(known) for known in distinct(near_spellings(name))]
        ports = [x for x in ports if self._may_add or x.port in self._names.case.index]
        if len(ports) == 1:
            fault = f"'{name}' is taken for {port_title(ports[0])}"
            self._problems.append(entry.where.doubt(fault, "If it is not, write its UN/LOCODE."))
        return list(map(PortOption, ports))

    def _unknown(self, entry: Entry) -> list[PortOption]:
        name = entry.names[0]
        if not self._may_add:
            remedy = self._names.remedy(name)
            self._problems.append(entry.where.error(f"'{name}' is not in ports", remedy))
            return []
        if not may_be_a_port(name):
            self._problems.append(entry.where.error(f"'{name}' is no port", "Name the port."))
            return []
        fault = f"'{name}' is no port that linerplan knows, so it has no position"
        remedy = "Give its latitude and longitude in ports, or its legs in distances."
        self._problems.append(entry.where.doubt(fault, remedy))
        port = Port(port=name, name=next(iter(entry.names[1:]), None))
        if entry.zone and entry.zone != UTC:
            port = replace(port, utc_offset=entry.zone.name or entry.zone.standard)
        return [PortOption(port)]

    def _add_meanings_of_terminal_codes(self) -> None:
        """A heading may be a slip, where other columns give its terminal's code to another port."""
        codes = {
            heading: [match[1] for name in heading if (match := _TERMINAL_CODE.match(name))]
            for heading, options in self._options.items()
            if options
        }
        meant: dict[str, list[Port]] = defaultdict(list)
        for heading, own in codes.items():
            for code in own if len(self._options[heading]) == 1 else ():
                meant[code].append(self._options[heading][0].port)
        for heading, own in codes.items():
            for option in (PortOption(port, False) for code in own for port in meant[code]):
                if locate(option.port).point and not _is_among(option, self._options[heading]):
                    self._options[heading].append(option)

    def _choose(self, entries: Sequence[Entry]) -> None:
        """One choice holds for a whole column, or for all the calls between the same two others."""
        runs: dict[Hashable, list[Entry]] = defaultdict(list)
        for entry in entries:
            runs[entry.run].append(entry)
        alike: dict[Hashable, list[tuple[Entry, list[Entry]]]] = defaultdict(list)
        for run in runs.values():
            for i, entry in enumerate(run):
                if len(self._options[entry.names]) == 1:
                    self._chosen[id(entry)] = self._options[entry.names][0].port
                    continue
                around = [run[j] for j in (i - 1, i + 1) if 0 <= j < len(run)]
                context = entry.slot or tuple(other.names for other in around)
                alike[entry.names, context].append((entry, around))
        told = set[tuple[str, str]]()
        for calls in alike.values():
            first = calls[0][0]
            options = self._options[first.names]
            best = min(options, key=lambda option: self._miles(option, calls[:_VOYAGES_ASKED]))
            rivals = [x.port for x in options if x is not best and x.is_likely]
            if rivals and (first.names[0], best.port.port) not in told:
                told.add((first.names[0], best.port.port))
                self._problems.append(_guess(first, best.port, rivals, has_clues=bool(calls[0][1])))
            self._chosen |= {id(entry): best.port for entry, _ in calls}

    def _miles(self, option: PortOption, calls: Sequence[tuple[Entry, list[Entry]]]) -> float:
        """To and from the calls around it, and more where the dates would not fit them."""
        miles = 0.0
        for entry, around in calls:
            for other in around:
                settled = self._chosen.get(id(other))
                ports = [settled] if settled else [x.port for x in self._options[other.names]]
                miles += min(_strain(option.port, port, entry, other) for port in ports)
        return miles / len(calls) + _BENEFIT_OF_THE_DOUBT_MILES * (not option.is_likely)


def may_be_a_port(name: str) -> bool:
    """What the tables of a case would take for something else cannot be a port's id."""
    is_not_data = is_total(name, {}) or is_note([name], {}, name_suffices=True)
    is_filler = is_blank(name) or name in SPREADSHEET_ERRORS or role_of(name) == "port"
    try:
        return not (is_not_data or is_filler or len(split_ports(name)) > 1)
    except CellError:  # It starts or ends as a rotation goes on.
        return False


def _strain(port: Port, other_port: Port, entry: Entry, other: Entry) -> float:
    from linerplan.sea.narrows import Waters
    from linerplan.sea.routes import estimate

    if port == other_port:
        return _TWICE_IN_A_ROW_MILES
    start, end = locate(port).point, locate(other_port).point
    if not (start and end):
        return 0.0
    miles = float(estimate(start, (end,), Waters(frozenset()))[0][0])
    gaps = [abs((a - b).days) for a in _dates(entry) for b in _dates(other)]
    if not gaps:
        return miles
    too_fast = max(0, miles - _FAST_KNOTS * 24 * (min(gaps) + 0.5))
    too_slow = max(0, _SLOW_KNOTS * 24 * (min(gaps) - 1) - miles)
    return miles + 3 * too_fast + too_slow / 2


def _dates(entry: Entry) -> list[date]:
    return [day for typed in entry.times for _, day in typed.dates]


def _is_among(option: PortOption, others: Sequence[PortOption]) -> bool:
    point = locate(option.port).point
    return any(
        other.port.port == option.port.port
        or bool(point and (near := locate(other.port).point) and is_near(point, near))
        for other in others
    )


def port_title(port: Port) -> str:
    name = locate(port).name
    return f"{name} ({port.port})" if name and by_code(port.port) else port.port


def _guess(entry: Entry, port: Port, rivals: Sequence[Port], *, has_clues: bool) -> Problem:
    fault = f"'{entry.names[0]}' is taken for {port_title(port)}, not {listing(map(port_title, rivals))}"
    fault += ", by the calls before and after" if has_clues else ""
    return entry.where.doubt(fault, "If that is wrong, write its UN/LOCODE.")
