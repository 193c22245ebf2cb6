import csv
import math
from dataclasses import asdict
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.generators import generate
from hdpso_core.sources.loading import load
from hdpso_core.topology.components import largest_component
from hdpso_core.topology.measures import MEASURES, measure

SMALL = st.builds(
    Hypergraph.from_hyperedges,
    st.lists(st.lists(st.integers(0, 14), min_size=1, max_size=4), min_size=1, max_size=8),
    nodes=st.lists(st.integers(0, 16), max_size=2),
)


def neighbour_graph(hypergraph):
    graph = nx.empty_graph(hypergraph.labels)
    for members in hypergraph.hyperedges():
        graph.add_edges_from(combinations(members, 2))
    return graph


def test_the_public_data_gives_the_expected_table(shared):
    rows = list(csv.DictReader((shared / "expected/topology.csv").read_text().splitlines()))
    assert len(rows) == 8
    for row in rows:
        found = measure(load(shared / "data/real" / row.pop("file")).hypergraph)
        assert found.estimated == ()
        assert row.keys() == MEASURES.keys()
        for key, value in row.items():
            assert round(getattr(found, key), 5 if key == "density" else 4) == float(value), key


@given(SMALL)
def test_the_measures_agree_with_networkx(hypergraph):
    graph, found = neighbour_graph(hypergraph), measure(hypergraph)
    lengths = [d for _, to in nx.shortest_path_length(graph) for d in to.values() if d] or [0]
    assert found.components == nx.number_connected_components(graph)
    assert found.density == pytest.approx(nx.density(graph))
    assert found.clustering == pytest.approx(nx.average_clustering(graph))
    assert found.mean_path_length == pytest.approx(sum(lengths) / len(lengths))
    assert found.diameter == max(lengths)


@given(SMALL)
def test_the_cut_keeps_the_largest_component_whole(hypergraph):
    kept = max(nx.connected_components(neighbour_graph(hypergraph)), key=len)
    cut = largest_component(hypergraph)
    assert set(cut.labels) == kept
    assert cut.hyperedges() == [edge for edge in hypergraph.hyperedges() if edge[0] in kept]


def test_sampled_measures_are_close_and_labelled():
    hypergraph = generate("sf", 2000, 500, whole=True)
    exact, sampled = measure(hypergraph, math.inf), measure(hypergraph, effort=100_000)
    assert sampled.estimated == ("clustering", "mean_path_length", "diameter")
    assert sampled.clustering == pytest.approx(exact.clustering, abs=0.04)
    assert sampled.mean_path_length == pytest.approx(exact.mean_path_length, rel=0.1)
    assert exact.diameter - 1 <= sampled.diameter <= exact.diameter
    assert "estimate" in sampled.shown("clustering")
    assert "lower bound" in sampled.shown("diameter")


def test_a_huge_hyperedge_is_measured_without_its_pairs():
    found = measure(Hypergraph.from_hyperedges([range(100_000)]))
    assert (found.mean_degree, found.clustering, found.diameter, found.density) == (99_999, 1, 1, 1)


def test_an_empty_hypergraph_measures_zero():
    assert not any(asdict(measure(Hypergraph.from_hyperedges([]))).values())
