"""How a case comes to the desk: from the user's tables or schedules, a template, or an example."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pydantic import BaseModel
from starlette.routing import Route

import linerplan
from linerplan.desk.drafts import Drafts
from linerplan.desk.imports import case_from_schedules
from linerplan.desk.replies import route
from linerplan.desk.store import plain_name
from linerplan.desk.templates import Template, blank_case
from linerplan.desk.uploads import Upload, read_upload
from linerplan.errors import InputError, listing, refuse

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_SIGNS_OF_A_CASE = {"ports", "demand", "forecast"}


class _Example(BaseModel):
    name: str


class _New(BaseModel):
    name: str
    template: Template = "corridor"
    example: str | None = None
    """To copy, in place of the template."""


class OpeningRoutes:
    def __init__(self, drafts: Drafts) -> None:
        self.drafts = drafts

    def routes(self) -> list[Route]:
        return [
            route("POST", "/upload", self.from_tables, read_upload),
            route("POST", "/schedules", self.from_schedules, read_upload),
            route("POST", "/example", self.example),
            route("POST", "/new", self.new),
        ]

    def from_tables(self, upload: Upload) -> dict[str, Any] | None:
        """One workbook is a case. Any other files are the tables of a case called `name`.

        With `only_a_case`, files that may as well be schedules give None, and the page asks.
        """
        encoding, is_unsure = upload.fields.get("encoding"), "only_a_case" in upload.fields
        with TemporaryDirectory(dir=self.drafts.folder) as scratch:
            folder = Path(scratch, plain_name(upload.fields.get("name", "my-case")))
            first, *others = upload.save("files", folder)
            are_books = [file.suffix.casefold() in _WORKBOOKS for file in (first, *others)]
            try:
                book = linerplan.read_sheets(
                    first if are_books == [True] else folder, encoding=encoding
                )
            except InputError:
                # A folder of workbooks that are named as no table has no tables at all.
                if is_unsure and others and all(are_books):
                    return None
                raise
        if is_unsure and _SIGNS_OF_A_CASE.isdisjoint(sheet.table for sheet in book.sheets):
            return None
        if left := sorted(set(upload.files["files"]) - set(book.originals)):
            raise refuse(
                f"{listing(left)} cannot be among the tables of a case",
                "Drop in one workbook alone, or a CSV file for each table, such as ports.csv.",
            )
        return self.drafts.add(book, encoding).summary()

    def from_schedules(self, upload: Upload) -> dict[str, Any]:
        name = self._unused(upload.fields.get("name", ""))
        with TemporaryDirectory(dir=self.drafts.folder) as scratch:
            book, report = case_from_schedules(name, upload, Path(scratch))
        return self.drafts.add(book, report=report).summary()

    def example(self, body: bytes) -> dict[str, Any]:
        name = _Example.model_validate_json(body).name
        return self.drafts.add(linerplan.read_sheets(f"example:{name}")).summary()

    def new(self, body: bytes) -> dict[str, Any]:
        asked = _New.model_validate_json(body)
        name = self._unused(asked.name.strip())
        if asked.example:
            book = replace(linerplan.read_sheets(f"example:{asked.example}"), name=name)
        else:
            # Edits count the sheets in the order in which they are read from the disk.
            with TemporaryDirectory(dir=self.drafts.folder) as scratch:
                book = linerplan.read_sheets(blank_case(name, asked.template).save(scratch))
        return self.drafts.add(book).summary()

    def _unused(self, name: str) -> str:
        if not name:
            raise refuse("the case has no name", "Give it one.")
        if name in (draft["name"] for draft in self.drafts.summaries()):
            raise refuse(f"there is a case '{name}' at the desk already", "Choose another name.")
        return plain_name(name)
