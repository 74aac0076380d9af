"""Random numbers from a xorshift generator, so that a run repeats on any thread or machine."""

import numpy as np

from linerplan.designer.kernel.structures import Dice
from linerplan.jit import compiled


@compiled
def uniform(dice: Dice) -> float:
    x = dice.random
    x ^= x << np.uint64(13)
    x ^= x >> np.uint64(7)
    x ^= x << np.uint64(17)
    dice.random = x
    return (float(x >> np.uint64(11)) + 0.5) / 2.0**53


@compiled
def below(dice: Dice, count: int) -> int:
    return min(int(uniform(dice) * count), count - 1)
