"""The files that a run ends with. What the disk will not take is held in memory until it does."""

import shutil
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path

from linerplan.desk.store import disk_fault, save_bytes

PLAN_FILE, VIEW_FILE, OUTCOME_FILE = "plan.json", "view.json", "outcome.json"
ALLIANCE_FILE = "alliance.json"
"""The whole result of `alliance`, whose pooled plan is in `PLAN_FILE`."""
WINDOWS_FILE = "windows.json"
"""Of a what-if that cost berth windows: the two effects apart."""


class RunFiles:
    def __init__(self, folder: Path) -> None:
        self.folder, self._lock = folder, threading.Lock()
        self.unsaved: dict[str, bytes] = {}
        self.fault: str | None = None
        """Why some are unsaved."""

    def save(self, files: Mapping[str, bytes]) -> None:
        """After any that are waiting, so that an outcome is never on the disk without its plan."""
        with self._lock:
            self.unsaved |= files
            try:
                for name, content in list(self.unsaved.items()):
                    save_bytes(self.folder / name, content)
                    del self.unsaved[name]
                self.fault = None
            except OSError as error:
                self.fault = disk_fault(error)

    def save_if_there_is_room(self) -> None:
        size = sum(map(len, list(self.unsaved.values())))
        if size and self.folder.exists() and shutil.disk_usage(self.folder).free > size:
            self.save({})

    def has(self, name: str) -> bool:
        return name in self.unsaved or (self.folder / name).exists()

    def read(self, name: str) -> bytes:
        return self.unsaved.get(name) or (self.folder / name).read_bytes()

    def copy_elsewhere(self, name: str) -> Path:
        """To the system's folder for temporary files, which may be on another disk."""
        path = Path(tempfile.mkdtemp(prefix="linerplan-"), name)
        try:
            save_bytes(path, self.read(name))
        except OSError:
            path.parent.rmdir()
            raise
        return path
