"""One stretch of one annealing chain: the unit of work that a thread or a cluster worker is given."""

import gc
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from linerplan.budget import Budget
from linerplan.designer.instance import Instance
from linerplan.designer.kernel.anneal import Chain, anneal
from linerplan.designer.kernel.structures import (
    Fleet,
    LpState,
    Matrices,
    Move,
    PathTables,
    Rng,
    Rules,
    Services,
    Trade,
    blank,
)
from linerplan.designer.loops import LoopNetwork
from linerplan.jit import before_compiling

_BATCH_SECONDS = 0.03
_BATCH_MOVES = 25
_COMPILING = (
    "compiling the search, which takes about a minute, once. The time limit starts after it."
)


@dataclass(frozen=True)
class Stretch:
    instance: Instance
    start: LoopNetwork
    kept: int
    """So many of the first loops stay as they are."""
    temperatures: tuple[float, float]
    seed: tuple[int, ...]
    moves: int | None
    """With none, the stretch lasts for `seconds`."""
    seconds: float
    budget: Budget


@dataclass(frozen=True)
class StretchResult:
    end: LoopNetwork
    best: LoopNetwork
    moves: int
    seconds: float
    start_up_seconds: float


def new_chain(instance: Instance, seed: tuple[int, ...]) -> Chain:
    state = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0] | np.uint64(1)
    return Chain(
        blank(Trade, **instance.trade), blank(Fleet, **instance.fleet), blank(Rules, **instance.rules),
        blank(Services), blank(LpState),
        blank(Matrices), blank(PathTables), blank(Move), blank(Rng, state=state),
        blank(Services), blank(LpState), blank(Services, profit=-np.inf),
    )  # fmt: skip


def _load() -> None:
    anneal(new_chain(Instance({}, {}, {}, 0.0), (0,)), 0, 1.0)


def compile_search(prepare: Callable[[], None] = lambda: None) -> bool:
    """Load the compiled search, or call `prepare` and compile it. Say whether it was compiled."""
    is_compiled = False

    def announce() -> None:
        nonlocal is_compiled
        is_compiled = True
        warnings.warn(_COMPILING, stacklevel=1)
        prepare()

    collecting = gc.isenabled()
    gc.disable()  # The compiler makes millions of objects, and scanning them slows it by a fifth.
    try:
        with before_compiling(announce):
            _load()
    finally:
        if collecting:
            gc.enable()
    return is_compiled


def run_stretch(stretch: Stretch) -> StretchResult:
    _load()  # A new cluster worker compiles here, which must not pass for the time of a start-up.
    began, budget = time.monotonic(), stretch.budget
    chain = new_chain(stretch.instance, stretch.seed)
    stretch.start.write(chain.services)
    chain.services.kept[: stretch.kept] = 1
    profit = anneal(chain, 0, 1.0)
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
        profit = anneal(chain, batch, hot * (cold / hot) ** part)
        done += batch
    end = LoopNetwork.read(chain.services, profit)
    best = LoopNetwork.read(chain.best, chain.best.profit)
    return StretchResult(end, best, done, time.monotonic() - started, started - began)
