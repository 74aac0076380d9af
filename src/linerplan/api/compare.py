"""Comparing two plans, two cases, or one case with and without a change."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from linerplan.api.cases import change
from linerplan.api.given import CaseOrPath, as_case
from linerplan.api.limit import TimeLimit
from linerplan.api.planning import fitted_to, planning
from linerplan.api.record import recorded, reviewed, warn
from linerplan.budget import Budget, Listener
from linerplan.case.schema import Case
from linerplan.case.targets import Value
from linerplan.errors import InfeasibleError, InputError, Problem, refuse
from linerplan.files.saved.plan import load_plan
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
    with TimeLimit(time_limit) as limit:
        limit.expect_reading(a)
        first, second, windows = _sides(a, b, set, scale)
        doubts: list[Problem] = []
        if cases := [side for side in (first, second) if isinstance(side, Case)]:
            # Both sides must have the same draws, so the larger decides how many.
            larger, plans = max(cases, key=lambda case: len(case.demand)), len(cases)
            plans += WindowLoss.PLANS if windows else 0
            sample, doubts = fitted_to(limit, larger, sample, None, plans)

        def planned(case: Case, budget: Budget, like: Plan | Case) -> Plan:
            # Starting from the other plan keeps a tie, or a short search, from showing as a change.
            start = start_from(case, like) if isinstance(like, Plan) else ()
            with planning(case, "mip", risk, tail, sample, seed, budget, None) as planner:
                return planner(case.planned_services, budget, start)

        def solved(side: str, given: Plan | Case, budget: Budget, like: Plan | Case) -> Plan:
            if isinstance(given, Plan):
                return given
            case = reviewed(warn(given, doubts), "plan" if sample is None else "sample")
            try:
                return recorded(planned(case, budget, like), case)
            except InfeasibleError as error:
                raise error.led_by(f"In {side}:") from None

        def beside_a(case: Case, budget: Budget) -> Plan:
            return plan_a if case == first else planned(case, budget, plan_a)

        with limit.budget(progress, workers).catching_interrupt() as whole:
            both = whole.share(0.5) if windows else whole
            plan_a = solved("A", first, both.share(1 / max(len(cases), 1)), second)
            plan_b = solved("B", second, both, plan_a)
            names = _name(a, plan_a), _name(a if b is None else b, plan_b)
            comparison = compare_plans(plan_a, plan_b, names)
            if not windows or whole.interrupt.is_set():
                return comparison
            return replace(comparison, lost_windows=windows.price(plan_a, plan_b, beside_a, whole))


def _sides(
    a: Plan | CaseOrPath, b: Plan | CaseOrPath | None,
    values: Mapping[str, Value] | None, factors: Mapping[str, Value] | None,
) -> tuple[Plan | Case, Plan | Case, WindowLoss | None]:  # fmt: skip
    """A, B with its changes, and the berth windows that are lost between them."""
    first = _read(a)
    second = earlier = first if b is None else _read(b)
    if values or factors:
        if isinstance(second, Plan):
            raise refuse(
                "--set and --scale change a case, and not a plan",
                "Give the case as B: compare plan.json CASE --set TARGET=VALUE.",
            )
        second = change(second, set=values, scale=factors)
    elif isinstance(first, Case):
        earlier = first
    check_measures(_measures(first), _measures(second))
    if isinstance(earlier, Case) and isinstance(second, Case):
        return first, second, WindowLoss.between(earlier, second)
    return first, second, None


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
