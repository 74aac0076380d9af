"""The cases at the desk. Each is a folder with a copy of the original, and the edits made since.

An import is an edit too. It keeps the whole case as it left it, and later edits start from that.
"""

import hashlib
import secrets
import shutil
import threading
import time
from functools import reduce
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import linerplan
from linerplan.desk.edits import EDITS, Edit, edited
from linerplan.desk.findings import findings_of
from linerplan.desk.store import GoneError, StaleError, load_json, save_json


class Draft:
    def __init__(self, folder: Path) -> None:
        self.folder, self.id = folder, folder.name
        self.record: dict[str, Any] = load_json(folder / "case.json")
        self.base: tuple[Path, linerplan.Sheets] | None = None
        self._book: linerplan.Sheets | None = None
        self._findings: tuple[int, dict[str, Any]] | None = None
        self._editing, self._checking = threading.RLock(), threading.Lock()

    def _saved(self, path: Path) -> linerplan.Sheets:
        """The original, or the case after an import. Each undo asks for it, so the last is kept."""
        if self.base is None or self.base[0] != path:
            self.base = path, linerplan.read_sheets(path, encoding=self.record["encoding"])
        return self.base[1]

    def now(self) -> tuple[dict[str, Any], linerplan.Sheets]:
        """The record, and the sheets with all its edits made."""
        with self._editing:
            if self._book is None:
                path = self.folder / "original" / self.record["path"]
                since: list[dict[str, Any]] = []
                for edit in self.record["edits"]:
                    if edit["action"] == "import":
                        path, since = self.folder / "imports" / edit["folder"] / edit["path"], []
                    else:
                        since.append(edit)
                self._book = reduce(edited, EDITS.validate_python(since), self._saved(path))
            return self.record, self._book

    def reports(self, record: dict[str, Any] | None = None) -> list[dict[str, Any]]:
        """Of the imports that made the case as it stands, the latest first."""
        record = record or self.record
        return [x["report"] for x in (*reversed(record["edits"]), record) if x.get("report")]

    def summary(self, record: dict[str, Any] | None = None) -> dict[str, Any]:
        record = record or self.record
        shown = {key: record[key] for key in ("name", "revision", "used", "decimal")}
        return shown | {
            "id": self.id,
            "edits": len(record["edits"]),
            "undone": len(record["undone"]),
            "imports": len(self.reports(record)),
        }

    def edit(self, revision: int, edit: Edit) -> None:
        with self._editing:
            self._expect(revision)
            book = edited(self.now()[1], edit)
            self._keep(book, edits=[*self.record["edits"], edit.model_dump()], undone=[])

    def take_import(self, revision: int, book: linerplan.Sheets, report: dict[str, Any]) -> None:
        """`book` is what an import made of the case at that revision."""
        with self._editing:
            self._expect(revision)
            path = book.save(self.folder / "imports" / secrets.token_hex(4))
            self._saved(path)  # A case that cannot be read again must not become the one in hand.
            edit = {"action": "import", "folder": path.parent.name, "path": path.name}
            self._keep(None, edits=[*self.record["edits"], edit | {"report": report}], undone=[])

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
        record: dict[str, Any] = (
            self.record | changes | {"revision": self.record["revision"] + 1, "used": time.time()}
        )
        save_json(self.folder / "case.json", record)
        self.record, self._book = record, book
        needed = {edit.get("folder") for edit in (*record["edits"], *record["undone"])}
        for folder in self.folder.glob("imports/*"):
            if folder.name not in needed:
                shutil.rmtree(folder, ignore_errors=True)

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

    def add(
        self, book: linerplan.Sheets, encoding: str | None = None, decimal: str | None = None,
        *, report: dict[str, Any] | None = None,
    ) -> Draft:  # fmt: skip
        """The same files again are the same case, with the edits that it has had.

        `report` is that of the import that made it.
        """
        digest = hashlib.sha256(repr((book.name, encoding)).encode())
        for name, content in sorted(book.originals.items()):
            digest.update(repr((name, len(content))).encode() + content)
        folder = self.folder / digest.hexdigest()[:12]
        with self._adding:
            if folder.name not in self._drafts:
                shutil.rmtree(folder, ignore_errors=True)
                path = book.save(folder / "original")
                record = {
                    "name": book.name, "path": path.name, "used": time.time(), "report": report,
                    "encoding": encoding, "decimal": decimal, "edits": [], "undone": [], "revision": 0,
                }  # fmt: skip
                save_json(folder / "case.json", record)
                self._drafts[folder.name] = Draft(folder)
                self._drafts[folder.name].base = path, book
            elif decimal:
                self._drafts[folder.name].set_decimal(decimal)
        return self._drafts[folder.name]

    def remove(self, key: str) -> None:
        folder = self[key].folder
        (folder / "case.json").unlink()
        del self._drafts[key]
        shutil.rmtree(folder, ignore_errors=True)
