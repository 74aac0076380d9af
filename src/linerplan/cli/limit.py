"""At the command line, the time limit also covers starting up and writing the outputs."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from linerplan.cli import LOADING_BEGAN

if TYPE_CHECKING:
    from linerplan.case.schema import Case

_LOADING_SECONDS = time.monotonic() - LOADING_BEGAN
_COSTS = {
    "terminal": (0.3, 5e-5, 1e-5),
    "folder": (0.02, 5e-5, 2e-5),
    ".json": (0.02, 1e-4, 3e-5),
    ".xlsx": (0.1, 4e-4, 1.3e-4),
    ".html": (1.4, 2.3e-3, 3e-4),
}
"""The seconds to write each output: in any case, for each lane, and for each row of a forecast."""


@contextmanager
def counting(
    time_limit: float | None, case: str, outputs: Sequence[Path] | None
) -> Iterator[Callable[["Case | None"], float]]:
    """Start the clock. The function that is given says how long is left to plan the case."""
    began = time.monotonic() - _LOADING_SECONDS
    from linerplan.api.limit import TimeLimit

    seconds = math.inf if time_limit is None else time_limit
    with TimeLimit(seconds, already=time.monotonic() - began) as limit:
        limit.expect_reading(case)
        yield lambda read: limit.left(keeping_back=writing_seconds(read, outputs))


def writing_seconds(case: "Case | None", outputs: Sequence[Path] | None) -> float:
    lanes, rows = (len(case.demand), len(case.forecast)) if case else (0, 0)
    forms = ["terminal", *(output.suffix.casefold() for output in outputs or ())]
    costs = (_COSTS.get(form, _COSTS["folder"]) for form in forms)
    return sum(fixed + lanes * a_lane + rows * a_row for fixed, a_lane, a_row in costs)
