"""The lock that lets one thread, of one server, read and write a workspace at a time."""

import threading
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

_TIMEOUT_SECONDS = 10  # Another server takes a few at most, to write a million nodes.


class WorkspaceLock:
    """A re-entrant lock against other threads and other servers, for use in `with`.

    It makes no folder, so that a visitor who only looks leaves no trace. Writing needs `require`.
    """

    def __init__(self, home: Path) -> None:
        self.of_threads = threading.RLock()
        self._home, self._depth = home, 0
        self._of_servers = FileLock(home / "workspace.lock", _TIMEOUT_SECONDS, thread_local=False)

    def __enter__(self) -> None:
        self.of_threads.acquire()
        self._depth += 1
        if self._depth == 1 and self._home.is_dir():
            with suppress(OSError):  # A home that is read-only can still be read.
                self._of_servers.acquire()

    def __exit__(self, *_: object) -> None:
        self._depth -= 1
        try:
            if not self._depth:
                self._of_servers.release(force=True)
        finally:
            self.of_threads.release()

    def require(self) -> None:
        """Makes sure that other servers are locked out, or raises an `OSError`.

        Call it within the lock, before writing.
        """
        if not self._of_servers.is_locked:
            self._home.mkdir(parents=True, exist_ok=True)
            self._of_servers.acquire()
