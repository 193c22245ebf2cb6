import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hdpso_core as hd
from hdpso_core.cascade.plain import PlainModel
from hdpso_core.methods.baselines import ga
from hdpso_core.methods.rankings import pagerank
from hdpso_core.methods.stop import Stop
from tests.cases import expected, hypergraphs, public, thresholds


def test_the_deterministic_methods_give_the_expected_seeds_in_order(shared):
    for case in expected(shared, "baselines.json"):
        run = hd.run(public(shared, case["file"]), case["k"], case["p"], case["method"])
        assert (list(run.seeds), run.spread) == (case["seeds"], case["spread"]), case


def test_hci1_gives_its_authors_published_list(shared):
    hypergraph = public(shared, "hypergraph-2-ER-8751-3000.txt")
    published = (shared / "data/hci/Record-HCI1TM-SeedSet-Tr0.5.txt").read_text().split()
    run = hd.run(hypergraph, 576, 0.5, "hci1")
    assert (list(run.seeds), run.spread) == (published, 8457)
    assert (
        hd.run(hypergraph, 550, 0.5, "hci2").spread
        < 8457
        <= hd.run(hypergraph, 551, 0.5, "hci2").spread
    )


@pytest.mark.parametrize(
    ("file", "spreads"),
    [("MAG-10.txt", [34211, 34682, 34730]), ("Mathoverflow-answers.txt", [158, 237, 398])],
)
def test_the_large_data_sets_give_the_expected_spreads(shared, file, spreads):
    hypergraph = public(shared, file)
    assert [hd.run(hypergraph, 20, 0.5, name).spread for name in ("hhd", "hci1", "hci2")] == spreads


@given(hypergraphs())
def test_pagerank_equals_networkx(hypergraph):
    shared_edges = (hypergraph.incidence() @ hypergraph.incidence().T).toarray()
    np.fill_diagonal(shared_edges, 0)
    theirs = nx.pagerank(nx.from_numpy_array(shared_edges), tol=1e-13, max_iter=1000)
    assert pagerank(hypergraph, Stop()) == pytest.approx(list(theirs.values()), abs=1e-10)


@pytest.mark.parametrize("name", ["greedy", "hci1", "hci2"])
@given(hypergraphs(), thresholds, st.integers(1, 8))
def test_the_adaptive_methods_equal_scoring_every_node_afresh(name, hypergraph, p, k):
    plain, hyperdegrees, seeds = PlainModel(hypergraph, p), hypergraph.hyperdegrees, []
    nodes = range(hypergraph.node_count)

    def score(node, active):
        if name == "greedy":
            return plain.spread([*seeds, node]), hyperdegrees[node]
        near = [
            plain.members[e]
            for e in plain.edges_of[node]
            if len(plain.members[e] & active) == plain.need[e] - 1
        ]
        others = [other for members in near for other in members - active - {node}]
        return hyperdegrees[node] + (len(others) if name == "hci1" else hyperdegrees[others].sum())

    while len(seeds) < min(k, len(nodes)):
        active = set().union(*(turned for _, turned in plain.rounds(seeds)))
        if inactive := [node for node in nodes if node not in active]:
            seeds.append(max(inactive, key=lambda node: score(node, active)))
        else:
            seeds.append(max((n for n in nodes if n not in seeds), key=hyperdegrees.__getitem__))
    assert hd.run(hypergraph, len(seeds), p, name).seeds == hypergraph.labels_of(seeds)


def test_crossover_trades_one_stretch_and_repairs_repeats():
    rng = np.random.default_rng(0)
    apart = np.tile(np.arange(12, dtype=np.int32).reshape(2, 6), (200, 1))
    traded = ga.cross(apart, 0.8, 12, rng) != apart
    assert traded.any(axis=1).mean() == pytest.approx(0.8, abs=0.08)
    assert (np.abs(np.diff(traded.astype(int), prepend=0, append=0)).sum(axis=1) <= 2).all()
    clashing = np.tile(np.array([[0, 1, 2, 3], [3, 2, 1, 0]], dtype=np.int32), (50, 1))
    assert all(len(set(child)) == 4 for child in ga.cross(clashing, 1.0, 6, rng).tolist())


def test_a_tournament_of_three_favours_the_fit():
    winners = ga.select(np.arange(10_000) % 2, np.random.default_rng(0))
    assert (winners % 2).mean() == pytest.approx(1 - 0.5**3, abs=0.01)
