import csv
import io
import json
import unicodedata

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, from_memberships
from hdpso_core.sources.loading import load
from hdpso_core.sources.parsing.spreadsheet import label_in, tidy, to_csv
from hdpso_core.sources.reading import ReadOptions, read
from hdpso_core.sources.writing import EXTENSIONS, losses, save, write

PIECES = [*"01ax,;|:\"'#%=+-@[]{}()<\t\n\xa0é ", "-1", "node", "hyperedge", "sep=", "Total", ": "]
TRICKY = st.lists(st.sampled_from(PIECES), min_size=1, max_size=3).map("".join)
LABELS = (TRICKY | st.text(max_size=5)).map(lambda text: unicodedata.normalize("NFC", text))
PLAIN = TRICKY.map(str.strip).filter(bool)


def hypergraphs(labels):
    members = st.lists(labels, min_size=1, max_size=4)
    return st.builds(
        Hypergraph.from_hyperedges,
        st.lists(members, max_size=5) | st.dictionaries(labels, members, max_size=5),
        nodes=st.lists(labels, max_size=2),
    )


def assert_reads_back(hypergraph, format, data, options):
    again = read(data, "file", options).hypergraph
    assert again.hyperedges() == hypergraph.hyperedges()
    assert again.labels == hypergraph.labels or "isolated" in losses(hypergraph, format)[0]
    if hypergraph.edge_names:
        assert again.edge_names == hypergraph.edge_names


@pytest.mark.parametrize("format", EXTENSIONS)
@settings(max_examples=100)
@given(hypergraph=hypergraphs(LABELS))
def test_any_labels_read_back_or_the_format_says_that_it_cannot_hold_them(format, hypergraph):
    try:
        data = write(hypergraph, format)
    except InputError as error:
        assert format != "hif"
        assert "cannot hold the label" in str(error)  # noqa: PT017
    else:
        assert_reads_back(hypergraph, format, data, ReadOptions(format))


@pytest.mark.parametrize("format", ["list", "memberships"])
@settings(max_examples=120)
@given(hypergraph=hypergraphs(PLAIN))
def test_what_we_write_reads_back_with_or_without_the_format_named(format, hypergraph):
    data = write(hypergraph, format)
    assert_reads_back(hypergraph, format, data, ReadOptions())
    assert_reads_back(hypergraph, format, data, ReadOptions(format))


def test_a_list_states_its_format_only_if_it_could_be_misread():
    assert write(Hypergraph.from_hyperedges([[1, 2, 3], [3, 4]]), "list") == b"1 2 3\n3 4\n"
    look_alike = Hypergraph.from_hyperedges([["edge", "node"], ["a", "b"]])
    assert write(look_alike, "list") == b"# format: list\nedge, node\na, b\n"


def test_hif_keeps_names_isolated_nodes_and_attributes_and_fits_the_schema(shared):
    schema = json.loads((shared / "data/hif/hif_schema.json").read_text())
    for name in (
        "real/e-coli.json",
        "valid/single_node_with_attrs.json",
        "valid/empty_arrays.json",
    ):
        original = load(shared / "data/hif" / name).hypergraph
        data = write(original, "hif")
        jsonschema.Draft7Validator(schema).validate(json.loads(data))
        assert {"nodes", "edges"} < json.loads(data).keys()
        assert read(data, "again").hypergraph.digest == original.digest


def test_an_attribute_that_json_cannot_hold_becomes_null():
    hypergraph = from_memberships(["a"], [0], [0], node_attributes={"a": {"age": float("nan")}})
    assert json.loads(write(hypergraph, "hif"))["nodes"] == [{"node": "a", "attrs": {"age": None}}]


@pytest.mark.parametrize("format", ["hif", "memberships"])
def test_hyperedges_that_share_a_name_stay_apart(format):
    hypergraph = read(b"a: 1 2\na: 2 3\na (2): 4", "twins").hypergraph
    again = read(write(hypergraph, format), "again").hypergraph
    assert again.hyperedges() == [["1", "2"], ["2", "3"], ["4"]]
    assert "share a name" in losses(hypergraph, format)[0]


@pytest.mark.parametrize(
    ("name", "format"), [("a.json", "hif"), ("a.CSV", "memberships"), ("a.txt.gz", "list")]
)
def test_the_extension_picks_the_format(name, format, tmp_path):
    save(Hypergraph.from_hyperedges([["a", "b", "c"], ["c"]]), tmp_path / name)
    assert load(tmp_path / name).options.format == format
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(("name", "cause"), [("a.pdf", "picks no format"), ("no/a.txt", "written")])
def test_a_bad_path_is_refused(name, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        save(Hypergraph.from_hyperedges([["a"]]), tmp_path / name)


@given(st.lists(TRICKY, min_size=1))
def test_no_text_cell_can_run_as_a_formula_and_labels_read_back(labels):
    data = to_csv([label] for label in labels)
    cells = [row[0] for row in csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""))]
    assert len(cells) == len(labels)
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)
    for cell, label in zip(cells, labels, strict=True):
        assert label_in(cell) == label or label != tidy(label)


def test_numbers_are_written_plainly():
    assert to_csv([[-1, 0.5, None, "-1"]]).decode("utf-8-sig") == "-1,0.5,,'-1\r\n"
