import gzip
import json
import random
import re
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest

import hdpso_core as hd
from hdpso_core.results.findings import findings
from hdpso_core.studies.records import SavedStudy, export_file, import_file, packed, unpacked
from hdpso_core.studies.store import Store, StoreError
from tests.studies.made import MARKUP, every_kind, finish, long_sweep, outcome, timeless

STUDIES = every_kind()
FIXTURES = Path(__file__).parent / "format_1"


def resume(study_id):
    command = [sys.executable, "-m", "hdpso_core", "resume", str(study_id), "--workers", "1"]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def sql(store, statement):
    with closing(sqlite3.connect(store.path)) as db:
        return db.execute(statement).fetchall()


@pytest.mark.parametrize("kind", STUDIES)
def test_a_study_comes_back_whole_from_the_store_and_from_a_file(kind, tmp_path):
    store, elsewhere = Store(), Store(tmp_path / "elsewhere")
    execution = finish(STUDIES[kind], store=store)
    file = export_file(store.open(execution.study_id))
    saved = elsewhere.open(elsewhere.add_saved(import_file(file, "study.hdpso")))
    assert (saved.study.plan, saved.done) == (execution.study.plan, execution.done)
    assert saved.version == hd.__version__
    for name, hypergraph in execution.study.hypergraphs.items():
        assert saved.study.hypergraphs[name].digest == hypergraph.digest
    assert [each.finished for each in store.listings() + elsewhere.listings()] == [True, True]


def test_a_hypergraph_is_stored_once_and_goes_with_its_last_study():
    store = Store()
    first, second = store.add(STUDIES["sweep"]), store.add(STUDIES["target"])
    store.rename(second, "'; DROP TABLE runs; --")
    store.delete(first)
    assert [(each.title, each.finished) for each in store.listings()] == [
        ("'; DROP TABLE runs; --", False)
    ]
    assert sql(store, "SELECT COUNT(*) FROM hypergraphs") == [(1,)]
    store.delete(second)
    assert sql(store, "SELECT COUNT(*) FROM hypergraphs") == [(0,)]
    with pytest.raises(hd.InputError, match="No saved study"):
        store.open(second)


def test_twenty_kills_lose_no_reported_run_and_change_no_result():
    store, study, rng = Store(), long_sweep(250, particles=32), random.Random(0)
    study_id, before = store.add(study), {}
    for _ in range(20):
        with resume(study_id) as process:
            reported = int(re.match(r"\d+", process.stderr.readline())[0])
            time.sleep(rng.uniform(0, 0.05))
            process.kill()
        done = Store().open(study_id).done
        assert len(done) >= reported
        assert {task: done[task] for task in before} == before
        before = done
    assert len(before) < study.size
    assert outcome(finish(study, store=store, study_id=study_id, done=before)) == outcome(
        finish(study)
    )


def test_two_processes_can_write_at_once_even_to_one_study():
    store, study = Store(), long_sweep(100, particles=16)
    first, second = store.add(study), store.add(study)
    for process in [resume(study_id) for study_id in (first, second, first)]:
        assert "Saved as study" in process.communicate()[1]
    wanted = outcome(finish(study))
    assert [timeless(study.runs(store.open(each).done)) for each in (first, second)] == [wanted] * 2


def newer(store, monkeypatch):
    sql(store, "PRAGMA user_version = 3")


def overwritten(store, monkeypatch):
    store.path.write_bytes(b"not a database" * 400)


def cut_short(store, monkeypatch):
    store.path.write_bytes(store.path.read_bytes()[:-5000])


def scribbled_on(store, monkeypatch):
    store.path.write_bytes(store.path.read_bytes()[:-4096] + b"\xff" * 4096)


def foreign(store, monkeypatch):
    sql(store, "PRAGMA application_id = 7")


def full(store, monkeypatch):
    """SQLite's own limit on pages gives the very error that a full disk does."""
    connect = sqlite3.connect

    def cramped(*arguments, **options):
        db = connect(*arguments, **options)
        db.execute("PRAGMA max_page_count = 1")
        return db

    monkeypatch.setattr(sqlite3, "connect", cramped)


def read_only(store, monkeypatch):
    """File modes would not stop root, who runs CI."""
    connect = sqlite3.connect
    monkeypatch.setattr(
        sqlite3, "connect", lambda path, **rest: connect(f"file:{path}?mode=ro", uri=True, **rest)
    )


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        *((newer, "newer HDPSO"), (overwritten, "damaged"), (cut_short, "damaged")),
        *((scribbled_on, "damaged"), (foreign, "another program")),
        *((full, "disk is full"), (read_only, "read-only")),
    ],
)
def test_an_unusable_store_is_left_untouched_and_the_result_is_kept(spoil, cause, monkeypatch):
    store = Store()
    finish(STUDIES["race"], store=store)
    spoil(store, monkeypatch)
    before = store.path.read_bytes()
    execution = finish(STUDIES["screening"], store=Store())
    assert cause in execution.unsaved
    assert len(execution.done) == execution.study.size
    assert store.path.read_bytes() == before


def test_a_disk_that_fills_midway_keeps_the_saved_runs_and_prints_them_all():
    resource = pytest.importorskip("resource")
    store = Store()
    study_id = store.add(long_sweep(100, particles=4))
    room = store.path.stat().st_size + 20_000
    ended = subprocess.run(
        [sys.executable, "-m", "hdpso_core", "resume", str(study_id), "--json"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        capture_output=True,
        check=True,
    )
    assert b"may be full" in ended.stderr
    assert len(json.loads(ended.stdout)["runs"]) == 200
    assert 0 < len(Store().open(study_id).done) < 200


def test_a_home_that_is_no_folder_gives_a_message(home):
    home.touch()
    with pytest.raises(StoreError, match="HDPSO_HOME"):
        Store().add(STUDIES["race"])


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda record: b"", "not a study"),
        (lambda record: packed(record)[:-20], "cut short"),
        (lambda record: packed([1]), "not a study"),
        (lambda record: gzip.compress(b"[" * 100_000), "not a study"),
        (lambda record: packed(record | {"format_version": 3}), "newer HDPSO"),
        (lambda record: packed(record | {"plan": record["plan"] | {"k": 99}}), "only 6 nodes"),
        (
            lambda record: packed(record | {"runs": [record["runs"][0] | {"seeds": ["?"]}]}),
            "No node",
        ),
    ],
)
def test_a_bad_study_file_is_refused_with_the_cause(spoil, cause):
    study = STUDIES["race"]
    record = unpacked(export_file(SavedStudy("title", study, finish(study).done)))
    with pytest.raises(hd.InputError, match=cause):
        import_file(spoil(record), "study.hdpso")


def test_a_store_of_format_1_opens_whole_and_resumes(home):
    """The fixtures stand for what users have saved. They are never made again."""
    home.mkdir()
    shutil.copy(FIXTURES / "history.sqlite", home)
    store, wanted = Store(), json.loads((FIXTURES / "contents.json").read_text("utf-8"))
    assert len(store.listings()) == len(wanted) == 6
    for listing, contents in zip(store.listings(), wanted, strict=True):
        saved = store.open(listing.id)
        runs = findings(saved.study, saved.done).runs
        assert [saved.title, [[run.spread, *run.seeds] for run in runs]] == contents
        assert not saved.study.remaining(
            finish(saved.study, store=store, study_id=listing.id, done=saved.done).done
        )
    assert all(listing.finished for listing in store.listings())


def test_a_study_file_of_format_1_opens_whole():
    saved = import_file((FIXTURES / "race.hdpso").read_bytes(), "race.hdpso")
    (hypergraph,) = saved.study.hypergraphs.values()
    assert (hypergraph.name, hypergraph.digest) == (MARKUP.name, MARKUP.digest)
    wanted = json.loads((FIXTURES / "contents.json").read_text("utf-8"))[-1]
    assert [
        saved.title,
        [[run.spread, *run.seeds] for run in saved.study.runs(saved.done)],
    ] == wanted
