"""The cases at the desk. Each is a folder with a copy of the original, and the edits made since."""

import hashlib
import shutil
import threading
import time
from collections.abc import Mapping
from functools import cached_property, reduce
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import linerplan
from linerplan.desk.edits import EDITS, Edit, edited
from linerplan.desk.findings import findings_of
from linerplan.desk.store import GoneError, StaleError, load_json, plain_name, save_json
from linerplan.errors import listing, refuse

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


class Draft:
    def __init__(self, folder: Path) -> None:
        self.folder, self.id = folder, folder.name
        self.record: dict[str, Any] = load_json(folder / "case.json")
        self._book: linerplan.Sheets | None = None
        self._findings: tuple[int, dict[str, Any]] | None = None
        self._editing, self._checking = threading.RLock(), threading.Lock()

    @cached_property
    def original(self) -> linerplan.Sheets:
        path = self.folder / "original" / self.record["path"]
        return linerplan.read_sheets(path, encoding=self.record["encoding"])

    def now(self) -> tuple[dict[str, Any], linerplan.Sheets]:
        """The record, and the sheets with all its edits made."""
        with self._editing:
            if self._book is None:
                self._book = reduce(
                    edited, EDITS.validate_python(self.record["edits"]), self.original
                )
            return self.record, self._book

    def summary(self, record: dict[str, Any] | None = None) -> dict[str, Any]:
        record = record or self.record
        shown = {key: record[key] for key in ("name", "revision", "used", "decimal")}
        return shown | {
            "id": self.id,
            "edits": len(record["edits"]),
            "undone": len(record["undone"]),
        }

    def edit(self, revision: int, edit: Edit) -> None:
        with self._editing:
            self._expect(revision)
            book = edited(self.now()[1], edit)
            self._keep(book, edits=[*self.record["edits"], edit.model_dump()], undone=[])

    def step(self, revision: int, steps: int) -> None:
        """Undo so many edits if `steps` is negative, and else redo them."""
        with self._editing:
            self._expect(revision)
            history = [*self.record["edits"], *self.record["undone"]]
            kept = max(0, len(self.record["edits"]) + steps)
            self._keep(None, edits=history[:kept], undone=history[kept:])

    def set_decimal(self, decimal: str | None) -> None:
        with self._editing:
            self._keep(self._book, decimal=decimal)

    def _expect(self, revision: int) -> None:
        if revision != self.record["revision"]:
            raise StaleError("The case was changed in another tab, so that edit was not made.")

    def _keep(self, book: linerplan.Sheets | None, **changes: Any) -> None:
        record = (
            self.record | changes | {"revision": self.record["revision"] + 1, "used": time.time()}
        )
        save_json(self.folder / "case.json", record)
        self.record, self._book = record, book

    def findings(self) -> dict[str, Any]:
        """Requests that wait here during one check all share the next."""
        with self._checking:
            record, book = self.now()
            if not self._findings or self._findings[0] != record["revision"]:
                with TemporaryDirectory(dir=self.folder) as scratch:
                    found = findings_of(book, Path(scratch), record["encoding"], record["decimal"])
                self._findings = record["revision"], found | {"revision": record["revision"]}
            return self._findings[1]


class Drafts:
    def __init__(self, folder: Path) -> None:
        self.folder, self._adding = folder, threading.Lock()
        folder.mkdir(exist_ok=True)
        self._drafts = {path.parent.name: Draft(path.parent) for path in folder.glob("*/case.json")}

    def __getitem__(self, key: str) -> Draft:
        if key not in self._drafts:
            raise GoneError("That case is no longer at the desk.")
        return self._drafts[key]

    def summaries(self) -> list[dict[str, Any]]:
        return sorted((d.summary() for d in list(self._drafts.values())), key=lambda s: -s["used"])

    def open(self, case: str | Path, encoding: str | None, decimal: str | None) -> Draft:
        return self._add(linerplan.read_sheets(case, encoding=encoding), encoding, decimal)

    def upload(self, files: Mapping[str, bytes], name: str, encoding: str | None) -> Draft:
        """One workbook is a case. Any other files are the tables of a case called `name`."""
        with TemporaryDirectory(dir=self.folder) as scratch:
            folder = Path(scratch, plain_name(name))
            folder.mkdir()
            for file, content in files.items():
                (folder / plain_name(file)).write_bytes(content)
            first = folder / next(iter(files))
            is_book = len(files) == 1 and first.suffix.casefold() in _WORKBOOKS
            book = linerplan.read_sheets(first if is_book else folder, encoding=encoding)
        if left := sorted(set(files) - set(book.originals)):
            raise refuse(
                f"{listing(left)} cannot be among the tables of a case",
                "Drop in one workbook alone, or a CSV file for each table, such as ports.csv.",
            )
        return self._add(book, encoding, None)

    def _add(self, book: linerplan.Sheets, encoding: str | None, decimal: str | None) -> Draft:
        """The same files again are the same case, with the edits that it has had."""
        digest = hashlib.sha256(repr((book.name, encoding)).encode())
        for name, content in sorted(book.originals.items()):
            digest.update(repr((name, len(content))).encode() + content)
        folder = self.folder / digest.hexdigest()[:12]
        with self._adding:
            if folder.name not in self._drafts:
                shutil.rmtree(folder, ignore_errors=True)
                record = {
                    "name": book.name, "path": book.save(folder / "original").name, "used": time.time(),
                    "encoding": encoding, "decimal": decimal, "edits": [], "undone": [], "revision": 0,
                }  # fmt: skip
                save_json(folder / "case.json", record)
                self._drafts[folder.name] = Draft(folder)
                self._drafts[folder.name].original = book
            elif decimal:
                self._drafts[folder.name].set_decimal(decimal)
        return self._drafts[folder.name]

    def remove(self, key: str) -> None:
        folder = self[key].folder
        (folder / "case.json").unlink()
        del self._drafts[key]
        shutil.rmtree(folder, ignore_errors=True)
