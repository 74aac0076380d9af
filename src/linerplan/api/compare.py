"""Comparing two plans, two cases, or one case with and without a change."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from linerplan.api.cases import change
from linerplan.api.given import CaseOrPath, as_case
from linerplan.api.plans import planning
from linerplan.api.record import recorded, reviewed
from linerplan.budget import Budget, Listener
from linerplan.case.schema import Case
from linerplan.case.targets import Value
from linerplan.errors import InfeasibleError, InputError, Problem, refuse
from linerplan.files.saved_plan import load_plan
from linerplan.plan.types import Plan
from linerplan.studies.baseline import start_from
from linerplan.studies.compare.plans import check_measures, compare_plans
from linerplan.studies.compare.types import Comparison
from linerplan.studies.compare.windows import WindowLoss


def compare(
    a: Plan | CaseOrPath,
    b: Plan | CaseOrPath | None = None,
    *,
    set: Mapping[str, Value] | None = None,
    scale: Mapping[str, Value] | None = None,
    risk: float = 0,
    tail: float = 0.1,
    sample: int | None = None,
    seed: int = 0,
    time_limit: float = 60,
    workers: int | None = None,
    progress: Listener | None = None,
) -> Comparison:
    """What changes from `a` to `b`. Each is a plan, a saved JSON plan, or a case to solve.

    `set` and `scale` change `b` alone, which is the same case as `a` unless it is given. Two cases
    share `time_limit`. Scenarios work as in `solve`. Where the change also costs a service its berth
    windows, `lost_windows` holds the two effects apart.
    """
    if b is None and not (set or scale):
        raise refuse(
            "there is nothing to compare with",
            "Give a second plan or case, or change the case with --set or --scale.",
        )
    first = _read(a)
    second = unchanged = first if b is None else _read(b)
    if set or scale:
        if isinstance(second, Plan):
            raise refuse(
                "--set and --scale change a case, and not a plan",
                "Give the case as B: compare plan.json CASE --set TARGET=VALUE.",
            )
        second = change(second, set=set, scale=scale)
    elif isinstance(first, Case):
        unchanged = first
    check_measures(_measures(first), _measures(second))
    windows = None
    if isinstance(unchanged, Case) and isinstance(second, Case):
        windows = WindowLoss.between(unchanged, second)

    def planned(case: Case, budget: Budget, like: Plan | None) -> Plan:
        # Starting from the other plan keeps a tie, or a short search, from showing as a change.
        start = start_from(case, like) if like else ()
        with planning(case, "mip", risk, tail, sample, seed, budget, None) as planner:
            return planner(case.planned_services, budget, start)

    def solved(side: str, given: Plan | Case, budget: Budget, like: Plan | Case) -> Plan:
        if isinstance(given, Plan):
            return given
        case = reviewed(given, "plan" if sample is None else "sample")
        try:
            return recorded(planned(case, budget, like if isinstance(like, Plan) else None), case)
        except InfeasibleError as error:
            raise InfeasibleError(f"In {side}: {error}") from None

    with Budget.of(time_limit, progress, workers).catching_interrupt() as whole:
        sides = whole.share(0.5) if windows else whole
        plan_a = solved("A", first, sides.share(0.5) if isinstance(second, Case) else sides, second)
        plan_b = solved("B", second, sides, plan_a)
        names = _name(a, plan_a), _name(a if b is None else b, plan_b)
        comparison = compare_plans(plan_a, plan_b, names)
        if not windows or whole.interrupt.is_set():
            return comparison

        def beside_a(case: Case, budget: Budget) -> Plan:
            return plan_a if case == first else planned(case, budget, plan_a)

        return replace(comparison, lost_windows=windows.price(plan_a, plan_b, beside_a, whole))


def is_saved_plan(path: str | os.PathLike[str]) -> bool:
    return Path(path).suffix.casefold() == ".json"


@contextmanager
def refusing_results(path: str | os.PathLike[str]) -> Iterator[None]:
    """A plan's workbook or CSV folder would otherwise be refused as a case with tables missing."""
    try:
        yield
    except InputError as error:
        files = {(p.file or "").removesuffix(".csv").rpartition(" ")[2] for p in error.problems}
        if not {"summary", "profit"} <= files:
            raise
        remedy = "Save the plan with --out plan.json, and give that."
        fault = "these are the tables of a result, which cannot be read back as a plan"
        raise InputError(Problem(fault, remedy, Path(path).name)) from None


def _read(given: Plan | CaseOrPath) -> Plan | Case:
    if isinstance(given, Plan | Case):
        return given
    if not isinstance(given, str | os.PathLike):
        raise refuse(
            f"a plan or a case is needed, but a value of type {type(given).__name__} was given",
            "Give a Plan, a Case, or the path of one.",
        )
    with refusing_results(given):
        return load_plan(Path(given).expanduser()) if is_saved_plan(given) else as_case(given)


def _measures(side: Plan | Case) -> tuple[str, str]:
    measured = side if isinstance(side, Plan) else side.settings
    return measured.currency, measured.unit


def _name(given: Plan | CaseOrPath, plan: Plan) -> str:
    return plan.case if isinstance(given, Plan | Case) else Path(given).name or plan.case
