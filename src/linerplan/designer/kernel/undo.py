"""Copies of the network and its basis: to put back a rejected move, and to keep the best."""

from linerplan.designer.kernel.structures import FIGURES, Basis, Fleet, Services, Trade
from linerplan.jit import compiled


@compiled
def copy_services(fleet: Fleet, source: Services, target: Services) -> None:
    for service in range(source.count, target.count):
        target.calls[service] = target.changes[service] = 0
    target.count = source.count
    for i in range(fleet.classes):
        target.class_cost[i] = source.class_cost[i]
    for i in range(source.count):
        target.calls[i], target.vessel[i] = source.calls[i], source.vessel[i]
        target.pinned[i], target.changes[i] = source.pinned[i], source.changes[i]
        target.ships[i], target.timed_for[i] = source.ships[i], source.timed_for[i]
        target.fewest[i], target.most[i] = source.fewest[i], source.most[i]
        target.miles[i], target.idle_hours[i] = source.miles[i], source.idle_hours[i]
        for ships in range(source.fewest[i], source.most[i] + 1):
            target.cost[i, ships] = source.cost[i, ships]
        for j in range(source.calls[i]):
            target.port_at[i, j], target.row_at[i, j] = source.port_at[i, j], source.row_at[i, j]
            for figure in range(FIGURES):
                target.call[i, j, figure] = source.call[i, j, figure]


@compiled
def copy_basis(trade: Trade, source: Basis, target: Basis) -> None:
    target.rows, target.columns = source.rows, source.columns
    target.closed, target.flow_profit = source.closed, source.flow_profit
    for i in range(source.rows):
        target.port[i], target.following[i] = source.port[i], source.following[i]
        target.leg_miles[i], target.limit[i] = source.leg_miles[i], source.limit[i]
        target.dual[i], target.slack_at[i] = source.dual[i], source.slack_at[i]
        target.basic[i], target.basic_lane[i] = source.basic[i], source.basic_lane[i]
        target.basic_profit[i], target.value[i] = source.basic_profit[i], source.value[i]
    for i in range(trade.lanes):
        target.key[i] = source.key[i]
