"""The history's SQLite file: its tables, its versions, and what to say when it cannot be used."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from hdpso_core.errors import InputError
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.storage import records
from hdpso_core.studies.storage.identity import run_key

SCHEMA_VERSION = 3
# Starts the key of a run that was stopped. Such a run is shown, but its study is not finished.
CUT = "cut "
_APPLICATION_ID = int.from_bytes(b"HDPS")  # Tells our file from another program's.
_SCHEMA = f"""
CREATE TABLE hypergraphs (digest TEXT PRIMARY KEY, record BLOB NOT NULL);
CREATE TABLE studies (
    id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL, created TEXT NOT NULL,
    version TEXT NOT NULL, kind TEXT NOT NULL, size INTEGER NOT NULL, plan TEXT NOT NULL);
CREATE TABLE study_hypergraphs (
    study INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE, name TEXT NOT NULL,
    digest TEXT NOT NULL REFERENCES hypergraphs, PRIMARY KEY (study, name));
CREATE TABLE runs (
    study INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE, task TEXT NOT NULL,
    version TEXT NOT NULL, record BLOB NOT NULL, PRIMARY KEY (study, task));
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {SCHEMA_VERSION}
"""
_SECONDS_TO_WAIT = 30  # For another process that is writing, perhaps a large hypergraph.
# By the name of SQLite's error, less its SQLITE_.
_ADVICE = {
    "FULL": "the disk is full. Free some space",
    "IOERR": "the disk refused to read or write, and may be full. Free some space",
    "READONLY": "it is read-only. Allow writing, or set HDPSO_HOME to another folder",
    "CANTOPEN": "it cannot be opened. Allow writing there, or set HDPSO_HOME to another folder",
    "BUSY": "another program has locked it. Try again",
    "CONSTRAINT": "this study was deleted from it",
}
_DAMAGED = "it is damaged. It was left as it is: move it away to start a new one"


class StoreError(InputError):
    """The store cannot be read or written. The file is as it was before."""


def stored_key(run: Run) -> str:
    """The key of a run's row in the table `runs`."""
    return run_key(run) if run.whole else CUT + run_key(run)


class Database:
    """Opens the history's file, and turns whatever goes wrong with it into a `StoreError`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._checked = False  # Whether the file was tested for damage, before the first write.

    @contextmanager
    def transaction(self, writing: bool = False) -> Iterator[sqlite3.Connection]:
        """A connection whose changes are all kept when the block ends, or none if it raises."""
        with self._connection() as db:
            empty = db.execute("PRAGMA page_count").fetchone() == (0,)
            db.execute("BEGIN IMMEDIATE" if writing or empty else "BEGIN")
            self._prepare(db, writing)
            yield db
            db.execute("COMMIT")

    def scrub(self) -> None:
        """Write the file afresh, so that no page keeps bytes that were deleted from it."""
        with self._connection() as db:
            db.execute("VACUUM")

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            db = sqlite3.connect(self.path, timeout=_SECONDS_TO_WAIT, isolation_level=None)
            with closing(db):
                db.execute("PRAGMA foreign_keys = ON")
                db.execute("PRAGMA secure_delete = ON")
                yield db
        except sqlite3.Error as error:
            code = (getattr(error, "sqlite_errorname", None) or "SQLITE_").split("_")[1]
            raise self._unusable(_ADVICE.get(code, _DAMAGED)) from error
        except OSError as error:
            advice = f"{error.strerror}. Set HDPSO_HOME to a folder that can be written"
            raise self._unusable(advice) from error
        except InputError:
            raise
        except (*records.DAMAGE, MemoryError) as error:  # A garbled length asks for gigabytes.
            raise self._unusable(_DAMAGED) from error

    def _prepare(self, db: sqlite3.Connection, writing: bool) -> None:
        """Make a new store's tables, and refuse a file that this version must not write to."""
        (owner,) = db.execute("PRAGMA application_id").fetchone()
        (version,) = db.execute("PRAGMA user_version").fetchone()
        if version == 0 and not db.execute("SELECT 1 FROM sqlite_master").fetchone():
            for statement in _SCHEMA.split(";"):
                db.execute(statement)
        elif version > SCHEMA_VERSION:
            raise self._unusable("a newer HDPSO wrote it. It was left as it is: upgrade to open it")
        elif owner != _APPLICATION_ID:
            raise self._unusable("it belongs to another program. Set HDPSO_HOME to another folder")
        elif writing and not self._checked:
            if db.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise self._unusable(_DAMAGED)
            self._checked = True
        if writing and version == 1:
            _upgrade_from_1(db)
        if writing and version < SCHEMA_VERSION:
            # Version 3 adds only fields to the records, which an older HDPSO would drop unseen.
            db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")

    def _unusable(self, advice: str) -> StoreError:
        return StoreError(f"The history in {self.path} cannot be used: {advice}.")


def _upgrade_from_1(db: sqlite3.Connection) -> None:
    """The tables are the same. Version 1 kept a race's stopped run as if it were finished."""
    query = "SELECT runs.rowid, record FROM runs JOIN studies ON id = study WHERE kind = 'race'"
    for row, record in db.execute(query).fetchall():
        with suppress(*records.DAMAGE):  # Opening that study reports it.
            key = stored_key(Run.from_json(records.unpacked(record)))
            db.execute("UPDATE OR IGNORE runs SET task = ? WHERE rowid = ?", (key, row))
