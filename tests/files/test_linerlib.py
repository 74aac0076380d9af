import pytest

import linerplan
from tests.support.cases import reference

PUBLISHED = {
    "Baltic": 244_769,
    "WAF": 5_588_568,
    "Pacific": 3_065_784,
    "WorldSmall": 56_010_410,
    "EuropeAsia": 30_373_104,
}


@pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
@pytest.mark.parametrize("name", PUBLISHED)
def test_published_networks(name):
    case = linerplan.import_linerlib(reference("linerlib"), name)
    plan = linerplan.evaluate(case, services=reference("linerlib", "published", f"{name}.csv"))
    assert plan.status == "optimal"
    assert plan.profit == pytest.approx(PUBLISHED[name], rel=1e-5)


def test_the_mediterranean_network_is_short_of_ships(cli, tmp_path):
    assert (
        cli(
            "import-linerlib", reference("linerlib"), "mediterranean", "--out", tmp_path / "med"
        ).status
        == 0
    )
    done = cli(
        "evaluate",
        tmp_path / "med",
        "--services",
        reference("linerlib", "published", "Mediterranean.csv"),
    )
    assert done.status == 3
    assert "S2 is short of ships: it has 1 and needs at least 2" in done.err


def test_world_small_is_kept_as_it_is_with_a_warning():
    with pytest.warns(linerplan.CaseWarning, match="1.86 stands among whole numbers"):
        flawed = linerplan.import_linerlib(reference("linerlib"), "WorldSmall")
    fixed = linerplan.import_linerlib(reference("linerlib"), "WorldSmall_Fixed_Sep")
    changed = [
        (a.volume, b.volume) for a, b in zip(flawed.demand, fixed.demand, strict=True) if a != b
    ]
    assert len(changed) == 7 and (1.86, 1860) in changed


def test_world_large_keeps_its_repeated_lanes(tmp_path):
    case = linerplan.import_linerlib(reference("linerlib"), "WorldLarge", tmp_path / "large")
    assert (len(case.ports), len(case.demand)) == (201, 9_622)
    assert linerplan.read_case(tmp_path / "large") == case


@pytest.mark.parametrize(
    ("level", "fleet"), [("high", [(4000, 5), (6000, 2)]), ("low", [(7000, 3), (11000, 2)])]
)
def test_levels(level, fleet):
    case = linerplan.import_linerlib(reference("linerlib"), "Baltic", level=level)
    assert [(vessel.daily_cost, vessel.count) for vessel in case.vessels] == fleet


def test_a_folder_that_is_not_linerlib(tmp_path):
    with pytest.raises(linerplan.InputError, match="no Demand_"):
        linerplan.import_linerlib(tmp_path, "Baltic")
