import numpy as np
import pytest
import searoute

import linerplan
from linerplan.sea.chart import chart_for
from linerplan.sea.lanes import great_circle
from linerplan.sea.positions import locate

CODES = ["CNSHA", "NLRTM", "USLAX", "PABLB", "PAMIT", "EGPSD", "USNYC", "USLGB"]


@pytest.fixture
def world(make_case):
    return make_case(ports=" / ".join(["port", *CODES]), demand="origin,destination,volume")


def passage(case, origin, destination):
    chart, a, b = chart_for(case, None), case.index[origin], case.index[destination]
    return chart.miles[a, b], chart.canals(a, b)


@pytest.mark.parametrize(
    ("origin", "destination", "canals"),
    [
        ("CNSHA", "NLRTM", ("suez",)),
        ("CNSHA", "USLAX", ()),
        ("USLAX", "USNYC", ("panama",)),
        ("EGPSD", "NLRTM", ()),
    ],
)
def test_estimates_agree_with_searoute_itself(world, origin, destination, canals):
    ends = [locate(world.port(port)).point for port in (origin, destination)]
    theirs = searoute.searoute(*ends, units="naut", append_orig_dest=True).properties["length"]
    assert passage(world, origin, destination) == (pytest.approx(theirs, rel=0.01), canals)


def test_closing_suez_means_the_cape_and_not_the_arctic(world):
    closed = linerplan.change(world, set={"closed_canals": "suez panama"})
    assert passage(closed, "CNSHA", "NLRTM") == (pytest.approx(13_800, rel=0.02), ())
    assert passage(world, "CNSHA", "NLRTM")[1] == ("suez",)


def test_ports_at_the_canal_stay_reachable_when_it_closes(world):
    closed = linerplan.change(world, set={"closed_canals": "panama"})
    for pair in (("PABLB", "USLAX"), ("PAMIT", "USNYC")):
        assert passage(closed, *pair) == passage(world, *pair)
    assert passage(closed, "PABLB", "PAMIT")[0] > 9_000


def test_no_estimate_is_below_the_great_circle(world):
    points = np.array([locate(port).point for port in world.ports])
    assert (chart_for(world, None).miles >= great_circle(points[:, None], points)).all()
    assert passage(world, "USLAX", "USLGB")[0] > 0


def test_a_missing_pair_takes_the_reverse_then_the_sea_then_a_chain(make_case):
    case = make_case(
        ports="port / CNSHA / X / NLRTM / Island",
        demand="origin,destination,volume",
        distances="origin,destination,distance,canal / CNSHA,X,5,suez / X,NLRTM,7, / NLRTM,X,9,",
    )
    assert passage(case, "X", "CNSHA") == (5, ("suez",))
    assert passage(case, "NLRTM", "X") == (9, ())
    assert passage(case, "CNSHA", "NLRTM")[0] > 10_000
    assert passage(case, "X", "Island")[0] == np.inf


def test_an_inland_port_is_pointed_out(make_case):
    case = make_case(
        ports="port,latitude,longitude,lease_cost / NLRTM,,,1 / Kashgar,39.5,76,1",
        demand="origin,destination,volume,rate / NLRTM,Kashgar,1,9",
    )
    assert "from any sea lane: Kashgar" in linerplan.solve(case).warnings[-1]


def test_ports_known_only_by_name_keep_to_a_chain_of_given_rows(make_case):
    case = make_case(
        ports="port / Shanghai / Hong Kong / Singapore / Rotterdam",
        demand="origin,destination,volume,rate / Shanghai,Singapore,1,1",
        distances="origin,destination,distance / Shanghai,Hong Kong,850 / Hong Kong,Singapore,1450",
    )
    chart = chart_for(case, None)
    assert (chart.miles[0, 2], chart.estimated[0, 2], chart.estimated[0, 3]) == (2300, False, True)
