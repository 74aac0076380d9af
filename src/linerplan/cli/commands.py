"""The commands. Each reads its arguments, calls the public function of its name, and delivers."""

import math
import warnings
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, Typer

import linerplan
from linerplan.cli import options as o
from linerplan.cli.bookings import import_bookings
from linerplan.cli.desk import desk
from linerplan.cli.limit import counting
from linerplan.cli.run import (
    check_outputs,
    checkpoint_file,
    deliver,
    doubts_only_on_failure,
    load,
    pairs,
    progress_line,
    say,
)
from linerplan.cli.schedules import export_schedules, import_schedules
from linerplan.errors import refuse

if TYPE_CHECKING:
    from linerplan.studies.compare.types import Comparison

_DESIGN_SECONDS = 60
_TODAY_SECONDS, _TODAY_SHARE = 5, 0.25
"""The most time for the plan of today's services, against which a design is shown."""

app = Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


class Method(StrEnum):
    MIP = "mip"
    ENUMERATE = "enumerate"


def _version(asked: bool) -> None:
    if asked:
        print(f"linerplan {linerplan.__version__}")
        raise Exit


@app.callback()
def about(
    version: Annotated[
        bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan a container line's port calls, cargo and empties together, for the most profit.

    Try: linerplan solve example:six-ports
    """


@app.command()
def new(
    path: Annotated[
        Path, Argument(metavar="PATH", help="A new folder, or a name ending in .xlsx.")
    ],
    example: Annotated[
        str, Option(metavar="NAME", help="The example to start from.")
    ] = "six-ports",
) -> None:
    """Write a case to edit."""
    written = linerplan.new(path, example)
    command = "reposition" if linerplan.read_case(written).is_for_equipment else "solve"
    say(f"Wrote {written}. Edit it, then run: linerplan {command} {path}")


app.command()(desk)


@app.command()
def check(
    case: o.CaseArgument,
    set_: o.Set = None, scale: o.Scale = None, json: o.Json = False, out: o.Out = None,
    encoding: o.Encoding = None, decimal: o.Decimal = None,
) -> None:  # fmt: skip
    """List every problem in a case, and what was understood."""
    check_outputs(out, case)
    values, factors = pairs("--set", set_), pairs("--scale", scale)
    findings = linerplan.check(case, encoding=encoding, decimal=decimal, set=values, scale=factors)
    deliver(findings, json, out)
    if not findings.ok:
        raise Exit(2)


@app.command()
def solve(
    case: o.CaseArgument,
    method: Annotated[Method, Option(help="enumerate is the paper's way: solve every rotation.")] = Method.MIP,
    baseline: o.Baseline = None, call_worth: o.CallWorth = False,
    risk: o.Risk = 0, tail: o.Tail = 0.1, sample: o.Sample = None, cluster: o.Cluster = None,
    set_: o.Set = None, scale: o.Scale = None, json: o.Json = False, out: o.Out = None,
    time_limit: o.TimeLimit = 60, seed: o.Seed = 0, workers: o.Workers = None,
    encoding: o.Encoding = None, decimal: o.Decimal = None,
) -> None:  # fmt: skip
    """Choose the calls along the corridors, and plan the flows."""
    with counting(time_limit, case, out) as left, progress_line() as progress:
        check_outputs(out, case, _file_of(baseline))
        read = load(case, set_, scale, encoding, decimal)
        plan = linerplan.solve(
            read, method=method.value, baseline=baseline, call_worth=call_worth,
            risk=risk, tail=tail, sample=sample, seed=seed, cluster=cluster,
            time_limit=left(read), workers=workers, progress=progress,
        )  # fmt: skip
    deliver(plan, json, out)


def _file_of(baseline: str | None) -> str | None:
    from linerplan.api.baselines import CARGO_FIRST
    from linerplan.api.given import names_file

    return baseline if baseline and baseline != CARGO_FIRST and names_file(baseline) else None


@app.command()
def evaluate(
    case: o.CaseArgument,
    rotation: o.Rotation = None, services: o.Services = None, call_worth: o.CallWorth = False,
    risk: o.Risk = 0, tail: o.Tail = 0.1, sample: o.Sample = None, cluster: o.Cluster = None,
    set_: o.Set = None, scale: o.Scale = None, json: o.Json = False, out: o.Out = None,
    time_limit: o.TimeLimit = 60, seed: o.Seed = 0, workers: o.Workers = None,
    encoding: o.Encoding = None, decimal: o.Decimal = None,
) -> None:  # fmt: skip
    """Plan the flows of given rotations."""
    if services and rotation is not None:
        raise refuse("both --rotation and --services are given", "Give one of them.")
    with counting(time_limit, case, out) as left, progress_line() as progress:
        check_outputs(out, case, services)
        read = load(case, set_, scale, encoding, decimal, services)
        plan = linerplan.evaluate(
            read, rotation, call_worth=call_worth,
            risk=risk, tail=tail, sample=sample, seed=seed, cluster=cluster,
            time_limit=left(read), workers=workers, progress=progress,
        )  # fmt: skip
    deliver(plan, json, out)


@app.command()
def compare(
    a: Annotated[str, Argument(metavar="A", help="A plan saved as JSON, or a case to solve.")],
    b: Annotated[str | None, Argument(metavar="[B]", help="Another, or A again. --set changes only B.")] = None,
    services: Annotated[Path | None, Option(metavar="FILE", help="A table or saved plan for B to sail.")] = None,
    risk: o.Risk = 0, tail: o.Tail = 0.1, sample: o.Sample = None,
    set_: o.Set = None, scale: o.Scale = None, json: o.Json = False, out: o.Out = None,
    time_limit: o.TimeLimit = 60, seed: o.Seed = 0, workers: o.Workers = None,
    encoding: o.Encoding = None, decimal: o.Decimal = None,
) -> None:  # fmt: skip
    """Show what changes between two plans or cases, or with --set."""

    def side(path: str, services: Path | None = None) -> "str | linerplan.Case":
        from linerplan.api.compare import is_saved_plan, refusing_results

        with refusing_results(path):
            if not is_saved_plan(path):
                return load(path, None, None, encoding, decimal, services)
        if services:
            raise refuse("--services changes a case, and not a plan", "Give the case as B.")
        return path

    with (
        counting(time_limit, a, out) as left,
        doubts_only_on_failure(),
        progress_line() as progress,
    ):
        check_outputs(out, a, b, services)
        first, second = side(a), side(b or a, services) if b is not None or services else None
        read = next((x for x in (first, second) if isinstance(x, linerplan.Case)), None)
        comparison = linerplan.compare(
            first, second, set=pairs("--set", set_), scale=pairs("--scale", scale),
            risk=risk, tail=tail, sample=sample, seed=seed,
            time_limit=left(read), workers=workers, progress=progress,
        )  # fmt: skip
    deliver(comparison, json, out)


@app.command()
def reach(
    case: o.CaseArgument,
    rotation: o.Rotation = None,
    set_: o.Set = None, scale: o.Scale = None, json: o.Json = False, out: o.Out = None,
    encoding: o.Encoding = None, decimal: o.Decimal = None,
) -> None:  # fmt: skip
    """Show the reachable distance matrix of a rotation."""
    check_outputs(out, case)
    deliver(linerplan.reach(load(case, set_, scale, encoding, decimal), rotation), json, out)


@app.command()
def rank(
    case: o.CaseArgument,
    top: Annotated[int | None, Option(metavar="N", min=1, help="The best N.", show_default="10")] = None,
    all_: Annotated[bool, Option("--all", help="Every rotation of a small corridor.")] = False,
    random: Annotated[int | None, Option(metavar="N", min=1, help="N draws by the paper's Algorithm 1.")] = None,
    set_: o.Set = None, scale: o.Scale = None, json: o.Json = False, out: o.Out = None,
    time_limit: o.TimeLimit = 60, seed: o.Seed = 0, workers: o.Workers = None,
    encoding: o.Encoding = None, decimal: o.Decimal = None,
) -> None:  # fmt: skip
    """List rotations by profit."""
    if sum(map(bool, (top, all_, random))) > 1:
        raise refuse("--top, --all and --random exclude each other", "Give one of them.")
    with counting(time_limit, case, out) as left, progress_line() as progress:
        check_outputs(out, case)
        read = load(case, set_, scale, encoding, decimal)
        ranking = linerplan.rank(
            read, top or 10, all=all_, random=random, seed=seed,
            time_limit=left(read), workers=workers, progress=progress,
        )  # fmt: skip
    deliver(ranking, json, out)


@app.command()
def sweep(
    case: o.CaseArgument,
    vary: Annotated[list[str], Option(metavar="TARGET=A,B,C", help="Values, or factors as x0.9. Several make a grid.")],
    all_: Annotated[bool, Option("--all", help="Also rank every rotation at each value.")] = False,
    set_: o.Set = None, scale: o.Scale = None, json: o.Json = False, out: o.Out = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="In all.", show_default="60 a plan")] = None,
    seed: o.Seed = 0, workers: o.Workers = None, cluster: o.Cluster = None,
    encoding: o.Encoding = None, decimal: o.Decimal = None,
) -> None:  # fmt: skip
    """Find the best plan for each value of some targets."""
    values = {target: listed.split(",") for target, listed in pairs("--vary", vary).items()}
    with counting(time_limit, case, out) as left, progress_line() as progress:
        check_outputs(out, case)
        read = load(case, set_, scale, encoding, decimal)
        result = linerplan.sweep(
            read,
            values,
            all=all_,
            time_limit=time_limit and left(read),
            workers=workers,
            cluster=cluster,
            progress=progress,
        )
    deliver(result, json, out)


app.command()(import_schedules)
app.command()(import_bookings)
app.command()(export_schedules)


@app.command()
def import_linerlib(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="LINERLIB's data folder.")],
    instance: Annotated[
        str, Argument(metavar="INSTANCE", help="Such as Baltic or WorldSmall_Fixed_Sep.")
    ],
    out: Annotated[Path, Option(metavar="PATH", help="A new folder, or a name ending in .xlsx.")],
    level: Annotated[
        str, Option(metavar="base|high|low", help="The size and cost of the fleet.")
    ] = "base",
    transit_limits: Annotated[
        bool, Option("--transit-limits", help="Add its limits, and 48 hours for a connection.")
    ] = False,
) -> None:
    """Convert a LINERLIB instance to a case."""
    case = linerplan.import_linerlib(
        folder, instance, out, level=level, transit_limits=transit_limits
    )
    say(f"Wrote {out}: {len(case.ports)} ports and {len(case.demand):,} lanes.")


@app.command()
def design(
    case: o.CaseArgument,
    services: Annotated[Path | None, Option(metavar="FILE", help="Start from this table or saved plan.")] = None,
    keep: Annotated[list[str] | None, Option(metavar="NAME", help="A service to leave as it is. Repeatable.")] = None,
    fresh: Annotated[bool, Option("--fresh", help="Start from the kept services alone.")] = False,
    max_changes: Annotated[int | None, Option(metavar="N", min=0, help="Calls to add, drop or move, at most.")] = None,
    baseline: o.NetworkBaseline = None,
    iterations: Annotated[int | None, Option(metavar="N", min=1, help="Moves to try; repeats exactly.")] = None,
    checkpoint: Annotated[Path | None, Option(metavar="FILE", help="Where to save the best so far.")] = None,
    set_: o.Set = None, scale: o.Scale = None, json: o.Json = False, out: o.Out = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="In all.", show_default="60")] = None,
    seed: o.Seed = 0, workers: o.Workers = None, cluster: o.Cluster = None,
    encoding: o.Encoding = None, decimal: o.Decimal = None,
) -> None:  # fmt: skip
    """Build services from the fleet."""
    if time_limit is None:
        time_limit = math.inf if iterations else _DESIGN_SECONDS
    # The count ends early, so that a first run does not seem overdue while it compiles.
    with counting(time_limit, case, out) as left:
        check_outputs(
            [*(out or ()), *filter(None, [checkpoint])], case, services, _file_of(baseline)
        )
        read = load(case, set_, scale, encoding, decimal, services)
        seconds = min(_TODAY_SECONDS, _TODAY_SHARE * left(read))
        today = None if json or max_changes is None else _plan_today(read, seconds)
    with checkpoint_file(checkpoint, out, read.name) as saved:
        with progress_line() as progress:
            plan = linerplan.design(
                read, keep=keep or (), fresh=fresh, max_changes=max_changes, baseline=baseline, time_limit=left(read),
                iterations=iterations, seed=seed, checkpoint=saved, workers=workers, cluster=cluster, progress=progress,
            )  # fmt: skip
        deliver(plan, json, out, today and _against_today(today, plan))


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


@app.command()
def reposition(
    case: o.CaseArgument,
    services: o.Services = None,
    previous: Annotated[Path | None, Option(metavar="FILE", help="Yesterday's plan, to keep close to.")] = None,
    set_: o.Set = None, scale: o.Scale = None, json: o.Json = False, out: o.Out = None,
    time_limit: o.TimeLimit = 60, workers: o.Workers = None,
    encoding: o.Encoding = None, decimal: o.Decimal = None,
) -> None:  # fmt: skip
    """Say what to do with empties, day by day, from today's stocks."""
    with counting(time_limit, case, out) as left, progress_line(of_cost=True) as progress:
        check_outputs(out, case, services, previous)
        read = load(case, set_, scale, encoding, decimal, services)
        plan = linerplan.reposition(
            read, previous=previous, time_limit=left(read), workers=workers, progress=progress
        )  # fmt: skip
    deliver(plan, json, out)


@app.command()
def alliance(
    case: o.CaseArgument,
    set_: o.Set = None, scale: o.Scale = None, json: o.Json = False, out: o.Out = None,
    time_limit: o.TimeLimit = 60, seed: o.Seed = 0, workers: o.Workers = None,
    encoding: o.Encoding = None, decimal: o.Decimal = None,
) -> None:  # fmt: skip
    """Compare carriers alone and pooled, and say who pays whom."""
    with counting(time_limit, case, out) as left, progress_line() as progress:
        check_outputs(out, case)
        read = load(case, set_, scale, encoding, decimal)
        result = linerplan.alliance(read, time_limit=left(read), workers=workers, progress=progress)
    deliver(result, json, out)
