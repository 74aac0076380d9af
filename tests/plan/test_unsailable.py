"""A plan that no line would sail says so."""

import pytest

import linerplan

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
LOOP = {
    "ports": "port / A / B",
    "distances": "origin,destination,distance / A,B,2200",
    "vessels": "vessel,capacity,max_speed,design_speed,fuel_per_day,deadweight / V,1000,22,18,40,12000",
    "services": "service,vessel,ships,rotation / S,V,2,A > B",
    "demand": "origin,destination,volume,rate,weight / A,B,600,900,10",
    "settings": "setting,value / empty_balance,off / fuel_price,500",
}


def warnings_of(make_case, values, **tables):
    return linerplan.evaluate(linerplan.change(make_case(**LOOP | tables), set=values)).warnings


@pytest.mark.parametrize(
    ("values", "said"),
    [
        # 4,400 miles in four weeks less two days.
        ({"services.ships": 4}, "this plan has S at 7.1. Give each vessel its min_speed"),
        ({"services.ships": 3, "vessels.min_speed": 9}, "this plan has S at 9.6. Raise min_speed"),
        # At 12 knots they take 366.7 of the 504 hours, and the other stay 24.
        ({"services.ships": 3, "vessels.min_speed": 12}, "keeps S for 4.7 days at A"),
        ({"ports.moves_per_hour[B]": 6}, "keeps S for 4.2 days at B"),
        ({"demand.volume": 125}, "nearly empty: S is at most 13% full"),
        ({"demand.volume": 0}, "nearly empty: S carries nothing"),
    ],
)
def test_it_is_said(make_case, values, said):
    (warning,) = warnings_of(make_case, values)
    assert said in warning


@pytest.mark.parametrize(
    ("values", "tables"),
    [
        ({}, {}),
        ({"ports.stay_hours[A]": 100}, {}),
        ({}, {"calls": "service,port,arrive,depart / S,A,0,4.5 / S,B,,"}),
        ({"services.ships": 3}, {"calls": "service,port,arrive,depart / S,A,0,1 / S,B,13,14"}),
        ({"demand.volume": 125, "demand.weight": 30}, {}),
    ],
    ids=[
        "as it is",
        "a stay that is given",
        "a berth window",
        "a crawl between windows",
        "heavy boxes",
    ],
)
def test_what_a_line_would_sail(make_case, values, tables):
    assert warnings_of(make_case, values, **tables) == ()


def test_with_scenarios_the_mean_load_counts(make_case):
    rows = "scenario,probability,target,factor / Slump,{},demand.volume,0.1 / Steady,{},,"
    assert warnings_of(make_case, {}, scenarios=rows.format(0.5, 0.5)) == ()
    (warning,) = warnings_of(make_case, {}, scenarios=rows.format(0.875, 0.125))
    assert "S is at most 13% full" in warning


def test_a_ship_too_many_between_weekday_windows(make_case):
    """It is home on the fourth Monday: 16.5 days after leaving B, of which it sails 7.6."""
    calls = "service,port,arrive,depart / S,A,Mon 00:00,Tue 00:00 / S,B,Wed 12:00,Fri 12:00 / S,A,Mon 00:00,"
    values = {"services.ships": 4, "vessels.min_speed": 12, "vessels.max_speed": 14}
    (warning,) = warnings_of(make_case, values, calls=calls)
    assert "at anchor: S for 8.9 days before A" in warning
