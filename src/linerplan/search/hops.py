"""The legs that a ship may sail, and the choice among them in a model."""

from dataclasses import dataclass

import numpy as np

from linerplan.arrays import Bools, Ints
from linerplan.flow.model import Model
from linerplan.service.costs import Legs
from linerplan.service.ways import Avoided


@dataclass(frozen=True)
class Hops:
    """Each runs from one possible call to a later one, and skips those between.

    Where passages are chosen, two calls have a hop for each passage between them.
    """

    tail: Ints
    head: Ints
    """The number of calls, for the return to the first."""
    legs: Legs
    avoided: tuple[Avoided, ...]

    @property
    def has_rival(self) -> Bools:
        """Whether another hop joins the same two calls."""
        pair = self.tail * (self.head.max(initial=0) + 1) + self.head
        return np.asarray(np.bincount(pair)[pair] > 1)

    def sailable(self) -> "Hops":
        at = np.flatnonzero(np.isfinite(self.legs.miles))
        return Hops(self.tail[at], self.head[at], self.legs[at], tuple(self.avoided[i] for i in at))


def sail_hops(model: Model, hops: Hops, called: Ints) -> Ints:
    """A column for each hop. One leaves each call that is made, and one arrives."""
    sailed = model.variables(len(hops.tail), -hops.legs.fees, upper=1)
    model.make_integer(sailed[hops.has_rival])
    for end in (hops.tail, hops.head % len(called)):
        rows = model.equations(len(called))
        model.add(rows, called, -1)
        model.add(rows[end], sailed)
    return sailed
