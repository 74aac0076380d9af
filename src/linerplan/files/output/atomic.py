"""Write a file or a folder whole, or not at all."""

import csv
import io
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from linerplan.errors import InputError, not_written
from linerplan.files.output.guard import guard
from linerplan.files.output.scratch import scratch_folder

Value = str | float | None


def csv_bytes(rows: Iterable[Sequence[Value]]) -> bytes:
    """A byte-order mark is added only where Excel needs one to read the text right."""

    def text(value: Value) -> str:
        return "" if value is None else guard(value) if isinstance(value, str) else f"{value:.15g}"

    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        [text(value) for value in row] for row in rows
    )
    return buffer.getvalue().encode("utf-8" if buffer.getvalue().isascii() else "utf-8-sig")


@contextmanager
def draft_beside(path: Path, shown: Path | None = None) -> Iterator[Path]:
    """A scratch folder beside the path, from which a finished thing can be renamed into place.

    A failure to write becomes an error that names the path, or else `shown`.
    """
    try:
        with scratch_folder(path.parent) as folder:
            yield folder
    except OSError as error:
        raise InputError(not_written(error, shown or path)) from None


def _store(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def write_file(path: Path, content: bytes) -> None:
    path = path.resolve()
    with draft_beside(path) as scratch:
        _store(scratch / "new", content)
        (scratch / "new").replace(path)


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Put files into a folder that has others. None is replaced until all are on the disk."""
    folder = folder.resolve()
    with draft_beside(folder / "files", folder) as scratch:
        for name, content in files.items():
            _store(scratch / name, content)
        for name in files:
            (scratch / name).replace(folder / name)


def write_folder(path: Path, files: Mapping[str, bytes]) -> None:
    """Replace the folder, whose present content the caller has found to be expendable."""
    path = path.resolve()
    with draft_beside(path) as scratch:
        new, old = scratch / "new", scratch / "old"
        new.mkdir()
        for name, content in files.items():
            _store(new / name, content)
        if path == Path.cwd():  # Replacing it would leave the user's shell in a deleted folder.
            for name in files:
                (new / name).replace(path / name)
            return
        try:
            if path.exists():
                path.rename(old)
            new.rename(path)
        except BaseException:
            if old.exists() and not path.exists():
                old.rename(path)
            raise
