"""The plain models' way to HiGHS. SciPy's `milp` takes longer over a tiny model than HiGHS does."""

import highspy
import numpy as np

_Status = highspy.HighsModelStatus
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    # These only look for solutions, which branching finds sooner in a tiny model.
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def maximise(profit, bounds, whole, terms, limits):
    """The best profit and its variables, or minus infinity and None.

    `bounds` are the lows and the highs of the variables, and `limits` those of the rows.
    Each term is a row, a variable and a factor. Repeated terms add up.
    """
    width, height = len(profit), len(limits[0])
    rows, columns, factors = map(np.array, zip(*terms, strict=True))
    cells, place = np.unique(columns * height + rows, return_inverse=True)
    highs = highspy.Highs()
    for name, value in _OPTIONS.items():
        assert highs.setOptionValue(name, value) == highspy.HighsStatus.kOk, name
    taken = highs.passModel(
        width, height, len(cells),
        int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMaximize), 0,
        profit, *bounds, *limits,
        np.searchsorted(cells // height, np.arange(width + 1)), cells % height,
        np.bincount(place, factors), np.full(width, whole, np.int32),
    )  # fmt: skip
    assert taken != highspy.HighsStatus.kError
    highs.run()
    if (status := highs.getModelStatus()) == _Status.kInfeasible:
        return -np.inf, None
    assert status == _Status.kOptimal, status
    return highs.getObjectiveValue(), np.array(highs.getSolution().col_value)
