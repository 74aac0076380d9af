"""The flows of a case over a ring whose calls are columns of the model."""

import numpy as np

from linerplan.case.boxes import boxes_of
from linerplan.flow.constraints import (
    Load,
    balance_empties,
    sell_cargo,
    share_capacity,
    stream_cargo,
)
from linerplan.flow.model import Model
from linerplan.sea.chart import chart_for
from linerplan.search.corridor.calls import Calls
from linerplan.search.corridor.cargo import carry_cargo
from linerplan.search.corridor.ring import Ring


def move_boxes(model: Model, ring: Ring, calls: Calls) -> list[Load]:
    case, network, boxes = ring.case, ring.network, boxes_of(ring.case)
    opened = np.concatenate([calls.called, np.full(len(network) - len(calls.called), -1)])
    rates = boxes.rate
    if not ring.provable:  # The direct passage stands in for the reachable distance.
        miles = chart_for(case, ring.vessel).miles[boxes.origin, boxes.destination]
        rates = rates + boxes.by_mile * case.settings.rate_per_mile * np.nan_to_num(miles, posinf=0)
    carried = sell_cargo(model, boxes, rates)
    if not ring.stands_alone:
        loads = [pool.streams.load for pool in stream_cargo(model, case, network, carried, opened)]
    else:
        loads = carry_cargo(model, ring, calls, carried)
    empties = balance_empties(model, case, network, carried, opened)
    loads += empties.loads if empties else []
    share_capacity(model, case, network, loads)
    return loads
