"""Studies that run in the background, through reruns and changes of page."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from hdpso_core.errors import OUT_OF_MEMORY, InputError
from hdpso_core.studies.executing.execution import Execution
from hdpso_core.studies.executing.workers import Executor
from hdpso_core.studies.plan import Done
from hdpso_core.studies.storage.records import SavedStudy
from hdpso_core.studies.storage.store import Store
from hdpso_core.version import __version__

Result = TypeVar("Result")

_POLL_SECONDS = 0.005
_RUNNING: set["Job"] = set()


class Job:
    """A study on a page: running, finished, stopped or reopened."""

    def __init__(
        self, execution: Execution, title: str | None = None, version: str = __version__
    ) -> None:
        self.execution, self.study = execution, execution.study
        self.title, self.version = title or self.study.plan.question, version
        self.error: str | None = None
        self._ended = threading.Event()
        self._derived: dict[Any, tuple[int, Any]] = {}

    @classmethod
    def reopened(cls, store: Store, study_id: int) -> "Job":
        """A saved study, shown as it was stored."""
        saved = store.open(study_id)
        return cls(Execution(saved.study, store, study_id, saved.done), saved.title, saved.version)

    @property
    def digests(self) -> set[str]:
        """The digests of the study's hypergraphs."""
        return {hypergraph.digest for hypergraph in self.study.hypergraphs.values()}

    @property
    def running(self) -> bool:
        return self in _RUNNING

    def start(self, executor: Executor) -> None:
        """Runs the study on a thread of its own."""
        _RUNNING.add(self)
        threading.Thread(target=self._run, args=(executor,), daemon=True).start()

    def stop(self) -> None:
        """Asks the runs to end. It does not wait for them."""
        self.execution.stop.set()

    def wait(self, seconds: float) -> None:
        """Waits until the study ends, for so many seconds at most."""
        if self.running:
            self._ended.wait(seconds)

    def wait_for_first_step(self, seconds: float) -> None:
        """Like `wait`, but a live study is waited for only until it has a step to show."""
        deadline = time.monotonic() + seconds
        while self.running and not self.execution.live and time.monotonic() < deadline:
            self.wait(_POLL_SECONDS)

    def saved(self) -> SavedStudy:
        """The study with its runs so far, ready to be exported."""
        return SavedStudy(self.title, self.study, self.execution.done, self.version)

    def derived(self, key: Any, compute: Callable[[Done], Result]) -> Result:
        """Something worked out from the finished runs, afresh only when there are more of them."""
        done = self.execution.done
        # It rises when a run is added, and when a stopped one is done again to its end.
        stage = len(done) + sum(run.whole for run in done.values())
        if key not in self._derived or self._derived[key][0] != stage:
            self._derived[key] = (stage, compute(done))
        return self._derived[key][1]

    def _run(self, executor: Executor) -> None:
        try:
            self.execution.run(executor)
        except InputError as error:
            self.error = str(error)
        except MemoryError:
            self.error = OUT_OF_MEMORY
        except Exception as error:
            logging.getLogger(__name__).exception("A study failed")
            self.error = f"The study failed ({type(error).__name__}). Its finished runs are kept."
        finally:
            _RUNNING.discard(self)
            self._ended.set()


def running_jobs() -> list[Job]:
    """The studies that are running, of every visitor."""
    return list(_RUNNING.copy())
