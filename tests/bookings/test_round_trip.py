"""A case's demand, dealt out as bookings over 13 weeks, comes back in every layout."""

import csv
import random
import statistics
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
import pandas as pd
import polars as pl
import pytest

import linerplan
from linerplan.case.schema import BoxType, Case, Lane, Port
from tests.support.properties import for_seeds

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
WEEKS = 13
PORTS = {
    "SGSIN": ["SINGAPORE", "Singapore, SG", "SG SIN"],
    "ZADUR": ["DURBAN, SOUTH AFRICA", "durban"],
    "NLRTM": ["Rotterdam", "ROTTERDAM (ECT)"],
    "CNSHA": ["Shanghai", "CNSGH", "上海"],
    "USSAV": ["SAVANNAH, GA, USA"],
}
TYPES = {"20GP": ["22G1", "20' DC", "20DV"], "40GP": ["42G1", "40DC"], "40HC": ["45G1", "40'HQ"]}
TEU = {"20GP": 1, "40GP": 2, "40HC": 2}


@dataclass
class Booking:
    day: date
    lane: Lane
    boxes: int


def drawn_case(rng):
    keys = [(a, b, kind) for a in PORTS for b in PORTS for kind in TYPES if a != b]
    return Case(
        ports=tuple(Port(port=port) for port in PORTS),
        box_types=tuple(BoxType(box_type=kind, slots=slots) for kind, slots in TEU.items()),
        demand=tuple(
            Lane(
                origin=a, destination=b, box_type=kind, volume=rng.randint(1, 12),
                rate=rng.randint(1200, 12000) / 4, weight=rng.randint(60, 280) / 10,
            )
            for a, b, kind in rng.sample(keys, rng.randint(1, 6))
        ),
    )  # fmt: skip


def deal(case, rng):
    """The bookings in any order, and each lane's deviation. Many a lane's week stays empty."""
    monday, bookings, deviations = date(2026, 11, 2) + timedelta(weeks=rng.randrange(60)), [], {}
    for lane in case.demand:
        weeks, left = [0] * WEEKS, WEEKS * lane.volume
        edges = [0, WEEKS - 1] * (not bookings)
        while left:
            week = edges.pop() if edges else rng.randrange(WEEKS)
            boxes = min(left, rng.randint(1, 9))
            bookings.append(Booking(monday + timedelta(7 * week + rng.randrange(7)), lane, boxes))
            weeks[week], left = weeks[week] + boxes, left - boxes
        deviations[key(lane)] = statistics.stdev(weeks)
    rng.shuffle(bookings)
    return bookings, deviations


def key(lane):
    return lane.origin, lane.destination, lane.box_type


def save(path, rows, encoding="utf-8", **dialect):
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, **dialect).writerows(rows)
    return path


def our_own(bookings, folder, rng):
    header = ["date", "origin", "destination", "box_type", "volume", "rate", "weight"]
    rows = [[x.day, *key(x.lane), x.boxes, x.lane.rate, x.lane.weight] for x in bookings]
    return {"files": save(folder / "a.csv", [header, *rows])}


def a_german_export(bookings, folder, rng):
    def amount(value):
        return f"{value:,.2f}".translate(str.maketrans(",.", ".,")).replace(",00", ",-")

    rows = [
        ["Buchungen Q1"],
        [],
        ["Nr", "Abfahrt", "Von", "Nach", "Containertyp", "Anzahl", "Umsatz (USD)", "Gesamtgewicht (kg)", "Status"],
    ]  # fmt: skip
    for number, x in enumerate(bookings):
        names = [rng.choice(PORTS[port]) for port in key(x.lane)[:2]]
        row = [
            number,
            f"{x.day:%d.%m.%Y} 14:30",
            *names,
            rng.choice(TYPES[x.lane.box_type]),
            x.boxes,
        ]
        row += [amount(x.boxes * x.lane.rate), amount(1000 * x.boxes * x.lane.weight)]
        rows += [[*row, "bestätigt"]] + [[*row, "storniert"]] * (rng.random() < 0.2)
    rows.append(["Summe", "", "", "", "", sum(x.boxes for x in bookings)])
    meanings = pl.DataFrame(
        {"table": "bookings", "header": ["Abfahrt", "Von", "Nach"], "column": ["date", "origin", "destination"]}
    )  # fmt: skip
    return {"files": save(folder / "a.txt", rows, "utf-16", delimiter=";"), "headers": meanings}


def a_box_a_row_in_two_files(bookings, folder, rng):
    header = [
        "Year",
        "Week",
        "LOADING_PORT",
        "UNLOADING_PORT",
        "Size",
        "Type",
        "Freight",
        "VGM (kg)",
    ]
    rows = [
        [*x.day.isocalendar()[:2], *key(x.lane)[:2], x.lane.box_type[:2], x.lane.box_type[2:],
         f"${x.lane.rate:,.2f}", round(1000 * x.lane.weight)]
        for x in bookings
        for _ in range(x.boxes)
    ]  # fmt: skip
    cut = rng.randint(1, len(rows) - 1)
    halves = {"a.csv": rows[:cut], "b.csv": rows[cut:]}
    return {"files": [save(folder / name, [header, *half]) for name, half in halves.items()]}


def sizes_side_by_side_with_a_rate_sheet(bookings, folder, rng):
    def by_type(lane, value):
        return [value if kind == lane.box_type else None for kind in TYPES]

    book = openpyxl.Workbook()
    book.active.title = "Bookings"
    book.active.append(["ETD", "POL", "POD", *TYPES, "TEU", "Total weight (t)"])
    for x in bookings:
        counts = [*by_type(x.lane, x.boxes), x.boxes * TEU[x.lane.box_type]]
        book.active.append([x.day, *key(x.lane)[:2], *counts, x.boxes * x.lane.weight])
    sheet = book.create_sheet("Rates")
    sheet.append(["Origin", "Destination", "20'", "40'DC", "40'HC", "BAF per TEU", "ISPS"])
    for lane in {x.lane for x in bookings}:
        base = lane.rate - 60 * TEU[lane.box_type] - 12.5
        sheet.append([*(PORTS[port][0] for port in key(lane)[:2]), *by_type(lane, base), 60, 12.5])
    book.save(folder / "a.xlsx")
    return {"files": folder / "a.xlsx", "rates": folder / "a.xlsx"}


def frames_in_teu(bookings, folder, rng):
    rows = [
        [datetime(*x.day.timetuple()[:3], 23, 30), *key(x.lane), x.boxes * TEU[x.lane.box_type], x.lane.weight]
        for x in bookings
    ]  # fmt: skip
    frame = pd.DataFrame(rows, columns=["sailing_date", "pol", "pod", "equipment", "teu", "weight"])
    frame = frame.set_index("sailing_date").tz_localize("America/New_York")
    rates = pl.DataFrame(
        [[*key(lane), lane.rate] for lane in {x.lane for x in bookings}],
        ["From", "To", "Container type", "All-in rate"], orient="row",
    )  # fmt: skip
    return {"files": frame, "rates": rates}


@pytest.mark.parametrize(
    "layout",
    [our_own, a_german_export, a_box_a_row_in_two_files, sizes_side_by_side_with_a_rate_sheet, frames_in_teu],
)  # fmt: skip
@for_seeds(6)
def test_demand_comes_back(layout, seed):
    rng = random.Random(seed)
    case = drawn_case(rng)
    bookings, deviations = deal(case, rng)
    with TemporaryDirectory() as scratch:
        out = Path(scratch, rng.choice(["case", "case", "case.xlsx"]))
        linerplan.write(replace(case, demand=()), out)
        result = linerplan.import_bookings(out=out, **layout(bookings, Path(scratch), rng))
        back = linerplan.read_case(out)
    assert (back.ports, back.box_types, result.weeks) == (case.ports, case.box_types, WEEKS)
    assert {replace(lane, volume_sd=0) for lane in back.demand} == set(case.demand)
    assert {key(x): x.volume_sd for x in back.demand} == pytest.approx(deviations, abs=0.00501)
    assert result.used.boxes == sum(x.boxes for x in bookings)
    money = sum(x.boxes * x.lane.rate for x in bookings)
    assert result.used.money + result.priced_by_rates.money == pytest.approx(money, abs=0.01)
