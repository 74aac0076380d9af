"""Legs that the lanes send far round. The right miles are model-labelled, to about a tenth."""

import math

import numpy as np
import pytest

import linerplan
from linerplan.sea.coast import in_sight, is_sea
from linerplan.sea.narrows import Waters, names_in, too_small
from linerplan.sea.routes import by_lanes, estimate, trace
from linerplan.sea.sphere import great_circle, points_along

AT = {
    "Shekou": (113.89, 22.47), "Hong Kong": (114.12, 22.33), "Nansha": (113.67, 22.65),
    "Cartagena": (-75.53, 10.4), "Kingston": (-76.82, 17.98), "Ashdod": (34.64, 31.83),
    "Haifa": (35.01, 32.82), "Jebel Ali": (55.03, 25.0), "Abu Dhabi": (54.38, 24.53),
    "Luanda": (13.25, -8.79), "Lobito": (13.56, -12.34), "Amsterdam": (4.82, 52.41),
    "Rotterdam": (4.1, 51.95), "Port Klang": (101.31, 2.95), "Singapore": (103.8, 1.26),
    "Fujairah": (56.37, 25.17), "Colon": (-79.88, 9.37), "Balboa": (-79.57, 8.95),
    "Shanghai": (121.6, 31.37), "Busan": (129.05, 35.1), "Haiphong": (106.8, 20.82),
    "Miami": (-80.17, 25.77), "Tampa": (-82.44, 27.92), "Colombo": (79.84, 6.95),
    "Chennai": (80.3, 13.1), "Suva": (178.42, -18.13), "Apia": (-171.76, -13.83),
}  # fmt: skip
MENDED = [
    ("Shekou", "Hong Kong", 22),
    ("Nansha", "Hong Kong", 38),
    ("Cartagena", "Kingston", 479),
    ("Ashdod", "Haifa", 68),
    ("Jebel Ali", "Abu Dhabi", 50),
    ("Luanda", "Lobito", 240),
    ("Amsterdam", "Rotterdam", 50),
    ("Port Klang", "Singapore", 200),
]


def waters(teu=4000, closed=()):
    return Waters(frozenset(closed), too_small(teu, "TEU"))


def leg(a, b, *args, **changes):
    (miles,), (passed,) = estimate(AT[a], (AT[b],), waters(*args, **changes))
    return miles, names_in(int(passed))


@pytest.mark.parametrize(("a", "b", "miles"), MENDED)
def test_a_short_leg_is_near_its_true_length(a, b, miles):
    assert leg(a, b)[0] == pytest.approx(miles, rel=0.12)
    assert leg(b, a) == leg(a, b)


# Port Klang's lane is a creek, which is land on the grid.
@pytest.mark.parametrize(("a", "b"), [pair[:2] for pair in MENDED if pair[0] != "Port Klang"])
def test_a_short_cut_is_drawn_at_its_length_and_over_water(a, b):
    miles, via = leg(a, b)
    line = np.array(trace(AT[a], AT[b], via))
    assert great_circle(line[:-1], line[1:]).sum() == pytest.approx(miles, abs=1.1)
    assert is_sea(points_along(line[1:-2], line[2:-1], 0.5)[0]).mean() > 0.97


@pytest.mark.parametrize(
    ("a", "b", "least"),
    [("Jebel Ali", "Fujairah", 170), ("Miami", "Tampa", 330), ("Colombo", "Chennai", 540)],
)
def test_a_short_cut_goes_round_peninsulas_and_shoals(a, b, least):
    assert leg(a, b)[0] > least


def test_a_short_cut_heeds_closures_and_the_size_of_the_ship():
    assert leg("Jebel Ali", "Fujairah")[1] == ("hormuz",)
    assert math.isinf(leg("Jebel Ali", "Fujairah", closed=["hormuz"])[0])
    assert leg("Colon", "Balboa", closed=["panama"])[0] > 9000
    small, large = leg("Hong Kong", "Haiphong", 2000), leg("Hong Kong", "Haiphong", 14_000)
    assert (small[1], large[1]) == (("Qiongzhou Strait",), ())
    assert large[0] > small[0] + 100


@pytest.mark.parametrize(("a", "b"), [("Shanghai", "Busan"), ("Singapore", "Rotterdam")])
def test_a_sound_estimate_stays_on_the_lanes(a, b):
    assert leg(a, b)[0] == by_lanes(AT[a], (AT[b],), waters())[0][0]


def test_nowhere_is_an_estimate_below_the_great_circle():
    odd = [(0.0, 90.0), (0.0, -90.0), (180.0, -17.0), (-180.0, -15.0), (76.0, 39.5), (0.0, 0.0)]
    points = (*AT.values(), *odd)
    for origin in points:
        miles = estimate(origin, points, waters())[0]
        assert (miles >= great_circle(np.array(origin), np.array(points))).all()


def test_a_leg_does_not_depend_on_the_other_ports_of_the_case():
    together = estimate(AT["Shekou"], tuple(AT.values()), waters())[0]
    assert together.tolist() == [leg("Shekou", port)[0] for port in AT]


def test_land_blocks_the_view():
    off_lisbon, azores, off_valencia = (-9.7, 38.6), (-24.5, 37.5), (0.3, 39.4)
    assert in_sight(np.array([off_lisbon]), np.array([azores, off_valencia])).tolist() == [1, 0]


def test_a_timetable_across_the_pearl_river_delta_can_be_kept(make_case):
    case = make_case(
        ports="port,utc_offset,stay_hours / CNSHK,8,6 / HKHKG,8,6 / TWKHH,8,6",
        demand="origin,destination,volume,rate / CNSHK,TWKHH,1000,1500",
        vessels="vessel,capacity,max_speed / V,4000,23",
        calls="service,port,ETB,ETD / S,CNSHK,2027-01-04 02:00,2027-01-04 22:00"
        " / S,HKHKG,2027-01-05 02:00,2027-01-05 18:00 / S,TWKHH,2027-01-07 06:00,2027-01-08 06:00"
        " / S,CNSHK,2027-01-11 02:00,",
        settings="setting,value / empty_balance,off",
    )
    assert linerplan.evaluate(case).services[0].legs[0].distance == pytest.approx(30, abs=7)
