"""Whether a change can reach the result. Each rule gives the reason why a cell is never read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, Literal

from linerplan.case.calls import dropped_windows, listed_calls
from linerplan.case.changes import target_of
from linerplan.case.schema import (
    DATED_SETTINGS,
    DATED_TABLES,
    PER_BOX,
    YARD,
    BoxType,
    Call,
    Case,
    Lane,
    Port,
    PortBox,
    Service,
    Vessel,
)
from linerplan.case.targets import Target, ambiguities, parse_target, rows_of, select
from linerplan.errors import InputError, Problem, listing

Purpose = Literal["plan", "sample", "design", "reach", "reposition", "check"]
"""Plan the services, do so on draws, choose among all ports and vessels, measure miles, or date empties.
A check does not know which is to follow."""

_OF_EMPTIES = (
    "empty_load_cost", "empty_unload_cost", "empty_transship_cost", "lease_cost", "storage_cost",
    "empties", "empties_sd", "empty_cost_per_mile", "empty_cost", "tare",
)  # fmt: skip
_OF_A_CALL = (
    "draft", "call_cost", "call_cost_per_slot", "stay_hours", "moves_per_hour", "utc_offset",
)  # fmt: skip
_OF_HANDLING = (
    "load_cost", "unload_cost", "empty_load_cost", "empty_unload_cost", "transship_cost",
    "empty_transship_cost", "connection_hours",
)  # fmt: skip
_OF_THE_LOAD = ("reefer_plugs", "deadweight", "fuel_co2")
_OF_BOXES = ("demand", "port_boxes", "box_types", "links")
_OF_THE_CLOCK = ("moves_per_hour", "connection_hours", "utc_offset", "connections")
_OF_DATED_EMPTIES = (
    "load_cost", "unload_cost", "empty_load_cost", "empty_unload_cost", "lease_cost", "storage_cost",
    "slots", "kind",
)  # fmt: skip
_MOST_SCENARIO_DOUBTS = 5


@dataclass(frozen=True)
class _Use:
    """The parts of a case that a command can use."""

    case: Case
    purpose: Purpose

    @cached_property
    def on_corridors(self) -> set[str]:
        return {port for service in self.case.planned_services for port in service.corridor}

    @cached_property
    def callable_ports(self) -> set[str]:
        others = self.case.ports if self.purpose == "design" else ()
        choices = {port.port for port in others if port.call != "never" and port.kind == "port"}
        return choices | self.case.callable_ports

    @cached_property
    def served_ports(self) -> set[str]:
        """Where a box can get to, by ship or by link."""
        return self.callable_ports | self.case.linked_ports

    @cached_property
    def has_deadweight(self) -> bool:
        return any(vessel.deadweight for vessel in self.vessels)

    @cached_property
    def vessels(self) -> list[Vessel]:
        named = {service.vessel for service in self.case.planned_services}
        any_vessel = self.purpose == "design" or None in named
        return [vessel for vessel in self.case.vessels if any_vessel or vessel.vessel in named]

    @cached_property
    def hubs(self) -> set[str]:
        """Where a laden box may change ship."""
        rows: tuple[Port | PortBox, ...] = (*self.case.ports, *self.case.port_boxes)
        return {row.port for row in rows if row.transship_cost is not None} & self.served_ports

    @cached_property
    def cargo_ports(self) -> dict[str, set[str]]:
        """Where each cost of laden boxes can arise."""
        return {
            "load_cost": {lane.origin for lane in self.case.demand},
            "unload_cost": {lane.destination for lane in self.case.demand},
        }


def _any_cell(use: _Use, target: Target) -> str | None:
    name = target.column.name
    if use.purpose == "reach":
        is_price = target.column.unit == "money" and not name.endswith("_fee")
        is_other = name in (*_OF_THE_CLOCK, *_OF_THE_LOAD) or target.table in (*_OF_BOXES, "calls")
        if is_price or is_other:
            return "reach measures distances only"
    if name in _OF_EMPTIES and use.case.empty_balance == "off":
        return "empty_balance is off"
    if name in ("weight", "tare") and not use.has_deadweight:
        return "no vessel in use has a deadweight"
    if name.endswith("_sd") and use.purpose not in ("sample", "check"):
        return "it is used only with --sample"
    return None


def _setting(use: _Use, name: str, _: object) -> str | None:
    burns = any(v.fuel_per_day or v.idle_fuel_per_day for v in use.vessels)
    if name in ("fuel_price", "fuel_co2", "carbon_price") and not burns:
        return "no vessel in use has a fuel_per_day"
    if name == "carbon_price" and not use.case.settings.fuel_co2:
        return "fuel_co2 is 0"
    if name == "rate_per_mile" and all(lane.rate is not None for lane in use.case.demand):
        return "every lane has a rate of its own"
    if name in ("max_calls", "max_ships", "max_calls_per_port") and use.purpose != "design":
        return "only design heeds it"
    if name == "share" and len(use.case.carriers) < 2:
        return "the case has no partners to share with"
    if name in ("connections", "max_transshipments") and not use.hubs:
        return "no port that is called has a transship_cost, so no box changes ship"
    if name == "connections" and not use.case.vessels:
        return "the case has no vessels"
    if (canal := name.removesuffix("_hours")) != name:
        if canal in use.case.settings.closed_canals:
            return "that canal is closed"
        if all(vessel.fee(canal) is None for vessel in use.vessels):
            return f"no vessel in use has a {canal}_fee"
    return None


def _port(use: _Use, name: str, row: Port | PortBox) -> str | None:
    if name in ("call", *_OF_A_CALL) and use.case.port(row.port).kind == "depot":
        return "it is for ships, and this is a depot"
    if name == "call" and use.purpose != "design" and row.port not in use.on_corridors:
        return "a fixed rotation keeps its calls, and only a corridor or design heeds call"
    if name in _OF_A_CALL and row.port not in use.callable_ports:
        by_link = row.port in use.served_ports
        return (
            "it is for ships, and only links go there" if by_link else "no service can call there"
        )
    if name in _OF_HANDLING and row.port not in use.served_ports:
        return "no service can call there"
    if name in ("call_cost_per_slot", "stay_hours", "draft", *_OF_THE_CLOCK) and not use.vessels:
        return "the case has no vessels"
    if name == "connection_hours" and row.port not in use.hubs:
        return "it has no transship_cost, so no box changes ship there"
    if name == "draft" and not any(vessel.draft for vessel in use.vessels):
        return "no vessel in use has a draft"
    if name in ("load_cost", "unload_cost") and row.port not in use.cargo_ports[name]:
        empties_have_own = getattr(use.case.port(row.port), f"empty_{name}") is not None
        if empties_have_own or use.case.empty_balance == "off":
            return f"no cargo is {name.removesuffix('_cost')}ed there"
    return None


def _lane(use: _Use, name: str, lane: Lane) -> str | None:
    if name == "penalty" and lane.required:
        return "required cargo is never left behind"
    only_if_carried = name in ("rate", "max_transit_days", "weight") or (
        name == "volume" and not (lane.penalty or lane.required)
    )
    if only_if_carried and not {lane.origin, lane.destination} <= use.served_ports:
        return "the services do not call at both ends"
    return None


def _vessel(use: _Use, name: str, vessel: Vessel) -> str | None:
    settings = use.case.settings
    if vessel not in use.vessels:
        return "no service sails that vessel"
    if name in ("fuel_per_day", "idle_fuel_per_day", "design_speed") and not use.case.fuel_cost:
        return "fuel_price is 0, so only the tonnes reported can change"
    if name == "reefer_plugs" and not any(kind.reefer for kind in use.case.box_types):
        return "no box type is a reefer"
    if name == "deadweight" and not use.case.has_weights:
        return "no box has a weight"
    if name == "design_speed" and not vessel.fuel_per_day:
        return "the vessel has no fuel_per_day"
    if name.endswith("_fee") and name.removesuffix("_fee") in settings.closed_canals:
        return "that canal is closed"
    return None


def _box_type(use: _Use, name: str, kind: BoxType) -> str | None:
    if name == "reefer" and all(vessel.reefer_plugs is None for vessel in use.vessels):
        return "no vessel in use has reefer_plugs"
    if name == "weight":
        own = (kind.box_type, None) if kind == use.case.box_types[0] else (kind.box_type,)
        lanes = [lane for lane in use.case.demand if lane.box_type in own]
        if all(lane.weight is not None for lane in lanes):
            return "no lane takes its weight from that box type"
    return None


def _service(use: _Use, name: str, _: Service) -> str | None:
    if name == "partner_share" and not use.case.shares("slots"):
        return "no carriers share slots"
    return None


def _call(use: _Use, _: str, call: Call) -> str | None:
    if not any(call in listed_calls(use.case, service) for service in use.case.services):
        return "no service sails those calls"
    return None


_RULES: dict[str, Any] = {
    "settings": _setting,
    "ports": _port,
    "port_boxes": _port,
    "demand": _lane,
    "vessels": _vessel,
    "box_types": _box_type,
    "services": _service,
    "calls": _call,
}


def _rows(case: Case, target: Target) -> list[Any]:
    try:
        rows = rows_of(case, target.table)
        return [rows[i] for i in sorted(select(case, target))]
    except InputError:  # A later change renamed the rows, or other services took their place.
        return []


def _is_dated(target: Target) -> bool:
    return target.table in DATED_TABLES or target.column.name in (*YARD, *DATED_SETTINGS)


def _why_unread(use: _Use, target: Target) -> str | None:
    if _is_dated(target):
        return None if use.purpose in ("reposition", "check") else "only reposition heeds it"
    if use.purpose == "reposition" or use.case.is_for_equipment:
        if target.table == "links" or target.column.name in _OF_DATED_EMPTIES:
            return None
        if use.case.forecast and (use.case.voyages or not use.case.planned_services):
            return "reposition works from this case's own forecast and voyages"
    if reason := _any_cell(use, target):
        return reason
    reasons: dict[str, None] = {}
    for row in _rows(use.case, target) if target.table in _RULES else ():
        if not (reason := _RULES[target.table](use, target.column.name, row)):
            return None
        reasons[reason] = None
    return ", or ".join(reasons) or None


def _overrides(case: Case, changed: Iterable[Target]) -> dict[tuple[str, str], list[PortBox]]:
    """By port and column, the rows of port_boxes that override ports and are not changed too."""
    heeded = {
        (row, target.column.name)
        for target in changed
        if target.table == "port_boxes"
        for row in _rows(case, target)
    }
    found: dict[tuple[str, str], list[PortBox]] = {}
    for row in case.port_boxes:
        for name in (*PER_BOX, *YARD):
            if getattr(row, name) is not None and (row, name) not in heeded:
                found.setdefault((row.port, name), []).append(row)
    return found


def idle_targets(
    case: Case, labels: Iterable[tuple[str, str]], purpose: Purpose = "plan"
) -> Iterator[Problem]:
    """A doubt for each target that is never read, or that port_boxes overrides.

    Each target comes with the label that its doubt calls it by.
    """
    targets = [(parse_target(text), label) for text, label in labels]
    if not targets:
        return
    doubts = ambiguities(case, (target.text for target, _ in targets))
    yield from (doubt for doubt in doubts if str(doubt) not in case.doubts)
    use, overrides = _Use(case, purpose), _overrides(case, (target for target, _ in targets))
    for target, label in targets:
        name = target.column.name
        ports = [row.port for row in _rows(case, target)] if target.table == "ports" else []
        if hidden := [port for port in ports if (port, name) in overrides]:
            rows = "" if target.selector is None else f"[{','.join(hidden)}]"
            yield Problem(
                f"{label} has no effect where port_boxes overrides it, at {listing(hidden)}",
                f"Change port_boxes.{name}{rows} too.",
                is_error=False,
            )
        elif reason := _why_unread(use, target):
            yield Problem(f"{label} has no effect: {reason}", is_error=False)


def recorded_targets(case: Case) -> list[tuple[str, str]]:
    return [(target_of(record), record) for record in case.changes]


def idle_changes(case: Case, purpose: Purpose) -> Iterator[Problem]:
    """The doubts about what was set, scaled or replaced, and about what the scenarios change."""
    yield from idle_targets(case, recorded_targets(case), purpose)
    if purpose != "reach":
        yield from dropped_windows(case)
    if purpose in ("plan", "sample", "check"):
        labels = {
            row.target: f"the scenarios' {row.target}" for row in case.scenarios if row.target
        }
        yield from islice(idle_targets(case, labels.items(), purpose), _MOST_SCENARIO_DOUBTS)
