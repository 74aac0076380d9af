"""One run, in a process of its own. It sends its progress down a pipe, and saves its own files."""

import os
import signal
import threading
import time
import warnings
from _thread import interrupt_main
from contextlib import suppress
from dataclasses import asdict
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import linerplan
from linerplan.desk.case_facts import FACTS_FILE, CaseFacts
from linerplan.desk.recipes import Recipe
from linerplan.desk.run_files import (
    ALLIANCE_FILE,
    OUTCOME_FILE,
    PLAN_FILE,
    VIEW_FILE,
    WINDOWS_FILE,
    RunFiles,
)
from linerplan.desk.store import disk_fault, to_json

_REPORT_SECONDS = 0.1
_MOST_WARNINGS = 20


class News:
    """What the desk is told while the run goes on. Any of the run's threads may tell it."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._sending = pipe, threading.Lock()
        self._sent_at = 0.0
        self._sent_best: float | None = None
        self.warnings: list[str] = []

    def tell(self, **news: Any) -> None:
        with self._sending, suppress(OSError):
            self._pipe.send(news)

    def progress(self, now: linerplan.Progress) -> None:
        if now.profit != self._sent_best or time.monotonic() - self._sent_at > _REPORT_SECONDS:
            self._sent_at, self._sent_best = time.monotonic(), now.profit
            found = {} if now.profit is None else {"best": now.profit, "bound": now.bound}
            self.tell(searching_since=time.time() - now.seconds, **found)

    def warn(self, message: Warning | str, *_: Any, **__: Any) -> None:
        """Such as that a first plan will take long, which is of no use once the run is over."""
        if (text := str(message)) not in self.warnings:
            self.warnings = [text, *self.warnings][:_MOST_WARNINGS]
            self.tell(warnings=self.warnings)


def work(folder: Path, case_path: Path, recipe: Recipe, pipe: Connection) -> None:
    if hasattr(os, "setpgrp"):
        os.setpgrp()  # Ctrl-C in the desk's terminal then comes once, by way of the desk.
    news, files = News(pipe), RunFiles(folder)
    warnings.simplefilter("always", linerplan.CaseWarning)
    warnings.showwarning = news.warn
    failed: dict[str, Any] = {"state": "failed"}
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=_interrupt_when_told, args=(pipe,), daemon=True).start()
        outcome = _plan(case_path, recipe, news, files)
    except KeyboardInterrupt:
        outcome = failed | {"error": "Stopped before any plan was found."}
    except linerplan.InfeasibleError as error:
        outcome = failed | {"error": f"No feasible plan. {error}", "warnings": news.warnings}
    except linerplan.LinerplanError as error:
        outcome = failed | {"error": str(error), "warnings": news.warnings}
    except OSError as error:
        outcome = failed | {"error": disk_fault(error)}
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    files.save({OUTCOME_FILE: to_json(outcome)})
    news.tell(unsaved_files=files.unsaved)
    os._exit(0)  # HiGHS may still be deep in a linear program whose answer nobody wants.


def _interrupt_when_told(pipe: Connection) -> None:
    """Or when the desk has died. Every search takes a first Ctrl-C as the end of its time."""
    with suppress(EOFError, OSError):
        pipe.recv()
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        interrupt_main()


def _plan(case_path: Path, recipe: Recipe, news: News, files: RunFiles) -> dict[str, Any]:
    news.tell(step="Reading the case")
    case = recipe.case(case_path, files.folder)
    news.tell(step="Searching", searching_since=time.time())
    if recipe.has_base:
        comparison = recipe.against_base(case_path, files.folder, news.progress)
        result = comparison.b.plan
        if comparison.lost_windows:
            files.save({WINDOWS_FILE: to_json(asdict(comparison.lost_windows))})
    else:
        result = recipe.run(case, files.folder, news.progress)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    news.tell(step="Saving the plan")
    from linerplan.report import write
    from linerplan.report.formats.view import view_of

    is_alliance = recipe.command == "alliance"
    plan = result.plan if is_alliance else result
    if is_alliance:
        files.save({ALLIANCE_FILE: write.to_json(result).encode()})
    files.save({PLAN_FILE: write.to_json(plan).encode()})
    facts = CaseFacts.of(case).model_dump()
    view = view_of(result, case)
    files.save({FACTS_FILE: to_json(facts), VIEW_FILE: to_json(view | facts)})
    is_weekly = isinstance(plan, linerplan.Plan)
    return {
        "state": "done",
        "measure": "profit" if is_weekly else "cost",
        "figure": plan.profit if is_weekly else plan.cost,
        "currency": case.settings.currency,
        "status": result.status,
    }
