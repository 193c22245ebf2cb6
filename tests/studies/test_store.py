import json
import random
import re
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from dataclasses import replace

import pytest

import hdpso_core as hd
from hdpso_core.results.findings import findings
from hdpso_core.results.overviews import history_table
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.storage.database import StoreError
from hdpso_core.studies.storage.records import export_file, import_file
from hdpso_core.studies.storage.store import Store
from tests.studies.made import MARKUP, every_kind, finish, long_sweep, outcome, timeless

STUDIES = every_kind()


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
    sql(store, "PRAGMA user_version = 4")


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


def test_any_damage_to_the_store_gives_its_studies_or_a_message():
    store, rng = Store(), random.Random(0)
    for kind in ("race", "curve"):
        finish(STUDIES[kind], store=store)
    whole, refused = store.path.read_bytes(), 0
    used = [place for place, byte in enumerate(whole) if byte]
    for _ in range(400):
        data = bytearray(whole)
        for place in rng.sample(used, rng.randint(1, 3)):
            data[place] = rng.randrange(256)
        store.path.write_bytes(data)
        try:
            for listing in Store().listings():
                history_table([listing]).to_text()
                saved = Store().open(listing.id)
                findings(saved.study, saved.done)
            Store().find(STUDIES["race"])
        except hd.InputError:
            refused += 1
    assert 0 < refused < 400


def test_erasing_a_hypergraph_leaves_none_of_its_bytes_and_spares_a_namesake():
    secret = hd.load([[f"pupil {n + m}" for m in range(3)] for n in range(3000)]).renamed("Form 7b")
    store, study = Store(), Race.checked(secret, 2, 0.5, {"hhd": {}})
    earlier = finish(study, store=store).study_id
    finish(study, store=store)
    namesake = finish(Race.checked(MARKUP.renamed("Form 7b"), 2, 0.5, {"hhd": {}}), store=store)
    blobs = [blob[20:60] for (blob,) in sql(store, "SELECT record FROM hypergraphs LIMIT 1")]
    blobs += [
        blob[20:] for (blob,) in sql(store, f"SELECT record FROM runs WHERE study = {earlier}")
    ]
    assert all(blob in store.path.read_bytes() for blob in blobs)
    with_columns = replace(secret, node_attributes={"pupil 1": {"Year": "7"}})
    assert len(store.studies_with(with_columns)) == len(store.studies_with(secret.digest)) == 2
    store.erase(with_columns)
    assert [each.id for each in store.listings()] == [namesake.study_id]
    left = b"".join(file.read_bytes() for file in store.path.parent.iterdir())
    assert not any(trace in left for trace in (*blobs, secret.digest.encode()))


def test_facts_about_hyperedges_come_back_from_the_store_and_from_a_file():
    plain = hd.load({"Chess": ["Ana", "Bo", "Di"], "Choir": ["Bo", "Cy"]})
    clubs = replace(plain, edge_attributes=[{"Day": "Mon"}, {}])
    store = Store()
    saved = store.open(store.add(Race.checked(clubs, 1, 0.5, {"hhd": {}})))
    (back,) = import_file(export_file(saved), "study.hdpso").study.hypergraphs.values()
    assert back.edge_attributes == ({"Day": "Mon"}, {})


def test_a_study_is_found_when_its_table_gains_facts_but_not_when_one_changes():
    def race(year, **more):
        facts = {"Ana": {"Year": year, **more}}
        clubs = replace(
            hd.load([["Ana", "Bo", "Cy"]]), node_attributes=facts, edge_attributes=[more]
        )
        return Race.checked(clubs, 1, 0.5, {"hhd": {}})

    store = Store()
    number = store.add(race("7"))
    assert store.find(race("7", Site="North")) == number
    assert store.find(race("8", Site="North")) is None
