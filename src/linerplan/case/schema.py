"""The tables of a case. Every input column is declared once, here or in dated_schema.py."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

from linerplan.case import usual as slips
from linerplan.case.columns import (
    LARGEST,
    Assumed,
    Column,
    Row,
    column,
    columns_of,
    fold,
    money,
    port_id,
)
from linerplan.case.dated_schema import MOST_DAYS, Aboard, Forecast, VoyageCall, Yard
from linerplan.case.moments import Moment
from linerplan.case.usual import Limit, Usual
from linerplan.errors import Problem

_NUMBER_OF_SHIPS = ("number of ships", "number of vessels", "no. of ships", "no. of vessels")
FASTEST_KNOTS = 30
"""No container ship in service is faster."""
HEAVIEST_TONNES = 60
"""Well above the 36 tonnes or so for which the strongest boxes are rated."""

# The usual ranges that several columns share. A range for a box covers boxes of every size.
_TOO_FAST = Limit(FASTEST_KNOTS, "faster than container ships sail")
_TOO_HEAVY = Limit(HEAVIEST_TONNES, "more than one box can weigh")
_SPEED = Usual(10, 25, (slips.KM_AN_HOUR,), far=1.2, limit=_TOO_FAST)
_LADEN_WEIGHT = Usual(2, 36, (slips.KILOGRAMS,), far=1.35, limit=_TOO_HEAVY)
_DEPTH = Usual(4, 22, (slips.FEET,), far=1.2, zero="never")
_HANDLING = Usual(0, 1_000)
_LEASE = Usual(20, 4_000, far=2.5, zero="odd")
_STORAGE = Usual(0, 1_000)
_EMPTIES = Usual(-10_000, 10_000, (slips.YEAR_FOR_WEEK,))
_WEEKLY_BOXES = Usual(0, 10_000, (slips.YEAR_FOR_WEEK,))
_CANAL_FEE = Usual(20_000, 1_500_000, far=2.5, zero="odd")
_HAULAGE = Usual(0, 8_000)
_BY_THE_MILE = Usual(0, 2)


def _tonnes(meaning: str, default: float | None = 0.0, **details: Any) -> Any:
    return column("number", meaning, default, unit="tonnes", per="box", high=1e3, **details)


def _fee(usual: Usual) -> Any:
    return money("Per transit.", None, per="transit", blank="cannot pass", usual=usual)


def _origin() -> Any:
    names = ("from", "pol", "port of loading", "load port", "origin port", "from port", "orig")
    return column("text", "Port id.", synonyms=(*names, "source", "起运港", "装货港"))


def _destination() -> Any:
    names = ("to", "pod", "port of discharge", "discharge port", "destination port", "to port")
    return column("text", "Port id.", synonyms=(*names, "dest", "目的港", "卸货港"))


def _carrier(whose: str, blank: str = "there is only one") -> Any:
    return column(
        "text", f"In an alliance, whose {whose}.", None, blank=blank, synonyms=("member",)
    )


def _spread(of: str) -> Any:
    return column(
        "number", f"Standard deviation of {of}, for --sample.", 0.0,
        unit="boxes", per="week", usual=_WEEKLY_BOXES,
    )  # fmt: skip


@dataclass(frozen=True, slots=True, kw_only=True)
class Port(Yard):
    """The ports. With no services table, their order is the corridor."""

    port: str = port_id("Id. A UN/LOCODE or a port's name also gives a position.")
    name: str | None = column(
        "text",
        "Name shown in reports.",
        None,
        blank="from the code or name",
        synonyms=("port name",),
    )
    latitude: float | None = column(
        "number", "North is positive.", None,
        unit="degrees", low=-90, high=90, blank="from the code or name", synonyms=("lat",),
    )  # fmt: skip
    longitude: float | None = column(
        "number", "East is positive.", None,
        unit="degrees", low=-180, high=180, blank="from the code or name",
        synonyms=("lon", "lng", "long"),
    )  # fmt: skip
    kind: str = column(
        "choice",
        "No ship calls at a depot. Boxes reach it by links.",
        "port",
        choices=("port", "depot"),
    )
    draft: float | None = column(
        "number", "Deepest vessel that may call.", None,
        unit="metres", high=100, blank="no limit", usual=_DEPTH, synonyms=("draught", "max draft"),
    )  # fmt: skip
    call: str = column(
        "choice",
        "On a corridor: required (once or twice), optional, exactly out, back or both, or never.",
        "required",
        choices=("required", "optional", "out", "back", "both", "never"),
    )
    call_cost: float = money(
        "Fixed part of one call. A fitted tariff may make it negative.",
        per="call",
        low=-LARGEST,
        usual=Usual(-100_000, 200_000),
        synonyms=("port call cost", "call fee", "port fee", "port dues", "port cost", "port costs"),
    )
    call_cost_per_slot: float = money(
        "Added to each call, times the vessel's capacity.", per="slot and call", usual=Usual(0, 100)
    )
    stay_hours: float = column(
        "number", "The least that one call takes.", Assumed(24),
        blank="24, or less where the times in calls say so",
        unit="hours", per="call", high=999, synonyms=("port stay", "stay", "port time"),
        usual=Usual(2, 96, (slips.DAYS_FOR_HOURS, slips.MINUTES_FOR_HOURS), zero="odd"),
    )  # fmt: skip
    moves_per_hour: float | None = column(
        "number", "Boxes lifted on or off a ship in an hour of its stay, laden and empty alike.", None,
        unit="moves an hour", positive=True, high=1e5, blank="no limit",
        synonyms=("productivity", "berth productivity", "moves an hour"),
        usual=Usual(10, 350, (slips.DAY_FOR_HOUR,)),
    )  # fmt: skip
    connection_hours: float | None = column(
        "number", "From a box's arrival to its departure from another call here.", None,
        unit="hours", high=999, blank="84, or 24 where connections is timetable",
        synonyms=("connection time", "transshipment time"),
        usual=Usual(0, 240, (slips.MINUTES_FOR_HOURS,)),
    )  # fmt: skip
    utc_offset: float | str = column(
        "number", "Hours, or a zone's name such as Asia/Shanghai. Times are typed and shown in it.", Assumed(0),
        unit="hours", low=-12, high=14, takes_zones=True, blank="the port's own zone, else UTC",
    )  # fmt: skip
    load_cost: float = money("Per laden box loaded.", usual=_HANDLING, synonyms=("loading cost",))
    unload_cost: float = money(
        "Per laden box unloaded.", usual=_HANDLING, synonyms=("unloading cost", "discharge cost")
    )
    empty_load_cost: float | None = money(
        "Per empty loaded.", None, inherits="load_cost", usual=_HANDLING
    )
    empty_unload_cost: float | None = money(
        "Per empty unloaded.", None, inherits="unload_cost", usual=_HANDLING
    )
    transship_cost: float | None = money(
        "Per laden box moved from one call to another here, both lifts included.",
        None,
        blank="not allowed",
        usual=_HANDLING,
        synonyms=("transshipment cost", "transhipment cost"),
    )
    empty_transship_cost: float | None = money(
        "The same for an empty.", None, inherits="transship_cost", usual=_HANDLING
    )
    lease_cost: float | None = money(
        "Per box leased here.",
        None,
        blank="none to be had",
        usual=_LEASE,
        synonyms=("leasing cost",),
    )
    storage_cost: float = money(
        "Per box left over here.",
        per="box and week",
        usual=_STORAGE,
        synonyms=("stock cost", "inventory cost"),
    )
    empties: float | None = column(
        "number", "Surplus (+) or deficit (-) of empties.", None,
        unit="boxes", per="week", low=-LARGEST, blank="0", usual=_EMPTIES,
        synonyms=("empty containers", "empty boxes"),
    )  # fmt: skip
    empties_sd: float = _spread("empties")


@dataclass(frozen=True, slots=True, kw_only=True)
class Lane(Row):
    """The cargo on offer each week. Several rows for one lane are separate contracts."""

    origin: str = _origin()
    destination: str = _destination()
    volume: float = column(
        "number", "Boxes a week.", unit="boxes", per="week", usual=_WEEKLY_BOXES,
        synonyms=(
            "teu", "teus", "ffe", "feu", "boxes", "containers", "quantity", "qty", "demand",
            "weekly volume", "teu per week", "ffe per week", "volumes", "箱量",
        ),
    )  # fmt: skip
    rate: float | None = money(
        "Revenue per box.",
        None,
        blank="rate_per_mile times the reachable distance",
        usual=Usual(50, 10_000, (slips.ROW_TOTAL,), far=2.5, zero="odd"),
        synonyms=(
            "freight rate", "freight", "price", "rate per box", "rate per teu", "ocean freight",
            "运价",
        ),
    )  # fmt: skip
    penalty: float = money(
        "Per box left behind.", usual=Usual(0, 10_000, (slips.ROW_TOTAL,), far=2.5)
    )
    required: bool = column(
        "yes/no", "Whether all of it must be carried.", False, synonyms=("must carry", "mandatory")
    )
    box_type: str | None = column(
        "text", "From box_types.", None,
        blank="the first type", synonyms=("container type", "equipment type"),
    )  # fmt: skip
    max_transit_days: float | None = column(
        "number", "From the first ship's departure to the last ship's arrival.", None,
        unit="days", positive=True, high=9999, blank="no limit",
        synonyms=("max transit", "max transit time", "transit limit", "maximum transit time"),
        usual=Usual(0, 70, (slips.HOURS_FOR_DAYS,), far=1.7),
    )  # fmt: skip
    weight: float | None = _tonnes(
        "Of one laden box, its tare included.",
        None,
        blank="that of its box type",
        usual=replace(_LADEN_WEIGHT, slips=(slips.ROW_TOTAL, slips.KILOGRAMS), zero="odd"),
    )
    contract: str | None = column(
        "text",
        "A name, by which targets can select rows and results are summed.",
        None,
        blank="none",
    )
    volume_sd: float = _spread("volume")
    carrier: str | None = _carrier("cargo it is")


@dataclass(frozen=True, slots=True, kw_only=True)
class Distance(Row):
    """Sea distances. Several rows for one pair are alternative passages."""

    origin: str = _origin()
    destination: str = _destination()
    distance: float = column(
        "number", "Length of the passage.", unit="nautical miles", high=1e6,
        synonyms=("miles", "nm", "nmi", "nautical miles", "dist", "距离"),
        usual=Usual(0, 17_000, (slips.KILOMETRES,), far=1.5),
    )  # fmt: skip
    draft: float | None = column(
        "number", "Deepest vessel that may pass.", None,
        unit="metres", high=100, blank="no limit", usual=_DEPTH, synonyms=("draught",),
    )  # fmt: skip
    canal: tuple[str, ...] = column(
        "canals", "The canals and straits on the way, named as in closed_canals.", (),
        blank="none", synonyms=("canals",),
    )  # fmt: skip


@dataclass(frozen=True, slots=True, kw_only=True)
class Vessel(Row):
    """Vessel classes. Without this table, ships have no capacity limit and cost nothing."""

    vessel: str = column(
        "text", "Name of the class.",
        synonyms=("vessel class", "class", "ship", "vessel type", "ship class", "ship type", "vessel name"),
    )  # fmt: skip
    capacity: float = column(
        "number", "Shared by laden and empty boxes.",
        unit="slots", positive=True,
        synonyms=("teu", "ffe", "feu", "slots", "nominal teu", "nominal capacity", "vessel capacity"),
        usual=Usual(100, 25_000, (slips.DEADWEIGHT_FOR_SLOTS,), far=1.4),
    )  # fmt: skip
    reefer_plugs: float | None = column(
        "number", "Laden reefers on board at one time.", None,
        unit="boxes", blank="no limit", usual=Usual(0, 2_500), synonyms=("plugs", "reefer points"),
    )  # fmt: skip
    deadweight: float | None = column(
        "number", "The most that the boxes on board may weigh, laden and empty.", None,
        unit="tonnes", positive=True, blank="no limit",
        usual=Usual(1_000, 250_000, (slips.KILOGRAMS,)),
    )  # fmt: skip
    count: int | None = column(
        "whole", "Ships available.", None,
        unit="ships", blank="no limit", usual=Usual(0, 300), synonyms=("quantity", *_NUMBER_OF_SHIPS),
    )  # fmt: skip
    daily_cost: float = money(
        "Charter per ship and day.",
        per="day",
        usual=Usual(2_000, 150_000, (slips.MONTH_FOR_DAY, slips.YEAR_FOR_DAY), zero="odd"),
        synonyms=("charter rate", "tc rate", "charter hire", "hire", "charter", "charter cost"),
    )
    draft: float | None = column(
        "number", "Depth of water needed.", None,
        unit="metres", high=100, blank="fits everywhere", synonyms=("draught",),
        usual=Usual(3, 17, (slips.FEET,), far=1.15, zero="never"),
    )  # fmt: skip
    min_speed: float = column(
        "number", "Slowest sailing.", 0.0, unit="knots", high=100, synonyms=("minimum speed",),
        usual=replace(_SPEED, low=0, high=18),
    )  # fmt: skip
    max_speed: float | None = column(
        "number", "Fastest sailing.", None, unit="knots", positive=True, high=100,
        blank="no limit", usual=_SPEED, synonyms=("maximum speed", "top speed", "speed"),
    )  # fmt: skip
    design_speed: float | None = column(
        "number", "The speed at which fuel_per_day holds.", None,
        unit="knots", positive=True, high=100, blank="allowed only with no fuel_per_day",
        usual=_SPEED, synonyms=("service speed",),
    )  # fmt: skip
    fuel_per_day: float = column(
        "number", "Burnt at design speed.", 0.0, unit="tonnes", per="day",
        synonyms=("fuel consumption", "bunker consumption", "consumption"),
        usual=Usual(4, 350, (slips.KILOGRAMS, slips.HOUR_FOR_DAY), far=1.5, zero="odd"),
    )  # fmt: skip
    idle_fuel_per_day: float = column(
        "number", "Burnt when not at sea.", 0.0, unit="tonnes", per="day",
        synonyms=("idle consumption", "port consumption"),
        usual=Usual(0, 25, (slips.KILOGRAMS,)),
    )  # fmt: skip
    suez_fee: float | None = _fee(_CANAL_FEE)
    panama_fee: float | None = _fee(_CANAL_FEE)
    kiel_fee: float | None = _fee(replace(_CANAL_FEE, low=1_000, high=25_000))

    def fee(self, canal: str) -> float | None:
        fee: float | None = getattr(self, f"{canal}_fee")
        return fee


@dataclass(frozen=True, slots=True, kw_only=True)
class Sailed:
    """How an earlier plan sailed a rotation: a start for a search, unless it is `binding`."""

    rotation: tuple[str, ...]
    vessel: str | None
    ships: int | None
    avoided: tuple[frozenset[str], ...]
    """The canals that each leg kept out of."""
    times: tuple[float, ...]
    """The arrival and departure of each call, in hours. Empty where there is no timetable."""
    binding: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Service(Row):
    """Weekly services. Each has a rotation, a corridor, or rows in calls."""

    service: str = column(
        "text", "Name.", synonyms=("service name", "loop", "string", "service code")
    )
    vessel: str | None = column(
        "text", "From vessels.", None,
        blank="chosen for you", synonyms=("vessel class", "vessel type", "ship class", "ship type"),
    )  # fmt: skip
    ships: int | None = column(
        "whole", "Also the weeks of one round trip.", None,
        unit="ships", positive=True, high=999, blank="chosen for you", usual=Usual(1, 16, far=1.5),
        synonyms=(*_NUMBER_OF_SHIPS, "vessels deployed", "ships deployed"),
    )  # fmt: skip
    rotation: tuple[str, ...] = column(
        "ports", "Fixed calls, as A > B > C.", (),
        blank="give a corridor", synonyms=("port rotation", "port sequence", "ports of call"),
    )  # fmt: skip
    corridor: tuple[str, ...] = column(
        "ports", "Ports in geographic order, from which calls are chosen.", (),
        blank="give a rotation",
    )  # fmt: skip
    carrier: str | None = _carrier("ships they are")
    partner_share: float = column(
        "number", "Treaty: the most of each leg's slots that any one partner may take, from 0 to 1.",
        1.0, unit="share", high=1,
    )  # fmt: skip
    must_call: tuple[str, ...] = column(
        "ports", "Treaty: ports whose calls must stay, as A > B.", (), blank="none"
    )
    sailed: Sailed | None = field(default=None, compare=False, repr=False)
    """Not a column, but carried from one plan to the next."""
    leaves_windows: bool = field(default=False, repr=False)
    """Not a column. It sails as if its rotation had been replaced, to price its windows alone."""

    @property
    def as_sailed(self) -> Sailed | None:
        """`sailed`, unless the calls, the vessel or the ships have changed since."""
        was = self.sailed
        same = was and (was.rotation, was.vessel) == (self.rotation, self.vessel)
        return was if was and same and self.ships in (None, was.ships) else None


@dataclass(frozen=True, slots=True, kw_only=True)
class CanalRow(Row):
    """A canal in a schedule. It is no call, and only what is planned is compared with it."""

    canal: str
    hours: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Call(Row):
    """Rotations with one call a row, in order. A time is a berth window; a blank one is chosen."""

    service: str = column("text", "Name, as in services.", synonyms=("service name", "loop"))
    port: str = port_id("Port id or name. The first port may be repeated at the end.")
    arrive: Moment | None = column(
        "time", "A day number (0 is a Monday at 00:00 UTC), Wed 10:00, or a date and time.", None,
        blank="chosen for you", synonyms=("arrival", "eta", "etb"),
    )  # fmt: skip
    depart: Moment | None = column(
        "time", "As arrive.", None, blank="chosen for you", synonyms=("departure", "etd")
    )
    canals: tuple[CanalRow, ...] = field(default=(), compare=False, repr=False)
    """Not a column, but the canals that the schedule lists on the leg from this call."""


@dataclass(frozen=True, slots=True, kw_only=True)
class BoxType(Row):
    """Kinds of box. Each keeps its own balance of empties, and all share the vessel."""

    box_type: str = column(
        "text", "Name.", synonyms=("type", "container type", "equipment", "equipment type")
    )
    slots: float = column(
        "number", "Capacity that one box takes.", 1.0,
        unit="slots a box", positive=True, high=100, usual=Usual(0.5, 3), synonyms=("teu", "teu factor"),
        blank="by the length in its name, as in 42G1 or 40HC; else 1",
    )  # fmt: skip
    reefer: bool = column("yes/no", "Whether a laden one needs a plug.", False)
    weight: float = _tonnes("Of a laden one, its tare included.", usual=_LADEN_WEIGHT)
    tare: float = _tonnes("Of an empty one.", usual=replace(_LADEN_WEIGHT, high=6))


@dataclass(frozen=True, slots=True, kw_only=True)
class Link(Row):
    """Bought transport, one way: by truck, rail, barge or another line's feeder."""

    origin: str = _origin()
    destination: str = _destination()
    link: str | None = column(
        "text", "Name.", None, blank="its two ends", synonyms=("name", "mode")
    )
    box_type: str | None = column(
        "text", "From box_types: the only type that this row carries.", None,
        blank="every type that has no row of its own with these ends and this name",
    )  # fmt: skip
    cost: float | None = money(
        "Per laden box.",
        None,
        blank="not for laden boxes",
        usual=_HAULAGE,
        synonyms=("laden cost", "price", "rate"),
    )
    empty_cost: float | None = money("Per empty.", None, inherits="cost", usual=_HAULAGE)
    days: float = column(
        "number", "From departure to arrival.", 0.0,
        unit="days", high=999, synonyms=("transit days", "transit time"),
        usual=Usual(0, 45, (slips.HOURS_FOR_DAYS,), far=1.5),
    )  # fmt: skip
    capacity: float | None = column(
        "number",
        "Shared by laden and empty boxes, and by other types' rows with the same ends, name and figure.",
        None,
        unit="slots",
        per="week",
        blank="no limit",
        usual=_WEEKLY_BOXES,
    )


def _override(meaning: str, per: str = "box", usual: Usual = _HANDLING) -> Any:
    return money(meaning, None, per, blank="as in ports", usual=usual)


@dataclass(frozen=True, slots=True, kw_only=True)
class PortBox(Yard):
    """A port's per-box figures for one type of box or one carrier, overriding those in ports."""

    port: str = port_id("Port id.")
    box_type: str | None = column(
        "text", "From box_types.", None, blank="every type", synonyms=("type", "container type")
    )
    load_cost: float | None = _override("Per laden box loaded.")
    unload_cost: float | None = _override("Per laden box unloaded.")
    empty_load_cost: float | None = _override("Per empty loaded.")
    empty_unload_cost: float | None = _override("Per empty unloaded.")
    transship_cost: float | None = _override("Per laden box transshipped.")
    empty_transship_cost: float | None = _override("Per empty transshipped.")
    lease_cost: float | None = _override("Per box leased here.", usual=_LEASE)
    storage_cost: float | None = _override("Per box left over here.", "box and week", _STORAGE)
    empties: float | None = column(
        "number", "Surplus (+) or deficit (-) of empties.", None,
        unit="boxes", per="week", low=-LARGEST, blank="as in ports", usual=_EMPTIES,
    )  # fmt: skip
    empties_sd: float = _spread("this row's empties")
    carrier: str | None = _carrier("costs and empties they are", "every carrier")


@dataclass(frozen=True, slots=True, kw_only=True)
class Change(Row):
    """Possible futures. A row is one change, and a scenario has any number of rows."""

    scenario: str = column("text", "Name.", synonyms=("name",))
    probability: float | None = column(
        "number", "On at least one row of each scenario. Together they make 1.", None,
        unit="share", high=1, blank="as on another row", synonyms=("prob", "likelihood"),
    )  # fmt: skip
    target: str | None = column("text", "What changes, as for --set.", None, blank="nothing")
    value: float | None = column(
        "number", "Its new value.", None, low=-LARGEST, blank="give a factor"
    )
    factor: float | None = column(
        "number", "What it is multiplied by.", None, unit="share", blank="give a value",
        usual=Usual(0, 10, (slips.PERCENT,)),
    )  # fmt: skip


def _canal_hours() -> Any:
    return column(
        "number", "Added to a leg for each transit.", 0.0, unit="hours", per="transit", high=999,
        usual=Usual(0, 72, (slips.MINUTES_FOR_HOURS,)),
    )  # fmt: skip


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """Figures that hold for the whole case, one to a row, in the columns setting and value."""

    rate_per_mile: float = money(
        "Revenue per box and mile where a lane has no rate (M).",
        per="box and mile",
        usual=_BY_THE_MILE,
    )
    laden_cost_per_mile: float = money(
        "Per laden box and mile ridden (Q).", per="box and mile", usual=_BY_THE_MILE
    )
    empty_cost_per_mile: float = money(
        "Per empty and mile ridden (N).", per="box and mile", usual=_BY_THE_MILE
    )
    fuel_price: float = money(
        "Per tonne.", per="tonne", synonyms=("bunker price", "bunker cost", "vlsfo price"),
        usual=Usual(200, 2_000, (slips.PER_KILOGRAM, slips.PER_BARREL), far=1.7),
    )  # fmt: skip
    fuel_co2: float = column(
        "number",
        "Tonnes of CO2 from a tonne of fuel.",
        3.114,
        unit="share",
        high=100,
        usual=Usual(0, 4),
    )
    carbon_price: float = money(
        "Per tonne of CO2.", per="tonne", usual=Usual(2, 400, (slips.PER_KILOGRAM,), far=1.5)
    )
    empty_balance: str | None = column(
        "choice",
        "given: only the empties column. cargo: that column, plus boxes freed by imports and "
        "needed by exports. off: ignore empties.",
        None,
        choices=("given", "cargo", "off"),
        blank="given if any empties is filled, else cargo",
    )
    closed_canals: tuple[str, ...] = column(
        "canals", "Any of suez, panama, kiel, bab-el-mandeb, hormuz, malacca and bosporus.", (),
        blank="none",
    )  # fmt: skip
    passages: str = column(
        "choice",
        "shortest: each leg takes its shortest open passage. best: the one that earns most.",
        "shortest",
        choices=("shortest", "best"),
    )
    suez_hours: float = _canal_hours()
    panama_hours: float = _canal_hours()
    kiel_hours: float = _canal_hours()
    connections: str = column(
        "choice",
        "fixed: a change of ship takes the port's connection_hours. timetable: it takes until the "
        "next weekly departure that is at least so long after the arrival.",
        "fixed",
        choices=("fixed", "timetable"),
    )
    max_transshipments: int | None = column(
        "whole", "Changes of ship for one laden box.", None, high=99, blank="no limit"
    )
    max_calls: int = column(
        "whole", "Calls of a service that design builds or changes.", 20, positive=True, high=999
    )
    max_ships: int = column(
        "whole", "Ships of a service that design builds or changes.", 18, positive=True, high=999
    )
    max_calls_per_port: int = column(
        "whole",
        "Calls at one port by a service that design builds or changes.",
        2,
        positive=True,
        high=999,
    )
    share: str = column(
        "choice", "Treaty: what carriers share.", "both", choices=("both", "slots", "empties")
    )
    start_date: date | None = column(
        "date", "The first day of reposition's plan.", None,
        blank="the first in forecast and voyages, else the coming Monday; with a warning",
    )  # fmt: skip
    horizon_days: int | None = column(
        "whole", "The days that reposition plans.", None, unit="days", positive=True, high=MOST_DAYS,
        blank="to the end of the forecast, else twice the longest round trip and at least 84",
    )  # fmt: skip
    service_level: float = column(
        "number", "The chance, below 1, that a safety stock from need_sd lasts until the next supply.",
        0.95, unit="share", high=0.99999, usual=Usual(0.5, 1),
    )  # fmt: skip
    hold_back: bool = column(
        "yes/no", "Whether a booking may be turned away to keep a box as safety stock.", True
    )
    change_cost: float | None = money(
        "With --previous: what a change to an order must gain, for each box that it adds or drops.",
        None,
        blank="a hundredth of the median shortage_cost",
        usual=Usual(0, 2_000),
    )
    unit: str = column("text", "What one slot is. Headers that name TEU or FFE must agree.", "TEU")
    currency: str = column(
        "text", "What all money is in. Headers and cells that name a currency must agree.", "USD"
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class SettingRow(Row):
    setting: str = column(
        "text", "Name.", synonyms=("name", "key", "parameter", "settings", "assumption", "item")
    )
    value: str | None = column("text", "Value.", None)


@dataclass(frozen=True, slots=True, kw_only=True)
class Meaning(Row):
    """What the headers of your own files mean. A row here beats every synonym."""

    table: str = column(
        "text", "A table of the case, or bookings, rates or schedules for what is imported."
    )
    header: str = column("text", "As your file has it.")
    column: str | None = column(
        "text", "Ours. A unit or a box type may follow, as in weight (kg) or rate 40HC.", None,
        blank="it is passed over in silence",
    )  # fmt: skip


@dataclass(frozen=True)
class TakenHeader:
    """What one header of a file was taken to be."""

    position: int
    text: str
    column: str | None
    """None where it was passed over."""
    box_type: str | None = None


@dataclass(frozen=True)
class Table:
    name: str
    row_type: type
    key: tuple[str, ...]
    """The columns that a target's brackets select rows by."""
    most_rows: int
    required: bool = False
    synonyms: tuple[str, ...] = ()
    without: frozenset[str] = frozenset()
    """Columns that a reader is to treat as unknown."""

    @cached_property
    def columns(self) -> dict[str, Column]:
        overriding = YARD if self.row_type is PortBox else ()
        return {
            name: replace(c, blank="as in ports") if name in overriding else c
            for name, c in columns_of(self.row_type).items()
            if name not in self.without
        }

    @property
    def meaning(self) -> str:
        return (Settings if self.name == "settings" else self.row_type).__doc__ or ""


TABLES = {
    table.name: table
    for table in (
        Table("ports", Port, ("port",), 2_000, True, ("port", "port list")),
        Table(
            "demand", Lane, ("origin", "destination", "box_type", "carrier"), 500_000, True,
            ("demands", "lanes", "cargo demand", "cargo", "cargo flows", "volumes"),
        ),
        Table(
            "distances", Distance, ("origin", "destination"), 1_000_000, False,
            ("distance", "distance table", "distance matrix"),
        ),
        Table("vessels", Vessel, ("vessel",), 100, False, ("vessel", "fleet", "ships", "vessel classes")),
        Table("services", Service, ("service",), 1_000, False, ("service", "rotations", "loops")),
        Table("calls", Call, ("service", "port"), 5_000),
        Table(
            "settings", SettingRow, ("setting",), 100, False,
            ("setting", "parameters", "assumptions"),
        ),
        Table(
            "box_types", BoxType, ("box_type",), 50, False,
            ("box type", "container types", "equipment types"),
        ),
        Table("links", Link, ("origin", "destination", "link", "box_type"), 2_000, False, ("link",)),
        Table("port_boxes", PortBox, ("port", "box_type", "carrier"), 100_000),
        Table("headers", Meaning, ("table", "header"), 2_000),
        Table("scenarios", Change, ("scenario",), 100_000, False, ("scenario",)),
        Table("voyages", VoyageCall, ("ship", "port", "date"), 100_000, False, ("voyage", "ship calls")),
        Table("aboard", Aboard, ("ship", "box_type"), 50_000, False, ("on board",)),
        Table("forecast", Forecast, ("port", "box_type", "date"), 1_000_000, False, ("forecasts",)),
    )
}  # fmt: skip
SETTINGS = columns_of(Settings)
YARD = tuple(columns_of(Yard))
PER_BOX = tuple(
    name
    for name, col in columns_of(PortBox).items()
    if col.numeric and name not in ("empties_sd", *YARD)
)
DATED_TABLES = ("voyages", "aboard", "forecast")
DATED_SETTINGS = ("start_date", "horizon_days", "service_level", "hold_back", "change_cost")


@dataclass(frozen=True, kw_only=True, repr=False)
class Case:
    """Everything the planner knows. Get one from `read_case` or `from_frames`, and alter it with `change`."""

    name: str = field(default="case", compare=False)
    ports: tuple[Port, ...]
    demand: tuple[Lane, ...]
    distances: tuple[Distance, ...] = ()
    vessels: tuple[Vessel, ...] = ()
    services: tuple[Service, ...] = ()
    calls: tuple[Call, ...] = ()
    settings: Settings = Settings()
    box_types: tuple[BoxType, ...] = ()
    links: tuple[Link, ...] = ()
    port_boxes: tuple[PortBox, ...] = ()
    scenarios: tuple[Change, ...] = ()
    voyages: tuple[VoyageCall, ...] = ()
    aboard: tuple[Aboard, ...] = ()
    forecast: tuple[Forecast, ...] = ()
    headers: tuple[Meaning, ...] = field(default=(), compare=False)
    sails: bool = True
    """False where an empty list of services is meant as such, and not as the default corridor."""
    sources: Mapping[str, str] = field(default_factory=dict, compare=False)
    """The file or sheet that each table came from."""
    taken_headers: Mapping[str, tuple[TakenHeader, ...]] = field(
        default_factory=dict, compare=False
    )
    """By table, for those that were read as lists."""
    changes: tuple[str, ...] = field(default=(), compare=False)
    """What was set or scaled since the case was read, for the outputs to record."""
    doubts: tuple[str, ...] = field(default=(), compare=False)
    """The warnings from reading and changing it, for the outputs to repeat."""
    dated_faults: tuple[Problem, ...] = field(default=(), compare=False)
    """What could not be read of the dated tables and columns. It stops only `reposition`."""

    def __repr__(self) -> str:
        return f"<Case {self.name}: {len(self.ports)} ports, {len(self.demand)} lanes>"

    @cached_property
    def index(self) -> dict[str, int]:
        """Each port's position in the ports table."""
        return {port.port: i for i, port in enumerate(self.ports)}

    @cached_property
    def spelling(self) -> dict[str, str]:
        """Port ids by any spelling that means them: the folded id, or a name that is unique."""
        by_name: dict[str, list[str]] = {}
        for port in self.ports:
            if port.name:
                by_name.setdefault(fold(port.name), []).append(port.port)
        unique = {name: ids[0] for name, ids in by_name.items() if len(ids) == 1}
        return unique | {fold(port.port): port.port for port in self.ports}

    def port(self, port_id: str) -> Port:
        return self.ports[self.index[port_id]]

    def vessel(self, name: str | None) -> Vessel | None:
        return next((vessel for vessel in self.vessels if vessel.vessel == name), None)

    @cached_property
    def carriers(self) -> tuple[str, ...]:
        rows: tuple[Service | Lane | PortBox, ...] = (
            *self.services,
            *self.demand,
            *self.port_boxes,
        )
        return tuple(dict.fromkeys(row.carrier for row in rows if row.carrier))

    def shares(self, what: str) -> bool:
        """Whether there are carriers who share their `slots`, or their `empties`."""
        return len(self.carriers) > 1 and self.settings.share in ("both", what)

    @cached_property
    def empty_balance(self) -> str:
        rows: tuple[Port | PortBox, ...] = (*self.ports, *self.port_boxes)
        given = any(row.empties is not None for row in rows)
        return self.settings.empty_balance or ("given" if given else "cargo")

    @cached_property
    def boxes_feel_the_passage(self) -> bool:
        """Whether boxes earn or cost by the mile, so that a passage is more than its own cost."""
        settings = self.settings
        by_mile = settings.rate_per_mile and any(lane.rate is None for lane in self.demand)
        return bool(by_mile or settings.laden_cost_per_mile or settings.empty_cost_per_mile)

    @cached_property
    def boxes_feel_the_clock(self) -> bool:
        """Whether the timetable limits the flows, so that it cannot be chosen by its cost alone."""
        return any(port.moves_per_hour for port in self.ports) or any(
            lane.max_transit_days for lane in self.demand
        )

    @property
    def fuel_cost(self) -> float:
        """Of burning a tonne: its price, and that of its carbon."""
        return self.settings.fuel_price + self.settings.carbon_price * self.settings.fuel_co2

    @cached_property
    def link_names(self) -> tuple[str, ...]:
        """What stands for each link in a path, where a ride on a ship has its service."""
        taken, names = {service.service for service in self.planned_services}, list[str]()
        for link in self.links:
            stem = f"{link.link or 'Link'} {link.origin}-{link.destination} {link.box_type or ''}"
            name = stem = stem.rstrip()
            while name in taken:
                name = f"{stem} ({len(names) + 1})" if name == stem else f"{name}'"
            taken.add(name)
            names.append(name)
        return tuple(names)

    @cached_property
    def linked_ports(self) -> frozenset[str]:
        """The ports and depots at which a link starts or ends."""
        return frozenset(end for link in self.links for end in (link.origin, link.destination))

    @cached_property
    def callable_ports(self) -> frozenset[str]:
        """Where the case's own services call, or may choose to."""
        services = self.planned_services
        chosen = (p for s in services for p in s.corridor if self.port(p).call != "never")
        return frozenset((*chosen, *(port for s in services for port in s.rotation)))

    def needs_no_ship(self, port: Port) -> bool:
        """Whether it is a depot, or a port that links reach and no service has to call at."""
        if port.kind == "depot" or port.port not in self.linked_ports:
            return port.kind == "depot"
        is_open = port.call in ("optional", "never")
        return not any(
            port.port in (*s.rotation, *s.must_call, *s.corridor[:1], *s.corridor[-1:])
            or (port.port in s.corridor and not is_open)
            for s in self.planned_services
        )

    @cached_property
    def contracts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(lane.contract for lane in self.demand if lane.contract))

    @cached_property
    def has_weights(self) -> bool:
        return any(x.weight or x.tare for x in self.box_types) or any(x.weight for x in self.demand)

    def canal_hours(self, canal: str) -> float:
        hours: float = getattr(self.settings, f"{canal}_hours")
        return hours

    def connection_hours(self, port: Port) -> float:
        if port.connection_hours is not None:
            return port.connection_hours
        return 24.0 if self.settings.connections == "timetable" else 84.0

    @cached_property
    def calls_of(self) -> dict[str, list[Call]]:
        """The rows of the calls table, by service."""
        rows: dict[str, list[Call]] = {}
        for call in self.calls:
            rows.setdefault(call.service, []).append(call)
        return rows

    @cached_property
    def voyages_of(self) -> dict[str, list[VoyageCall]]:
        """The rows of the voyages table, by ship."""
        rows: dict[str, list[VoyageCall]] = {}
        for call in self.voyages:
            rows.setdefault(call.ship, []).append(call)
        return rows

    @property
    def is_for_equipment(self) -> bool:
        """Whether it is an equipment desk's case, which has dated tables and no demand."""
        return not self.demand and bool(
            self.forecast or self.voyages or {"forecast", "voyages"} & set(self.sources)
        )

    @property
    def planned_services(self) -> tuple[Service, ...]:
        """The services table, or else the one corridor that the ports table makes."""
        default = Service(
            service="Main", corridor=tuple(x.port for x in self.ports if x.kind == "port")
        )
        return self.services or (default,) * (self.sails and not self.is_for_equipment)

    def problem(
        self, table: str, row: Row | None, name: str | None, message: str, remedy: str,
        *, is_error: bool = True,
    ) -> Problem:  # fmt: skip
        """A problem at a cell of this case."""
        return Problem(
            message,
            remedy,
            self.sources.get(table, table),
            row.row if row else None,
            name,
            is_error,
        )
