"""What a picture leaves out, or may suggest wrongly, in words."""

import numpy as np

from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.excerpt import Excerpt
from hdpso_core.figures.network.lines import Lines
from hdpso_core.wording import counted


def note(trace: Trace, excerpt: Excerpt, view: str, lines: Lines, misleading: int) -> str:
    """The small print under a picture.

    `misleading` counts the hulls that enclose a node which they do not hold.
    """
    said, drawn = [_part_drawn(trace, excerpt, view)], len(lines.lasting)
    if trace.model.random and len(trace.seeds) and view != "Chances":
        said.insert(0, f"This is scenario {trace.scenario + 1:,}, one of many, and not the mean.")
    if trace.node_source is not None and len(trace.seeds):
        said.append("A hyperedge is marked as firing when it first passes adoption on.")
    if excerpt.copies.sum() > len(excerpt.edges):
        said.append("Identical hyperedges share a mark.")
    if misleading:
        said.append(f"Beware: non-members lie inside {misleading} of {len(excerpt.edges)} hulls.")
    if view in ("Network", "Chances") and drawn < len(excerpt.link_node):
        total = trace.hypergraph.membership_count
        said.append(f"Lines show {_memberships(excerpt, lines):,} of {total:,} memberships.")
    # Each member of a hyperedge that fires either supports it or is won by it.
    due = int(trace.hypergraph.sizes[excerpt.edges][trace.edge_round[excerpt.edges] != NEVER].sum())
    if not trace.model.fixed:
        due = int(np.count_nonzero(lines.rounds != NEVER))
    if view == "Rounds" and drawn < due:
        said.append(f"For size, {due - drawn:,} of {due:,} lines are left out.")
    return " ".join(filter(None, said))


def advice(lines: Lines, misleading: int) -> str:
    """How to see more. It holds for a player, and not for a still."""
    passing = "More lines show as their hyperedge fires. " if len(lines.passing) else ""
    return f"{passing}Point at a hyperedge to see its members." if passing or misleading else ""


def _memberships(excerpt: Excerpt, lines: Lines) -> int:
    """A line to the mark of identical hyperedges stands for a membership in each of them."""
    return int(excerpt.copies[excerpt.link_edge[lines.lasting]].sum())


def _part_drawn(trace: Trace, excerpt: Excerpt, view: str) -> str:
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
