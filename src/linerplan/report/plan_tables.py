"""The tables of a plan, in full."""

from dataclasses import replace

from linerplan.files.atomic import Value
from linerplan.plan.types import Flow, Leg, Plan, ServicePlan
from linerplan.report.answers import CO2, FUEL, answer_tables, rejected
from linerplan.report.schedule import leg_speed, schedule
from linerplan.report.tables import Column, Table
from linerplan.report.transit import transit, transit_by_lane
from linerplan.report.uncertainty import uncertainty_tables
from linerplan.service.rotation import rotation_text

FROM, TO = Column("origin", label="From"), Column("destination", label="To")
MILES = Column("distance", "money", "Miles")


def summary(plan: Plan) -> Table:
    rows: list[list[Value]] = [
        ["case", plan.case],
        ["status", plan.status],
        ["profit", plan.profit],
        ["bound", plan.bound],
        ["gap_percent", None if plan.gap is None else 100 * plan.gap],
        ["revenue", plan.revenue],
        ["costs", plan.costs.total],
        ["currency", plan.currency],
        ["unit", plan.unit],
    ]
    if len(plan.services) == 1:
        rows.insert(1, ["rotation", rotation_text(plan.services[0].rotation)])
    return Table("summary", "Summary", [Column("item"), Column("value", "amount")], rows)


def money(plan: Plan) -> Table:
    """Costs are negative here, so that the column adds up to the profit."""

    def lines(revenue: float, costs: dict[str, float], profit: float) -> dict[str, float]:
        named = {name.replace("_", " ").capitalize(): -cost + 0.0 for name, cost in costs.items()}
        return {"Revenue": revenue, **named, "Profit": profit}

    mine = lines(plan.revenue, plan.costs.lines(), plan.profit)
    columns = [Column("line", label=f"{plan.currency} a week"), Column("plan", "money")]
    rows: list[list[Value]] = [[name, amount] for name, amount in mine.items()]
    if base := plan.baseline:
        today = lines(base.revenue, base.costs.lines(), base.profit)
        columns += [Column("baseline", "money"), Column("gain", "change")]
        rows = [[name, amount, today[name], amount - today[name]] for name, amount in mine.items()]
    return Table("profit", "Profit and its parts", columns, rows, ends_in_total=True)


def use(service: ServicePlan, leg: Leg) -> float | None:
    return (leg.laden + leg.empty) / service.capacity if service.capacity else None


def _share(used: float | None, most: float | None) -> float | None:
    return used / most if most and used is not None else None


def services(plan: Plan) -> Table:
    columns = [
        Column("service"), Column("vessel"), Column("ships", "amount"), Column("rotation"), Column("carrier"),
        Column("capacity", "amount"), Column("speed", "decimal", "Knots"), MILES,
        Column("cost", "money"), Column("peak_use", "share"), Column("slot_value", "amount", "+1 slot"),
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [
            s.service, s.vessel, s.ships, rotation_text(s.rotation), s.carrier, s.capacity, s.speed, s.distance,
            s.cost, max(use(s, leg) or 0 for leg in s.legs) if s.capacity else None,
            s.slot_value if s.capacity else None,
        ]
        for s in plan.services
    ]  # fmt: skip
    return Table("services", "Services", columns, rows, if_empty="No service sails.")


def services_to_read(plan: Plan) -> Table:
    """With their answers, which `services` leaves out so that it can be read back as a case's table."""
    table = services(plan)
    rows = [
        [*row, s.contribution, s.fuel_tonnes, s.co2_tonnes]
        for row, s in zip(table.rows, plan.services, strict=True)
    ]
    columns = [*table.columns, Column("contribution", "money"), FUEL, CO2]
    return replace(table, columns=columns, rows=rows)


def legs(plan: Plan) -> Table:
    columns = [
        Column("service"), FROM, TO, MILES, Column("canals", label="Canal"),
        Column("laden", "amount"), Column("empty", "amount"), Column("free", "amount"),
        Column("use", "share"), Column("slot_value", "amount", "+1 slot"),
        Column("depart_day", "decimal"), Column("arrive_day", "decimal"), Column("estimated"),
        Column("speed", "decimal", "Knots"), FUEL, CO2,
        Column("reefers", "amount"), Column("plug_use", "share", "Plugs"),
        Column("weight", "amount", "Tonnes"), Column("weight_use", "share", "Weight"),
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [
            s.service, leg.origin, leg.destination, leg.distance, " ".join(leg.canals) or None,
            leg.laden, leg.empty, s.capacity and round(s.capacity - leg.laden - leg.empty, 6),
            use(s, leg), leg.slot_value if s.capacity else None, leg.depart_day, leg.arrive_day,
            "yes" if leg.estimated else "no", leg_speed(s, leg), leg.fuel_tonnes, leg.co2_tonnes,
            leg.reefers, _share(leg.reefers, s.reefer_plugs), leg.weight, _share(leg.weight, s.deadweight),
        ]
        for s in plan.services
        for leg in s.legs
    ]  # fmt: skip
    note = f"+1 slot: the {plan.currency} a week that one more slot on that leg alone would add."
    if len(plan.services) == 1:
        note += f" One more on every leg would add {plan.services[0].slot_value:,.0f}."
    limited = any(service.capacity for service in plan.services)
    return Table(
        "legs", f"Load on each leg, in {plan.unit}", columns, rows, note if limited else ""
    )


def _flows(name: str, title: str, flows: tuple[Flow, ...], if_empty: str) -> Table:
    columns = [
        FROM, TO, Column("carrier"), Column("box_type", label="Type"), Column("volume", "amount", "Boxes"), MILES,
        Column("transit_days", "decimal", "Days"), Column("path"),
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [
            flow.origin, flow.destination, flow.carrier, flow.box_type, flow.volume, flow.distance, flow.transit_days,
            ", ".join(f"{ride.service}: {ride.board} > {ride.leave}" for ride in flow.path),
        ]
        for flow in flows
    ]  # fmt: skip
    if name == "cargo":
        columns += [
            Column("rate", "amount"),
            Column("revenue", "money"),
            Column("max_transit_days", "decimal", "Limit"),
            Column("contract"),
        ]
        for row, flow in zip(rows, flows, strict=True):
            row += [flow.rate, flow.volume * (flow.rate or 0), flow.max_transit_days, flow.contract]
    return Table(name, title, columns, rows, if_empty=if_empty)


def cargo(plan: Plan) -> Table:
    return _flows("cargo", "Cargo carried", plan.cargo, "No cargo is carried.")


def empties(plan: Plan) -> Table:
    return _flows("empties", "Empty moves", plan.empties, "No empties are moved.")


def port_balances(plan: Plan) -> Table:
    columns = [
        Column("port"), Column("name"), Column("carrier"), Column("box_type", label="Type"),
        Column("balance", "amount"), Column("reused", "amount"), Column("shipped_in", "amount", "In"),
        Column("shipped_out", "amount", "Out"), Column("leased", "amount"), Column("stored", "amount"),
        Column("to_partners", "amount"), Column("empty_value", "amount", "+1 empty"),
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [
            port.port, port.name, b.carrier, b.box_type, b.balance, b.reused, b.shipped_in, b.shipped_out,
            b.leased, b.stored, None if b.carrier is None else (b.passed_on or 0) + (b.provided or 0), b.empty_value,
        ]
        for port in plan.ports
        for b in port.boxes
    ]  # fmt: skip
    note = (
        "Balance: surplus (+) or deficit (-) before any empty is moved. "
        f"+1 empty: the {plan.currency} a week that one more there would add."
    )
    return Table("port_balances", "Empties, leases and storage by port", columns, rows, note)


def hubs(plan: Plan) -> Table:
    columns = [
        Column("port"),
        Column("name"),
        *(Column(n, "amount") for n in ("laden", "empty", "total")),
    ]
    rows: list[list[Value]] = [
        [port.port, port.name, port.transshipped_laden, port.transshipped_empty, total]
        for port in plan.ports
        if (total := port.transshipped_laden + port.transshipped_empty)
    ]
    return Table("hubs", "Boxes transshipped at hubs", columns, rows).largest("total")


def plan_tables(plan: Plan) -> list[Table]:
    makers = (
        summary,
        money,
        services,
        legs,
        schedule,
        transit,
        transit_by_lane,
        cargo,
        empties,
        rejected,
        port_balances,
        hubs,
    )
    return [*(make(plan) for make in makers), *answer_tables(plan), *uncertainty_tables(plan)]
