"""Checks across cells. Each function is one rule, and yields the places that break it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from linerplan.case.box_codes import box_length, feet_of_a_slot
from linerplan.case.calls import canal_rows_take_their_hours, times_can_be_ordered
from linerplan.case.checks.dated import dated_tables_are_sound
from linerplan.case.checks.figures.ranges import figures_are_possible
from linerplan.case.checks.links import (
    default_corridor_has_two_ports,
    depots_have_links,
    links_can_be_ridden,
    links_meet_ships_at_hubs,
    ships_keep_out_of_depots,
    typed_links_are_sound,
)
from linerplan.case.checks.loads import (
    deadweight_has_weights,
    laden_boxes_outweigh_their_tare,
    plugs_have_reefers,
)
from linerplan.case.columns import Row
from linerplan.case.names import repeated_keys
from linerplan.case.schema import Case, Distance, Lane, Port, PortBox
from linerplan.errors import Problem, figure, listing

Problems = Iterator[Problem]


def ports_are_usable(case: Case) -> Problems:
    if len(case.ports) < 2 - case.is_for_equipment:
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


def ports_are_not_headings(case: Case) -> Problems:
    """A region's heading or a signature in the ports table looks like a port with no figures."""
    bare = [port for port in case.ports if port == Port(port=port.port)]
    if len(bare) > len(case.ports) / 2:
        bare = [port for port in bare if len(port.port.split()) > 3]
    if not bare:
        return
    legs: tuple[Lane | Distance, ...] = (*case.demand, *case.distances)
    used = {end for leg in legs for end in (leg.origin, leg.destination)}
    used |= {port for service in case.services for port in (*service.rotation, *service.corridor)}
    used |= case.linked_ports | {x.port for x in case.voyages} | {x.port for x in case.forecast}
    if idle := [port for port in bare if port.port not in used]:
        fault = f"read as ports, with no figures and no cargo: {listing(p.port for p in idle)}"
        remedy = "Delete any that is a heading or a note."
        yield case.problem("ports", idle[0], "port", fault, remedy, is_error=False)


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


def vessels_have_a_top_speed(case: Case) -> Problems:
    """With no top speed, the fewest ships are chosen however fast they must then sail."""
    left_open = {service.vessel for service in case.planned_services if service.ships is None}
    unlimited = [v for v in case.vessels if v.max_speed is None and left_open & {None, v.vessel}]
    if unlimited:
        fault = (
            f"no top speed is given for {listing(v.vessel for v in unlimited)}, so a plan may use "
            "too few ships at an impossible speed"
        )
        remedy = "Fill in max_speed, or give each service its ships."
        yield case.problem("vessels", unlimited[0], "max_speed", fault, remedy, is_error=False)


def fuel_is_paid_for(case: Case) -> Problems:
    burners = [v for v in case.vessels if v.fuel_per_day or v.idle_fuel_per_day]
    if burners and not case.settings.fuel_price:
        fault = "the vessels burn fuel, but there is no fuel_price, so fuel is free"
        remedy = "Set fuel_price, per tonne, in settings."
        yield case.problem("vessels", burners[0], "fuel_per_day", fault, remedy, is_error=False)
    elif any("fuel_price" in change for change in case.changes):
        return  # A change that has no effect has a warning of its own.
    elif case.vessels and case.settings.fuel_price and not burners:
        fault = "there is a fuel_price, but no vessel burns fuel, so fuel is free"
        remedy = "Fill in fuel_per_day and design_speed."
        yield case.problem("vessels", None, "fuel_per_day", fault, remedy, is_error=False)


def carbon_comes_from_fuel(case: Case) -> Problems:
    if not case.settings.carbon_price or any("carbon_price" in change for change in case.changes):
        return  # A change that has no effect has a warning of its own.
    if not any(vessel.fuel_per_day or vessel.idle_fuel_per_day for vessel in case.vessels):
        fault = "there is a carbon_price, but no vessel burns fuel, so no carbon is paid for"
        remedy = "Fill in fuel_per_day and design_speed in vessels."
        yield case.problem("settings", None, "carbon_price", fault, remedy, is_error=False)


def empties_leave_the_imbalance_on(case: Case) -> Problems:
    if case.settings.empty_balance or case.empty_balance != "given":
        return
    rows: tuple[Port | PortBox, ...] = (*case.ports, *case.port_boxes)
    filled = [row for row in rows if row.empties is not None]
    ports = {row.port for row in filled}
    if len(ports) < len(case.ports) or not any(row.empties for row in filled):
        fault = (
            f"empties is filled for {len(ports):,} of {len(case.ports):,} ports, which switches off "
            "the imbalance of the cargo: imports free no boxes, and exports need none"
        )
        remedy = "Set empty_balance to cargo to count both, or to given if this is meant."
        table = "ports" if isinstance(filled[0], Port) else "port_boxes"
        yield case.problem(table, filled[0], "empties", fault, remedy, is_error=False)


def services_have_calls(case: Case) -> Problems:
    for service in case.services:
        if bool(service.rotation) == bool(service.corridor):
            fault = f"service {service.service} needs exactly one of rotation and corridor"
            remedy = "Give a rotation or rows in calls to fix the calls, or a corridor to have them chosen."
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


def time_has_vessels(case: Case) -> Problems:
    """Without a vessel there are no speeds, and so no timetable."""
    if case.vessels:
        return
    uses: tuple[tuple[str, str, Sequence[Row]], ...] = (
        ("demand", "max_transit_days", [lane for lane in case.demand if lane.max_transit_days]),
        ("ports", "moves_per_hour", [port for port in case.ports if port.moves_per_hour]),
        ("calls", "arrive", [call for call in case.calls if call.arrive or call.depart]),
    )
    for table, name, rows in uses:
        if rows:
            fault = "planning with time needs a vessel's speeds, and the case has no vessels"
            remedy = "Add a vessels table, or clear the column."
            # With no demand either, the schedules have just been imported, or serve reposition.
            yield case.problem(table, rows[0], name, fault, remedy, is_error=bool(case.demand))


def corridor_ends_are_called(case: Case) -> Problems:
    for service in case.services or (case.planned_services if len(case.ports) > 1 else ()):
        for end in service.corridor[:1] + service.corridor[-1:]:
            if case.port(end).call == "never" and case.port(end).kind == "port":
                has_depots = not case.services and len(service.corridor) < len(case.ports)
                fault = f"{end} is an end of the corridor{' once depots are left out' * has_depots}"
                fault += ", and Rule 1 calls both ends"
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


def boxes_take_their_length(case: Case) -> Problems:
    feet_a_slot = feet_of_a_slot(case.settings.unit)
    for kind in case.box_types if feet_a_slot else ():
        length = box_length(kind.box_type)
        # High cubes and reefers are often given a little more than their length.
        if length and feet_a_slot and not 0.85 <= kind.slots * feet_a_slot / length < 1.75:
            fault = (
                f"a {kind.box_type} box takes {figure(kind.slots)} {case.settings.unit} of "
                f"capacity here, though its length is {figure(length / feet_a_slot)}"
            )
            remedy = "Fill in its slots, or set unit to what capacity is counted in."
            yield case.problem("box_types", kind, "slots", fault, remedy, is_error=False)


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
    ports_are_not_headings,
    lanes_join_two_ports,
    lanes_earn_something,
    vessels_have_a_speed_range,
    vessels_have_a_top_speed,
    fuel_is_paid_for,
    carbon_comes_from_fuel,
    plugs_have_reefers,
    deadweight_has_weights,
    laden_boxes_outweigh_their_tare,
    figures_are_possible,
    empties_leave_the_imbalance_on,
    services_have_calls,
    time_has_vessels,
    times_can_be_ordered,
    canal_rows_take_their_hours,
    corridor_ends_are_called,
    default_corridor_has_two_ports,
    ships_keep_out_of_depots,
    depots_have_links,
    links_can_be_ridden,
    typed_links_are_sound,
    links_meet_ships_at_hubs,
    box_types_are_plain,
    boxes_take_their_length,
    treaty_calls_can_stay,
    everything_has_its_carrier,
    dated_tables_are_sound,
)


def find_problems(case: Case) -> list[Problem]:
    """Every broken rule, in a case whose names are resolved."""
    return [problem for check in CHECKS for problem in check(case)]
