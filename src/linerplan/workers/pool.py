"""Run tasks side by side: on this machine's cores, or on a Dask cluster, by one code path.

Local workers are threads. HiGHS and the compiled loops release the interpreter's lock, so threads
use every core, and a user's script needs no `__main__` guard.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from linerplan.budget import Budget
from linerplan.errors import LinerplanError
from linerplan.flow.solver import release_threads
from linerplan.workers.cluster import Cluster, connect

Task = TypeVar("Task")
Answer = TypeVar("Answer")
_POLL_SECONDS = 0.1
_CONNECT_SECONDS = 10


def _perform(work: Callable[[Task], Answer], task: Task) -> Answer:
    try:
        return work(task)
    finally:
        release_threads()


@dataclass
class Workers:
    budget: Budget
    local: Executor
    cluster: Cluster | None = None

    @property
    def count(self) -> int:
        return (self.cluster.poll() if self.cluster else 0) or self.budget.workers

    def map(
        self,
        work: Callable[[Task], Answer],
        tasks: Sequence[Task],
        tick: Callable[[], None] | None = None,
    ) -> list[Answer | None]:
        """Each task's answer, or None where Ctrl-C came before it could finish.

        Dask gives a lost worker's task to another. What it cannot finish is done here.
        """
        answers = self._map_remotely(self.cluster, work, tasks, tick) if self.cluster else {}
        rest = [
            i for i in range(len(tasks)) if i not in answers and not self.budget.interrupt.is_set()
        ]
        futures = [self.local.submit(_perform, work, tasks[i]) for i in rest]
        for _ in _waiting(futures, tick):
            if self.budget.interrupt.is_set():
                for future in futures:
                    future.cancel()
        for i, future in zip(rest, futures, strict=True):
            if not future.cancelled() and not isinstance(future.exception(), KeyboardInterrupt):
                answers[i] = future.result()
        return [answers.get(i) for i in range(len(tasks))]

    def _map_remotely(
        self,
        cluster: Cluster,
        work: Callable[[Task], Answer],
        tasks: Sequence[Task],
        tick: Callable[[], None] | None,
    ) -> dict[int, Answer]:
        """The answers that the cluster gave, by the task's number."""
        futures = cluster.submit(partial(_perform, work), tasks)
        for _ in _waiting(futures, tick):
            cluster.poll()
            if self.budget.interrupt.is_set() or not cluster.in_use:
                break
        cluster.poll()  # A worker of another version may have joined since the last look.
        answers = {}
        for i, future in enumerate(futures):
            if not future.done() or future.cancelled():
                continue
            if (error := future.exception()) and not isinstance(error, LinerplanError):
                cluster.note_failure(error)
            elif cluster.is_trusted:
                answers[i] = future.result()
        cluster.tasks_done += len(answers)
        return answers


def _waiting(futures: list[Future[Any]], tick: Callable[[], None] | None) -> Iterator[None]:
    """Yield at short intervals until all are done."""
    while wait([f for f in futures if not f.done()], _POLL_SECONDS).not_done:
        if tick:
            tick()
        yield


@contextmanager
def open_workers(budget: Budget, cluster: str | None = None) -> Iterator[Workers]:
    with ExitStack() as stack:
        local = ThreadPoolExecutor(budget.workers)
        stack.callback(local.shutdown, cancel_futures=True)
        remote = stack.enter_context(connect(cluster, _CONNECT_SECONDS)) if cluster else None
        yield Workers(budget, local, remote)
