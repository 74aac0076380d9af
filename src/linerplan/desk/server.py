"""Starting the desk: its folder, its socket and its address, and stopping it again."""

import asyncio
import logging
import secrets
import signal
import socket
import threading
import warnings
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import uvicorn
from filelock import FileLock, Timeout
from platformdirs import user_data_path

import linerplan
from linerplan.desk.app import application
from linerplan.desk.drafts import Drafts
from linerplan.desk.runs import Runs
from linerplan.errors import CaseWarning, InputError, Problem, refuse

_MARK = "desk.lock"
_CLOSING_SECONDS = 2


def serve(
    case: str | None, folder: Path | None, port: int, say: Callable[[str], None],
    *, browse: bool, encoding: str | None, decimal: str | None,
) -> None:  # fmt: skip
    """Serve until Ctrl-C. The address goes to standard output, and the rest to `say`."""
    warnings.simplefilter("ignore", CaseWarning)  # The page shows them.
    folder = (
        (folder or user_data_path("linerplan", appauthor=False) / "desk").expanduser().resolve()
    )
    with _own(folder), listening(port) as listener:
        drafts, runs = Drafts(folder / "cases"), Runs(folder / "runs")
        book = linerplan.read_sheets(case, encoding=encoding) if case else None
        opened = f"#case/{drafts.add(book, encoding, decimal).id}" if book else ""
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        config = uvicorn.Config(
            application(drafts, runs, token, port), http="h11", ws="none", lifespan="off",
            log_level="error", proxy_headers=False, server_header=False,
            timeout_graceful_shutdown=_CLOSING_SECONDS,
        )  # fmt: skip
        logging.getLogger("uvicorn.error").addFilter(_is_a_fault)
        address = f"http://127.0.0.1:{port}/{token}/{opened}"
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            say(f"Edits and runs are kept in {folder}. Ctrl-C closes the desk, which is at:")
            print(address, flush=True)
            if browse:
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            uvicorn.Server(config).run([listener])
        if runs.is_busy:
            say("Saving the best plan of the run in hand. Ctrl-C again gives it up.")
        runs.close(say)
    # Python now waits for any request that is still at work. Another Ctrl-C ends that without a word.
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def _is_a_fault(record: logging.LogRecord) -> bool:
    """A request that is cut off as the desk closes is none."""
    error = record.exc_info[1] if record.exc_info else None
    is_cut_off = isinstance(error, asyncio.CancelledError | KeyboardInterrupt)
    return not is_cut_off and "graceful shutdown" not in record.getMessage()


@contextmanager
def _own(folder: Path) -> Iterator[None]:
    """Only one desk at a time may use a folder, and only its user may read it."""
    folder.mkdir(parents=True, exist_ok=True)
    if {path.name for path in folder.iterdir()} - {_MARK, "cases", "runs", ".DS_Store"}:
        remedy = "Give --folder a new or empty one."
        raise InputError(Problem("the folder holds other files than a desk's", remedy, str(folder)))
    with suppress(PermissionError):  # Some drives have no such permissions.
        folder.chmod(0o700)
    try:
        lock = FileLock(folder / _MARK).acquire(blocking=False)
    except Timeout:
        remedy = "Use the address that it printed, close it with Ctrl-C, or give another --folder."
        raise InputError(
            Problem("another desk is open on this folder", remedy, str(folder))
        ) from None
    with lock:
        yield


def listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError:
        raise refuse(f"port {port} is taken or not allowed", "Leave out --port.") from None
    # Connections inherit it. Without it, a reply's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
