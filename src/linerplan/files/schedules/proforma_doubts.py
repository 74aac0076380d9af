"""What a planner should know of a pro-forma, and why a service may have none."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from linerplan.case.days import day_text
from linerplan.errors import figure, listing
from linerplan.files.schedules.round_trips import RoundTrip
from linerplan.files.schedules.runs import (
    ASSUMED_ARRIVAL,
    ASSUMED_DEPARTURE,
    DAY,
    ShipRun,
    Visit,
)

_ENOUGH_TO_TELL = 6
"""Gaps between voyages. Fewer that are all a fortnight may just be blank sailings."""


class NoProforma(Exception):
    """The argument says why, as the end of a sentence that begins with the service's name."""


def doubts_of(
    trip: RoundTrip | None, visits: Sequence[Visit], weekly: Sequence[Sequence[Visit]],
    runs: Sequence[ShipRun],
) -> Iterator[tuple[str, str]]:  # fmt: skip
    """Each fault, to follow the service's name, and its remedy. `weekly` is each call on every voyage."""
    # The first call is counted again where it closes a voyage, so it says less of the frequency.
    yield from _irregular_starts(max(weekly[1:], key=len))
    yield from _odd_return(trip, visits)
    yield from _seldom_called(visits, weekly, runs)
    if not runs[0].entry.is_whole:
        yield "comes from ports' schedules or routes, which may miss calls", "Check them."
    if not all(visit.has_clock for visit in visits):
        assumed = f"arrive at {ASSUMED_ARRIVAL:02}:00 and leave at {ASSUMED_DEPARTURE}:00"
        yield (
            f"has dates with no clock time, on which ships are taken to {assumed}",
            "Add the times.",
        )


def _irregular_starts(weekly: Sequence[Visit]) -> Iterator[tuple[str, str]]:
    """Raises `NoProforma` where the voyages plainly do not follow each other week by week."""
    starts = sorted(visit.start for visit in weekly)
    # A ship that takes over a voyage makes the same call as the one that hands it over.
    gaps = [(b - a) / DAY for a, b in pairwise(starts) if b - a > 1.5 * DAY]
    if not gaps:
        return
    # Ships run late, but one that is due every week is seldom off its day by more than two.
    slack = 2 if median(gaps) < 10 else 0.5
    weeks = [round(gap / 7) for gap in gaps if abs(gap - 7 * round(gap / 7)) <= slack]
    if len(gaps) > 1 and 2 * len(weeks) < len(gaps):
        raise NoProforma(f"is not weekly: it sails about every {median(gaps):.0f} days")
    if weeks and (least := min(weeks)) > 1:
        # A list of calls may be an answer about one ship, where a sheet has all the voyages.
        is_all = weekly[0].entry.slot is not None or len({x.entry.ship for x in weekly}) > 1
        if is_all and len(gaps) >= _ENOUGH_TO_TELL and not any(gap % least for gap in weeks):
            raise NoProforma(f"is not weekly: it sails every {7 * least} days")
        fault = f"is not weekly as listed, with {7 * least} days or more between its voyages"
        if len(gaps) == 1:
            fault = f"has only two voyages, {7 * least} days apart"
        yield f"{fault}. It is planned as weekly", "If no voyages are missing, delete it."


def _odd_return(trip: RoundTrip | None, visits: Sequence[Visit]) -> Iterator[tuple[str, str]]:
    first = visits[0].port.port
    if not trip:
        fault = f"has no voyage that returns to {first}, so it is taken to sail straight back"
        yield f"{fault} from {visits[-1].port.port}", "Give its ships, and any calls on the way."
    elif trip.is_pieced:
        yield (
            "is pieced together from several ships, as none is listed for a round trip",
            "Check its calls.",
        )
    elif not trip.is_whole:
        fault = f"takes {figure(round(trip.length / DAY, 1))} days on its fullest voyage"
        when = f"from {first} on {day_text(visits[0].day)}"
        yield f"{fault}, {when}, which is taken for {trip.weeks} weeks", "Check its ships."


def _seldom_called(
    visits: Sequence[Visit], weekly: Sequence[Sequence[Visit]], runs: Sequence[ShipRun]
) -> Iterator[tuple[str, str]]:
    voyages = len(runs) if runs[0].is_row else max(map(len, weekly))
    seldom = [
        f"{visit.port.port} ({len(calls)} of {voyages})"
        for visit, calls in zip(visits, weekly, strict=True)
        if 2 * len(calls) < voyages
    ]
    if seldom:
        fault = f"keeps calls that most voyages leave out: {listing(seldom)}"
        yield fault, "Delete from calls any that is not regular."
    called = {visit.port for visit in visits}
    others = [x.port.port for run in runs for x in run.visits if x.port not in called]
    if others:
        fault = f"also calls at {listing(dict.fromkeys(others))}, but not on its fullest voyage"
        yield fault, "Add to calls any that is regular."
