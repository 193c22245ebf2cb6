import json
import pickle
from dataclasses import replace

import pytest
from hypothesis import given

from hdpso_core import Hypergraph, InputError
from hdpso_core.hypergraph import from_memberships
from hdpso_core.topology.components import largest_component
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


def described(**attributes):
    plain = Hypergraph.from_hyperedges({"<i>$x$</i>": ["a", "b", "c", "d"]})
    return replace(plain, node_attributes=attributes)


def test_names_come_from_the_attribute_name_in_any_case_and_namesakes_get_their_label():
    hypergraph = described(a={"Name": "Jo"}, b={"name": "Jo", "Name": "x"}, c={"name": [1]})
    assert hypergraph.names == ("Jo (a)", "Jo (b)", "c", "d")


def test_columns_keep_their_order_despite_blanks_and_leave_out_a_name_that_repeats_them():
    short, full = {"First": "Jo", "Year": 7}, {"First": "Al", "Last": "Li", "Year": 8}
    hypergraph = described(a=short | {"name": "Jo"}, b=full | {"name": "Al Li"})
    assert hypergraph.columns == ("First", "Last", "Year")


def test_a_notebook_shows_names_and_keeps_markup_as_text():
    shown = described(a={"name": "<b>Jo</b>"})._repr_html_()
    assert "4 nodes in 1 hyperedge" in shown
    assert "&lt;b&gt;Jo&lt;/b&gt;, b, c, d" in shown
    assert "<i>" not in shown


def with_facts(**changes):
    """The hyperedge with the code 1 is empty, and that with the code 0 is apart from the rest."""
    facts = {
        "node_attributes": {"a": {"Opted out": "Yes", "tags": ["x"]}},
        "edge_attributes": [{"Day": "Mon"}, {"Day": "Tue"}, {"Room": 4, "Day": "Wed"}],
    }
    return from_memberships("abc", [0, 1, 2], [0, 2, 2], **facts | changes)


def test_facts_follow_their_hyperedges_when_others_are_dropped():
    assert with_facts().edge_attributes == ({"Day": "Mon"}, {"Room": 4, "Day": "Wed"})
    assert with_facts().edge_columns == ("Room", "Day")
    assert largest_component(with_facts()).edge_attributes == ({"Room": 4, "Day": "Wed"},)
    assert with_facts(edge_attributes=[{}, {"Day": "Tue"}, {}]).edge_attributes == ()


@pytest.mark.parametrize(
    "change",
    [
        lambda h: h.node_attributes["a"].update({"Opted out": "No"}),
        lambda h: h.node_attributes.pop("a"),
        lambda h: h.node_attributes["a"]["tags"].append("y"),
        lambda h: h.edge_attributes[0].clear(),
    ],
)
def test_attributes_are_read_only_even_after_pickling(change):
    for hypergraph in (with_facts(), pickle.loads(pickle.dumps(with_facts()))):
        with pytest.raises(TypeError, match="read-only"):
            change(hypergraph)
        assert json.dumps(hypergraph.node_attributes["a"]) == '{"Opted out": "Yes", "tags": ["x"]}'


def test_the_callers_own_dict_is_not_shared():
    facts = {"a": {"Opted out": "Yes"}}
    hypergraph = with_facts(node_attributes=facts)
    facts["a"]["Opted out"] = "No"
    assert hypergraph.node_attributes == {"a": {"Opted out": "Yes"}}


def test_a_hypergraph_extends_one_that_lacks_whole_columns_but_not_one_whose_facts_differ():
    fewer = with_facts(node_attributes={"a": {"Opted out": "Yes"}}, edge_attributes=())
    assert fewer.digest != with_facts().digest
    assert with_facts().extends(fewer)
    assert with_facts(node_attributes={}).extends(fewer)
    one_more = {"a": {"Opted out": "Yes"}, "b": {"Opted out": "Yes"}}
    assert not with_facts(node_attributes=one_more).extends(fewer)
