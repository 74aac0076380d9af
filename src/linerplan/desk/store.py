"""The desk's own small files, each written whole or not at all."""

import json
import os
import re
from pathlib import Path
from typing import Any

from linerplan.errors import InputError, LinerplanError, Problem, refuse

MOST_UPLOAD_BYTES = 100_000_000
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\s*(\..*)?", re.IGNORECASE)
_LONGEST_NAME_BYTES = 200


class GoneError(LinerplanError):
    """There is no such case or run."""


class StaleError(LinerplanError):
    """An edit was made to cells that have changed since the page got them."""


def to_json(data: Any) -> bytes:
    return json.dumps(data, separators=(",", ":")).encode()


def save_json(path: Path, data: Any) -> None:
    draft = path.with_name(f".{path.name}.new")
    with draft.open("wb") as file:
        file.write(to_json(data))
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def load_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except ValueError:
        remedy = "Restore it from a backup, or delete the folder that it is in."
        raise InputError(Problem("the desk's file is damaged", remedy, str(path))) from None


def plain_name(name: str) -> str:
    """The name of an uploaded file, if on every system it is no more than a name in a folder."""
    is_plain = (
        name
        and not re.search(r'[/\\:*?"<>|\x00-\x1f]|^[.~]|[. ]$', name)
        and not _DEVICE.fullmatch(name)
        and len(name.encode(errors="replace")) <= _LONGEST_NAME_BYTES
    )
    if not is_plain:
        raise refuse(
            f"'{name[:80]}' cannot be the name of a case's file",
            "Rename it, with letters, digits and spaces, and drop it in again.",
        )
    return name
