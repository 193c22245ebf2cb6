"""`reach` and `curve`: the studies whose runs hold the seeds for every k."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import hdpso_core as hd
from hdpso_core.cli import main
from hdpso_core.methods.parameters import MOST_EFFORT, MOST_GENERATIONS
from hdpso_core.results.findings import findings, study_of
from hdpso_core.studies.executing.execution import Execution
from hdpso_core.studies.executing.workers import Threads
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.storage.records import export_file, import_file, packed, unpacked
from tests.studies.made import timeless

DAVIS = hd.load("davis")
# Holds `reach(load("davis"), 0.7)` by revision 1 of HDPSO+, which ran at k = 1, 2, 4 and 3.
DOUBLED = Path(__file__).parent / "format_1" / "reach"


def test_reach_is_one_run_that_says_what_one_seed_fewer_reached():
    found = hd.reach(DAVIS, 0.7)
    assert [(row["k"], row["spread"]) for row in found.summary] == [(4, 18)]
    assert hd.spread(DAVIS, found.summary[0]["seeds"], 0.7).spread == 18
    assert [run.details["spreads"] for run in found.runs] == [[1, 2, 4, 18]]
    assert found.answer.endswith("found: with 3 it reached 4.")


def test_any_other_method_doubles_k_and_then_halves_the_gap():
    found = hd.reach(DAVIS, 0.7, method="exact")
    assert [run.k for run in found.runs] == [1, 2, 4, 3]
    assert found.answer.endswith("It is proven that 3 reach only 4.")


def test_a_stored_study_that_doubled_k_is_found_and_opens_whole(tmp_path):
    shutil.copy(DOUBLED / "history.sqlite", tmp_path)
    with pytest.warns(UserWarning, match="another revision"):
        found = hd.reach(DAVIS, 0.7, history=tmp_path)
    assert [(run.k, run.revision) for run in found.runs] == [(1, 1), (2, 1), (4, 1), (3, 1)]
    assert found.answer.endswith("found: with 3 it reached 4.")
    assert list(found.figures().popitem()[1].data[0].y) == [1, 2, 4, 18]
    assert len(import_file(export_file(study_of(found)), "old.hdpso").done) == 4


@pytest.mark.filterwarnings("ignore:The answers of")
def test_an_unfinished_one_goes_on_with_the_direct_search(tmp_path):
    with closing(sqlite3.connect(shutil.copy(DOUBLED / "history.sqlite", tmp_path))) as db, db:
        db.execute("DELETE FROM runs WHERE rowid > 2")
    found = hd.reach(DAVIS, 0.7, history=tmp_path)
    assert [(run.k, run.revision) for run in found.runs] == [(4, 2)]
    assert hd.reach(DAVIS, 0.7, history=tmp_path).runs == found.runs


def test_reach_has_an_answer_while_it_runs_and_keeps_it_when_stopped():
    hypergraph = hd.load("les-miserables")
    endless = {"generations": MOST_GENERATIONS, "effort": MOST_EFFORT}
    execution, told = Execution(Target.checked(hypergraph, 0.7, "hdpso-plus", endless)), []
    execution.run(Threads(1), news=lambda line: (told.append(line), execution.stop.set()))
    found = findings(execution.study, execution.done)
    (run,) = found.runs
    assert int(told[0].split()[2]) >= run.k
    assert run.ended == "stopped"
    assert hd.spread(hypergraph, run.seeds, 0.7).spread == run.spread >= 40
    assert found.answer.endswith("Fewer may be enough.")


def test_a_curve_has_the_optimum_and_its_seeds_for_every_k_with_any_number_of_workers():
    found, alone = (hd.curve(DAVIS, 5, [0.7, 0.8], workers=workers) for workers in (2, 1))
    assert timeless(found.runs) == timeless(alone.runs)
    assert [row["spread"] for row in found.summary] == [1, 2, 4, 18, 18, 1, 2, 3, 6, 7]
    for row in found.summary:
        assert len(set(row["seeds"])) == row["k"]
        assert hd.spread(DAVIS, row["seeds"], row["p"]).spread == row["spread"]
    assert found.answer.endswith("k = 3 to 4 at p = 0.7, where the spread goes from 4 to 18.")
    assert list(found.figures().popitem()[1].data[0].z[1]) == [1, 2, 3, 6, 7]


def test_the_curve_command_prints_a_row_for_each_k(capsys):
    main(["curve", "davis", "-k", "4", "-p", "0.7:0.8:0.1"])
    *_, last_row, _, note = capsys.readouterr().out.splitlines()
    assert last_row.split() == ["4", "18", "6"]
    assert note.startswith("Model: ")


@pytest.mark.parametrize(
    ("k", "p", "cause"),
    [(0, 0.5, "k"), (19, 0.5, "only 18"), (2000, 0.5, "1,000"), (3, [], "threshold"), (3, 7, "p")],
)
def test_a_curve_refuses_what_it_cannot_do(k, p, cause):
    with pytest.raises(hd.InputError, match=cause):
        hd.curve(DAVIS, k, p)


@pytest.mark.parametrize("study", [lambda: hd.curve(DAVIS, 4, 0.7), lambda: hd.reach(DAVIS, 0.7)])
@pytest.mark.parametrize(
    "forged", [{"spreads": [1, 2, 9, 18]}, {"owners": [0, 0, 0, 9]}, {"orders": "no"}]
)
def test_a_file_opens_as_it_was_but_not_with_a_forged_curve(study, forged):
    saved = study_of(study())
    assert import_file(export_file(saved), "a.hdpso").done == saved.done
    record = unpacked(export_file(saved))
    record["runs"][0]["details"] |= forged
    with pytest.raises(hd.InputError, match="damaged"):
        import_file(packed(record), "a.hdpso")
