"""A user's function is timed and counted as our own methods are."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import hdpso_core as hd
from hdpso_core.studies.runs import searching as runs

NOVEL = hd.load("les-miserables")


def endless(hypergraph, k, p, rng):
    score = hd.evaluator(hypergraph, p)
    while True:
        yield max((rng.choice(hypergraph.labels, k, replace=False) for _ in range(7)), key=score)


def test_each_search_ends_at_its_first_step_past_equal_evaluations(tmp_path):
    field = ["hdpso", "ga", "hdpso-plus", endless, "hhd"]
    found = hd.compare(NOVEL, 5, 0.8, field, runs=1, equal_evaluations=3000, particles=8)
    for run in found.runs[:-1]:
        assert run.evaluations == run.evaluation_history[-1] > 3000, run.method
        assert max(run.evaluation_history[:-1], default=0) <= 3000, run.method
        assert run.ended == "finished"
    assert len(found.runs[1].history) == 376  # The GA scores its 8 in each generation.
    assert found.runs[-1].most_evaluations is None
    hd.export(found, tmp_path / "study.hdpso")
    again = hd.open_study(tmp_path / "study.hdpso").runs
    assert [run.evaluation_history for run in again] == [r.evaluation_history for r in found.runs]


def test_a_time_limit_still_cuts_equal_evaluations():
    found = hd.compare(NOVEL, 5, 0.8, [endless], runs=1, equal_evaluations=10**12, time_limit=0.05)
    assert found.runs[0].ended == "time limit"


def returning(hypergraph, k, p, rng):
    return hypergraph.labels[:k]


def yielding(hypergraph, k, p, rng):
    while True:
        yield hypergraph.labels[:k]


@pytest.mark.parametrize("function", [returning, yielding])
def test_a_function_that_counts_no_evaluations_is_refused(function):
    with pytest.raises(hd.InputError, match="counts no evaluations"):
        hd.compare(NOVEL, 5, 0.8, ["hhd", function], runs=1, equal_evaluations=100)


def test_calls_count_wherever_the_evaluator_was_made_and_until_the_function_ends():
    made_before = hd.evaluator(NOVEL, 0.8)

    def mine(hypergraph, k, p, rng):
        seeds = hypergraph.labels[:k]
        made_before(seeds)
        yield seeds
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(hd.evaluator(hypergraph, p), [seeds] * 10))
        time.sleep(0.05)

    for run in hd.compare(NOVEL, 5, 0.8, [mine], runs=3, workers=3).runs:
        assert (run.evaluation_history, run.evaluations) == ((1,), 11)
        assert run.seconds >= run.time_history[0] + 0.05


def test_the_two_layer_state_is_built_once_for_all_yields(monkeypatch):
    built, build = [], runs.new_two_layer
    hd.run(NOVEL, 5, 0.8, returning)
    monkeypatch.setattr(runs, "new_two_layer", lambda *given: built.append(1) or build(*given))
    hd.run(NOVEL, 5, 0.8, lambda h, k, p, rng: (h.labels[at : at + k] for at in range(20)))
    assert len(built) == 1
