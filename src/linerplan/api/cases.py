"""Making, reading, checking and changing cases, and saving results."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from linerplan.case.checks import treaty_calls_can_stay
from linerplan.case.scenarios import scenario_problems
from linerplan.case.schema import Case, Service
from linerplan.case.targets import Value, apply_changes
from linerplan.errors import CaseWarning, InputError, Problem
from linerplan.files.read import Reading, read_services_table, read_tables
from linerplan.files.saved_plan import load_plan, with_saved_services
from linerplan.plan.types import Plan, Result
from linerplan.studies.results import Findings


def read_case(path: str | Path, *, encoding: str | None = None, decimal: str | None = None) -> Case:
    """Read a folder of CSV files, a workbook, or `example:NAME`.

    Raises `InputError` with every problem found, and issues each doubt as a `CaseWarning`.
    `encoding` and `decimal` ("point" or "comma") settle what a file leaves unclear.
    """
    return accept(read_tables(path, encoding, decimal))


def with_services(case: Case, services: str | Path | Plan, encoding: str | None = None) -> Case:
    """The case with the services of a plan, a saved plan or a services table."""
    terms = {service.service: service for service in case.services}

    def under_treaty(new: Service) -> Service:
        """A plan does not repeat the treaty, so a service that states no terms keeps the case's."""
        old = terms.get(new.service)
        if not old or new.must_call or new.partner_share != 1:
            return new
        return replace(new, partner_share=old.partner_share, must_call=old.must_call)

    source = services if isinstance(services, Plan) else Path(services).expanduser()
    if isinstance(source, Plan) or source.suffix.casefold() == ".json":
        case = with_saved_services(case, source)
    else:
        case = accept(
            read_services_table(
                case, source / "services.csv" if source.is_dir() else source, encoding
            )
        )
    case = replace(
        case, services=tuple(map(under_treaty, case.services)), sails=bool(case.services)
    )
    if faults := list(treaty_calls_can_stay(case)):
        raise InputError(*faults)
    return case


def accept(reading: Reading) -> Case:
    if reading.has_errors:
        raise InputError(*reading.problems)
    warn(reading.problems)
    return reading.case


def base_figures(case: Case, command: str) -> Case:
    """The case for a command that does not plan for scenarios."""
    if not case.scenarios:
        return case
    warn(
        [
            Problem(
                f"{command} plans the case's own figures, not its scenarios",
                "solve and evaluate use them.",
            )
        ]
    )
    return replace(case, scenarios=())


def warn(problems: Iterable[Problem]) -> None:
    for problem in problems:
        warnings.warn(str(problem), CaseWarning, stacklevel=4)


def change(
    case: Case, *, set: Mapping[str, Value] | None = None, scale: Mapping[str, Value] | None = None
) -> Case:
    """A copy of the case with targets set, then scaled: `set={"ports.lease_cost[4]": 4000}`."""
    changed = apply_changes(case, (set or {}).items(), (scale or {}).items())
    if changed is not case and (faults := [p for p in scenario_problems(changed) if p.is_error]):
        raise InputError(*faults)
    if changed.empty_balance != case.empty_balance and not changed.settings.empty_balance:
        fault = (
            f"the changes switch empty_balance from {case.empty_balance} to {changed.empty_balance}"
        )
        warn([Problem(fault, "Set empty_balance to say which is meant.")])
    return changed


def check(
    case: str | Path | Case,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    set: Mapping[str, Value] | None = None,
    scale: Mapping[str, Value] | None = None,
) -> Findings:
    """Every problem in a case, and what was understood. Faults in the case are not raised."""
    from linerplan.studies.describe import describe, sailing_doubts

    try:
        reading = (
            Reading(case, ()) if isinstance(case, Case) else read_tables(case, encoding, decimal)
        )
    except InputError as error:
        return Findings(ok=False, problems=error.problems, understood=())
    if reading.has_errors:
        understood = tuple(describe(reading.case)) if reading.case.ports else ()
        return Findings(ok=False, problems=reading.problems, understood=understood)
    changed = change(reading.case, set=set, scale=scale)
    problems = (*reading.problems, *sailing_doubts(changed))
    return Findings(ok=True, problems=problems, understood=tuple(describe(changed)))


def new(path: str | Path, example: str = "six-ports") -> Path:
    """Write an example to edit: a folder, or a workbook if the path ends in `.xlsx`."""
    from linerplan.files.write_case import write_case

    place = Path(path).expanduser()
    write_case(read_case(f"example:{example.removeprefix('example:')}"), place)
    return place


def import_linerlib(
    folder: str | Path, instance: str, out: str | Path | None = None, *, level: str = "base"
) -> Case:
    """Convert an instance of the LINERLIB benchmark, and write it to `out` if that is given."""
    from linerplan.files.linerlib import read_instance
    from linerplan.files.write_case import write_case

    case = accept(read_instance(Path(folder).expanduser(), instance, level))
    if out is not None:
        write_case(case, Path(out).expanduser())
    return case


def write(result: Result, path: str | Path) -> None:
    """Save a result as `.json`, `.xlsx`, `.html`, or else as a folder of CSV files."""
    from linerplan.report.write import write_result

    write_result(result, Path(path).expanduser())


def read_plan(path: str | Path) -> Plan:
    """Read a plan that was saved as JSON."""
    return load_plan(Path(path).expanduser())
