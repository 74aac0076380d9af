"""The columns that several tables share, and the usual ways to put figures and codes."""

from collections.abc import Sequence
from dataclasses import replace

from linerplan.files.output.atomic import Value
from linerplan.report.tables import Column, Kind

WEEKLY, BOXES_WEEKLY, PER_BOX = "{currency} a week", "{boxes} a week", "{currency} per {box}"
NAUTICAL_MILES = "nautical miles"

_WORDS = {
    "not_called": "Ports not served",
    "too_slow": "Too slow for its limit",
    "no_slots": "No slots free",
    "no_plugs": "No reefer plugs free",
    "no_weight": "No deadweight to spare",
    "link_full": "Link is full",
    "unprofitable": "Does not pay",
    "too_soon": "Too soon to supply",
    "no_supply": "Out of reach",
    "no_boxes": "No spare boxes",
    "no_room": "No room",
    "too_dear": "Dearer than the shortage",
    "offhire": "Off-hire",
    "send": "Send by link",
    "least_core": "Least core",
}


def in_words(code: str) -> str:
    """A code that needs no explaining, such as `optimal`, only gains a capital."""
    return _WORDS.get(code) or code[:1].upper() + code[1:].replace("_", " ")


def counted(number: int, word: str) -> str:
    return f"{number:,} {word}{'s' * (number != 1)}"


def yes_or_no(flag: bool | None) -> str | None:
    return None if flag is None else "yes" if flag else "no"


def coded(name: str, label: str = "", title: str = "") -> Column:
    return Column(name, label=label, title=title, words=in_words)


def weekly_money(name: str, label: str = "", title: str = "", kind: Kind = "money") -> Column:
    return Column(name, kind, label, title, WEEKLY)


def weekly_boxes(name: str, label: str = "", title: str = "") -> Column:
    return Column(name, "amount", label, title, BOXES_WEEKLY)


def slots(name: str, label: str = "", title: str = "") -> Column:
    return Column(name, "amount", label, title, "{slots}")


def days(name: str, label: str = "", title: str = "") -> Column:
    return Column(name, "decimal", label, title, "days")


def fields_of(records: Sequence[object], columns: Sequence[Column]) -> list[list[Value]]:
    """A row for each record, where the columns are named for its fields."""
    return [[getattr(record, column.name) for column in columns] for record in records]


def matrix_columns(ports: Sequence[str], kind: Kind, unit: str) -> list[Column]:
    corner = Column("from/to", label="From/to", title="From / to", unit=unit, holds="port")
    return [corner, *(Column(port, kind, port) for port in ports)]


amount_text = Column("", "amount").show

PORT = Column("port", holds="port")
FROM = Column("origin", label="From", holds="port")
TO = Column("destination", label="To", holds="port")
CODE_AND_NAME = Column("port", title="Port code"), Column("name")
ROTATION = Column("rotation", holds="rotation")
CANALS = Column("canals", label="Canal", words=str.title)
TYPE = Column("box_type", label="Type", title="Box type")
LANE = FROM, TO, Column("carrier"), TYPE, Column("contract")

VOLUME = weekly_boxes("volume", "Boxes", "Volume")
RATE = Column("rate", "amount", unit=PER_BOX)
MILES = Column("distance", "money", "Miles", "Distance", NAUTICAL_MILES)
ROUND_TRIP = replace(MILES, title="Round trip")
SPEED = Column("speed", "decimal", "Knots", "Speed", "knots")
MEAN_SPEED = replace(SPEED, title="Average speed")
TRANSIT = days("transit_days", "Days", "Transit")
TRANSIT_LIMIT = days("max_transit_days", "Limit", "Transit limit")
USE = Column("use", "share", title="Slots used")
SLOT_VALUE = weekly_money("slot_value", "+1 slot", "Value of one more slot", "amount")
FUEL = Column("fuel_tonnes", "amount", "Fuel t", "Fuel", "tonnes a week")
CO2 = Column("co2_tonnes", "amount", "CO2 t", "CO2", "tonnes a week")
GAP = Column("gap", "gap", title="Gap to the bound")
