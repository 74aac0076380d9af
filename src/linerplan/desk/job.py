"""One run, in a process of its own. It sends its progress down a pipe, and saves its own files."""

import os
import signal
import threading
import time
import warnings
from _thread import interrupt_main
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import linerplan
from linerplan.desk.basis import BASIS_FILE, Basis
from linerplan.desk.recipes import Recipe
from linerplan.desk.store import save_json

_REPORT_SECONDS = 0.1


def work(folder: Path, case_path: Path, recipe: Recipe, pipe: Connection) -> None:
    if hasattr(os, "setpgrp"):
        os.setpgrp()  # Ctrl-C in the desk's terminal then comes once, by way of the desk.
    warnings.simplefilter("ignore", linerplan.CaseWarning)  # The result repeats them.
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=_interrupt_when_told, args=(pipe,), daemon=True).start()
        outcome = _plan(folder, case_path, recipe, pipe)
    except KeyboardInterrupt:
        outcome = {"state": "failed", "error": "Stopped before any plan was found."}
    except linerplan.InfeasibleError as error:
        outcome = {"state": "failed", "error": f"No feasible plan. {error}"}
    except (linerplan.LinerplanError, OSError) as error:
        outcome = {"state": "failed", "error": str(error)}
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    save_json(folder / "outcome.json", outcome)
    os._exit(0)  # HiGHS may still be deep in a linear program whose answer nobody wants.


def _interrupt_when_told(pipe: Connection) -> None:
    """Or when the desk has died. Every search takes a first Ctrl-C as the end of its time."""
    with suppress(EOFError, OSError):
        pipe.recv()
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        interrupt_main()


def _plan(folder: Path, case_path: Path, recipe: Recipe, pipe: Connection) -> dict[str, Any]:
    sending = threading.Lock()
    sent_at = 0.0
    sent_best: float | None = None

    def tell(**news: Any) -> None:
        with sending, suppress(OSError):
            pipe.send(news)

    def progress(now: linerplan.Progress) -> None:
        nonlocal sent_at, sent_best
        is_news = now.profit != sent_best or time.monotonic() - sent_at > _REPORT_SECONDS
        if is_news:
            sent_at, sent_best = time.monotonic(), now.profit
            found = {} if now.profit is None else {"best": now.profit, "bound": now.bound}
            tell(step="Searching", searching_since=time.time() - now.seconds, **found)

    def notice(message: Warning | str, *_: Any, **__: Any) -> None:
        """Such as that the search is being compiled, which is no part of its time."""
        tell(step=str(message)[:1].upper() + str(message)[1:], searching_since=None)

    warnings.showwarning = notice
    tell(step="Reading the case")
    case = recipe.case(case_path, folder)
    tell(step="Searching", searching_since=time.time())
    result = recipe.run(case, folder, progress)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tell(step="Saving the plan")
    from linerplan.report.view import view_of

    linerplan.write(result, folder / "plan.json")
    basis = Basis.of(case).model_dump()
    save_json(folder / BASIS_FILE, basis)
    save_json(folder / "view.json", view_of(result, case) | basis)
    is_weekly = isinstance(result, linerplan.Plan)
    return {
        "state": "done",
        "measure": "profit" if is_weekly else "cost",
        "figure": result.profit if is_weekly else result.cost,
        "currency": case.settings.currency,
        "status": result.status,
    }
