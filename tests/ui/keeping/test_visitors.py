"""A shared server keeps its visitors apart, and forgets them after the time that it states."""

import time

import pytest

from hdpso_core.errors import InputError
from hdpso_core.ui import access, hosting
from hdpso_core.ui.keeping import visitors
from hdpso_core.ui.keeping.open_hypergraph import Upload
from hdpso_core.ui.workspace import Workspace
from tests.ui.keeping.made import club, finished_race, own, race

ANA, BO = "a" * 64, "b" * 64
ABSENCE, LIFE = 60 * hosting.ABSENT_MINUTES, 3600 * hosting.KEPT_HOURS


def tab_of(token):
    return Workspace(visitors.keeper_of(token))


@pytest.fixture
def ana(monkeypatch):
    monkeypatch.setenv("HDPSO_SHARED", "1")
    space = tab_of(ANA)
    space.add(**club(*"abcde"))
    return space


def test_visitors_are_apart_also_after_a_restart(ana, home):
    finished_race(ana)
    visitors.close_all()
    assert (tab_of(ANA).current, len(tab_of(ANA).store.listings())) == ("clubs.csv", 1)
    for other in tab_of(BO), tab_of(None):
        assert (own(other), other.jobs, other.store.listings()) == ([], {}, [])
    assert not [path for path in home.rglob("*") if ANA in path.name]


def test_a_study_goes_on_through_a_brief_absence_and_stops_after_a_long_one(ana):
    job = race(ana, generations=100_000)
    visitors.tidy(time.time() + ABSENCE - 30)
    assert not job.execution.stop.is_set()
    visitors.tidy(time.time() + ABSENCE + 30)
    assert job.execution.stop.is_set()


def test_a_second_tab_is_no_way_to_run_a_second_study(ana):
    second = tab_of(ANA)
    race(ana, generations=100_000)
    with pytest.raises(InputError, match="one study of yours"):
        race(second)


@pytest.mark.parametrize("restart", [False, True])
def test_what_a_visitor_left_is_erased_after_the_stated_time(ana, home, restart):
    finished_race(ana)
    if restart:
        visitors.close_all()
    visitors.tidy(time.time() + LIFE - 60)
    assert ana.store.path.exists()
    visitors.tidy(time.time() + LIFE + 60)
    assert list((home / "visitors").iterdir()) == []
    assert "clubs.csv" not in tab_of(ANA).open_hypergraphs


def test_an_open_tab_is_never_erased(ana, monkeypatch):
    monkeypatch.setattr(access, "is_connected", lambda token: token == ANA)
    visitors.tidy(time.time() + 9 * LIFE)
    assert (ana.keeper.closed, ana.keeper.folder.exists()) == (False, True)


def test_a_visitor_can_erase_all_at_once(ana, home):
    job = race(ana, generations=100_000)
    job.wait(0.5)
    visitors.erase_visitor(ANA)
    ana.k = 2
    ana.keeper.keep()
    assert (job.running, list((home / "visitors").iterdir())) == (False, [])


def test_a_server_with_no_home_to_write_to_still_saves_its_visitors_studies(home, monkeypatch):
    home.touch()
    space = tab_of(BO)
    assert (finished_race(space).execution.unsaved, space.keeper.problem) == (None, None)


def test_a_visitor_cannot_fill_the_disk_with_uploads(ana):
    padded = Upload((("big.csv", bytes(hosting.SHARED_MEGABYTES * 10**6 + 1)),))
    for replacing in None, "clubs.csv":
        with pytest.raises(InputError, match="MB in all"):
            ana.add(club(*"uvwx")["hypergraph"], replacing, padded)
    assert ana.hypergraph.labels == tuple("abcde")
