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
from hdpso_core.studies.runs import Point, Run

Watch = Callable[[Task, Point], None]
_MOST_WORKERS = 1024
_worker = threading.local()


@dataclass(frozen=True)
class Lane:
    """One study's access to the workers. It keeps no more than `width` runs in their hands.

    `obstacle` says why no run can end just now, if there is such a reason.
    """

    submit: Callable[[Task], Future[Run]]
    width: int
    obstacle: Callable[[], str | None] = lambda: None


class Executor(Protocol):
    def lane(self, study: Study, stop: Stop, watch: Watch | None) -> AbstractContextManager[Lane]:
        """`watch` hears of each step of each run, where the workers are near enough to tell."""


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def threads_for_a_run() -> int:
    """For a run that can use several: all of its pool's, but one where others share the machine."""
    return getattr(_worker, "threads", 1)


def run_task(
    study: Study, task: Task, stop: Stop, longest: float | None = None, watch: Watch | None = None
) -> Run:
    """A run that takes the `longest` time allowed is over, unlike one that is stopped."""
    study.plan.compile(task)
    with stop.or_after(longest) as halt:
        run = study.perform(task, halt, partial(watch, task) if watch else None)
    return run if run.whole or stop.is_set() else replace(run, ended="time limit")


class Threads:
    """The kernels release the GIL, so threads use every core and share one hypergraph.

    Studies that share a pool take turns, as each queues only as many runs as there are workers.
    With `longest_run`, a run that would hold a worker for more seconds than that is cut.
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
    def lane(self, study: Study, stop: Stop, watch: Watch | None) -> Iterator[Lane]:
        def submit(task: Task) -> Future[Run]:
            return self._pool.submit(run_task, study, task, stop, self._longest_run, watch)

        # A run waits for each worker, so that none idles while a result is being saved.
        yield Lane(submit, 2 * self.workers)
