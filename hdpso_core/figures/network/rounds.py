"""The Rounds view: a column of nodes for each round, after the hyperedges that turned them."""

import math

import numpy as np

from hdpso_core.cascade.explain import one_short
from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.excerpt import Excerpt, Numbers
from hdpso_core.figures.network.forces import HEIGHT, WIDTH, Layout, Points

# Up to so many hyperedges that fire, all are drawn. They then have labels, and so wider columns.
_FEW_EDGES = 20
# Widths, in columns of nodes: of a column of hyperedges, and of the gap after a block of nodes.
_EDGE_WIDTH, _LABELLED_EDGE_WIDTH, _BLOCK_GAP = 0.6, 1.0, 0.6
_FEWEST_ROWS = 4  # With fewer, a small cascade would be stretched over the whole height.
# A column may always have so many rows. In a large cascade it may have this multiple of the root
# of the number of active nodes, which keeps rows and columns about equally far apart.
_USUAL_ROWS, _ROWS_PER_ROOT = 26, 1.2
_SEED_ROWS = 22  # So many seeds' labels fit one under another.
_MANY_ROUNDS = 10  # Past so many, columns are so narrow that the seeds' stars need a gap too.
_WIDEST_COLUMN = 0.1 * WIDTH
# The room around a node, as a multiple of a column's width or of a row's height, whichever is less.
_SPACING_ACROSS, _SPACING_UP = 2.4, 1.45

# The block of nodes that are never reached: its least width, and the gap before it.
_UNREACHED_WIDTH, _UNREACHED_GAP = 0.17 * WIDTH, 0.05 * WIDTH
_UNREACHED_SPACING = 1.8  # As a multiple of the distance between two of its marks.
_TALLEST_UNREACHED_ROW = 60
_MOST_SHRINKING = 3  # Its marks may be so many times smaller than the others.
_FEWER_COLUMNS = 0.3  # Its number of columns is rounded down more often than up.


def rounds_excerpt(excerpt: Excerpt, trace: Trace) -> Excerpt:
    """The part of an excerpt that the Rounds view draws.

    Keeps the hyperedges that fire, or of many one for each node, and those one node short.
    """
    fired = excerpt.edges[trace.edge_round[excerpt.edges] != NEVER]
    causes = fired if len(fired) <= _FEW_EDGES else trace.node_cause[excerpt.nodes]
    wanted = np.concatenate((causes, one_short(trace))) if trace.model.fixed else causes
    return excerpt.only(np.isin(excerpt.edges, wanted))


def rounds_layout(excerpt: Excerpt, trace: Trace) -> Layout:
    """Places each mark in the column of its round.

    Large rounds wrap into blocks. What was never reached stands apart, on the right.
    """
    grid = _Columns(excerpt, trace)
    for now in grid.rounds:
        grid.add_round(now)

    has_unreached = (grid.node_round == NEVER).any()
    width = WIDTH
    if has_unreached:
        width = min(WIDTH - _UNREACHED_WIDTH - _UNREACHED_GAP, grid.width * _WIDEST_COLUMN)
    across, up = scale = np.array([width / max(grid.width, 1), HEIGHT / grid.rows])
    nodes, edges = grid.nodes * scale, grid.edges * scale
    ticks = [(round(x * across, 1), title) for x, title in grid.ticks]
    bands = [(left * across, right * across) for left, right in grid.bands]
    spacing = min(across * _SPACING_ACROSS, up * _SPACING_UP) if ticks else HEIGHT
    shrink = 1.0
    if has_unreached:
        left = width + _UNREACHED_GAP
        pitch = _place_unreached(nodes, edges, excerpt, trace, left)
        ticks.append(((left + WIDTH) / 2, "Not reached"))
        spacing = min(spacing, pitch * _MOST_SHRINKING * _UNREACHED_SPACING)
        shrink = min(1.0, pitch * _UNREACHED_SPACING / spacing)
    middle = np.array([0, HEIGHT / 2])
    return Layout(
        nodes + middle, edges + middle, float(spacing), tuple(ticks), tuple(bands), shrink
    )


class _Columns:
    """The rounds' columns, added from left to right.

    Positions count columns across, and rows up from the middle. `width` is what is filled so far.
    """

    def __init__(self, excerpt: Excerpt, trace: Trace) -> None:
        self._excerpt = excerpt
        self.node_round = trace.node_round[excerpt.nodes]
        self.edge_round = trace.edge_round[excerpt.edges]
        every_round = np.concatenate((self.node_round, self.edge_round))
        self.rounds: list[int] = np.setdiff1d(every_round, [NEVER]).tolist()
        self.rows = _row_count(self.node_round, self.edge_round)
        self.nodes = np.zeros((len(excerpt.nodes), 2))
        self.edges = np.zeros((len(excerpt.edges), 2))
        self.width = 0.0
        self.ticks: list[tuple[float, str]] = []
        self.bands: list[tuple[float, float]] = []

        # For each link: whether its node tips its hyperedge, by turning in the round before it
        # fires, and whether its hyperedge is what turns its node.
        node, edge = excerpt.link_node, excerpt.link_edge
        self._tips = self.node_round[node] == self.edge_round[edge] - 1
        self._turns = trace.node_cause[excerpt.nodes[node]] == excerpt.edges[edge]
        # For each node, the place of its cause. One past the last stands for none.
        self._cause = np.full(len(self.nodes), len(self.edges))
        self._cause[node[self._turns]] = edge[self._turns]
        self._rank_in_round = np.zeros(len(self.edges) + 1)

    def add_round(self, now: int) -> None:
        """Places the hyperedges that fire in this round, and after them the nodes that turn."""
        fired, turned = self._in_order(now)
        edge_width = _LABELLED_EDGE_WIDTH if len(self.edges) <= _FEW_EDGES else _EDGE_WIDTH
        left = _stack(self.edges, fired, self.rows, self.width, edge_width)
        right = _stack(self.nodes, turned, self.rows, left, 1)
        is_block = len(turned) > self.rows
        if now == 0 and len(turned) < self.rows:  # The seeds move apart, for their labels.
            self.nodes[turned, 1] *= min(self.rows / len(turned), max(1, self.rows / _SEED_ROWS))
        if now > 0 and not is_block and np.isin(fired, self._cause).all():
            # Each hyperedge stands level with the nodes that it turns.
            self.edges[fired, 1] = _mean_height(self.nodes, self._excerpt, self._turns)[fired]

        if len(turned):
            self.ticks.append(((left + right) / 2, "Seeds" if now == 0 else str(now)))
        else:  # Its hyperedges add nobody.
            is_past_the_last = now > self.node_round.max(initial=NEVER)
            self.ticks.append(((self.width + right) / 2, "End" if is_past_the_last else str(now)))
        if is_block:
            self.bands.append((left, right))
        self.width = right
        if is_block or (now == 0 and len(self.rounds) > _MANY_ROUNDS):
            self.width += _BLOCK_GAP

    def _in_order(self, now: int) -> tuple[Numbers, Numbers]:
        """The hyperedges and the nodes of a round, from the top, such that few lines cross.

        Hyperedges follow the order of the nodes that tip them, and nodes that of their causes.
        """
        fired = np.flatnonzero(self.edge_round == now)
        heights = _mean_height(self.nodes, self._excerpt, self._tips)[fired]
        fired = fired[np.argsort(-heights, kind="stable")]
        self._rank_in_round[fired] = np.arange(len(fired))
        turned = np.flatnonzero(self.node_round == now)
        return fired, turned[np.argsort(self._rank_in_round[self._cause[turned]], kind="stable")]


def _row_count(node_round: Numbers, edge_round: Numbers) -> int:
    """How many marks a column holds before it wraps."""
    turning = np.bincount(node_round[node_round != NEVER])
    firing = np.bincount(edge_round[edge_round != NEVER])
    most = max(_USUAL_ROWS, math.ceil(math.sqrt(turning.sum()) * _ROWS_PER_ROOT))
    tallest = max(turning.max(initial=0), firing.max(initial=0))
    return int(max(min(most, tallest), _FEWEST_ROWS))


def _place_unreached(
    nodes: Points, edges: Points, excerpt: Excerpt, trace: Trace, left: float
) -> float:
    """Places what is never reached in one block, and returns the distance between its marks.

    First come the hyperedges that are one node short, then their members, and then the rest.
    """
    is_unfired = trace.edge_round[excerpt.edges] == NEVER
    unfired = np.flatnonzero(is_unfired)
    unreached = np.flatnonzero(trace.node_round[excerpt.nodes] == NEVER)
    is_member = np.isin(unreached, excerpt.link_node[is_unfired[excerpt.link_edge]])
    unreached = unreached[np.argsort(~is_member, kind="stable")]

    marks, width = len(unfired) + len(unreached), WIDTH - left
    columns = max(1, round(math.sqrt(marks * width / HEIGHT) - _FEWER_COLUMNS))
    block = np.zeros((marks, 2))
    _stack(block, np.arange(marks), rows=math.ceil(marks / columns), left=0, width=1)
    across = width / (block[:, 0].max() + 0.5)
    up = min(_TALLEST_UNREACHED_ROW, HEIGHT / (np.ptp(block[:, 1]) + 1))
    block = block * [across, up] + [left, 0]
    edges[unfired], nodes[unreached] = np.split(block, [len(unfired)])
    return float(min(across, up))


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
