"""What the page can ask about a case that is at the desk."""

from collections.abc import Container
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from pydantic import BaseModel
from starlette.responses import Response
from starlette.routing import Route

import linerplan
from linerplan.desk.downloads import zipped
from linerplan.desk.drafts import Drafts
from linerplan.desk.edits import Edit
from linerplan.desk.findings import sheets_of
from linerplan.desk.imports import with_upload
from linerplan.desk.replies import download, route
from linerplan.desk.uploads import Upload, read_upload

_CELLS_AFTER: dict[str, Container[str]] = {"put": (), "set_meaning": ("headers",)}
"""The tables whose cells the page needs after an edit, if not all. It has put in what was typed."""


class _Edit(BaseModel):
    revision: int
    edit: Edit


class _Steps(BaseModel):
    revision: int
    steps: int


class _Decimal(BaseModel):
    decimal: Literal["point", "comma"] | None


class CaseRoutes:
    def __init__(self, drafts: Drafts) -> None:
        self.drafts = drafts

    def routes(self) -> list[Route]:
        return [
            route("GET", "/cases/{key}", self.sheets),
            route("DELETE", "/cases/{key}", self.drafts.remove),
            route("POST", "/cases/{key}/edit", self.edit),
            route("POST", "/cases/{key}/step", self.step),
            route("POST", "/cases/{key}/decimal", self.decimal),
            route("POST", "/cases/{key}/import", self.take_in, read_upload),
            route("GET", "/cases/{key}/imports", lambda key: self.drafts[key].reports()),
            route("GET", "/cases/{key}/findings", lambda key: self.drafts[key].findings()),
            route("GET", "/cases/{key}/download", self.as_edited),
            route("GET", "/cases/{key}/workbook", self.as_workbook),
        ]

    def sheets(self, key: str, *, cells_of: Container[str] | None = None) -> dict[str, Any]:
        record, book = self.drafts[key].now()
        return self.drafts[key].summary(record) | sheets_of(book, cells_of)

    def edit(self, key: str, body: bytes) -> dict[str, Any]:
        asked = _Edit.model_validate_json(body)
        self.drafts[key].edit(asked.revision, asked.edit)
        return self.sheets(key, cells_of=_CELLS_AFTER.get(asked.edit.action))

    def step(self, key: str, body: bytes) -> dict[str, Any]:
        asked = _Steps.model_validate_json(body)
        self.drafts[key].step(asked.revision, asked.steps)
        return self.sheets(key)

    def decimal(self, key: str, body: bytes) -> dict[str, Any]:
        self.drafts[key].set_decimal(_Decimal.model_validate_json(body).decimal)
        return self.sheets(key, cells_of=())

    def take_in(self, key: str, upload: Upload) -> dict[str, Any]:
        draft = self.drafts[key]
        record, book = draft.now()
        with TemporaryDirectory(dir=draft.folder) as scratch:
            book, report = with_upload(book, record["encoding"], upload, Path(scratch))
        draft.take_import(record["revision"], book, report)
        return self.sheets(key)

    def as_edited(self, key: str) -> Response:
        record, book = self.drafts[key].now()
        files, stem = book.files(), book.name + " (edited)" * bool(record["edits"])
        if not book.is_folder:
            ((name, content),) = files.items()
            return download(content, stem + Path(name).suffix)
        return download(zipped(files), f"{stem}.zip")

    def as_workbook(self, key: str) -> Response:
        """The case as it was understood, in the layout of `linerplan new`."""
        record, book = self.drafts[key].now()
        with TemporaryDirectory(dir=self.drafts[key].folder) as scratch:
            path, out = book.save(Path(scratch, "read")), Path(scratch, "case.xlsx")
            case = linerplan.read_case(path, encoding=record["encoding"], decimal=record["decimal"])
            linerplan.write(case, out)
            return download(out.read_bytes(), f"{book.name} (as understood).xlsx")
