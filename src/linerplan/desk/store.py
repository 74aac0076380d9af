"""The desk's own small files, each written whole or not at all."""

import json
import os
import re
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any

from linerplan.errors import InputError, LinerplanError, Problem, is_out_of_room, refuse

MOST_UPLOAD_BYTES = 100_000_000
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\s*(\..*)?", re.IGNORECASE)
_LONGEST_NAME_BYTES = 200


class GoneError(LinerplanError):
    """There is no such case or run."""


class StaleError(LinerplanError):
    """An edit was made to cells that have changed since the page got them."""


class UnsavedError(LinerplanError):
    """The request needs files that the disk would not take."""


def to_json(data: Any) -> bytes:
    return json.dumps(data, separators=(",", ":")).encode()


def save_json(path: Path, data: Any) -> None:
    save_bytes(path, to_json(data))


def save_bytes(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.new")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError:
        with suppress(OSError):  # Half a file would take up what room is left.
            draft.unlink()
        raise


def disk_fault(error: OSError) -> str:
    """The cause, and what to do about it."""
    if is_out_of_room(error):
        return (
            f"The disk has no room for the desk's files ({error.strerror}). "
            "Free some space, for instance by deleting runs."
        )
    return f"The desk's folder cannot be used ({error.strerror}). Check its space and permissions."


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
            f"'{name[:80]}' cannot be the name of a case or of its file",
            "Give it a name of letters, digits and spaces.",
        )
    return name
