import math

import numpy as np
import pytest

import linerplan
from linerplan.report.charts.route_map import _course
from linerplan.sea.chart import chart_for
from linerplan.sea.closed import why_closed
from linerplan.sea.doubts import passage_doubts
from linerplan.sea.lanes import great_circle, lanes
from linerplan.sea.narrows import BIT, NARROWS

AT = {
    "Piraeus": (23.62, 37.94), "Koper": (13.73, 45.55), "Hamburg": (9.93, 53.54),
    "Gdynia": (18.55, 54.53), "Gothenburg": (11.85, 57.69), "Singapore": (103.8, 1.26),
    "Jeddah": (39.15, 21.47), "Rotterdam": (4.1, 51.95), "Dubai": (55.03, 25.0),
    "Fujairah": (56.37, 25.17), "Constanta": (28.66, 44.1), "Ambarli": (28.69, 40.96),
    "Colombo": (79.84, 6.95), "Brisbane": (153.17, -27.38), "Jakarta": (106.89, -6.1),
    "Boston": (-71.03, 42.34), "Newark": (-74.14, 40.68), "Busan": (129.05, 35.1),
    "Kobe": (135.22, 34.67), "Cleveland": (-81.7, 41.51), "Oakland": (-122.32, 37.8),
    "Djibouti": (43.13, 11.6), "Assab": (42.75, 13.0), "Abbas": (56.07, 27.1),
}  # fmt: skip


@pytest.fixture
def loop(make_case):
    """One ship between two ports. It has every fee unless told otherwise."""

    def make(a, b, capacity=9000, draft=14, closed="none", unit="TEU", rows=None, **fees):
        fees = {"suez_fee": 400_000, "panama_fee": 500_000, "kiel_fee": 5000} | fees
        tables = {"distances": f"origin,destination,distance,draft,canal / {rows}"} if rows else {}
        return make_case(
            ports="port,longitude,latitude / "
            + " / ".join(",".join(map(str, (p, *AT.get(p, ("", ""))))) for p in (a, b)),
            demand=f"origin,destination,volume,rate / {a},{b},{capacity},1000",
            vessels=f"vessel,capacity,draft,max_speed,{','.join(fees)} / "
            f"Ship,{capacity},{draft},20,{','.join(map(str, fees.values()))}",
            services=f"service,vessel,rotation / Loop,Ship,{a} > {b}",
            settings=f"setting,value / empty_balance,off / closed_canals,{closed} / unit,{unit}",
            **tables,
        )

    return make


def sail(case):
    plan = linerplan.evaluate(case)
    return plan.services[0].legs[0], plan


def told(case, words):
    """Whether both the plan and the check of the case say it."""
    in_plan = any(words in warning for warning in sail(case)[1].warnings)
    assert in_plan == any(words in str(doubt) for doubt in passage_doubts(case))
    return in_plan


def test_every_gate_lies_across_a_lane():
    assert [name for name in NARROWS if not (lanes().narrows & BIT[name]).any()] == []


@pytest.mark.parametrize(
    ("a", "b", "name", "small", "large"),
    [
        ("Piraeus", "Koper", "Corinth Canal", (300, 5), (300, 7.5)),
        ("Piraeus", "Koper", "Corinth Canal", (300, ""), (2000, "")),
        ("Hamburg", "Gdynia", "kiel", (1000, 8.5), (1000, 10)),
        ("Hamburg", "Gdynia", "kiel", (1000, ""), (3400, "")),
        ("Hamburg", "Gdynia", "kiel", (1000, 9.4), (3400, 9.4)),
        ("Hamburg", "Gdynia", "kiel", (3400, 7), (3400, 7.5)),
        ("Hamburg", "Gdynia", "kiel", (1700, 8.8), (2500, 8.8)),
        ("Gothenburg", "Gdynia", "Drogden in the Öresund", (700, 7), (2000, 10)),
        ("Jakarta", "Brisbane", "Torres Strait", (2800, 11), (9000, "")),
        ("Boston", "Newark", "Cape Cod Canal", (700, 7), (5000, 13)),
        ("Busan", "Kobe", "Kanmon Strait", (1000, 8), (14_000, 15)),
        ("Oakland", "Newark", "panama", (13_000, 15), (20_000, "")),
    ],
)
def test_a_passage_is_taken_only_by_a_ship_that_fits(loop, a, b, name, small, large):
    short, long = (sail(loop(a, b, *ship))[0] for ship in (small, large))
    assert name in short.via and name not in long.via
    assert long.distance > short.distance


def test_a_large_ship_rounds_the_peloponnese(loop):
    assert sail(loop("Piraeus", "Koper", 20_000, 16))[0].distance == pytest.approx(872, rel=0.02)


def test_forty_foot_slots_count_double(loop):
    assert "kiel" in sail(loop("Hamburg", "Gdynia", 1700, ""))[0].via
    assert "kiel" not in sail(loop("Hamburg", "Gdynia", 1700, "", unit="FFE"))[0].via


def test_kiel_is_paid_for_and_a_blank_fee_is_pointed_out(loop):
    through, plan = sail(loop("Hamburg", "Gdynia", 1000, 8.5))
    assert (through.canals, plan.costs.canals) == (("kiel",), 10_000)
    assert through.distance == pytest.approx(440, rel=0.06)
    blank = loop("Hamburg", "Gdynia", 1000, 8.5, kiel_fee="")
    assert told(blank, f"{sail(blank)[0].distance - through.distance:.0f} more miles on Hamburg")
    assert not told(loop("Hamburg", "Gdynia", kiel_fee=""), "kiel_fee")
    assert told(loop("Hamburg", "Gdynia"), "up to 9.5 m draft")
    assert told(loop("Hamburg", "Gdynia", 3400, 9.4), "falling to 7 m")


def test_a_port_behind_a_passage_too_small_is_reached_with_a_warning(loop):
    lakes = loop("Rotterdam", "Cleveland")
    assert sail(lakes)[0].distance == pytest.approx(3700, rel=0.025)
    assert told(lakes, "too large for the St Lawrence Seaway")
    assert sail(loop("Rotterdam", "Gdynia", 20_000, 16))[0].via == ("Great Belt",)


@pytest.mark.parametrize(
    ("a", "b", "closed", "miles", "canals"),
    [
        ("Singapore", "Jeddah", "bab-el-mandeb", 13_400, ("suez",)),
        ("Singapore", "Rotterdam", "bab-el-mandeb", 11_800, ()),
        ("Singapore", "Colombo", "malacca", 2400, ()),
        ("Singapore", "Fujairah", "hormuz", 3300, ()),
        ("Piraeus", "Ambarli", "bosporus", 345, ()),
        ("Busan", "Rotterdam", "suez panama", 14_100, ()),
    ],
)
def test_a_closure_sends_the_ship_round(loop, a, b, closed, miles, canals):
    leg = sail(loop(a, b, closed=closed))[0]
    assert (leg.distance, leg.canals) == (pytest.approx(miles, rel=0.025), canals)


@pytest.mark.parametrize(
    ("a", "b", "changes", "cause"),
    [
        ("Fujairah", "Dubai", {"closed": "hormuz"}, "Hormuz is closed"),
        ("Fujairah", "Abbas", {"closed": "hormuz", "rows": "Fujairah,Abbas,150,,"}, "Hormuz"),
        ("Ambarli", "Constanta", {"closed": "bosporus"}, "Bosporus is closed"),
        ("Djibouti", "Assab", {"closed": "bab-el-mandeb", "suez_fee": ""}, "no suez_fee"),
        ("Djibouti", "Jeddah", {"closed": "bab-el-mandeb suez"}, "Bab-el-Mandeb is closed"),
        ("A", "B", {"closed": "malacca", "rows": "B,A,900,,malacca"}, "Malacca is closed"),
        ("A", "B", {"rows": "A,B,900,12,"}, "a draft of 12 m while Ship draws 14 m"),
        ("A", "B", {"rows": "A,B,900,,kiel"}, "up to 9.5 m"),
        ("Kobe", "Atlantis", {}, "Atlantis has no position"),
    ],
)
def test_the_cause_of_no_passage_is_named(loop, a, b, changes, cause):
    case = loop(a, b, **changes)
    assert math.isinf(chart_for(case, case.vessels[0]).miles[0, 1])
    assert cause in why_closed(case, case.vessels[0], a, b)


def test_a_row_that_hides_a_canal_is_doubted_and_gives_way_to_a_closure(loop):
    row = "Singapore,Piraeus,5600,,"
    assert told(loop("Singapore", "Piraeus", rows=row), "Suez Canal but does not say so")
    assert not told(loop("Singapore", "Piraeus", rows=row + "suez"), "seems")
    closed = loop("Singapore", "Piraeus", rows=row, closed="suez")
    assert sail(closed)[0].distance == pytest.approx(12_200, rel=0.02)
    assert told(closed, "Suez Canal, which is closed")


@pytest.mark.parametrize("closed", ["suez", "bab-el-mandeb"])
def test_a_given_way_round_the_cape_is_kept(loop, closed):
    rows = "Singapore,Rotterdam,8300,,suez / Singapore,Rotterdam,11750,,"
    leg, plan = sail(loop("Singapore", "Rotterdam", rows=rows, closed=closed))
    assert (leg.distance, plan.warnings) == (11_750, ())


def test_the_map_draws_the_route_that_was_sailed(loop):
    for a, b, changes in [
        ("Piraeus", "Koper", {}),
        ("Piraeus", "Koper", {"capacity": 300, "draft": 5}),
        ("Singapore", "Jeddah", {"closed": "bab-el-mandeb"}),
        ("Singapore", "Piraeus", {"rows": "Singapore,Piraeus,5600,,"}),
        ("Singapore", "Piraeus", {"rows": "Singapore,Piraeus,12200,,"}),
    ]:
        leg = sail(loop(a, b, **changes))[0]
        line = np.array(_course(leg, AT[a], AT[b], frozenset()))
        assert great_circle(line[:-1], line[1:]).sum() == pytest.approx(leg.distance, rel=0.02)
