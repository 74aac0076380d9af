"""Find the round trips among the dated calls of one service."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise

from linerplan.case.columns import fold
from linerplan.files.schedules.runs import DAY, WEEK, Sailings, ShipRun, Visit, merged
from linerplan.files.schedules.ships import is_unnamed
from linerplan.sea.sailable import CRAWL_KNOTS

_MOST_WEEKS = 52
_LATE = 3 * DAY
"""A call this far from its turn is still the same call of the round."""
_OMITTED_SHARE = 0.2


@dataclass(frozen=True)
class RoundTrip:
    visits: list[Visit]
    back: Visit
    """The first call again."""
    is_pieced: bool = False
    """Whether no one ship was seen to sail all of it."""

    @property
    def length(self) -> timedelta:
        """By the port's clocks, so that summer time is no part of it."""
        first = self.visits[0]
        if self.back.arrive and first.arrive:
            return self.back.arrive - first.arrive
        if self.back.depart and first.depart:
            return self.back.depart - first.depart
        return self.back.first - first.first

    @property
    def weeks(self) -> int:
        return round(self.length / WEEK)

    @property
    def slip(self) -> timedelta:
        """From whole weeks."""
        return abs(self.length - self.weeks * WEEK)

    @property
    def is_whole(self) -> bool:
        on_the_day = (self.back.day - self.visits[0].day).days == 7 * self.weeks
        return self.weeks > 0 and (on_the_day or self.slip <= DAY / 2)


def round_trips(runs: Sequence[ShipRun]) -> list[RoundTrip]:
    """The likeliest starts first."""
    if rows := [run for run in runs if run.is_row]:
        return [trip for run in rows if (trip := _closed(merged(run.visits)))]
    ships = [merged(run.visits) for run in runs]
    if trips := _repeated(ships):
        return trips
    if len(ships) > 1 and (trips := _repeated([_pieced_together(ships)])):
        return [RoundTrip(trip.visits, trip.back, is_pieced=True) for trip in trips]
    return [trip for visits in ships if (trip := _first_repeat(visits))]


def second_starts(ports: Sequence[str]) -> list[int]:
    """The places from which the calls repeat the first ones, up to the end of the list."""
    return [at for at in range(2, len(ports)) if ports[at:] == ports[: len(ports) - at]]


def _closed(visits: list[Visit]) -> RoundTrip | None:
    """A row that ends at its first port, or runs on into the next voyage."""
    ends = second_starts([visit.port.port for visit in visits])
    trips = [RoundTrip(visits[:at], visits[at]) for at in ends]
    whole = (trip for trip in trips if trip.is_whole)
    return next(whole, trips[-1] if ends and ends[-1] == len(visits) - 1 else None)


def _first_repeat(visits: list[Visit]) -> RoundTrip | None:
    """For a loop of any length, which a ship sails the same way each time."""
    ends = second_starts([visit.port.port for visit in visits])
    return next((RoundTrip(visits[:at], visits[at]) for at in ends), None)


def by_next_row(runs: Sequence[ShipRun], sailings: Sailings) -> tuple[list[RoundTrip], int]:
    """Where rows do not return, each ship's next row closes its trip. Also how many came late.

    A ship that takes far longer to come back than the way needs has been on another trade.
    """
    rows: dict[str, list[ShipRun]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.visits[0].start):
        if run.is_row and not is_unnamed(run.entry.ship):
            rows[fold(run.entry.ship)].append(run)
    trips, strayed = [], 0
    for row, following in (pair for own in rows.values() for pair in pairwise(own)):
        visits, back = merged(row.visits), following.visits[0]
        if back.entry.slot != visits[0].entry.slot or back.start < visits[-1].start:
            continue
        miles = sailings.seaway.miles(visits[-1].port.port, back.port.port)
        if back.start - visits[-1].end <= WEEK + timedelta(hours=miles / CRAWL_KNOTS):
            trips.append(RoundTrip(visits, back))
        else:
            strayed += 1
    return trips, strayed


def _repeated(ships: list[list[Visit]]) -> list[RoundTrip]:
    """The round trip is the fewest weeks after which most calls come round again."""
    found = []
    for weeks in range(1, _MOST_WEEKS + 1):
        turns = [(visits, *turn) for visits in ships for turn in _turns(visits, weeks)]
        trips = [(visits, i, j) for visits, i, j in turns if j is not None and j - i > 1]
        if 3 * len(trips) > 2 * len(turns):
            found.append((len(trips) / len(turns), trips))
    if not found:
        return []
    # Omissions spoil a few repeats. Half of a loop that is like the other half spoils more.
    best = max(share for share, _ in found)
    trips = next(trips for share, trips in found if share >= best - _OMITTED_SHARE)
    same_start = len({visits[0].port for visits in ships}) == 1

    def begins_a_voyage(visits: list[Visit], at: int) -> bool:
        if same_start:
            return at == 0
        return at > 0 and visits[at].entry.voyage != visits[at - 1].entry.voyage

    starts = {v[i].port for v, i, _ in trips if begins_a_voyage(v, i)}
    trips.sort(
        key=lambda x: (not begins_a_voyage(*x[:2]), x[0][x[1]].port not in starts, x[0][x[1]].start)
    )
    return [RoundTrip(visits[i:j], visits[j]) for visits, i, j in trips]


def _turns(visits: list[Visit], weeks: int) -> Iterator[tuple[int, int | None]]:
    """Each call that the list runs long enough to repeat, and its repeat if there is one."""
    starts = [visit.start for visit in visits]
    numbers = [visit.entry.voyage for visit in visits]
    is_numbered = len(set(numbers)) > 1

    def is_same_voyage(i: int, j: int) -> bool:
        """A last call may close a voyage under that voyage's own number."""
        return is_numbered and numbers[i] == numbers[j] and j < len(visits) - 1

    for i, visit in enumerate(visits):
        due = visit.start + weeks * WEEK
        near = range(bisect_left(starts, due - _LATE), bisect_left(starts, due + _LATE))
        same = [j for j in near if visits[j].port == visit.port and not is_same_voyage(i, j)]
        if same or due + DAY / 2 <= starts[-1]:
            yield i, min(same, key=lambda j: abs(starts[j] - due), default=None)


def _pieced_together(ships: list[list[Visit]]) -> list[Visit]:
    """One ship's calls, carried on by those of the ships ahead of it, whole weeks later."""
    chain, others = max(ships, key=len), list(ships)
    while True:
        offers = [(*offer, visits) for visits in others if (offer := _carrying_on(chain, visits))]
        if not offers:
            return chain
        _, more, used = max(offers, key=lambda offer: offer[0])
        chain = [*chain, *more]
        others.remove(used)


def _carrying_on(chain: list[Visit], visits: list[Visit]) -> tuple[int, list[Visit]] | None:
    """How many calls a ship has in common with the chain's end, and its calls after that."""
    gaps = (a.start - b.start for a in chain for b in visits if a.port == b.port)
    shifts = Counter(
        round(gap / WEEK) for gap in gaps if abs(gap - round(gap / WEEK) * WEEK) < 2 * DAY
    )
    for weeks, shared in shifts.most_common():
        moved = [visit.shifted(weeks) for visit in visits]
        more = [visit for visit in moved if visit.start > chain[-1].end]
        more = more[1:] if more and more[0].port == chain[-1].port else more
        if more and shared > 1 and 3 * shared > 2 * (len(visits) - len(more)):
            return shared, more
    return None
