"""The page of a comparison, and links on the map, in headless Chromium."""

import pytest

import linerplan
from linerplan import compare
from tests.report import test_page
from tests.support.cases import awkward_case, write_tables

pytestmark = pytest.mark.filterwarnings("ignore:.*no position is known for FAR")
chromium, dejavu_only = test_page.chromium, test_page.dejavu_only
dejavu_browser = test_page.dejavu_browser
INLAND = {
    "ports": "port,name,kind,latitude,longitude,call,call_cost,lease_cost,transship_cost"
    " / ESALG,Algeciras,,,,required,9000,1,5 / FRLEH,Le Havre,,,,optional,90000,1,5"
    " / NLRTM,Rotterdam,,,,required,9000,1,5 / DUI,Duisburg,depot,51.4,6.7,,0,1,"
    " / FAR,Nowhere,depot,,,,0,1,",
    "services": "service,corridor / S,ESALG > FRLEH > NLRTM",
    "demand": "origin,destination,volume,rate / ESALG,DUI,900,2000 / ESALG,FRLEH,9000,900 / ESALG,FAR,1,900",
    "links": "origin,destination,cost / NLRTM,DUI,100 / DUI,FRLEH,9999 / NLRTM,FAR,1",
}


@pytest.fixture
def show(dejavu_browser, tmp_path):
    def open_page(result):
        linerplan.write(result, path := tmp_path / "page.html")
        page = dejavu_browser.new_page(viewport={"width": 1150, "height": 800}, offline=True)
        page.goto(path.as_uri())
        return page

    return open_page


def test_the_waterfall_and_both_routes_are_drawn_and_no_label_is_cut(show, tmp_path):
    case = write_tables(tmp_path / "case", **INLAND)
    page = show(compare(case, set={"ports.call[FRLEH]": "never"}))
    assert {"-8,100,000", "+90,000", "Change in profit"} <= set(
        page.locator('[aria-label="Waterfall"] text').all_text_contents()
    )
    routes = page.locator('[aria-label="Both routes"]')
    assert {"Plan A", "Plan B", "Only in A", "Le Havre"} <= set(
        routes.locator("text").all_text_contents()
    )
    assert page.evaluate(test_page.MISPLACED_TEXT) == []
    assert test_page.clipped(page) == 0


def test_the_map_has_the_links_in_use_and_their_depots(show, tmp_path):
    page = show(linerplan.solve(write_tables(tmp_path / "case", **INLAND)))
    routes = page.locator('[aria-label="Routes"]')
    assert routes.locator('[stroke-dasharray="6,4"]').count() == 1
    assert "Duisburg" in routes.locator("text").all_text_contents()
    assert "for want of a position: FAR" in page.inner_text("main")


def test_names_stay_text(show, tmp_path):
    page = show(compare(awkward_case(tmp_path / "case"), scale={"demand.volume": 2}))
    assert page.locator("b, i, script").count() == 0
    assert "<b>" in page.inner_text("main")
