"""Round trips through the real libraries, with no network."""

import json
import socket
from types import SimpleNamespace

import hypernetx
import networkx as nx
import pytest
import xgi
from scipy import sparse

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.interop import read_object, to_hypernetx
from hdpso_core.sources.loading import load
from hdpso_core.sources.reading import read
from hdpso_core.sources.writing import save

MEMBERS = {"Chess": ["007", "Ana", "Céline"], "Choir": ["$\\foo$", "Ana"], "Solo": ["NA"]}


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    def refuse(*_, **__):
        pytest.fail("a library tried to use the network")

    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr(socket.socket, "connect", refuse)


@pytest.fixture
def clubs():
    incidences = [{"edge": edge, "node": node} for edge in MEMBERS for node in MEMBERS[edge]]
    nodes = [{"node": "Ana", "attrs": {"year": 9}}, {"node": "Zed"}]
    return read(json.dumps({"nodes": nodes, "incidences": incidences}).encode(), "clubs").hypergraph


def to_hypergraph(source):
    return read_object(source).hypergraph


def by_name(hypergraph):
    members = map(sorted, hypergraph.hyperedges())
    return dict(zip(hypergraph.edge_names, members, strict=True))


def test_hypernetx_objects_go_both_ways(clubs):
    theirs = to_hypernetx(clubs)
    assert {edge: sorted(nodes) for edge, nodes in theirs.incidence_dict.items()} == MEMBERS
    back = to_hypergraph(theirs)
    assert (by_name(back), back.node_attributes) == (MEMBERS, {"Ana": {"year": 9}})


def test_hypernetx_gets_new_ids_where_it_would_mix_up_a_node_and_a_hyperedge():
    theirs = to_hypernetx(Hypergraph.from_hyperedges({"a": ["a", "e1"], "b": ["a"]}))
    assert theirs.bipartite().number_of_nodes() == 4
    assert [theirs.edges[edge].name for edge in sorted(theirs.edges)] == ["a", "b"]


def test_hif_goes_through_hypernetx(clubs, shared, tmp_path, monkeypatch):
    schema = SimpleNamespace(text=(shared / "data/hif/hif_schema.json").read_text())
    monkeypatch.setattr("requests.get", lambda *_, **__: schema)
    save(clubs, tmp_path / "ours.json")
    theirs = hypernetx.from_hif(filename=str(tmp_path / "ours.json"))
    hypernetx.to_hif(theirs, filename=str(tmp_path / "theirs.json"))
    back = load(tmp_path / "theirs.json").hypergraph
    assert (by_name(back), back.node_attributes["Ana"]) == (MEMBERS, {"year": 9})


@pytest.mark.filterwarnings("ignore:.*deprecated")
def test_hif_and_objects_go_through_xgi(clubs, tmp_path):
    save(clubs, tmp_path / "ours.json")
    theirs = xgi.read_hif(tmp_path / "ours.json")
    xgi.write_hif(theirs, tmp_path / "theirs.json")
    (tmp_path / "older.json").write_text(json.dumps(xgi.to_hypergraph_dict(theirs)))
    files = [load(tmp_path / name).hypergraph for name in ("theirs.json", "older.json")]
    for back in (to_hypergraph(theirs), *files):
        assert (by_name(back), back.labels) == (MEMBERS, clubs.labels)
        assert back.node_attributes == {"Ana": {"year": 9}}


def test_a_bipartite_graph_goes_in():
    davis = to_hypergraph(nx.davis_southern_women_graph())
    assert (davis.node_count, davis.hyperedge_count, davis.membership_count) == (18, 14, 89)


def test_a_sparse_matrix_has_its_nodes_in_rows():
    hypergraph = to_hypergraph(sparse.coo_matrix([[1, 0], [2, 1], [0, 0]]))
    assert (hypergraph.hyperedges(), hypergraph.node_count) == ([["0", "1"], ["1"]], 3)


def test_lists_and_dicts_go_in():
    assert to_hypergraph([(1, 2), {2}]).hyperedges() == [["1", "2"], ["2"]]
    assert by_name(to_hypergraph(MEMBERS)) == MEMBERS


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (nx.path_graph(3), "bipartite"),
        ([[1, 0, 1], [0, 1, 1]], "incidence matrix"),
        ("file.txt", "not a hypergraph"),
        (["ab"], "list of its members"),
        ([[1, "1"]], "share a label"),
    ],
)
def test_what_could_be_misread_is_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        to_hypergraph(source)
