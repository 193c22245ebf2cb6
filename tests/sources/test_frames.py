"""DataFrames, arrays and lists from Python."""

import numpy as np
import pandas as pd
import pytest

from hdpso_core.errors import InputError
from hdpso_core.sources.loading import load_any
from hdpso_core.sources.reading import LayoutInDoubtError

CLUBS = [["Ana", "Bo"], ["Bo", "Cy", "Di"]]
ROWS = [("Ana", "A"), ("Bo", "A"), ("Bo", "B"), ("Cy", "B"), ("Di", "B")]
TABLE = pd.DataFrame(ROWS, columns=["student", "club"])
MARKS = [[1, 0], [1, 1], [0, 1], [0, 1]]


def edges(source, **options):
    return load_any(source, options).hypergraph.hyperedges()


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (TABLE, {}),
        (TABLE.astype("category"), {}),
        (TABLE.set_index("student"), {}),
        (TABLE.set_axis([9, 3, 5, 1, 7]), {}),
        (TABLE.set_axis(["wer", "wo"], axis=1), {"node_column": "wer", "edge_column": "wo"}),
        (pd.DataFrame(ROWS), {"node_column": 0, "edge_column": 1}),
        (pd.DataFrame(CLUBS), {}),
        (pd.DataFrame({"team": ["A", "B"], "members": CLUBS}), {}),
        (pd.DataFrame({"A": [*CLUBS[0], None], "B": CLUBS[1]}), {"format": "named-columns"}),
        (pd.crosstab(TABLE["student"], TABLE["club"]), {}),
        (pd.crosstab(TABLE["club"], TABLE["student"]) > 0, {}),
        (pd.DataFrame(MARKS, index=["Ana", "Bo", "Cy", "Di"]), {}),
        (TABLE.groupby("club")["student"].apply(list), {}),
        (TABLE.to_dict("records"), {}),
        (TABLE.to_records(index=False), {}),
        (np.array(ROWS), {"node_column": 0, "edge_column": 1}),
        ([{"Ana": 0.5, "Bo": 1}, {"Bo": 2, "Cy": 1, "Di": 1}], {}),
    ],
)
def test_each_gives_the_clubs(source, options):
    assert edges(source, **options) == CLUBS


def test_a_frame_has_roles_and_a_column_with_gaps_keeps_its_whole_numbers():
    frame = pd.DataFrame(
        {"user_id": [7, 8, 7, None], "name": ["Ana", "Bo", "Ana", None], "team": list("AABC")}
    )
    graph = load_any(frame.assign(year=pd.array([9, None, 9, 1], "Int64")), {}).hypergraph
    assert (graph.labels, graph.names) == (("7", "8"), ("Ana", "Bo"))
    assert graph.node_attributes["7"] == {"name": "Ana", "year": "9"}


@pytest.mark.parametrize(
    "source",
    [
        TABLE.set_axis(["wer", "wo"], axis=1),
        pd.DataFrame({"Chess": ["Ana", "Bo"], "Art": ["Bo", "Cy"]}),
        pd.DataFrame({"u": [1, 2, 2], "v": [2, 3, 4], "w": [0.5, 1, 2]}),
        np.array([[1, 2, 0.5], [2, 3, 0.25]]),
    ],
)
def test_a_table_in_doubt_is_asked_about(source):
    with pytest.raises(LayoutInDoubtError):
        edges(source)


@pytest.mark.parametrize("kind", [list, np.array, lambda rows: np.array(rows, dtype=bool)])
def test_rows_of_0_and_1_are_asked_about_and_can_be_a_matrix(kind):
    with pytest.raises(InputError, match='format="matrix"'):
        edges(kind(MARKS))
    assert edges(kind(MARKS), format="matrix") == [["0", "1"], ["1", "2", "3"]]
    assert edges(kind(MARKS), format="matrix", transpose=True) == [["0"], ["0", "1"], ["1"], ["1"]]


@pytest.mark.parametrize(
    "source",
    [
        [("e1", ["a", "b"])],
        [("e1", ("a", "b")), ("e2", ("b", "c"))],
        [((1, 2, 3), 0.5)],
        [(1, 2, 0.5), (2, 3, 1.5)],
        [(1, 2, {"weight": 3})],
        [("a", "b", 3), ("b", "c", 1)],
        {"e1": {"members": ["a", "b"], "weight": 2}},
        [[frozenset("ab"), "c"]],
    ],
)
def test_a_record_is_not_taken_for_a_list_of_labels(source):
    with pytest.raises(InputError, match="record"):
        edges(source)


def test_a_tuple_that_is_a_member_is_a_label():
    assert edges([[(0, 0), (0, 1)], [(0, 1), (1, 1), "sink"]])[0] == ["(0, 0)", "(0, 1)"]
    assert edges([[0, 1], [1, 2]]) == [["0", "1"], ["1", "2"]]


@pytest.mark.parametrize(
    ("kind", "given"),
    [
        ("Hypergraph", [(1, 2), (2, 3, 4)]),
        ("DirectedHypergraph", [((1,), (2,)), ((2, 3), (4,))]),
        ("TemporalHypergraph", [(10, (1, 2)), (11, (2, 3, 4))]),
        ("MultiplexHypergraph", [((1, 2), "work"), ((2, 3, 4), "home")]),
    ],
)
def test_hypergraphxs_objects_go_in(kind, given):
    """Stand-ins with the three methods that are used, since the library needs many others."""
    methods = {
        "__module__": "hypergraphx.core",
        "get_edges": lambda _: given,
        "get_nodes": lambda _, metadata: {1: {"name": "Ana"}, 2: {}, 3: {}, 4: {}, 5: {}},
        "is_weighted": lambda _: False,
    }
    graph = load_any(type(kind, (), methods)(), {}).hypergraph
    assert graph.hyperedges() == [["1", "2"], ["2", "3", "4"]]
    assert graph.names == ("Ana", "2", "3", "4", "5")


@pytest.mark.parametrize("options", [{"colour": 1}, {"node_column": 1.5}, {"skip_rows": "two"}])
def test_a_bad_option_is_refused(options):
    with pytest.raises(InputError, match=r"colour|node_column|rows to skip"):
        edges(TABLE, **options)


def test_real_lists_in_cells_are_lists_even_if_most_have_one_item():
    groups = [["a"], ["a", "b"], ["b"], ["a"]]
    frame = pd.DataFrame({"person": list("ABCD"), "group": groups})
    assert edges(frame) == [["A", "B", "D"], ["B", "C"]]


def test_a_series_indexed_by_people_says_how_it_was_read_and_can_be_turned():
    series = TABLE.groupby("student")["club"].agg(list)
    assert "Each “student” was read as a hyperedge" in " ".join(load_any(series, {}).notices)
    assert edges(series, transpose=True) == CLUBS
    assert edges(series, node_column="student", edge_column="club") == CLUBS


def test_pairs_of_two_kinds_and_rows_counted_from_one_get_a_notice():
    assert "node_column=0" in " ".join(load_any(ROWS, {}).notices)
    assert "node_column=0" not in " ".join(load_any([(1, 2), (2, 3), (1, 3)], {}).notices)
    marks = pd.DataFrame(MARKS, columns=["Chess", "Choir"])
    assert "count from 1" in " ".join(load_any(marks, {}).notices)
    assert load_any(marks.rename_axis("row"), {}).hypergraph.labels == ("0", "1", "2", "3")
