"""What a reload, a second tab, a restart and a bad disk do to a workspace."""

import errno
import json
import os
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

from hdpso_core.errors import InputError
from hdpso_core.ui.keeping import folder
from hdpso_core.ui.keeping.state import State
from hdpso_core.ui.workspace import Workspace
from tests.ui.keeping.made import club, finished_race, own, race, restarted

PEOPLE = ("Ana", "Bo", "Cy", "Di", "Éli")
ATOMS = some.none() | some.booleans() | some.integers() | some.floats(allow_nan=False) | some.text()
VALUES = some.recursive(
    ATOMS,
    lambda inner: some.lists(inner) | some.tuples(inner, inner) | some.dictionaries(ATOMS, inner),
    max_leaves=8,
)


def files_in(home):
    return {path.name: path.read_bytes() for path in (home / "workspace").iterdir()}


@pytest.fixture
def space(home):
    space = restarted(home)
    space.add(**club(*PEOPLE))
    return space


def test_a_restart_keeps_the_uploads_the_settings_and_the_last_result(space, home):
    done = finished_race(space).execution.done
    space.k, space.p, space.seeds = 3, 0.4, ("Bo", "Éli")
    space.open_hypergraphs["davis"].k = 7
    space.choices |= {"hdpso.omega": np.float64(1.25), "runs": np.int64(3), "odd": object()}
    space.keeper.keep()

    later, given = restarted(home), club(*PEOPLE)
    assert (later.current, later.k, later.p, later.seeds) == ("clubs.csv", 3, 0.4, ("Bo", "Éli"))
    assert (later.open_hypergraphs["davis"].k, later.choices) == (
        7,
        {"hdpso.omega": 1.25, "runs": 3},
    )
    assert later.hypergraph.digest == given["hypergraph"].digest
    assert later.hypergraph.origin == given["hypergraph"].origin
    assert later.open_hypergraphs["clubs.csv"].upload == given["upload"]
    assert later.jobs["race"].execution.done == done
    assert finished_race(later).execution.done.keys() == done.keys()


def test_a_workspace_of_format_1_opens_whole(home):
    shutil.copytree(Path(__file__).parent / "format_1", home)
    space = restarted(home)
    assert (space.keeper.problem, space.keeper.loss()) == (None, None)
    assert (space.current, space.k, space.p, space.seeds) == ("clubs.csv", 3, 0.4, ("Bo", "Éli"))
    assert space.hypergraph.hyperedges() == [["Ana", "Bo", "Cy"], ["Cy", "Di", "Éli"]]
    assert (space.hypergraph.names[0], space.hypergraph.origin.file) == ("Dr Ana", "clubs.csv")
    assert space.open_hypergraphs["clubs.csv"].upload == club(*PEOPLE)["upload"]
    assert len(space.open_hypergraphs["clubs.csv"].earlier) == 1
    assert space.choices == {"hdpso.omega": 1.25, "undo": [("Ana",), ()], "costs": {2: None}}
    assert [run.spread for run in space.jobs["race"].execution.done.values()] == [3]


def test_a_workspace_of_format_2_opens_whole(home):
    shutil.copytree(Path(__file__).parent / "format_2", home)
    space = restarted(home)
    assert (space.keeper.problem, space.keeper.loss()) == (None, None)
    assert (space.current, space.k, space.p, space.seeds) == ("teams.csv", 2, 0.4, ("E1",))
    assert space.hypergraph.names == ("Ana Li", "Cy Ng", "Di Fox")
    assert space.hypergraph.edge_attributes == ({"Day": "Mon"}, {"Day": "Tue"})
    upload = space.open_hypergraphs["teams.csv"].upload
    assert upload.options == {"without": "Status=Left", "join": "staff.csv"}
    assert [name for name, _ in upload.files] == ["teams.csv", "staff.csv"]


@settings(max_examples=40)
@given(choice=VALUES)
def test_any_choice_of_plain_values_comes_back_as_it_was(choice):
    text = json.dumps(folder._encoded(choice))
    assert repr(folder._decoded(json.loads(text))) == repr(choice)


def test_only_what_changed_is_written(home):
    space = restarted(home)
    space.keeper.exchange(space)
    assert not home.exists()
    space.add(**club(*PEOPLE))

    def inodes():
        return {path.name: path.stat().st_ino for path in space.keeper.folder.iterdir()}

    first = inodes()
    space.keeper.exchange(space)
    assert inodes() == first
    space.k = 2
    space.keeper.keep()
    assert [name for name, inode in inodes().items() if inode != first[name]] == ["workspace.json"]


def test_a_new_tab_starts_from_the_latest_and_then_goes_its_own_way(space):
    space.k, space.choices["lesson"] = 2, 4
    second = Workspace(space.keeper)
    assert (second.current, second.k, second.choices) == ("clubs.csv", 2, {"lesson": 4})

    second.choices["lesson"], second.k = 1, 3
    second.add(**club("U", "V", "W", "X", name="staff.csv"))
    space.p, space.choices["runs"] = 0.9, 12
    space.keeper.exchange(space)
    assert (space.current, space.k, space.choices["lesson"]) == ("clubs.csv", 2, 4)
    assert "staff.csv" in space.open_hypergraphs

    third = Workspace(space.keeper)
    assert (third.current, third.k, third.p) == ("clubs.csv", 3, 0.9)
    assert third.choices == {"lesson": 1, "runs": 12}


def test_two_tabs_that_load_other_files_of_one_name_keep_both(space):
    second = Workspace(space.keeper)
    first = space.add(**club(*"abcd", name="new.csv"))
    assert second.add(**club(*"efg", name="new.csv")) != first


def test_a_running_study_is_found_again(space):
    older = Workspace(space.keeper)
    job = race(space, generations=100_000)
    reloaded = Workspace(space.keeper)
    assert (reloaded.jobs["race"], reloaded.runs_elsewhere) == (job, False)
    assert (older.running, older.runs_elsewhere) == ([job], True)
    space.keeper.close()
    job.wait(120)
    assert not job.running


def test_a_deleted_study_leaves_its_panel_empty(space, home):
    space.store.delete(finished_race(space).execution.study_id)
    later = restarted(home)
    assert (later.jobs, later.keeper.problem) == ({}, None)


def test_two_servers_on_one_home_lose_nothing_and_bring_nothing_back(space, home):
    other = restarted(home)
    other.add(**club(*"uvwx", name="staff.csv"))
    space.remove("clubs.csv")
    other.choices["runs"] = 5
    other.keeper.keep()
    later = restarted(home)
    assert (own(later), later.choices) == (["staff.csv"], {"runs": 5})


def test_two_servers_that_write_at_the_same_moment_lose_nothing(home):
    start = threading.Barrier(2)

    def serve(side):
        space = restarted(home)
        start.wait()
        for number in range(10):
            space.add(**club(*(f"{side}{number}{x}" for x in "abcd"), name=f"{side}{number}.csv"))
        return space.keeper.problem, space.keeper.loss()

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(serve, "LR")) == [(None, None)] * 2
    later = restarted(home)
    assert (len(own(later)), later.keeper.loss()) == (20, None)


def test_removing_on_a_full_disk_makes_room_and_lasts(space, home, monkeypatch):
    sync = os.fsync

    def full_while_it_is_there(handle):
        if list(space.keeper.folder.glob("*.upload")):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        sync(handle)

    monkeypatch.setattr(os, "fsync", full_while_it_is_there)
    space.choices["runs"] = 5
    space.keeper.keep()
    assert "No space left" in space.keeper.problem
    space.remove("clubs.csv")
    later = restarted(home)
    assert (space.keeper.problem, own(later), later.keeper.loss()) == (None, [], None)


def test_deleting_the_folder_starts_afresh(space):
    shutil.rmtree(space.keeper.folder)
    assert Workspace(space.keeper).copy().equals(State())


def test_a_reset_keeps_the_hypergraphs_and_the_history(space, home):
    finished_race(space)
    space.choices["runs"], space.open_hypergraphs["davis"].k = 5, 1
    space.reset()
    later = restarted(home)
    assert (later.choices, later.jobs, later.open_hypergraphs["davis"]) == (
        {},
        {},
        State().open_hypergraphs["davis"],
    )
    assert (later.current, len(later.store.listings())) == ("clubs.csv", 1)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: data[:90], "damaged"),
        (lambda data: b"", "damaged"),
        (lambda data: b"[1]", "damaged"),
        (lambda data: b"\xff" * len(data), "damaged"),
        (lambda data: data.replace(b'"current": "c', b'"current": "x'), "damaged"),
        (lambda data: data.replace(b'"format_version": 2', b'"format_version": 3'), "newer"),
    ],
)
def test_an_unreadable_workspace_gets_a_notice_and_is_left_as_it_is(space, home, spoil, cause):
    index = space.keeper.folder / "workspace.json"
    index.write_bytes(spoil(index.read_bytes()))
    before, later = files_in(home), restarted(home)
    later.add(**club(*"uvwx", name="staff.csv"))
    assert cause in later.keeper.problem
    assert (files_in(home), later.keeper.damaged) == (before, cause == "damaged")
    with pytest.raises(InputError, match="may remain"):
        later.remove("staff.csv", erase=True)

    later.add(**club(*"uvwx", name="staff.csv"))
    later.keeper.discard_damaged()
    assert (later.keeper.problem, own(restarted(home))) == (None, ["staff.csv"])


@pytest.mark.parametrize("kind", ["hypergraph", "upload"])
def test_no_damage_to_a_large_file_goes_unnoticed_or_costs_more_than_that_file(space, home, kind):
    path = next(space.keeper.folder.glob(f"*.{kind}"))
    space.add(**club(*"uvwx", name="staff.csv"))
    whole, index = files_in(home), space.keeper.folder / "workspace.json"
    data, wanted = whole[path.name], space.open_hypergraphs["clubs.csv"]
    flipped = [data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :] for at in range(len(data))]
    for spoiled in [b"", data[:-9], *flipped]:
        path.write_bytes(spoiled)
        state, lost = folder.read(index.parent, space.store)
        assert "staff.csv" in state.open_hypergraphs
        assert lost == ["clubs.csv"] or wanted.has_source_of(state.open_hypergraphs["clubs.csv"])
    path.unlink()
    assert "clubs.csv is damaged" in restarted(home).keeper.loss()
    assert restarted(home).keeper.loss() is None


def test_a_full_disk_gets_a_notice_and_spoils_nothing(space, home, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = files_in(home)
    monkeypatch.setattr("hdpso_core.ui.keeping.keeper._RETRY_SECONDS", 0)
    with monkeypatch.context() as disk:
        disk.setattr(os, "fsync", full)
        space.add(**club(*"uvwx", name="staff.csv"))
    assert "No space left" in space.keeper.problem
    assert (files_in(home), Workspace(space.keeper).current) == (before, "staff.csv")
    assert (space.keeper.problem, restarted(home).current) == (None, "staff.csv")


def test_a_home_that_is_no_folder_gets_a_notice(home):
    home.touch()
    space = restarted(home)
    space.add(**club(*PEOPLE))
    assert "will not outlast a restart" in space.keeper.problem
