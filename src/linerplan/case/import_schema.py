"""The columns of a line's own lists, from which a case's demand is made.

Such a list may have several columns that would do, such as a port's code and its name. So here the
order of the synonyms counts, and the first that a file has is read.
"""

import datetime
from dataclasses import dataclass, replace
from typing import Any

from linerplan.case.columns import Row, column, columns_of, money
from linerplan.case.schema import TABLES, Lane, Table, Vessel

MOST_BOOKINGS = 3_000_000
_LANE = columns_of(Lane)


def _words(text: str) -> tuple[str, ...]:
    return tuple(" ".join(text.split()).split(", "))


def _end(name: str, at_the_quay: str, others: str) -> Any:
    """The quay comes before a place inland, and a code before a name."""
    places = (*_words(at_the_quay), name, *_LANE[name].synonyms, *_words(others))
    after = ("code", "locode", "unlocode", "id", "", "name")
    names = dict.fromkeys(f"{place} {word}".strip() for place in places for word in after)
    return column("text", "A port, by any code or name.", synonyms=tuple(names))


def _origin() -> Any:
    return _end(
        "origin",
        """pol, port of loading, port of load, loading port, load port, first pol, departure port,
        port of departure, port of origin, port from""",
        """loading, load, export port, place of receipt, por, receipt, origin location,
        from location, ladehafen, abgangshafen, port de chargement, puerto de carga,
        puerto de origen, origen, origine, 起运地""",
    )


def _destination() -> Any:
    return _end(
        "destination",
        """pod, port of discharge, discharge port, discharging port, disch port, unloading port,
        unload port, port of unloading, last pod, final pod, arrival port, port of arrival,
        port of destination, dest port, port to""",
        """discharge, unloading, import port, place of delivery, final destination, fpod, delivery,
        destination location, to location, löschhafen, bestimmungshafen, port de déchargement,
        puerto de descarga, puerto de destino, destino, 目的地""",
    )


def _box_type(blank: str) -> Any:
    names = """size type, size and type, sz tp, container size type, equipment size type,
        container type, equipment type, cntr type, ctr type, cont type, eq type, eqp type, equip type,
        type of container, iso code, iso equipment code, iso size type, iso type, containertyp, 箱型"""
    return column("text", "By any spelling or ISO code.", None, blank=blank, synonyms=_words(names))


def _contract(meaning: str, blank: str) -> Any:
    names = """contract no, contract number, contract id, contract ref, contract reference,
        service contract, service contract reference, sc no, sc number, agreement, 合约号"""
    return column("text", meaning, None, blank=blank, synonyms=_words(names))


def _currency() -> Any:
    names = ("ccy", "cur", "curr", "currency code", "freight currency", "währung", "币种")
    return column("text", "Of the row's money.", None, blank="the case's", synonyms=names)


def _total_freight(per: str) -> Any:
    names = """total revenue, total amount, total charges, freight amount, freight revenue,
        freight charges, gross revenue, net revenue, revenue,
        invoice amount, invoiced, amount, turnover, gesamtfracht, umsatz,
        总运费"""
    return money("For all the row's boxes.", None, per, blank="see rate", synonyms=_words(names))


def _total_weight(per: str) -> Any:
    names = """total gross weight, gross weight total, total cargo weight, total vgm, total wt,
        total tonnes, total tons, tonnage, gesamtgewicht, 总重, 总重量"""
    return column(
        "number", "Of all the row's boxes.", None,
        unit="tonnes", per=per, blank="see weight", synonyms=_words(names),
    )  # fmt: skip


@dataclass(frozen=True, slots=True, kw_only=True)
class Booking(Row):
    """Shipments, one a row."""

    date: datetime.date | None = column(
        "date", "Best the day of sailing.", None, blank="give a week",
        synonyms=_words(
            """atd, sailing date, sail date, sailed, departure date, etd, etd date, etd pol, pol etd,
            ets, departure, on board date, shipped on board, loading date, load date, shipment date,
            shipping date, ship date, bl date, booking date, date booked, booked on, cargo ready date,
            order date, created, created at, timestamp, day, datum, fecha, 开航日期, 日期"""
        ),
    )  # fmt: skip
    week: datetime.date | None = column(
        "week", "Its number, or a day in it. A column year may stand beside it.", None,
        blank="give a date",
        synonyms=_words(
            """sailing week, etd week, departure week, shipment week, booking week, year week,
            iso week, calendar week, week no, week number, wk, cw, kw, week starting, week start,
            week commencing, week beginning, week of, week ending, w/c, w/e, woche, 周"""
        ),
    )  # fmt: skip
    origin: str = _origin()
    destination: str = _destination()
    volume: float = column(
        "number", "Boxes. TEU and FFE are converted by the type.", 1.0, unit="boxes",
        synonyms=(
            *_words(
                """container count, container qty, container quantity, equipment qty,
                equipment quantity, box count, cntr qty, ctr qty, number of containers,
                no of containers, number of boxes, no of boxes, units, cntrs, anzahl"""
            ),
            *(name for name in _LANE["volume"].synonyms if "week" not in name),
            "count",
        ),
    )  # fmt: skip
    box_type: str | None = _box_type("the case's only type")
    rate: float | None = money(
        "For one box.", None, blank="from total_freight, else from --rates",
        synonyms=(
            "all in rate", "unit rate", "unit price", "price per box", "freight per box",
            "freight rate", "ocean rate", "base rate", *_LANE["rate"].synonyms, "o/f", "fracht",
        ),
    )  # fmt: skip
    total_freight: float | None = _total_freight("")
    weight: float | None = column(
        "number", "Of one box, its tare included.", None,
        unit="tonnes", per="box", blank="from total_weight, else none",
        synonyms=_words(
            """weight per box, unit weight, vgm, gross weight, gross wt, wt, cargo weight,
            cargo gross weight, net weight, gewicht, 毛重, 重量"""
        ),
    )  # fmt: skip
    total_weight: float | None = _total_weight("")
    contract: str | None = _contract("Kept apart with --by-contract.", "none")
    status: str | None = column(
        "text", "A row that is cancelled, rejected or a no-show is left out.", None,
        blank="it was shipped",
        synonyms=("booking status", "shipment status", "bkg status", "status code", "状态"),
    )  # fmt: skip
    cancelled: bool = column(
        "yes/no", "In place of a status.", False, synonyms=("canceled", "is cancelled")
    )
    full_or_empty: str | None = column(
        "text", "A row of empties is left out.", None, blank="laden",
        synonyms=("f/e", "full/empty", "laden/empty", "l/e", "laden or empty", "load status"),
    )  # fmt: skip
    booking: str | None = column(
        "text", "Its reference, by which files that overlap are noticed.", None, blank="none",
        synonyms=_words(
            """booking no, booking number, booking id, booking ref, booking reference, bkg no,
            carrier booking reference, bl no, bl number, shipment id, reference, ref"""
        ),
    )  # fmt: skip
    currency: str | None = _currency()


@dataclass(frozen=True, slots=True, kw_only=True)
class Quote(Row):
    """A rate sheet: a lane a row, with its sizes side by side or in a column."""

    origin: str = _origin()
    destination: str = _destination()
    box_type: str | None = _box_type("every type")
    rate: float | None = money(
        "For one box, before surcharges.", None, blank="give all_in",
        synonyms=(
            "base rate", "basic rate", "base freight", "basic freight", "basic ocean freight",
            "ocean rate", "sea freight", *_LANE["rate"].synonyms, "o/f", "oft", "ofr", "bas", "base",
            "tariff", "amount", "fracht", "海运费",
        ),
    )  # fmt: skip
    surcharge: float | None = money(
        "Added to the rate. There may be any number of these, in money or in percent.",
        None,
        blank="none",
    )
    all_in: float | None = money(
        "For one box, with the surcharges.", None, blank="rate and surcharges",
        synonyms=("all in rate", "all in freight", "all in price", "all inclusive", "total"),
    )  # fmt: skip
    contract: str | None = _contract("Whose bookings it prices.", "those with no rate of their own")
    valid_from: datetime.date | None = column(
        "date", "The first day that it prices.", None, blank="no limit",
        synonyms=("effective from", "effective date", "effective", "start date", "validity from"),
    )  # fmt: skip
    valid_to: datetime.date | None = column(
        "date", "The last.", None, blank="no limit",
        synonyms=_words(
            """valid until, valid till, valid through, effective to, expiry date, expiry, expires,
            expiration date, end date, validity to, validity"""
        ),
    )  # fmt: skip
    currency: str | None = _currency()


@dataclass(frozen=True, slots=True, kw_only=True)
class TypedLane(Lane):
    """A row of demand with the columns that it may have in a file, and loses on being read."""

    total_freight: float | None = _total_freight("week")
    total_weight: float | None = _total_weight("week")
    date: str | None = column(
        "text", "Rows of several weeks belong in import-bookings.", None, blank="every week"
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class TypedVessel(Vessel):
    """The same for a fleet list, which has a ship a row."""

    class_of_ship: str | None = column(
        "text", "The class of a ship, where the row's name is the ship's.", None, blank="its own"
    )
    name_of_ship: str | None = column(
        "text", "The name of a ship, where the row's name is its class.", None, blank="none"
    )
    speed_and_consumption: str | None = column(
        "text", "Both in one cell, as in 18 kn on 60 mt.", None, blank="give them apart",
        synonyms=("speed/consumption", "speed/cons", "speed and cons", "speed & cons", "speed & consumption"),
    )  # fmt: skip


IMPORTED = {
    "bookings": Table("bookings", Booking, ("origin", "destination", "box_type"), MOST_BOOKINGS),
    "rates": Table("rates", Quote, ("origin", "destination", "box_type"), MOST_BOOKINGS),
}
AS_TYPED = (
    TABLES
    | IMPORTED
    | {
        "demand": replace(TABLES["demand"], row_type=TypedLane),
        "vessels": replace(TABLES["vessels"], row_type=TypedVessel, most_rows=2_000),
    }
)
"""Each table with every column that a file may give it."""
TOTALS = {"rate": "total_freight", "weight": "total_weight"}
"""The column that has for a whole row what another has for a box."""
