"""What the page can ask about runs, and about two of them side by side."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pydantic import BaseModel
from starlette.background import BackgroundTask
from starlette.responses import FileResponse, HTMLResponse, Response
from starlette.routing import Route

import linerplan
from linerplan.desk.basis import BASIS_FILE, Basis
from linerplan.desk.comparisons import comparison, comparison_view, prepare
from linerplan.desk.drafts import Drafts
from linerplan.desk.recipes import PREVIOUS_FILE, SERVICES_FILE, Recipe
from linerplan.desk.replies import download, json_reply, route
from linerplan.desk.runs import Runs
from linerplan.desk.store import GoneError, load_json
from linerplan.desk.what_ifs import WhatIf, ask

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
        plan, basis = load_json(base.plan_path), Basis(**load_json(base.folder / BASIS_FILE))
        answer = ask(question, base.recipe, plan, basis)

        def copy_case(folder: Path) -> Path:
            shutil.copytree(base.case_path.parent, folder, dirs_exist_ok=True)
            return folder / base.case_path.name

        earlier = (base.folder / file for file in (SERVICES_FILE, PREVIOUS_FILE))
        if answer.services:
            plans = {SERVICES_FILE: answer.services}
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
        return FileResponse(self.runs[key].plan_path.with_name("view.json"))

    def output(self, key: str, form: str) -> Response:
        run = self.runs[key]
        if not (path := run.plan_path.with_suffix(_ending(form))).exists():
            linerplan.write(linerplan.read_plan(run.plan_path), path)
        return _sent(path, form, run.record["name"])

    def compare(self, a: str, b: str) -> dict[str, Any]:
        return comparison_view(self.runs[a], self.runs[b])

    def compared_output(self, a: str, b: str, form: str) -> Response:
        first, second = self.runs[a], self.runs[b]
        with TemporaryDirectory(dir=first.folder) as scratch:
            path = Path(scratch, f"both{_ending(form)}")
            linerplan.write(comparison(first, second), path)
            return _sent(path, form, f"{second.record['name']} against {first.record['name']}")


def _ending(form: str) -> str:
    """`report` is the page, to be shown rather than saved."""
    if form not in ("xlsx", "html", "json", "report"):
        raise GoneError("A result is saved as xlsx, html or json.")
    return ".html" if form == "report" else f".{form}"


def _sent(path: Path, form: str, name: str) -> Response:
    content = path.read_bytes()
    if form == "report":
        return HTMLResponse(content, headers=_FRAMED)
    return download(content, name + path.suffix)
