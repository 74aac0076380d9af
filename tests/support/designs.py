"""One short chain of the design search, with nothing around it."""

from linerplan.budget import Budget
from linerplan.designer.chain import Stretch, run_stretch
from linerplan.designer.loops import LoopNetwork


def annealed(instance, seed):
    """The network at the end of a cooling from hot, which has tried every kind of move."""
    temperatures = (0.2 * instance.shipload, 1e-4)
    return run_stretch(
        Stretch(instance, LoopNetwork(()), 0, temperatures, (seed,), 3000, 0, Budget())
    ).end
