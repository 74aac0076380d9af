"""Checks of depots and of bought transport."""

from collections.abc import Iterator

from linerplan.case.schema import Case, Port, PortBox
from linerplan.errors import Problem, listing


def ships_keep_out_of_depots(case: Case) -> Iterator[Problem]:
    for service in case.services:
        name = "corridor" if service.corridor else "rotation"
        for port in dict.fromkeys((*service.rotation, *service.corridor)):
            if case.port(port).kind == "depot":
                fault = f"{port} is a depot, so service {service.service} cannot call there"
                remedy = "Take it out and join it to a port in links, or make its kind port."
                listed = [c for c in case.calls_of.get(service.service, ()) if c.port == port]
                if listed:
                    yield case.problem("calls", listed[0], "port", fault, remedy)
                else:
                    yield case.problem("services", service, name, fault, remedy)


def default_corridor_has_two_ports(case: Case) -> Iterator[Problem]:
    depots = [port for port in case.ports if port.kind == "depot"]
    if depots and case.planned_services and not case.services and len(case.ports) - len(depots) < 2:
        fault = "without the depots, fewer than two ports are left for a ship to sail between"
        yield case.problem("ports", depots[0], "kind", fault, "Add a port, or correct a kind.")


def depots_have_links(case: Case) -> Iterator[Problem]:
    cut_off = [x for x in case.ports if x.kind == "depot" and x.port not in case.linked_ports]
    if not cut_off:
        return
    trading = {end for x in case.demand if x.volume for end in (x.origin, x.destination)}
    if stranded := [depot for depot in cut_off if depot.port in trading or depot.empties]:
        fault = f"no link reaches the depot {listing(x.port for x in stranded)}, so no box can come or go"
        remedy = "Add a row to links for each direction."
        yield case.problem("ports", stranded[0], "kind", fault, remedy, is_error=False)


def links_can_be_ridden(case: Case) -> Iterator[Problem]:
    for link in case.links:
        if link.origin == link.destination:
            fault = f"the link goes from {link.origin} to itself"
            yield case.problem("links", link, "destination", fault, "Correct or delete the row.")
        elif link.cost is None and link.empty_cost is None:
            fault = "the link has no price, so no box may take it"
            remedy = "Fill in cost, or empty_cost if it is for empties only. Write 0 if it is free."
            yield case.problem("links", link, "cost", fault, remedy)


def links_meet_ships_at_hubs(case: Case) -> Iterator[Problem]:
    """Changing between a link and a ship is a transshipment, which a blank cost forbids."""
    if not case.links:
        return
    rows: tuple[Port | PortBox, ...] = (*case.ports, *case.port_boxes)
    hubs = {row.port for row in rows if row.transship_cost is not None}
    empty_hubs = {row.port for row in rows if row.empty_transship_cost is not None}
    laden_ends = {
        end for x in case.links if x.cost is not None for end in (x.origin, x.destination)
    }
    # A port that only feeders from a hub reach needs no change of its own: its cargo ends there.
    ends = [(x.origin, x.destination) for x in case.links]
    feeding = hubs & case.callable_ports
    gateways = {a for pair in ends for a, b in (pair, pair[::-1]) if b not in feeding}
    meeting = gateways & case.callable_ports
    for port in case.ports:
        if port.port in meeting - hubs and (port.port in laden_ends or port.port not in empty_hubs):
            boxes = "laden box" if port.port in empty_hubs else "box"
            fault = f"{port.port} has no transship_cost, so no {boxes} can change between a link and a ship there"
            remedy = "Fill it in, with 0 if the link's price covers the change."
            yield case.problem("ports", port, "transship_cost", fault, remedy, is_error=False)
