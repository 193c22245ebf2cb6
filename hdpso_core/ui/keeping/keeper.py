"""One visitor's work, gathered from all of their tabs and written to disk when it has changed."""

import shutil
import time
from pathlib import Path
from weakref import WeakKeyDictionary, WeakSet

from hdpso_core.errors import InputError
from hdpso_core.studies.storage.store import Store
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.keeping import folder
from hdpso_core.ui.keeping.locking import WorkspaceLock
from hdpso_core.ui.keeping.state import State
from hdpso_core.wording import listed

_RETRY_SECONDS = 20  # After a failed write, so that a full disk does not slow every click.


class Keeper:
    """Merges the changes of a visitor's tabs into `state`, and keeps that on disk.

    A new tab starts from `state`. Any thread may call any method, and two servers may share a home.
    Where the disk fails, work goes on in memory, and `problem` says why.
    """

    def __init__(self, home: Path) -> None:
        self.home, self.store, self.folder = home, Store(home), home / "workspace"
        self.state = State()
        self.lock = WorkspaceLock(home)
        self.started: WeakSet[Job] = WeakSet()
        self.seen = time.time()  # When the visitor was last here.
        self.problem: str | None = None
        self.damaged = self.closed = False
        self._lost: list[str] = []
        self._unreadable = False
        self._tabs: WeakKeyDictionary[State, State] = WeakKeyDictionary()  # As last gathered.
        self._stamp: tuple[int, int] | None = None
        # The state and its studies' numbers as last written, or None if a write is due.
        self._written: tuple[State, list[int | None]] | None = (State(), [])
        self._on_disk = State()  # As last read or written, even if writing has failed since.
        # What had been removed when writing last failed. Removing more is a reason to try again.
        self._removed: set[str] = set()
        self._retry_at = 0.0

    @property
    def running(self) -> list[Job]:
        """The visitor's studies that are still running."""
        with self.lock.of_threads:
            return [job for job in self.started if job.running]

    def join(self, tab: State) -> None:
        """Gives a new tab the kept state."""
        with self.lock:
            self.keep()
            vars(tab).update(vars(self.state.copy()))
            self._tabs[tab] = tab.copy()

    def exchange(self, tab: State) -> None:
        """Saves this tab's changes, and gives it the other tabs' hypergraphs.

        Call it on the tab's own thread.
        """
        with self.lock:
            self._gather()
            tab.take_hypergraphs(self.state)
            self._tabs[tab] = tab.copy()
            self.state.current = tab.current
            self._write()

    def keep(self) -> None:
        """Gathers the changes of every tab, and writes them."""
        with self.lock:
            self._gather()
            self._write()

    def loss(self) -> str | None:
        """A message about hypergraphs whose stored copy was damaged. It is given only once."""
        lost, self._lost = self._lost, []
        again = "it" if len(lost) == 1 else "them"
        return f"The kept copy of {listed(lost)} is damaged. Load {again} again." if lost else None

    def every_state(self) -> list[State]:
        """Every copy of the state in memory, for erasing."""
        with self.lock:
            return [self.state, *self._tabs, *self._tabs.values()]

    def wipe(self) -> None:
        """Writes at once after an erasure, and raises an error if parts may remain on disk."""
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
        """Deletes a folder that cannot be read, and writes what is in memory."""
        with self.lock:
            shutil.rmtree(self.folder, ignore_errors=True)
            self._start_from(self.state)
            self._stamp = self._written = None
            self.keep()

    def close(self) -> None:
        """Stops the visitor's studies, and writes no more."""
        with self.lock:
            self.closed = True
        for job in (running := self.running):
            job.stop()
        for job in running:
            job.wait(5)

    def _gather(self) -> None:
        """Merges into `state` what another server has written, and what each tab has changed."""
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
            self._on_disk, self._written = State(), (State(), [])

    def _read(self) -> None:
        """Reads the folder, at the start and whenever another server has written it."""
        try:
            state, self._lost = folder.read(self.folder, self.store)
        except (InputError, OSError) as error:
            self._fail(error)
            self._unreadable, self.damaged = True, isinstance(error, folder.DamagedError)
            return
        running = {job.execution.study_id: job for job in self.running}
        for panel, job in state.jobs.items():
            state.jobs[panel] = running.get(job.execution.study_id, job)
        before, own = self._on_disk, self.state
        self._start_from(state)
        self.state.take_changes(before, own)  # What this server has not been able to write yet.
        if self._lost:
            self._written = None  # Writing deletes the damaged files.

    def _start_from(self, state: State) -> None:
        """Takes this state as the one that is on disk, and forgets any problem."""
        self.state, self.problem, self.damaged, self._unreadable = state, None, False, False
        self._on_disk = state.copy()
        self._written = self._on_disk, self._study_ids()

    def _write(self) -> None:
        last = self._written
        unchanged = last and self.state.equals(last[0]) and self._study_ids() == last[1]
        removed = self._on_disk.open_hypergraphs.keys() - self.state.open_hypergraphs.keys()
        is_waiting = time.monotonic() < self._retry_at and removed == self._removed
        if unchanged or self.closed or self._unreadable or is_waiting:
            return
        try:
            self.lock.require()
            if folder.stamp(self.folder) not in (None, self._stamp):  # Another server wrote.
                self._read()
            if not self._unreadable:
                folder.write(self.folder, self.state, make_room=bool(removed))
                self._start_from(self.state)
            self._stamp = folder.stamp(self.folder)
        except OSError as error:
            self._fail(error)
            self._written, self._removed = None, removed
            self._retry_at = time.monotonic() + _RETRY_SECONDS

    def _study_ids(self) -> list[int | None]:
        """The numbers of the studies. One gets its number a moment after it starts."""
        return [job.execution.study_id for job in self.state.jobs.values()]

    def _fail(self, error: Exception) -> None:
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        self.problem = (
            f"Your hypergraphs and settings will not outlast a restart. {self.folder} cannot be "
            f"used: {cause}."
        )
