"""Positions as charts and gazetteers write them."""

import pytest

import linerplan

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
TWO = "latitude,longitude"


def position(make_case, header, cells):
    case = make_case(ports=f"port,{header} / A,{cells}", forecast="date,port,need / 2027-01-04,A,1")
    return case.ports[0].latitude, case.ports[0].longitude


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (TWO, "33.05 S,71.6 W"), (TWO, "S33.05,W 71.6"), (TWO, "33.05° south,71.6°w"),
        (TWO, '"33,05 S","71,6 W"'), (TWO, "3303S,07136W"), (TWO, "330300S,0713600W"),
        (TWO, "3303.0S,7136.0W"), (TWO, "33°03'S,71° 36′ W"), (TWO, "33°3′0″S,71 36 W"),
        (TWO, "33-03S,071-36.0W"), (TWO, "-33°03',-71:36"), (TWO, "-33.05 N,-71.6 E"),
        (TWO, '"-33.05, -71.6",'), ("coordinates", "3303S 07136W"), ("Position", '"-33.05,-71.6"'),
        ("Lat/Lon", "33°03'S/71°36'W"), ("position", "W71.6 S33.05"), ("lon lat", "-71.6 -33.05"),
        ("Lat (°S),Lon (West)", "33.05,71.6"), ("Lat (S),Lon (W)", "-33.05,-71.6"),
        ("lat,N/S,lon,E/W", "33.05,S,71 36,w"),
    ],
)  # fmt: skip
def test_one_position_in_many_spellings(make_case, header, cells):
    assert position(make_case, header, cells) == pytest.approx((-33.05, -71.6))


def test_seconds_and_places_near_the_equator(make_case):
    assert position(make_case, TWO, "0030S,121 30 36 E") == pytest.approx((-0.5, 121.51))
    assert position(make_case, TWO, "-0°30',121E") == pytest.approx((-0.5, 121))


@pytest.mark.parametrize("cell", ["north quay", "120 340", "7"])
def test_a_column_named_position_may_be_a_note(make_case, cell):
    assert position(make_case, "position", cell) == (None, None)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("71.6 W,33.05 S", "is not a latitude"),
        ("-33.05 S,71.6 W", "is not a latitude"),
        ("3375S,07136W", "is not in degrees and minutes"),
        ("9330S,07136W", "-93.5 is too low"),
    ],
)
def test_what_is_no_position_is_refused(make_case, cells, words):
    with pytest.raises(linerplan.InputError, match=f"row 2, column latitude: .*{words}"):
        position(make_case, TWO, cells)
