from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hdpso_core as hd
from hdpso_core.cascade.full import new_cascade, spread_of
from hdpso_core.cascade.plain import PlainModel
from hdpso_core.methods import exact
from tests.cases import expected, hypergraphs, public, thresholds


@settings(max_examples=300)
@given(hypergraphs(most_nodes=11), thresholds, st.integers(1, 5))
def test_it_equals_brute_force(hypergraph, p, k):
    k, plain = min(k, hypergraph.node_count), PlainModel(hypergraph, p)
    run = hd.run(hypergraph, k, p, "exact")
    assert run.proven_optimal
    assert run.spread == max(map(plain.spread, combinations(range(hypergraph.node_count), k)))


@pytest.mark.parametrize("first_attempt", [10**9, 50])
def test_it_equals_brute_force_where_large_hyperedges_overlap(first_attempt, monkeypatch):
    """There the bars prune most. After a short first attempt it goes on from where it stood."""
    monkeypatch.setattr(exact, "_FIRST_ATTEMPT", first_attempt)
    monkeypatch.setattr(exact, "hdpso_plus", lambda *_: [exact.Step(np.arange(5), 5)])
    rng, sets = np.random.default_rng(0), np.array(list(combinations(range(15), 5)), dtype=np.int32)
    for _ in range(30):
        edges = [rng.choice(15, rng.integers(4, 10), replace=False) for _ in range(12)]
        hypergraph = hd.Hypergraph.from_hyperedges(edges, nodes=range(15))
        cascade, run = new_cascade(hypergraph, 0.75), hd.run(hypergraph, 5, 0.75, "exact")
        assert run.proven_optimal
        assert run.spread == max(spread_of(cascade, seeds) for seeds in sets)


@pytest.mark.parametrize(("p", "optima"), [(0.7, [1, 2, 4, 18, 18]), (0.8, [1, 2, 3, 6, 7])])
@pytest.mark.parametrize("name", ["exact", "hdpso-plus"])
def test_the_davis_optima(name, p, optima):
    assert [hd.run(hd.load("davis"), k, p, name).spread for k in range(1, 6)] == optima


def test_it_proves_the_known_optima_of_real_data(shared):
    for case in expected(shared, "proven.json"):
        run = hd.run(public(shared, case["file"]), case["k"], case["p"], "exact")
        assert (run.spread, run.proven_optimal) == (case["spread"], True)


def test_out_of_effort_it_says_so_and_gives_the_answer_of_hdpso_plus_for_random_seed_0():
    problem = (hd.generate("uf", 100, 100, size=4), 12, 0.7)
    run, plus = (
        hd.run(*problem, "exact", effort=1e-6, random_seed=7),
        hd.run(*problem, "hdpso-plus"),
    )
    assert (run.ended, run.proven_optimal) == ("finished", False)
    assert (set(run.seeds), run.spread) == (set(plus.seeds), plus.spread)
