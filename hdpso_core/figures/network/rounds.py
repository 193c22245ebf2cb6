"""The Rounds view: a column of nodes for each round, after the hyperedges that turned them."""

import math

import numpy as np

from hdpso_core.cascade.explain import one_short
from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.excerpt import Excerpt, Numbers
from hdpso_core.figures.network.forces import HEIGHT, WIDTH, Layout, Points

_EDGE_WIDTH, _NAMED_EDGE_WIDTH, _FEWEST_ROWS, _MOST_ROWS_UNWRAPPED = 0.6, 1.0, 4, 26
_MOST_SHRINKING, _ALL_THAT_FIRE = 3, 20
_REST_WIDTH, _GAP, _WIDEST_COLUMN = 0.17 * WIDTH, 0.05 * WIDTH, 0.1 * WIDTH


def rounds_excerpt(excerpt: Excerpt, trace: Trace) -> Excerpt:
    """The part of an excerpt that the Rounds view draws.

    Keeps the hyperedges that fire, or of many one for each node, and those one node short.
    """
    fired = excerpt.edges[trace.edge_round[excerpt.edges] != NEVER]
    causes = fired if len(fired) <= _ALL_THAT_FIRE else trace.node_cause[excerpt.nodes]
    wanted = np.concatenate((causes, one_short(trace))) if trace.model.fixed else causes
    return excerpt.only(np.isin(excerpt.edges, wanted))


def rounds_layout(excerpt: Excerpt, trace: Trace) -> Layout:
    """Places each mark in the column of its round.

    Large rounds wrap into blocks. What was never reached stands apart, on the right.
    """
    node_round, edge_round = trace.node_round[excerpt.nodes], trace.edge_round[excerpt.edges]
    nodes, edges = np.zeros((len(node_round), 2)), np.zeros((len(edge_round), 2))
    counts = np.bincount(node_round[node_round != NEVER])
    rounds = np.setdiff1d(np.concatenate((node_round, edge_round)), [NEVER])
    rows = max(_MOST_ROWS_UNWRAPPED, math.ceil(math.sqrt(counts.sum()) * 1.2))
    tallest = max(counts.max(initial=0), np.bincount(edge_round + 1)[1:].max(initial=0))
    rows = max(min(rows, tallest), _FEWEST_ROWS)
    tipping = node_round[excerpt.link_node] == edge_round[excerpt.link_edge] - 1
    turning = trace.node_cause[excerpt.nodes[excerpt.link_node]] == excerpt.edges[excerpt.link_edge]
    cause = np.full(len(nodes), len(edges))
    cause[excerpt.link_node[turning]] = excerpt.link_edge[turning]
    rank = np.zeros(len(edges) + 1)
    left, ticks, bands = 0.0, [], []
    edge_width = _NAMED_EDGE_WIDTH if len(edges) <= _ALL_THAT_FIRE else _EDGE_WIDTH
    for now in rounds.tolist():
        turned, fired = np.flatnonzero(node_round == now), np.flatnonzero(edge_round == now)
        # Hyperedges follow the order of what tipped them, and nodes theirs, so few lines cross.
        fired = fired[np.argsort(-_mean_height(nodes, excerpt, tipping)[fired], kind="stable")]
        rank[fired] = np.arange(len(fired))
        turned = turned[np.argsort(rank[cause[turned]], kind="stable")]
        start, left = left, _stack(edges, fired, rows, left, edge_width)
        right = _stack(nodes, turned, rows, left, 1)
        if now == 0:  # Spread out, to leave room for their names.
            nodes[turned, 1] *= (
                min(rows / len(turned), max(1, rows / 22)) if len(turned) < rows else 1
            )
        elif len(turned) <= rows and np.isin(fired, cause).all():
            edges[fired, 1] = _mean_height(nodes, excerpt, turning)[fired]
        if len(turned):
            ticks.append(((left + right) / 2, str(now or "Seeds")))
        else:  # Hyperedges that fire last, and add nobody.
            ticks.append(((start + right) / 2, "End" if now >= len(counts) else str(now)))
        if len(turned) > rows:
            bands.append((left, right))
        left = right + _EDGE_WIDTH * (len(turned) > rows or (now == 0 and len(rounds) > 10))
    rest = node_round == NEVER
    room = min(WIDTH - _REST_WIDTH - _GAP, left * _WIDEST_COLUMN) if rest.any() else WIDTH
    scale = np.array([room / max(left, 1), HEIGHT / rows])
    nodes, edges = nodes * scale, edges * scale
    ticks = [(round(x * scale[0], 1), text) for x, text in ticks]
    spacing = min(scale[0] * 2.4, scale[1] * 1.45) if ticks else HEIGHT
    shrink = 1.0
    if rest.any():
        pitch = _place_rest(nodes, edges, excerpt, trace, room + _GAP)
        ticks.append(((room + _GAP + WIDTH) / 2, "Not reached"))
        spacing = min(spacing, pitch * _MOST_SHRINKING * 1.8)
        shrink = min(1.0, pitch * 1.8 / spacing)
    middle = np.array([0, HEIGHT / 2])
    bands = [(start * scale[0], end * scale[0]) for start, end in bands]
    return Layout(
        nodes + middle, edges + middle, float(spacing), tuple(ticks), tuple(bands), shrink
    )


def _place_rest(nodes: Points, edges: Points, excerpt: Excerpt, trace: Trace, left: float) -> float:
    """One block: the hyperedges that are one short, their members, the others. Gives its pitch."""
    unfired = trace.edge_round[excerpt.edges] == NEVER
    short, rest = np.flatnonzero(unfired), np.flatnonzero(trace.node_round[excerpt.nodes] == NEVER)
    near = np.isin(rest, excerpt.link_node[unfired[excerpt.link_edge]])
    marks, width = len(short) + len(rest), WIDTH - left
    columns = max(1, round(math.sqrt(marks * width / HEIGHT) - 0.3))
    block = np.zeros((marks, 2))
    _stack(block, np.arange(marks), math.ceil(marks / columns), 0, 1)
    scale = np.array(
        [width / (block[:, 0].max() + 0.5), min(60, HEIGHT / (np.ptp(block[:, 1]) + 1))]
    )
    block = block * scale + [left, 0]
    edges[short], nodes[rest[np.argsort(~near, kind="stable")]] = np.split(block, [len(short)])
    return float(scale.min())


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
