"""Copies of the network and its basis: to put back a rejected move, and to keep the best."""

from linerplan.designer.kernel.structures import Basis, Fleet, Services, Trade
from linerplan.jit import compiled


@compiled
def copy_services(fleet: Fleet, source: Services, target: Services) -> None:
    for service in range(source.count, target.count):
        target.calls[service] = 0
    target.count = source.count
    for i in range(fleet.classes):
        target.class_cost[i] = source.class_cost[i]
    for i in range(source.count):
        target.calls[i], target.vessel[i] = source.calls[i], source.vessel[i]
        target.miles[i], target.stay[i] = source.miles[i], source.stay[i]
        target.tolls[i] = source.tolls[i]
        for j in range(2):
            target.detour[i, j], target.spared[i, j] = source.detour[i, j], source.spared[i, j]
        for j in range(source.calls[i]):
            target.port_at[i, j], target.row_at[i, j] = source.port_at[i, j], source.row_at[i, j]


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
