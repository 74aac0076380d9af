"""One stretch of one annealing chain: the unit of work that a thread or a cluster worker is given."""

import gc
import threading
import time
import warnings
from dataclasses import dataclass

import numpy as np

from linerplan.budget import Budget
from linerplan.search.design import records
from linerplan.search.design.anneal import anneal
from linerplan.search.design.instance import Instance

_BATCH_SECONDS = 0.03
_BATCH_MOVES = 25
_SLOW_COMPILE_SECONDS = 3


@dataclass(frozen=True, order=True)
class Loop:
    """A service, by the numbers of its vessel class and ports."""

    vessel: int
    ports: tuple[int, ...]


@dataclass(frozen=True)
class Layout:
    loops: tuple[Loop, ...]
    profit: float = -np.inf


@dataclass(frozen=True)
class Stretch:
    instance: Instance
    start: Layout
    pinned: tuple[int, ...]
    """The ships of the first loops, which are kept as they are; 0 where their number is free."""
    temperatures: tuple[float, float]
    seed: tuple[int, ...]
    moves: int | None
    """With none, the stretch lasts for `seconds`."""
    seconds: float
    budget: Budget


@dataclass(frozen=True)
class Outcome:
    end: Layout
    best: Layout
    moves: int
    seconds: float
    start_up_seconds: float


def _load() -> None:
    case, net, work = map(records.blank, (records.INSTANCE, records.NETWORK, records.WORK))
    anneal(case, net, net, work, 0, 1.0)


def compile_search() -> bool:
    """Load the compiled search, or compile it on its first use. Say whether that was a long wait."""
    note = "compiling the search, which takes about a minute, once. The time limit starts after it."
    slow = threading.Timer(_SLOW_COMPILE_SECONDS, warnings.warn, [note])
    slow.start()
    collecting = gc.isenabled()
    gc.disable()  # The compiler makes millions of objects, and scanning them slows it by a fifth.
    try:
        _load()
        return slow.finished.is_set()
    finally:
        slow.cancel()
        if collecting:
            gc.enable()


def run_stretch(stretch: Stretch) -> Outcome:
    _load()  # A new cluster worker compiles here, which must not pass for the time of a start-up.
    began, budget = time.monotonic(), stretch.budget
    case, work = stretch.instance.record(), records.blank(records.WORK)
    net, before = records.blank(records.NETWORK), records.blank(records.NETWORK)
    work["random"] = np.random.SeedSequence(stretch.seed).generate_state(1, np.uint64)[
        0
    ] | np.uint64(1)
    work["best_profit"], net["services"] = -np.inf, len(stretch.start.loops)
    for i, loop in enumerate(stretch.start.loops):
        net["vessel"][i], net["size"][i] = loop.vessel, len(loop.ports)
        net["port_at"][i, : len(loop.ports)] = loop.ports
    net["kept"][: len(stretch.pinned)], net["pinned"][: len(stretch.pinned)] = 1, stretch.pinned
    profit = anneal(case, net, before, work, 0, 1.0)
    started, done, batch = time.monotonic(), 0, 1
    hot, cold = stretch.temperatures
    while not budget.spent():
        # With a number of moves, nothing may depend on the clock.
        if stretch.moves is None:
            taken = time.monotonic() - started
            part = taken / stretch.seconds
            batch = max(1, min(2 * batch, int(_BATCH_SECONDS * done / max(taken, 1e-6))))
        else:
            part, batch = done / stretch.moves, min(_BATCH_MOVES, stretch.moves - done)
        if part >= 1:
            break
        profit = anneal(case, net, before, work, batch, hot * (cold / hot) ** part)
        done += batch
    end = _layout(net["vessel"], net["size"][: net["services"]], net["port_at"], profit)
    best = _layout(
        work["best_vessel"],
        work["best_size"][: work["best_services"]],
        work["best_port_at"],
        work["best_profit"],
    )
    return Outcome(end, best, done, time.monotonic() - started, started - began)


def _layout(
    vessel: records.Record, size: records.Record, port_at: records.Record, profit: float
) -> Layout:
    loops = (Loop(int(vessel[i]), tuple(port_at[i, :n].tolist())) for i, n in enumerate(size) if n)
    return Layout(tuple(loops), float(profit))
