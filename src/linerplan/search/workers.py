"""Run tasks side by side: on this machine's cores, or on a Dask cluster, by one code path.

Local workers are threads. HiGHS and the compiled loops release the interpreter's lock, so threads
use every core, and a user's script needs no `__main__` guard.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from linerplan.budget import Budget
from linerplan.errors import LinerplanError, refuse
from linerplan.flow.solver import release_threads

Task = TypeVar("Task")
Answer = TypeVar("Answer")
_POLL_SECONDS = 0.1
_CONNECT_SECONDS = 10
_DESERTED_SECONDS = 5


def _perform(work: Callable[[Task], Answer], task: Task) -> Answer:
    try:
        return work(task)
    finally:
        release_threads()


@dataclass
class Workers:
    budget: Budget
    local: Executor
    client: Any = None
    """A Dask client, for as long as its cluster has workers."""

    @property
    def count(self) -> int:
        return self._remote_threads() or self.budget.workers

    def _remote_threads(self) -> int:
        try:
            return sum(self.client.nthreads().values()) if self.client else 0
        except Exception:  # A lost scheduler shows as any of several errors of the transport.
            return 0

    def map(
        self,
        work: Callable[[Task], Answer],
        tasks: Sequence[Task],
        tick: Callable[[], None] | None = None,
    ) -> list[Answer | None]:
        """Each task's answer, or None where Ctrl-C came before it could finish.

        Dask gives a lost worker's task to another. What it cannot finish is done here.
        """
        answers: dict[int, Answer] = {}
        if self.client:
            remote = self.client.get_executor(pure=False)
            futures = [remote.submit(_perform, work, task) for task in tasks]
            self._await(futures, tick, remote=True)
            for i, future in enumerate(futures):
                if future.done() and not future.cancelled():
                    if not future.exception() or isinstance(future.exception(), LinerplanError):
                        answers[i] = future.result()
                else:
                    future.cancel()
        rest = [
            i for i in range(len(tasks)) if i not in answers and not self.budget.interrupt.is_set()
        ]
        futures = [self.local.submit(_perform, work, tasks[i]) for i in rest]
        self._await(futures, tick, remote=False)
        for i, future in zip(rest, futures, strict=True):
            if not future.cancelled() and not isinstance(future.exception(), KeyboardInterrupt):
                answers[i] = future.result()
        return [answers.get(i) for i in range(len(tasks))]

    def _await(
        self, futures: list[Future[Any]], tick: Callable[[], None] | None, *, remote: bool
    ) -> None:
        staffed = time.monotonic()
        while wait([f for f in futures if not f.done()], _POLL_SECONDS).not_done:
            if tick:
                tick()
            if self.budget.interrupt.is_set():
                if remote:
                    return
                for future in futures:
                    future.cancel()
            elif remote and self._remote_threads():
                staffed = time.monotonic()
            elif remote and time.monotonic() - staffed > _DESERTED_SECONDS:
                self.client = None
                return


@contextmanager
def open_workers(budget: Budget, cluster: str | None = None) -> Iterator[Workers]:
    with ExitStack() as stack:
        local = ThreadPoolExecutor(budget.workers)
        stack.callback(local.shutdown, cancel_futures=True)
        yield Workers(budget, local, stack.enter_context(_connect(cluster)) if cluster else None)


@contextmanager
def _connect(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        remedy = "Install linerplan with its cluster extra: pip install '.[cluster]' in its folder."
        raise refuse("--cluster needs Dask", remedy) from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        remedy = "Give the address that 'dask scheduler' prints, such as tcp://HOST:8786."
        raise refuse(f"no Dask scheduler answers at {address}", remedy) from None
    try:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise refuse(
                f"the cluster at {address} has no workers", f"Run 'dask worker {address}'."
            ) from None
        yield client
    finally:
        client.close()
