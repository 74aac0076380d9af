"""Demand, links and fleets as a line has them. Each must read as its cleanly typed twin does."""

from collections import Counter
from itertools import count

import pytest

import linerplan
from tests.support.cases import reference, write_tables

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
BASE = {
    "ports": "port / SGSIN / ZADUR",
    "demand": "origin,destination,volume,rate / SGSIN,ZADUR,3000,1500",
    "services": "service,rotation / S1,SGSIN > ZADUR",
}
TYPES = "box_type,slots / 20DC,1 / 40DC,2 / 40HC,2"
LANES = "origin,destination,box_type,volume,rate"


@pytest.fixture
def read(tmp_path):
    numbers = count()
    return lambda **tables: linerplan.read_case(
        write_tables(tmp_path / str(next(numbers)), **BASE | tables)
    )


@pytest.mark.parametrize(
    ("name", "profit", "words"),
    [
        ("total-freight-as-rate", 980_451, "total of each row"),
        ("total-weight-per-box", 97_500, "total of each row"),
        ("amount-comma-dash", 3_369_201, ""),
        ("booking-read-as-matrix", 3_400_451, ""),
        ("distance-below-great-circle", 413_000, "great circle"),
        ("vessel-draft-in-feet", 3_173_151, "looks like feet"),
        ("dated-rows-one-week", 4_900_451, "import-bookings"),
        ("link-price-by-size", 2_050_451, ""),
        ("rate-for-two-types", 1_400_451, ""),
        ("boxes-beside-teu", 1_150_451, ""),
        ("tender-type-column", 2_700_451, ""),
        ("bookings-matrix-errors", 2_290_451, ""),
        ("rate-sheet-bare-sizes", 2_380_801, ""),
        ("demand-by-port-name", 3_400_451, ""),
        ("fleet-one-speed", 3_400_451, "both the design speed and the top speed"),
        ("fleet-abt-and-14t", 3_400_451, "capacity is taken from 'TEU'"),
    ],
)
def test_the_reference_faults(name, profit, words):
    plan = linerplan.evaluate(reference("faults", name))
    assert round(plan.profit) == profit and words in " ".join(plan.warnings)


def test_the_reference_faults_that_need_a_second_step(tmp_path):
    unknown = reference("faults", "draft-zero-unknown")
    assert "column draft: 0 metres" in linerplan.solve(unknown).warnings[0]
    blank = linerplan.change(unknown, set={"ports.draft[MUPLU]": None})
    assert (round(linerplan.solve(blank).profit), blank.doubts) == (4_486_775, ())
    dated = reference("faults", "dated-rows-one-week")
    linerplan.write(dated, tmp_path / "case")
    linerplan.import_bookings(dated / "demand.csv", tmp_path / "case", replace=True)
    assert round(linerplan.evaluate(tmp_path / "case").profit) == 250_451


def test_dated_rows_are_told_of_and_import_bookings_gives_their_mean(tmp_path):
    rows = " / ".join(f"{day}.01.2027,SGSIN,ZADUR,900,1500" for day in (4, 11, 18, 19))
    vessels = "vessel,capacity,max_speed / V,4000,20"
    case = write_tables(
        tmp_path / "case", **BASE | {"demand": f"ETD,POL,POD,TEU,Rate / {rows}", "vessels": vessels}
    )
    (doubt,) = linerplan.read_case(case).doubts
    assert "dated in 3 weeks, and were all added" in doubt and "import-bookings" in doubt
    linerplan.import_bookings((case / "demand.csv").rename(tmp_path / "list.csv"), case)
    assert [(x.volume, x.rate) for x in linerplan.read_case(case).demand] == [(1200, 1500)]


@pytest.mark.parametrize(
    "demand",
    [
        "POL,POD,TEU,Total freight / SGSIN,ZADUR,3000,4500000",
        'POL,POD,TEU,FREIGHT_TOTAL_USD / SGSIN,ZADUR,3000,"4,500,000"',
        "POL,POD,TEU,Freight (total) / SGSIN,ZADUR,3000,4500000",
        "POL,POD,Sum of TEU,Sum of Ocean freight / SGSIN,ZADUR,3000,4500000",
        "POL,POD,TEU,TotalFreight / SGSIN,ZADUR,3000,4500000",
        "POL,POD,TEU,Total revenue (kUSD) / SGSIN,ZADUR,3000,4500",
        "POL,POD,TEU,Total (USD) / SGSIN,ZADUR,3000,4500000",
        "POL,POD,20FT,40FT,TEU,Rate / SGSIN,ZADUR,1000,1000,3000,1500",
        "POL,POD,TEU,Rate / Singapore PSA,ZADUR,3000,1500/-",
        "POL,POD,TEU,Revenue / SGSIN,ZADUR,3000,4500000",
        "POL,POD,TEU,Rate,Total freight / SGSIN,ZADUR,3000,1500,4500000",
        "POL,POD,TEU,Total freight per TEU / SGSIN,ZADUR,3000,1500",
        "POL,POD,TEU,Total freight / SGSIN,ZADUR,3000,1500",
        "POL,POD,Qty,TEU,Rate / SGSIN,ZADUR,2000,3000,1500",
        "POL;POD;TEU;Rate / SGSIN;ZADUR;3.000;1.500,-",
        "POL;POD;TEU;Rate / SGSIN;ZADUR;3000;$ 1 500,--",
        "POL,POD,TEU,Rate / SGSIN,ZADUR,3000,1'500.–",
        "Ref,Load Port Code,Discharging port,No. of containers,Rate / 7,SGSIN,ZADUR,3000,1500",
        "Week,Place of receipt,Place of delivery,TEU,Rate / 2027-W01,SGSIN,ZADUR,3000,1500",
        'POL,POD,TEU,Rate / Port of Singapore,"Durban, ZA",3000,1500',
        "POL,POD,TEU,Rate / SG SIN,Durban (ZADUR),3000,1500",
    ],
)
def test_spellings_of_one_lane(read, demand):
    assert read(demand=demand).demand == read().demand


@pytest.mark.parametrize(
    "header", ["Total weight (t)", "Weight total", "Total gross weight (t)", "Tonnage"]
)
def test_a_total_weight_is_shared_among_the_boxes(read, header):
    assert read(demand=f"POL,POD,Boxes,{header} / SGSIN,ZADUR,4,56").demand[0].weight == 14


def test_a_total_that_holds_no_figures_is_a_note(read):
    case = read(demand="origin,destination,volume,rate,Revenue / SGSIN,ZADUR,3000,1500,high")
    assert case.demand == read().demand and "taken for a note" in case.doubts[0]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Rate 20DC,Rate 40DC/HC,Volume 20DC,Volume 40DC,Volume 40HC", "1000,2000,5,4,6"),
        ("Rate 20',Rate 40'DV & 40'HQ (USD),Qty 20',Qty 40DV,Qty 40HQ", "1000,2000,5,4,6"),
        ("20' rate,40' rate,20DC,40DC,40HC", "1000,2000,5,4,6"),
        ("20 FT,40 FT,Volume 20DC,Volume 40DC,Volume 40HC", "1000,2000,5,4,6"),
        ("Rate 20DC,Rate 40DC/HC,Rate 40HC,20DC,40DC,40HC,Total TEU", "1000,2000,2000,5,4,6,25"),
        ("Rate 20DC,40'/40'HC,# 20DC,# 40DC,# 40HC", "1000,2000,5,4,6"),
        ("20DC,40DC,40HC,TEU,Total freight", "5,4,6,,25000"),
        ("Boxes,20DC,40DC,40HC,Total freight", "15,5,4,6,25000"),
        ("20GP,40GP,40HQ,TEUs,Revenue", "5,4,6,26.5,25000"),
    ],
)
def test_types_side_by_side(read, header, row):
    twin = f"{LANES} / SGSIN,ZADUR,20DC,5,1000 / SGSIN,ZADUR,40DC,4,2000 / SGSIN,ZADUR,40HC,6,2000"
    case = read(box_types=TYPES, demand=f"POL,POD,{header} / SGSIN,ZADUR,{row}")
    assert Counter(case.demand) == Counter(read(box_types=TYPES, demand=twin).demand)


@pytest.mark.parametrize(
    ("header", "row", "box_type"),
    [
        ("Type,Qty", "40HC,3", "40HC"), ("Equipment,Qty", "45G1,3", "40HC"), ("Size,Type,Qty", "40,HC,3", "40HC"),
        ("Container,Qty,TEU", "40'HQ,3,6", "40HC"), ("Type,Cntr size,Qty", "Export,40HC,3", "40HC"),
        ("Art,Qty", "40HQ,3", "40HC"), ("Type,Qty", "Export,3", None),
    ],
)  # fmt: skip
def test_a_column_of_types_is_known_by_its_cells(read, header, row, box_type):
    (lane,) = read(box_types=TYPES, demand=f"POL,POD,{header} / SGSIN,ZADUR,{row}").demand
    assert (lane.box_type, lane.volume) == (box_type, 3)


@pytest.mark.parametrize(
    ("ports", "demand"),
    [
        ("SGSIN / ZADUR", "Wann,Ab,Bis,TEU,Rate / 2027-01-05,SGSIN,ZADUR,3000,1500"),
        ("SGSIN / ZADUR", "Nr,Ab,Bis,Menge / B1,SGSIN,ZADUR,10 / B2,ZADUR,SGSIN,12"),
        ("SGSIN / ZADUR", "Nr,Ab,Bis / B1,SGSIN,ZADUR / B2,ZADUR,SGSIN"),
        ("1 / 2 / 3", "Ab,Bis,Menge / 1,2,3 / 2,3,1 / 3,1,2"),
    ],
)
def test_a_list_is_never_read_as_a_matrix(read, ports, demand):
    with pytest.raises(linerplan.InputError) as error:
        read(ports=f"port / {ports}", demand=demand, services="service")
    faults = [p for p in error.value.problems if p.is_error]
    assert all("the column is missing" in p.message and p.row == 1 for p in faults)
    assert (
        "`demand,Ab,origin`" in faults[0].remedy and "`demand,Bis,destination`" in faults[1].remedy
    )


def test_ports_by_name_in_a_matrix_in_distances_and_in_doubt(read):
    case = read(
        demand=",Singapore,Durban / Singapore,-,30 / Durban,20,-",
        distances="from,to,nm / SINGAPORE,DURBAN,4900",
    )
    assert [(x.origin, x.volume) for x in case.demand] == [("SGSIN", 30), ("ZADUR", 20)]
    assert [(x.origin, x.destination) for x in case.distances] == [("SGSIN", "ZADUR")]
    with pytest.raises(linerplan.InputError, match="could be any of ESCAR, COCTG"):
        read(ports="port / SGSIN / ZADUR / ESCAR / COCTG", demand="POL,POD,TEU / SGSIN,Cartagena,5")


@pytest.mark.parametrize(
    "links",
    [
        "Size,Rate / ZADUR,Inland,20FT,500 / ZADUR,Inland,40FT,800",
        "Equipment,Rate / Durban,Inland,22G1,500 / Durban,Inland,42G1,800 / Durban,Inland,45G1,800",
        "Rate 20DC,Rate 40DC/HC / ZADUR,Inland,500,800",
        "20',40' / ZADUR,Inland,500,800",
    ],
)
def test_a_link_has_a_price_for_each_size(read, links):
    case = read(
        box_types=TYPES,
        ports="port,kind / SGSIN, / ZADUR, / Inland,depot",
        links=f"From,To,{links}",
    )
    assert [(x.box_type, x.cost) for x in case.links] == [
        ("20DC", 500),
        ("40DC", 800),
        ("40HC", 800),
    ]


@pytest.mark.parametrize(
    ("vessels", "top", "words"),
    [
        ("Ship,TEU,Speed,Cons. / V,4000,18 kn,60", 18, "one speed"),
        ("Name,Nominal TEU,Max speed (knots),Consumption / V,4000,18,60", 18, "one speed"),
        ("Vessel,TEU,Speed/Consumption / V,4000,abt 18 kn on abt 60 mt VLSFO", 18, "one speed"),
        ("Vessel,TEU,Speed,Max speed,Consumption / V,4000,18,23,60", 23, ""),
        ("Vessel,TEU,Speed,Consumption @ 18 kn / V,4000,23,60", 23, ""),
        ("Vessel,TEU,Speed,Consumption / V,4000,23,60 mt at 18 knots", 23, ""),
        (
            "Vessel,TEU @ 14t,TEU,Top speed,Design speed,Consumption / V,2900,abt. 4000,ca. 23,~18,approx 60 t/day",
            23,
            "from 'TEU'",
        ),
        (
            "Vessel,Capacity (nominal),14t homogeneous,max_speed,design_speed,fuel_per_day / V,4000,2900,23,18,60",
            23,
            "from 'Capacity",
        ),
        (
            "Vessel,TEU (14 mt hom.),max_speed,design_speed,fuel_per_day / V,4000,23,18,60",
            23,
            "from this intake",
        ),
    ],
)
def test_a_fleet_list(read, vessels, top, words):
    settings = "setting,value / fuel_price,600"
    twin = f"vessel,capacity,max_speed,design_speed,fuel_per_day / V,4000,{top},18,60"
    case = read(vessels=vessels, settings=settings)
    assert case.vessels == read(vessels=twin, settings=settings).vessels
    assert [words in doubt for doubt in case.doubts] == [True] * bool(words)


def test_without_box_types_a_links_type_is_a_note(read):
    case = read(links="origin,destination,box_type,cost / ZADUR,SGSIN,40HC,800")
    assert case.links[0].box_type is None and "list them in the table box_types" in case.doubts[-1]


SHIPS = "TEU,Max speed,Hire / Ada,Big,4000,22,20000 / Bea,Big,4200,21,22000 / Cy,Small,1000,18,9000"


def voyages(*ships):
    rows = (f"{ship},S1,SGSIN,2027-01-{4 + 7 * i:02}" for i, ship in enumerate(ships))
    return " / ".join(["ship,service,port,date", *rows])


def fleet_of(case):
    return [(x.vessel, x.count, x.capacity, x.max_speed, x.daily_cost) for x in case.vessels]


@pytest.mark.parametrize("names", ["Vessel name,Class", "Vessel,Class", "Name,Ship type"])
def test_ships_become_classes_and_sail_the_service_that_names_them(read, names):
    case = read(vessels=f"{names},{SHIPS}")
    assert fleet_of(case) == [("Big", 2, 4000, 21, 21_000), ("Small", 1, 1000, 18, 9000)]
    assert case.services[0].vessel is None and "2 of Big, 1 of Small" in case.doubts[0]
    assert read(vessels=f"{names},{SHIPS}", voyages=voyages("MV ADA")).services[0].vessel == "Big"


def test_ships_of_two_classes_on_one_service_make_their_own(read):
    case = read(vessels=f"Vessel name,Class,{SHIPS}", voyages=voyages("Ada", "Cy"))
    assert fleet_of(case) == [("Big", 1, 4200, 21, 22_000), ("S1 ships", 2, 1000, 18, 14_500)]
    assert case.services[0].vessel == "S1 ships"


def test_ships_stay_apart_where_a_service_names_one(read):
    case = read(
        vessels=f"Vessel,Class,{SHIPS}", services="service,vessel,rotation / S1,Bea,SGSIN > ZADUR"
    )
    assert [(x.vessel, x.count) for x in case.vessels] == [
        ("Ada", None),
        ("Bea", None),
        ("Cy", None),
    ]


def test_a_type_with_ships_of_any_size_is_no_class(read):
    case = read(
        vessels="Vessel name,Vessel type,TEU / Ada,Container ship,4000 / Cy,Container ship,1000"
    )
    assert [(x.vessel, x.capacity) for x in case.vessels] == [("Ada", 4000), ("Cy", 1000)]
