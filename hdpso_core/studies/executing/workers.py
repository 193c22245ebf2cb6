"""Where runs are carried out. This is the interface, and its default: a pool of threads."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

from hdpso_core.errors import InputError
from hdpso_core.methods.stop import Stop
from hdpso_core.studies.plan import Study, Task
from hdpso_core.studies.runs.run import Point, Run

Watch = Callable[[Task, Point], None]
_MOST_WORKERS = 1024
_worker = threading.local()


@dataclass(frozen=True)
class Channel:
    """How one study hands runs to the workers. At most `width` are submitted at a time.

    `obstacle` says why no run can end just now, if there is such a reason.
    """

    submit: Callable[[Task], Future[Run]]
    width: int
    obstacle: Callable[[], str | None] = lambda: None


class Executor(Protocol):
    """Something that carries out runs: threads, or a cluster."""

    def channel(
        self, study: Study, stop: Stop, watch: Watch | None
    ) -> AbstractContextManager[Channel]:
        """A channel for one study. `watch` hears each step of each run, if the workers can tell."""


def core_count() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def threads_for_a_run() -> int:
    """How many threads one run may use: all of its pool's, but one where a server is shared."""
    return getattr(_worker, "threads", 1)


def run_task(
    study: Study, task: Task, stop: Stop, longest: float | None = None, watch: Watch | None = None
) -> Run:
    """Carry out a task on a worker, for at most `longest` seconds.

    A run that is cut there has ended for good, unlike one that was stopped.
    """
    study.plan.compile(task)
    with stop.or_after(longest) as halt:
        run = study.perform(task, halt, partial(watch, task) if watch else None)
    return run if run.whole or stop.is_set() else replace(run, ended="time limit")


class Threads:
    """A pool of threads. The kernels release the GIL, so they use every core and share the data.

    Studies that share a pool take turns, as each queues only a few runs at a time. With
    `longest_run`, a run that would hold a worker for more seconds than that is cut.
    """

    def __init__(self, workers: int | None = None, longest_run: float | None = None) -> None:
        if workers is not None and not 1 <= workers <= _MOST_WORKERS:
            raise InputError(f"The workers must number from 1 to {_MOST_WORKERS}, not {workers}.")
        self.workers = workers or core_count()
        self._longest_run = longest_run
        self._pool = ThreadPoolExecutor(
            self.workers,
            thread_name_prefix="hdpso-worker",
            initializer=lambda: setattr(_worker, "threads", 1 if longest_run else self.workers),
        )

    @contextmanager
    def channel(self, study: Study, stop: Stop, watch: Watch | None) -> Iterator[Channel]:
        def submit(task: Task) -> Future[Run]:
            return self._pool.submit(run_task, study, task, stop, self._longest_run, watch)

        # A run waits for each worker, so that none idles while a result is being saved.
        yield Channel(submit, 2 * self.workers)
