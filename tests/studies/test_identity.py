"""What was stored is found again. The fixtures stand for users' work, and are never made again."""

import json
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

import hdpso_core as hd
from hdpso_core.cli import main
from hdpso_core.methods.hdpso import HdpsoParameters
from hdpso_core.methods.registry import METHODS
from hdpso_core.parameters import declare
from hdpso_core.results.findings import findings
from hdpso_core.studies.kinds import KINDS
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.storage.identity import run_key
from hdpso_core.studies.storage.records import import_file
from hdpso_core.studies.storage.store import Store
from tests.studies.made import MARKUP, finish, timeless

FIXTURES = Path(__file__).parent / "format_1"
KINDS_OF_FORMAT_2 = ("race", "comparison", "sweep", "screening", "target", "curve", "campaign")
QUICK = {"particles": 8, "generations": 4}


@pytest.fixture
def store(home):
    home.mkdir()
    shutil.copy(FIXTURES / "history.sqlite", home)
    return Store()


def stored_calls(**where):
    """The calls that made studies 2 to 6 of the fixture, of which 3 and 5 are unfinished."""
    davis, methods = hd.load("davis"), ["hdpso", "hhd", "random"]
    yield hd.compare(
        [davis, hd.load("tiny")],
        [2, 3],
        [0.7, 0.6],
        methods,
        runs=4,
        random_seed=1,
        **QUICK,
        **where,
    )
    yield hd.sweep(davis, 4, 0.7, {"tau": [1, 3], "k": [3, 4, 5]}, runs=3, **QUICK, **where)
    yield hd.sweep(davis, 4, 0.7, {"c1": [0.1, 2]}, runs=3, **QUICK, **where)
    yield hd.screen(davis, 4, 0.7, points=64, **QUICK, **where)
    yield hd.reach(davis, 0.7, nodes=9, method="exact", **where)


def raise_revision(monkeypatch, name):
    method = METHODS[name]
    monkeypatch.setitem(METHODS, name, replace(method, revision=method.revision + 1))


def test_a_store_of_format_1_opens_whole_and_resumes(store):
    wanted = json.loads((FIXTURES / "contents.json").read_text("utf-8"))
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


@pytest.mark.filterwarnings("ignore:This study was made with another revision of Exact")
def test_format_1_is_found_and_resumed_after_fields_are_added(store, home, monkeypatch):
    @dataclass(frozen=True)
    class LaterParameters(HdpsoParameters):
        patience: int = declare(3, "Patience", "", high=9)

    @dataclass(frozen=True)
    class LaterSweep(Sweep):
        colour: str = "blue"

    before = {number: store.open(number).done.values() for number in range(2, 7)}
    keys = [run_key(run) for run in before[3]]
    monkeypatch.setitem(METHODS, "hdpso", replace(METHODS["hdpso"], parameters=LaterParameters))
    monkeypatch.setitem(KINDS, "sweep", LaterSweep)
    monkeypatch.setattr("hdpso_core.api.studies.Sweep", LaterSweep)
    for found, kept in zip(stored_calls(history=home), before.values(), strict=True):
        assert all(run in found.runs for run in kept)
    assert [each.finished for each in store.listings()] == [True] * 6
    later = [replace(run, parameters={**run.parameters, "patience": 3}) for run in before[3]]
    assert [run_key(run) for run in later] == keys


def test_reading_leaves_a_store_of_format_1_as_it_is(store):
    for listing in store.listings():
        store.open(listing.id)
    assert store.path.read_bytes() == (FIXTURES / "history.sqlite").read_bytes()


def test_a_table_that_now_loads_with_its_columns_finds_its_study(store, home):
    named = replace(hd.load("davis"), node_attributes={"Nora Fayette": {"name": "Nora"}})
    hd.sweep(named, 4, 0.7, {"c1": [0.1, 2]}, runs=3, history=home, **QUICK)
    assert len(store.listings()) == 6


def test_a_finished_study_of_another_revision_comes_as_stored(store, home, monkeypatch, capsys):
    raise_revision(monkeypatch, "hdpso")
    with pytest.warns(UserWarning, match="another revision of HDPSO"):
        found = next(stored_calls(history=home))
    saved = store.open(2)
    assert found.runs == saved.study.runs(saved.done)
    assert main(["resume", "2"]) == 0
    assert "another revision of HDPSO" in capsys.readouterr().err
    assert len(store.listings()) == 6


def test_an_unfinished_study_of_another_revision_goes_on_as_a_new_one(home, monkeypatch):
    def compare(**more):
        return hd.compare(hd.load("davis"), 3, 0.7, ["random", "ga"], runs=20, **QUICK, **more)

    def interrupt(finished, size):
        if finished >= 6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compare(history=home, workers=1, progress=interrupt)
    old = Store().open(1).done
    raise_revision(monkeypatch, "ga")
    with pytest.warns(UserWarning, match="GA have changed"):
        found = compare(history=home)
    assert Store().open(1).done == old
    assert {(run.method, run in found.runs) for run in old.values()} == {
        ("random", True),
        ("ga", False),
    }
    assert timeless(found.runs) == timeless(compare().runs)
    assert compare(history=home).runs == found.runs
    assert [(each.id, each.finished) for each in Store().listings()] == [(2, True), (1, False)]


@pytest.mark.parametrize("version", [2, 3])
def test_a_store_of_each_later_format_opens_whole_and_resumes(version, home):
    folder = FIXTURES.with_name(f"format_{version}")
    shutil.copytree(folder, home)
    store, wanted = Store(), json.loads((folder / "contents.json").read_text("utf-8"))
    if version == 2:
        assert {each.kind for each in store.listings()} >= set(KINDS_OF_FORMAT_2)
    for listing, contents in zip(store.listings(), wanted, strict=True):
        saved = store.open(listing.id)
        found = findings(saved.study, saved.done)
        runs = [[run.method, run.spread, *run.seeds] for run in found.runs]
        assert [saved.title, listing.finished, runs] == contents
        resumed = finish(saved.study, store=store, study_id=listing.id, done=saved.done)
        assert {run.ended for run in resumed.done.values()} == {"finished"}
    (first,) = store.open(1).study.hypergraphs.values()
    if version == 2:
        assert first.origin.options == {"merge_alike": True}
    else:
        assert first.edge_attributes[2] == {"Type": "List"}


@pytest.mark.parametrize(
    ("version", "number", "kind"),
    [
        (2, 2, "comparison"),
        (2, 5, "target"),
        (2, 7, "campaign"),
        (3, 1, "comparison"),
        (3, 2, "sweep"),
        (3, 3, "target"),
        (3, 4, "curve"),
        (3, 5, "campaign"),
    ],
)
def test_a_study_file_of_each_later_format_opens_whole(version, number, kind):
    folder = FIXTURES.with_name(f"format_{version}")
    wanted = json.loads((folder / "contents.json").read_text("utf-8"))[-number][2]
    runs = hd.open_study(folder / f"{kind}.hdpso").runs
    assert [[run.method, run.spread, *run.seeds] for run in runs] == wanted
