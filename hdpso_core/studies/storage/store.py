"""The history of saved studies. Each change is a transaction, so a crash loses no saved run."""

import json
import sqlite3
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.locations import home_folder
from hdpso_core.sources.serialising import hypergraph_from, hypergraph_record, origin_record
from hdpso_core.studies.plan import Plan, Study
from hdpso_core.studies.runs.run import Run, run_record
from hdpso_core.studies.storage import records
from hdpso_core.studies.storage.database import CUT, Database, StoreError, stored_key
from hdpso_core.studies.storage.identity import digests_of, plan_key, run_key
from hdpso_core.studies.storage.records import SavedStudy
from hdpso_core.studies.storage.verifying import LARGEST_INTEGER
from hdpso_core.version import __version__

# SQL for the number of a study's runs that were not stopped.
_WHOLE_RUNS = f"(SELECT COUNT(*) FROM runs WHERE study = id AND task NOT LIKE '{CUT}%')"


@dataclass(frozen=True)
class Listing:
    """What the history's list shows of one study."""

    id: int
    title: str
    kind: str
    created: datetime
    runs: int
    finished: bool


class Store:
    """The history in a `folder`, by default the user's. Threads and processes may share it."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = (folder or home_folder()) / "history.sqlite"
        self._file = Database(self.path)

    def add(
        self,
        study: Study,
        title: str | None = None,
        version: str = __version__,
        runs: Iterable[Run] = (),
    ) -> int:
        """Save a new study, with any `runs` that it has, and return its id."""
        created = datetime.now(UTC).isoformat(timespec="seconds")
        # A hypergraph is stored once, but each study may have read it from another file.
        origins = {name: origin_record(each) for name, each in study.hypergraphs.items()}
        plan = json.dumps(records.plan_record(study.plan) | {"origins": origins})
        with self._file.transaction(writing=True) as db:
            study_id = db.execute(
                "INSERT INTO studies VALUES (NULL, ?, ?, ?, ?, ?, ?)",
                (title or study.plan.question, created, version, study.plan.kind, study.size, plan),
            ).lastrowid
            assert study_id is not None
            for name, hypergraph in study.hypergraphs.items():
                digest = hypergraph.digest
                known = "SELECT 1 FROM hypergraphs WHERE digest = ?"
                if not db.execute(known, (digest,)).fetchone():
                    record = hypergraph_record(hypergraph) | {"origin": None}
                    row = (digest, records.packed(record))
                    db.execute("INSERT INTO hypergraphs VALUES (?, ?)", row)
                db.execute(
                    "INSERT INTO study_hypergraphs VALUES (?, ?, ?)", (study_id, name, digest)
                )
            _insert_runs(db, study_id, runs, version)
        return study_id

    def add_runs(self, study_id: int, runs: Iterable[Run]) -> None:
        """Save further runs of a study."""
        with self._file.transaction(writing=True) as db:
            _insert_runs(db, study_id, runs, __version__)

    def mark_finished(self, study_id: int) -> None:
        """Record that a study wants no more runs. One that adapts may end early."""
        with self._file.transaction(writing=True) as db:
            db.execute("DELETE FROM runs WHERE study = ? AND task LIKE ?", (study_id, CUT + "%"))
            db.execute(f"UPDATE studies SET size = {_WHOLE_RUNS} WHERE id = ?", (study_id,))

    def add_saved(self, saved: SavedStudy) -> int:
        """Save an imported study, and return its id."""
        study_id = self.add(saved.study, saved.title, saved.version, saved.done.values())
        if not saved.study.remaining(saved.done):
            self.mark_finished(study_id)
        return study_id

    def find(self, study: Study) -> int | None:
        """The id of the newest study with this plan on these hypergraphs, finished if any is.

        The hypergraphs may have gained columns since, as that plan cannot have used those.
        """
        key = plan_key(study.plan)
        alike = (
            f"SELECT id, plan FROM studies WHERE kind = ? ORDER BY {_WHOLE_RUNS} < size, id DESC"
        )
        with self._file.transaction() as db:
            for study_id, plan in db.execute(alike, (study.plan.kind,)).fetchall():
                with suppress(*records.DAMAGE):  # One damaged study hides no other.
                    same_plan = plan_key(_plan_and_origins(plan)[0]) == key
                    if same_plan and _is_on(db, study_id, study.hypergraphs):
                        return study_id
        return None

    def listings(self) -> list[Listing]:
        """All saved studies, the newest first."""
        if not self.path.exists():
            return []
        with self._file.transaction() as db:
            rows = db.execute(
                "SELECT id, title, kind, created, (SELECT COUNT(*) FROM runs WHERE study = id),"
                f" {_WHOLE_RUNS} >= size FROM studies ORDER BY id DESC"
            )
            return [
                Listing(int(number), str(title), str(kind), _when(created), runs, bool(finished))
                for number, title, kind, created, runs, finished in rows
            ]

    def open(self, study_id: int) -> SavedStudy:
        """Read a study with its hypergraphs and runs."""
        with self._file.transaction() as db:
            title, version, text = self._row(db, study_id)
            hypergraphs = db.execute(
                "SELECT name, record FROM study_hypergraphs JOIN hypergraphs USING (digest)"
                " WHERE study = ?",
                (study_id,),
            ).fetchall()
            runs = db.execute("SELECT record FROM runs WHERE study = ?", (study_id,)).fetchall()
        with records.damage_reported(f"Study {study_id} in {self.path} is damaged", StoreError):
            plan, origins = _plan_and_origins(text)
            by_name = {
                name: hypergraph_from(records.unpacked(h) | {"origin": origins.get(name)}, name)
                for name, h in hypergraphs
            }
            study = Study(plan, by_name)
            done = records.runs_from((records.unpacked(run) for (run,) in runs), study)
            study.runs(done)  # So that a plan which cannot list its tasks is reported here.
        return SavedStudy(str(title), study, done, str(version))

    def rename(self, study_id: int, title: str) -> None:
        """Give a study another title."""
        if not title.strip():
            raise InputError("The title is empty. Type a name for the study.")
        with self._file.transaction(writing=True) as db:
            self._row(db, study_id)
            db.execute("UPDATE studies SET title = ? WHERE id = ?", (title.strip(), study_id))

    def delete(self, study_id: int) -> None:
        """Delete a study, and any hypergraph that no other study uses."""
        with self._file.transaction(writing=True) as db:
            self._row(db, study_id)
            _delete(db, [study_id])

    def studies_with(self, *hypergraphs: Hypergraph | str) -> list[Listing]:
        """The studies that use any of these hypergraphs. A digest may stand for one."""
        if not self.path.exists():
            return []
        digests = {d for h in hypergraphs for d in ([h] if isinstance(h, str) else digests_of(h))}
        with self._file.transaction() as db:
            rows = db.execute("SELECT study, digest FROM study_hypergraphs")
            numbers = {number for number, digest in rows if digest in digests}
        return [listing for listing in self.listings() if listing.id in numbers]

    def erase(self, *hypergraphs: Hypergraph | str) -> None:
        """Delete the `studies_with` these, and leave none of their bytes in the file."""
        if self.path.exists():
            numbers = [listing.id for listing in self.studies_with(*hypergraphs)]
            if numbers:
                with self._file.transaction(writing=True) as db:
                    _delete(db, numbers)
            # Deleting has overwritten their bytes already, and a full disk has no room for a copy.
            with suppress(StoreError):
                self._file.scrub()

    def _row(self, db: sqlite3.Connection, study_id: int) -> tuple[str, str, str]:
        query = "SELECT title, version, plan FROM studies WHERE id = ?"
        if abs(study_id) > LARGEST_INTEGER or not (
            row := db.execute(query, (study_id,)).fetchone()
        ):
            raise InputError(f"No saved study has the number {study_id}.")
        return row


def _is_on(db: sqlite3.Connection, study_id: int, wanted: Mapping[str, Hypergraph]) -> bool:
    """Whether each hypergraph of a stored study is the wanted one, perhaps with fewer facts."""
    query = "SELECT name, digest FROM study_hypergraphs WHERE study = ?"
    for name, digest in db.execute(query, (study_id,)).fetchall():
        hypergraph = wanted[name]
        if hypergraph.digest == digest:
            continue
        if not (hypergraph.node_attributes or hypergraph.edge_attributes):
            return False
        row = db.execute("SELECT record FROM hypergraphs WHERE digest = ?", (digest,)).fetchone()
        if not hypergraph.extends(hypergraph_from(records.unpacked(row[0]), name)):
            return False
    return True


def _insert_runs(db: sqlite3.Connection, study_id: int, runs: Iterable[Run], version: str) -> None:
    """Each replaces a stopped run. A finished one stays, so two processes may resume a study."""
    for run in runs:
        db.execute("DELETE FROM runs WHERE study = ? AND task = ?", (study_id, CUT + run_key(run)))
        row = (study_id, stored_key(run), version, records.packed(run_record(run)))
        db.execute("INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?)", row)


def _delete(db: sqlite3.Connection, study_ids: list[int]) -> None:
    db.executemany("DELETE FROM studies WHERE id = ?", [(each,) for each in study_ids])
    db.execute("DELETE FROM hypergraphs WHERE digest NOT IN (SELECT digest FROM study_hypergraphs)")


def _plan_and_origins(text: str) -> tuple[Plan, dict[str, Any]]:
    record = json.loads(text)
    origins = record.pop("origins", {})
    return records.plan_from(record), origins


def _when(text: str) -> datetime:
    when = datetime.fromisoformat(text)
    when.astimezone()  # A garbled year has no local time.
    return when
