"""The time limit of a whole command, and the word that is due when a first plan will outlast it."""

import os
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from linerplan.api.given import CaseOrPath, as_case
from linerplan.budget import Budget, Listener
from linerplan.case.schema import Case
from linerplan.files.containers.sources import TEXT_ENDINGS, WORKBOOK_ENDINGS, table_named

LEAST_SECONDS = 0.3
"""Planning gets this long even if reading took all the time, which is enough for a small case."""
_PROMPT_SECONDS, _UNNOTICED_SECONDS = 1.8, 0.5
"""Nothing is said of a command that ends so soon, or so little after its limit."""
_SECONDS_A_TEXT_BYTE, _SECONDS_A_WORKBOOK_BYTE = 2.7e-6, 8e-6
"""From the files of a case to its first plan, at the least."""


class LateWarning(UserWarning):
    """The result will come after the time limit."""


class TimeLimit:
    """Used as a context, it warns if the time passes while the work within goes on."""

    def __init__(self, seconds: float, already: float = 0) -> None:
        """`already` is the time that the command had taken before."""
        self._seconds = seconds
        self._whole = Budget.of(seconds).less(already)
        self._said_at = max(seconds + _UNNOTICED_SECONDS, _PROMPT_SECONDS)
        self._began = time.monotonic() - already

    def __enter__(self) -> "TimeLimit":
        note = "the time is up, but the result is not ready. A first plan is always finished."
        wait = min(self._until_overdue(), threading.TIMEOUT_MAX / 2)
        self._alarm = threading.Timer(wait, _warn, [note])
        self._alarm.daemon = True
        self._alarm.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._alarm.cancel()

    def _until_overdue(self) -> float:
        return self._began + self._said_at - time.monotonic()

    def expect(self, seconds: float) -> None:
        """Warn now, if a first plan that takes so much longer will come after the limit."""
        if seconds > max(self._until_overdue(), 1.5):
            _warn(
                f"a first plan for a case of this size will take about {seconds:,.0f} more seconds, "
                "which is past the time limit. It will be finished all the same."
            )

    def expect_reading(self, given: object) -> None:
        """A case may take so long to read that its size must be judged from its files."""
        if isinstance(given, str | os.PathLike):
            self.expect(_seconds_by_size(given))

    def left(self, keeping_back: float = 0) -> float:
        left = self._whole.keeping_back(keeping_back, most=0.75).left()
        return max(left, min(self._seconds, LEAST_SECONDS))

    def budget(self, progress: Listener | None, workers: int | None) -> Budget:
        return Budget.of(self.left(), progress, workers)


@contextmanager
def reading_within(seconds: float, given: CaseOrPath) -> Iterator[tuple[Case, TimeLimit]]:
    """Start the clock, and then read the case."""
    with TimeLimit(seconds) as limit:
        limit.expect_reading(given)
        yield as_case(given), limit


def _warn(note: str) -> None:
    # Unlike `warn`, this does not keep silent when a later call has the same to say.
    # A program that makes errors of warnings must not lose its plan to a slow machine.
    with suppress(LateWarning):
        warnings.warn_explicit(note, LateWarning, "linerplan", 0)


def _seconds_by_size(path: str | os.PathLike[str]) -> float:
    """A path that cannot be read counts as empty, since the reader reports it."""
    try:
        place = Path(path).expanduser()
        if place.suffix.casefold() in WORKBOOK_ENDINGS:
            return _SECONDS_A_WORKBOOK_BYTE * place.stat().st_size
        return _SECONDS_A_TEXT_BYTE * sum(
            file.stat().st_size
            for file in place.iterdir()
            if file.suffix.casefold() in TEXT_ENDINGS and table_named(file.stem)
        )
    except (OSError, RuntimeError, ValueError):
        return 0
