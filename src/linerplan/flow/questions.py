"""The models in which a plan's marginal figures are found, by asking again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linerplan.arrays import Bools
from linerplan.budget import Budget
from linerplan.flow.asking_exactly import ExactModel, search_by_highs
from linerplan.flow.listing import every_path
from linerplan.flow.paths import PathModel
from linerplan.service.sailing import Sailing, Voyage

_MOST_PATHS = 300
_SMALL = 400  # Columns, above which one search in whole boxes can take longer than the plan did.
_MOST_WORK = 8_000
_MOST_NODES = 50


@dataclass(frozen=True)
class Questions:
    """A linear program answers quickly, and a mixed-integer one where that is not enough."""

    linear: PathModel
    is_complete: bool
    """Whether `linear` leaves free all that planning again would, though it may split boxes."""
    build_exact: Callable[[], ExactModel | None]
    held: tuple[str, ...]
    could_be_in_time: Callable[[], Bools]
    """By lane, whether another timetable might keep its transit limit."""

    @classmethod
    def of_flows(cls, paths: PathModel, sailings: Sequence[Sailing], budget: Budget) -> "Questions":
        """Where only the cargo and the empties are free."""
        held = held_by(paths, sailings)
        is_complete = "passages" not in held
        return cls(
            paths,
            is_complete,
            lambda: _in_whole_boxes(paths, budget) if is_complete else None,
            held,
            lambda: np.zeros(len(paths.rates), bool),
        )

    @cached_property
    def exact(self) -> ExactModel | None:
        return self.build_exact()

    def is_exact(self) -> bool:
        """Whether the solution that `linear` now holds is one that planning again could give."""
        paths = self.linear
        return self.is_complete and (not paths.boxes.whole or paths.is_whole(paths.solver.values()))


def held_by(paths: PathModel, sailings: Sequence[Sailing]) -> tuple[str, ...]:
    """Where boxes pay or cost by the mile, each choice of passages would need a model of its own."""
    case, voyages = paths.case, [sailing.voyage for sailing in sailings]
    is_bound = any(v.service.sailed and v.service.sailed.binding for v in voyages)
    held = {
        "calls": True,
        "ships": any(voyage.vessel for voyage in voyages),
        "berth windows": not is_bound and any(voyage.windows for voyage in voyages),
        "timetables": is_bound and case.boxes_feel_the_clock,
        "passages": case.boxes_feel_the_passage
        and any(Voyage.of(case, voyage.service).variants for voyage in voyages),
    }
    return tuple(name for name, is_held in held.items() if is_held)


def _in_whole_boxes(paths: PathModel, budget: Budget) -> ExactModel | None:
    if not paths.boxes.whole or paths.model.column_count > _SMALL:
        return None
    every = every_path(paths.finder, _MOST_PATHS)
    if every is None:
        return None
    paths.offer(every)

    # The work is so little that a search which used all its time still gets its answers.
    patient = Budget(interrupt=budget.interrupt)
    return ExactModel(paths.model, paths.flows, paths.boxes, search_by_highs, patient, _MOST_WORK)
