"""Saved work, in one SQLite file. Each change is a transaction, so a crash loses no saved run."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from hdpso_core.errors import InputError
from hdpso_core.locations import home_folder
from hdpso_core.studies import records
from hdpso_core.studies.identity import plan_key, run_key
from hdpso_core.studies.plan import Study
from hdpso_core.studies.records import SavedStudy
from hdpso_core.studies.runs import Run
from hdpso_core.version import __version__

SCHEMA_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"HDPS")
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


@dataclass(frozen=True)
class Listing:
    id: int
    title: str
    kind: str
    created: datetime
    runs: int
    finished: bool


class Store:
    """Safe to use from several threads and processes at once."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = (folder or home_folder()) / "history.sqlite"
        self._checked = False

    def add(self, study: Study, title: str | None = None, version: str = __version__) -> int:
        created = datetime.now(UTC).isoformat(timespec="seconds")
        plan = json.dumps(records.plan_record(study.plan))
        with self._transaction(writing=True) as db:
            study_id = db.execute(
                "INSERT INTO studies VALUES (NULL, ?, ?, ?, ?, ?, ?)",
                (title or study.plan.question, created, version, study.plan.kind, study.size, plan),
            ).lastrowid
            for name, hypergraph in study.hypergraphs.items():
                digest = hypergraph.digest
                if not db.execute(
                    "SELECT 1 FROM hypergraphs WHERE digest = ?", (digest,)
                ).fetchone():
                    record = records.packed(records.hypergraph_record(hypergraph))
                    db.execute("INSERT INTO hypergraphs VALUES (?, ?)", (digest, record))
                db.execute(
                    "INSERT INTO study_hypergraphs VALUES (?, ?, ?)", (study_id, name, digest)
                )
        assert study_id is not None
        return study_id

    def add_runs(self, study_id: int, runs: Iterable[Run], version: str = __version__) -> None:
        """A run that is there already stays, so two processes may resume one study."""
        rows = [(study_id, run_key(run), version, records.packed(run.to_json())) for run in runs]
        with self._transaction(writing=True) as db:
            db.executemany("INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?)", rows)

    def mark_finished(self, study_id: int) -> None:
        """A plan that adapts may end with fewer runs than it allowed for."""
        count = "SELECT COUNT(*) FROM runs WHERE study = :id"
        with self._transaction(writing=True) as db:
            db.execute(f"UPDATE studies SET size = ({count}) WHERE id = :id", {"id": study_id})

    def add_saved(self, saved: SavedStudy) -> int:
        study_id = self.add(saved.study, saved.title, saved.version)
        self.add_runs(study_id, saved.done.values(), saved.version)
        if not saved.study.remaining(saved.done):
            self.mark_finished(study_id)
        return study_id

    def find(self, study: Study) -> int | None:
        """The first study saved with this very plan, on these very hypergraphs."""
        key = plan_key(study.plan)
        wanted = {(name, hypergraph.digest) for name, hypergraph in study.hypergraphs.items()}
        held = "SELECT name, digest FROM study_hypergraphs WHERE study = ?"
        with self._transaction() as db:
            query = "SELECT id, plan FROM studies WHERE kind = ? ORDER BY id"
            for study_id, plan in db.execute(query, (study.plan.kind,)).fetchall():
                same = set(db.execute(held, (study_id,))) == wanted
                if same and plan_key(records.plan_from(json.loads(plan))) == key:
                    return study_id
        return None

    def listings(self) -> list[Listing]:
        """Newest first."""
        if not self.path.exists():
            return []
        with self._transaction() as db:
            rows = db.execute(
                "SELECT id, title, kind, created, (SELECT COUNT(*) FROM runs WHERE study = id),"
                " size FROM studies ORDER BY id DESC"
            ).fetchall()
        return [
            Listing(study_id, title, kind, datetime.fromisoformat(created), runs, runs >= size)
            for study_id, title, kind, created, runs, size in rows
        ]

    def open(self, study_id: int) -> SavedStudy:
        with self._transaction() as db:
            title, version, plan = self._row(db, study_id)
            hypergraphs = db.execute(
                "SELECT name, record FROM study_hypergraphs JOIN hypergraphs USING (digest)"
                " WHERE study = ?",
                (study_id,),
            ).fetchall()
            runs = db.execute("SELECT record FROM runs WHERE study = ?", (study_id,)).fetchall()
        with records.damage_reported(f"Study {study_id} in {self.path} is damaged", StoreError):
            held = {
                name: records.hypergraph_from(records.unpacked(h), name) for name, h in hypergraphs
            }
            study = Study(records.plan_from(json.loads(plan)), held)
            done = records.runs_from((records.unpacked(run) for (run,) in runs), study)
        return SavedStudy(title, study, done, version)

    def rename(self, study_id: int, title: str) -> None:
        if not title.strip():
            raise InputError("The title is empty. Type a name for the study.")
        with self._transaction(writing=True) as db:
            self._row(db, study_id)
            db.execute("UPDATE studies SET title = ? WHERE id = ?", (title.strip(), study_id))

    def delete(self, study_id: int) -> None:
        with self._transaction(writing=True) as db:
            self._row(db, study_id)
            db.execute("DELETE FROM studies WHERE id = ?", (study_id,))
            db.execute(
                "DELETE FROM hypergraphs WHERE digest NOT IN (SELECT digest FROM study_hypergraphs)"
            )

    def _row(self, db: sqlite3.Connection, study_id: int) -> tuple[str, str, str]:
        query = "SELECT title, version, plan FROM studies WHERE id = ?"
        if abs(study_id) >= 2**63 or not (row := db.execute(query, (study_id,)).fetchone()):
            raise InputError(f"No saved study has the number {study_id}.")
        return row

    @contextmanager
    def _transaction(self, writing: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, timeout=30, isolation_level=None)) as db:
                db.execute("PRAGMA foreign_keys = ON")
                empty = db.execute("PRAGMA page_count").fetchone() == (0,)
                db.execute("BEGIN IMMEDIATE" if writing or empty else "BEGIN")
                self._prepare(db, writing)
                yield db
                db.execute("COMMIT")
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorname", "SQLITE_").split("_")[1]
            raise self._unusable(_ADVICE.get(code, _DAMAGED)) from error
        except OSError as error:
            advice = f"{error.strerror}. Set HDPSO_HOME to a folder that can be written"
            raise self._unusable(advice) from error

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

    def _unusable(self, advice: str) -> StoreError:
        return StoreError(f"The history in {self.path} cannot be used: {advice}.")
