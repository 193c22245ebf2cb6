"""A force-directed layout: where nodes and hyperedges sit in the Hulls and Network views.

Marks repel each other, memberships pull like springs, and a pull toward the centre keeps the whole
together. It depends on the excerpt alone, so no change of seeds moves a mark. NetworkX's layouts,
which HyperNetX uses, take most of a minute at the sizes that are drawn here.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import ConvexHull, KDTree

from hdpso_core.compiled import allocating_kernel
from hdpso_core.figures.network.excerpt import Excerpt, Numbers

Points = NDArray[np.float64]

# The frame of every layout. A unit is about a pixel on a laptop.
WIDTH, HEIGHT = 680.0, 420.0
# Up to so many marks, a layout is cheap enough to be tried several times, for truthful hulls.
FEW_MARKS = 70
_TRIES = 8
MOST_STRETCH = 1.6  # Of one axis against the other. More would turn a line of marks into a zigzag.
_SPACING = 0.7  # The room around a node, as a share of the side of its equal part of the frame.
_HULL_MARGIN = 0.4  # How far a hull is taken to reach around its members, as a share of that room.
_RING_CORNERS = 12  # So many points stand for the circle around a member.

_PIVOTS = 24  # The first positions come from every mark's distance to so many.
_FIRST_JITTER, _JITTER_PER_TRY = 0.03, 1 / 8  # Each further try starts from a more disturbed one.

_EDGE_CHARGE = 0.2  # A node's is 1. A hyperedge's mark is smaller, and needs less room.
_SPRING_STRENGTH = 1.6
_CENTRING = np.array([0.8, 1.25])  # Weaker across than up, so that the layout fills a wide screen.
_STEPS = 160
_MOST_REPELLERS = 400  # A sample of so many stands for all, so that a step takes linear time.
_SOFTENING = 0.05  # Added to a squared distance, so that marks in one place get a finite push.
_MOMENTUM, _STEP_SIZE = 0.7, 0.6
_LAST_STEP = 0.02  # The longest move shrinks with the square of a share that falls to this.

_NUDGING_STEPS = 40
_NUDGE = 0.4  # Each of two marks moves by this share of their overlap. A half would overshoot.
_UNSEEN_OVERLAP = 0.05  # As a share of the smallest radius.
_TINY = 1e-9  # Keeps a division finite.


@dataclass(frozen=True, eq=False)
class Layout:
    """The positions of the marks, within WIDTH by HEIGHT.

    `spacing` is the room that a node has around it, from which its size follows. The other fields
    are for the Rounds view.
    """

    nodes: Points
    edges: Points
    spacing: float
    ticks: tuple[tuple[float, str], ...] = ()  # The place and the title of each column.
    bands: tuple[tuple[float, float], ...] = ()  # Shaded, so that a block reads as one round.
    shrink: float = 1  # The size of marks that are never reached, against the others.


def force_layout(excerpt: Excerpt) -> Layout:
    """Places for the excerpt's marks. The same excerpt always gets the same ones."""
    links = np.stack((excerpt.link_node, excerpt.link_edge)).astype(np.int64)
    return _layout(len(excerpt.nodes), len(excerpt.edges), links.tobytes())


def count_misleading(nodes: Points, members: list[Numbers], margin: float) -> int:
    """How many hulls, drawn this far around their members, would enclose some other node."""
    angles = np.linspace(0, 2 * np.pi, _RING_CORNERS, endpoint=False)
    ring = margin * np.column_stack((np.cos(angles), np.sin(angles)))
    outlines = ((nodes[own, None] + ring).reshape(-1, 2) for own in members)
    hulls = zip(outlines, members, strict=True)
    return sum(encloses_other(outline, own, nodes) for outline, own in hulls)


def encloses_other(outline: Points, members: Numbers, nodes: Points) -> bool:
    """Whether a node that is not one of the `members` lies inside the outline."""
    sides = ConvexHull(outline).equations
    inside = (nodes @ sides[:, :2].T + sides[:, 2] < 0).all(axis=1)
    return bool(np.delete(inside, members).any())


@lru_cache(maxsize=32)
def _layout(nodes: int, edges: int, links: bytes) -> Layout:
    """The cached work of `force_layout`. `links` are bytes, as a cache cannot hash an array."""
    link_node, link_edge = np.frombuffer(links, dtype=np.int64).reshape(2, -1)
    marks = nodes + edges
    if marks <= 1:
        return Layout(np.tile([WIDTH / 2, HEIGHT / 2], (nodes, 1)), np.empty((0, 2)), HEIGHT)
    ends = np.concatenate((link_node, link_edge + nodes))
    others = np.concatenate((link_edge + nodes, link_node))
    degree = np.bincount(ends, minlength=marks)
    # Weaker springs at busy marks keep a dense core from collapsing.
    weights = _SPRING_STRENGTH / np.sqrt(degree[ends] * degree[others])
    springs = csr_array((weights, (ends, others)), shape=(marks, marks))
    charge = np.where(np.arange(marks) < nodes, 1.0, _EDGE_CHARGE)
    spacing = float(np.sqrt(WIDTH * HEIGHT / charge.sum()) * _SPACING)

    def attempt(random_seed: int) -> Layout:
        rng = np.random.default_rng(random_seed)
        jitter = _FIRST_JITTER + random_seed * _JITTER_PER_TRY
        start = _pivot_mds(springs, rng) + rng.normal(size=(marks, 2)) * jitter
        points = _relaxed(start * np.sqrt(charge.sum()) / 2, springs, charge, rng)
        points = _without_overlaps(_fitted_to_frame(points), np.sqrt(charge) * spacing / 2)
        return Layout(points[:nodes], points[nodes:], spacing)

    if marks > FEW_MARKS:
        return attempt(0)
    members = [link_node[link_edge == edge] for edge in range(edges)]
    best, fewest = None, edges + 1
    for layout in map(attempt, range(_TRIES)):
        misleading = count_misleading(layout.nodes, members, spacing * _HULL_MARGIN)
        if misleading < fewest:
            best, fewest = layout, misleading
        if fewest == 0:
            break
    assert best is not None
    return best


def _pivot_mds(springs: csr_array, rng: np.random.Generator) -> Points:
    """First positions, in which marks that are few memberships apart are close.

    This is Pivot MDS (Brandes and Pich). It lets the forces start from an untangled picture.
    """
    marks = springs.shape[0]
    pivots = rng.choice(marks, min(marks, _PIVOTS), replace=False)
    hops = dijkstra(springs, unweighted=True, indices=pivots).T
    beyond_reach = hops[np.isfinite(hops)].max() + 1  # For a mark in another component.
    squares = np.where(np.isfinite(hops), hops, beyond_reach) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    _, eigenvectors = np.linalg.eigh(squares.T @ squares)
    points = squares @ eigenvectors[:, [-1, -2]]  # The two with the largest eigenvalues.
    return points / (points.std(axis=0) + _TINY)


def _relaxed(
    points: Points, springs: csr_array, charge: Points, rng: np.random.Generator
) -> Points:
    """The points after following the forces, in steps that get shorter until they settle."""
    marks = len(points)
    stiffness = springs.sum(axis=1)[:, None]
    centring = charge[:, None] * _CENTRING
    speed = np.zeros_like(points)
    longest_move = np.sqrt(charge.sum()) / 4
    for cooling in np.linspace(1, _LAST_STEP, _STEPS) ** 2:
        sample = rng.permutation(marks)[:_MOST_REPELLERS]
        stands_for = marks / len(sample)
        away = _repulsion(points.T.copy(), sample, charge * stands_for, _SOFTENING * stands_for).T
        force = charge[:, None] * away + springs @ points - (stiffness + centring) * points
        # A mark on stiff springs takes shorter steps, or it would swing to and fro.
        speed = _MOMENTUM * speed + _STEP_SIZE * force / (stiffness + 2 * centring)
        length = np.linalg.norm(speed, axis=1, keepdims=True) + 1e-12
        speed *= np.minimum(1, cooling * longest_move / length)
        points = points + speed
    return points


@allocating_kernel
def _repulsion(axes: Points, sample: Numbers, charge: Points, softness: float) -> Points:
    """How hard the marks of the `sample` push on each mark. `axes` has a row for x and for y.

    It is a loop and not a matrix product, whose threads would crawl on a busy machine.
    """
    away = np.empty_like(axes)
    x, y, across, up = axes[0], axes[1], away[0], away[1]
    for mark in range(len(x)):
        across[mark] = up[mark] = 0
    for other in sample:
        other_x, other_y, strength = x[other], y[other], charge[other]
        for mark in range(len(x)):
            dx, dy = x[mark] - other_x, y[mark] - other_y
            push = strength / (dx * dx + dy * dy + softness)
            across[mark] += push * dx
            up[mark] += push * dy
    return away


def _fitted_to_frame(points: Points) -> Points:
    """The points, centred in the frame and stretched toward its sides."""
    size = np.array([WIDTH, HEIGHT])
    scale = size / (np.ptp(points, axis=0) + _TINY)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    return (points - middle) * np.minimum(scale, MOST_STRETCH * scale.min()) + size / 2


def _without_overlaps(points: Points, radius: Points) -> Points:
    """The points, with marks that touch nudged apart."""
    for _ in range(_NUDGING_STEPS):
        one, other = KDTree(points).query_pairs(2 * radius.max(), output_type="ndarray").T
        apart = points[one] - points[other]
        distance = np.linalg.norm(apart, axis=1) + _TINY
        overlap = np.maximum(radius[one] + radius[other] - distance, 0)
        if overlap.max(initial=0) < _UNSEEN_OVERLAP * radius.min():
            break
        nudge = apart * (_NUDGE * overlap / distance)[:, None]
        for axis in (0, 1):
            points[:, axis] += np.bincount(one, nudge[:, axis], len(points))
            points[:, axis] -= np.bincount(other, nudge[:, axis], len(points))
    return points
