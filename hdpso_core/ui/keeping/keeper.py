"""One visitor's work, gathered from all of their tabs and written to disk when it has changed."""

import shutil
import threading
import time
from pathlib import Path
from weakref import WeakKeyDictionary, WeakSet

from hdpso_core.errors import InputError
from hdpso_core.studies.store import Store
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.keeping import folder
from hdpso_core.ui.keeping.state import State
from hdpso_core.wording import listed

_RETRY_SECONDS = 20


class Keeper:
    """`state` is what a new tab starts from. Any thread may call any method.

    Where the disk fails, work goes on in memory, and `problem` says why.
    """

    def __init__(self, home: Path) -> None:
        self.home, self.store, self.folder = home, Store(home), home / "workspace"
        self.state = State()
        self.lock = threading.RLock()
        self.started: WeakSet[Job] = WeakSet()
        self.seen = time.time()
        self.problem: str | None = None
        self.damaged = self.closed = False
        self._lost: list[str] = []
        self._unreadable = False
        self._tabs: WeakKeyDictionary[State, State] = WeakKeyDictionary()  # As last gathered.
        self._stamp: tuple[int, int] | None = None
        self._written: tuple[State, list[int | None]] | None = (State(), [])
        self._retry_at = 0.0

    @property
    def running(self) -> list[Job]:
        with self.lock:
            return [job for job in self.started if job.running]

    def join(self, tab: State) -> None:
        with self.lock:
            self.keep()
            vars(tab).update(vars(self.state.copy()))
            self._tabs[tab] = tab.copy()

    def exchange(self, tab: State) -> None:
        """Keep this tab's changes, and give it the other tabs' hypergraphs. On its own thread."""
        with self.lock:
            self._gather()
            tab.take_hypergraphs(self.state)
            self._tabs[tab] = tab.copy()
            self.state.current = tab.current
            self._write()

    def keep(self) -> None:
        with self.lock:
            self._gather()
            self._write()

    def loss(self) -> str | None:
        """What could not be brought back, told once."""
        lost, self._lost = self._lost, []
        again = "it" if len(lost) == 1 else "them"
        return f"The kept copy of {listed(lost)} is damaged. Load {again} again." if lost else None

    def every_state(self) -> list[State]:
        with self.lock:
            return [self.state, *self._tabs, *self._tabs.values()]

    def wipe(self) -> None:
        """Write at once. What was removed must leave the disk, or the user must hear why not."""
        with self.lock:
            self._gather()
            self._retry_at = 0.0
            if not self._unreadable:
                try:
                    folder.delete_unused(self.folder, self.state)  # A full disk needs the room.
                except OSError as error:
                    self._fail(error)
            self._write()
            if self.problem and self.folder.exists():
                raise InputError(
                    f"It has left History, but parts may remain in {self.folder}, which cannot be "
                    "written. Delete that folder."
                )

    def discard_damaged(self) -> None:
        with self.lock:
            shutil.rmtree(self.folder, ignore_errors=True)
            self._start_from(self.state)
            self._stamp = self._written = None
            self.keep()

    def close(self) -> None:
        """Stop its studies, and write no more."""
        with self.lock:
            self.closed = True
        for job in (running := self.running):
            job.stop()
        for job in running:
            job.wait(5)

    def _gather(self) -> None:
        stamp, known = folder.stamp(self.folder), self._stamp
        self._stamp = stamp
        if stamp and stamp != known:
            self._read()
        for tab, before in list(self._tabs.items()):
            if not (after := tab.copy()).equals(before):
                self.state.take_changes(before, after)
                self._tabs[tab] = after
        if known and not stamp:  # Whoever deleted the folder wants to start afresh.
            self._start_from(self.state if self._unreadable else State())
            self._written = State(), []

    def _read(self) -> None:
        """At the start, and when a second server has written."""
        try:
            state, self._lost = folder.read(self.folder, self.store)
        except (InputError, OSError) as error:
            self._fail(error)
            self._unreadable, self.damaged = True, isinstance(error, folder.DamagedError)
            return
        running = {job.execution.study_id: job for job in self.running}
        for panel, job in state.jobs.items():
            state.jobs[panel] = running.get(job.execution.study_id, job)
        self._start_from(state)
        if self._lost:
            self._written = None  # Writing deletes the damaged files.

    def _start_from(self, state: State) -> None:
        self.state, self.problem, self.damaged, self._unreadable = state, None, False, False
        self._written = state.copy(), self._study_ids()

    def _write(self) -> None:
        ids = self._study_ids()
        last = self._written
        unchanged = last and self.state.equals(last[0]) and ids == last[1]
        if unchanged or self.closed or self._unreadable or time.monotonic() < self._retry_at:
            return
        try:
            folder.write(self.folder, self.state)
            self._written, self.problem = (self.state.copy(), ids), None
        except OSError as error:
            self._fail(error)
            self._written = None
            self._retry_at = time.monotonic() + _RETRY_SECONDS
        self._stamp = folder.stamp(self.folder)

    def _study_ids(self) -> list[int | None]:
        """A study gets its number a moment after it starts."""
        return [job.execution.study_id for job in self.state.jobs.values()]

    def _fail(self, error: Exception) -> None:
        cause = error.strerror if isinstance(error, OSError) else str(error)
        self.problem = (
            f"Your hypergraphs and settings will not outlast a restart. {self.folder} cannot be "
            f"used: {cause}."
        )
