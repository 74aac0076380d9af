"""Tables laid out for people to read give the case that those people see."""

import openpyxl
import pytest
import xlwt
from odf import opendocument, style, table, text

import linerplan
from tests.support.cases import write_tables

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
BASE = {
    "ports": "port / CNSHA / KRPUS / USLAX",
    "demand": "from,to,volume,rate / CNSHA,USLAX,10,900",
}
TYPES = "box_type,slots / 20ft,1 / 40ft,2"


def said(path):
    return "\n".join(map(str, linerplan.check(path).problems))


def lanes(case):
    return [(x.origin, x.destination, x.box_type, x.volume, x.rate) for x in case.demand]


def workbook(path, prepare=lambda book: None, **tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows.split(" / "):
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in row.split(",")])
    prepare(book)
    book.save(path := path / "case.xlsx")
    return path


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("from,to,volume (20ft),volume (40ft),rate (20ft),rate (40ft)", "4,5,90,150"),
        ("from,to,20',40',Rate 20',40' rate (USD)", "4,5,90,150"),
        ("from,to,20ft,40ft,20ft rate,40ft rate,Total TEU", "4,5,90,150,14"),
        ("from,to,Volume,,Rate (USD), / ,,20ft,40ft,20ft,40ft", "4,5,90,150"),
        ("Lane,,Volume,,Rate, / from,to,20ft,40ft,20ft,40ft", "4,5,90,150"),
        (",,20ft,,40ft, / from,to,Volume,Rate,Volume,Rate", "4,90,5,150"),
        ("from,to,Volume,,Rate, / ,,20ft,40ft,20ft,40ft / ,,boxes,boxes,USD,USD", "4,5,90,150"),
    ],
)
def test_box_types_side_by_side(make_case, header, cells):
    case = make_case(**BASE | {"demand": f"{header} / CNSHA,USLAX,{cells}"}, box_types=TYPES)
    assert lanes(case) == [("CNSHA", "USLAX", "20ft", 4, 90), ("CNSHA", "USLAX", "40ft", 5, 150)]


def test_merged_headers_names_and_costs(tmp_path):
    def merge(book):
        book["ports"].merge_cells("B2:B4")
        for cells in ("A1:D1", "A2:A3", "B2:B3", "C2:D2", "A4:A5", "A6:D6"):
            book["demand"].merge_cells(cells)

    path = workbook(
        tmp_path,
        merge,
        ports="port,call_cost / CNSHA,700 / KRPUS / USLAX",
        demand="Cargo / from,to,Volume / ,,20ft,40ft / CNSHA,USLAX,4,5 / ,KRPUS,,6 / Our forecast",
        box_types=TYPES,
    )
    case = linerplan.read_case(path)
    assert [port.call_cost for port in case.ports] == [700] * 3
    assert [x[1:4] for x in lanes(case)] == [
        ("USLAX", "20ft", 4),
        ("USLAX", "40ft", 5),
        ("KRPUS", "40ft", 6),
    ]


def test_a_merged_volume_may_be_for_each_or_for_all(tmp_path):
    tables = BASE | {"demand": f"{BASE['demand']} / KRPUS,USLAX,,800"}
    path = workbook(tmp_path, lambda book: book["demand"].merge_cells("C2:C3"), **tables)
    with pytest.raises(linerplan.InputError, match="row 3, column volume: the figure is merged"):
        linerplan.read_case(path)


def save_xlsx(folder):
    def prepare(book):
        sheet = book["ports"]
        sheet.merge_cells("B2:B4")
        sheet.sheet_state = "hidden"
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True

    tables = {"demand": BASE["demand"], "ports": "port,call_cost / CNSHA,700 / KRPUS / USLAX"}
    return workbook(folder, prepare, **tables)


def save_xls(folder):
    book = xlwt.Workbook()
    demand, sheet = book.add_sheet("demand"), book.add_sheet("ports")
    for i, name in enumerate(("from", "to", "volume")):
        demand.write(0, i, name)
    for i, name in enumerate(BASE["ports"].split(" / ")):
        sheet.write(i, 0, name)
    sheet.write(0, 1, "call_cost")
    sheet.write_merge(1, 3, 1, 1, 700)
    sheet.visibility = sheet.row(2).hidden = sheet.col(1).hidden = 1
    book.save(folder / "case.xls")
    return folder / "case.xls"


def save_ods(folder):
    def row(sheet, *names, **options):
        sheet.addElement(line := table.TableRow(**options))
        for name in names:
            line.addElement(cell := table.TableCell(valuetype="string"))
            cell.addElement(text.P(text=name))
        return line

    book = opendocument.OpenDocumentSpreadsheet()
    book.automaticstyles.addElement(hidden := style.Style(name="hidden", family="table"))
    hidden.addElement(style.TableProperties(display="false"))
    book.spreadsheet.addElement(demand := table.Table(name="demand"))
    row(demand, "from", "to", "volume")
    book.spreadsheet.addElement(sheet := table.Table(name="ports", stylename=hidden))
    sheet.addElement(table.TableColumn())
    sheet.addElement(table.TableColumn(visibility="collapse"))
    row(sheet, "port", "call_cost")
    row(sheet, "CNSHA").addElement(
        table.TableCell(valuetype="float", value=700, numberrowsspanned=3)
    )
    row(sheet, "KRPUS", visibility="filter")
    row(sheet, "USLAX")
    book.save(folder / "case.ods")
    return folder / "case.ods"


@pytest.mark.parametrize("save", [save_xlsx, save_xls, save_ods])
def test_what_is_merged_is_filled_and_what_is_hidden_is_told(tmp_path, save):
    path = save(tmp_path)
    assert [port.call_cost for port in linerplan.read_case(path).ports] == [700] * 3
    found = said(path)
    assert "sheet ports: the sheet is hidden" in found
    assert "rows were read with the rest: 3." in found
    assert "columns were read with the rest: B." in found


def test_a_currency_in_a_number_format_is_noticed(tmp_path):
    def in_euros(book):
        book["demand"]["D2"].number_format = "#,##0 [$€-407]"

    assert "column rate: '€' is in EUR" in said(workbook(tmp_path, in_euros, **BASE))


@pytest.mark.parametrize(
    "note",
    ["Source: agents", "Source: agents, 2026", "* without pilotage", "1) Estimated", "Total"],
)
def test_a_footnote_is_no_port(tmp_path, note):
    write_tables(tmp_path, **BASE | {"ports": f"{BASE['ports']} /  / {note}"})
    assert list(linerplan.read_case(tmp_path).index) == ["CNSHA", "KRPUS", "USLAX"]
    assert "ports.csv, row 6" in said(tmp_path)


@pytest.mark.parametrize("label", ["Subtotal,", "CNSHA Total,", "CNSHA,Total", "Total,Asia", ","])
def test_subtotals_and_section_headings_are_no_cargo(tmp_path, label):
    rows = f"Exports / CNSHA,USLAX,1 / CNSHA,KRPUS,2 / {label},3 / USLAX,CNSHA,4 / Grand total,,7"
    write_tables(tmp_path, **BASE | {"demand": f"from,to,volume / {rows}"})
    assert [lane.volume for lane in linerplan.read_case(tmp_path).demand] == [1, 2, 4]
    assert "taken for a total and passed over (likewise rows 7)" in said(tmp_path)


@pytest.mark.parametrize(
    ("top", "turned"),
    [
        ("Destination", True),
        ("To \\ From", True),
        ("POD/POL (TEU)", True),
        ("From →", True),
        (",Origin / ", True),
        ("TEU,Origin / Destination", True),
        ("From \\ To", False),
        ("From → To", False),
        ("To →", False),
        (",Destination / Origin", False),
    ],
)
def test_a_matrix_runs_as_its_labels_say(make_case, top, turned):
    case = make_case(**BASE | {"demand": f"{top},CNSHA,KRPUS / USLAX,5000,"})
    assert [x[:2] for x in lanes(case)] == [("CNSHA", "USLAX") if turned else ("USLAX", "CNSHA")]


@pytest.mark.parametrize("mark", [" - ", "-", " – ", ",", ", ", "/", ";", "\n", "\r\n", " "])
def test_rotations_however_they_are_separated(make_case, mark):
    calls = ("Fos-sur-Mer", "Portland, Maine", "Hong Kong")
    case = make_case(
        ports="port / " + " / ".join(f'"{port}"' for port in calls),
        demand="from,to,volume",
        services=f'service,Port rotation / S,"{mark.join((*calls, calls[0]))}"',
    )
    assert case.services[0].rotation == calls


def test_separators_may_be_mixed(make_case):
    case = make_case(**BASE, services="service,rotation / S,CNSHA > KRPUS - USLAX")
    assert case.services[0].rotation == ("CNSHA", "KRPUS", "USLAX")


def test_a_heading_that_could_be_a_port_is_pointed_out(tmp_path):
    write_tables(tmp_path, **BASE | {"ports": "port,call_cost / ASIA / CNSHA,5 / USLAX,5"})
    assert "no figures and no cargo: ASIA." in said(tmp_path)


def test_an_unknown_port_in_such_a_rotation_is_named(tmp_path):
    write_tables(tmp_path, **BASE, services="service,rotation / S,CNSHA - Long Beach - USLAX")
    assert "'Long Beach' is not in ports" in said(tmp_path)


def test_the_trades_names(tmp_path):
    path = workbook(
        tmp_path,
        Ports=BASE["ports"],
        Cargo=BASE["demand"],
        Fleet="Vessel name,Class,Nominal TEU,No. of vessels,Speed / Anna,Mid,9000,7,22",
        Services="Service,No. of vessels,Port rotation / Total Express,5,CNSHA > USLAX",
        Assumptions="Assumptions / Bunker price (USD/t),600",
    )
    case = linerplan.read_case(path)
    (vessel,), (service,) = case.vessels, case.services
    assert (vessel.vessel, vessel.capacity, vessel.count, vessel.max_speed) == ("Mid", 9000, 7, 22)
    assert (service.ships, case.settings.fuel_price, len(case.demand)) == (5, 600, 1)


def test_a_tables_own_name_wins_over_a_synonym(make_case):
    assert make_case(**BASE, cargo="commodity / rice").demand[0].volume == 10


@pytest.mark.parametrize("header", ["port,name,note", "port,terminal,berths"])
def test_semicolons_in_the_text_of_a_comma_file(make_case, header):
    ports = f"{header} / CNSHA,Shanghai,river; sea / USLAX,Los Angeles,rail; road"
    assert list(make_case(**BASE | {"ports": ports}).index) == ["CNSHA", "USLAX"]


@pytest.mark.parametrize(
    "distances",
    [
        "from,to,distance / CNSHA,USLAX,5700 / NLRTM,DEHAM,n.a. / CNSHA,NLRTM,10500",
        ",A,B,C,CNSHA,USLAX / A,,1,1,1,1 / CNSHA,1,1,1,,5700",
    ],
)
def test_distances_between_other_ports_are_skipped(tmp_path, distances):
    write_tables(tmp_path, **BASE, distances=distances)
    assert [row.distance for row in linerplan.read_case(tmp_path).distances] == [5700]
    assert said(tmp_path).count("of the distances are skipped") == 1


def test_a_long_list_of_errors_is_cut_to_its_kinds(make_case):
    rows = " / ".join(f"CNSHA,X{i},1" for i in range(500))
    with pytest.raises(linerplan.InputError) as raised:
        make_case(**BASE | {"demand": f"from,to,volume / {rows} / CNSHA,USLAX,-1"})
    lines = str(raised.value).splitlines()
    assert len(raised.value.problems) == 501 and len(lines) == 4
    assert "497 more like it" in lines[2] and "too low" in lines[3]


FUEL = "vessel,capacity,max_speed,design_speed,fuel_per_day / V,9,20,18,50"


@pytest.mark.parametrize(
    ("tables", "cure", "words"),
    [
        ({"vessels": FUEL}, {"settings": "setting,value / fuel_price,600"}, "fuel is free"),
        (
            {"vessels": "vessel,capacity / V,9"},
            {"services": "service,ships,rotation / S,5,CNSHA > USLAX"},
            "no top speed",
        ),
        ({"vessels": "vessel,capacity,speed / V,9,41"}, {"vessels": FUEL}, "41 knots"),
        (
            {"ports": "port,empties / CNSHA,5 / USLAX"},
            {"settings": "setting,value / empty_balance,given"},
            "switches off the imbalance",
        ),
    ],
)
def test_an_omission_that_flatters_the_plan_is_warned_of(tmp_path, tables, cure, words):
    assert words in said(write_tables(tmp_path, **BASE | tables))
    assert words not in said(write_tables(tmp_path, **cure))
