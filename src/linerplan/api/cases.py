"""Making, reading, checking and changing cases, and saving results."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linerplan.api.given import CaseOrPath, as_case
from linerplan.api.record import warn
from linerplan.case.calls import dropped_windows, listed_calls
from linerplan.case.changes import needless_changes, rechecked, target_of, with_changes, with_doubts
from linerplan.case.checks.effects import idle_changes
from linerplan.case.checks.rules import treaty_calls_can_stay
from linerplan.case.schema import Case, Service
from linerplan.case.targets import Value, parse_target
from linerplan.errors import InputError, Problem
from linerplan.files.read import Reading, read_services_table, read_tables
from linerplan.plan.result import Result
from linerplan.plan.types import Plan
from linerplan.sea.figure_doubts import figure_doubts

if TYPE_CHECKING:
    from linerplan.studies.results import Findings


def read_case(path: str | Path, *, encoding: str | None = None, decimal: str | None = None) -> Case:
    """Read a folder of CSV files, a workbook, or `example:NAME`.

    Raises `InputError` with every problem found, and issues each doubt as a `CaseWarning`.
    `encoding` and `decimal` ("point" or "comma") settle what a file leaves unclear.
    """
    return accept(read_tables(path, encoding, decimal))


def with_services(
    case: Case, services: str | Path | Plan, encoding: str | None = None,
    values: Mapping[str, Value] | None = None, factors: Mapping[str, Value] | None = None,
) -> Case:  # fmt: skip
    """The case with the services of a plan, a saved plan or a services table, and then changed."""
    from linerplan.files.saved.plan import with_saved_services
    from linerplan.files.saved.schedule import with_saved_schedule
    from linerplan.sea.longer_legs import longer_legs

    before, terms = case, {service.service: service for service in case.services}

    def under_treaty(new: Service) -> Service:
        """A plan does not repeat the treaty, so a service that states no terms keeps the case's."""
        old = terms.get(new.service)
        if not old or new.must_call or new.partner_share != 1:
            return new
        return replace(new, partner_share=old.partner_share, must_call=old.must_call)

    source = services if isinstance(services, Plan) else Path(services).expanduser()
    if isinstance(source, Plan) or source.suffix.casefold() == ".json":
        case, legs = with_saved_services(case, source)
    else:
        legs = []
        case = accept(
            read_services_table(
                case, source / "services.csv" if source.is_dir() else source, encoding
            )
        )
        if case.boxes_feel_the_clock:
            case = warn(*with_saved_schedule(case, source, encoding))
    case = replace(
        case, services=tuple(map(under_treaty, case.services)), sails=bool(case.services)
    )
    if faults := list(treaty_calls_can_stay(case)):
        raise InputError(*faults)
    case, raised = rechecked(before, case, figure_doubts)
    for record in case.changes:
        target = parse_target(target_of(record))
        if target.table == "services" and target.column.name not in ("partner_share", "must_call"):
            fault = f"{record} was made to services that others have replaced"
            raised.append(Problem(fault, "Change those instead.", is_error=False))
    case = warn(case, raised)
    if values or factors:
        case = warn(*_changed(case, values or {}, factors or {}))
    # A change may open the shorter way again, so the legs are judged last.
    return warn(case, longer_legs(case, legs, case.sources.get("services", "the plan")))


def accept(reading: Reading) -> Case:
    if reading.has_errors:
        raise InputError(*reading.problems)
    return warn(reading.case, reading.problems)


def base_figures(case: Case, command: str) -> Case:
    """The case for a command that does not plan for scenarios."""
    if not case.scenarios:
        return case
    fault = f"{command} plans the case's own figures, not its scenarios"
    return warn(replace(case, scenarios=()), [Problem(fault, "solve and evaluate use them.")])


def change(
    case: CaseOrPath,
    *,
    set: Mapping[str, Value] | None = None,
    scale: Mapping[str, Value] | None = None,
    services: str | Path | Plan | None = None,
) -> Case:
    """A copy of the case with targets set, then scaled: `set={"ports.lease_cost[4]": 4000}`.

    `services`, as `evaluate` takes them, replace the case's own first, so that targets reach them.
    """
    if services is not None:
        return with_services(as_case(case), services, None, set, scale)
    return warn(*_changed(as_case(case), set or {}, scale or {}))


def _changed(
    case: Case, values: Mapping[str, Value], factors: Mapping[str, Value]
) -> tuple[Case, list[Problem]]:
    changed, raised = with_changes(case, values, factors, figure_doubts)
    return changed, [*raised, *needless_changes(case, changed, values, factors)]


def _as_problem(doubt: str) -> Problem:
    message, stop, remedy = doubt.partition(". ")
    return Problem(message if stop else message.removesuffix("."), remedy, is_error=False)


def check(
    case: CaseOrPath,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    set: Mapping[str, Value] | None = None,
    scale: Mapping[str, Value] | None = None,
) -> "Findings":
    """Every problem in a case, and what was understood. Faults in the case are not raised."""
    from linerplan.sea.doubts import passage_doubts
    from linerplan.sea.voyage_checks import voyage_doubts
    from linerplan.service.window_doubts import limit_doubts, window_doubts
    from linerplan.studies.describe import describe, sailing_doubts
    from linerplan.studies.results import Findings

    if not isinstance(case, str | os.PathLike):
        case = as_case(case)
    try:
        reading = (
            Reading(case, tuple(map(_as_problem, case.doubts)))
            if isinstance(case, Case)
            else read_tables(os.fspath(case), encoding, decimal)
        )
    except InputError as error:
        return Findings(ok=False, problems=error.problems, understood=())
    if reading.has_errors:
        understood = tuple(describe(reading.case)) if reading.case.ports else ()
        return Findings(
            ok=False, problems=reading.problems, understood=understood, case=reading.case
        )
    try:
        changed, raised = _changed(
            with_doubts(reading.case, reading.problems), set or {}, scale or {}
        )
    except InputError as error:
        raise InputError(*error.problems, *reading.problems) from None
    standing = frozenset(changed.doubts)
    problems = (
        *(problem for problem in reading.problems if str(problem) in standing),
        *raised,
        *idle_changes(changed, "check"),
        *sailing_doubts(changed),
        *passage_doubts(changed),
        *window_doubts(changed),
        *limit_doubts(changed),
        *voyage_doubts(changed),
    )
    return Findings(
        ok=True,
        problems=problems,
        understood=tuple(describe(changed)),
        changes=changed.changes,
        case=changed,
    )


def new(path: str | Path, example: str = "six-ports") -> Path:
    """Write an example to edit: a folder, or a workbook if the path ends in `.xlsx`."""
    from linerplan.files.output.write_case import write_case

    place = Path(path).expanduser()
    write_case(read_case(f"example:{example.removeprefix('example:')}"), place)
    return place


def import_linerlib(
    folder: str | Path,
    instance: str,
    out: str | Path | None = None,
    *,
    level: str = "base",
    transit_limits: bool = False,
) -> Case:
    """Convert an instance of the LINERLIB benchmark, and write it to `out` if that is given.

    With `transit_limits`, each lane has LINERLIB's limit and a change of ship takes 48 hours.
    """
    from linerplan.files.linerlib import read_instance
    from linerplan.files.output.write_case import write_case

    case = accept(read_instance(Path(folder).expanduser(), instance, level, transit_limits))
    if out is not None:
        write_case(case, Path(out).expanduser())
    return case


def write(result: Result | CaseOrPath, path: str | Path) -> None:
    """Save a result as `.json`, `.xlsx`, `.html`, or else as a folder of CSV files.

    A case is saved as `.xlsx` or as a folder, and never over anything that exists.
    """
    from linerplan.files.output.write_case import save_case
    from linerplan.report.write import write_result

    if isinstance(result, Result):
        write_result(result, Path(path).expanduser())
    else:
        save_case(_without_replaced_calls(as_case(result)), Path(path).expanduser())


def _without_replaced_calls(case: Case) -> Case:
    """Saved beside the rotation that replaced them, they would contradict it."""
    sailed = {service.service for service in case.services if listed_calls(case, service)}
    calls = tuple(call for call in case.calls if call.service in sailed)
    return warn(replace(case, calls=calls), dropped_windows(case))


def read_plan(path: str | Path) -> Plan | Any:
    """Read a plan that was saved as JSON: a `Plan`, or the result of `reposition`."""
    from linerplan.files.saved.plan import is_dated_plan, load_dated_plan, load_plan

    file = Path(path).expanduser()
    return load_dated_plan(file) if is_dated_plan(file) else load_plan(file)
