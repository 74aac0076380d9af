"""Plans saved as JSON, read back."""

import json
import math
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from linerplan.case.checks.rules import find_problems
from linerplan.case.names import resolve_names
from linerplan.case.schema import TABLES, Case, Sailed, Service
from linerplan.errors import InputError, Problem
from linerplan.files.containers.text import read_bytes
from linerplan.plan.saved import SailedWithCargo
from linerplan.plan.types import Flow, Plan, ServicePlan
from linerplan.repositioner.types import DatedPlan
from linerplan.sea.longer_legs import SavedLeg

Saved = TypeVar("Saved", Plan, DatedPlan)
_REMEDY = "Give a plan that was saved with --out plan.json."


def _load(path: Path, needed: str = "services") -> dict[str, Any]:
    try:
        data = json.loads(read_bytes(path, None))  # Nothing limits the size of a plan that we save.
    except MemoryError:
        remedy = "Close other programs, or open it on a larger machine."
        raise InputError(Problem("the file does not fit in memory", remedy, path.name)) from None
    except (ValueError, RecursionError) as error:
        row = getattr(error, "lineno", None)
        raise InputError(Problem("the file is not JSON", _REMEDY, path.name, row)) from None
    if isinstance(data, dict) and "carriers" in data:
        data = data.get("plan")  # The result of alliance stands for its pooled plan.
    if not isinstance(data, dict) or not isinstance(data.get(needed), list):
        command = "reposition" if needed == "orders" else "solve, evaluate or design"
        remedy = f"Give a plan that {command} saved with --out plan.json."
        raise InputError(Problem(f"the file has no list of {needed}", remedy, path.name))
    if data.get("format", 1) != 1:
        fault = f"the plan is in format {data['format']}, and this version reads format 1"
        raise InputError(Problem(fault, "Upgrade linerplan.", path.name))
    return data


def load_plan(path: Path) -> Plan:
    return _validated(Plan, _load(path), path)


def load_dated_plan(path: Path) -> DatedPlan:
    plan = _validated(DatedPlan, _load(path, "orders"), path)
    for text in (plan.start_date, *(x.date for x in plan.orders), *(x.date for x in plan.calls)):
        try:
            date.fromisoformat(text)
        except ValueError:
            raise InputError(Problem(f"'{text}' is not a date", _REMEDY, path.name)) from None
    for order in plan.orders:
        is_at_call = order.action in ("load", "discharge")
        if is_at_call != (order.ship is not None) or not 0 <= order.volume < math.inf:
            fault = f"the order to {order.action} at {order.port} on {order.date} lacks its ship or its volume"
            raise InputError(Problem(fault, _REMEDY, path.name))
    return plan


def is_dated_plan(path: Path) -> bool:
    try:
        return "services" not in _load(path, "orders")
    except InputError:
        return False


def _validated(kind: type[Saved], data: dict[str, Any], path: Path) -> Saved:
    from pydantic import TypeAdapter, ValidationError

    try:
        return TypeAdapter(kind).validate_python(data)
    except ValidationError as error:
        faults = [f"{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors()[:20]]
        raise InputError(*(Problem(fault, _REMEDY, path.name) for fault in faults)) from None


def _cargo(data: dict[str, Any]) -> tuple[Flow, ...]:
    from pydantic import TypeAdapter, ValidationError

    try:
        return TypeAdapter(tuple[Flow, ...]).validate_python(data.get("cargo", ()))
    except ValidationError:
        return ()


def _as_sailed(entry: dict[str, Any], cargo: tuple[Flow, ...]) -> Sailed | None:
    """The timetable is only a start, so a service written by hand need not have one."""
    from pydantic import TypeAdapter, ValidationError

    try:
        service = TypeAdapter(ServicePlan).validate_python(entry)
    except ValidationError:
        return None
    sailed = service.as_sailed()
    if len(sailed.times) != 2 * len(service.rotation):
        return None
    return SailedWithCargo(**asdict(sailed), cargo=cargo)


def _estimated_legs(service: str, entry: dict[str, Any]) -> list[SavedLeg]:
    """A service written by hand need not have any."""
    try:
        return [
            SavedLeg(service, str(leg["origin"]), str(leg["destination"]), float(leg["distance"]))
            for leg in entry["legs"]
            if leg["estimated"]
        ]
    except (KeyError, TypeError, ValueError, OverflowError):
        return []


def with_saved_services(case: Case, plan: Plan | Path) -> tuple[Case, list[SavedLeg]]:
    """The case with the services of a plan, and the legs whose miles a saved one had estimated.

    Of a file, nothing but its services is needed.
    """
    label = plan.name if isinstance(plan, Path) else "the plan"
    if isinstance(plan, Path):
        data = _load(plan)
    else:
        data = {"services": [vars(service) for service in plan.services], "cargo": plan.cargo}
    is_timed = case.boxes_feel_the_clock or case.settings.max_transshipments is not None
    cargo = _cargo(data) if is_timed else ()
    columns, services, legs = TABLES["services"].columns, [], list[SavedLeg]()
    for number, entry in enumerate(data["services"], 1):
        try:
            calls = entry["rotation"]
            calls = columns["rotation"].parse(calls) if isinstance(calls, str) else calls
            given = {
                n: columns[n].parse(entry[n])
                for n in ("service", "vessel", "ships", "carrier")
                if entry.get(n) is not None
            }
            service = Service(rotation=tuple(map(str, calls)), **given)
            services.append(replace(service, sailed=_as_sailed(entry, cargo) if is_timed else None))
            legs += _estimated_legs(service.service, entry) if isinstance(plan, Path) else []
        except (KeyError, TypeError, ValueError):
            fault = f"service {number} needs a name, a rotation, and ships that are whole or null"
            raise InputError(Problem(fault, _REMEDY, label)) from None
    sources = {**case.sources, "services": label}
    case, problems = resolve_names(replace(case, services=tuple(services), sources=sources))
    if errors := [problem for problem in (*problems, *find_problems(case)) if problem.is_error]:
        raise InputError(*errors)
    return case, legs
