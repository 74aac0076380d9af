"""The inner loop: propose a move, price it, and keep it or put everything back."""

import numpy as np

from linerplan.jit import compiled, entry
from linerplan.search.design.fleet import class_cost, measure
from linerplan.search.design.moves import propose
from linerplan.search.design.pricing import find_routes, optimise, read_prices, upper_bound
from linerplan.search.design.records import (
    CALLS,
    COLUMNS,
    ROWS,
    Record,
    uniform,
    wide,
)
from linerplan.search.design.rings import clear_program, reclaim_rows, reroute
from linerplan.search.design.simplex import release_saved, reprice_basis


@compiled
def _copy(case: Record, source: Record, target: Record) -> None:
    target.rows, target.columns, target.services = source.rows, source.columns, source.services
    target.closed, target.flow_profit = source.closed, source.flow_profit
    for i in range(case.classes):
        target.class_cost[i] = source.class_cost[i]
    for i in range(source.services):
        target.size[i], target.vessel[i] = source.size[i], source.vessel[i]
        target.miles[i], target.stay[i], target.tolls[i] = (
            source.miles[i],
            source.stay[i],
            source.tolls[i],
        )
        for j in range(2):
            target.detour[i, j], target.spared[i, j] = source.detour[i, j], source.spared[i, j]
        for j in range(source.size[i]):
            target.port_at[i, j], target.row_at[i, j] = source.port_at[i, j], source.row_at[i, j]
    for i in range(source.rows):
        target.port[i], target.following[i] = source.port[i], source.following[i]
        target.leg_miles[i], target.limit[i] = source.leg_miles[i], source.limit[i]
        target.dual[i], target.slack_at[i] = source.dual[i], source.slack_at[i]
        target.basic[i], target.basic_lane[i] = source.basic[i], source.basic_lane[i]
        target.basic_profit[i], target.value[i] = source.basic_profit[i], source.value[i]
    for i in range(case.lanes):
        target.key[i] = source.key[i]


@compiled
def _profit(case: Record, net: Record) -> float:
    profit = case.constant + net.flow_profit
    for vessel in range(case.classes):
        profit -= net.class_cost[vessel]
    return float(profit)


@compiled
def _commit(case: Record, net: Record, before: Record, work: Record) -> None:
    release_saved(work, wide(0))
    if net.closed > 4 + net.rows // 40:
        reclaim_rows(case, net, work)
    _copy(case, net, before)
    if _profit(case, net) > work.best_profit:
        work.best_profit, work.best_services = _profit(case, net), net.services
        for i in range(net.services):
            work.best_size[i], work.best_vessel[i] = net.size[i], net.vessel[i]
            for j in range(net.size[i]):
                work.best_port_at[i, j] = net.port_at[i, j]


@compiled
def _undo(case: Record, net: Record, before: Record, work: Record) -> None:
    release_saved(work, before.rows)
    for service in range(before.services, net.services):
        net.size[service] = 0
    _copy(case, before, net)


@compiled
def _rebuild(case: Record, net: Record, before: Record, work: Record) -> None:
    """Solve the network's flows from nothing, which also clears rounding errors."""
    clear_program(case, net, work)
    work.drafts = 0
    for service in range(net.services):
        size, net.size[service] = net.size[service], 0
        measure(case, net, service, net.vessel[service], net.port_at[service], size)
        reroute(case, net, work, service, net.vessel[service], net.port_at[service], size)
    for vessel in range(case.classes):
        net.class_cost[vessel] = class_cost(case, net, work, vessel)
    find_routes(case, net, work)
    optimise(case, net, work, -np.inf, 1.0, 0.0)
    _commit(case, net, before, work)


@compiled
def _succeeds(case: Record, net: Record, work: Record, temperature: float) -> bool:
    """Whether the drafts earn enough, judged by the cheapest test that can tell."""
    least = _profit(case, net) + temperature * np.log(uniform(work))
    for i in range(work.drafts):
        measure(
            case,
            net,
            work.draft_service[i],
            work.draft_vessel[i],
            work.draft[i],
            work.draft_size[i],
        )
    for i in range(work.drafts):
        for vessel in (work.draft_vessel[i], net.vessel[work.draft_service[i]]):
            net.class_cost[vessel] = class_cost(case, net, work, vessel)
    needed = least - _profit(case, net) + net.flow_profit
    if needed == np.inf or net.rows + 2 * CALLS > ROWS:
        return False
    read_prices(net, work)
    for i in range(work.drafts):
        reroute(
            case,
            net,
            work,
            work.draft_service[i],
            work.draft_vessel[i],
            work.draft[i],
            work.draft_size[i],
        )
    find_routes(case, net, work)
    bound = upper_bound(case, net, work)
    # The bounds are loose, and waiting for them to prove a move bad takes ten times as long as
    # guessing so. How bold the guess is varies, so that every good move keeps its chance.
    bold = uniform(work)
    if bound - min(0.9 * bold, 0.6) * abs(bound - net.flow_profit) < needed:
        return False
    reprice_basis(case, net, work)
    return optimise(case, net, work, needed, 0.05 / (bold + 0.05), temperature)


@entry
def anneal(
    case: Record, net: Record, before: Record, work: Record, moves: int, temperature: float
) -> float:
    """Try so many moves and return the profit reached. With none, solve the network afresh."""
    if not moves or net.columns > COLUMNS - 100_000:
        _rebuild(case, net, before, work)
    for _ in range(moves):
        if propose(case, net, work) and _succeeds(case, net, work, temperature):
            _commit(case, net, before, work)
        else:
            _undo(case, net, before, work)
    return _profit(case, net)
