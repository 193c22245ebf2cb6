import networkx as nx
import pytest

import hdpso_core as hd
from hdpso_core.methods.registry import DEFAULT_METHODS
from hdpso_core.sources.samples import SAMPLES


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=SAMPLES)
def test_the_methods_differ_at_a_samples_k_and_p(sample):
    spreads = {hd.run(sample.load(), sample.k, sample.p, name).spread for name in DEFAULT_METHODS}
    assert len(spreads) >= 3


def test_davis_is_the_one_in_networkx():
    graph, ours = nx.davis_southern_women_graph(), hd.load("davis")
    theirs = {event: sorted(graph[event]) for event in graph.graph["bottom"]}
    assert dict(zip(ours.edge_names, ours.hyperedges(), strict=True)) == theirs


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_les_miserables_is_the_one_in_hypernetx_under_full_names():
    from hypernetx.utils.toys.lesmis import LesMis

    scenes = LesMis().df_scenes.groupby(["Volume", "Book", "Chapter", "Scene"]).Characters
    theirs = hd.Hypergraph.from_hyperedges([members for _, members in scenes])
    appearances = [
        sorted(each.edges_of(node).tolist() for node in range(each.node_count))
        for each in (hd.load("les-miserables"), theirs)
    ]
    assert appearances[0] == appearances[1]
