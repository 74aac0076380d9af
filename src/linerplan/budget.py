"""When a search must stop, how many cores it has, and whom it tells of its progress."""

import math
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from linerplan.errors import NoPlanYetError, refuse


@dataclass(frozen=True)
class Progress:
    """The state of a search, as passed to a `progress` callback."""

    seconds: float
    profit: float | None
    bound: float | None


Listener = Callable[[Progress], None]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Budget:
    deadline: float = math.inf
    listener: Listener | None = None
    started: float = field(default_factory=time.monotonic)
    interrupt: threading.Event = field(default_factory=threading.Event)
    stops: tuple[threading.Event, ...] = ()
    workers: int = field(default_factory=usable_cores)
    ran_out: threading.Event = field(default_factory=threading.Event)
    """Set once this budget, or a share of it, has been found to be out of time."""

    @classmethod
    def of(
        cls, seconds: float, listener: Listener | None = None, workers: int | None = None
    ) -> "Budget":
        if not seconds > 0:
            raise refuse(f"the time limit is {seconds:g} seconds", "Give a time above 0.")
        if workers is not None and workers < 1:
            raise refuse(f"there are {workers} workers", "Give 1 or more.")
        return cls(time.monotonic() + seconds, listener, workers=workers or usable_cores())

    def __reduce__(self) -> tuple[object, ...]:
        """On another machine, whose clock starts elsewhere, only the deadline carries over."""
        return _ending_at, (time.time() + self.left(), self.workers)

    def left(self) -> float:
        if any(stop.is_set() for stop in self.stops):
            return 0.0
        left = 0.0 if self.interrupt.is_set() else max(0.0, self.deadline - time.monotonic())
        if not left:
            self.ran_out.set()
        return left

    def spent(self) -> bool:
        return not self.left()

    def allows(self, seconds: float) -> bool:
        """Whether work that takes so long is still worth starting."""
        return not self.less(seconds).spent()

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def share(self, fraction: float) -> "Budget":
        """A budget that ends after a part of the time that is left."""
        return replace(self, deadline=time.monotonic() + fraction * self.left())

    def at_most(self, seconds: float) -> "Budget":
        """Where the cap is what ends the work, this budget has not run out."""
        deadline = time.monotonic() + seconds
        return replace(self.afresh(), deadline=deadline) if deadline < self.deadline else self

    def at_least(self, seconds: float) -> "Budget":
        return replace(self, deadline=max(self.deadline, time.monotonic() + seconds))

    def less(self, seconds: float) -> "Budget":
        return replace(self, deadline=self.deadline - seconds)

    def keeping_back(self, seconds: float, most: float = 0.5) -> "Budget":
        """Less the time for what must follow, up to the share `most` of what is left."""
        return self.less(min(seconds, most * self.left()))

    def afresh(self) -> "Budget":
        """For a piece of work that must know whether its own time `ran_out`."""
        return replace(self, ran_out=threading.Event())

    def stoppable(self) -> "Budget":
        """A budget that `stop` can end early, leaving this one as it is."""
        return replace(self, stops=(*self.stops, threading.Event()))

    def stop(self) -> None:
        self.stops[-1].set()

    def sleep(self, seconds: float) -> None:
        """Or until it is stopped."""
        if seconds:
            self.stops[-1].wait(seconds)

    def alone(self) -> "Budget":
        """For one of several tasks that run side by side."""
        return replace(self, listener=None, workers=1)

    def quiet(self) -> "Budget":
        return replace(self, listener=None)

    def report(self, profit: float | None, bound: float | None = None) -> None:
        if self.listener:
            known = [x if x is not None and math.isfinite(x) else None for x in (profit, bound)]
            self.listener(Progress(self.elapsed(), *known))

    def no_plan(self) -> BaseException:
        """The error for a budget that ran out before any plan."""
        if self.interrupt.is_set():
            return KeyboardInterrupt()
        return NoPlanYetError("No plan was found within the time limit. Allow more time.")

    @contextmanager
    def catching_interrupt(self) -> Iterator["Budget"]:
        """Let a first Ctrl-C spend the budget, so that the best plan survives. A second raises."""
        in_main = threading.current_thread() is threading.main_thread()
        if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield self
            return

        def spend(*_: object) -> None:
            self.interrupt.set()
            signal.signal(signal.SIGINT, signal.default_int_handler)

        signal.signal(signal.SIGINT, spend)
        try:
            yield self
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _ending_at(wall_clock: float, workers: int) -> Budget:
    return Budget(time.monotonic() + wall_clock - time.time(), workers=workers)
