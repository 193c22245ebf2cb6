"""What a picture leaves out, or may suggest wrongly, in words."""

import numpy as np

from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.excerpt import Excerpt
from hdpso_core.figures.network.lines import Lines
from hdpso_core.wording import counted


def note(trace: Trace, excerpt: Excerpt, view: str, lines: Lines, misleading: int) -> str:
    """The small print under a picture.

    `misleading` counts the hulls that enclose a node which is not their member.
    """
    drawn = len(lines.lasting)
    said = []
    if trace.model.random and len(trace.seeds) and view != "Chances":
        said.append(f"This is scenario {trace.scenario + 1:,}, one of many, and not the mean.")
    said.append(_part_drawn(trace, excerpt, view))
    if trace.node_source is not None and len(trace.seeds):
        said.append("A hyperedge is marked as firing when it first passes adoption on.")
    if excerpt.copies.sum() > len(excerpt.edges):
        said.append("Identical hyperedges share a mark.")
    if misleading:
        said.append(f"Beware: non-members lie inside {misleading} of {len(excerpt.edges)} hulls.")
    if view in ("Network", "Chances") and drawn < len(excerpt.link_node):
        total = trace.hypergraph.membership_count
        said.append(f"Lines show {_memberships(excerpt, lines):,} of {total:,} memberships.")
    due = _lines_due(trace, excerpt, lines)
    if view == "Rounds" and drawn < due:
        said.append(f"For size, {due - drawn:,} of {due:,} lines are left out.")
    return " ".join(filter(None, said))


def advice(lines: Lines, misleading: int) -> str:
    """Says how to see more, in the player. A still has no use for it."""
    pointing = "Point at a hyperedge to see its members."
    if len(lines.passing):
        return f"More lines show as their hyperedge fires. {pointing}"
    return pointing if misleading else ""


def _lines_due(trace: Trace, excerpt: Excerpt, lines: Lines) -> int:
    """How many lines the Rounds view would have for its hyperedges, if it had no budget."""
    if not trace.model.fixed:
        return int(np.count_nonzero(lines.rounds != NEVER))
    # Each member of a hyperedge that fires either supports it or is won by it.
    fired = excerpt.edges[trace.edge_round[excerpt.edges] != NEVER]
    return int(trace.hypergraph.sizes[fired].sum())


def _memberships(excerpt: Excerpt, lines: Lines) -> int:
    """How many memberships the lines show. One to a shared mark counts for each hyperedge."""
    return int(excerpt.copies[excerpt.link_edge[lines.lasting]].sum())


def _part_drawn(trace: Trace, excerpt: Excerpt, view: str) -> str:
    """Says which nodes and hyperedges are drawn. It is empty if all are."""
    h, nodes, edges = trace.hypergraph, len(excerpt.nodes), int(excerpt.copies.sum())
    shown = f"{edges:,} of {h.hyperedge_count:,} hyperedges"
    if nodes < h.node_count:
        part = "a patch around the node in most hyperedges."
        if len(trace.seeds):
            part = "the seeds, a share of each round and the frontier. Counts cover everything."
        return f"Drawn: {nodes:,} of {h.node_count:,} nodes and {shown}: {part}"
    if edges == h.hyperedge_count:
        return ""
    if view != "Rounds":
        return f"Drawn: {shown}."
    fired = trace.edge_round != NEVER
    one_short = ", and those that are one short" if trace.model.fixed else ""
    if hidden := int(np.count_nonzero(fired) - excerpt.copies[fired[excerpt.edges]].sum()):
        return (
            f"Drawn: {shown}: one cause for each node{one_short}. "
            f"Left out: {counted(hidden, 'other')} that {'fires' if hidden == 1 else 'fire'}."
        )
    return f"Drawn: the {shown} that fire{' or are one short' if one_short else ''}."
