"""Whatever comes in, a hypergraph or an InputError comes out."""

import json
from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from hdpso_core.errors import InputError
from hdpso_core.sources.options import FORMATS, SEPARATORS
from hdpso_core.sources.reading import ReadOptions, read

WORDS = ["", "", "0", "1", "2", "-1", "x", "a", "b", "a; b", "²", "1e999", '"', "#", "a: ", "Total"]
WORDS += ["node", "edge", "name", "Members", "Club 1", "source", "target", "user id", "user name"]
OPENINGS = ["", "", "", "sep=;\n", "%%MatrixMarket matrix array\n", "%%MatrixMarket symmetric\n"]
TABLES = st.builds(
    lambda opening, rows, mark: opening + "\n".join(map(mark.join, rows)),
    st.sampled_from(OPENINGS),
    st.lists(st.lists(st.sampled_from(WORDS), max_size=4), max_size=6),
    st.sampled_from(",,;\t "),
)
KEYS = ["incidences", "nodes", "edges", "node", "edge", "attrs", "edge-dict", "node-data", "id", ""]
DOCUMENTS = st.recursive(
    st.none() | st.booleans() | st.floats() | st.sampled_from([1, "a", "", "\ud800"]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=3)
    ),
    max_leaves=8,
).map(json.dumps)
COLUMNS = st.sampled_from([None, None, None, "1", "2", "9", "node", "a"])
CHOICES = st.sampled_from([None, None, True, False])
OPTIONS = st.just(ReadOptions()) | st.builds(
    ReadOptions,
    format=st.none() | st.sampled_from(list(FORMATS)),
    node_column=COLUMNS,
    edge_column=COLUMNS,
    header=CHOICES,
    row_labels=CHOICES,
    transpose=CHOICES,
    fill_down=CHOICES,
    skip_rows=st.sampled_from([None, None, 0, 1, 4]),
    separator=st.none() | st.sampled_from(list(SEPARATORS)),
    keep_comments=st.booleans(),
    where=st.sampled_from([None, None, None, None, "1=a", "node=0"]),
    mark=st.sampled_from([None, None, None, None, "x"]),
)
MAGIC = st.sampled_from([b"", b"", b"\x1f\x8b", b"PK\x03\x04", b"\xff\xfe", b"{", b"["])


def assert_reads_or_refuses(data, name, options, beside=lambda _: None):
    try:
        reading = read(data, name, options, beside)
    except InputError as error:
        assert str(error).encode()  # noqa: PT017
    else:
        hypergraph = reading.hypergraph
        assert len(set(hypergraph.labels)) == hypergraph.node_count
        assert (hypergraph.sizes > 0).all()
        assert " ".join([reading.description, *reading.notices, *reading.preview()]).encode()


@settings(max_examples=300)
@given(MAGIC, st.binary(), OPTIONS)
def test_arbitrary_bytes(magic, data, options):
    assert_reads_or_refuses(magic + data, "file", options)


@settings(max_examples=600)
@given(TABLES, st.sampled_from(["a.csv", "a.hgr"]), OPTIONS)
def test_arbitrary_tables(text, name, options):
    assert_reads_or_refuses(text.encode(), name, options)


@settings(max_examples=200)
@given(TABLES, TABLES, OPTIONS)
def test_arbitrary_tables_joined(text, other, options):
    options = replace(options, join=("other",))
    assert_reads_or_refuses(text.encode(), "a.csv", options, lambda _: other.encode())


@settings(max_examples=400)
@given(DOCUMENTS, OPTIONS)
def test_arbitrary_json(text, options):
    assert_reads_or_refuses(text.encode(), "a.json", options)
