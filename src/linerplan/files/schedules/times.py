"""The arrivals and departures of a schedule, put together from the columns that hold them."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from linerplan.case.moments import (
    FIRST_SERIAL,
    MINUTE,
    NUMBER,
    WEEK_HOURS,
    Moment,
    Order,
    TimeError,
    Typed,
    clock_text,
    read_clock,
    read_typed,
)
from linerplan.case.zone import Zone
from linerplan.errors import Problem, figure, likewise
from linerplan.files.containers.grid import Broken
from linerplan.files.schedules.columns import Field, Schedule, is_blank
from linerplan.files.values.dates import order_in

EVENTS = ("arrive", "depart")
_LIKE_A_CLOCK = re.compile(r"0\d{3}|[4-9]\d\d|\d{4}")
_PARTS = ("day", "weekday", "dates", "clock", "zone")


@dataclass
class ScheduleTimes:
    """Rows go by their place in the schedule. `places` are those of its calls and canals."""

    schedule: Schedule
    places: list[int]
    problems: list[Problem]
    dates_suffice: bool = False
    """Whether a bare Date is the arrival. In `calls` it may be anything, and fixes no window."""
    _doubts: dict[tuple[str, str], list[tuple[int, str, str]]] = field(default_factory=dict)

    def of_service(self, stops: list[tuple[int, Zone]]) -> list[Moment | None]:
        """The arrival and departure of each stop, from its place and its port's zone."""
        slots = [(at, event, zone) for at, zone in stops for event in EVENTS]
        typed = [self.typed[at, event] for at, event, _ in slots]
        shift, latest, moments = _days_to_monday(typed), None, list[Moment | None]()
        for (at, event, zone), time in zip(slots, typed, strict=True):
            moment = None
            try:
                moment = time.moment(zone, self.order) if time else None
            except TimeError as error:
                self._refuse(at, event, error)
            if time and moment and time.day is not None and moment.kind == "weekday":
                moment = self._in_its_week(at, event, time, moment, zone, shift, latest)
            elif time and moment:
                self._doubt_what_is_missing(at, event, time, moment)
            latest = moment.hours if moment and moment.kind == "day" else latest
            moments.append(moment)
        self._doubt_fractions(slots, typed)
        return moments

    def tell_doubts(self) -> None:
        """One warning for all the cells of a kind."""
        for (_, remedy), ((row, column, fault), *others) in self._doubts.items():
            more = likewise(other[0] for other in others if other[0] != row)
            self.problems.append(
                Problem(fault + more, remedy, self.schedule.label, row, column, is_error=False)
            )

    def _doubt(self, kind: str, at: int, event: str, fault: str, remedy: str) -> None:
        self._doubts.setdefault((kind, remedy), []).append((self.schedule.rows[at], event, fault))

    def _refuse(self, at: int, column: str, error: TimeError) -> None:
        fault, remedy = error.args
        label, row = self.schedule.label, self.schedule.rows[at]
        self.problems.append(Problem(fault, remedy, label, row, column))

    def _about_header(self, column: Field, fault: str, remedy: str) -> None:
        place = (
            self.schedule.label,
            self.schedule.header_row,
            column.header or str(column.position + 1),
        )
        self.problems.append(Problem(fault, remedy, *place, is_error=False))

    @cached_property
    def columns(self) -> dict[str, list[Field]]:
        """By event, its columns with any bare Day or Time beside them that they need."""
        found = {event: self.schedule.having(event) for event in ("arrive", "berth", "depart")}
        for event in ("berth", "depart"):
            unsure = self.schedule.having(f"{event}?")
            if not found[event] and any("named day" in self._holds(column) for column in unsure):
                found[event] = unsure
        bare = {f.position: f for f in self.schedule.having("part") if self._texts(f)}
        if self.dates_suffice and not any(found.values()):
            dated = [f for f in self.schedule.fields if "date" in f.words and self._texts(f)]
            found["arrive"] = sorted(dated, key=lambda f: f.position not in bare)[:1]
            bare = {at: f for at, f in bare.items() if f not in found["arrive"]}
        positions = [column.position for columns in found.values() for column in columns]
        # The layout is `Day, ETA, Day, ETD` unless something follows the last event.
        sides = (1, -1) if max(positions, default=0) + 1 in bare else (-1, 1)
        for columns in filter(None, found.values()):
            for side in sides:
                end = columns[-1 if side > 0 else 0].position + side
                while end in bare and self._completes(bare[end], columns):
                    columns.insert(len(columns) if side > 0 else 0, bare.pop(end))
                    end += side
        for column in bare.values():
            if not column.header or not positions or self._holds(column) == {"clock"}:
                fault = "the column is ignored: it is not clear what its cells belong to"
                self._about_header(column, fault, "Head it ETA day, ETA time, ETD day or ETD time.")
        if found["arrive"] and any(map(self._texts, found["berth"])):
            fault = "the berth time is taken as the arrival, and the ETA only where that is blank"
            self._about_header(found["berth"][0], fault, "Delete the column to plan by the ETA.")
        return found

    def _texts(self, column: Field) -> list[str]:
        cells = dict.fromkeys(column.cells[at] for at in self.places)
        return [cell for cell in cells if isinstance(cell, str) and not is_blank(cell)]

    def _holds(self, column: Field) -> set[str]:
        """Any of `number`, `clock` and `named day`."""
        kinds = set()
        for text in self._texts(column):
            if is_small_number(text):
                kinds.add("clock" if _LIKE_A_CLOCK.fullmatch(text) else "number")
                continue
            with suppress(TimeError):
                typed = read_typed(text)
                kinds |= {"named day"} if typed.has_day else set()
                kinds |= {"clock"} if typed.clock is not None else set()
        return kinds

    def _completes(self, bare: Field, columns: list[Field]) -> bool:
        held, offered = set().union(*map(self._holds, columns)), self._holds(bare)
        if _counts_days(bare) or "named day" in offered:
            has_day = "named day" in held or any(map(_counts_days, columns))
            return bool(held) and not has_day and ("clock" in held or "named day" in offered)
        is_duration = {"hours", "hrs"} & set(bare.words) and "clock" not in offered
        return bool(held and offered) and "clock" not in held and not is_duration

    def _clock_columns(self, columns: list[Field]) -> set[int]:
        """The positions at which a number is a clock time, since another column has the day."""
        days = [c for c in columns if _counts_days(c) or "named day" in self._holds(c)]
        days = days or [c for c in columns if "time" not in c.words][:1] or columns[:1]
        return {column.position for column in columns if column not in days}

    @cached_property
    def typed(self) -> dict[tuple[int, str], Typed | None]:
        """Beside clock times a date alone is a midnight, which a spreadsheet holds in just that way."""
        return {
            key: replace(x, clock=0.0) if self._has_clocks and x and x.dates and not x.clock else x
            for key, x in self._as_written.items()
        }

    @cached_property
    def _as_written(self) -> dict[tuple[int, str], Typed | None]:
        read: dict[tuple[int, str], Typed | None] = {}
        for event, columns in self.columns.items():
            clocks = self._clock_columns(columns)
            for at in self.places:
                is_needless = event == "berth" and all(is_blank(c.cells[at]) for c in columns)
                if not is_needless:
                    name = "arrive" if event == "berth" else event
                    read[at, name] = self._together(at, columns, clocks)
        return read

    def _together(self, at: int, columns: list[Field], clocks: set[int]) -> Typed | None:
        whole = Typed()
        for column in (column for column in columns if not is_blank(column.cells[at])):
            try:
                part = self._cell(at, column, is_clock=column.position in clocks)
                whole = joined(whole, part)
            except TimeError as error:
                self._refuse(at, column.header or str(column.position + 1), error)
                return None
        return None if whole == Typed() else whole

    def _cell(self, at: int, column: Field, *, is_clock: bool) -> Typed:
        text, words = column.cells[at], set(column.words)
        if isinstance(text, Broken):
            raise TimeError(text.fault, text.remedy)
        is_number = is_small_number(text)
        if is_number and is_clock:
            typed = Typed(clock=clock_from_number(text))
        elif is_number and words & {"hours", "hrs"} and not re.match(r"0\d", text):
            fault = "the header names a unit, so the hours were divided by 24 to give day numbers"
            self._doubt("hours", at, column.header, fault, "If that is wrong, correct it.")
            typed = Typed(day=float(text.replace(",", ".")) / 24)
        elif _LIKE_A_CLOCK.fullmatch(text) and not _counts_days(column):
            remedy = "Add the weekday, as in Wed 10:00. Head a column of day numbers arrive_day or depart_day."
            raise TimeError(f"'{text}' looks like a clock time with no day", remedy)
        else:
            typed = read_typed(text)
        if typed.dates and NUMBER.fullmatch(text):
            fault = f"{text} is read as a spreadsheet's date, {typed.moment()}"
            self._doubt("serial", at, column.header, fault, "Format the cells as dates.")
        if typed.dates and typed.clock == 0 and not is_clock and self._has_clock_beside(column):
            typed = replace(typed, clock=None)  # A date alone is often saved with a midnight.
        if typed.zone is not None or not words & {"utc", "gmt"}:
            return typed
        may_be_midnight = typed.dates and not self._has_clock_beside(column)
        return replace(typed, zone=0.0) if typed.clock is not None or may_be_midnight else typed

    def _has_clock_beside(self, column: Field) -> bool:
        return any(column in own and self._clock_columns(own) for own in self.columns.values())

    @cached_property
    def order(self) -> Order | None:
        """Of day and month, as a header says it, or as the dates and their weekdays prove it."""
        headers = " ".join(c.header for own in self.columns.values() for c in own).casefold()
        if order := order_in(headers):
            return order
        proofs: Counter[Order] = Counter()
        for typed in filter(None, self.typed.values()):
            fitting = [
                order for order, day in typed.dates if typed.weekday in (None, day.weekday())
            ]
            if len(fitting) == 1 and fitting[0]:
                proofs[fitting[0]] += 1
        return proofs.most_common(1)[0][0] if proofs else None

    def _in_its_week(
        self, at: int, event: str, time: Typed, weekday: Moment, zone: Zone, shift: int,
        latest: float | None,
    ) -> Moment:  # fmt: skip
        """The weekday and clock time, in the week that the day number gives."""
        assert time.day is not None
        # A saved schedule shows in UTC the times of a port whose zone its plan did not know.
        if (
            zone.name
            and time.clock is not None
            and str(weekday) == clock_text(24 * time.day)
            and not self._days_are_whole
        ):
            return Moment("day", 24 * time.day)
        offset = zone.standard
        by_number, hours = 24 * (time.day + shift), weekday.hours - offset
        hours += WEEK_HOURS * round((by_number - hours) / WEEK_HOURS)
        same_day = (by_number + offset) // 24 == (hours + offset) // 24
        if abs(hours - by_number) <= MINUTE or (time.clock is None and same_day):
            return Moment("day", by_number)
        if (
            time.day % 1 == 0
            and (hours + offset) // 24 == time.day + shift
            and self._days_are_whole
        ):
            return Moment("day", hours)
        if latest is not None and hours < latest - MINUTE and event == "arrive":
            hours += WEEK_HOURS
        fault = (
            f"{weekday} is not day {figure(time.day)}, which is {clock_text(by_number + offset)}. "
            f"The weekday is used, as day {figure(hours / 24 - shift)}"
        )
        self._doubt(fault, at, event, fault, "Correct or clear the day number.")
        return Moment("day", hours)

    @cached_property
    def _days_are_whole(self) -> bool:
        return all(not (typed.day or 0) % 1 for typed in self.typed.values() if typed)

    def _doubt_what_is_missing(self, at: int, event: str, time: Typed, moment: Moment) -> None:
        if moment.kind == "day":
            if self._has_weekdays_with_days:
                fault = (
                    f"the weekday is blank, but day {figure(time.day or 0)} still fixes the time"
                )
                self._doubt("half", at, event, fault, "Clear that too, to have the time chosen.")
        elif time.clock is None:
            fault = f"no clock time is given, so it is read as {moment}"
            self._doubt("midnight", at, event, fault, "Add the time of day.")

    @cached_property
    def _has_weekdays_with_days(self) -> bool:
        return any(t and None not in (t.day, t.weekday) for t in self.typed.values())

    @cached_property
    def _has_clocks(self) -> bool:
        return any(typed and typed.clock for typed in self._as_written.values())

    def _doubt_fractions(
        self, slots: list[tuple[int, str, Zone]], typed: list[Typed | None]
    ) -> None:
        """A spreadsheet's clock time that has lost its format is a number between 0 and 1."""
        bare = [
            (at, event, time.day)
            for (at, event, _), time in zip(slots, typed, strict=True)
            if time and time.day is not None and time == Typed(time.day)
            and not any(map(_counts_days, self.columns[event]))
        ]  # fmt: skip
        fractions = [slot for slot in bare if 0 < slot[2] < 1]
        if not fractions or any(day > 1 for *_, day in bare):
            return
        at, event, day = fractions[0]
        fault = f"{day:g} may be the clock time {clock_text(24 * day)[4:]} with no day"
        remedy = "Add the weekday, or head a column of day numbers arrive_day or depart_day."
        if len({slot[0] for slot in bare}) > 1:
            self._refuse(at, event, TimeError(fault, remedy))
        else:
            self._doubt("fraction", at, event, f"{fault}; it was read as a day number", remedy)


def _counts_days(column: Field) -> bool:
    return bool({"day", "days"} & set(column.words)) and "time" not in column.words


def is_small_number(text: str) -> bool:
    return bool(NUMBER.fullmatch(text)) and float(text.replace(",", ".")) < FIRST_SERIAL


def clock_from_number(text: str) -> float:
    """`1000`, `10`, `10.30`, or a spreadsheet's fraction of a day."""
    whole, _, decimals = text.replace(",", ".").partition(".")
    if not decimals.strip("0"):
        # Where the zeros of 0030 were lost, 30 is left, and that is no hour.
        return read_clock(
            whole.zfill(4) if len(whole) > 2 or whole.zfill(2) > "24" else whole, text
        )
    if whole in ("", "0") and decimals not in ("15", "30", "45"):
        return round(float(f"0.{decimals}") * 1440) / 60
    if decimals in ("5", "25") or len(decimals) > 2:
        raise TimeError(f"'{text}' may count minutes or parts of an hour", "Write it as 10:30.")
    return read_clock(f"{whole}:{decimals.ljust(2, '0')}", text)


def joined(whole: Typed, part: Typed) -> Typed:
    given = {name: value for name in _PARTS if (value := getattr(part, name)) not in (None, ())}
    if any(getattr(whole, name) not in (None, (), value) for name, value in given.items()):
        raise TimeError("another column of the row gives a different time", "Keep one of them.")
    return replace(whole, **given)


def _days_to_monday(times: list[Typed | None]) -> int:
    """Carriers count whole days from their first call, and the weekdays show which day that is."""
    pairs = [(t.day, t.weekday) for t in times if t and t.day is not None and t.weekday is not None]
    if not pairs or any(day % 1 for day, _ in pairs):
        return 0
    return Counter(int(weekday - day) % 7 for day, weekday in pairs).most_common(1)[0][0]
