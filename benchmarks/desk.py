"""How soon the desk's page answers on the largest timetable, in headless Chromium."""

import shutil
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import linerplan
from benchmarks.measure import DATA, has_data
from tests.support.desk import PATIENCE, Desk

CASE = DATA / "cases" / "europe-asia-timetable"
TARGET_SECONDS = 1
REPEATS = 5
_PAINTED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


class Stopwatch:
    def __init__(self, page: Any) -> None:
        self.page, self.times = page, dict[tuple[str, bool], list[float]]()

    def time(
        self, name: str, act: Callable[[], object], until: str, *, is_work: bool = False
    ) -> None:
        """From the action until the page matches the selector `until`, and is painted.

        Work is what the user waits for while the page goes on answering, and has no target.
        """
        started = time.perf_counter()
        act()
        # Playwright's own waiting looks at the page less and less often.
        while not self.page.locator(until).count():
            if time.perf_counter() - started > PATIENCE:
                raise TimeoutError(f"{name}: the page never showed {until}")
            time.sleep(0.01)
        self.page.evaluate(_PAINTED)
        self.times.setdefault((name, is_work), []).append(time.perf_counter() - started)

    def click(self, name: str, selector: str, until: str) -> None:
        self.time(name, lambda: self.page.click(selector), until)

    def show(self) -> None:
        print("| Action | Median, s | Slowest, s | Against 1 s |\n| --- | --- | --- | --- |")
        for (name, is_work), times in sorted(self.times.items(), key=lambda item: item[0][1]):
            verdict = "" if is_work else "met" if max(times) <= TARGET_SECONDS else "MISSED"
            print(f"| {name} | {median(times):.2f} | {max(times):.2f} | {verdict} |")


def _edit(watch: Stopwatch, turn: int) -> None:
    page, keys = watch.page, watch.page.keyboard
    watch.time("Load the page with the case", page.reload, ".grid .row")
    page.wait_for_selector("text=Ready to run")
    page.click("role=tab[name=/^ports/]")
    watch.click("Show the 4,000 lanes", "role=tab[name=/^demand/]", ".row :text-is('origin')")
    page.click(".row [aria-colindex='3'] >> nth=1")
    watch.time(
        "Go to the last lane", lambda: keys.press("Control+ArrowDown"), ".gutter:text-is('4001')"
    )
    watch.time(
        "Edit a cell, until it is saved",
        lambda: keys.type(f"{90 + turn}\n"),
        "text=saved at the desk",
    )
    watch.time("Check the edited case", lambda: None, "text=Ready to run", is_work=True)
    page.evaluate("text => navigator.clipboard.writeText(text)", f"{80 + turn}\n" * 4000)
    for key in ("Control+ArrowUp", "ArrowDown"):
        keys.press(key)
    watch.time(
        "Paste 4,000 cells, until they are saved",
        lambda: keys.press("Control+v"),
        "text=2 edits, saved",
    )
    watch.time("Undo that, during the check", lambda: keys.press("Control+z"), "text=1 edit, saved")
    keys.press("Control+z")
    page.wait_for_selector("text=saved at the desk", state="detached")
    page.wait_for_selector("text=Ready to run")


def _read_result(watch: Stopwatch) -> None:
    page = watch.page
    watch.time("Load the page with the result", page.reload, ".result .land path")
    watch.click("Show all the cargo", "role=tab[name='Cargo']", "h2:text-is('Cargo carried')")
    watch.click("Sort it", "role=columnheader[name='From']", "[aria-sort]")
    watch.time(
        "Filter it", lambda: page.fill("[aria-label=Filter]", "CNSHA"), ".count:has-text(' of ')"
    )
    for name, value, shown in (
        ("Service", "S12", "Service S12"),
        ("Port", "CNSHA", "Shanghai"),
        ("Lane to", "NLRTM", " to "),
    ):
        pick = page.locator(f"select[aria-label='{name}']")
        watch.time(
            "Pick a service, port or lane",
            lambda p=pick, v=value: p.select_option(v),
            f".details h2:has-text('{shown}')",
        )
    watch.click("Zoom the map", "[aria-label='Zoom in']", ".map")


def _run(watch: Stopwatch) -> None:
    page = watch.page
    page.keyboard.type("1\n")  # So that the run is of a workbook that had to be written anew.
    page.wait_for_selector("text=1 edit, saved")
    page.wait_for_selector("text=Ready to run")
    page.click("text=Run…")
    watch.click("Start a run", "dialog .primary", ".progress")
    for _ in range(REPEATS):
        watch.time("Reload during the run", page.reload, ".progress, .result")
    watch.time("The rest of that `evaluate`", lambda: None, ".result", is_work=True)
    for _ in range(REPEATS):
        _read_result(watch)
    page.click("text=What if…")
    page.click("text=Change the fuel price")
    page.fill("dialog [type=number]:visible", "700")
    watch.click("Ask a what-if", "dialog .primary", ".compare-screen")
    watch.time("Its run", lambda: None, ".compare-screen .result, :text('Comparing')", is_work=True)
    watch.time("Show the comparison", lambda: None, ".compare-screen .result")
    for _ in range(REPEATS):
        swapped = page.locator(".chooser select").last.input_value()
        watch.click(
            "Show the comparison",
            "text=Swap",
            f".screen:has(.result) [data-run='{swapped}'] i:text-is('A')",
        )


def answers() -> None:
    from playwright.sync_api import sync_playwright

    if not has_data("cases"):
        return
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        linerplan.write(CASE, workbook := Path(folder, "timetable.xlsx"))
        quiet = ["--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        page = browser.new_page(
            viewport={"width": 1366, "height": 768}, permissions=["clipboard-write"]
        )
        page.set_default_timeout(1000 * PATIENCE)
        with Desk(Path(folder, "desk")) as desk:
            page.goto(desk.address)
            watch = Stopwatch(page)
            watch.time(
                "Upload the workbook",
                lambda: page.set_input_files("[type=file]", workbook),
                ".grid .row",
            )
            for turn in range(REPEATS):
                _edit(watch, turn)
            _run(watch)
    watch.show()
