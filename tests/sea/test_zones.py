"""A port's clock, and times typed on it."""

import pytest

import linerplan
from linerplan.case.schema import Port
from linerplan.sea.zones import zone_of
from tests.support.schedules import FIGURES

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")


@pytest.mark.parametrize(
    ("port", "hours"),
    [
        ("CNSHA", 8), ("INNSA", 5.5), ("USLAX", -8), ("USHOU", -6), ("USSAV", -5), ("AUADL", 9.5),
        ("AUFRE", 8), ("ESALG", 1), ("ESLPA", 0), ("RUVVO", 10), ("IDJKT", 7), ("WSAPW", 13),
        ("ASPPG", -11), ("GBFXT", 0), ("Hamburg", 1), ("A", 0),
    ],
)  # fmt: skip
def test_a_port_knows_its_zone(port, hours):
    assert zone_of(Port(port=port)).standard == hours


def test_a_position_gives_a_zone_too():
    assert zone_of(Port(port="Quay", latitude=-23.98, longitude=-46.3)).name == "America/Sao_Paulo"


@pytest.mark.parametrize(
    ("zones", "leaves", "arrives", "hours"),
    [
        (",", "2027-01-04 08:00", "2027-01-14 08:00", 240 + 17),
        (",", "2027-07-05 08:00", "2027-07-15 08:00", 240 + 16),
        (",", "Mon 08:00", "Sun 08:00", 312 + 17),
        (",", "2027-07-05 08:00Z", "2027-07-16 08:00 UTC", 264),
        ("Asia/Tokyo,america/los angeles", "2027-07-05 08:00", "2027-07-15 08:00", 240 + 16),
        ("9,UTC-8", "2027-07-05 08:00", "2027-07-15 08:00", 240 + 17),
    ],
)
def test_a_crossing_of_the_date_line(zones, leaves, arrives, hours, make_case):
    east, west = zones.split(",")
    case = make_case(
        ports=f"port,utc_offset / JPYOK,{east} / USOAK,{west}",
        calls=f"port,arrive,depart / JPYOK,,{leaves} / USOAK,{arrives},",
        demand="origin,destination,volume,rate / JPYOK,USOAK,1,1",
        vessels=FIGURES["vessels"],
    )
    leg = linerplan.evaluate(case).services[0].legs[0]
    assert 24 * (leg.arrive_day - leg.depart_day) == pytest.approx(hours, abs=1e-3)


def test_an_abbreviation_is_no_zone(make_case):
    with pytest.raises(
        linerplan.InputError, match="row 2, column utc_offset: 'CST' is not a time zone"
    ):
        make_case(ports="port,utc_offset / A,CST / B,", demand="origin,destination,volume / A,B,1")


def test_a_round_trip_into_summer_time_is_weekly(make_case):
    case = make_case(
        ports="port / NLRTM / USNYC",
        calls="port,arrive,depart / NLRTM,2027-03-08 08:00,2027-03-09 08:00 / USNYC,, / "
        "NLRTM,2027-04-05 08:00,2027-04-06 20:00",
        demand="origin,destination,volume,rate / NLRTM,USNYC,1,1",
        vessels=FIGURES["vessels"],
    )
    assert linerplan.evaluate(case).services[0].ships == 4


@pytest.mark.parametrize(
    ("ports", "arrives", "closed", "cause"),
    [
        ("SGSIN MYPKG", "2027-01-04 16:00", "", "only an estimate. If it is 184 or less, the row SGSIN,MYPKG,184"),
        ("SGSIN MYPKG", "2027-01-04 10:00", "", "knots, and V makes 23. Move the window"),
        ("SGSIN GRPIR", "2027-01-20 08:00", "", "goes round the Suez Canal, since V has no suez_fee"),
        ("AEJEA SAJED", "2027-01-12 08:00", "bab-el-mandeb", "which is closed"),
    ],
)  # fmt: skip
def test_a_missed_window_says_what_it_rests_on(ports, arrives, closed, cause, make_case):
    first, second = ports.split()
    case = make_case(
        ports=f"port / {first} / {second}",
        calls=f"port,arrive,depart / {first},,2027-01-04 08:00 / {second},{arrives},",
        demand=f"origin,destination,volume,rate / {first},{second},1,1",
        vessels=FIGURES["vessels"].replace("day / V", "day,suez_fee / V")
        + (",1" if closed else ","),
        settings=f"setting,value / closed_canals,{closed}",
    )
    with pytest.raises(linerplan.InfeasibleError, match=cause):
        linerplan.evaluate(case)


def test_an_offset_of_zero_is_told_from_a_blank(make_case, tmp_path):
    case = make_case(
        ports="port / JPYOK / USOAK",
        calls="port,arrive,depart / JPYOK,,2027-01-04 08:00 / USOAK,2027-01-14 08:00,",
        demand="origin,destination,volume,rate / JPYOK,USOAK,1,1",
        vessels=FIGURES["vessels"],
    )
    linerplan.write(linerplan.change(case, set={"ports.utc_offset": 0}), tmp_path / "utc")
    plans = [
        linerplan.evaluate(x)
        for x in (linerplan.from_frames(**linerplan.to_frames(case)), tmp_path / "utc")
    ]
    assert [round(plan.cargo[0].transit_days, 2) for plan in plans] == [10.71, 10]
