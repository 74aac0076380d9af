"""Which rows of the calls table are sailed, and in which order."""

from collections.abc import Sequence
from itertools import pairwise

from linerplan.case.moments import NUMBER, Typed
from linerplan.case.periods import HEADWAY_HOURS
from linerplan.case.schema import Call
from linerplan.errors import Problem
from linerplan.files.schedules.entries import Where
from linerplan.files.schedules.round_trips import second_starts
from linerplan.files.schedules.times import ScheduleTimes

_SAME_BERTH_HOURS = 12


def in_sequence(places: Sequence[int], times: ScheduleTimes, problems: list[Problem]) -> list[int]:
    """The order in which to take one service's rows: that of their numbers, if they have any."""
    schedule, as_listed = times.schedule, list(range(len(places)))
    column = next(iter(schedule.having("sequence")), None)
    cells = [str(column.cells[at]).rstrip(".") for at in places] if column else []
    numbers = {i: float(x.replace(",", ".")) for i, x in enumerate(cells) if NUMBER.fullmatch(x)}
    if len(numbers) > 2 and numbers.get(0) == numbers.get(len(places) - 1):
        numbers[len(places) - 1] = float("inf")  # The closing row may repeat the first number.
    # Where numbers repeat, they count something else, such as the calls of each direction.
    is_sorted = all(a <= b for a, b in pairwise(numbers.values()))
    if not column or is_sorted or len(set(numbers.values())) < len(numbers):
        return as_listed
    where = Where(schedule.label, schedule.rows[places[0]], column.header)
    if len(numbers) < len(places) or _rise(
        [times.typed.get((at, "arrive")) for at in places], times
    ):
        fault = "the numbers are out of order, and the calls are sailed in the order of their rows"
        problems.append(where.doubt(fault, "Number them again, or move the rows."))
        return as_listed
    fault = "the calls are sailed in the order of these numbers, and not of their rows"
    problems.append(where.doubt(fault, "Delete the column to sail the rows in turn."))
    return sorted(as_listed, key=numbers.__getitem__)


def _rise(arrivals: Sequence[Typed | None], times: ScheduleTimes) -> bool:
    """Whether dates or day numbers bear out the order of the rows."""
    days = [
        t.day if t.day is not None else dict(t.dates).get(times.order, t.dates[0][1]).toordinal()
        for t in arrivals
        if t and (t.day is not None or t.dates)
    ]
    return len(days) == len(arrivals) and all(a <= b for a, b in pairwise(days))


def one_round(
    calls: list[Call], ships: int | None, label: str, problems: list[Problem]
) -> list[Call]:
    """Without the rows after the closing one, where a schedule runs on into the next voyage."""
    starts = second_starts([call.port for call in calls])
    for size in (
        at for at in starts if at < len(calls) - 1
    ):  # A closing row alone is as it should be.
        gaps = [
            b.hours - a.hours
            for call, again in zip(calls, calls[size:], strict=False)
            for a, b in ((call.arrive, again.arrive), (call.depart, again.depart))
            if a and b and a.kind == b.kind
        ]
        where = Where(label, calls[size + 1].row, "port")
        service = calls[0].service
        if not gaps:
            fault = f"{service} ends with its first {len(calls) - size} calls again, and sails them twice"
            problems.append(where.doubt(fault, "If they are the next voyage's, delete them."))
            break
        lap = HEADWAY_HOURS * round(gaps[0] / HEADWAY_HOURS)
        if ships and 0 < lap < HEADWAY_HOURS * ships:
            continue  # Its ships show that the round trip is not over.
        if 2 * sum(abs(gap - lap) <= _SAME_BERTH_HOURS for gap in gaps) > len(gaps):
            fault = f"from here {service} is on its next voyage, so these calls are left out"
            problems.append(where.doubt(fault, "One round trip is enough."))
            return calls[: size + 1]
    return calls
