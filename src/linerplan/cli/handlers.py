"""How the terminal runs a command: by `run_on_case`, unless it has a handler of its own."""

import math
import warnings
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from typer import Exit

import linerplan
from linerplan.cli.given import Given
from linerplan.cli.limit import counting
from linerplan.cli.run import (
    check_outputs,
    checkpoint_file,
    deliver,
    doubts_only_on_failure,
    load,
    progress_line,
    say,
)
from linerplan.errors import refuse

if TYPE_CHECKING:
    from linerplan.studies.compare.types import Comparison

_AROUND_THE_CALL = ("case", "encoding", "decimal", "services", "set", "scale", "json", "out")
"""The options for reading the case and delivering the result. The function gets the others."""
_DESK_LIBRARIES = ("starlette", "uvicorn", "python_multipart", "platformdirs", "filelock")
_DESIGN_SECONDS = 60
_TODAY_SECONDS, _TODAY_SHARE = 5, 0.25
"""The most time for the plan of today's services, against which a design is shown."""


def run_on_case(given: Given, *unused: str, **instead: Any) -> None:
    """Read, call and deliver. The call lacks the `unused` options, and has some values `instead`."""
    command, limit = given.command, given["time_limit"]
    options = given.without(*_AROUND_THE_CALL, *unused) | instead
    with (
        counting(limit, given["case"], given["out"]) as left,
        progress_line(of_cost=command.is_dated) as progress,
    ):
        check_outputs(given)
        case = load(given["case"], given, given["services"])
        if command.takes("time_limit"):
            options |= {"time_limit": None if limit is None else left(case), "progress": progress}
        result = command.call(case, **options)
    deliver(result, given["json"], given["out"])


def new(given: Given) -> None:
    written = linerplan.new(given["path"], given["example"])
    command = "reposition" if linerplan.read_case(written).is_for_equipment else "solve"
    say(f"Wrote {written}. Edit it, then run: linerplan {command} {given['path']}")


def desk(given: Given) -> None:
    if not all(map(find_spec, _DESK_LIBRARIES)):
        raise refuse(
            "the desk needs the extra linerplan[desk], which is not installed",
            'In the folder that you installed linerplan from, run: pip install ".[desk]"',
        )
    from linerplan.desk.server import serve

    serve(say=say, browse=not given["no_browser"], **given.without("no_browser"))


def check(given: Given) -> None:
    check_outputs(given)
    findings = linerplan.check(**given.without("json", "out"))
    deliver(findings, given["json"], given["out"])
    if not findings.ok:
        raise Exit(2)


def evaluate(given: Given) -> None:
    if given["services"] and given["rotation"] is not None:
        raise refuse("both --rotation and --services are given", "Give one of them.")
    run_on_case(given)


def compare(given: Given) -> None:
    # The sides are read as they are, since the function itself makes the changes to B.
    unchanged = Given(given.command, {name: given[name] for name in ("encoding", "decimal")})

    def side(path: str, services: Path | None = None) -> "str | linerplan.Case":
        from linerplan.api.compare import is_saved_plan, refusing_results

        with refusing_results(path):
            if not is_saved_plan(path):
                return load(path, unchanged, services)
        if services:
            raise refuse("--services changes a case, and not a plan", "Give the case as B.")
        return path

    a, b, services = given["a"], given["b"], given["services"]
    with (
        counting(given["time_limit"], a, given["out"]) as left,
        doubts_only_on_failure(),
        progress_line() as progress,
    ):
        check_outputs(given)
        first, second = side(a), side(b or a, services) if b is not None or services else None
        read = next((x for x in (first, second) if isinstance(x, linerplan.Case)), None)
        comparison = linerplan.compare(
            first, second, set=given["set"], scale=given["scale"], time_limit=left(read),
            progress=progress, **given.without(*_AROUND_THE_CALL, "a", "b", "time_limit"),
        )  # fmt: skip
    deliver(comparison, given["json"], given["out"])


def rank(given: Given) -> None:
    if sum(bool(given[name]) for name in ("top", "all", "random")) > 1:
        raise refuse("--top, --all and --random exclude each other", "Give one of them.")
    run_on_case(given, top=given["top"] or 10)


def sweep(given: Given) -> None:
    values = {target: listed.split(",") for target, listed in given["vary"].items()}
    run_on_case(given, "seed", vary=values)


def import_files(given: Given) -> None:
    with doubts_only_on_failure():
        result = given.command.call(**given.without("json"))
    deliver(result, given["json"], None)


def export_schedules(given: Given) -> None:
    for path in given["out"]:
        linerplan.export_schedules(out=path, **given.without("out"))
        say(f"Saved {path}")


def import_linerlib(given: Given) -> None:
    case = linerplan.import_linerlib(**given.without())
    say(f"Wrote {given['out']}: {len(case.ports)} ports and {len(case.demand):,} lanes.")


def design(given: Given) -> None:
    limit, out, checkpoint = given["time_limit"], given["out"], given["checkpoint"]
    if limit is None:
        limit = math.inf if given["iterations"] else _DESIGN_SECONDS
    # The count ends early, so that a first run does not seem overdue while it compiles.
    with counting(limit, given["case"], out) as left:
        check_outputs(given, checkpoint)
        case = load(given["case"], given, given["services"])
        seconds = min(_TODAY_SECONDS, _TODAY_SHARE * left(case))
        shows_today = given["max_changes"] is not None and not given["json"]
        today = _plan_today(case, seconds) if shows_today else None
    with checkpoint_file(checkpoint, out, case.name) as saved:
        with progress_line() as progress:
            options = given.without(*_AROUND_THE_CALL)
            options |= {"time_limit": left(case), "checkpoint": saved, "progress": progress}
            plan = linerplan.design(case, **options)
        deliver(plan, given["json"], out, today and _against_today(today, plan))


def _plan_today(case: "linerplan.Case", seconds: float) -> "linerplan.Plan | None":
    """None if today's services cannot do all that is required."""
    from linerplan.api.limit import LateWarning

    try:
        with doubts_only_on_failure():
            warnings.simplefilter("ignore", LateWarning)  # This limit is not the command's.
            return linerplan.solve(case, time_limit=seconds)
    except linerplan.InfeasibleError:
        return None


def _against_today(today: "linerplan.Plan", plan: "linerplan.Plan") -> "Comparison":
    from linerplan.studies.compare.plans import compare_plans

    return compare_plans(today, plan, ("Today", "Designed"))


HANDLERS: dict[str, Callable[[Given], None]] = {
    "new": new,
    "desk": desk,
    "check": check,
    "evaluate": evaluate,
    "compare": compare,
    "rank": rank,
    "sweep": sweep,
    "import-schedules": import_files,
    "import-bookings": import_files,
    "export-schedules": export_schedules,
    "import-linerlib": import_linerlib,
    "design": design,
    "alliance": lambda given: run_on_case(given, "seed"),  # Like sweep, it draws nothing at random.
}
