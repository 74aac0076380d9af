"""The sheets take each header as the reader does, and a choice is one row of `headers`."""

import pytest

import linerplan
from linerplan.sheets import headings
from tests.support.cases import write_tables
from tests.support.untidy import untidy_workbook

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
LEAST = {"ports": "port / CNSHA / SGSIN", "demand": "origin,destination,volume / CNSHA,SGSIN,5"}
TYPES = "box_type,slots / 20GP,1 / 40HC,2"


@pytest.fixture
def opened(tmp_path):
    return lambda **tables: linerplan.read_sheets(write_tables(tmp_path / "case", **LEAST | tables))


def place(book, table):
    return [sheet.table for sheet in book.sheets].index(table)


def sheet_of(book, table):
    return book.sheets[place(book, table)]


def taken(book, table):
    return [header.column for header in book.guide(place(book, table)).headers.values()]


def chosen(book, table, columns):
    """As at the desk: one after another, each by the text and among the choices that the guide gives."""
    for position, column in columns.items():
        guide = book.guide(place(book, table))
        assert not column or column in guide.choices
        book = book.with_meaning(table, guide.headers[position].text, column)
    return book


def checked(book, tmp_path):
    return linerplan.check(book.save(tmp_path / "copy"))


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("demand", "Port of loading,Final destination,Equipment,Qty,Colour / CNSHA,SGSIN,40HC,5,red"),
        ("demand", "from,to,volume,quantity,rate,currency / CNSHA,SGSIN,5,6,100,USD"),
        ("demand", "Week 3 / from,to,Volume,,Rate, / ,,20GP,40HC,20GP,40HC / CNSHA,SGSIN,1,2,3,4"),
        ("port_boxes", "Depot,20GP,40HC / CNSHA,1,2"),
        ("forecast", "port,type,year,week,need / CNSHA,20GP,2027,3,5"),
        ("voyages", "Vessel,Voy,Port,ETA,Terminal / A,1,CNSHA,2027-01-04,T1"),
    ],
)  # fmt: skip
def test_each_header_is_taken_as_the_reader_takes_it(table, text, opened, tmp_path):
    book = opened(box_types=TYPES, **{table: text})
    read = checked(book, tmp_path).case.taken_headers[table]
    assert taken(book, table) == [
        x.column and f"{x.column} {x.box_type or ''}".strip() for x in read
    ]


@pytest.mark.parametrize(
    ("demand", "columns", "lanes"),
    [
        ("Plan / Ab,Bis,Anz,Art / CNSHA,SGSIN,5,40HC", ["volume", "box_type"], [("40HC", 5, None)]),
        ("Ab,Bis,Anz 20GP,Groß / CNSHA,SGSIN,5,6", ["volume", "volume 40HC"], [("20GP", 5, None), ("40HC", 6, None)]),
        (
            "Ab,Bis,Anz,,Erlös, / ,,20GP,40HC,20GP,40HC / CNSHA,SGSIN,5,6,100,200",
            ["volume", "volume", "rate", "rate"],
            [("20GP", 5, 100), ("40HC", 6, 200)],
        ),
        (
            "Ab,Bis,Anz,Erlös / Ab,Bis,20GP,20GP / CNSHA,SGSIN,5,100",  # As merged cells are read.
            ["volume", "rate"],
            [("20GP", 5, 100)],
        ),
        ("Ab,Bis,Anz,Erlös / ,,Stück,kUSD / CNSHA,SGSIN,5,2", ["volume 20GP", "rate"], [("20GP", 5, 2000)]),
        ("Ab,Bis,Anz 20GP,Erlös (kUSD) / CNSHA,SGSIN,5,2", ["volume", "rate"], [("20GP", 5, 2000)]),
    ],
)  # fmt: skip
def test_unknown_headers_keep_their_types_and_units(demand, columns, lanes, opened, tmp_path):
    book = opened(demand=demand, box_types=TYPES)
    book = chosen(book, "demand", dict(enumerate(["origin", "destination", *columns])))
    case = linerplan.read_case(book.save(tmp_path / "copy"))
    assert [(lane.box_type, lane.volume, lane.rate) for lane in case.demand] == lanes
    assert book.files()["demand.csv"] == (tmp_path / "case/demand.csv").read_bytes()


def test_the_choices_follow_the_box_types_as_they_are_edited(opened, tmp_path):
    book = opened(demand="from,to,A,B / CNSHA,SGSIN,5,6", box_types=TYPES)
    at = place(book, "box_types")
    book = book.with_sheet(at, book.sheets[at].with_cells(2, 0, [["Cold"]]))
    book = chosen(book, "demand", {2: "volume 20GP", 3: "volume Cold"})
    case = linerplan.read_case(book.save(tmp_path / "copy"))
    assert [lane.box_type for lane in case.demand] == ["20GP", "Cold"]


def test_schedules_are_given_meanings(opened, tmp_path):
    book = opened(
        calls="Dienst,Ort,An,,Ab, / ,,Day,Time,Day,Time / A,CNSHA,Mon,08:00,Mon,18:00 / A,SGSIN,Fri,08:00,Fri,18:00",
        voyages="Schiff,Ort,Wann,Frei / A,CNSHA,2027-01-04,5",
    )
    book = chosen(book, "calls", {0: "service", 1: "port", 2: "arrive", 4: "depart"})
    book = chosen(book, "voyages", dict(enumerate(["ship", "port", "date", "room"])))
    assert taken(book, "calls") == ["service", "port", "arrive", "arrive", "depart", "depart"]
    assert taken(book, "voyages") == ["ship", "port", "date", "room"]
    case = checked(book, tmp_path).case
    assert [(call.arrive.hours, call.depart.hours) for call in case.calls] == [(8, 18), (104, 114)]
    assert [(call.ship, call.room) for call in case.voyages] == [("A", 5)]


def test_a_workbook_gains_a_sheet_whose_row_is_changed_and_removed(tmp_path):
    book = linerplan.read_sheets(untidy_workbook(tmp_path / "loop.xlsx"))
    assert book.with_meaning("demand", "Rate", None) is book
    for column, rows, shown in [
        ("", [["demand", "Rate"]], None),
        ("penalty", [["demand", "Rate", "penalty"]], "penalty"),
        (None, [], "rate"),
    ]:
        book = chosen(book, "demand", {3: column})
        assert sheet_of(book, "headers").texts == [["table", "header", "column"], *rows]
        assert taken(book, "demand")[3] == shown
        lane = linerplan.read_case(book.save(tmp_path / f"as {column}")).demand[0]
        assert (lane.rate == 600, lane.penalty == 600) == (shown == "rate", shown == "penalty")


def test_a_matrix_and_bare_settings_have_no_choice(tmp_path, opened):
    book = linerplan.read_sheets(untidy_workbook(tmp_path / "loop.xlsx"))
    assert taken(book, "distances") == taken(book, "settings") == []
    assert headings.header_row(sheet_of(book, "distances")) == 1
    assert taken(opened(voyages="Vessel,CNSHA,SGSIN / A,2027-01-04,2027-01-09"), "voyages") == []


def test_the_users_own_table_of_headers_keeps_its_layout(opened):
    book = opened(headers="Ours / note,header,table / old,VOLUME,lanes / ,x,ports / ,volume,demand")
    assert taken(book, "demand") == ["origin", "destination", None]
    assert sheet_of(chosen(book, "demand", {2: "rate"}), "headers").texts == [
        ["Ours"], ["note", "header", "table", "column"], ["old", "VOLUME", "lanes", "rate"], ["", "x", "ports"],
    ]  # fmt: skip


def test_a_sheet_named_headers_that_holds_something_else_is_left_alone(opened):
    with pytest.raises(linerplan.InputError, match="holds something else"):
        opened(headers="page,title / 1,Weekly report").with_meaning("demand", "volume", "")


@pytest.mark.parametrize("header", ["=1+1", "'=x", "<b>;|</b>", '"a,\n""b"""', "2027", "#"])
def test_any_text_can_be_a_header(header, opened, tmp_path):
    book = opened(demand=f"origin,destination,volume,{header} / CNSHA,SGSIN,5,6")
    book = chosen(book, "demand", {3: "rate"})
    assert checked(book, tmp_path).case.demand[0].rate == 6
    assert b",=" not in book.files()["headers.csv"]


def test_a_sheet_alone_knows_its_meanings_also_once_edited(opened):
    book = opened(
        ports="Häfen / Kürzel,name / CNSHA,Shanghai",
        settings="Was,Wert / Bunker,500 / fuel_co2,3",
        headers="table,header,column / ports,Kürzel,port / ports,name, / settings,Was,setting"
        " / settings,Wert,value / settings,Bunker,fuel_price",
    )
    ports = sheet_of(book, "ports").with_cells(3, 0, [["SGSIN"]])
    assert (headings.header_row(ports), headings.column_names(ports)) == (1, {0: "port"})
    cells = headings.setting_cells(sheet_of(book, "settings"))
    assert cells == {"fuel_price": (1, 1), "fuel_co2": (2, 1)}


def test_a_problem_leads_to_the_column_that_was_meant(opened, tmp_path):
    book = opened(demand="from,to,volume,rate,Erlös,Farbe / CNSHA,SGSIN,5,dear,dear,red")
    book = chosen(book, "demand", {4: "rate"})
    problems = [p for p in checked(book, tmp_path).problems if p.file == "demand.csv"]
    places = dict(zip((p.column for p in problems), book.places(problems), strict=True))
    assert places == {"Farbe": (1, 0, 5), "rate": (1, 1, 4)}
