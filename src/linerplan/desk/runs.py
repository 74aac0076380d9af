"""The runs. Each is a folder with its own copy of the case, and they take the cores in turn."""

import json
import os
import secrets
import shutil
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from linerplan.desk.job import work
from linerplan.desk.recipes import BASE_FILE, PREVIOUS_FILE, SERVICES_FILE, Recipe, command_line
from linerplan.desk.run_files import ALLIANCE_FILE, OUTCOME_FILE, PLAN_FILE, RunFiles
from linerplan.desk.store import GoneError, UnsavedError, load_json, save_json, to_json
from linerplan.errors import refuse

_LONGEST_NAME = 120
_CLOSED = "The desk was closed before this run had a plan."
_DIED = (
    "The run ended without a plan. It may have run out of memory; the desk's terminal may say more."
)


class Run:
    def __init__(self, folder: Path, *, is_new: bool = False) -> None:
        self.folder, self.id = folder, folder.name
        self.record: dict[str, Any] = load_json(folder / "run.json")
        self.recipe = Recipe.model_validate(self.record["recipe"])
        self.case_path: Path = folder / "case" / self.record["path"]
        self.files = RunFiles(folder)
        self.status: dict[str, Any] = {"state": "waiting"} if is_new else self._outcome(_CLOSED)
        self.lock = threading.Lock()
        self._process: Any = None
        self._pipe: Any = None

    def _outcome(self, otherwise: str) -> dict[str, Any]:
        if unsaved := self.files.unsaved.get(OUTCOME_FILE):
            return dict(json.loads(unsaved))
        path = self.folder / OUTCOME_FILE
        return dict(load_json(path)) if path.exists() else {"state": "failed", "error": otherwise}

    @property
    def is_over(self) -> bool:
        return self.status["state"] in ("done", "failed")

    @property
    def result_file(self) -> str:
        """The name of the JSON that its command would write."""
        return ALLIANCE_FILE if self.recipe.command == "alliance" else PLAN_FILE

    def read(self, name: str) -> bytes:
        """One of the files of its result, whether or not the disk has taken it."""
        self._expect_plan()
        return self.files.read(name)

    @property
    def plan_path(self) -> Path:
        self._expect_plan()
        self.files.save({})
        if fault := self.files.fault:
            raise UnsavedError(f"'{self.record['name']}' is not saved yet. {fault}")
        return self.folder / PLAN_FILE

    def _expect_plan(self) -> None:
        if self.status["state"] != "done":
            raise refuse(f"'{self.record['name']}' has no plan", "Choose a run that has one.")

    def summary(self) -> dict[str, Any]:
        if self.status.get("error") == _CLOSED:  # A job outlives a killed desk, to save its plan.
            self.status = self._outcome(_CLOSED)
        command = command_line(self.recipe.arguments(self.case_path, self.folder))
        self.files.save_if_there_is_room()
        about = {"id": self.id, "command_line": command, "unsaved": self.files.fault}
        return self.record | self.status | about

    def rename(self, name: str) -> None:
        record = self.record | {"name": name}
        self.files.save({})  # Or a record that is waiting would bring back the old name.
        if fault := self.files.fault:
            raise UnsavedError(fault)
        save_json(self.folder / "run.json", record)
        self.record = record

    def perform(self) -> None:
        """A process that has used HiGHS must not fork, so the job's process is spawned."""
        context = get_context("spawn")
        with self.lock:
            if self.is_over:
                return
            self._pipe, theirs = context.Pipe()
            arguments = self.folder, self.case_path, self.recipe, theirs
            self._process = context.Process(target=work, args=arguments)
            try:
                self._process.start()
            except OSError as error:
                self._fail(f"The run could not be started ({error.strerror}). Try it again.")
                return
            finally:
                theirs.close()
            self.status = {"state": "running", "step": "Starting"}
        with suppress(EOFError, OSError):
            while True:
                news = self._pipe.recv()
                if unsaved := news.pop("unsaved_files", None):
                    self.files.save(unsaved)
                self.status = self.status | news
        self._process.join()
        with self.lock:
            self._pipe.close()
            if self.files.has(OUTCOME_FILE):
                self.status = self._outcome(_DIED)
            else:
                self._fail("Ended without a plan." if self.record.get("stopped") else _DIED)

    def _fail(self, error: str) -> None:
        self.status = {"state": "failed", "error": error}
        self.files.save({OUTCOME_FILE: to_json(self.status)})

    def stop(self, *, at_once: bool = False, is_told: bool = False) -> None:
        """Keep the best plan so far, or with `at_once` give it up."""
        with self.lock:
            if self.is_over:
                return
            self.record = self.record | {"stopped": True}
            self.files.save({"run.json": to_json(self.record)})
            if self._process is None:
                self._fail("Stopped before it started.")
            elif at_once:
                self._process.kill()
            elif not is_told:
                with suppress(OSError):  # It has just ended.
                    self._pipe.send("stop")

    def save_at_last(self, say: Callable[[str], None]) -> None:
        """As the desk closes, a result that its folder cannot take is put wherever it fits."""
        self.files.save({})
        if self.status["state"] == "done" and self.files.fault:
            say(f"'{self.record['name']}' could not be saved. {self.files.fault}")
            try:
                is_held = self.result_file in self.files.unsaved
                place = self.files.copy_elsewhere if is_held else self.folder.joinpath
                say(f"Its result is in {place(self.result_file)}")
            except OSError:
                say("Nor is there room among the temporary files, so its result is lost.")


class Runs:
    def __init__(self, folder: Path) -> None:
        self.folder, self._queue, self._naming = folder, ThreadPoolExecutor(1), threading.Lock()
        folder.mkdir(exist_ok=True)
        self._runs = {path.parent.name: Run(path.parent) for path in folder.glob("*/run.json")}

    def __getitem__(self, key: str) -> Run:
        if key not in self._runs:
            raise GoneError("That run is no longer at the desk.")
        return self._runs[key]

    def summaries(self) -> list[dict[str, Any]]:
        return sorted((r.summary() for r in list(self._runs.values())), key=lambda s: -s["made"])

    def start(
        self, name: str, recipe: Recipe, save_case: Callable[[Path], Path], plans: Mapping[str, Any],
        **about: Any,
    ) -> Run:  # fmt: skip
        """`save_case` writes the case into the folder that it is given, and returns its path.

        `plans` has the JSON of earlier plans that the run reads, by the name of their file.
        """
        files = {
            "has_services": SERVICES_FILE,
            "has_previous": PREVIOUS_FILE,
            "has_base": BASE_FILE,
        }
        recipe = recipe.model_copy(update={name: file in plans for name, file in files.items()})
        recipe.check()
        folder = self.folder / secrets.token_hex(4)
        (folder / "case").mkdir(parents=True)
        try:
            record = about | {"path": save_case(folder / "case").name, "made": time.time()}
            for file, plan in plans.items():
                save_json(folder / file, plan)
            with self._naming:
                record |= {"name": self._unused(name), "recipe": recipe.model_dump()}
                save_json(folder / "run.json", record)
                run = self._runs[folder.name] = Run(folder, is_new=True)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        self._queue.submit(run.perform)
        return run

    def _unused(self, name: str, own: Run | None = None) -> str:
        if not (stem := " ".join(name.split())[:_LONGEST_NAME]):
            raise refuse("the run has no name", "Give it one.")
        taken = {run.record["name"] for run in list(self._runs.values()) if run is not own}
        names = (stem, *(f"{stem} ({number})" for number in range(2, len(taken) + 2)))
        return next(name for name in names if name not in taken)

    def rename(self, key: str, name: str) -> None:
        with self._naming, self[key].lock:
            self[key].rename(self._unused(name, self[key]))

    def remove(self, key: str) -> None:
        if not (run := self[key]).is_over:
            raise refuse("the run is still going", "Stop it first.")
        run.files.unsaved = {}
        (run.folder / "run.json").unlink()
        del self._runs[key]
        shutil.rmtree(run.folder, ignore_errors=True)

    @property
    def is_busy(self) -> bool:
        return not all(run.is_over for run in list(self._runs.values()))

    def close(self, say: Callable[[str], None]) -> None:
        """Stop every run, and wait for the best plan to be saved. A second Ctrl-C does not wait."""
        runs = sorted(self._runs.values(), key=lambda run: run.status["state"] != "waiting")
        try:
            for run in runs:
                run.stop(is_told=os.name == "nt")  # There, Ctrl-C reaches the job by itself.
            self._queue.shutdown()
        except KeyboardInterrupt:
            for run in runs:
                run.stop(at_once=True)
        for run in runs:
            run.save_at_last(say)
