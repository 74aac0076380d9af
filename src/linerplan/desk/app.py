"""The web application: the page, its routes, and the guard before them."""

import time
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.responses import FileResponse, Response
from starlette.routing import Mount
from starlette.types import ASGIApp

import linerplan
from linerplan.desk.case_routes import CaseRoutes
from linerplan.desk.drafts import Drafts
from linerplan.desk.forms import FORMS
from linerplan.desk.guard import Guard
from linerplan.desk.opening_routes import OpeningRoutes
from linerplan.desk.replies import REFUSALS, route
from linerplan.desk.run_routes import RunRoutes
from linerplan.desk.runs import Runs
from linerplan.desk.store import MOST_UPLOAD_BYTES, GoneError
from linerplan.report.charts.atlas import land

_STATIC = {path.name: path for path in (Path(__file__).parent / "static").iterdir()}
# Windows may have .js registered as plain text, which browsers refuse to run as a module.
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}


def _static(name: str = "index.html") -> Response:
    if name not in _STATIC:
        raise GoneError("There is no such file.")
    # These hold no figures, and each start has new addresses, so a reload need not fetch them again.
    headers = {} if name == "index.html" else {"Cache-Control": "private, max-age=86400"}
    return FileResponse(_STATIC[name], 200, headers, _TYPES.get(_STATIC[name].suffix))


def application(drafts: Drafts, runs: Runs, token: str, port: int) -> ASGIApp:
    def state() -> dict[str, Any]:
        return {
            "cases": drafts.summaries(),
            "runs": runs.summaries(),
            "examples": linerplan.example_names(),
            "commands": FORMS,
            "most_upload_bytes": MOST_UPLOAD_BYTES,
            "folder": str(runs.folder.parent),
            "now": time.time(),
        }

    api = [
        route("GET", "/state", state),
        route("GET", "/land", land),
        *OpeningRoutes(drafts).routes(),
        *CaseRoutes(drafts).routes(),
        *RunRoutes(drafts, runs).routes(),
    ]
    pages = [route("GET", "/", _static), route("GET", "/static/{name}", _static)]
    routes = [Mount(f"/{token}", routes=[*pages, Mount("/api", routes=api)])]
    return Guard(Starlette(routes=routes, exception_handlers=REFUSALS), token, port)
