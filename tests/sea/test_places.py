"""Ports are found by code and by name, and never put in a doubtful place in silence."""

import csv
from collections import Counter

import pytest

import linerplan
from linerplan.case.schema import Port
from linerplan.sea.chart import chart_for
from linerplan.sea.gazetteer import by_name, by_schedule_name, near_spellings
from linerplan.sea.known_ports import lesser_ports, main_ports
from linerplan.sea.positions import locate, miles_apart, same_place
from tests.support.cases import DATA

SHANGHAI, NINGBO, TANGER_MED = (121.5, 31.35), (121.8, 29.95), (-5.5, 35.89)


@pytest.fixture
def folder(tmp_path):
    def write(*ports, header="port"):
        first, second = (row.split(",")[0] for row in ports[:2])
        (tmp_path / "ports.csv").write_text("\n".join([header, *ports]), encoding="utf-8")
        demand = f"origin,destination,volume,rate\n{first},{second},10,100\n"
        (tmp_path / "demand.csv").write_text(demand, encoding="utf-8")
        return tmp_path

    return write


@pytest.mark.parametrize(
    ("spellings", "point"),
    [
        (["CNSHA", "CNSGH", "cn sgh", "Shanghai", "Port of Shanghai", "上海"], SHANGHAI),
        (["Shanghai, China", "Shanghai (CNSGH)", "CNSHA - Shanghai", "Shanghai Port"], SHANGHAI),
        (["CNNGB", "CNNBO", "NINGBO"], NINGBO),
        (["MAPTM", "MATNG", "Tanger Med", "Tanger-Med", "Tangier"], TANGER_MED),
        (["HONG KONG", "Hongkong"], (114.12, 22.33)),
        (["Antwerpen", "Antwerp", "Anvers"], (4.35, 51.28)),
        (["Göteborg", "Goteborg", "Gothenburg"], (11.9, 57.7)),
        (["Busan", "BUSAN", "Pusan"], (129.05, 35.1)),
        (["USPWM", "Portland, ME", "Portland (Maine)"], (-70.25, 43.65)),
        (["USPDX", "Portland OR"], (-122.7, 45.6)),
        (["Manzanillo, Mexico", "Manzanillo MX"], (-104.3, 19.06)),
        (["PAMIT", "Manzanillo (Panama)"], (-79.88, 9.36)),
        (["CNHAK"], (110.28, 20.03)),
        (["BRNVT"], (-48.66, -26.9)),
        (["ITAGUAI", "Itaguaí", "Sepetiba"], (-43.83, -22.93)),
        (["Fuqing", "Jiangyin, Fujian"], (119.3, 25.43)),
        (["Taibei", "台北港"], (121.38, 25.16)),
        (["CASJF", "St. John's, Newfoundland"], (-52.7, 47.57)),
        (["SEVBY"], (18.29, 57.64)),
        (["HAMBURG, HH, GERMANY", "Hamburg HH DE", "Hamburg (CTA)"], (9.95, 53.53)),
        (["SAVANNAH, GA, USA", "Savannah, Georgia, United States"], (-81.14, 32.12)),
        (["Wilmington, NC, US", "WILMINGTON (NC)"], (-77.95, 34.2)),
    ],
)
def test_codes_and_names_find_the_port(spellings, point):
    for text in spellings:
        assert miles_apart(locate(Port(port=text)).point, point) < 20, text
        assert miles_apart(locate(Port(port="P1", name=text)).point, point) < 20, text


def codes(ports):
    return [port.codes[0] for port in ports]


@pytest.mark.parametrize(
    ("name", "liner_ports"),
    [
        ("Cartagena", {"COCTG", "ESCAR"}),
        ("TRIPOLI", {"LBKYE", "LYTIP"}),
        ("Manzanillo", {"MXZLO", "PAMIT"}),
        ("Portland", {"USPDX", "USPWM"}),
        ("奥克兰", {"NZAKL", "USOAK"}),
    ],
)
def test_namesakes_that_liners_call_come_first(name, liner_ports):
    assert set(codes(by_name(name))[:2]) == liner_ports
    assert by_schedule_name(name) == by_name(name)


def test_a_schedule_may_drop_the_word_port():
    assert codes(by_name("Elizabeth"))[0] == "USEWR"
    assert codes(by_schedule_name("Elizabeth"))[:2] == ["USEWR", "ZAPLZ"]


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("CNSHA", ["CNSHA"]),
        ("上海 SHANGHAI", ["CNSHA"]),
        ("SHANGHAI (YANGSHAN)", ["CNSHA", "CNYSN"]),
        ("SHENZHEN (YANTIAN)", ["CNYTN"]),
        ("PORT KELANG WEST", ["MYPKG"]),
        ("ROTTERDAM ECT", ["NLRTM"]),
        ("SINGAPORE (2nd call)", ["SGSIN"]),
        ("PTO. CORTES", ["HNPCR"]),
        ("Cartagena, Colombia", ["COCTG"]),
        ("Manzanillo (Colon)", ["PAMIT", "PAONX"]),
        ("奥克兰（美国）", ["USOAK"]),
        ("Vancouver", ["CAVAN", "USVAN"]),
        ("Valencia, Venezuela", []),
        ("Portland, TX, USA", []),
        ("Shanghai - Rotterdam", []),
        ("Hamburg (depot)", []),
        ("NINGBO EXPRESS", []),
        ("SUEZ CANAL", []),
    ],
)
def test_a_schedules_heading_means(heading, meant):
    assert codes(by_schedule_name(heading)) == meant


@pytest.mark.parametrize(
    ("slip", "code"),
    [
        ("WILHLMSHAVEN", "DEWVN"),
        ("Shangahi", "CNSHA"),
        ("Rotterdan", "NLRTM"),
        ("Suthamptom", "GBSOU"),
        ("Qingdoa, China", "CNTAO"),
    ],
)
def test_a_slip_is_near_its_port(slip, code):
    assert codes(near_spellings(slip)) == [code]


def test_a_schedules_other_words_are_no_ports():
    words = ["", "VESSEL", "VOYAGE", "REMARKS", "TERMINAL", "PORT", "Port Name", "AUGUST", "SPAIN"]
    assert [word for word in words if by_schedule_name(word) or near_spellings(word)] == []


def test_our_tables_give_each_code_once_and_each_name_a_port():
    ports = [*main_ports(), *lesser_ports()]
    assert max(Counter(code for port in ports for code in port.codes).values()) == 1
    assert all(port in by_name(name) for port in ports for name in port.names)


@pytest.mark.skipif(not (DATA / "linerlib").exists(), reason="needs LINERLIB")
def test_every_linerlib_port_is_known():
    with (DATA / "linerlib" / "Demand_WorldLarge.csv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    codes = {row[end] for row in rows for end in ("Origin", "Destination")}
    assert len(codes) == 201
    assert [code for code in codes if not locate(Port(port=code)).point] == []


def test_portland_maine_is_near_halifax(folder):
    miles = chart_for(linerplan.read_case(folder("USPWM", "CAHAL")), None).miles
    assert miles[0, 1] == pytest.approx(372, rel=0.1)


@pytest.mark.parametrize(
    ("name", "codes"),
    [("Portland", "USPWM.*USPDX"), ("Manzanillo", "MXZLO.*PAMIT"), ("Cartagena", "COCTG.*ESCAR")],
)
def test_a_name_of_two_ports_is_not_guessed(folder, name, codes):
    with pytest.warns(linerplan.CaseWarning, match=f"row 2.*{name} has no position.*{codes}"):
        case = linerplan.read_case(folder(name, "CAHAL"))
    assert locate(case.ports[0]).point is None


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("USLAX,,33.75,118.27", r"column longitude.*from Los Angeles.*west is negative"),
        ("AUSYD,,33.9,151.2", "column latitude.*south is negative"),
        ("NLRTM,,4.4,51.9", "swapped"),
        ("Rotterdam,,10,10", "miles from Rotterdam"),
        ("USLAX,Rotterdam,,", "its name is that of Rotterdam"),
        ("Sydney,,,", r"taken to be Sydney, NSW \(AUSYD\).*not Sydney, NS \(CASYD\)"),
        ("Sarande,,,", r"taken to be Sarande \(ALSAR\)"),
        ("VEXXX,Valencia,,", r"taken to be Valencia \(ESVLC\)"),
        ("PORT KELANG WEST,,,", r"taken to be Port Klang \(MYPKG\)"),
        ("Rotterdm,,,", r"no position.*Did you mean Rotterdam \(NLRTM\) for Rotterdm\?"),
        ("Atlantis,,,", "no position is known for Atlantis"),
    ],
)
def test_a_doubtful_place_is_warned_of(folder, row, warning):
    with pytest.warns(linerplan.CaseWarning, match=warning):
        linerplan.read_case(folder("KRPUS,,,", row, header="port,name,latitude,longitude"))


def test_plain_places_raise_no_doubt(folder):
    rows = ["Hamburg,,,", "USLAX,,33.75,-118.27", "Portland,,43.6,-70.2", "MXXXX,Manzanillo,,"]
    assert linerplan.check(folder(*rows, header="port,name,latitude,longitude")).problems == ()


def test_check_shows_where_each_port_was_put(folder, cli):
    done = cli("check", folder("CNSGH", "Tanger Med", "Atlantis"), "--json")
    assert "Port Tanger Med: Tanger Med (MAPTM), 35.89 N 5.50 W" in done.json["understood"]
    assert "No position: Atlantis" in done.json["understood"]


def test_same_place():
    assert same_place("HONG KONG", Port(port="HKHKG"))
    assert same_place("CNSGH", Port(port="CNSHA"))
    assert same_place("CNSHA", Port(port="1", name="Shanghai"))
    assert same_place("our quay", Port(port="Q", name="Our Quay"))
    assert same_place("USPWM", Port(port="Portland", latitude=43.6, longitude=-70.2))
    assert not same_place("USPDX", Port(port="Portland", latitude=43.6, longitude=-70.2))
    assert not same_place("USLGB", Port(port="USLAX"))
    assert not same_place("Rotterdam", Port(port="Rotterdam ECT"))
    assert not same_place("Atlantis", Port(port="Lemuria"))
    assert not same_place("", Port(port="1"))
