from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hdpso_core as hd
from hdpso_core.cascade.full import new_cascade
from hdpso_core.cascade.plain import PlainModel
from hdpso_core.methods.chains import frontier, seeding
from hdpso_core.methods.chains.answers import fewest_seeds, spread_curve
from hdpso_core.methods.chains.editor import ChainEditor
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.hdpso_plus import hdpso_plus
from hdpso_core.methods.plus_parameters import PlusParameters
from hdpso_core.methods.stop import Stop
from tests.cases import PAPER_CASES, expected, hypergraphs, public, thresholds

some_nodes = st.lists(st.integers(0, 13), min_size=1, max_size=9)


def searching(**values):
    return PlusParameters(**values), np.random.default_rng(0), Stop()


def distinct(hypergraph, nodes):
    return list(dict.fromkeys(node % hypergraph.node_count for node in nodes))


def assert_true_to_its_seeds(curve, plain):
    for k, spread in enumerate(curve.spreads.tolist(), start=1):
        seeds = curve.seeds(k).tolist()
        assert (len(set(seeds)), plain.spread(seeds)) == (k, spread)
    assert (np.diff(curve.spreads) >= 0).all()


@given(hypergraphs(), thresholds, some_nodes)
def test_any_small_seed_set_has_a_chain_that_does_as_well(hypergraph, p, nodes):
    seeds, plain = distinct(hypergraph, nodes), PlainModel(hypergraph, p)
    editor = ChainEditor(hypergraph, p, 99, *searching()[1:])
    editor.load_seeds(np.array(seeds, dtype=np.int32), hypergraph.node_count)
    assert editor.surplus + len(seeds) >= plain.spread(seeds)
    again, spreads = editor.exactly_k_seeds_for(editor.current.listed(), len(seeds))
    assert plain.spread(again.tolist()) == spreads[-1] >= plain.spread(seeds)


@given(hypergraphs(), thresholds, some_nodes, st.integers(0, 4))
def test_pruning_any_small_seed_set_equals_dropping_one_at_a_time(hypergraph, p, nodes, slack):
    kept, plain = distinct(hypergraph, nodes), PlainModel(hypergraph, p)
    seeds, goal = np.array(kept, dtype=np.int32), max(1, plain.spread(kept) - slack)
    for seed in seeds.tolist():
        if plain.spread(set(kept) - {seed}) >= goal:
            kept.remove(seed)
    scratch = np.empty(64, dtype=np.int64)
    seeding.prune(new_cascade(hypergraph, p), seeds, goal, scratch, 10**9, Stop().flag)
    assert seeds[seeds >= 0].tolist() == kept


@settings(max_examples=40)
@given(hypergraphs(most_nodes=9), thresholds, st.integers(1, 9))
def test_the_curve_and_the_fewest_seeds_are_optimal_on_any_small_problem(hypergraph, p, goal):
    plain, nodes = PlainModel(hypergraph, p), hypergraph.node_count
    best = [max(map(plain.spread, combinations(range(nodes), k + 1))) for k in range(nodes)]
    *_, whole = spread_curve(
        Problem(hypergraph, nodes, p), *searching(particles=500, generations=3)
    )
    assert_true_to_its_seeds(whole, plain)
    assert whole.spreads.tolist() == best
    goal = min(goal, nodes)
    *_, fewest = fewest_seeds(hypergraph, p, goal, *searching(particles=500, generations=3))
    assert_true_to_its_seeds(fewest, plain)
    assert len(fewest.spreads) == 1 + sum(spread < goal for spread in best)


def test_curves_stay_true_on_the_awkward_path_where_budgets_share_chains(monkeypatch):
    monkeypatch.setattr(frontier, "_MOST_ENTRIES", 1)
    hypergraph = hd.generate("uf", 600, 300, size=3, whole=True)
    plain, brief = PlainModel(hypergraph, 0.6), {"effort": 0.002}
    *_, whole = spread_curve(Problem(hypergraph, 250, 0.6), *searching(**brief))
    answers = list(fewest_seeds(hypergraph, 0.6, 590, *searching(**brief)))
    for curve in (whole, answers[0], answers[-1]):
        assert_true_to_its_seeds(curve, plain)
    sizes = [len(curve.spreads) for curve in answers]
    assert sizes == sorted(sizes, reverse=True)
    assert all(curve.spreads[-2] < 590 <= curve.spreads[-1] for curve in answers)


def test_a_hyperedge_dearer_than_the_largest_move_is_no_obstacle_to_the_fewest_seeds():
    hypergraph = hd.Hypergraph.from_hyperedges([range(5000), *([n, -n] for n in range(1, 9))])
    first = next(fewest_seeds(hypergraph, 0.6, 5000, *searching()))
    assert len(first.spreads) == 3000


@given(hypergraphs(), thresholds, st.integers(1, 6))
def test_hdpso_plus_never_ends_below_hci2(hypergraph, p, k):
    problem = (hypergraph, min(k, hypergraph.node_count), p)
    assert hd.run(*problem, "hdpso-plus", generations=0).spread >= hd.run(*problem, "hci2").spread


def test_at_a_large_k_hdpso_plus_takes_the_largest_components_as_greedy_does():
    """Pairs at p = 0.5 spread through whole components, where greedy is optimal."""
    problem = (hd.generate("uf", 20_000, 8000, size=2, whole=True), 1000, 0.5)
    assert hd.run(*problem, "hdpso-plus", generations=0).spread == hd.run(*problem, "greedy").spread


def test_a_parameter_without_effect_changes_nothing_and_gets_a_notice():
    problem, idle = (hd.load("les-miserables"), 8, 0.7), {"omega": 0.1, "c1": 0, "c2": 0, "tau": 4}
    usual = hd.run(*problem, "hdpso-plus", generations=9)
    with pytest.warns(UserWarning, match="ω, c₁, c₂ and τ have no effect"):
        other = hd.run(*problem, "hdpso-plus", generations=9, **idle)
    assert (usual.seeds, usual.evaluations) == (other.seeds, other.evaluations)
    assert PlusParameters(tau=2).warning().startswith("τ has no effect")
    assert PlusParameters(particles=3, generations=1, largest_move=2, effort=1).warning() is None


@pytest.mark.parametrize("less", [{"particles": 6}, {"effort": 1e-4}, {"largest_move": 1}])
def test_each_other_parameter_bounds_the_search(less):
    problem = (hd.load("les-miserables"), 8, 0.7, "hdpso-plus")
    assert hd.run(*problem, **less).evaluations < hd.run(*problem).evaluations / 2


def comes_to(spread, problem, random_seed=0, **values):
    """Whether HDPSO+ finds seeds with this spread. It is not run on once it has."""
    rng = np.random.default_rng(random_seed)
    for step in hdpso_plus(problem, PlusParameters(**values), rng, Stop()):
        if step.fitness >= spread:
            return PlainModel(problem.hypergraph, problem.p).spread(step.seeds.tolist()) >= spread
    return False


@pytest.mark.parametrize("file", PAPER_CASES)
def test_hdpso_plus_reaches_the_best_known_spread(shared, file):
    best = next(case for case in expected(shared, "best-known.json") if case["file"] == file)
    assert comes_to(best["spread"], Problem(public(shared, file), 20, best["p"]))


@pytest.mark.parametrize("random_seed", range(3))
def test_hdpso_plus_finds_the_large_cascade_just_past_a_jump(shared, random_seed):
    problem = Problem(public(shared, "Music-Rev.txt"), 18, 0.7)
    assert comes_to(570, problem, random_seed, generations=30)


def test_the_fewest_seeds_come_within_2_percent_of_the_references(shared):
    for case in expected(shared, "fewest.json"):
        hypergraph = public(shared, case["file"])
        for curve in fewest_seeds(hypergraph, case["p"], case["nodes"], *searching()):
            if near := len(curve.spreads) <= max(1.02 * case["k"], case["k"] + 1):
                break
        assert near, case["file"]
