"""A shortage is blamed on other places only where one of their boxes could have come."""

import pytest

import linerplan

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
OUT = "Ada,A,2027-01-05,50 / Ada,B,2027-01-07,50"


@pytest.mark.parametrize(
    ("stocked", "calls", "link", "cause"),
    [
        ("Y", OUT, "A,Y,0", "no_supply"),  # The link runs the wrong way.
        ("Y", OUT, "Y,A,3", "no_supply"),  # Its boxes miss the ship.
        ("Y", OUT, "Y,A,1", "no_boxes"),
        ("Y", OUT, "Y,B,6", "too_soon"),
        ("Y", OUT.replace("50", "0"), "Y,A,1", "no_supply"),
        (
            "B",
            f"Ada,B,2027-01-04,50 / {OUT}",
            "Y,A,1",
            "no_supply",
        ),  # Only its own could come back.
        ("Y", f"{OUT} / Bea,Y,2027-01-04,50 / Bea,A,2027-01-05,50", "A,Y,0", "no_boxes"),
    ],
)
def test_the_cause_of_a_shortage(make_case, stocked, calls, link, cause):
    ports = [f"{name},{5 * (name == stocked)},{900 if name == 'Y' else 100}" for name in "ABY"]
    case = make_case(
        ports=" / ".join(["port,stock,shortage_cost", *ports]),
        voyages=f"ship,port,date,room / {calls}",
        links=f"origin,destination,days,empty_cost / {link},1",
        forecast="date,port,need / 2027-01-08,B,20 / 2027-01-12,Y,5",
        settings="setting,value / start_date,2027-01-04",
    )
    assert [x.cause for x in linerplan.reposition(case).shortages if x.port == "B"] == [cause]
