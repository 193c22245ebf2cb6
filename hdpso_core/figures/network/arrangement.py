"""A few hyperedges laid out so that no hull encloses a node that it does not hold.

Each hyperedge has a corner of the picture. Its own members gather there, and shared members lie
between the corners that share them. Marks sit on a grid, which leaves each room for its name.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from hdpso_core.cascade.trace import Trace
from hdpso_core.figures.network.excerpt import Numbers
from hdpso_core.figures.network.forces import HEIGHT, WIDTH, Points, count_misleading

# A member's role is how many rounds ago it turned, up to two.
WON, TIPPED, EARLIER = 0, 1, 2
MOST_MARKS = 26
# A hull reaches at most this share of the grid's pitch beyond its members.
REACH = 0.42
_ORDERS_TRIED, _MOST_STRETCH = 3, 1.6
# For one hyperedge, two, and so on. (0, 0) is the middle of the picture, and (1, 1) its corner.
_CORNERS = (
    [(0, 0)],
    [(-0.62, 0), (0.62, 0)],
    [(-0.75, 0.55), (0.75, 0.55), (0, -0.8)],
    [(-0.7, 0.7), (0.7, 0.7), (0.7, -0.7), (-0.7, -0.7)],
    [(-0.9, 0.45), (0, 0.95), (0.9, 0.45), (0.6, -0.85), (-0.6, -0.85)],
)
MOST_EDGES = len(_CORNERS)


class Mark(NamedTuple):
    """A node, or several with one role in the same hyperedges, which are places in `edges`."""

    nodes: tuple[int, ...]
    role: int
    hyperedges: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Arrangement:
    """The places of a few hyperedges and of their members' marks.

    `members` has, for each hyperedge, places in `marks`. `pitch` is the grid's.
    """

    edges: tuple[int, ...]
    marks: list[Mark]
    members: list[Numbers]
    points: Points
    corners: Points
    pitch: float


def arrange(trace: Trace, wanted: Sequence[int]) -> Arrangement:
    """As many of these hyperedges of one round as can be drawn truly, the most wanted first."""
    if whole := _arranged(trace, tuple(wanted[:MOST_EDGES])):
        return whole
    kept: Arrangement | None = None
    for edge in wanted:
        edges = (*kept.edges, edge) if kept else (edge,)
        kept = _arranged(trace, edges) or kept
        if kept and len(kept.edges) == MOST_EDGES:
            break
    assert kept is not None  # One hull alone has no stranger to enclose.
    return kept


def _arranged(trace: Trace, edges: tuple[int, ...]) -> Arrangement | None:
    marks = _marks(trace, edges)
    if len(marks) > MOST_MARKS:
        return None
    holds = np.array([[edge in mark.hyperedges for edge in range(len(edges))] for mark in marks])
    members: list[Numbers] = [np.flatnonzero(column) for column in holds.T]
    spots, pitch = _grid(len(marks) * (1.3 if len(edges) == 1 else 2.6))
    half = np.array([WIDTH, HEIGHT]) / 2
    # Within a cluster, what came earlier stands to the left of what it won.
    lean = np.array([(TIPPED - mark.role, 0) for mark in marks]) * pitch
    lean *= 1.6 if len(edges) == 1 else 0.3
    sharers = holds.sum(axis=1, keepdims=True)
    for corners in _likely_corners(holds):
        targets = half + holds @ corners / sharers * np.where(sharers > 1, 0.75, 1) * half + lean
        points = spots[linear_sum_assignment(cdist(targets, spots, "sqeuclidean"))[1]]
        if count_misleading(points, members, pitch * (REACH + 0.1)) == 0:
            return Arrangement(edges, marks, members, _stretched(points, pitch), corners, pitch)
    return None


def _stretched(points: Points, pitch: float) -> Points:
    """Centred, and stretched toward the frame. That moves no mark into a hull."""
    size, middle = np.array([WIDTH, HEIGHT]), (points.min(axis=0) + points.max(axis=0)) / 2
    stretch = np.clip((size - 1.2 * pitch) / (np.ptp(points, axis=0) + 1e-9), 1, _MOST_STRETCH)
    return size / 2 + (points - middle) * stretch


def _marks(trace: Trace, edges: tuple[int, ...]) -> list[Mark]:
    """Nodes get marks of their own while there is room, those who tipped or were won first."""
    hyperedges: dict[int, tuple[int, ...]] = defaultdict(tuple)
    for place, edge in enumerate(edges):
        for node in trace.hypergraph.members(edge).tolist():
            hyperedges[node] += (place,)
    roles = np.minimum(trace.edge_round[edges[0]] - trace.node_round[list(hyperedges)], EARLIER)
    alike: dict[tuple[int, tuple[int, ...]], list[int]] = defaultdict(list)
    for (node, edges_of_node), role in zip(hyperedges.items(), roles.tolist(), strict=True):
        alike[role, edges_of_node].append(node)
    # Bids for one more mark. The lowest win, so small clusters are named whole before large ones.
    bids = sorted(
        (role == EARLIER, further + len(nodes) / MOST_MARKS, (role, edges_of_node))
        for (role, edges_of_node), nodes in alike.items()
        for further in range(1, min(len(nodes), MOST_MARKS))
    )
    named = dict.fromkeys(alike, 0)
    for *_, cluster in bids[: max(MOST_MARKS - len(alike), 0)]:
        named[cluster] += 1
    return [
        Mark(tuple(part), *cluster)
        for cluster, nodes in alike.items()
        for part in (*zip(nodes[: named[cluster]]), nodes[named[cluster] :])
    ]


def _likely_corners(holds: np.ndarray) -> list[Points]:
    """A corner for each hyperedge, such that those which share members are neighbours."""
    orders, apart = _orders(holds.shape[1])
    strain = (apart * (holds.T.astype(float) @ holds)).sum(axis=(1, 2)).round(6)
    return list(orders[np.unique(strain, return_index=True)[1][:_ORDERS_TRIED]])


@cache
def _orders(edges: int) -> tuple[Points, Points]:
    orders = np.array(list(permutations(_CORNERS[edges - 1])), dtype=float)
    return orders, ((orders[:, :, None] - orders[:, None]) ** 2).sum(axis=-1)


def _grid(spots: float) -> tuple[Points, float]:
    """At least this many, in staggered rows, and the least distance between two."""
    rows = max(3, round((spots * HEIGHT / WIDTH) ** 0.5))
    columns = max(5, int(spots / rows) + 1)
    row, column = np.divmod(np.arange(rows * columns), columns)
    across, up = WIDTH / (columns + 0.5), HEIGHT / rows
    points = np.column_stack(((column + 0.5 + row % 2 / 2) * across, (row + 0.5) * up))
    return points, min(across, float(np.hypot(across / 2, up)))
