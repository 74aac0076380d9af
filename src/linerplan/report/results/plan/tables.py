"""The tables of a plan, in full."""

from dataclasses import replace

from linerplan.files.output.atomic import Value
from linerplan.plan.types import Flow, Plan
from linerplan.report.columns import (
    CANALS,
    CO2,
    CODE_AND_NAME,
    FROM,
    FUEL,
    LANE,
    MEAN_SPEED,
    MILES,
    RATE,
    ROTATION,
    ROUND_TRIP,
    SLOT_VALUE,
    SPEED,
    TO,
    TRANSIT,
    TRANSIT_LIMIT,
    TYPE,
    USE,
    VOLUME,
    coded,
    slots,
    weekly_boxes,
    weekly_money,
)
from linerplan.report.results.plan.answers import about, held
from linerplan.report.stays import leg_speed, share, use
from linerplan.report.tables import ALL_ROWS, Column, Table, label_of, summary_table
from linerplan.service.rotation import rotation_text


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
    return summary_table(rows)


def money(plan: Plan) -> Table:
    """Costs are negative here, so that the column adds up to the profit."""

    def lines(revenue: float, costs: dict[str, float], profit: float) -> dict[str, float]:
        named = {label_of(name): -cost + 0.0 for name, cost in costs.items()}
        return {"Revenue": revenue, **named, "Profit": profit}

    mine = lines(plan.revenue, plan.costs.lines(), plan.profit)
    columns = [Column("line", label=f"{plan.currency} a week", title="Item"), weekly_money("plan")]
    rows: list[list[Value]] = [[name, amount] for name, amount in mine.items()]
    if base := plan.baseline:
        today = lines(base.revenue, base.costs.lines(), base.profit)
        label = "Cargo first" if base.cargo_first else ""
        columns += [weekly_money("baseline", label), weekly_money("gain", kind="change")]
        rows = [[name, amount, today[name], amount - today[name]] for name, amount in mine.items()]
    return Table(
        "profit", "Profit and its parts", columns, rows, ends_in_total=True, overview_rows=ALL_ROWS
    )


def services(plan: Plan) -> Table:
    # It is read back as a case's table. files/saved/services.py lists the headers to pass over.
    columns = [
        Column("service"), Column("vessel"), Column("ships", "amount"), ROTATION, Column("carrier"),
        slots("capacity"), MEAN_SPEED, ROUND_TRIP, weekly_money("cost"),
        Column("peak_use", "share"), SLOT_VALUE,
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [
            s.service, s.vessel, s.ships, rotation_text(s.rotation), s.carrier, s.capacity, s.speed, s.distance,
            s.cost, max(use(s, leg) or 0 for leg in s.legs) if s.capacity else None,
            s.slot_value if s.capacity else None,
        ]
        for s in plan.services
    ]  # fmt: skip
    note = f"+1 slot: {about(plan, 'services')}what ships one slot larger would earn more, after port dues."
    note = note + held(plan) if any(s.capacity for s in plan.services) else ""
    return Table(
        "services", "Services", columns, rows, note, "No service sails.", spare=("speed", "peak_use", "vessel"),
        overview_rows=12, page_rows=ALL_ROWS, is_wide=True, is_read_back=True,
    )  # fmt: skip


def services_to_read(plan: Plan) -> Table:
    """With their answers, which `services` leaves out so that it can be read back as a case's table."""
    table = services(plan)
    rows = [
        [*row, s.contribution, s.fuel_tonnes, s.co2_tonnes]
        for row, s in zip(table.rows, plan.services, strict=True)
    ]
    columns = [*table.columns, weekly_money("contribution"), FUEL, CO2]
    return replace(table, columns=columns, rows=rows)


def legs(plan: Plan) -> Table:
    columns = [
        Column("service"), FROM, TO, MILES, CANALS, slots("laden"), slots("empty"), slots("free"),
        USE, SLOT_VALUE,
        Column("depart_day", "decimal", title="Departure day"), Column("arrive_day", "decimal", title="Arrival day"),
        coded("estimated", title="Distance estimated"), SPEED, FUEL, CO2,
        Column("reefers", "amount", unit="boxes"), Column("plug_use", "share", "Plugs", "Plugs used"),
        Column("weight", "amount", "Tonnes", "Weight", "tonnes"),
        Column("weight_use", "share", "Weight", "Deadweight used"),
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [
            s.service, leg.origin, leg.destination, leg.distance, " ".join(leg.canals) or None,
            leg.laden, leg.empty, s.capacity and round(s.capacity - leg.laden - leg.empty, 6),
            use(s, leg), leg.slot_value if s.capacity else None, leg.depart_day, leg.arrive_day,
            "yes" if leg.estimated else "no", leg_speed(s, leg), leg.fuel_tonnes, leg.co2_tonnes,
            leg.reefers, share(leg.reefers, s.reefer_plugs), leg.weight, share(leg.weight, s.deadweight),
        ]
        for s in plan.services
        for leg in s.legs
    ]  # fmt: skip
    table = Table(
        "legs", f"Load on each leg, in {plan.unit}", columns, rows, _slots_note(plan),
        spare=("full_in", "free", "speed", "distance", "canals"), page_rows=ALL_ROWS,
    )  # fmt: skip
    every = [leg for service in plan.services for leg in service.legs]
    chance = Column("full_chance", "share", "Full", "Chance that it is full")
    table = table.with_column_if_used(chance, [leg.full_chance for leg in every])
    names = [", ".join(leg.full_in or ()) or None for leg in every]
    return table.with_column_if_used(
        Column("full_in", title="Scenarios in which it is full"), names
    )


def _slots_note(plan: Plan) -> str:
    if not any(service.capacity for service in plan.services):
        return ""
    note = f"+1 slot: {about(plan, 'legs')}the {plan.currency} a week that one more slot on that leg alone would add."
    if len(plan.services) == 1:
        gain = plan.services[0].slot_value
        amount = f"{about(plan, 'services')}{abs(gain):,.0f} {'less' if gain < 0 else 'more'}"
        note += f" Ships one slot larger would earn {amount if round(gain) else 'no more'}."
    return note + " Full: the chance of no room." * bool(plan.scenarios) + held(plan)


def _flows(name: str, title: str, flows: tuple[Flow, ...], if_empty: str) -> Table:
    columns = [*LANE[:4], VOLUME, MILES, TRANSIT, Column("path", holds="text with ports")]
    rows: list[list[Value]] = [
        [
            flow.origin, flow.destination, flow.carrier, flow.box_type, flow.volume, flow.distance, flow.transit_days,
            ", ".join(f"{ride.service}: {ride.board} > {ride.leave}" for ride in flow.path),
        ]
        for flow in flows
    ]  # fmt: skip
    if name == "cargo":
        columns += [RATE, weekly_money("revenue"), TRANSIT_LIMIT, Column("contract")]
        for row, flow in zip(rows, flows, strict=True):
            row += [flow.rate, flow.volume * (flow.rate or 0), flow.max_transit_days, flow.contract]
    return Table(name, title, columns, rows, if_empty=if_empty, spare=("distance", "transit_days"))


def cargo(plan: Plan) -> Table:
    table = _flows("cargo", "Cargo carried", plan.cargo, "No cargo is carried.")
    return replace(table, is_wide=True)


def empties(plan: Plan) -> Table:
    table = _flows("empties", "Empty moves", plan.empties, "No empties are moved.")
    return replace(table, terminal_rows=12)


def port_balances(plan: Plan) -> Table:
    columns = [
        *CODE_AND_NAME, Column("carrier"), TYPE, weekly_boxes("balance"), weekly_boxes("reused"),
        weekly_boxes("shipped_in", "In", "Shipped in"), weekly_boxes("shipped_out", "Out", "Shipped out"),
        weekly_boxes("leased"), weekly_boxes("stored"), weekly_boxes("to_partners"),
        weekly_money("empty_value", "+1 empty", "Value of one more empty", "amount"),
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
        f"+1 empty: {about(plan, 'ports')}the {plan.currency} a week that one more there would add."
    )
    title, spare = "Empties, leases and storage by port", ("name", "shipped_in", "shipped_out")
    return Table("port_balances", title, columns, rows, note, spare=spare, terminal_rows=20)


def hubs(plan: Plan) -> Table:
    columns = [*CODE_AND_NAME, *map(weekly_boxes, ("laden", "empty", "total"))]
    rows: list[list[Value]] = [
        [port.port, port.name, port.transshipped_laden, port.transshipped_empty, total]
        for port in plan.ports
        if (total := port.transshipped_laden + port.transshipped_empty)
    ]
    table = Table("hubs", "Boxes transshipped at hubs", columns, rows, terminal_rows=10)
    return table.largest("total")
