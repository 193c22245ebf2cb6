"""The public data and the awkward examples that lie beside the checkout."""

import argparse
import json
import re
import shlex

import pytest

from hdpso_core.cli.data import add_file_options, load_file
from hdpso_core.errors import InputError
from hdpso_core.sources.catalogue import CATALOGUE
from hdpso_core.sources.loading import load
from hdpso_core.sources.reading import LayoutInDoubtError, ReadOptions

ERRORS = {
    "clubs-unknown-headers.csv": "which column holds the nodes",
    "blank.txt": "file is empty",
    "cut-short.json": "JSON is broken at line 2",
    "saved-web-page.txt": "web page",
    "claims-too-much.hgr": "5,000,000 nodes",
}
NOTICES = {
    "pairs.txt": "read as pairs",
    "numbered.txt": "1 empty hyperedge dropped",
    "weighted.hgr": "Weights were ignored",
}
HIF_FAULTS = {
    "bad_edge_without_id": "edges[0].edge",
    "bad_network_type": "network-type",
    "bad_node_float": "nodes[0].node",
    "bad_node_without_id": "nodes[0].node",
    "empty": "incidences",
    "invalid_direction_value": "incidences[0].direction",
    "metadata_as_list": "metadata",
    "missing_required_field_incidence": "incidences[0].node",
    "missing_required_fields_with_direction": "incidences[0].node",
    "single_incidence_with_direction_not_in_enum": "incidences[0].direction",
    "single_incidence_with_weight_as_string": "incidences[0].weight",
}


def unordered(hyperedges):
    return sorted(map(sorted, hyperedges))


def test_every_example_gives_what_it_must(shared):
    examples = json.loads((shared / "inputs/cases.json").read_text(encoding="utf-8"))
    assert len(examples["cases"]) >= 20
    for case in examples["cases"]:
        path = shared / "inputs" / case["file"]
        if "error" in case:
            with pytest.raises(InputError, match=ERRORS[path.name]):
                load(path)
            continue
        reading = load(path)
        expected = examples["clubs"] if case["hyperedges"] == "clubs" else case["hyperedges"]
        assert unordered(reading.hypergraph.hyperedges()) == unordered(expected), path.name
        assert reading.hypergraph.node_count == case.get("nodes", len(set().union(*expected)))
        if "notice" in case:
            assert NOTICES[path.name] in " ".join(reading.notices)
    chosen = ReadOptions(node_column="Wer", edge_column="Wo")
    settled = load(shared / "inputs/clubs-unknown-headers.csv", chosen).hypergraph
    assert unordered(settled.hyperedges()) == unordered(examples["clubs"])


@pytest.mark.parametrize("name", CATALOGUE)
def test_a_data_set_loads_by_name_as_a_plain_split_reads_it(name, shared, monkeypatch):
    monkeypatch.setenv("HDPSO_DATA_DIR", str(shared / "data"))
    entry = CATALOGUE[name]
    (path,) = (shared / "data").glob(f"*/{entry.file}")
    rows = [line.split() for line in path.read_text().splitlines()]
    rows = [row[1:-1] if path.parent.name == "large" else row for row in rows]
    hypergraph = load(name.upper()).hypergraph
    assert list(map(set, hypergraph.hyperedges())) == list(map(set, rows))
    assert (hypergraph.node_count, hypergraph.hyperedge_count) == (entry.nodes, entry.hyperedges)
    assert path.stat().st_size == entry.size


def test_the_hci_authors_files_load(shared):
    hypergraph = load(shared / "data/hci/hypergraph-2-ER-8751-3000.txt").hypergraph
    assert (hypergraph.node_count, hypergraph.hyperedge_count) == (8571, 2993)
    assert load(shared / "data/hci/Record-HCI1TM-SeedSet-Tr0.5.txt").hypergraph.node_count == 576


def test_valid_hif_loads_with_all_its_nodes_and_memberships(shared):
    paths = [*(shared / "data/hif/valid").iterdir(), *(shared / "data/hif/real").iterdir()]
    assert len(paths) >= 18
    for path in paths:
        document, graph = json.loads(path.read_bytes()), load(path).hypergraph
        records = document["incidences"]
        assert set(graph.labels) == {str(r["node"]) for r in records + document.get("nodes", [])}
        assert {(str(r["edge"]), str(r["node"])) for r in records} == {
            (graph.edge_name(edge), label)
            for edge, members in enumerate(graph.hyperedges())
            for label in members
        }


def test_invalid_hif_is_refused_with_the_path_unless_a_field_is_merely_unknown(shared):
    paths = list((shared / "data/hif/invalid").iterdir())
    assert {path.stem for path in paths} > HIF_FAULTS.keys()
    for path in paths:
        if path.stem in HIF_FAULTS:
            with pytest.raises(InputError, match=re.escape(f"HIF: {HIF_FAULTS[path.stem]} ")):
                load(path)
        else:
            assert "unknown field" in " ".join(load(path).notices)


FIELD_ERRORS = {
    "gephi-two-mode.csv": r"(?s)no label in common.*--format memberships.*--format pairs",
    "stars.data": r"(?s)ratings or times.*--node-column 1 --edge-column 2",
    "alone-simplices.txt": "alone-nverts.txt is needed",
    "five.hgf": "SimpleHypergraphs",
    "cells.patoh": "PaToH",
    "simplehypergraphs.json": "SimpleHypergraphs",
}
FIELD_COUNTS = {
    "out.moreno_crime_crime": (829, 551, 1476),
    "out.moreno_seventh_seventh": (29, 376, 752),
    "email-Enron-nverts.txt": (143, 10883, 26841),
    "divorce.net": (50, 9, 225),
    "DAVIS.DAT": (18, 14, 93),
    "soc-dolphins.mtx": (62, 159, 318),
    "workplace.json": (92, 788, 1624),
    "workplace.dat": (92, 9827, 19654),
}


def counts(hypergraph):
    return hypergraph.node_count, hypergraph.hyperedge_count, hypergraph.membership_count


def with_flags(path, flags):
    parser = argparse.ArgumentParser()
    add_file_options(parser)
    return load_file(str(path), parser.parse_args(flags))


def first_offer(path):
    """What it gives unasked, or else with the flags that the question prints first."""
    try:
        return load(path).hypergraph, False
    except LayoutInDoubtError as doubt:
        return with_flags(path, shlex.split(str(doubt).splitlines()[2])), True


def test_the_fields_examples_give_what_they_must(shared):
    cases = json.loads((shared / "inputs/field/cases.json").read_bytes())
    assert len(cases) > 20
    for case in cases:
        path = shared / "inputs/field" / case["file"]
        if path.name in FIELD_ERRORS:
            assert "error" in case or "or" in case
            with pytest.raises(InputError, match=FIELD_ERRORS[path.name]):
                load(path)
            continue
        hypergraph, asked = first_offer(path)
        assert "or" in case or not asked, path.name
        for each in (hypergraph, *([with_flags(path, case["flags"])] if "flags" in case else [])):
            assert unordered(each.hyperedges()) == unordered(case["hyperedges"]), path.name


@pytest.mark.parametrize("file", FIELD_COUNTS)
def test_the_fields_public_files_give_their_counts(shared, file):
    hypergraph, asked = first_offer(shared / "data/field" / file)
    assert (counts(hypergraph), asked) == (FIELD_COUNTS[file], file == "workplace.dat")


def test_an_analysts_tables_give_their_counts_with_the_flags_and_as_proposed(shared):
    cases = json.loads((shared / "inputs/people/cases.json").read_bytes())
    assert len(cases) >= 7
    for case in cases:
        path = shared / "inputs/people" / case["file"]
        expected = case["nodes"], case["hyperedges"], case["memberships"]
        assert counts(with_flags(path, case.get("flags", []))) == expected, path.name
        if path.name != "typos.csv":
            assert counts(first_offer(path)[0]) == expected, path.name
    school = load(shared / "inputs/people/school.xlsx").hypergraph
    assert school.columns == ("Name", "Year", "Email", "Opted out", "Cost")
    assert sum("(S1" in name for name in school.names) == 4
    with pytest.raises(LayoutInDoubtError, match=r"2 names each have two.*gives 600"):
        load(shared / "inputs/people/first_surname.csv")
    assert "14 labels differ" in load(shared / "inputs/people/typos.csv").notices[0]
