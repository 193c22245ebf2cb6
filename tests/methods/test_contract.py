"""What holds for every registered method."""

import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hdpso_core as hd
from hdpso_core.cascade.plain import PlainModel
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.parameters import MOST_EFFORT, MOST_GENERATIONS
from hdpso_core.methods.registry import METHODS
from hdpso_core.methods.stop import Stop
from hdpso_core.studies.runs.searching import run_method
from tests.cases import hypergraphs, thresholds

pytestmark = pytest.mark.parametrize("name", METHODS)
build = hd.Hypergraph.from_hyperedges
QUICK = {"particles": 7, "generations": 6, "pl": 0.5}
ENDLESS = {"generations": MOST_GENERATIONS, "effort": MOST_EFFORT}
AWKWARD = {
    "k = 1": (hd.load("tiny"), 1, 0.5),
    "k = n": (hd.load("tiny"), 12, 0.6),
    "k = n - 1": (hd.load("tiny"), 11, 0.9),
    "p = 1": (hd.load("davis"), 4, 1),
    "isolated nodes": (build([[1, 2, 3], [3, 4]], nodes=range(12)), 7, 0.6),
    "components": (build([[1, 2, 3], [4, 5, 6], [7, 8], [9]]), 3, 0.6),
    "one hyperedge": (build([range(9)]), 3, 0.3),
    "one node": (build([["only"]]), 1, 0.5),
    "no neighbours": (build([[1], [2], [3], [3]]), 2, 0.5),
}


def assert_sound(run, hypergraph):
    assert len(set(run.seeds)) == len(run.seeds) == run.k
    plain, seeds = PlainModel(hypergraph, run.p), hypergraph.indices_of(run.seeds).tolist()
    assert run.spread == plain.spread(seeds)
    assert run.fitness in (run.spread, plain.two_layer(seeds))
    assert list(run.history) == sorted(run.history)


@pytest.mark.parametrize("case", AWKWARD)
def test_it_is_sound_on_awkward_problems(name, case):
    hypergraph, k, p = AWKWARD[case]
    assert_sound(hd.run(hypergraph, k, p, name, **METHODS[name].pick(QUICK)), hypergraph)


@settings(max_examples=30)
@given(hypergraphs(), st.integers(1, 14), thresholds)
def test_it_is_sound_on_any_small_problem(name, hypergraph, k, p):
    run = hd.run(hypergraph, min(k, hypergraph.node_count), p, name, **METHODS[name].pick(QUICK))
    assert_sound(run, hypergraph)


def test_a_random_seed_repeats_it_whatever_the_order_of_the_hyperedges(name):
    hypergraph, values = hd.load("les-miserables"), METHODS[name].pick({**QUICK, "effort": 0.01})
    reordered = build(hypergraph.hyperedges()[::-1])
    one, again = (hd.run(h, 6, 0.7, name, random_seed=5, **values) for h in (hypergraph, reordered))
    assert (one.seeds, one.history, one.evaluations) == (
        again.seeds,
        again.history,
        again.evaluations,
    )
    runs = (hd.run(hypergraph, 6, 0.7, name, random_seed=seed, **values) for seed in range(6))
    others = {(run.seeds, run.evaluations) for run in runs}
    assert (len(others) > 1) == METHODS[name].stochastic


def test_it_answers_even_when_stopped_before_it_starts(name):
    hypergraph, stop = hd.load("les-miserables"), Stop()
    stop.set()
    run = run_method(Problem(hypergraph, 9, 0.7), name, METHODS[name].pick(ENDLESS), stop=stop)
    assert (run.ended, len(run.history)) == ("stopped", 1)
    assert_sound(run, hypergraph)


def test_endless_work_ends_at_a_time_limit_or_a_stop(name):
    hypergraph, stop = hd.generate("uf", 300, 300, size=4), Stop()
    problem, values = Problem(hypergraph, 20, 0.7), METHODS[name].pick(ENDLESS)
    limited = run_method(problem, name, values, time_limit=0.05)
    threading.Timer(0.05, stop.set).start()
    stopped = run_method(problem, name, values, stop=stop)
    assert_sound(limited, hypergraph)
    assert_sound(stopped, hypergraph)
    if values:
        assert (limited.ended, stopped.ended) == ("time limit", "stopped")
        assert not limited.proven_optimal


def global_state():
    """A draw mostly moves only the position. The key changes once in 624 draws."""
    _, key, position, *_ = np.random.get_state()
    return key.tolist(), position


def test_it_leaves_the_global_generator_alone(name):
    before = global_state()
    hd.run(hd.load("tiny"), 2, 0.6, name, **METHODS[name].pick(QUICK))
    assert global_state() == before
