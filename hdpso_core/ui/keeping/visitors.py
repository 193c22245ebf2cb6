"""Which `Keeper` belongs to whom.

On one's own machine there is just one. A shared server has one for each visitor, and erases it some
time after they have left.
"""

import hashlib
import logging
import os
import shutil
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

from hdpso_core.locations import home_folder
from hdpso_core.ui import access, hosting
from hdpso_core.ui.jobs import running_jobs
from hdpso_core.ui.keeping.keeper import Keeper

_SAVE_EVERY_SECONDS = 2
_LOCK = threading.RLock()
_OWN: dict[Path, Keeper] = {}
_VISITORS: dict[str, Keeper] = {}
_TEMPORARY_ROOTS: list[tempfile.TemporaryDirectory[str]] = []


def keeper_of(token: str | None) -> Keeper:
    """The keeper of the visitor with this token in their cookie, or for None, of the owner."""
    with _LOCK:
        if token is None:
            home = home_folder()
            return _OWN.get(home) or _OWN.setdefault(home, Keeper(home))
        if token not in _VISITORS:
            # Whoever can list the folders, or sees one's name in a message, learns no token.
            _VISITORS[token] = Keeper(_writable_root() / hashlib.sha256(token.encode()).hexdigest())
        _VISITORS[token].seen = time.time()
        return _VISITORS[token]


def erase_visitor(token: str) -> None:
    """Stops a visitor's studies, and deletes all that they have stored."""
    keeper = keeper_of(token)
    keeper.close()
    with _LOCK:
        shutil.rmtree(keeper.home, ignore_errors=True)
        _VISITORS.pop(token, None)


def _keepers() -> list[Keeper]:
    with _LOCK:
        return [*_OWN.values(), *_VISITORS.values()]


def close_all() -> None:
    """Stops all studies and writes every workspace, when the server ends."""
    for job in running_jobs():
        job.stop()
    for keeper in _keepers():
        keeper.keep()
        keeper.close()
    with _LOCK:
        _OWN.clear()
        _VISITORS.clear()


def tidy(now: float) -> None:
    """Stops the studies of visitors who have left, and erases what they left long ago."""
    with _LOCK:
        for token, keeper in list(_VISITORS.items()):
            if access.is_connected(token):
                keeper.seen = now
            if now - keeper.seen > 60 * hosting.ABSENT_MINUTES:
                if not (running := keeper.running):
                    keeper.keep()
                    keeper.close()
                    del _VISITORS[token]
                for job in running:
                    job.stop()
            with suppress(OSError):  # The folder's date carries the time over a restart.
                os.utime(keeper.home, (keeper.seen, keeper.seen))
        in_use = {keeper.home for keeper in _VISITORS.values()}
        roots = [home_folder() / "visitors", *(Path(each.name) for each in _TEMPORARY_ROOTS)]
        for home in {home for root in roots for home in root.glob("[0-9a-f]" * 64)} - in_use:
            with suppress(OSError):
                if now - home.stat().st_mtime > 3600 * hosting.KEPT_HOURS:
                    shutil.rmtree(home)


def watch() -> None:
    """Saves and tidies the workspaces every few seconds, for ever.

    That also saves what changed in a fragment, whose reruns app.py does not see.
    """
    if not hosting.is_shared():
        keeper_of(None)  # So it is read while the browser loads.
    while True:
        try:
            for keeper in _keepers():
                keeper.keep()
            tidy(time.time())
        except Exception:
            logging.getLogger(__name__).exception("Keeping the workspaces failed")
        time.sleep(_SAVE_EVERY_SECONDS)


def _writable_root() -> Path:
    """The folder of the visitors' work. With a read-only home, that is a temporary one."""
    usual = home_folder() / "visitors"
    with suppress(OSError):
        usual.mkdir(mode=0o700, parents=True, exist_ok=True)
    if os.access(usual, os.W_OK):
        return usual
    if not _TEMPORARY_ROOTS:
        _TEMPORARY_ROOTS.append(tempfile.TemporaryDirectory(prefix="hdpso-"))
    return Path(_TEMPORARY_ROOTS[0].name)
