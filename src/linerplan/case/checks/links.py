"""Checks of depots and of bought transport."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import compress

from linerplan.case.links import Haul, has_types, haul_of, taking
from linerplan.case.schema import Case, Link, Port, PortBox
from linerplan.errors import Problem, figure, listing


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


def typed_links_are_sound(case: Case) -> Iterator[Problem]:
    if not has_types(case.links):
        return
    hauls = defaultdict[Haul, list[Link]](list)
    for link in case.links:
        hauls[haul_of(link)].append(link)
    for rows in filter(has_types, hauls.values()):
        yield from _each_type_has_one_row(case, rows)
        yield from _blank_type_is_left_some(case, rows)
        yield from _capacities_agree(case, rows)
    yield from _cargo_has_links_for_its_type(case)


def _haul_text(link: Link) -> str:
    return f"{link.link or 'the link'} from {link.origin} to {link.destination}"


def _each_type_has_one_row(case: Case, rows: list[Link]) -> Iterator[Problem]:
    seen = set[str | None]()
    for link in rows:
        if link.box_type in seen:
            fault = (
                f"{_haul_text(link)} has another row for {link.box_type or 'a blank type'}, so "
                "boxes may take either, and their capacities add up"
            )
            remedy = "Delete one, or name them apart in link if they are separate offers."
            yield case.problem("links", link, "box_type", fault, remedy, is_error=False)
        seen.add(link.box_type)


def _blank_type_is_left_some(case: Case, rows: list[Link]) -> Iterator[Problem]:
    blank = next((link for link in rows if not link.box_type), None)
    if blank and {kind.box_type for kind in case.box_types} <= {link.box_type for link in rows}:
        fault = f"every type has its own row for {_haul_text(blank)}, so this row takes no box"
        remedy = "Delete it. To limit the types together, give each row the same capacity."
        yield case.problem("links", blank, "box_type", fault, remedy, is_error=False)


def _capacities_agree(case: Case, rows: list[Link]) -> Iterator[Problem]:
    """A capacity of 0 only keeps a type off, and rows for one type have had their warning."""
    rows = [link for link in rows if link.capacity != 0]
    by_type = defaultdict[str | None, set[float | None]](set)
    for link in rows:
        by_type[link.box_type].add(link.capacity)
    if odd := [x for x in rows if by_type[x.box_type] != by_type[rows[0].box_type]]:
        given = dict.fromkeys("blank" if x.capacity is None else figure(x.capacity) for x in rows)
        fault = (
            f"the rows of {_haul_text(odd[0])} differ in capacity ({listing(given)}), so each "
            "figure limits only the rows that give it"
        )
        remedy = "If the types share one train, give the same capacity on all its rows."
        yield case.problem("links", odd[0], "capacity", fault, remedy, is_error=False)


class _Reach:
    """Where laden boxes can get to by some links, if ships join all the ports that they call at."""

    def __init__(self, case: Case, links: Iterable[Link]) -> None:
        self._called, self._onward = case.callable_ports, defaultdict[str, set[str]](set)
        for link in links:
            if link.cost is not None:
                self._onward[self._place(link.origin)].add(self._place(link.destination))
        self._reached_from = cache(self._search)

    def joins(self, origin: str, destination: str) -> bool:
        return self._place(destination) in self._reached_from(self._place(origin))

    def _place(self, port: str) -> str:
        """The called ports count as one place, which has no name."""
        return "" if port in self._called else port

    def _search(self, start: str) -> set[str]:
        reached, waiting = {start}, [start]
        while waiting:
            new = self._onward[waiting.pop()] - reached
            reached |= new
            waiting += new
        return reached


def _cargo_has_links_for_its_type(case: Case) -> Iterator[Problem]:
    by_any = _Reach(case, case.links)
    for kind in case.box_types:
        by_own = _Reach(case, compress(case.links, taking(case.links, kind.box_type)))
        stranded = [
            lane
            for lane in case.demand
            if lane.volume
            and (lane.box_type or case.box_types[0].box_type) == kind.box_type
            and not by_own.joins(lane.origin, lane.destination)
            and by_any.joins(lane.origin, lane.destination)
        ]
        if stranded:
            lanes = listing(dict.fromkeys(f"{x.origin} > {x.destination}" for x in stranded))
            fault = f"the links for {lanes} take no laden {kind.box_type}, so none can be carried"
            remedy = f"Add a row to links with a cost for {kind.box_type}."
            yield case.problem("demand", stranded[0], "box_type", fault, remedy, is_error=False)
