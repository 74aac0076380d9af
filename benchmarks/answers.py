"""What the answers that come with every plan add to its time."""

import time
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any
from unittest.mock import patch

import linerplan
from benchmarks.measure import has_data, shared_case, verdict
from linerplan.flow import evaluator
from linerplan.plan import assemble

_REPEATS = 3


def cpu_seconds(case: linerplan.Case) -> tuple[float, float]:
    """Of one plan without its answers, and of the answers."""
    spent = []

    def timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        started = time.process_time()
        result = work(*arguments, **options)
        spent.append(time.process_time() - started)
        return result

    with (
        patch.object(evaluator, "explain_rejected", partial(timed, evaluator.explain_rejected)),
        patch.object(evaluator, "audit_answers", partial(timed, evaluator.audit_answers)),
        patch.object(assemble, "with_margins", partial(timed, assemble.with_margins)),
    ):
        timed(linerplan.evaluate, case)
    return spent[-1] - sum(spent[:-1]), sum(spent[:-1])


def answers() -> None:
    if not has_data("cases"):
        return
    runs = [cpu_seconds(shared_case("europe-asia-timetable")) for _ in range(_REPEATS)]
    plan, added = (median(column) for column in zip(*runs, strict=True))
    judged = verdict(f"{added / plan:.0%} more", "50%", added <= plan / 2)
    print("| Work | CPU seconds | Its answers | Against its target |\n" + "| --- " * 4 + "|")
    print(f"| europe-asia-timetable | {plan:.3g} | {added:.3g} | {judged} |")
