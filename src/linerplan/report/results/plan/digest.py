"""A plan at a glance."""

from collections.abc import Iterator
from dataclasses import replace

from linerplan.errors import figure
from linerplan.plan.types import Plan, ServicePlan
from linerplan.report.columns import GAP, LANE, amount_text, weekly_money
from linerplan.report.results.plan import answers, tables
from linerplan.report.results.plan.schedule import schedule_to_read
from linerplan.report.results.plan.transit import transit, transit_facts
from linerplan.report.results.plan.uncertainty import scenarios, uncertainty_facts
from linerplan.report.stays import speed_range, stays
from linerplan.report.tables import PAGE_ROWS, Column, Digest, Table
from linerplan.service.rotation import rotation_text

_MAIN_PORTS = 10
_MOST_ROWS = {"links": 8, "contracts": 8, "lane_margins": 5}
_MOST_NETWORK_ROWS = _MOST_ROWS | {"empties": 6, "port_balances": 8}
_REJECTED_ROWS = 10


def _bound(plan: Plan) -> float | None:
    return plan.uncertainty.objective_bound if plan.uncertainty else plan.bound


def proof(plan: Plan) -> str:
    bound = _bound(plan)
    if bound is None or plan.gap is None:
        return "feasible; not proven to be the best"
    if plan.status == "optimal":
        return f"optimal, proven within 0.01% (bound {bound:,.0f}, gap {plan.gap:.4%})"
    return f"feasible; the best is at most {bound:,.0f} (gap {plan.gap:.2%})"


def sailing(service: ServicePlan, unit: str) -> str:
    voyage = f"{len(service.rotation)} calls, {service.distance:,.0f} miles"
    if not service.vessel:
        return voyage
    ships = f"{service.ships} × {service.vessel} ({figure(service.capacity or 0)} {unit})"
    return f"{ships} at {speed_range([service])} knots; {voyage}"


def _facts(plan: Plan) -> Iterator[tuple[str, str]]:
    if len(plan.services) == 1:
        yield "Rotation", rotation_text(plan.services[0].rotation)
        yield "Sailing", sailing(plan.services[0], plan.unit)
    else:
        ships = sum(service.ships or 0 for service in plan.services)
        called = len({port for service in plan.services for port in service.rotation})
        at = f" at {speeds} knots" if (speeds := speed_range(plan.services)) else ""
        yield (
            "Network",
            f"{len(plan.services)} services, {ships} ships{at}, {called} of {len(plan.ports)} ports called",
        )
    yield "Status", proof(plan)
    yield from uncertainty_facts(plan)
    yield from _baseline_facts(plan)
    carried, left = (amount_text(sum(x.volume for x in xs)) for xs in (plan.cargo, plan.rejected))
    unit = plan.unit if len({boxes.box_type for boxes in plan.ports[0].boxes}) == 1 else "boxes"
    average = "; this and the tables are averages over the scenarios" * bool(plan.scenarios)
    yield "Cargo", f"{carried} {unit} carried, {left} left behind{average}"
    yield from transit_facts(plan)
    if has_empties(plan):
        moved = amount_text(sum(flow.volume for flow in plan.empties))
        leased = amount_text(sum(port.leased for port in plan.ports))
        stored = amount_text(sum(port.stored for port in plan.ports))
        yield "Empties", f"{moved} moved, {leased} leased, {stored} stored"
    yield from answers.answer_facts(plan)


def _baseline_facts(plan: Plan) -> Iterator[tuple[str, str]]:
    if not (base := plan.baseline):
        return
    calls = rotation_text(base.rotation)
    gain = f"{Column('', 'change').show(base.gain)} {plan.currency} a week"
    if not (first := base.cargo_first):
        doubt = "; that is not proven, and may earn more" * (base.status == "feasible")
        yield "Gain", f"{gain} over {calls or 'the baseline network'}{doubt}"
        return
    is_proven = first.status == base.status == plan.status == "optimal"
    doubt = "" if is_proven else "; a longer search could change that either way"
    yield "Gain", f"{gain} from planning cargo and empties together{doubt}"
    services = base.services or ()
    sails = f"{len(services)} services"
    if len(services) == 1:
        sails = f"{calls}; {sailing(services[0], plan.unit)}"
    money = f"It promises {first.profit:,.0f}, and earns {base.profit:,.0f} once its empties are paid for"
    yield "Cargo first", f"{sails}. {money}"


def _figures(plan: Plan) -> Iterator[tuple[Column, float | None]]:
    yield weekly_money("expected_profit" if plan.scenarios else "profit"), plan.profit
    if plan.baseline:
        yield weekly_money("baseline_profit"), plan.baseline.profit
        yield weekly_money("gain", kind="change"), plan.baseline.gain
    if plan.uncertainty and plan.uncertainty.risk:
        yield weekly_money("objective", title="Objective, with risk"), plan.uncertainty.objective
    yield weekly_money("bound", title="Upper bound"), _bound(plan)
    yield GAP, plan.gap


def has_empties(plan: Plan) -> bool:
    return any(b.balance or b.reused or b.empty_value for port in plan.ports for b in port.boxes)


def has_paths(plan: Plan) -> bool:
    """Whether a box has more than one service or link to ride."""
    return len(plan.services) != 1 or bool(plan.links)


def tables_to_read(plan: Plan, width: int) -> Iterator[Table]:
    money, is_network = tables.money(plan), len(plan.services) != 1
    yield replace(money, rows=[row for row in money.rows if any(row[1:]) or row is money.rows[-1]])
    if table := scenarios(plan):
        yield table.keep()
    has_chances = any(leg.full_chance is not None for s in plan.services for leg in s.legs)
    load = ["laden", "empty", "free", "use", "plug_use", "weight_use"]
    load += ["full_chance"] * has_chances + ["slot_value"]
    if is_network:
        yield replace(tables.services_to_read(plan), note="").keep(
            "service", "carrier", "vessel", "ships", "speed", "peak_use", "contribution", "rotation"
        )
        yield tables.hubs(plan).keep()
        fullest = tables.legs(plan).largest("laden").largest("slot_value").largest("use")
        fullest = fullest.keep("service", "origin", "destination", "speed", *load)
        title = f"Fullest legs, in {plan.unit}"
        yield replace(fullest, name="fullest", title=title, terminal_rows=6, page_rows=PAGE_ROWS)
    else:
        if stays(plan.services[0]):
            yield schedule_to_read(plan, plan.services[0], narrow=True)
        yield tables.legs(plan).keep("origin", "destination", "distance", "speed", "canals", *load)
    in_use = replace(plan, links=tuple(x for x in plan.links or () if x.laden or x.empty))
    yield answers.links(in_use).largest("cost").keep()
    yield transit(plan, width, _MAIN_PORTS if is_network else None)
    if has_empties(plan):
        moves = [column.name for column in LANE[:4]] + ["volume", "distance", "transit_days"]
        yield tables.empties(plan).largest("volume").keep(*moves, *("path",) * has_paths(plan))
        ports = tables.port_balances(plan)
        ports = ports.largest("balance").largest("leased") if len(ports.rows) > 20 else ports
        yield ports.without("reused")
    yield answers.rejected_to_read(plan, _REJECTED_ROWS)
    brief = ("volume", "revenue", "handling", "empties", "margin", "margin_per_box", "co2_tonnes")
    if plan.contracts:
        margins = answers.contracts(plan).largest("margin").keep("contract", *brief)
    else:
        lane = (column.name for column in LANE)
        margins = answers.lane_margins(plan).largest("margin").keep(*lane, *brief)
    note = "Margin: after lifts, changes of ship, miles, links, empties and penalties; before the ships."
    yield replace(answers.without_zeros(margins), note=note)
    yield answers.call_worth_to_read(plan)


def plan_digest(plan: Plan, width: int) -> Digest:
    headline = f"{'Expected profit' if plan.scenarios else 'Profit'} {plan.profit:,.0f} {plan.currency} a week"
    limits, shown = _MOST_ROWS if len(plan.services) == 1 else _MOST_NETWORK_ROWS, []
    for table in tables_to_read(plan, width):
        most = limits.get(table.name, len(table.rows))
        rest = f"And {len(table.rows) - most:,} more; --out plan.xlsx has them all."
        shown.append(table.first(most, rest))
    return Digest(plan.case, headline, list(_facts(plan)), shown, figures=list(_figures(plan)))
