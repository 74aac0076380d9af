"""A question about a run, put as the `--set` and `--scale` of a new run on the same case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import BaseModel, NonNegativeInt

from linerplan.desk.case_facts import CaseFacts
from linerplan.desk.recipes import Recipe
from linerplan.errors import refuse

_IN_THE_PLAN = tuple(f"services.{name}" for name in ("rotation", "corridor", "ships", "vessel"))


class WhatIf(BaseModel):
    kind: Literal[
        "drop_call", "add_call", "drop_port", "add_ship", "withdraw", "close", "fuel", "set", "scale"
    ]  # fmt: skip
    service: str = ""
    call: NonNegativeInt = 0
    """The place in the rotation of the call to drop, or of the one that a new call follows."""
    target: str = ""
    value: str = ""
    """A port, a canal, a price, or whatever the target is set to or scaled by."""
    replan: bool = False
    """Run the same command again, rather than sail the plan's own services."""
    free_ships: bool = False
    name: str = ""


@dataclass(frozen=True)
class _Change:
    name: str
    values: dict[str, str] = field(default_factory=dict)
    withdrawn: Sequence[str] = ()


@dataclass(frozen=True)
class Answer:
    """The run that answers a question."""

    name: str
    recipe: Recipe
    services: dict[str, Any] | None
    """For `--services`, where it sails those of the plan that was asked about."""
    may_lose_windows: bool


def ask(question: WhatIf, recipe: Recipe, plan: dict[str, Any], case: CaseFacts) -> Answer:
    """`recipe`, the JSON `plan` and `case` are those of the run asked about."""
    is_weekly = not recipe.declared.is_dated
    change = _of_the_case(question, case)
    if not change and not is_weekly:
        raise refuse("this run has no services to change", "Ask it of a weekly plan.")
    sails_plan = is_weekly and not (change and question.replan)
    change = change or _of_the_services(question, plan["services"], case)
    values = dict(change.values)
    if sails_plan:
        recipe = _sailing_the_plan(recipe)
    if sails_plan and question.free_ships and question.kind != "add_ship":
        rerouted = [t for t in values if t.startswith("services.rotation[")]
        counts = [t.replace("rotation", "ships", 1) for t in rerouted] or ["services.ships"]
        values = dict.fromkeys(counts, "") | values
    factors = {target: f for target, f in recipe.scale.items() if target not in values}
    if question.kind == "scale":
        target = question.target.strip()
        factors[target] = f"{_factor(factors.get(target, '1')) * _factor(question.value):.12g}"
    values = {target: v for target, v in recipe.set.items() if target not in values} | values
    return Answer(
        question.name or change.name,
        recipe.model_copy(update={"set": values, "scale": factors}),
        _services_less(plan, change.withdrawn) if sails_plan else None,
        bool(case.with_windows)
        and any(t.casefold().startswith(_IN_THE_PLAN) for t in change.values),
    )


def _sailing_the_plan(recipe: Recipe) -> Recipe:
    """What was set in the services is in the plan by now."""

    def standing(changes: Mapping[str, str]) -> dict[str, str]:
        return {
            t: value for t, value in changes.items() if not t.casefold().startswith(_IN_THE_PLAN)
        }

    return Recipe(
        command="evaluate", has_services=True, set=standing(recipe.set), scale=standing(recipe.scale),
        time_limit=recipe.time_limit, encoding=recipe.encoding, decimal=recipe.decimal,
    )  # fmt: skip


def _services_less(plan: dict[str, Any], withdrawn: Sequence[str]) -> dict[str, Any]:
    kept = [service for service in plan["services"] if service["service"] not in withdrawn]
    if withdrawn and not kept:
        raise refuse("no service would be left", "Keep one with two ports or more.")
    return {"services": kept} if withdrawn else plan


def _factor(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise refuse(f"'{text}' is not a factor", "Write a plain number such as 1.1.") from None


def _of_the_case(question: WhatIf, case: CaseFacts) -> _Change | None:
    value, target = question.value.strip(), question.target.strip()
    closed = " ".join(dict.fromkeys((*case.closed_canals, value)))
    return {
        "fuel": _Change(f"Fuel at {value}", {"fuel_price": value}),
        "close": _Change(f"{value.capitalize()} closed", {"closed_canals": closed}),
        "set": _Change(f"{target} = {value or 'blank'}", {target: value}),
        "scale": _Change(f"{target} × {value}"),
    }.get(question.kind)


def _of_the_services(question: WhatIf, services: list[dict[str, Any]], case: CaseFacts) -> _Change:
    port, at = question.value, question.call
    rotations = {service["service"]: service["rotation"] for service in services}
    if question.kind == "drop_port":
        left = {
            s: [p for p in calls if p != port] for s, calls in rotations.items() if port in calls
        }
        if not left:
            raise refuse(f"no service calls at {port}", "Choose a port that is called.")
        return _rerouted(f"Without {port}", left)
    if at >= len(calls := rotations.get(service := question.service, [])):
        raise refuse("the plan has no such service or call", "Choose one from the list.")
    on = f" on {service}" * (len(rotations) > 1)
    if question.kind == "withdraw":
        return _Change(f"Without {service}", withdrawn=[service])
    if question.kind == "drop_call":
        return _rerouted(f"Drop {calls[at]}{on}", {service: calls[:at] + calls[at + 1 :]})
    if question.kind == "add_ship":
        return _one_more_ship(service, on, services, case)
    if port in (calls[at], calls[(at + 1) % len(calls)]):
        raise refuse(f"{port} would be called twice in a row", "Choose another place for it.")
    return _rerouted(f"Add {port}{on}", {service: [*calls[: at + 1], port, *calls[at + 1 :]]})


def _rerouted(name: str, rotations: Mapping[str, Sequence[str]]) -> _Change:
    """Calls at one port that now meet become one. A service with nowhere to go is withdrawn."""
    joined = {
        service: [port for i, port in enumerate(calls) if port != calls[(i + 1) % len(calls)]]
        for service, calls in rotations.items()
    }
    values = {f"services.rotation[{s}]": " > ".join(calls) for s, calls in joined.items() if calls}
    return _Change(name, values, [service for service, calls in joined.items() if not calls])


def _one_more_ship(name: str, on: str, services: list[dict[str, Any]], case: CaseFacts) -> _Change:
    vessel, ships = next((s["vessel"], s["ships"]) for s in services if s["service"] == name)
    if vessel is None:
        raise refuse(f"{name} has no vessel, so its ships are not counted", "Add a vessels table.")
    values = {f"services.ships[{name}]": str(ships + 1)}
    sailing = sum(service["ships"] for service in services if service["vessel"] == vessel)
    if sailing == case.fleet[vessel]:  # None is spare, so the fleet grows.
        values[f"vessels.count[{vessel}]"] = str(sailing + 1)
    if name in case.with_windows:  # They are those of a round trip that is a week shorter.
        values |= {f"calls.arrive[{name}]": "", f"calls.depart[{name}]": ""}
    return _Change(f"{ships + 1} ships{on}", values)
