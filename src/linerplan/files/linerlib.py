"""The LINERLIB benchmark (Brouer, Alvarez, Plum, Pisinger and Sigurd, 2014) as a case.

Its tables are renamed into ours and then read like any other, so faults name its files and rows.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from linerplan.case.schema import Case, Settings
from linerplan.errors import InputError, Problem, refuse, suggest
from linerplan.files.containers.grid import Cell, Grid, trimmed
from linerplan.files.containers.text import read_text_grid
from linerplan.files.read import Reading, assemble

_LEVELS = {"base": (1.0, 1.0), "high": (0.8, 1.2), "low": (1.4, 0.8)}
"""Factors on daily cost and on the number of ships."""
_PENALTY = 1000.0
_SETTINGS = Settings(unit="FFE", fuel_price=600.0, empty_balance="off")
_PORTS = {
    "port": "UNLocode",
    "name": "name",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "draft": "Draft",
    "call_cost": "PortCallCostFixed",
    "call_cost_per_slot": "PortCallCostPerFFE",
    "load_cost": "CostPerFULL",
    "unload_cost": "CostPerFULL",
    "transship_cost": "CostPerFULLTrnsf",
}
_DEMAND = {
    "origin": "Origin",
    "destination": "Destination",
    "volume": "FFEPerWeek",
    "rate": "Revenue_1",
}
_LIMIT = {"max_transit_days": "TransitTime"}
_CONNECTION_HOURS = 48.0
_DISTANCES = {
    "origin": "fromUNLOCODe",
    "destination": "ToUNLOCODE",
    "distance": "Distance",
    "draft": "Draft",
    "suez": "IsSuez",
    "panama": "IsPanama",
}
_FLEET = {"vessel": "Vessel class", "count": "Quantity"}
_VESSELS = {
    "vessel": "Vessel class",
    "capacity": "Capacity FFE",
    "daily_cost": "TC rate daily (fixed Cost)",
    "draft": "draft",
    "min_speed": "minSpeed",
    "max_speed": "maxSpeed",
    "design_speed": "designSpeed",
    "fuel_per_day": "Bunker ton per day at designSpeed",
    "idle_fuel_per_day": "Idle Consumption ton/day",
    "suez_fee": "suezFee",
    "panama_fee": "panamaFee",
}
Record = dict[str, Cell]


@dataclass(frozen=True)
class _File:
    name: str
    records: list[tuple[int, Record]]

    def where(self, keep: Callable[[Record], bool]) -> "_File":
        return _File(self.name, [(row, record) for row, record in self.records if keep(record)])

    def grid(self, names: Iterable[str], **more: Callable[[Record], Cell]) -> Grid:
        header = list(names)
        rows = [
            (
                row,
                trimmed(
                    [*(record[name] for name in header), *(make(record) for make in more.values())]
                ),
            )
            for row, record in self.records
        ]
        return Grid(self.name, [(1, [*header, *more]), *rows], "\t")


def _read(path: Path, columns: dict[str, str], problems: list[Problem]) -> _File:
    rows = read_text_grid(path, None, problems).rows
    header = [str(cell).casefold() for cell in rows[0][1]] if rows else []
    if missing := [theirs for theirs in columns.values() if theirs.casefold() not in header]:
        remedy = "Use LINERLIB's files unchanged."
        raise InputError(
            *(Problem("the column is missing", remedy, path.name, 1, name) for name in missing)
        )
    places = {ours: header.index(theirs.casefold()) for ours, theirs in columns.items()}

    def record(cells: list[Cell]) -> Record:
        return {
            ours: cells[i] if i < len(cells) and cells[i] != "NULL" else ""
            for ours, i in places.items()
        }

    return _File(path.name, [(row, record(cells)) for row, cells in rows[1:]])


def _with_limits(demand: _File, folder: Path, name: str, problems: list[Problem]) -> _File:
    """The revised limits where there are any. Their file repeats the lanes, in the same order."""
    revised = folder / f"Demand_{name.removesuffix('_Fixed_Sep')}_tt.csv"
    choices = (revised, folder / "transittime_revision" / revised.name, folder / demand.name)
    limits = _read(next(filter(Path.is_file, choices)), _DEMAND | _LIMIT, problems)
    ends = [[(x["origin"], x["destination"]) for _, x in file.records] for file in (demand, limits)]
    if ends[0] != ends[1]:
        fault = f"its lanes are not those of {demand.name}"
        raise InputError(Problem(fault, "Use LINERLIB's files unchanged.", limits.name))
    pairs = zip(demand.records, limits.records, strict=True)
    return _File(demand.name, [(row, limit | lane) for (row, lane), (_, limit) in pairs])


def read_instance(folder: Path, instance: str, level: str, transit_limits: bool) -> Reading:
    if level not in _LEVELS:
        raise refuse(f"'{level}' is not a level", suggest(level, _LEVELS))
    known = {
        name.casefold(): name
        for name in sorted(f.stem.removeprefix("Demand_") for f in folder.glob("Demand_*.csv"))
        if not name.endswith("_tt")
    }
    if not known:
        raise InputError(
            Problem("there is no Demand_*.csv here", "Give LINERLIB's data folder.", str(folder))
        )
    if not (name := known.get(instance.casefold())):
        raise refuse(f"there is no instance '{instance}'", suggest(instance, known.values()))
    problems: list[Problem] = []
    demand = _read(folder / f"Demand_{name}.csv", _DEMAND, problems)
    if transit_limits:
        demand = _with_limits(demand, folder, name, problems)
    used = {record[end] for _, record in demand.records for end in ("origin", "destination")}
    ports = _read(folder / "ports.csv", _PORTS, problems).where(lambda port: port["port"] in used)
    distances = _read(folder / "dist_dense.csv", _DISTANCES, problems)
    distances = distances.where(lambda leg: leg["origin"] in used and leg["destination"] in used)
    fleet = _read(folder / f"fleet_{name.removesuffix('_Fixed_Sep')}.csv", _FLEET, problems)
    counts = {record["vessel"]: record["count"] for _, record in fleet.records}
    vessels = _read(folder / "fleet_data.csv", _VESSELS, problems).where(
        lambda v: v["vessel"] in counts
    )

    def canals(leg: Record) -> str:
        return " ".join(canal for canal in ("suez", "panama") if leg[canal] == "1")

    connection = {"connection_hours": lambda _: _CONNECTION_HOURS} if transit_limits else {}
    sources = {
        "ports": lambda: ports.grid(_PORTS, call=lambda _: "optional", **connection),
        "demand": lambda: demand.grid(
            _DEMAND | (_LIMIT if transit_limits else {}), penalty=lambda _: _PENALTY
        ),
        "distances": lambda: distances.grid(list(_DISTANCES)[:4], canal=canals),
        "vessels": lambda: vessels.grid(_VESSELS, count=lambda vessel: counts[vessel["vessel"]]),
    }
    reading = assemble(
        Case(name=name, ports=(), demand=(), settings=_SETTINGS), sources, "point", problems
    )
    cost, ships = _LEVELS[level]
    scaled = tuple(
        replace(
            v, daily_cost=round(v.daily_cost * cost, -3), count=v.count and round(v.count * ships)
        )
        for v in reading.case.vessels
    )
    return (
        reading if level == "base" else replace(reading, case=replace(reading.case, vessels=scaled))
    )
