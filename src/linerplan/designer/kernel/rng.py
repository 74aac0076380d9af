"""Random numbers from a xorshift generator, so that a run repeats on any thread or machine."""

import numpy as np

from linerplan.designer.kernel.structures import Rng
from linerplan.jit import compiled


@compiled
def draw_uniform(rng: Rng) -> float:
    x = rng.state
    x ^= x << np.uint64(13)
    x ^= x >> np.uint64(7)
    x ^= x << np.uint64(17)
    rng.state = x
    return (float(x >> np.uint64(11)) + 0.5) / 2.0**53


@compiled
def draw_below(rng: Rng, count: int) -> int:
    return min(int(draw_uniform(rng) * count), count - 1)
