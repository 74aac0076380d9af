"""A Dask cluster that does what tasks it can, and says so when it cannot be used."""

import logging
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from linerplan.errors import CaseWarning, listing, refuse

_DESERTED_SECONDS = 5
_GOES_ON_HERE = "The run goes on with this machine alone."


@dataclass
class Cluster:
    """A lost scheduler shows as any of several errors of the transport, hence the wide catches."""

    address: str
    client: Any
    in_use: bool = True
    is_trusted: bool = True
    """False once a worker is seen to run another version, whose answers could differ."""
    tasks_done: int = 0
    has_warned: bool = False
    _staffed_at: float = field(default_factory=time.monotonic)
    _checked: set[str] = field(default_factory=set)
    """The workers that are known to run our version."""

    def poll(self) -> int:
        """Count the threads at work, and give the cluster up if it is lost, deserted or out of date."""
        if not self.in_use:
            return 0
        try:
            by_worker: dict[str, int] = self.client.nthreads()
        except Exception:
            self._give_up("has lost its scheduler")
            return 0
        if by_worker:
            self._staffed_at = time.monotonic()
            self._check_versions(sorted(set(by_worker) - self._checked))
        elif time.monotonic() - self._staffed_at > _DESERTED_SECONDS:
            self._give_up("has lost all its workers")
        return sum(by_worker.values()) if self.in_use else 0

    def submit(self, work: Callable[[Any], Any], tasks: Sequence[Any]) -> list[Future[Any]]:
        """A future for each task, or none if the cluster cannot take them."""
        self.poll()
        if not self.in_use:
            return []
        try:
            executor = self.client.get_executor(pure=False)
            return [executor.submit(work, task) for task in tasks]
        except Exception as error:
            self._give_up(f"takes no tasks ({type(error).__name__})")
            return []

    def note_failure(self, error: BaseException) -> None:
        self.poll()  # If the whole cluster is lost, that is the thing to say.
        if not self.has_warned:
            cause = f"{type(error).__name__}: {error}".splitlines()[0][:200]
            self.warn(f"failed at a task ({cause}). Such tasks are done on this machine.")

    def warn(self, text: str) -> None:
        self.has_warned = True
        warnings.warn(f"the cluster at {self.address} {text}", CaseWarning, stacklevel=2)

    def _give_up(self, reason: str) -> None:
        self.in_use = False
        self.warn(f"{reason}. {_GOES_ON_HERE}")

    def _check_versions(self, workers: list[str]) -> None:
        if not workers:
            return

        # Being nested, this travels as code, so it also runs where linerplan is older or missing.
        def installed() -> str:
            import hashlib
            from importlib import import_module
            from pathlib import Path

            try:
                linerplan = import_module("linerplan")
            except ImportError:
                return "none"
            # Two checkouts may differ under one version number, so the source is compared too.
            files = Path(linerplan.__path__[0]).rglob("*.py")
            sources = sorted(file.read_bytes().replace(b"\r\n", b"\n") for file in files)
            digest = hashlib.sha256(b"".join(sources)).hexdigest()[:8]
            return f"{linerplan.__version__} (source {digest})"

        try:
            answers = self.client.run(installed, workers=workers, on_error="ignore")
        except Exception:
            return  # They are asked again at the next look.
        self._checked.update(workers)
        ours = installed()
        if others := sorted(set(answers.values()) - {ours}):
            self.is_trusted = False
            self._give_up(
                f"has workers with another version of linerplan: {listing(others)}, "
                f"against {ours} here. Install the same on each, and restart them"
            )


@contextmanager
def connect(address: str, seconds: float) -> Iterator[Cluster]:
    try:
        import distributed
    except ImportError:
        remedy = "Install linerplan with its cluster extra: pip install '.[cluster]' in its folder."
        raise refuse("--cluster needs Dask", remedy) from None
    dask: Any = distributed
    with _dask_silenced():
        try:
            client = dask.Client(address, timeout=seconds, set_as_default=False)
        except (OSError, ValueError):
            remedy = "Give the address that 'dask scheduler' prints, such as tcp://HOST:8786."
            raise refuse(f"no Dask scheduler answers at {address}", remedy) from None
        try:
            try:
                client.wait_for_workers(1, timeout=seconds)
            except OSError:
                remedy = f"Run 'dask worker {address}'."
                raise refuse(f"the cluster at {address} has no workers", remedy) from None
            cluster = Cluster(address, client)
            yield cluster
            if not cluster.tasks_done and not cluster.has_warned:
                cluster.warn("went unused: all the work was done on this machine.")
        finally:
            with suppress(Exception):
                client.close()


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """Dask logs a lost connection with tracebacks, where `Cluster` says it in a line."""
    # The client's logger has a level of its own, so it does not follow its parent's.
    names = ("distributed", "distributed.client", "tornado.application")
    loggers = [logging.getLogger(name) for name in names]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
