import pytest
from hypothesis import given

from hdpso_core import Hypergraph, InputError
from tests.cases import hypergraphs


def test_nodes_are_indexed_in_natural_label_order():
    hypergraph = Hypergraph.from_hyperedges([["10", "2", "a10"], ["7", "007", "a9"]])
    assert hypergraph.labels == ("2", "007", "7", "10", "a9", "a10")


def test_repeats_inside_a_hyperedge_count_once_and_repeated_hyperedges_stay():
    hypergraph = Hypergraph.from_hyperedges({"a": [1, 2, 2], "b": [], "c": [2, 1], "d": [3]})
    assert hypergraph.hyperedges() == [["1", "2"], ["1", "2"], ["3"]]
    assert hypergraph.edge_names == ("a", "c", "d")


def test_a_hypergraph_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        Hypergraph.from_hyperedges([[1, 2]]).edge_nodes[0] = 1


def test_the_digest_follows_the_content_and_not_the_name():
    one = Hypergraph.from_hyperedges([[1, 2], [2, 3]])
    assert one.digest == one.renamed("other").digest
    assert one.digest != Hypergraph.from_hyperedges([[1, 2], [1, 3]]).digest


def test_text_is_not_taken_for_a_list_of_members():
    with pytest.raises(InputError, match="list of its members"):
        Hypergraph.from_hyperedges(["Ana", "Bo"])


@given(hypergraphs())
def test_degrees_and_both_incidence_arrays_agree_with_sets(hypergraph):
    edges = [set(hypergraph.members(edge)) for edge in range(hypergraph.hyperedge_count)]
    for node in range(hypergraph.node_count):
        own = [place for place, members in enumerate(edges) if node in members]
        assert hypergraph.edges_of(node).tolist() == own
        assert hypergraph.degrees[node] == len(set().union(*(edges[e] for e in own)) - {node})


def test_degrees_need_no_pairs_in_huge_hyperedges():
    degrees = Hypergraph.from_hyperedges([range(100_000), range(50_000, 200_000)]).degrees
    assert degrees[[0, 60_000, 199_999]].tolist() == [99_999, 199_999, 149_999]
