"""Plan a container line's port calls, cargo and empties together, for the most profit.

    import linerplan

    plan = linerplan.solve(linerplan.read_case("example:six-ports"))

The names in `__all__` are the public API; no submodule is. They load on first use, so that the
command line's help needs no numeric library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from linerplan.plan.result import Result as _Result

if TYPE_CHECKING:
    from linerplan.api.bookings import import_bookings
    from linerplan.api.cases import change, check, import_linerlib, new, read_case, read_plan, write
    from linerplan.api.compare import compare
    from linerplan.api.design import design
    from linerplan.api.empties import reposition
    from linerplan.api.frames import from_frames, to_frames
    from linerplan.api.plans import evaluate, reach, solve
    from linerplan.api.schedules import export_schedules, import_schedules
    from linerplan.api.sheets import Sheets, example_names, read_sheets
    from linerplan.api.studies import alliance, rank, sweep
    from linerplan.budget import Progress
    from linerplan.case.schema import Case
    from linerplan.errors import (
        CaseWarning,
        InfeasibleError,
        InputError,
        LinerplanError,
        NoPlanYetError,
    )
    from linerplan.plan.types import Plan

__version__ = "0.1.0"
__all__ = [
    "Case",
    "CaseWarning",
    "InfeasibleError",
    "InputError",
    "LinerplanError",
    "NoPlanYetError",
    "Plan",
    "Progress",
    "Sheets",
    "alliance",
    "change",
    "check",
    "compare",
    "design",
    "evaluate",
    "example_names",
    "export_schedules",
    "from_frames",
    "import_bookings",
    "import_linerlib",
    "import_schedules",
    "new",
    "rank",
    "reach",
    "read_case",
    "read_plan",
    "read_sheets",
    "reposition",
    "solve",
    "sweep",
    "to_frames",
    "write",
]
_HOMES = (
    "errors",
    "budget",
    "case.schema",
    "plan.types",
    "api.cases",
    "api.sheets",
    "api.plans",
    "api.design",
    "api.studies",
    "api.frames",
    "api.compare",
    "api.empties",
    "api.schedules",
    "api.bookings",
)


def __getattr__(name: str) -> Any:
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(f"linerplan.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module 'linerplan' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__


def _notebook_html(result: _Result) -> str:
    from linerplan.report.formats.notebook import notebook_html

    return notebook_html(result)


# Set here, it is in place however a result was come by, even from a pickle.
_Result._to_html = _notebook_html
