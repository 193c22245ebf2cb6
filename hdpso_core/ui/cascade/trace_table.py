"""A cascade as a table, for the Cascade page's CSV download."""

from collections.abc import Iterator
from typing import Any

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.trace import NEVER, Trace

_COLUMNS = ("round", "kind", "name", "turned_by", "size", "needs")


def trace_rows(trace: Trace) -> Iterator[tuple[object, ...]]:
    """The header, and then every node and hyperedge in the order in which they turned.

    No round means never. `name` is a node's label, which is the key that scripts join on. Where
    nodes have other names, those follow in `shown_as`. Any model but the paper's is named last,
    with the scenario.
    """
    columns = list(_COLUMNS)
    if trace.hypergraph.names != trace.hypergraph.labels:
        columns.append("shown_as")
    about: dict[str, object] = {}
    if isinstance(trace.p, Model):
        about["model"] = trace.model.phrase
    if trace.model.random:
        about["scenario"] = trace.scenario + 1
    yield (*columns, *about)
    rows = [*_hyperedge_rows(trace), *_node_rows(trace)]
    for row in sorted(rows, key=lambda row: (row["round"] == NEVER, row["round"])):
        if row["round"] == NEVER:
            row["round"] = None
        yield (*(row.get(column) for column in columns), *about.values())


def _hyperedge_rows(trace: Trace) -> Iterator[dict[str, Any]]:
    hypergraph = trace.hypergraph
    edges = zip(
        trace.edge_round.tolist(), hypergraph.sizes.tolist(), trace.need.tolist(), strict=True
    )
    for edge, (fired, size, need) in enumerate(edges):
        name = hypergraph.edge_name(edge)
        row = {"round": fired, "kind": "hyperedge", "name": name, "shown_as": name, "size": size}
        if trace.model.has_thresholds and need <= size:  # A greater need means that it is off.
            row["needs"] = need
        yield row


def _node_rows(trace: Trace) -> Iterator[dict[str, Any]]:
    hypergraph = trace.hypergraph
    nodes = zip(
        hypergraph.labels,
        hypergraph.names,
        trace.node_round.tolist(),
        trace.node_cause.tolist(),
        strict=True,
    )
    for label, name, turned, cause in nodes:
        row = {"round": turned, "kind": "node", "name": label, "shown_as": name}
        if cause != NEVER:
            row["turned_by"] = hypergraph.edge_name(cause)
        yield row
