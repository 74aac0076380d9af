"""Check a finished plan against its case, with no solver and none of the solver's arrays."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise

from linerplan.case.boxes import boxes_of
from linerplan.case.columns import CANALS
from linerplan.case.links import capacity_holders, haul_of
from linerplan.case.schema import BoxType, Case
from linerplan.errors import AuditError, listing
from linerplan.plan.audit_time import TIME_RULES, least_stay
from linerplan.plan.types import Flow, Plan
from linerplan.sea.chart import chart_for

Faults = Iterator[str]


def _differ(a: float, b: float) -> bool:
    return not math.isclose(a, b, rel_tol=1e-7, abs_tol=1e-4)


def _exceeds(a: float, b: float) -> bool:
    return a > b and _differ(a, b)


def ships_can_sail(case: Case, plan: Plan) -> Faults:
    used = Counter[str]()
    for service in plan.services:
        vessel, calls = case.vessel(service.vessel), service.rotation
        if [(x.origin, x.destination) for x in service.legs] != list(pairwise((*calls, calls[0]))):
            yield f"the legs of {service.service} do not follow its rotation"
        for leg in service.legs:
            avoided = frozenset(CANALS if case.settings.passages == "best" else ()) - set(
                leg.canals
            )
            miles = chart_for(case, vessel, avoided).miles
            if _differ(leg.distance, miles[case.index[leg.origin], case.index[leg.destination]]):
                yield f"{leg.origin} > {leg.destination} is not the shortest open passage by its canals"
        if depots := [port for port in calls if case.port(port).kind == "depot"]:
            yield f"{service.service} calls at the depot {depots[0]}"
        if not vessel:
            continue
        used[vessel.vessel] += service.ships or 0
        for port in map(case.port, calls):
            if port.draft is not None and (vessel.draft or 0) > port.draft:
                yield f"{service.service} is too deep for {port.port}"
        speed = service.speed or 0
        hours = sum(least_stay(case, service, case.port(port)) for port in calls)
        hours += service.distance / max(speed + 1e-6, 1e-6)
        # Each window may be a minute early, since times are compared to the minute.
        if _exceeds(hours, 168 * (service.ships or 0) + len(case.calls) / 30):
            yield f"{service.service} cannot keep a weekly departure"
        if _exceeds(speed, vessel.max_speed or math.inf) or _exceeds(vessel.min_speed, speed):
            yield f"{service.service} sails outside its vessel's speed range"
    for vessel in case.vessels:
        if vessel.count is not None and used[vessel.vessel] > vessel.count:
            yield f"more {vessel.vessel} ships sail than the fleet has"


def paths_connect(case: Case, plan: Plan) -> Faults:
    rotations = {service.service: service.rotation for service in plan.services}
    rotations |= {
        name: (x.origin, x.destination) for name, x in zip(case.link_names, case.links, strict=True)
    }
    boxes = boxes_of(case)
    pools = {(pool.carrier, pool.box_type): k for k, pool in enumerate(boxes.pools)}
    for flows, column in ((plan.cargo, "transship_cost"), (plan.empties, "empty_transship_cost")):
        cost = boxes.table(column)
        for flow in flows:
            at = flow.origin
            for step, ride in enumerate(flow.path):
                calls = rotations[ride.service]
                if (
                    not at == ride.board == calls[ride.board_call]
                    or ride.leave != calls[ride.leave_call]
                ):
                    yield f"the path of {flow.origin} > {flow.destination} is broken"
                if step and math.isinf(cost[pools[flow.carrier, flow.box_type], case.index[at]]):
                    yield f"boxes change ship at {at}, which does not allow it"
                at = ride.leave
            if at != flow.destination or not flow.path:
                yield f"the path of {flow.origin} > {flow.destination} does not arrive"
            if flow.volume <= 0 or (boxes.whole and flow.volume % 1):
                yield f"{flow.origin} > {flow.destination} moves {flow.volume} boxes"


def slots_on_legs(case: Case, plan: Plan, flows: Iterable[Flow]) -> dict[str, list[float]]:
    slots = {pool.box_type: pool.slots for pool in boxes_of(case).pools}
    return _on_legs(case, plan, ((flow, slots[flow.box_type]) for flow in flows))


def _on_legs(case: Case, plan: Plan, flows: Iterable[tuple[Flow, float]]) -> dict[str, list[float]]:
    """By service or link, and by leg. Each flow comes with what one of its boxes counts for."""
    change = {service.service: [0.0] * len(service.legs) for service in plan.services}
    change |= {name: [0.0, 0.0] for name in case.link_names}
    for flow, per_box in flows:
        amount = flow.volume * per_box
        for ride in flow.path:
            steps = change[ride.service]
            steps[ride.board_call] += amount
            steps[ride.leave_call] -= amount
            steps[0] += amount * (ride.leave_call < ride.board_call)
    return {name: list(accumulate(steps)) for name, steps in change.items()}


def legs_hold_their_boxes(case: Case, plan: Plan) -> Faults:
    laden, empty = slots_on_legs(case, plan, plan.cargo), slots_on_legs(case, plan, plan.empties)
    for service in plan.services:
        vessel, name = case.vessel(service.vessel), service.service
        for leg, full, void in zip(service.legs, laden[name], empty[name], strict=True):
            if _differ(leg.laden, full) or _differ(leg.empty, void):
                yield f"the load of {name} from {leg.origin} is not the sum of its paths"
            if vessel and _exceeds(full + void, vessel.capacity):
                yield f"{name} is over capacity from {leg.origin}"


def ships_have_the_plugs_and_deadweight(case: Case, plan: Plan) -> Faults:
    if all(vessel.reefer_plugs is None and vessel.deadweight is None for vessel in case.vessels):
        return
    types = case.box_types or (BoxType(box_type=""),)
    kinds = {kind.box_type or None: kind for kind in types}

    def weight(flow: Flow) -> float:
        own = case.demand[flow.lane or 0].weight
        return kinds[flow.box_type].weight if own is None else own

    weights = [(x, weight(x)) for x in plan.cargo] + [
        (x, kinds[x.box_type].tare) for x in plan.empties
    ]
    tonnes = _on_legs(case, plan, weights)
    reefers = _on_legs(case, plan, ((x, kinds[x.box_type].reefer) for x in plan.cargo))
    for service in plan.services:
        vessel, name = case.vessel(service.vessel), service.service
        if (
            vessel
            and vessel.reefer_plugs is not None
            and _exceeds(max(reefers[name]), vessel.reefer_plugs)
        ):
            yield f"{name} carries more reefers than it has plugs"
        if vessel and vessel.deadweight and _exceeds(max(tonnes[name]), vessel.deadweight):
            yield f"{name} is over its deadweight"


def links_are_paid_and_not_overfilled(case: Case, plan: Plan) -> Faults:
    if not case.links:
        return
    slots, paid = slots_on_legs(case, plan, (*plan.cargo, *plan.empties)), 0.0
    links = dict(zip(case.link_names, case.links, strict=True))
    taken = defaultdict[int, float](float)
    for (name, link), holder in zip(links.items(), capacity_holders(case.links), strict=True):
        taken[holder] += slots[name][0]
        if _differ(slots[name][1], 0):
            yield f"{name} is ridden the wrong way"
        if link.capacity is not None and _exceeds(taken[holder], link.capacity):
            yield f"{name} is over capacity"
    for flows, is_laden in ((plan.cargo, True), (plan.empties, False)):
        for flow, link in (
            (x, links[r.service]) for x in flows for r in x.path if r.service in links
        ):
            fare = link.cost if is_laden or link.empty_cost is None else link.empty_cost
            if fare is None:
                yield f"the link from {link.origin} to {link.destination} has no price for its boxes"
            paid += flow.volume * (fare or 0)
    if _differ(paid, plan.costs.links):
        yield "the cost of links is not the sum over their boxes"


def links_take_only_their_types(case: Case, plan: Plan) -> Faults:
    links = dict(zip(case.link_names, case.links, strict=True))
    priced_apart = {(haul_of(link), link.box_type) for link in case.links if link.box_type}
    for flow in (*plan.cargo, *plan.empties) if priced_apart else ():
        for name in (ride.service for ride in flow.path if ride.service in links):
            has_own_row = (haul_of(links[name]), flow.box_type) in priced_apart
            if links[name].box_type != (flow.box_type if has_own_row else None):
                yield f"{name} does not take {flow.box_type}"


def demand_is_accounted_for(case: Case, plan: Plan) -> Faults:
    seen = [0.0] * len(case.demand)
    for flow in plan.cargo:
        lane = case.demand[flow.lane or 0]
        seen[flow.lane or 0] += flow.volume
        if (flow.origin, flow.destination) != (lane.origin, lane.destination):
            yield f"cargo {flow.origin} > {flow.destination} is not that of its lane"
    for left in plan.rejected:
        seen[left.lane] += left.volume
        if case.demand[left.lane].required:
            yield f"required cargo {left.origin} > {left.destination} is left behind"
    for lane, volume in zip(case.demand, seen, strict=True):
        if volume != lane.volume and _differ(volume, lane.volume):
            yield f"carried and rejected cargo {lane.origin} > {lane.destination} is not its volume"


def empties_balance(case: Case, plan: Plan) -> Faults:
    freed, needed = (defaultdict[tuple[str | None, ...], float](float) for _ in range(2))
    for flow in plan.cargo if case.empty_balance == "cargo" else ():
        freed[flow.destination, flow.box_type, flow.carrier] += flow.volume
        needed[flow.origin, flow.box_type, flow.carrier] += flow.volume
    for flow in plan.empties:
        freed[flow.origin, flow.box_type, flow.carrier] -= flow.volume
        needed[flow.destination, flow.box_type, flow.carrier] -= flow.volume
    for p, port in enumerate(plan.ports):
        for pool, boxes in zip(boxes_of(case).pools, port.boxes, strict=True):
            key, given = (port.port, boxes.box_type, boxes.carrier), pool.empties[p]
            if (
                _differ(
                    max(given, 0) + freed[key], boxes.reused + boxes.stored + (boxes.passed_on or 0)
                )
                or _differ(
                    max(-given, 0) + needed[key],
                    boxes.reused + boxes.leased - (boxes.provided or 0),
                )
                or min(boxes.reused, boxes.stored, boxes.leased) < 0
            ):
                yield f"empties do not balance at {port.port}"
            if boxes.leased and math.isinf(pool.lease_cost[p]):
                yield f"boxes are leased at {port.port}, which has none to lease"


def treaty_is_kept(case: Case, plan: Plan) -> Faults:
    terms = {service.service: service for service in case.services}
    for service in plan.services:
        if service.service in terms and set(terms[service.service].must_call) - set(
            service.rotation
        ):
            yield f"{service.service} drops a call that must stay"
    if len(case.carriers) < 2:
        return
    for carrier in case.carriers:
        loads = slots_on_legs(
            case, plan, [f for f in (*plan.cargo, *plan.empties) if f.carrier == carrier]
        )
        for service in plan.services:
            share = terms[service.service].partner_share * case.shares("slots")
            allowed = share and share * (service.capacity or math.inf)
            if service.carrier != carrier and _exceeds(max(loads[service.service]), allowed):
                yield f"{carrier} takes more of {service.service} than the treaty allows"
    for port in plan.ports:
        for kind in {boxes.box_type for boxes in port.boxes}:
            amounts = [
                (b.passed_on or 0, b.provided or 0) for b in port.boxes if b.box_type == kind
            ]
            for side in zip(*amounts, strict=True):
                if _differ(sum(side), 0) or (any(side) and not case.shares("empties")):
                    yield f"the empties exchanged at {port.port} do not add up, or are not shared"


def money_adds_up(case: Case, plan: Plan) -> Faults:
    costs = plan.costs
    if _differ(plan.revenue, sum(flow.volume * (flow.rate or 0) for flow in plan.cargo)):
        yield "revenue is not the sum over the cargo"
    if _differ(costs.penalties, sum(x.volume * case.demand[x.lane].penalty for x in plan.rejected)):
        yield "penalties are not the sum over the cargo left behind"
    fees = (
        vessel.fee(canal) or 0
        for service in plan.services
        if (vessel := case.vessel(service.vessel))
        for leg in service.legs
        for canal in leg.canals
    )
    if _differ(costs.canals, sum(fees)):
        yield "canal fees are not the sum over the transits"
    sailing = costs.port_calls + costs.canals + costs.charter + costs.fuel + costs.carbon
    if _differ(sailing, sum(service.cost for service in plan.services)):
        yield "the costs of sailing are not the sum over the services"
    if _differ(plan.profit + costs.total, plan.revenue):
        yield "profit is not revenue less costs"


RULES = (
    ships_can_sail,
    paths_connect,
    legs_hold_their_boxes,
    ships_have_the_plugs_and_deadweight,
    links_are_paid_and_not_overfilled,
    links_take_only_their_types,
    demand_is_accounted_for,
    empties_balance,
    treaty_is_kept,
    money_adds_up,
    *TIME_RULES,
)


def audit(case: Case, plan: Plan) -> Plan:
    """The plan, if it keeps every rule."""
    if faults := [fault for rule in RULES for fault in rule(case, plan)]:
        raise AuditError(f"The plan failed its audit and is withheld: {listing(faults)}.")
    return plan
