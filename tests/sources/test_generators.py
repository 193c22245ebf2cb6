from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import stats

from hdpso_core.errors import InputError
from hdpso_core.sources.generators import FAMILIES, PRESETS, _draw_members, generate


def test_er_has_binomial_hyperdegrees_and_sizes():
    hypergraph = generate("er", 20_000, 5_000, hyperdegree=3.5, whole=True)
    assert hypergraph.node_count == 20_000
    assert hypergraph.hyperdegrees.mean() == pytest.approx(3.5, rel=0.02)
    assert hypergraph.hyperdegrees.var() == pytest.approx(3.5, rel=0.05)
    assert hypergraph.sizes.var() == pytest.approx(14, rel=0.08)


def test_er_at_its_extremes_is_full_or_empty():
    assert generate("er", 7, 5, hyperdegree=5).membership_count == 35
    assert generate("er", 7, 5, hyperdegree=1e-30, whole=True).membership_count == 0


@pytest.mark.parametrize(("nodes", "size"), [(5000, 4), (100, 5), (12, 9), (6, 6)])
def test_uf_has_one_size_and_favours_no_node(nodes, size):
    hypergraph = generate("uf", nodes, 10_000, size=size, whole=True)
    assert Counter(hypergraph.sizes.tolist()) == {size: 10_000}
    assert stats.chisquare(hypergraph.hyperdegrees).pvalue > 0.001


@pytest.mark.parametrize("exponent", [1.5, -2, 2.5])
def test_sf_has_uniform_sizes_and_the_tail_of_its_exponent(exponent):
    hypergraph = generate("sf", 10_000, 100_000, exponent=exponent, largest_size=8, whole=True)
    assert stats.chisquare(np.bincount(hypergraph.sizes, minlength=9)[1:]).pvalue > 0.001
    weights = np.arange(1, 101)
    law = weights ** -float(abs(exponent))
    law /= law.sum()
    rates = weights * 45 / (law @ weights)  # 45 is the mean hyperdegree.
    for level in (30, 100, 300):
        expected = law @ stats.poisson.sf(level, rates)
        assert (hypergraph.hyperdegrees > level).mean() == pytest.approx(expected, rel=0.2)
    assert hypergraph.hyperdegrees.max() < 1.3 * rates[-1]


@pytest.mark.parametrize("light_nodes", [9, 99])
def test_members_are_drawn_by_weight_without_repeats(light_nodes):
    weights = np.array([light_nodes] + [1] * light_nodes)
    cells = _draw_members(np.full(20_000, 2), weights, np.random.default_rng(0))
    missed_twice = 1 / 2 * (light_nodes - 1) / (2 * light_nodes - 1)
    assert len(set(cells.tolist())) == 40_000
    assert np.sum(cells % len(weights) == 0) / 20_000 == pytest.approx(1 - missed_twice, abs=0.01)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_random_seed_repeats_a_hypergraph(family):
    first, again, other = (generate(family, 200, 90, random_seed=s).digest for s in (1, 1, 2))
    assert first == again != other


def test_the_twelve_presets_are_connected_and_named_after_their_settings():
    assert len(PRESETS) == 12
    assert {"ER-2000-1000-3", "SF-2000-500-1.5", "SF-2000-1000-2", "UF-2000-2000-4"} < set(PRESETS)
    for name, recipe in PRESETS.items():
        hypergraph, graph = recipe.generate(), nx.Graph()
        for members in hypergraph.hyperedges():
            nx.add_path(graph, members)
        assert nx.is_connected(graph)
        assert (hypergraph.name, hypergraph.node_count) == (name, len(graph))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"family": "ws"}, "No family"),
        ({"nodes": 0}, "number of nodes"),
        ({"edges": 2.5}, "number of hyperedges"),
        ({"hyperdegree": 11}, "mean hyperdegree"),
        ({"hyperdegree": float("nan")}, "mean hyperdegree"),
        ({"family": "sf", "exponent": 0}, "exponent"),
        ({"family": "uf", "size": 21}, "at most the number of nodes"),
        ({"random_seed": -1}, "random seed"),
    ],
)
def test_bad_settings_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        generate(**({"family": "er", "nodes": 20, "edges": 10} | settings))
