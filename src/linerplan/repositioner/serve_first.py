"""Turn no booking away while a box is on hand for it, if a later one can be short in its place."""

from dataclasses import replace

import numpy as np

from linerplan.repositioner.outcome import Outcome


def served_first(outcome: Outcome) -> Outcome:
    """The same orders, with each place's shortages as late as they can be.

    Bookings whose boxes come back elsewhere stay as they are, since other places count on them.
    """
    horizon, bookings, short = outcome.horizon, outcome.horizon.bookings, outcome.moves.short
    movable = bookings.back_place < 0
    need_so_far = np.cumsum(horizon.taken(bookings.need * movable), axis=2)
    short_so_far = np.cumsum(horizon.taken(short * movable), axis=2)
    least = np.maximum.accumulate(np.maximum(short_so_far - outcome.stock, 0), axis=2)
    # What a later day must be short of, beyond all the need in between, falls on this one.
    ahead = np.maximum.accumulate((least - need_so_far)[:, :, ::-1], axis=2)[:, :, ::-1]
    daily = np.diff(need_so_far + ahead, axis=2, prepend=0).round(6) + 0.0
    later = np.where(movable, daily[bookings.kind, bookings.place, bookings.day], short)
    return Outcome(horizon, replace(outcome.moves, short=later))
