"""The entry point: warnings and errors as plain lines, and the exit status."""

import atexit
import gc
import io
import os
import sys
import threading
import warnings
from typing import Any, NoReturn

from linerplan.cli.commands import app
from linerplan.cli.run import say
from linerplan.errors import (
    CaseWarning,
    InfeasibleError,
    InputError,
    LinerplanError,
    NoPlanYetError,
    Problem,
    is_out_of_room,
    not_written,
)

_MOST_PROBLEMS = 20
_OBJECTS_BETWEEN_COLLECTIONS = 500_000


def run(arguments: list[str] | None = None) -> int:
    said = set[str]()

    def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
        """A doubt is raised when the case is read and again by the result, but is said once."""
        if str(message) not in said:
            said.add(str(message))
            say(f"warning: {message}")

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", CaseWarning)
            warnings.showwarning = show_warning
            app(arguments, prog_name="linerplan")
    except SystemExit as done:
        return int(done.code or 0)
    except InputError as error:
        problems = sorted(error.problems, key=lambda problem: not problem.is_error)
        for problem in problems[:_MOST_PROBLEMS]:
            say(f"{'error' if problem.is_error else 'warning'}: {problem}")
        if len(problems) > _MOST_PROBLEMS:
            more = len(problems) - _MOST_PROBLEMS
            say(f"And {more:,} more: 'linerplan check CASE --out problems.xlsx' lists them all.")
        return 2
    except InfeasibleError as error:
        say(f"No feasible plan. {error}")
        return 3
    except LinerplanError as error:
        say(str(error))
        return 3 if isinstance(error, NoPlanYetError) else 1
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        if is_out_of_room(error):
            problem = not_written(error, error.filename or "a file")
        else:
            remedy = "Check the path and its permissions." if error.filename else ""
            problem = Problem(
                error.strerror or str(error), remedy, error.filename and str(error.filename)
            )
        say(f"error: {problem}")
        return 2
    return 0


def main() -> None:
    # Imports make many objects and little garbage, so collecting at Python's usual pace only slows the start.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Our matrices are too small to share out, and NumPy's and SciPy's idle threads spin on every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status: int | None = None
    # The first to be registered is the last to run, so every library still cleans up.
    atexit.register(lambda: status is None or _leave_at_once(status))
    status = run()
    if status == 130:
        say("Interrupted before any plan was found.")
    # HiGHS may still be deep in a linear program whose answer nobody wants. Do not wait for it.
    if any(thread.name.startswith("highs") for thread in threading.enumerate()):
        _leave_at_once(status)
    sys.exit(status)


def _leave_at_once(status: int) -> NoReturn:
    """Without freeing the objects one by one, which takes a twentieth of a short run."""
    # A stream that was closed at the start is None.
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    os._exit(status)
