"""The nodes and hyperedges of the current hypergraph with their facts, to search or to download."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import streamlit as st

from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.sources.parsing.spreadsheet import to_csv
from hdpso_core.ui.controls import kept
from hdpso_core.wording import counted

_MOST_ROWS, _MOST_NAMES, _MOST_FACTS = 500, 6, 30
_HELP = {
    "Label": "What tells the node apart in links, commands and JSON",
    "Hyperdegree": "How many hyperedges hold the node",
    "Degree": "How many other nodes share a hyperedge with it",
}


@st.fragment
def node_table(hypergraph: Hypergraph, degrees: Indices | None) -> None:
    """Shows the nodes, with a box to search them. Those in most hyperedges come first."""
    hint = "Part of a name, a label or a fact"
    wanted = st.text_input(
        "Find a node", placeholder=hint, width=420, **kept("hypergraph.find", "")
    )
    matches = _matching(hypergraph, wanted.strip().casefold())
    nodes = matches[np.argsort(-hypergraph.hyperdegrees[matches], kind="stable")[:_MOST_ROWS]]
    if not len(nodes):
        st.caption("No node matches.")
        return
    labels = hypergraph.labels_of(nodes)
    table: dict[str, Any] = {"Node": hypergraph.names_of(nodes)}
    if hypergraph.names != hypergraph.labels:
        table["Label"] = labels
    table["Hyperdegree"] = hypergraph.hyperdegrees[nodes]
    if degrees is not None:
        table["Degree"] = degrees[nodes]
    table["Hyperedges"] = [_hyperedges_of(hypergraph, node) for node in nodes]
    for column in _fact_columns(hypergraph)[:_MOST_FACTS]:
        title = _shown(column)
        table[f"{title} (fact)" if title in table else title] = _facts(hypergraph, column, labels)
    config = {title: st.column_config.Column(help=meaning) for title, meaning in _HELP.items()}
    config["Hyperedges"] = st.column_config.Column(width="large")
    st.dataframe(table, hide_index=True, column_config=config)
    part = f", of which the {_MOST_ROWS} in most hyperedges are listed"
    st.caption(f"{counted(len(matches), 'node')}{part if len(matches) > len(nodes) else ''}.")


def hyperedge_table(hypergraph: Hypergraph) -> None:
    """Shows the facts about hyperedges, if there are any. The largest come first."""
    if not hypergraph.edge_attributes:
        return
    edges = np.argsort(-hypergraph.sizes, kind="stable")[:_MOST_ROWS].tolist()
    table: dict[str, Any] = {"Hyperedge": list(map(hypergraph.edge_name, edges))}
    table["Nodes"] = hypergraph.sizes[edges]
    for column in hypergraph.edge_columns[:_MOST_FACTS]:
        title = _shown(column)
        facts = [_shown(hypergraph.edge_attributes[edge].get(column)) for edge in edges]
        table[f"{title} (fact)" if title in table else title] = facts
    st.dataframe(table, hide_index=True)
    total = hypergraph.hyperedge_count
    part = f", of which the {_MOST_ROWS} largest are listed" if total > len(edges) else ""
    st.caption(f"{counted(total, 'hyperedge')}{part}.")


def nodes_csv(hypergraph: Hypergraph) -> bytes:
    """Every node with its degrees, name and facts."""
    labels, facts = hypergraph.labels, _fact_columns(hypergraph)
    header = ["node", "hyperdegree", "degree"]
    columns = [labels, hypergraph.hyperdegrees.tolist(), hypergraph.degrees.tolist()]
    if hypergraph.names != labels:
        header.append("name")
        columns.append(hypergraph.names)
    header += map(_shown, facts)
    columns += [_facts(hypergraph, each, labels) for each in facts]
    return to_csv([header, *zip(*columns, strict=True)])


def _fact_columns(hypergraph: Hypergraph) -> list[str]:
    return [column for column in hypergraph.columns if str(column).casefold() != "name"]


def _facts(hypergraph: Hypergraph, column: str, labels: Iterable[str]) -> list[str]:
    return [_shown(hypergraph.node_attributes.get(label, {}).get(column)) for label in labels]


def _shown(value: Any) -> str:
    if not isinstance(value, str):
        value = "" if value is None else json.dumps(value, ensure_ascii=False, default=str)
    return value.encode(errors="replace").decode()


def _matching(hypergraph: Hypergraph, wanted: str) -> np.ndarray:
    if not wanted:
        return np.arange(hypergraph.node_count)
    known = hypergraph.node_attributes
    texts = (
        " ".join(map(_shown, (label, *known.get(label, {}).values())))
        for label in hypergraph.labels
    )
    return np.flatnonzero([wanted in text.casefold() for text in texts])


def _hyperedges_of(hypergraph: Hypergraph, node: int) -> str:
    edges = hypergraph.edges_of(node)
    names = [hypergraph.edge_name(edge) for edge in edges[:_MOST_NAMES]]
    return ", ".join([*names, "…"] if len(edges) > _MOST_NAMES else names)
