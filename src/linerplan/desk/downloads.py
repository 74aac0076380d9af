"""A result as one file to download."""

import io
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import linerplan
from linerplan.desk.store import GoneError


def ending_of(form: str) -> str:
    """`report` is the page, to be shown rather than saved. `zip` holds the CSV tables."""
    if form not in ("xlsx", "html", "json", "zip", "report"):
        raise GoneError("A result is saved as xlsx, html, json or zip.")
    return ".html" if form == "report" else f".{form}"


def result_bytes(result: Any, ending: str, folder: Path) -> bytes:
    """As `--out` would write it. `folder` lends the room."""
    with TemporaryDirectory(dir=folder) as scratch:
        if ending != ".zip":
            linerplan.write(result, path := Path(scratch, f"result{ending}"))
            return path.read_bytes()
        linerplan.write(result, path := Path(scratch, "tables"))
        return zipped({file.name: file.read_bytes() for file in sorted(path.iterdir())})


def zipped(files: Mapping[str, bytes]) -> bytes:
    with ZipFile(buffer := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
