"""How a case's changes and doubts reach the user.

Every command starts with `reviewed(case)` and ends with `recorded(result, case)`. The outputs
then need to know nothing: they show the `changes` and `warnings` that every result has.
"""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from linerplan.case.changes import with_doubts
from linerplan.case.checks.effects import Purpose, idle_changes
from linerplan.case.schema import Case
from linerplan.errors import CaseWarning, InfeasibleError, Problem, refuse
from linerplan.plan.result import Result
from linerplan.sea.doubts import passage_doubts
from linerplan.sea.voyage_checks import voyage_doubts
from linerplan.service.fleet import sail_services
from linerplan.service.window_doubts import window_doubts

R = TypeVar("R", bound=Result)


def warn(case: Case, problems: Iterable[Problem]) -> Case:
    """Issue each problem as a warning, and keep it with the case for the outputs."""
    problems = list(problems)
    for problem in problems:
        warnings.warn(str(problem), CaseWarning, stacklevel=4)
    return with_doubts(case, problems)


def need_demand(case: Case) -> None:
    if case.is_for_equipment:
        remedy = "Fill in a demand table, or plan its empties with reposition."
        raise refuse("the case has dated tables and no demand", remedy)


def reviewed(case: Case, purpose: Purpose = "plan") -> Case:
    """Whether a change has any effect depends on the command, so it is judged only now."""
    if purpose != "reposition":
        need_demand(case)
    windows = () if purpose == "reach" else window_doubts(case)
    voyages = voyage_doubts(case) if purpose == "reposition" else ()
    passages = _long_ways(case) if case.demand and purpose != "reach" else ()
    return warn(case, (*idle_changes(case, purpose), *windows, *voyages, *passages))


def _long_ways(case: Case) -> Iterable[Problem]:
    """A plan warns of its own passages. Where there can be none, they may well be the reason."""
    given = [service for service in case.services if service.rotation and service.vessel]
    try:
        sail_services(case, given)
    except InfeasibleError:
        return passage_doubts(replace(case, services=tuple(given)))
    return ()


def recorded(result: R, case: Case) -> R:
    """The result with the changes and doubts of its case."""
    doubts = tuple(dict.fromkeys((*case.doubts, *result.warnings)))
    names = tuple((port.port, port.name) for port in case.ports if port.name)
    return replace(result, changes=case.changes, warnings=doubts, port_names=names)
