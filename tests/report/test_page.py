"""The HTML report, in headless Chromium."""

import os
import shutil
from functools import partial
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

import linerplan
from tests.support.cases import AWKWARD_NAMES, awkward_case
from tests.support.results import result_of

# Chromium heeds only the last list of features to disable, so this begins with Playwright's own:
# those that reach the network unasked, or that upset a page under test.
DISABLED_FEATURES = (
    "AimEnabled,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades",
    "HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,NetworkTimeServiceQuerying",
    "OptimizationHints,PaintHolding,PreconnectToSearch,ThirdPartyStoragePartitioning",
    "AvoidCorsURLLoaderRestartOnRedirect,SuppressFullscreenFromUnfocusedView",
    # Each window would load its address bar and a spare process, which cost more than our page.
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,WebUIReloadButton,InitialWebUI",
    "PreloadTopChromeWebUI,SpareRendererForSitePerProcess",
)


@pytest.fixture(scope="module")
def dejavu_only(tmp_path_factory):
    """The environment of a machine whose only font is DejaVu Sans, the widest in common use."""
    fonts = list(Path("/usr/share/fonts").rglob("DejaVuSans.ttf"))
    if not fonts:
        return {}
    folder = tmp_path_factory.mktemp("fonts")
    shutil.copy(fonts[0], folder)
    settings = f"<fontconfig><dir>{folder}</dir><cachedir>{folder}/cache</cachedir></fontconfig>"
    (folder / "fonts.conf").write_text(settings)
    return {"FONTCONFIG_FILE": str(folder / "fonts.conf")}


@pytest.fixture(scope="module")
def chromium():
    program = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if not program and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        lean = ["--disable-gpu", f"--disable-features={','.join(DISABLED_FEATURES)}"]
        yield partial(playwright.chromium.launch, executable_path=program, args=quiet + lean)


@pytest.fixture(scope="module")
def browser(chromium):
    return chromium()


@pytest.fixture(scope="module")
def dejavu_browser(chromium, dejavu_only):
    return chromium(env=os.environ | dejavu_only)


@pytest.fixture
def show(browser, tmp_path):
    def open_page(result, width=1150):
        linerplan.write(result, path := tmp_path / "report.html")
        page, noise = browser.new_page(viewport={"width": width, "height": 800}, offline=True), []
        page.on(
            "request", lambda request: request.url != path.as_uri() and noise.append(request.url)
        )
        page.on("console", lambda message: noise.append(message.text))
        page.goto(path.as_uri())
        assert noise == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        return page

    yield open_page
    for context in browser.contexts:
        context.close()


def headings(page):
    return page.locator("h2").all_inner_texts()


def clipped(page):
    return page.evaluate(
        "[...document.querySelectorAll('.scroll')].filter(e => e.scrollWidth > e.clientWidth + 1).length"
    )


def test_the_decision_comes_first_and_all_is_there(show, asia_europe_plan):
    plan = asia_europe_plan
    page = show(plan)
    assert page.inner_text("h1") == f"Profit {plan.profit:,.0f} USD a week"
    assert page.inner_text("dd") == " > ".join(plan.services[0].rotation)
    assert headings(page)[0] == "Routes and empties"
    assert {
        "Slots on each leg",
        "Where the money goes",
        "Schedule",
        "The round trip",
        "Transit days",
        "Empty moves",
        "Cargo left behind",
    } <= set(headings(page))
    assert page.locator(".mark-shape path").first.bounding_box()["width"] > 500
    assert clipped(page) == 0
    page.set_viewport_size({"width": 690, "height": 1000})
    page.emulate_media(media="print")
    assert clipped(page) == 0


def test_a_phone_needs_no_sideways_scrolling_of_the_page(show):
    page = show(result_of("network"), width=375)
    assert page.locator(".card").count() == 6
    assert page.locator("h1").bounding_box()["y"] < 100


def test_the_pacific_is_crossed_in_the_middle(show, make_case):
    case = make_case(
        ports="port,lease_cost / JPYOK,1 / USLAX,1",
        demand="origin,destination,volume,rate / JPYOK,USLAX,1,9",
    )
    page = show(linerplan.solve(case))
    asia, america = (
        page.locator("svg text", has_text=name).first.bounding_box()
        for name in ("Yokohama", "Los Angeles")
    )
    assert asia["x"] < america["x"]
    assert page.locator("svg").first.locator(".mark-line path").count() == 2


def test_names_stay_text_on_a_line_diagram(show, tmp_path):
    page = show(linerplan.solve(linerplan.read_case(awkward_case(tmp_path / "case"))))
    assert page.locator("b, i, script").count() == 0
    assert all(name in page.inner_text("dd") for name in AWKWARD_NAMES[:-1])
    assert "<b>" in page.locator("svg").first.locator("text").all_text_contents()


def test_the_lease_study_draws_81_rotations_twice(show, six_ports):
    page = show(linerplan.sweep(six_ports, {"ports.lease_cost[4,6]": [2000, 4000]}, all=True))
    for title in (
        "Profit against number of calls",
        "Cost against number of calls",
        "Profit of the 81 rotations",
    ):
        assert (
            page.locator("section", has_text=title).locator(".mark-symbol.role-mark path").count()
            == 162
        )


def test_a_ranking_has_its_charts(show, six_ports):
    assert "Profit against number of calls" in headings(show(linerplan.rank(six_ports, 5)))


MISPLACED_TEXT = """() => [...document.querySelectorAll('svg')].flatMap(svg => {
  const frame = svg.getBoundingClientRect(), box = e => e.getBoundingClientRect();
  const shown = selector => [...svg.querySelectorAll(selector)]
    .filter(e => e.getAttribute('opacity') !== '0' && box(e).width);
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
  const cut = shown('text').filter(e => box(e).left < frame.left - 0.5 || box(e).right > frame.right + 0.5
    || box(e).top < frame.top - 0.5 || box(e).bottom > frame.bottom + 0.5);
  const guides = shown('.role-legend text, .role-legend-symbol path, .role-axis text,'
    + ' [aria-label^="Time chart"] .role-mark text');
  const crowded = guides.filter(a => a.textContent && guides.some(b => a !== b && meet(box(a), box(b))));
  return [...cut.map(e => 'cut: ' + e.textContent), ...crowded.map(e => 'overlaps: ' + e.textContent)];
})"""
RESULTS = {
    "network": lambda _: result_of("network"),
    "asia-europe": linerplan.solve,
    "alliance": linerplan.alliance,
    "six-ports": lambda case: linerplan.sweep(
        case, {"ports.call_cost": [20_000, "x0.5"], "ports.lease_cost[4,6]": [2000, 4000]}, all=True
    ),
}


@pytest.mark.parametrize("example", RESULTS)
def test_no_label_is_cut_or_overlaps_where_dejavu_is_the_only_font(
    dejavu_browser, dejavu_only, tmp_path, example, short_searches
):
    if not dejavu_only:
        pytest.skip("DejaVu Sans is not installed")
    result = RESULTS[example](linerplan.read_case(f"example:{example}"))
    linerplan.write(result, path := tmp_path / "report.html")
    with dejavu_browser.new_page(viewport={"width": 1150, "height": 800}, offline=True) as page:
        page.goto(path.as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(e => e.open = true)")
        speeds = page.locator('[aria-label^="Time chart"] .role-mark text').count()
        assert (speeds > 0) == (example != "six-ports")
        digit_width = page.evaluate(
            "() => { const c = document.createElement('canvas').getContext('2d');"
            " c.font = '1000px Helvetica'; return c.measureText('0').width }"
        )
        assert digit_width == pytest.approx(636, abs=2)  # DejaVu's; Helvetica's is 556.
        assert page.locator(".role-legend text").count() > 0
        assert page.evaluate(MISPLACED_TEXT) == []


def test_a_dated_plan_opens_with_its_orders_and_shortages(show):
    page = show(linerplan.reposition("example:empties"))
    assert headings(page) == [
        "Orders for the next seven days",
        "Shortages to come",
        "Stock at each place",
        "Places by week",
        "Costs over 84 days",
    ]
    assert "can bring boxes until 9 Jan 2027" in page.inner_text("main")
    assert page.locator("svg text", has_text="TRIZM 40HC").count() == 2
    assert clipped(page) == 0


def test_names_stay_text_in_a_dated_plan(show, make_case):
    rows = [f"2027-01-04,{name},3" for name in AWKWARD_NAMES]
    case = make_case(
        ports=" / ".join(["port,shortage_cost", *(f"{name},5" for name in AWKWARD_NAMES)]),
        forecast=" / ".join(["date,port,need", *rows]),
    )
    page = show(linerplan.reposition(case))
    assert page.locator("main script, main b").count() == 0
    assert page.locator("svg text", has_text="<script>alert(1)</script>").count() == 2
