"""Checks across cells. Each function is one rule, and yields the places that break it."""

from collections import Counter
from collections.abc import Iterator

from linerplan.case.names import repeated_keys
from linerplan.case.schema import Case
from linerplan.errors import Problem

Problems = Iterator[Problem]


def ports_are_usable(case: Case) -> Problems:
    if len(case.ports) < 2:
        yield case.problem("ports", None, "port", "a case needs two ports or more", "Add a row.")
    for port in case.ports:
        if " > " in port.port:
            fault = f"'{port.port}' reads as two ports, because '>' separates calls"
            yield case.problem("ports", port, "port", fault, "Move it to the name column.")
        if (port.latitude is None) != (port.longitude is None):
            missing = "latitude" if port.latitude is None else "longitude"
            yield case.problem(
                "ports", port, missing, "half a position is given", "Fill in both, or neither."
            )


def lanes_join_two_ports(case: Case) -> Problems:
    for lane in case.demand:
        if lane.origin == lane.destination and lane.volume:
            fault = f"cargo goes from {lane.origin} to itself"
            yield case.problem("demand", lane, "destination", fault, "Correct or delete the row.")


def lanes_earn_something(case: Case) -> Problems:
    unpriced = [x for x in case.demand if x.rate is None and not x.required and not x.penalty]
    if unpriced and not case.settings.rate_per_mile:
        fault = f"{len(unpriced):,} of the lanes have no rate and so earn nothing"
        remedy = "Fill in rate, or set rate_per_mile."
        yield case.problem("demand", unpriced[0], "rate", fault, remedy, is_error=False)


def vessels_have_a_speed_range(case: Case) -> Problems:
    for vessel in case.vessels:
        if vessel.max_speed is not None and vessel.min_speed > vessel.max_speed:
            fault = "min_speed is above max_speed"
            yield case.problem("vessels", vessel, "min_speed", fault, "Swap or correct them.")
        if vessel.fuel_per_day and vessel.design_speed is None:
            fault = "fuel_per_day is given without the speed at which it holds"
            yield case.problem("vessels", vessel, "design_speed", fault, "Fill it in.")


def services_have_calls(case: Case) -> Problems:
    for service in case.services:
        if bool(service.rotation) == bool(service.corridor):
            fault = f"service {service.service} needs exactly one of rotation and corridor"
            remedy = "Give a rotation to fix the calls, or a corridor to have them chosen."
            yield case.problem("services", service, "rotation", fault, remedy)
            continue
        name, calls = (
            ("corridor", service.corridor) if service.corridor else ("rotation", service.rotation)
        )
        if len(set(calls)) < 2:
            fault = f"service {service.service} has fewer than two ports"
            yield case.problem("services", service, name, fault, "Write them as A > B > C.")
        elif service.corridor:
            for port in (port for port, times in Counter(calls).items() if times > 1):
                remedy = "List each port once, in geographic order; the way back is implied."
                yield case.problem("services", service, name, f"{port} is listed twice", remedy)
        else:
            for port in (a for a, b in zip(calls, (*calls[1:], calls[0]), strict=True) if a == b):
                fault = f"{port} is called twice in a row"
                yield case.problem("services", service, name, fault, "Delete one of the calls.")


def corridor_ends_are_called(case: Case) -> Problems:
    for service in case.services or (case.planned_services if len(case.ports) > 1 else ()):
        for end in service.corridor[:1] + service.corridor[-1:]:
            if case.port(end).call == "never":
                fault = f"{end} is an end of the corridor, and Rule 1 calls both ends"
                remedy = "Change its call, or give a corridor in services that ends elsewhere."
                yield case.problem("ports", case.port(end), "call", fault, remedy)


def box_types_are_plain(case: Case) -> Problems:
    if len(case.box_types) < 2:
        return
    if untyped := [lane for lane in case.demand if lane.box_type is None]:
        fault = f"{len(untyped):,} of the lanes name no type and are read as "
        fault += case.box_types[0].box_type
        yield case.problem("demand", untyped[0], "box_type", fault, "Fill it in.", is_error=False)
    if shared := [port for port in case.ports if port.empties]:
        fault = "empties given in ports count once for each box type that does not override them"
        remedy = "Give them by type in port_boxes."
        yield case.problem("ports", shared[0], "empties", fault, remedy, is_error=False)


def treaty_calls_can_stay(case: Case) -> Problems:
    for service in case.services:
        for port in service.must_call:
            if port not in service.rotation and (
                port not in service.corridor or case.port(port).call == "never"
            ):
                fault = f"{port} must stay, but service {service.service} cannot call there"
                yield case.problem(
                    "services", service, "must_call", fault, "Add the call, or drop the term."
                )


def everything_has_its_carrier(case: Case) -> Problems:
    if len(case.carriers) < 2:
        return
    if not case.services and case.sails:
        yield case.problem(
            "services",
            None,
            None,
            "carriers are named, but no services",
            "Add the table, with carriers.",
        )
    stocks = [row for row in case.port_boxes if row.empties]
    for table, rows in (
        ("demand", case.demand),
        ("services", case.services),
        ("port_boxes", stocks),
    ):
        for row in rows:
            if not row.carrier:
                yield case.problem(
                    table, row, "carrier", "it is not clear whose this is", "Name its carrier."
                )
    for port in case.ports:
        if port.empties or port.empties_sd:
            remedy = "Move them to port_boxes, with a carrier."
            yield case.problem(
                "ports", port, "empties", "it is not clear whose empties these are", remedy
            )
    for lane in case.demand if case.settings.rate_per_mile else ():
        if lane.rate is None:
            fault = "a rate by the mile would change with the partners' routes"
            yield case.problem("demand", lane, "rate", fault, "Give the lane a rate.")


CHECKS = (
    repeated_keys,
    ports_are_usable,
    lanes_join_two_ports,
    lanes_earn_something,
    vessels_have_a_speed_range,
    services_have_calls,
    corridor_ends_are_called,
    box_types_are_plain,
    treaty_calls_can_stay,
    everything_has_its_carrier,
)


def find_problems(case: Case) -> list[Problem]:
    """Every broken rule, in a case whose names are resolved."""
    return [problem for check in CHECKS for problem in check(case)]
