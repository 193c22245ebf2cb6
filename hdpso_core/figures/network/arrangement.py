"""A few hyperedges laid out so that no hull encloses a node that it does not hold.

Each hyperedge has a corner of the picture. Its own members gather there, and shared members lie
between the corners that share them. Marks sit on a grid, which leaves each room for its name.
"""

from collections import Counter, defaultdict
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
from hdpso_core.figures.network.forces import HEIGHT, MOST_STRETCH, WIDTH, Points, count_misleading

# A member's role, by how many rounds ago it turned: it is won by the firing, it tipped the
# hyperedge in the round before, or it was active earlier still.
WON, TIPPED, EARLIER = 0, 1, 2
MOST_MARKS = 26  # More would leave no room for their names.
# A hull reaches at most this share of the grid's pitch beyond its members.
REACH = 0.42
_SAFETY = 0.1  # A non-member stays so much further off, so that its mark touches no hull.
_ORDERS_TRIED = 3  # Of the hyperedges around the picture. Each costs a check of every hull.
_FEWEST_ROWS, _FEWEST_COLUMNS = 3, 5  # A coarser grid would make huge marks.
_SHARED_INWARD = 0.75  # A shared member aims at this share of the way out to its corners.
_FRAME_MARGIN = 1.2  # The room that is left for the hulls, in pitches, on both sides together.
# The grid's spots for each mark, and how many pitches one role stands to the right of the one
# before. Several hyperedges need empty spots between them, and must keep their members together.
_SPOTS_ALONE, _SPOTS_AMONG_SEVERAL = 1.3, 2.6
_ROLE_SHIFT_ALONE, _ROLE_SHIFT_AMONG_SEVERAL = 1.6, 0.3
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
    """A node, or several with one role in the same `hyperedges`, given as places in `edges`."""

    nodes: tuple[int, ...]
    role: int
    hyperedges: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Arrangement:
    """The places of a few hyperedges and of their members' marks.

    `members` has, for each hyperedge, places in `marks`. `pitch` is the least distance between two
    spots of the grid.
    """

    edges: tuple[int, ...]
    marks: list[Mark]
    members: list[Numbers]
    points: Points
    corners: Points
    pitch: float


def arrange(trace: Trace, wanted: Sequence[int]) -> Arrangement:
    """Lays out as many of these hyperedges of one round as can be, the most wanted first."""
    if whole := _arranged(trace, tuple(wanted[:MOST_EDGES])):
        return whole
    kept: Arrangement | None = None
    for edge in wanted:
        edges = (*kept.edges, edge) if kept else (edge,)
        kept = _arranged(trace, edges) or kept
        if kept and len(kept.edges) == MOST_EDGES:
            break
    assert kept is not None  # One hull alone has no non-member to enclose.
    return kept


def _arranged(trace: Trace, edges: tuple[int, ...]) -> Arrangement | None:
    """Lays out all of these hyperedges, or gives None if a hull would enclose a non-member."""
    marks = _marks(trace, edges)
    if len(marks) > MOST_MARKS:
        return None
    # A row for each mark, and a column for each hyperedge.
    incidence = np.array(
        [[edge in mark.hyperedges for edge in range(len(edges))] for mark in marks]
    )
    members: list[Numbers] = [np.flatnonzero(column) for column in incidence.T]
    is_alone = len(edges) == 1
    spots, pitch = _grid(len(marks) * (_SPOTS_ALONE if is_alone else _SPOTS_AMONG_SEVERAL))
    # What came earlier stands to the left of what it won.
    shift = np.array([(TIPPED - mark.role, 0) for mark in marks]) * pitch
    shift *= _ROLE_SHIFT_ALONE if is_alone else _ROLE_SHIFT_AMONG_SEVERAL
    half_frame = np.array([WIDTH, HEIGHT]) / 2
    edge_counts = incidence.sum(axis=1, keepdims=True)
    outward = np.where(edge_counts > 1, _SHARED_INWARD, 1)
    for corners in _likely_corners(incidence):
        mean_corner = incidence @ corners / edge_counts
        targets = half_frame + mean_corner * outward * half_frame + shift
        # Each mark takes a spot of its own, as near to its target as the others allow.
        _, taken = linear_sum_assignment(cdist(targets, spots, "sqeuclidean"))
        points = spots[taken]
        if count_misleading(points, members, pitch * (REACH + _SAFETY)) == 0:
            return Arrangement(edges, marks, members, _stretched(points, pitch), corners, pitch)
    return None


def _stretched(points: Points, pitch: float) -> Points:
    """The points, centred and stretched toward the frame. That moves no mark into a hull."""
    size = np.array([WIDTH, HEIGHT])
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    to_fill = (size - _FRAME_MARGIN * pitch) / (np.ptp(points, axis=0) + 1e-9)
    return size / 2 + (points - middle) * np.clip(to_fill, 1, MOST_STRETCH)


def _marks(trace: Trace, edges: tuple[int, ...]) -> list[Mark]:
    """The marks for the members of these hyperedges.

    Each cluster of alike nodes has one mark. While there is room, its nodes get marks of their own.
    """
    clusters = _clusters(trace, edges)
    # One claim for each node that could leave its cluster's mark. Those who tipped or were won come
    # first. The clusters take turns, and in each turn a smaller one goes before a larger.
    claims = sorted(
        (role == EARLIER, turn + len(nodes) / MOST_MARKS, (role, hyperedges))
        for (role, hyperedges), nodes in clusters.items()
        for turn in range(1, min(len(nodes), MOST_MARKS))
    )
    spare_marks = max(MOST_MARKS - len(clusters), 0)
    granted = Counter(cluster for _, _, cluster in claims[:spare_marks])
    marks = []
    for (role, hyperedges), nodes in clusters.items():
        alone = granted[role, hyperedges]
        marks += [Mark((node,), role, hyperedges) for node in nodes[:alone]]
        marks.append(Mark(tuple(nodes[alone:]), role, hyperedges))
    return marks


def _clusters(trace: Trace, edges: tuple[int, ...]) -> dict[tuple[int, tuple[int, ...]], list[int]]:
    """The members of these hyperedges, by their role and by which of the hyperedges they are in."""
    hyperedges: dict[int, tuple[int, ...]] = defaultdict(tuple)
    for place, edge in enumerate(edges):
        for node in trace.hypergraph.members(edge).tolist():
            hyperedges[node] += (place,)
    rounds_ago = trace.edge_round[edges[0]] - trace.node_round[list(hyperedges)]
    roles = np.minimum(rounds_ago, EARLIER).tolist()
    clusters = defaultdict(list)
    for (node, own), role in zip(hyperedges.items(), roles, strict=True):
        clusters[role, own].append(node)
    return clusters


def _likely_corners(incidence: np.ndarray) -> list[Points]:
    """The best few ways to give each hyperedge a corner: those that share members are close."""
    orders, squared_distances = _orders(incidence.shape[1])
    shared_members = incidence.T.astype(float) @ incidence
    costs = (squared_distances * shared_members).sum(axis=(1, 2)).round(6)
    # Orders of equal cost are mostly mirror images, so only the first of them is tried.
    _, cheapest_first = np.unique(costs, return_index=True)
    return list(orders[cheapest_first[:_ORDERS_TRIED]])


@cache
def _orders(edges: int) -> tuple[Points, Points]:
    """Every order of the corners, and in each the squared distance between any two."""
    orders = np.array(list(permutations(_CORNERS[edges - 1])), dtype=float)
    return orders, ((orders[:, :, None] - orders[:, None]) ** 2).sum(axis=-1)


def _grid(spots: float) -> tuple[Points, float]:
    """At least this many spots, in staggered rows, and the least distance between two."""
    rows = max(_FEWEST_ROWS, round((spots * HEIGHT / WIDTH) ** 0.5))
    columns = max(_FEWEST_COLUMNS, int(spots / rows) + 1)
    row, column = np.divmod(np.arange(rows * columns), columns)
    across, up = WIDTH / (columns + 0.5), HEIGHT / rows
    points = np.column_stack(((column + 0.5 + row % 2 / 2) * across, (row + 0.5) * up))
    return points, min(across, float(np.hypot(across / 2, up)))
