"""Scratch folders beside an output, and the removal of those that a killed run left behind.

A run holds a lock on a file in its folder. The system releases it however the run ends, so a lock
that can be taken marks a dead run. Locks may not reach across machines, so the file names its host.
"""

import os
import platform
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_PREFIX, _DIGITS = ".linerplan-", 12
_ABANDONED_SECONDS = 24 * 3600
"""The age at which a folder is removed though no lock shows its run to be dead."""
_in_use: set[str] = set()
"""This process's own folders. On a network drive, a lock does not keep out its other threads."""


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    _remove_abandoned(parent)
    folder = parent / f"{_PREFIX}{os.urandom(_DIGITS // 2).hex()}"
    made = [above for above in folder.parents if not above.exists()]
    _in_use.add(folder.name)
    try:
        folder.mkdir(parents=True)
        with (folder / "lock").open("wb", buffering=0) as lock:
            with suppress(OSError):  # On a drive with no locks, the host stays unnamed.
                _take(lock)
                lock.write(_host())
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        _in_use.discard(folder.name)
        with suppress(OSError):  # Those made for it go too, unless something was put in them.
            for above in made:
                above.rmdir()


def _remove_abandoned(parent: Path) -> None:
    for folder in parent.glob(_PREFIX + "[0-9a-f]" * _DIGITS):
        with suppress(OSError):  # It is locked, gone already, or another user's.
            if folder.name not in _in_use and _is_abandoned(folder):
                shutil.rmtree(folder)


def _is_abandoned(folder: Path) -> bool:
    """Raises `OSError` if a live run holds the lock."""
    with suppress(FileNotFoundError), (folder / "lock").open("r+b", buffering=0) as lock:
        if lock.read() == _host():
            lock.seek(0)
            _take(lock)
            return True
    return time.time() - folder.stat().st_mtime > _ABANDONED_SECONDS


def _host() -> bytes:
    return f"host {platform.node()}\n".encode(errors="replace")


def _take(lock: BinaryIO) -> None:
    """Lock a file until it is closed, or raise `OSError` at once."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
