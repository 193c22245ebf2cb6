"""Replacing and removing a hypergraph, down to the bytes on disk."""

import sqlite3
from contextlib import closing

import pytest

from hdpso_core.errors import InputError
from hdpso_core.studies.storage.database import Database, StoreError
from hdpso_core.ui.workspace import Workspace
from tests.ui.keeping.made import club, finished_race, own, race, restarted

FIRST = ("Quillon", "Xaviera", "Zebedee", "Yolanthe", "Misspeld")
SECOND = (*FIRST[:-1], "Wolfhilde")


def on_disk(home):
    return b"".join(path.read_bytes() for path in home.rglob("*") if path.is_file()).lower()


def stored_hypergraphs(space):
    """They are compressed, so a search of the bytes would miss them."""
    with closing(sqlite3.connect(space.store.path)) as db:
        return {digest for (digest,) in db.execute("SELECT digest FROM hypergraphs")}


@pytest.fixture
def space(home):
    space = restarted(home)
    space.add(**club(*FIRST))
    return space


def test_a_corrected_file_takes_the_place_and_the_settings_of_the_old_one(space, home):
    space.k, space.p, space.seeds = 3, 0.4, ("Misspeld",)
    space.choices |= {f"undo_{space.hypergraph.digest}": [("Misspeld",)], "find": "misspeld"}
    assert space.add(**club(*SECOND, name="fixed.csv"), replacing="clubs.csv") == "clubs.csv"
    later = restarted(home)
    assert (own(later), later.k, later.p, later.seeds) == (["clubs.csv"], 3, 0.4, ())
    assert "Wolfhilde" in later.hypergraph.labels
    assert b"misspeld" not in on_disk(home)


def test_removing_without_erasing_deletes_the_upload_and_leaves_the_history(space, home):
    finished_race(space)
    space.remove("clubs.csv")
    assert [path.name for path in space.keeper.folder.iterdir()] == ["workspace.json"]
    assert len(space.store.listings()) == 1
    assert "clubs.csv" not in restarted(home).open_hypergraphs


def test_erasing_leaves_no_byte_of_any_version_and_takes_nothing_else(space, home):
    finished_race(space)
    space.add(**club(*SECOND), replacing="clubs.csv")
    finished_race(space)
    digest = space.hypergraph.digest
    space.add(**club(*SECOND, name="twin.csv"))
    space.add(club(*"uvwx", name="sheet 2")["hypergraph"], upload=club(*SECOND)["upload"])
    other = space.hypergraph.digest
    finished_race(space)
    spared = {"hdpso.omega": 1.2, "race.methods": ["hhd"], f"undo_{other}": [("u",)]}
    space.choices |= spared | {
        f"undo_{digest}": [("Zebedee",)],
        "source.text": "Band: Nobody, Quillon",
        "find": "xavi",
        "compare.hypergraphs": ["davis", "clubs.csv"],
        "costs": {"Race(must=('Yolanthe',))": "1 s"},
    }
    space.keeper.keep()

    space = restarted(home)
    stale = Workspace(space.keeper)
    space.current = "clubs.csv"
    running = race(space, generations=100_000)
    running.wait(0.5)
    assert [each.id for each in space.studies_with("clubs.csv")] == [4, 2, 1]
    space.remove("clubs.csv", erase=True)
    stale.open_hypergraphs["clubs.csv"].seeds = stale.choices[f"pin_{digest}"] = ("Zebedee",)
    space.keeper.exchange(stale)

    left = on_disk(home)
    words = (*FIRST, *SECOND, "xavi", "clubs.csv", "twin.csv", digest)
    assert [word for word in words if word.lower().encode() in left] == []
    assert (stored_hypergraphs(space), running.running) == ({other}, False)
    for tab in space, stale, restarted(home):
        assert (own(tab), tab.choices) == (["sheet 2"], spared)
        assert all(job.digests == {other} for job in tab.jobs.values())


def test_nothing_is_removed_when_the_history_cannot_be_erased(space):
    space.store.path.write_bytes(b"no database" * 99)
    with pytest.raises(InputError, match="damaged"):
        space.remove("clubs.csv", erase=True)
    assert "clubs.csv" in space.open_hypergraphs


def test_a_history_with_no_room_to_be_rewritten_does_not_stop_erasing(space, monkeypatch):
    def full(_):
        raise StoreError("the disk is full")

    finished_race(space)
    monkeypatch.setattr(Database, "scrub", full)
    space.remove("clubs.csv", erase=True)
    assert (own(space), space.store.listings()) == ([], [])
