"""Other tools' files, and columns of numbers that are no nodes."""

import contextlib
import io
import json
import random

import networkx as nx
import pytest

from hdpso_core.errors import InputError
from hdpso_core.sources.reading import LayoutInDoubtError, ReadOptions, read

CLUBS = [["Ana", "Bo"], ["Bo", "Cy", "Di"]]
PATH = [["1", "2"], ["2", "3"], ["2", "4"]]
VERTICES = '*Vertices 6 4\n1 "Ana" 0.1 0.2\n2 Bo\n3 "Cy"\n4 "Di"\n5 "Chess club"\n6 "Ana"\n'
LABELS = 'row labels:\nAna,Bo,Cy,Di\ncol labels:\n"Chess club" Art\n'


def written(write, graph):
    saved = io.BytesIO()
    write(graph, saved)
    return saved.getvalue().decode()


def two_modes(key="bipartite", sides=(0, 1)):
    graph = nx.Graph()
    graph.add_nodes_from(["Chess", "Art"], **{key: sides[1]})
    graph.add_nodes_from(["Ana", "Bo", "Cy", "Di"], year=7, **{key: sides[0]})
    graph.add_edges_from(("Chess", member) for member in CLUBS[0])
    graph.add_edges_from((member, "Art") for member in CLUBS[1])
    return graph


WRITERS = {"GraphML": nx.write_graphml, "GEXF": nx.write_gexf, "GML": nx.write_gml}
CLUB_FILES = {
    "Pajek edges": VERTICES + "*Edges\n1 5\n5 2 3.5\n2 6\n3 6\n4 6\n",
    "Pajek lists in a project": f"*Network x\n{VERTICES}*Arcslist\n5 1 2\n6 2 3 4\n*Partition y\n1",
    "Pajek matrix": VERTICES + "*Matrix\n1 0\n1\n1\n0 1\n0 2",
    "DL matrix": f"dl nr = 4, nc = 2\n{LABELS}data:\n1 0\n1 1\n0 1\n0 1",
    "DL with labels in the matrix": (
        "DL NR=4 NC=2\nROW LABELS EMBEDDED\nCOLUMN LABELS EMBEDDED\nDATA:\n"
        "A B\nAna 1 0\nBo 1 1\nCy 0 1\nDi 0 1"
    ),
    "DL edge list": (
        "dl nr=4 nc=2 format=edgelist2\nlabels embedded:\ndata:\nAna A\nBo A 2\nBo B\nCy B\nDi B"
    ),
    "DL node list": f"dl nr=4 nc=2\n{LABELS}format = nodelist2\ndata:\n1 1\n2 1 2\n3 2\n4 2",
    "KONECT": "% bip posweighted\n% 5 4 2\nAna 1 3 99\nBo 1 1 99\nBo 2 1 99\nCy 2 1 99\nDi 2 1 99",
    **{name: written(write, two_modes()) for name, write in WRITERS.items()},
    "GraphML from igraph": written(nx.write_graphml, two_modes("type", (False, True))),
    "GEXF with kinds": written(nx.write_gexf, two_modes("Type", ("person", "event"))),
    "GraphML hyperedges": '<graphml><graph><hyperedge><endpoint node="Ana"/><endpoint node="Bo"/>'
    '</hyperedge><hyperedge><endpoint node="Bo"/><endpoint node="Cy"/><endpoint node="Di"/>'
    "</hyperedge></graph></graphml>",
    "gene sets": "A\tna\tAna\tBo\nB\tna\tBo\tCy\tDi",
    "hypergraphx, directed": json.dumps(
        [
            {"hypergraph_type": "DirectedHypergraph"},
            {"type": "edge", "interaction": [["Ana"], ["Bo"]]},
            {"type": "edge", "interaction": [["Bo", "Cy"], ["Di"]], "metadata": {"weight": 2}},
        ]
    ),
    "PubMed": 'PMID,Title,Authors,Citation\n1,Same,"Ana, Bo.",x\n2,Same,"Bo, Cy, Di.",y',
    "Zotero": "Key,Item Type,Author,Title\nK1,book,Ana; Bo,Same\nK2,book,Bo; Cy; Di,Same",
    "Scopus": "Authors,Title,EID\nAna; Bo,A,1\nBo; Cy; Di,B,2\n[No author name available],C,3",
    "Web of Science": 'PT\tAU\tTI\nJ\tAna; Bo\t"Hi" there\t\nJ\tBo; Cy; Di\t"Open\t',
    "Web of Science, tagged": "FN Clarivate\nVR 1.0\nPT J\nAU Ana\n   Bo\nTI A\nER\n\n"
    "PT J\nAU Bo\n   Cy\n   Di\nAF Long, Name\nTI B\n   goes on\nER\nEF",
    "RIS": "TY  - JOUR\nAU  - Ana\nAU  - Bo\nER  - \n"
    "TY  - BOOK\nA1  - Bo\nA1  - Cy\nA1  - Di\nER  -",
    "MEDLINE": "PMID- 1\nTI  - A\nFAU - X\nAU  - Ana\nPT  - Review\nAU  - Bo\n\n"
    "PMID- 2\nAU  - Bo\nAU  - Cy\nAU  - Di",
    "a header in a comment": "# 2024\n# group, member\n1\tAna\n1\tBo\n2\tBo\n2\tCy\n2\tDi",
    "a list with bars": "Ana|Bo\nBo | Cy | Di",
}
PATH_FILES = {
    "Pajek": "*Vertices 4\n*Arcs\n1 2\n*Edges\n2 3\n4 2",
    "Pajek matrix": "*Vertices 4\n*Matrix\n0 1 0 0\n1 0 1 1\n0 1 0 0\n0 1 0 0",
    "DL": "DL N=4\nDATA:\n1 1 0 0\n1 0 1 1\n0 1 0 0\n0 1 0 0",
    "DL half": "DL N=4 FORMAT=LOWERHALF DIAGONAL ABSENT\nDATA:\n1\n0 1\n0 1 0",
    "DL with two matrices": "DL N=4 NM=2 FORMAT=EL1\nDATA:\n1 2\n2 3\n2 4\n!\n1 4",
    "KONECT": "% asym positive\n1 2 5\n3 2 1\n2 4 1",
    "Matrix Market": "%%MatrixMarket matrix coordinate real symmetric\n4 4 4\n"
    "1 1 2\n2 1 .5\n3 2 1\n4 2 1",
    "SNAP": "# Nodes: 4\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n2\t4",
    **{name: written(write, nx.Graph(PATH)) for name, write in WRITERS.items()},
    "GML whose labels repeat": 'graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] '
    "node [ id 3 ] node [ id 4 ] edge [ source 1 target 2 ] edge [ source 2 target 3 ] "
    "edge [ source 2 target 4 ] ]",
}
ASKED = {
    "weights": ("1 2 0.5\n2 3 0.25\n2 4 1", PATH),
    "signs": ("1 2 -1\n2 3 1\n2 4 1", PATH),
    "times": ("1500000000 1 2\n1500000020 2 3\n1500000020 2 4", PATH),
    "dates": ("1,2,2024-01-01\n2,3,2024-01-01\n2,4,2024-02-01", PATH),
    "weights under a header": ("u,v,w\n1,2,0.5\n2,3,0.5\n2,4,1", PATH),
    "counts beside names": ("a b 3\nb c 1\nb d 1", [["a", "b"], ["b", "c"], ["b", "d"]]),
    "a weight after each hyperedge": ("Ana Bo 0.5\nBo Cy Di 2", CLUBS),
    "a time before each hyperedge": ("2024-01-01,Ana,Bo\n2024-01-01,Bo,Cy,Di", CLUBS),
    "two modes under Source and Target": ("Source,Target\nAna,A\nBo,A\nBo,B\nCy,B\nDi,B", CLUBS),
    "two modes of numbers": ("1 91\n2 91\n2 92\n3 92\n2 93\n4 93", PATH),
    "an adjacency matrix": (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0", [["a", "b"], ["b", "c"]]),
    "a bare adjacency matrix": ("0 1 0 0\n1 0 1 1\n0 1 0 0\n0 1 0 0", PATH),
    "one column": ("Ana\nBo\nCy", [["Ana", "Bo", "Cy"]]),
    "a line of counts": (
        "5 6\n1 2\n2 3\n3 4\n4 5\n1 5\n2 5",
        [["1", "2"], ["1", "5"], ["2", "3"], ["2", "5"], ["3", "4"], ["4", "5"]],
    ),
}


def edges(text, name="file", options=None):
    return sorted(read(text.encode(), name, options or ReadOptions()).hypergraph.hyperedges())


@pytest.mark.parametrize("kind", CLUB_FILES)
def test_two_modes_give_the_clubs(kind):
    assert edges(CLUB_FILES[kind]) == CLUBS


@pytest.mark.parametrize("kind", PATH_FILES)
def test_one_mode_gives_pairs_and_says_what_that_means(kind):
    assert edges(PATH_FILES[kind]) == PATH
    assert "Up to p = 0.5" in " ".join(read(PATH_FILES[kind].encode(), "file").notices)


def test_the_options_settled_on_repeat_the_reading():
    for text in (*CLUB_FILES.values(), *PATH_FILES.values()):
        first = read(text.encode(), "file")
        assert (
            read(text.encode(), "file", first.options).hypergraph.digest == first.hypergraph.digest
        )


@pytest.mark.parametrize("kind", ASKED)
def test_what_is_in_doubt_is_asked_and_the_first_offer_works(kind):
    text, expected = ASKED[kind]
    with pytest.raises(LayoutInDoubtError) as doubt:
        edges(text)
    assert edges(text, options=doubt.value.candidates[0].options) == expected


@pytest.mark.parametrize("third", [lambda rng: rng.randint(1, 5), lambda rng: 1, lambda _: 2019])
def test_ratings_and_years_are_told_from_a_third_member(third):
    rng = random.Random(0)
    rows = [rng.sample(range(1, 3000), 3) for _ in range(40)]
    for ordered in (rows, [sorted(row) for row in rows], sorted(map(sorted, rows)), sorted(rows)):
        assert len(edges("\n".join(" ".join(map(str, row)) for row in ordered))) == 40
    with pytest.raises(LayoutInDoubtError, match="--node-column 1 --edge-column 2"):
        edges("\n".join(f"{one} {other} {third(rng)}" for one, other, _ in rows))


def test_a_vertexs_attributes_are_facts_and_a_repeated_label_is_its_name():
    assert read(CLUB_FILES["GEXF"].encode(), "f").hypergraph.node_attributes["Bo"] == {"year": 7}
    graph = read(PATH_FILES["GML whose labels repeat"].encode(), "f").hypergraph
    assert graph.names == ("a (1)", "a (2)", "3", "4")


def test_gene_sets_with_worded_descriptions_are_known_by_their_extension_or_else_offered():
    text = "A\tUp in mice\tAna\tBo\nB\tDown, mostly\tBo\tCy\tDi"
    assert edges(text, "sets.gmt") == CLUBS
    with pytest.raises(LayoutInDoubtError, match="--format gmt"):
        edges(text, "sets.txt")


def test_surnames_keep_their_initials():
    text = 'Authors,Title,Source title\n"Li, A.-B., Yu, C., Jr.",A,J\n"Li, A.-B.",B,J'
    assert edges(text) == [["Li, A.-B."], ["Li, A.-B.", "Yu, C., Jr."]]


def test_authors_of_one_name_can_be_told_apart_by_their_ids():
    data = b"Authors,Author(s) ID,Title\nLi A.; Yu B.,1; 2,A\nLi A.; Yu B.,3; 2,B"
    (offer,) = read(data, "scopus.csv").offers.values()
    assert read(data, "scopus.csv", offer).hypergraph.names == ("Li A. (1)", "Yu B.", "Li A. (3)")


@pytest.mark.parametrize("name", ["x-nverts.txt", "x-simplices.txt"])
def test_either_of_bensons_pair_finds_the_other(name):
    files = {"x-nverts.txt": b"2\n1\n", "x-simplices.txt": b"1\n2\n2\n"}
    files["x-node-labels.txt"] = b"1 Ana Li\n2 Bo"
    graph = read(files[name], name, beside=files.get).hypergraph
    assert (graph.hyperedges(), graph.names) == ([["1", "2"], ["2"]], ("Ana Li", "Bo"))
    with pytest.raises(InputError, match="half of Benson's pair"):
        read(files[name], name)
    files["x-simplices.txt"] += b"3\n"
    with pytest.raises(InputError, match="do not add up"):
        read(files[name], name, beside=files.get)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 4 2 5\n1 2\n2 3 4", "PaToH"),
        ("0 4 2 5 1\n0 1\n1 2 3\n1 1 1 1", "PaToH"),
        ("% note\n4 3\n2\n1 3 4\n2\n2", "METIS"),
        ("3 2 001\n2 7\n1 7 3 5\n2 5", "METIS"),
        ("AdjacencyHypergraph\n4\n5\n2\n5\n0", "Hygra"),
        ("3 2\n1=true 2=true\n2=true 3=true", "SimpleHypergraphs"),
        ("c note\np edge 3 2\ne 1 2\ne 2 3", "DIMACS"),
        ("@article{a,\n author = {Li and Yu}}", "BibTeX"),
        ('<!DOCTYPE g [<!ENTITY a "aa">]><graphml>&a;</graphml>', "entities"),
        ('<!DOCTYPE g [<!ENTITY a SYSTEM "missing.txt">]><gexf>&a;</gexf>', "entities"),
        ("<graphml>" + "<graph>" * 200, "100 levels"),
        ("<graphml>\n<graph>\n", "broken at line 3"),
        ("*Vertices 5000001", "5,000,000 nodes"),
        ("dl n=5000001\ndata:", "5,000,000 nodes"),
        ("dl n=4000000\ndata:\n0 1", "cut short"),
        (VERTICES + "*Edges\n1 2", "“Ana” and “Bo”, which are of the same"),
        (VERTICES + "*Edges\n1 7", "Line 9.*1 to 6"),
        (VERTICES + "*Matrix\n1 0", "cut short"),
    ],
)
def test_what_is_not_read_is_refused_by_name_or_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        edges(text)


def test_a_mutated_file_gives_a_hypergraph_or_an_input_error():
    rng = random.Random(0)
    pieces = [*'019 \n\t",;*%#-=:<[]!²', "", "", "99999", "1e9", "nan", "\n\n", "x"]
    texts = [*CLUB_FILES.values(), *PATH_FILES.values(), *(text for text, _ in ASKED.values())]
    for text in texts * 30:
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 1, 3, 999]) :]
        with contextlib.suppress(InputError):
            graph = read(text.encode(), "x-nverts.txt", beside=lambda _: b"1\n2").hypergraph
            assert len(set(graph.labels)) == graph.node_count, text
            assert (graph.sizes > 0).all(), text


def test_a_group_author_in_pubmed_leaves_the_other_authors_apart():
    rows = ['1,T,"Li A, Yu BC Jr; Ear, Nose and Throat Group."', '2,U,"Yu BC Jr, de la Rue É."']
    graph = read("\n".join(["PMID,Title,Authors", *rows]).encode(), "pubmed.csv").hypergraph
    assert list(map(set, graph.hyperedges())) == [
        {"Li A", "Yu BC Jr", "Ear, Nose and Throat Group"},
        {"Yu BC Jr", "de la Rue É"},
    ]
