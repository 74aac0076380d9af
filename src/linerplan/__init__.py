"""Plan a container line's port calls, cargo and empties together, for the most profit.

    import linerplan

    plan = linerplan.solve(linerplan.read_case("example:six-ports"))

The names in `__all__` are the public API; no submodule is. They load on first use, so that the
command line's help needs no numeric library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from linerplan.plan.result import Result as _Result

__version__ = "0.1.0"

if TYPE_CHECKING:
    # Type checkers and editors read only imports, and take `as` to mean that a name is public.
    from linerplan.api.bookings import import_bookings as import_bookings
    from linerplan.api.cases import change as change
    from linerplan.api.cases import check as check
    from linerplan.api.cases import import_linerlib as import_linerlib
    from linerplan.api.cases import new as new
    from linerplan.api.cases import read_case as read_case
    from linerplan.api.cases import read_plan as read_plan
    from linerplan.api.cases import write as write
    from linerplan.api.compare import compare as compare
    from linerplan.api.design import design as design
    from linerplan.api.empties import reposition as reposition
    from linerplan.api.frames import from_frames as from_frames
    from linerplan.api.frames import to_frames as to_frames
    from linerplan.api.plans import evaluate as evaluate
    from linerplan.api.plans import reach as reach
    from linerplan.api.plans import solve as solve
    from linerplan.api.schedules import export_schedules as export_schedules
    from linerplan.api.schedules import import_schedules as import_schedules
    from linerplan.api.sheets import Sheets as Sheets
    from linerplan.api.sheets import example_names as example_names
    from linerplan.api.sheets import read_sheets as read_sheets
    from linerplan.api.studies import alliance as alliance
    from linerplan.api.studies import rank as rank
    from linerplan.api.studies import sweep as sweep
    from linerplan.budget import Progress as Progress
    from linerplan.case.schema import Case as Case
    from linerplan.errors import CaseWarning as CaseWarning
    from linerplan.errors import InfeasibleError as InfeasibleError
    from linerplan.errors import InputError as InputError
    from linerplan.errors import LinerplanError as LinerplanError
    from linerplan.errors import NoPlanYetError as NoPlanYetError
    from linerplan.plan.types import Plan as Plan
else:
    _NAMES_IN = {
        "api.bookings": ["import_bookings"],
        "api.cases": [
            "change",
            "check",
            "import_linerlib",
            "new",
            "read_case",
            "read_plan",
            "write",
        ],
        "api.compare": ["compare"],
        "api.design": ["design"],
        "api.empties": ["reposition"],
        "api.frames": ["from_frames", "to_frames"],
        "api.plans": ["evaluate", "reach", "solve"],
        "api.schedules": ["export_schedules", "import_schedules"],
        "api.sheets": ["Sheets", "example_names", "read_sheets"],
        "api.studies": ["alliance", "rank", "sweep"],
        "budget": ["Progress"],
        "case.schema": ["Case"],
        "errors": [
            "CaseWarning",
            "InfeasibleError",
            "InputError",
            "LinerplanError",
            "NoPlanYetError",
        ],
        "plan.types": ["Plan"],
    }
    _HOMES = {name: home for home, names in _NAMES_IN.items() for name in names}
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'linerplan' has no attribute '{name}'")
        return getattr(import_module(f"linerplan.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__


def _notebook_html(result: _Result) -> str:
    from linerplan.report.formats.notebook import notebook_html

    return notebook_html(result)


# Set here, it is in place however a result was come by, even from a pickle.
_Result._to_html = _notebook_html
