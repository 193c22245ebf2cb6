"""Carrying out a study: hand out its runs, save each as it ends, and say how far it is."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice

from hdpso_core.methods.stop import Stop
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.plan import Done, Study, Task
from hdpso_core.studies.runs import Point, Run
from hdpso_core.studies.store import Store, StoreError
from hdpso_core.studies.workers import Executor, Lane

Progress = Callable[[int, int], None]  # Runs finished, and runs in all.

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 2.0


class Execution:
    """One thread calls `run`. Any other may read `done` and `live`, or set `stop`.

    A run enters `done` only after it was saved. If saving fails, the study goes on without, and
    `unsaved` says why.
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
        self._store = store
        self._done = dict(done or {})
        self._done_at_start = len(self._done)
        self._began = time.monotonic()
        # A race shows its curves as they grow, and keeps the best so far when it is stopped.
        self._racing = isinstance(study.plan, Race)

    @classmethod
    def resumed(cls, study: Study, store: Store) -> "Execution":
        """Goes on with this very study if the store has it, and else starts it there."""
        study_id = store.find(study)
        return cls(study, store, study_id, store.open(study_id).done if study_id else None)

    @property
    def done(self) -> dict[Task, Run]:
        return self._done.copy()

    @property
    def seconds_left(self) -> float | None:
        made = len(self._done) - self._done_at_start
        left = max(0, self.study.size - len(self._done))
        return (time.monotonic() - self._began) / made * left if made else None

    def run(self, executor: Executor, progress: Progress = lambda *_: None) -> None:
        """Returns when the study is finished or stopped. `progress` hears of the start too."""
        self._save([])
        progress(len(self._done), self.study.size)
        with (
            self.stop.or_after(None) as halt,
            executor.lane(self.study, halt, self._watch if self._racing else None) as lane,
        ):
            try:
                while not halt.is_set() and (tasks := self.study.remaining(self._done)):
                    for _ in self._carry_out(tasks, lane, halt):
                        progress(len(self._done), self.study.size)
            finally:
                halt.set()
        if not self.study.remaining(self._done):
            self._save([], finished=True)

    def _carry_out(self, tasks: list[Task], lane: Lane, halt: Stop) -> Iterator[None]:
        """Yields whenever more runs are done."""
        waiting = iter(tasks)
        flying: dict[Future[Run], Task] = {}
        while not halt.is_set():
            for task in islice(waiting, lane.width - len(flying)):
                flying[lane.submit(task)] = task
            if not flying:
                return
            landed = wait(flying, _POLL_SECONDS, FIRST_COMPLETED).done
            self._keep({flying.pop(future): future.result() for future in landed}, halt)
            if landed:
                yield
        started = [future for future in flying if not future.cancel()]
        landed = wait(started, None if self._racing else _GRACE_SECONDS).done
        self._keep({flying[future]: future.result() for future in landed}, halt)

    def _keep(self, runs: dict[Task, Run], halt: Stop) -> None:
        if halt.is_set() and not self._racing:
            runs = {task: run for task, run in runs.items() if run.ended != "stopped"}
        if runs:
            self._save(list(runs.values()))
            self._done.update(runs)

    def _save(self, runs: list[Run], finished: bool = False) -> None:
        if self._store is None or self.unsaved:
            return
        try:
            if self.study_id is None:
                self.study_id = self._store.add(self.study)
                runs = [*self._done.values(), *runs]
            if runs:
                self._store.add_runs(self.study_id, runs)
            if finished:
                self._store.mark_finished(self.study_id)
        except StoreError as error:
            self.unsaved = str(error)

    def _watch(self, task: Task, point: Point) -> None:
        self.live.setdefault(task, []).append(point)
