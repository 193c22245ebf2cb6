"""The Rounds view: a column of nodes for each round, and before it the hyperedges that turned them."""

import math

import numpy as np

from hdpso_core.cascade.explain import one_short
from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.excerpt import Excerpt, Numbers
from hdpso_core.figures.network.forces import HEIGHT, WIDTH, Layout, Points

_EDGE_WIDTH, _GAP, _FEWEST_ROWS, _MOST_ROWS_UNWRAPPED = 0.6, 1.5, 5, 26


def rounds_excerpt(excerpt: Excerpt, trace: Trace) -> Excerpt:
    """Keeps the hyperedges that turned a node, and those that are one node short of it."""
    causes = trace.node_cause[excerpt.nodes]
    return excerpt.only(np.isin(excerpt.edges, np.concatenate((causes, one_short(trace)))))


def rounds_layout(excerpt: Excerpt, trace: Trace) -> Layout:
    """Large rounds wrap into blocks. What was never reached stands apart, on the right."""
    node_round, edge_round = trace.node_round[excerpt.nodes], trace.edge_round[excerpt.edges]
    rounds, counts = np.unique(node_round, return_counts=True)
    marks = len(node_round) + len(edge_round)
    rows = max(_MOST_ROWS_UNWRAPPED, math.ceil(math.sqrt(marks * HEIGHT / WIDTH) * 1.25))
    rows = max(min(rows, counts.max(initial=0)), _FEWEST_ROWS)
    nodes, edges = np.zeros((len(node_round), 2)), np.zeros((len(edge_round), 2))
    pulling = node_round[excerpt.link_node] == edge_round[excerpt.link_edge] - 1
    by_index = np.argsort(excerpt.edges)
    left, ticks = 0.0, []
    for now in sorted(rounds.tolist(), key=lambda each: (each == NEVER, each)):
        turned, fired = np.flatnonzero(node_round == now), np.flatnonzero(edge_round == now)
        if now == NEVER:
            left += max(_GAP, left / 25) * bool(ticks)
        # Each hyperedge sits level with what tipped it, and its nodes with it: few lines cross.
        tipped = _mean_height(nodes, excerpt, pulling)[fired]
        fired = fired[np.argsort(-tipped, kind="stable")]
        left = _stack(edges, fired, rows, left, _EDGE_WIDTH)
        if now > 0 and len(fired):
            causes = trace.node_cause[excerpt.nodes[turned]]
            found = np.searchsorted(excerpt.edges, causes, sorter=by_index)
            rank = np.zeros(len(edges))
            rank[fired] = np.arange(len(fired))
            turned = turned[np.argsort(rank[by_index.take(found, mode="clip")], kind="stable")]
        elif now == NEVER:
            near = np.isin(turned, excerpt.link_node[edge_round[excerpt.link_edge] == NEVER])
            turned = turned[np.argsort(~near, kind="stable")]
        right = _stack(nodes, turned, rows, left, 1)
        if now > 0 and len(turned) <= rows:
            caused = np.isin(excerpt.link_node, turned) & (
                trace.node_cause[excerpt.nodes[excerpt.link_node]]
                == excerpt.edges[excerpt.link_edge]
            )
            edges[fired, 1] = _mean_height(nodes, excerpt, caused)[fired]
        ticks.append(((left + right) / 2, {0: "Seeds", NEVER: "Not reached"}.get(now, str(now))))
        left = right
    scale = np.array([WIDTH / max(left, 1), HEIGHT / rows])
    middle = np.array([0, HEIGHT / 2])
    return Layout(
        nodes * scale + middle,
        edges * scale + middle,
        spacing=float(min(scale[0] * 1.9, scale[1] * 1.45)),
        ticks=tuple((round(x * scale[0], 1), text) for x, text in ticks),
    )


def _stack(points: Points, marks: Numbers, rows: int, left: float, width: float) -> float:
    """Places the marks from the top, in as few columns as fit. Returns the block's right side."""
    if len(marks) == 0:
        return left
    columns = math.ceil(len(marks) / rows)
    row, column = np.divmod(np.arange(len(marks)), columns)
    points[marks] = np.column_stack((left + (column + 0.5) * width, row[-1] / 2 - row))
    return left + columns * width


def _mean_height(nodes: Points, excerpt: Excerpt, links: np.ndarray) -> Points:
    """For each hyperedge, the mean height of the nodes at its flagged links."""
    edge, size = excerpt.link_edge[links], len(excerpt.edges)
    total = np.bincount(edge, nodes[excerpt.link_node[links], 1], size)
    return total / np.maximum(np.bincount(edge, minlength=size), 1)
