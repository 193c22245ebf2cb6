"""The compiled HDPSO is the plain one that students read."""

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import hdpso_core as hd
from hdpso_core.cascade.plain import PlainModel
from hdpso_core.methods import hdpso, paper
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.stop import Stop
from tests.cases import hypergraphs, thresholds

parameters = st.builds(
    hdpso.HdpsoParameters,
    particles=st.integers(1, 6),
    generations=st.integers(0, 6),
    omega=st.sampled_from([0, 0.7, 1.5]),
    tau=st.sampled_from([0.4, 1, 1.5]),
    pl=st.sampled_from([0, 0.3, 1]),
    slot_probability=st.sampled_from([0.2, 1]),
)


def assert_same(hypergraph, k, p, chosen, random_seed):
    ours, theirs = (np.random.default_rng(random_seed) for _ in range(2))
    plain = PlainModel(hypergraph, p)
    wanted = [(best, paper.fitness(plain, best)) for best in paper.hdpso(plain, k, chosen, theirs)]
    steps = hdpso.hdpso(Problem(hypergraph, k, p), chosen, ours, Stop())
    assert [(step.seeds.tolist(), step.fitness) for step in steps] == wanted
    assert ours.random() == theirs.random()  # Both drew as many numbers.


@settings(max_examples=150)
@given(hypergraphs(most_edges=20), st.integers(1, 6), thresholds, parameters, st.integers(0, 999))
def test_the_compiled_swarm_follows_the_plain_one_seed_for_seed(hypergraph, k, p, chosen, seed):
    # Nodes without neighbours all score 0, and the paper does not say how to order them.
    assume(k <= np.count_nonzero(hypergraph.degrees))
    assert_same(hypergraph, k, p, chosen, seed)


def test_it_does_so_on_a_real_hypergraph():
    chosen = hdpso.HdpsoParameters(particles=20, generations=12)
    assert_same(hd.load("les-miserables"), 8, 0.7, chosen, random_seed=3)
