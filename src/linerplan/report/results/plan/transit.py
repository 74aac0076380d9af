"""Transit days from port to port, and the lanes that are at their limit."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from linerplan.errors import listing
from linerplan.files.output.atomic import Value
from linerplan.plan.types import Flow, Plan
from linerplan.report.columns import (
    LANE,
    TRANSIT,
    TRANSIT_LIMIT,
    VOLUME,
    coded,
    matrix_columns,
    yes_or_no,
)
from linerplan.report.tables import ALL_ROWS, MARK, Column, Marked, Table

_AT_LIMIT_HOURS = 1.0
_WIDEST_CELL = len(f"{MARK}99.9")


@dataclass(frozen=True)
class LaneTime:
    """A lane that is carried, with the slowest of the paths that its boxes take."""

    slowest: Flow
    days: float
    volume: float

    @property
    def spare_hours(self) -> float | None:
        limit = self.slowest.max_transit_days
        # Times are compared to the minute, so a box may be a few seconds over.
        return None if limit is None else max(0.0, round(24 * (limit - self.days), 2))

    @property
    def at_limit(self) -> bool:
        return (spare := self.spare_hours) is not None and spare <= _AT_LIMIT_HOURS


def lane_times(plan: Plan) -> list[LaneTime]:
    paths = defaultdict[int | None, list[Flow]](list)
    for flow in plan.cargo:
        if flow.transit_days is not None:
            paths[flow.lane].append(flow)
    lanes = []
    for flows in paths.values():
        slowest = max(flows, key=lambda flow: flow.transit_days or 0)
        volume = round(sum(flow.volume for flow in flows), 6)
        lanes.append(LaneTime(slowest, slowest.transit_days or 0, volume))
    return lanes


def count_at_limit(plan: Plan) -> int | None:
    """None if no lane that is carried has a limit."""
    limited = [lane for lane in lane_times(plan) if lane.spare_hours is not None]
    return sum(lane.at_limit for lane in limited) if limited else None


def transit_facts(plan: Plan) -> list[tuple[str, str]]:
    if (tight := count_at_limit(plan)) is None:
        return []
    limited = {flow.lane for flow in plan.cargo if flow.max_transit_days is not None}
    count = "1 lane at its limit" if tight == 1 else f"{tight:,} lanes at their limit"
    largest = sorted((lane for lane in lane_times(plan) if lane.at_limit), key=lambda x: -x.volume)
    pairs = dict.fromkeys(f"{lane.slowest.origin} > {lane.slowest.destination}" for lane in largest)
    named = f": {listing(pairs, 3)}" if pairs else ""
    return [("Transit", f"{count}, of {len(limited):,} carried under a limit{named}")]


def _lane_table(lanes: Sequence[LaneTime]) -> Table:
    columns = [
        *LANE[:4], VOLUME, TRANSIT, TRANSIT_LIMIT,
        Column("spare_hours", "decimal", title="To spare", unit="hours"), coded("at_limit", title="At its limit"),
    ]  # fmt: skip
    rows: list[list[Value]] = []
    for lane in lanes:
        flow = lane.slowest
        rows.append([
            flow.origin, flow.destination, flow.carrier, flow.box_type, lane.volume, lane.days,
            flow.max_transit_days, lane.spare_hours, yes_or_no(lane.at_limit),
        ])  # fmt: skip
    note = "Each lane carried, on its slowest path. At its limit: within an hour of it."
    table = Table("transit_by_lane", "Transit days by lane", columns, rows, note)
    contracts = [lane.slowest.contract or None for lane in lanes]
    return table.with_column_if_used(Column("contract"), contracts)


def transit_by_lane(plan: Plan) -> Table:
    return _lane_table(lane_times(plan))


def lanes_at_limit(plan: Plan) -> Table:
    table = _lane_table([lane for lane in lane_times(plan) if lane.at_limit]).largest("volume")
    table = replace(table, name="at_limit", title="Lanes at their transit limit", note="")
    return table.without("spare_hours", "at_limit")


def transit(plan: Plan, width: int | None = None, most_ports: int | None = None) -> Table:
    """Port to port. Given a width in letters, it has as many of the busiest ports as fit."""
    lanes, boxes = lane_times(plan), defaultdict[str, float](float)
    days: dict[tuple[str, str], float] = {}
    tight = set()
    for lane in lanes:
        pair = lane.slowest.origin, lane.slowest.destination
        days[pair] = max(days.get(pair, 0), lane.days)
        if lane.at_limit:
            tight.add(pair)
        for port in pair:
            boxes[port] += lane.volume
    days |= {pair: Marked(days[pair]) for pair in tight}

    busiest = sorted(boxes, key=lambda port: -boxes[port])
    shown = set(busiest[:most_ports] if width is None else _fitting(busiest[:most_ports], width))
    order = plan.services[0].rotation if len(plan.services) == 1 else [p.port for p in plan.ports]
    ports = [port for port in dict.fromkeys(order) if port in shown]
    rows: list[list[Value]] = [[a, *(days.get((a, b)) for b in ports)] for a in ports]

    note = "The slowest boxes from each port (row) to each (column); blank where none are carried."
    if tight:
        note += f" {MARK} A lane within an hour of its limit."
    if len(ports) < len(busiest):
        note += f" The {len(ports)} busiest of {len(busiest)} ports; the workbook has them all."
    columns = matrix_columns(ports, "decimal", "days")
    return Table(
        "transit", "Transit days", columns, rows, note, is_matrix=True, page_rows=ALL_ROWS, is_dense=True
    )  # fmt: skip


def _fitting(ports: Sequence[str], width: int) -> Sequence[str]:
    """The first ports whose columns fit, with two spaces to each, and never fewer than two."""
    for count in range(len(ports), 2, -1):
        names = [len(port) for port in ports[:count]]
        columns = [max(len("From/to"), *names), *(max(n, _WIDEST_CELL) for n in names)]
        if sum(columns) + 2 * len(columns) <= width:
            return ports[:count]
    return ports[:2]
