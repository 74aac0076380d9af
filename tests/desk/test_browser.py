"""The desk as a planner uses it, in headless Chromium at laptop size."""

import re
import shlex
from zipfile import ZipFile

import openpyxl
import pytest
from playwright.sync_api import expect

import linerplan
from tests.report import test_page
from tests.support.cases import AWKWARD_NAMES, awkward_case, write_tables
from tests.support.desk import PATIENCE, TUTORIAL, endless
from tests.support.untidy import untidy_workbook

pytestmark = pytest.mark.filterwarnings("ignore::linerplan.CaseWarning")
chromium, browser = test_page.chromium, test_page.browser
expect.set_options(timeout=1000 * PATIENCE)


@pytest.fixture
def page(browser, desk):
    """It must ask nothing of any other address, and raise no error."""
    clipboard = ["clipboard-read", "clipboard-write"]
    context = browser.new_context(viewport={"width": 1366, "height": 768}, permissions=clipboard)
    page, noise = context.new_page(), []
    page.set_default_timeout(1000 * PATIENCE)
    page.on("request", lambda r: r.url.startswith((desk.address, "blob:")) or noise.append(r.url))
    page.on("pageerror", lambda error: noise.append(error))
    page.on("console", lambda m: "Content Security Policy" in m.text and noise.append(m.text))
    page.goto(desk.address)
    yield page
    context.close()
    assert noise == []


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def click(page, name):
    page.get_by_role("button", name=name).last.click()


def downloaded(page, folder, *buttons):
    with page.expect_download() as download:
        for name in buttons:
            click(page, name)
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def column(page, number):
    return page.locator(f'.row [aria-colindex="{number}"]')


def command_shown(page):
    click(page, "Command")
    command = page.locator("dialog pre").inner_text()
    press(page, "Escape")
    return shlex.split(command)[1:]


def test_from_a_workbook_with_a_mistake_to_a_comparison(page, cli, tmp_path):
    faulty = untidy_workbook(tmp_path / "loop.xlsx", {("Lanes", 4, 2): "4oo"})
    before, right = faulty.read_bytes(), untidy_workbook(tmp_path / "right.xlsx")
    page.locator("input[type=file]").set_input_files(faulty)

    # The mistake is in hand, with its message beside it, and the ports are on the map.
    expect(page.locator("#active-cell.error")).to_have_text("4oo")
    expect(page.locator(".callout")).to_contain_text("'4oo' is not a number")
    expect(page.locator(".map .port")).to_have_count(4)
    page.keyboard.type("400\n")
    expect(page.locator(".status")).to_contain_text("Ready to run")
    page.reload()
    expect(page.locator(".status")).to_contain_text("1 edit")
    mended = downloaded(page, tmp_path, "Download…", "Download")
    assert linerplan.read_case(mended) == linerplan.read_case(right)
    assert faulty.read_bytes() == before

    page.locator(".editor").focus()
    press(page, "Control+Enter")
    expect(page.get_by_role("radio", name="solve")).to_be_focused()
    press(page, "Enter")
    plan = cli("solve", right, "--json").json
    expect(page.locator(".stage h1")).to_have_text(f"Profit {plan['profit']:,.0f} USD a week")
    assert cli(*command_shown(page), "--json").json["profit"] == plan["profit"]

    page.get_by_role("tab", name="Cargo").click()
    page.get_by_role("columnheader", name="Boxes").click()
    expect(column(page, 3)).to_have_text(["900", "400", "350", "300", "200"])
    page.get_by_label("Column to filter").select_option(label="Boxes")
    page.get_by_label("Filter", exact=True).fill("< 400")
    expect(column(page, 3)).to_have_text(["350", "300", "200"])
    page.locator('[data-port="HKHKG"] circle').click()
    expect(column(page, 3)).to_have_text(["350", "200"])
    expect(page.locator(".details")).to_contain_text("350 out, 200 in")
    page.get_by_label("Lane to").select_option("SGSIN")
    expect(page.locator(".details")).to_contain_text("Main: HKHKG > SGSIN")
    whole = page.locator(".map svg > g").first.get_attribute("transform")
    page.locator(".map svg").press("+")
    expect(page.locator(".map svg > g").first).not_to_have_attribute("transform", whole)

    click(page, "What if…")
    press(page, "ArrowDown", "ArrowDown")
    expect(page.get_by_role("radio", name="Drop a port")).to_be_checked()
    click(page, "Run and compare")  # Of the port that is picked.
    rotation = " > ".join(port for port in plan["services"][0]["rotation"] if port != "HKHKG")
    without = cli("evaluate", right, "--rotation", rotation, "--json").json
    loss = plan["profit"] - without["profit"]
    expect(page.locator(".stage h1")).to_have_text(f"B earns {loss:,.0f} USD a week less than A")
    expect(page.locator(".details")).to_contain_text("dropped HKHKG")
    assert cli(*command_shown(page), "--json").json["gain"] == pytest.approx(-loss)
    summary = dict(openpyxl.load_workbook(downloaded(page, tmp_path, "Workbook"))["summary"].values)
    assert (summary["gain"], summary["b"]) == (pytest.approx(-loss), "Without HKHKG")

    page.get_by_role("link", name="Without HKHKG").click()
    expect(page.locator(".stage h1")).to_contain_text("Profit")
    summary = dict(openpyxl.load_workbook(downloaded(page, tmp_path, "Workbook"))["summary"].values)
    assert summary["profit"] == pytest.approx(without["profit"])


def test_cells_are_pasted_copied_and_undone_by_keyboard(page):
    page.get_by_role("button", name="six-ports").press("Enter")
    expect(page.locator(".editor")).to_be_focused()
    second = column(page, 2).nth(1).inner_text()
    block = '7\t"two\nlines"\r\n8\t"a ""b"""\r\n'  # As Excel copies it.
    page.evaluate("text => navigator.clipboard.writeText(text)", block)
    press(page, "ArrowDown", "Control+v")
    expect(page.locator(".status")).to_contain_text("to mend")
    assert column(page, 2).all_text_contents()[1:3] == ["two\nlines", 'a "b"']
    press(page, "Shift+ArrowDown", "Shift+ArrowRight", "Control+c")
    assert page.evaluate("navigator.clipboard.readText()") == '7\t"two\nlines"\n8\ta "b"'
    press(page, "Control+z")
    expect(column(page, 2).nth(1)).to_have_text(second)
    expect(page.locator(".status")).to_contain_text("Ready to run")
    press(page, "Tab")
    expect(page.locator(".map svg")).to_be_focused()


def test_users_text_stays_text(page, tmp_path):
    name = "<img src=x onerror=alert(1)>"
    page.locator("input[type=file]").set_input_files(list(awkward_case(tmp_path / "c").iterdir()))
    expect(page.locator(".status")).to_contain_text("Ready to run")
    assert column(page, 1).all_text_contents()[1:7] == AWKWARD_NAMES
    markup = page.locator("#screen :is(script, img), #screen .cell b, #screen h1 i")
    expect(markup).to_have_count(0)
    click(page, "Run…")
    page.get_by_label("Name").fill(name)
    click(page, "Start")
    expect(page.locator(".stage h1")).to_contain_text("<i> a week")
    expect(page.locator(".run-list b").first).to_have_text(name)
    expect(page.locator(".details")).to_contain_text("<script>alert(1)</script>")
    expect(page.locator(".map")).to_contain_text("<b>")
    expect(markup).to_have_count(0)
    path = downloaded(page, tmp_path, "Workbook")
    cells = [cell for row in openpyxl.load_workbook(path)["cargo"] for cell in row]
    assert path.name == "_img src=x onerror=alert(1)_.xlsx"
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


def test_unknown_headers_are_given_meanings_by_mouse_and_keyboard(page, tmp_path):
    markup = "<img src=x onerror=alert(1)>"
    demand = f"Ab,Bis,{markup},Rate / CNSHA,SGSIN,5,dear"
    folder = write_tables(tmp_path / "c", ports="port / CNSHA / SGSIN", demand=demand)
    page.locator("input[type=file]").set_input_files(list(folder.iterdir()))
    taken, meaning = page.locator(".taken"), page.locator("dialog select")
    expect(taken).to_have_text(["passed over"] * 3 + ["rate"])

    def by_keyboard(*keys):
        expect(page.locator(".editor")).to_be_focused()
        press(page, "ArrowRight", "Alt+ArrowDown")
        expect(meaning).to_be_focused()
        expect(page.locator("dialog img, #screen img")).to_have_count(0)
        title = page.locator("dialog h2").inner_text()
        press(page, *keys, "Enter")
        return title

    click(page, "Ab: passed over")
    meaning.get_by_role("option", name="origin").dblclick()
    by_keyboard("d")
    assert markup in by_keyboard("v")
    expect(taken).to_have_text(["origin", "destination", "volume", "rate"])
    page.get_by_role("button", name="'dear' is not a number").click()
    expect(page.locator("#active-cell.error")).to_have_text("dear")
    press(page, "ArrowLeft")
    by_keyboard("ArrowDown")
    expect(taken.last).to_have_text("passed over")
    expect(page.locator(".problems")).not_to_contain_text("dear")

    with ZipFile(downloaded(page, tmp_path, "Download…", "Download")) as archive:
        assert archive.read("demand.csv") == (folder / "demand.csv").read_bytes()
        rows = archive.read("headers.csv").decode().splitlines()[1:]
    assert rows == [
        "demand,Ab,origin",
        "demand,Bis,destination",
        f"demand,{markup},volume",
        "demand,Rate",
    ]

    click(page, "Rate: passed over")
    meaning.select_option(label="Automatic")
    click(page, "Choose")
    expect(taken.last).to_have_text("rate")
    press(page, "Control+z")
    expect(taken).to_have_text(["origin", "destination", "volume", "passed over"])
    page.get_by_role("tab", name="headers").click()
    expect(column(page, 2).nth(4)).to_have_text("Rate")
    expect(taken).to_have_count(0)


def test_a_run_goes_on_through_a_reload_and_stop_keeps_its_best_plan(page, tmp_path):
    page.locator("input[type=file]").set_input_files(list(endless(tmp_path / "case").iterdir()))
    click(page, "Run…")
    page.get_by_label("Time limit").fill("3000")
    click(page, "Start")
    expect(page.locator(".best")).to_contain_text("Best so far")
    page.reload()
    expect(page.locator(".best")).to_contain_text("Best so far")
    best = page.locator(".best").inner_text().split()[3]
    expect(page.get_by_role("button", name="Stop")).to_be_focused()
    press(page, "Enter")
    expect(page.locator(".titles")).to_contain_text("stopped early")
    kept = page.locator(".stage h1").inner_text().split()[1]
    assert int(kept.replace(",", "")) >= int(best.replace(",", "")) - 1


@pytest.mark.compiles
def test_design_shows_its_warnings_and_its_best_figure_and_stop_keeps_a_network(page, tmp_path):
    folder = write_tables(
        tmp_path / "case",
        ports="port,call_cost / A,1000 / B,1000 / C,1000",
        distances="origin,destination,distance / A,B,300 / B,C,300 / A,C,500",
        demand="origin,destination,volume,rate / A,B,200,900 / B,C,200,900 / C,A,200,900",
        vessels="vessel,capacity,count,daily_cost,max_speed,design_speed,fuel_per_day / V,500,2,3000,18,16,20",
        scenarios="scenario,probability,target,factor / Boom,1,demand.volume,2",
    )
    page.locator("input[type=file]").set_input_files(list(folder.iterdir()))
    click(page, "Run…")
    page.get_by_role("radio", name="design").check()
    expect(page.get_by_label("Compare with planning for cargo first")).to_be_visible()
    page.get_by_label("Time limit").fill("3000")
    click(page, "Start")
    expect(page.locator(".progress")).to_contain_text("design plans the case's own figures")
    # The search may first have to be compiled.
    # It starts with no service and a profit of 0, so any other figure comes from the search.
    found = re.compile("Best so far:? [1-9]")
    expect(page.locator(".best")).to_contain_text(found, timeout=5000 * PATIENCE)
    best = page.locator(".best").inner_text().split()[3]
    click(page, "Stop")
    expect(page.locator(".titles")).to_contain_text("stopped early")
    kept = page.locator(".stage h1").inner_text().split()[1]
    assert int(kept.replace(",", "")) >= int(best.replace(",", "")) - 1
    page.get_by_role("tab", name="Services").click()
    expect(page.locator(".tables .row").first).to_contain_text(" > ")


def test_a_case_is_made_from_a_template_with_rows_columns_tables_and_a_file(page, tmp_path):
    click(page, "New case…")
    page.get_by_role("textbox", name="Name").fill("Typed in")
    click(page, "Create")
    expect(page.locator(".bar h1")).to_have_text("Typed in")
    expect(page.locator(".editor")).to_be_focused()
    page.keyboard.type("CNSHA\nSGSIN\n")
    press(page, "ArrowUp", "ArrowUp")
    click(page, "+ Row")
    expect(column(page, 1).nth(3)).to_have_text("SGSIN")
    expect(page.locator(".editor")).to_be_focused()
    page.keyboard.type("HKHKG\n")
    click(page, "Delete row")
    expect(column(page, 1).nth(3)).to_have_text("")
    click(page, "+ Column…")
    page.get_by_role("option", name="draft").dblclick()
    expect(page.locator(".editor")).to_be_focused()
    page.keyboard.type("15\n")
    click(page, "+ Table…")
    page.get_by_role("option", name="links").dblclick()
    expect(column(page, 4).first).to_have_text("cost")
    click(page, "Delete table")
    expect(page.get_by_role("tab", name="links")).to_have_count(0)

    markup = "<img src=x onerror=alert(1)>"
    bookings = tmp_path / "week.csv"
    bookings.write_text(
        f"date,origin,destination,volume,rate,{markup}\n2027-01-04,CNSHA,HKHKG,7,500,x\n"
    )
    click(page, "Add files…")
    page.get_by_role("radio", name="Bookings").check()
    page.get_by_label("Files", exact=True).set_input_files(bookings)
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.locator(".imports")).to_contain_text("1 row of demand from 1 booking")
    expect(page.locator(".imports")).to_contain_text(markup)
    expect(page.locator("dialog img")).to_have_count(0)
    click(page, "Close")
    expect(page.locator(".status")).to_contain_text("Ready to run")
    click(page, "Download…")
    page.get_by_label("As it was understood").check()
    case = linerplan.read_case(downloaded(page, tmp_path, "Download"))
    assert [(port.port, port.draft) for port in case.ports] == [("CNSHA", 15), ("HKHKG", None)]
    assert [lane.volume for lane in case.demand] == [7]


def test_dropped_schedules_start_a_case_and_their_warnings_are_shown(page):
    page.locator("input[type=file]").set_input_files(TUTORIAL / "Europe.csv")
    click(page, "Create")
    expect(page.locator(".imports .warning").last).to_contain_text("'CARTAGENA' is taken for")
    click(page, "Close")
    expect(column(page, 1).nth(1)).to_have_text("CNSHA")
