"""What the page can ask about runs, and about two of them side by side."""

import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from pydantic import BaseModel
from starlette.background import BackgroundTask
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

import linerplan
from linerplan.desk.case_facts import FACTS_FILE, CaseFacts
from linerplan.desk.comparisons import comparison, comparison_view, prepare
from linerplan.desk.downloads import ending_of, result_bytes
from linerplan.desk.drafts import Drafts
from linerplan.desk.recipes import BASE_FILE, PREVIOUS_FILE, SERVICES_FILE, Recipe
from linerplan.desk.replies import download, json_reply, route
from linerplan.desk.run_files import ALLIANCE_FILE, VIEW_FILE
from linerplan.desk.runs import Runs
from linerplan.desk.store import load_json, save_bytes
from linerplan.desk.what_ifs import WhatIf, ask
from linerplan.report.saved import alliance_from_json

_FRAMED = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:; "
    "frame-ancestors 'self'"
}


class _Start(BaseModel):
    name: str
    recipe: Recipe
    services_of: str | None = None
    previous: str | None = None


class _Name(BaseModel):
    name: str


class _Stop(BaseModel):
    at_once: bool = False


class _Schedule(BaseModel):
    form: Literal["xlsx", "csv", "json", "ics"]
    start: str
    weeks: int
    carrier: str = "XXX"


class RunRoutes:
    def __init__(self, drafts: Drafts, runs: Runs) -> None:
        self.drafts, self.runs = drafts, runs

    def routes(self) -> list[Route]:
        return [
            route("POST", "/cases/{key}/run", self.start),
            route("GET", "/runs/{key}", self.view),
            route("DELETE", "/runs/{key}", self.runs.remove),
            route("POST", "/runs/{key}/what-if", self.what_if),
            route("POST", "/runs/{key}/stop", self.stop),
            route("POST", "/runs/{key}/name", self.rename),
            route("POST", "/runs/{key}/schedule", self.schedule),
            route("GET", "/runs/{key}/{form}", self.output),
            route("GET", "/compare/{a}/{b}", self.compare),
            route("GET", "/compare/{a}/{b}/{form}", self.compared_output),
        ]

    def start(self, key: str, body: bytes) -> dict[str, Any]:
        asked = _Start.model_validate_json(body)
        record, book = self.drafts[key].now()
        recipe = asked.recipe.model_copy(update={n: record[n] for n in ("encoding", "decimal")})
        earlier = {SERVICES_FILE: asked.services_of, PREVIOUS_FILE: asked.previous}
        plans = {file: load_json(self.runs[run].plan_path) for file, run in earlier.items() if run}
        about = {"case": key, "case_name": book.name, "edits": len(record["edits"])}
        return self.runs.start(asked.name, recipe, book.save, plans, **about).summary()

    def what_if(self, key: str, body: bytes) -> Response:
        """It is asked of the case as that run had it, so that the question is the only difference."""
        base, question = self.runs[key], WhatIf.model_validate_json(body)
        plan, facts = load_json(base.plan_path), CaseFacts(**load_json(base.folder / FACTS_FILE))
        answer = ask(question, base.recipe, plan, facts)

        def copy_case(folder: Path) -> Path:
            shutil.copytree(base.case_path.parent, folder, dirs_exist_ok=True)
            return folder / base.case_path.name

        earlier = (base.folder / file for file in (SERVICES_FILE, PREVIOUS_FILE))
        if answer.services:
            plans = {SERVICES_FILE: answer.services}
            plans |= {BASE_FILE: plan} if answer.may_lose_windows else {}
        else:
            plans = {path.name: load_json(path) for path in earlier if path.exists()}
        about = {name: base.record[name] for name in ("case", "case_name", "edits")} | {"base": key}
        run = self.runs.start(answer.name, answer.recipe, copy_case, plans, **about)
        return json_reply(run.summary(), then=BackgroundTask(prepare, base))

    def stop(self, key: str, body: bytes) -> None:
        self.runs[key].stop(at_once=_Stop.model_validate_json(body).at_once)

    def rename(self, key: str, body: bytes) -> None:
        self.runs.rename(key, _Name.model_validate_json(body).name)

    def view(self, key: str) -> Response:
        return Response(self.runs[key].read(VIEW_FILE), media_type="application/json")

    def output(self, key: str, form: str) -> Response:
        """A page is slow to draw, so each form is kept once it is made, if there is room."""
        run, ending = self.runs[key], ending_of(form)
        name = run.result_file.replace(".json", ending)
        if ending == ".json" or run.files.has(name):
            return _sent(run.read(name), form, run.record["name"])
        path = run.plan_path
        if run.result_file == ALLIANCE_FILE:
            content = result_bytes(alliance_from_json(run.read(ALLIANCE_FILE)), ending, run.folder)
        else:
            content = result_bytes(linerplan.read_plan(path), ending, run.folder)
        with suppress(OSError):
            save_bytes(run.folder / name, content)
        return _sent(content, form, run.record["name"])

    def schedule(self, key: str, body: bytes) -> Response:
        run, asked = self.runs[key], _Schedule.model_validate_json(body)
        plan = linerplan.read_plan(run.plan_path)
        with TemporaryDirectory(dir=run.folder) as scratch:
            path = Path(scratch, f"schedule.{asked.form}")
            linerplan.export_schedules(plan, path, **asked.model_dump(exclude={"form"}))
            return download(path.read_bytes(), f"{run.record['name']}, {path.name}")

    def compare(self, a: str, b: str) -> dict[str, Any]:
        return comparison_view(self.runs[a], self.runs[b])

    def compared_output(self, a: str, b: str, form: str) -> Response:
        first, second, ending = self.runs[a], self.runs[b], ending_of(form)
        content = result_bytes(comparison(first, second), ending, first.folder)
        return _sent(content, form, f"{second.record['name']} against {first.record['name']}")


def _sent(content: bytes, form: str, name: str) -> Response:
    if form == "report":
        return HTMLResponse(content, headers=_FRAMED)
    return download(content, name + ending_of(form))
