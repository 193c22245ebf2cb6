"""Carrying out a study: hand out its runs, save each as it ends, and say how far it is."""

import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice

from hdpso_core.errors import InputError
from hdpso_core.methods.stop import Stop
from hdpso_core.progress import Progress
from hdpso_core.studies.executing.workers import Channel, Executor, Threads
from hdpso_core.studies.plan import Done, Study, Task
from hdpso_core.studies.runs.outside import FUNCTION
from hdpso_core.studies.runs.run import Point, Run
from hdpso_core.studies.storage.database import StoreError
from hdpso_core.studies.storage.store import Store
from hdpso_core.wording import listed

Tell = Callable[[str], None]

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 2.0


def executor_for(
    workers: int | None, scheduler: str | None, longest_run: float | None = None
) -> Executor:
    """Threads on this machine, or the Dask cluster at the address `scheduler`."""
    if scheduler is None:
        return Threads(workers, longest_run)
    from hdpso_core.studies.executing.cluster import Cluster  # Dask is optional.

    return Cluster(scheduler, longest_run=longest_run)


class Execution:
    """A study as it is being carried out.

    One thread calls `run`. Any other may set `stop`, or read `done`, `live` and the notes. A run
    enters `done` only after it was saved. If saving fails, the study goes on without, and `unsaved`
    says why. `renewed` says why it became a new study, and `waiting` why it stands still.
    """

    def __init__(
        self,
        study: Study,
        store: Store | None = None,
        study_id: int | None = None,
        done: Done | None = None,
    ) -> None:
        self.study, self.study_id = study, study_id
        self.stop = Stop()
        self.live: dict[Task, list[Point]] = {}
        self.unsaved: str | None = None
        self.renewed: str | None = None
        self.waiting: str | None = None
        self._store = store
        self._done = dict(done or {})
        self._done_at_start = len(self._done)
        self._began = time.monotonic()

    @classmethod
    def resumed(cls, study: Study, store: Store) -> "Execution":
        """An execution that goes on with this very study if the store has it, or else starts it."""
        study_id = store.find(study)
        done = store.open(study_id).done if study_id else {}
        # A function may have been edited since.
        kept = {task: run for task, run in done.items() if run.algorithm != FUNCTION}
        return cls(study, store, study_id if len(kept) == len(done) else None, kept)

    @property
    def done(self) -> dict[Task, Run]:
        """A copy of the runs that have ended, by task."""
        return self._done.copy()

    @property
    def seconds_left(self) -> float | None:
        """The time still needed at the pace so far, or None before any run has ended."""
        made = len(self._done) - self._done_at_start
        left = max(0, self.study.size - len(self._done))
        return (time.monotonic() - self._began) / made * left if made > 0 else None

    def run(
        self,
        executor: Executor,
        progress: Progress = lambda *_: None,
        tell: Tell = lambda _: None,
        news: Tell | None = None,
    ) -> None:
        """Carry out the runs that are missing, until all are done or the study is stopped.

        `progress` is told the runs done and the runs in all, also at the start. `tell` gets
        notices, and `news` each better answer of a study that has one early.
        """
        if self.study.remaining(self._done):
            self._prepare()
        if self.renewed:
            tell(self.renewed)
        self._save([])
        progress(len(self._done), self.study.size)
        with (
            self.stop.or_after(None) as halt,
            executor.channel(
                self.study, halt, self._watch if self.study.plan.live else None
            ) as channel,
        ):
            try:
                while not halt.is_set() and (tasks := self.study.remaining(self._done)):
                    for _ in self._carry_out(tasks, channel, halt, tell, news):
                        progress(len(self._done), self.study.size)
            finally:
                halt.set()
                self.waiting = None
        if not self.study.remaining(self._done):
            self._save([], finished=True)

    def _prepare(self) -> None:
        """Drop the runs that an unbroken study of today would not have."""
        outdated = self.study.outdated(self._done)
        kept = {task: run for task, run in self._done.items() if run.whole and task not in outdated}
        for task in self.study.remaining(kept):
            if task.algorithm == FUNCTION and task.method not in self.study.functions:
                raise InputError(
                    f"This study needs the function “{task.method}”, and no code is ever stored. "
                    "Make the same call from Python again, with that function and history=."
                )
        if outdated:
            titles = listed(list(dict.fromkeys(run.title for run in outdated.values())))
            self.renewed = (
                f"The answers of {titles} have changed since this study began. It stays as it is, "
                "and goes on as a new study, in which those runs are done again."
            )
            self.study_id = None
        self._done, self._done_at_start = kept, len(kept)

    def _carry_out(
        self, tasks: list[Task], channel: Channel, halt: Stop, tell: Tell, news: Tell | None
    ) -> Iterator[None]:
        """Submit these tasks, and yield whenever more are done. Every run that ends is kept."""
        waiting = iter(tasks)
        running: dict[Future[Run], Task] = {}
        told = None
        try:
            while not halt.is_set():
                for task in islice(waiting, channel.width - len(running)):
                    running[channel.submit(task)] = task
                if not running:
                    return
                ended = wait(running, _POLL_SECONDS, FIRST_COMPLETED).done
                self._keep({future: running.pop(future) for future in ended})
                for future in ended:
                    future.result()
                before, self.waiting = self.waiting, None if ended else channel.obstacle()
                if self.waiting and not before:
                    tell(self.waiting)
                if ended:
                    yield
                elif news and (now := self.study.plan.news(self.live.copy())) and now != told:
                    news(told := now)
        finally:
            if running:
                patient = halt.is_set() and self.study.plan.live
                halt.set()
                started = [future for future in running if not future.cancel()]
                ended = wait(started, None if patient else _GRACE_SECONDS).done
                self._keep({future: running[future] for future in ended})

    def _keep(self, ended: Mapping[Future[Run], Task]) -> None:
        runs = {task: future.result() for future, task in ended.items() if not future.exception()}
        if runs := {task: run for task, run in runs.items() if run.whole or self.study.plan.live}:
            self._save(list(runs.values()))
            self._done.update(runs)

    def _save(self, runs: list[Run], finished: bool = False) -> None:
        if self._store is None or self.unsaved:
            return
        try:
            if self.study_id is None:
                self.study_id = self._store.add(self.study, runs=self._done.values())
            if runs:
                self._store.add_runs(self.study_id, runs)
            if finished:
                self._store.mark_finished(self.study_id)
        except StoreError as error:
            self.unsaved = str(error)

    def _watch(self, task: Task, point: Point) -> None:
        self.live.setdefault(task, []).append(point)
