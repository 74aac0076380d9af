"""Designing a whole network."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from linerplan.api.baselines import (
    CARGO_FIRST,
    design_against_cargo_first,
    design_against_network,
    for_cargo_alone,
    with_baseline,
)
from linerplan.api.cases import base_figures, with_services, write
from linerplan.api.given import CaseOrPath
from linerplan.api.limit import TimeLimit, reading_within
from linerplan.api.record import recorded, reviewed
from linerplan.budget import Budget, Listener
from linerplan.plan.types import Plan
from linerplan.search.pace import finishing_seconds, first_plan_seconds
from linerplan.workers.pool import open_workers

_GRACE_SECONDS = 0.7
"""By about so much a design outstays its budget, to plan the flows of its best network."""
_FIRST_PLANS = 4
"""A design plans the flows of its start and of its result, and hurries neither."""


def design(
    case: CaseOrPath,
    *,
    services: str | Path | Plan | None = None,
    keep: Sequence[str] = (),
    fresh: bool = False,
    max_changes: int | None = None,
    baseline: str | Path | Plan | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    checkpoint: str | Path | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Listener | None = None,
) -> Plan:
    """Build services from the fleet: their calls, vessels and ships, and the flows over them.

    The search starts from `services`, or else the case's own, and never returns less. Those named
    in `keep` stay as they are; `fresh` drops the others. At most `max_changes` calls are added,
    dropped or moved against the start. It ends at `time_limit` (60 seconds,
    unless `iterations` is given), after `iterations` moves, or on Ctrl-C. A seed with `iterations`
    repeats exactly. The best so far is saved to `checkpoint`, which `services` can resume from.

    `baseline` is a network or "cargo-first", as in `solve`. For that, a second search leaves out
    the empties. It has the same start and seed, and as much time or as many moves.
    """
    seconds = (math.inf if iterations else 60) if time_limit is None else time_limit
    with reading_within(seconds, case) as (case, limit):
        from linerplan.designer.chain import compile_search
        from linerplan.designer.request import DesignRequest
        from linerplan.designer.run import design_network, save_start

        if services is not None:
            case = with_services(case, services)
        case = reviewed(base_figures(case, "design"), "design")
        save = None if checkpoint is None else lambda plan: write(recorded(plan, case), checkpoint)
        names = [keep] if isinstance(keep, str) else keep
        request = DesignRequest.of(case, names, fresh, iterations, seed, save, max_changes)
        budget = limit.budget(progress, workers)
        for_cargo = network = None
        if baseline == CARGO_FIRST:
            for_cargo = DesignRequest.of(
                for_cargo_alone(case), names, fresh, iterations, seed, None, max_changes
            )
        elif baseline is not None:
            network = with_baseline(case, baseline)
    if compile_search(lambda: save_start(request, budget)):
        limit = TimeLimit(seconds)
        budget = limit.budget(progress, workers)

    def search(request: DesignRequest, budget: Budget) -> Plan:
        budget = budget.keeping_back(_GRACE_SECONDS + 2 * finishing_seconds(case))
        with open_workers(budget, cluster) as pool:
            return design_network(request, pool)

    with limit, budget.catching_interrupt():
        limit.expect(_FIRST_PLANS * first_plan_seconds(case) * (2 if for_cargo else 1))
        if for_cargo:
            plan = design_against_cargo_first(
                case, partial(search, request), partial(search, for_cargo), budget
            )
        elif network:
            plan = design_against_network(network, partial(search, request), budget)
        else:
            plan = search(request, budget)
        return recorded(plan, case)
