import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hdpso_core as hd
from hdpso_core.cascade import full, two_layer
from hdpso_core.cascade.full import roll_back as full_roll_back
from hdpso_core.cascade.plain import PlainModel
from hdpso_core.cascade.trace import NEVER, trace_cascade
from hdpso_core.compiled import kernel
from tests.cases import expected, hypergraphs, public, thresholds


@kernel
def roll_back(cascade, size):
    full_roll_back(cascade, size)


toggles = st.lists(st.integers(0, 13), max_size=25)


@pytest.mark.parametrize(
    ("p", "size", "need"),
    [(0.28, 25, 7), (0.8, 5, 4), (0.1 + 0.2, 10, 3), (1, 9, 9), (1e-12, 9, 1), (0.500000001, 2, 2)],
)
def test_a_hyperedge_needs_the_ceiling_of_the_decimal_as_typed(p, size, need):
    assert hd.Threshold(p).needs(hd.Hypergraph.from_hyperedges([range(size)])).tolist() == [need]


def test_seven_of_twenty_five_fire_at_p_028_and_six_do_not():
    hypergraph = hd.Hypergraph.from_hyperedges([range(25)])
    assert [hd.spread(hypergraph, range(count), 0.28).spread for count in (6, 7)] == [6, 25]


def test_a_seed_outside_the_first_layer_does_not_help_the_second():
    hypergraph = hd.Hypergraph.from_hyperedges([["a", "b"], ["b", "s", "x"]])
    found = hd.spread(hypergraph, ["a", "s"], 0.5)
    assert (found.two_layer, found.active_by_round) == (3, [2, 3, 4])


def test_the_best_known_seeds_give_their_spread_fitness_and_rounds(shared):
    for case in expected(shared, "best-known.json"):
        hypergraph, p = public(shared, case["file"]), case["p"]
        found, seeds = hd.spread(hypergraph, case["seeds"], p), hypergraph.indices_of(case["seeds"])
        assert found.active_by_round == case["active_by_round"]
        plain = PlainModel(hypergraph, p)
        assert found.two_layer == plain.two_layer(seeds.tolist()) == case["two_layer"]
        assert found.spread == plain.spread(seeds.tolist()) == case["spread"]
        assert full.spread_of(full.new_cascade(hypergraph, p), seeds) == case["spread"]


@given(hypergraphs(), thresholds, toggles)
def test_the_two_layer_kernel_follows_any_adds_and_removes(hypergraph, p, nodes):
    plain, state, seeds = PlainModel(hypergraph, p), two_layer.new_two_layer(hypergraph, p), set()
    for node in (node % hypergraph.node_count for node in nodes):
        seeds ^= {node}
        fitness = two_layer.change_seed(state, node, 1 if node in seeds else -1)
        assert fitness == plain.two_layer(seeds)
        more = sorted({other % hypergraph.node_count for other in nodes[:3]} - seeds)
        asked = two_layer.fitness_with(state, np.array(more, dtype=np.int32))
        assert asked == plain.two_layer(seeds | set(more))


@given(hypergraphs(), thresholds, toggles)
def test_the_full_kernel_follows_any_adds_and_removes(hypergraph, p, nodes):
    """Removing a seed is rolling back to before it, and adding the later ones again."""
    plain, cascade, seeds, sizes = (
        PlainModel(hypergraph, p),
        full.new_cascade(hypergraph, p),
        [],
        [],
    )
    for node in (node % hypergraph.node_count for node in nodes):
        adding = [node]
        if node in seeds:
            at = seeds.index(node)
            roll_back(cascade, sizes[at])
            adding, seeds, sizes = seeds[at + 1 :], seeds[:at], sizes[:at]
        for seed in adding:
            seeds.append(seed)
            sizes.append(int(cascade.tally[full.SIZE]))
            full.add_seeds(cascade, np.array([seed], np.int32), np.empty(1, np.int32))
        active = set().union(*(turned for _, turned in plain.rounds(seeds)))
        assert set(np.flatnonzero(cascade.active)) == active
        assert cascade.tally[full.SIZE] == len(active)


@given(hypergraphs(), thresholds, toggles)
def test_the_trace_gives_the_plain_rounds_and_a_true_cause(hypergraph, p, nodes):
    seeds = [node % hypergraph.node_count for node in nodes[:4]]
    plain, trace = PlainModel(hypergraph, p), trace_cascade(hypergraph, p, seeds)
    rounds = plain.rounds(seeds)
    for number, (fired, turned) in enumerate(rounds):
        assert set(np.flatnonzero(trace.edge_round == number)) == fired
        assert set(np.flatnonzero(trace.node_round == number)) == turned
        for node in turned:
            causes = [edge for edge in fired if node in plain.members[edge]]
            assert trace.node_cause[node] == min(causes, default=NEVER)
    assert max(trace.edge_round.max(), trace.node_round.max()) < len(rounds)
