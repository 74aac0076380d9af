"""Copies of the network and its flows: to put back a refused move, and to keep the best.

The fields come from each structure's declaration, so one that is added there is copied too.
"""

from collections.abc import Callable
from typing import Any

from numba import literal_unroll

from linerplan.designer.kernel.structures import (
    LANES,
    ROWS,
    SERVICES,
    LpState,
    Services,
    Trade,
    dtype_of,
)
from linerplan.jit import compiled

InUse = tuple[tuple[int, int], ...]
"""Declared lengths, each with the number of entries that are in use in arrays of that length."""


@compiled
def _copy_array(source: Any, target: Any, in_use: InUse) -> None:
    entries = len(source)
    for declared, used in in_use:
        if declared == len(source):
            entries = used
    old, new = source.flat, target.flat
    for i in range(entries * (source.size // len(source))):
        new[i] = old[i]


def _copier(kind: type) -> Callable[[Any, Any, InUse], None]:
    """A compiled function that copies every field. numba unrolls the loops over their names."""
    dtype = dtype_of(kind)
    arrays = tuple(name for name in dtype.names or () if dtype[name].shape)
    scalars = tuple(name for name in dtype.names or () if name not in arrays)

    @compiled
    def copy(source: Any, target: Any, in_use: InUse) -> None:
        for scalar in literal_unroll(scalars):
            target[scalar] = source[scalar]
        for array in literal_unroll(arrays):
            _copy_array(source[array], target[array], in_use)

    return copy


_copy_services, _copy_lp = _copier(Services), _copier(LpState)


@compiled
def copy_services(source: Services, target: Services) -> None:
    _copy_services(source, target, ((SERVICES, source.count),))


@compiled
def copy_lp(trade: Trade, source: LpState, target: LpState) -> None:
    _copy_lp(source, target, ((ROWS, source.rows), (LANES, trade.lanes)))
