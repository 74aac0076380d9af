"""Schedules, bookings and tables taken into a case. Each gives the new sheets, and a report."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, Json

import linerplan
from linerplan.commands.catalogue import COMMANDS
from linerplan.desk.uploads import Upload
from linerplan.errors import InputError
from linerplan.report.formats.view import digest_view
from linerplan.report.registry import digest_of

Report = dict[str, Any]


class Import(BaseModel):
    """The fields of the form. Most are arguments of the importers."""

    kind: Literal["schedules", "bookings", "tables"] = "schedules"
    start: str | None = None
    end: str | None = None
    by_contract: bool = False
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    tables: Json[dict[str, str]] = {}
    """The table that a file is to be, where its name does not say."""


def case_from_schedules(
    name: str, upload: Upload, scratch: Path
) -> tuple[linerplan.Sheets, Report]:
    asked, path = Import.model_validate({**upload.fields, "kind": "schedules"}), scratch / "case"
    report = _import(asked, upload, scratch, path, name)
    return replace(linerplan.read_sheets(path), name=name), report


def with_upload(
    book: linerplan.Sheets, encoding: str | None, upload: Upload, scratch: Path
) -> tuple[linerplan.Sheets, Report]:
    """`encoding` is that of the case's own files, and of the new ones unless the form says."""
    asked = Import.model_validate({"encoding": encoding, **upload.fields})
    if asked.kind == "tables":
        return _with_tables(book, asked, upload.save("files", scratch / "files"))

    def importer_cannot_take(file: str) -> bool:
        """It updates no workbook but .xlsx, and reads all text files in one encoding."""
        ending = Path(file).suffix.casefold()
        return ending in (".xls", ".xlsm", ".ods") or asked.encoding != encoding

    path = _written_anew(book, importer_cannot_take).save(scratch / "case")
    report = _import(asked, upload, scratch, path, book.name)
    return linerplan.read_sheets(path, encoding=encoding), report


def _written_anew(book: linerplan.Sheets, is_meant: Callable[[str], bool]) -> linerplan.Sheets:
    """Such files are then saved as edited ones are: as .xlsx, or as UTF-8 with its mark."""
    return replace(book, originals={n: x for n, x in book.originals.items() if not is_meant(n)})


def _import(asked: Import, upload: Upload, scratch: Path, case: Path, name: str) -> Report:
    files = upload.save("files", scratch / "files")
    rates = upload.save("rates", scratch / "rates")
    command = COMMANDS[f"import-{asked.kind}"]
    options = asked.model_dump() | {"rates": rates, "replace": True}
    try:
        result = command.call(files, case, **{n: x for n, x in options.items() if command.takes(n)})
    except InputError as error:
        problems = (replace(p, file=name) if p.file == str(case) else p for p in error.problems)
        raise InputError(*problems) from None
    digest = digest_of(replace(result, case=name, copy=None))  # Undo takes the place of the copy.
    return digest_view(digest, digest.tables)


def _with_tables(
    book: linerplan.Sheets, asked: Import, files: list[Path]
) -> tuple[linerplan.Sheets, Report]:
    had = {sheet.table for sheet in book.sheets if sheet.rows[1:]}
    book, sources, warnings = book.with_files(
        {file: asked.tables.get(file.name) or None for file in files}, encoding=asked.encoding
    )
    facts = [
        (table, f"from {source}{', in place of the rows that it had' * (table in had)}")
        for table, source in sources.items()
    ]
    headline = f"{len(facts)} table{'s' * (len(facts) > 1)} taken in"
    return book, {"headline": headline, "facts": facts, "warnings": warnings, "tables": []}
