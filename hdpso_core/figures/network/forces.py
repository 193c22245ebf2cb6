"""Where nodes and hyperedges sit in Hulls and Network. It depends on the excerpt alone.

Marks repel, memberships pull, and a trap wider than it is tall fills a screen evenly. NetworkX's
layouts, which HyperNetX uses, take most of a minute at the sizes that are drawn here.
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

WIDTH, HEIGHT = 680.0, 420.0
FEW_MARKS = 70
_STEPS, _REPELLERS, _PIVOTS, _TRIES = 160, 400, 24, 8
_EDGE_CHARGE, _PULL = 0.2, 1.6
_TRAP = np.array([0.8, 1.25])


@dataclass(frozen=True, eq=False)
class Layout:
    """Positions within WIDTH by HEIGHT, and the room that a node has around it."""

    nodes: Points
    edges: Points
    spacing: float
    ticks: tuple[tuple[float, str], ...] = ()
    bands: tuple[tuple[float, float], ...] = ()  # Shaded, so that a block reads as one round.
    shrink: float = 1  # The size of marks that are never reached, against the others.


def force_layout(excerpt: Excerpt) -> Layout:
    """Places for the excerpt's marks. The same excerpt always gets the same ones."""
    links = np.stack((excerpt.link_node, excerpt.link_edge)).astype(np.int64)
    return _layout(len(excerpt.nodes), len(excerpt.edges), links.tobytes())


def count_misleading(nodes: Points, members: list[Numbers], margin: float) -> int:
    """How many hulls, drawn this far around their members, would enclose some other node."""
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    ring = margin * np.column_stack((np.cos(angles), np.sin(angles)))
    outlines = ((nodes[own, None] + ring).reshape(-1, 2) for own in members)
    return sum(encloses_other(*pair, nodes) for pair in zip(outlines, members, strict=True))


def encloses_other(outline: Points, members: Numbers, nodes: Points) -> bool:
    """Whether a node that is not one of the `members` lies inside the outline."""
    sides = ConvexHull(outline).equations
    inside = (nodes @ sides[:, :2].T + sides[:, 2] < 0).all(axis=1)
    return bool(np.delete(inside, members).any())


@lru_cache(maxsize=32)
def _layout(nodes: int, edges: int, links: bytes) -> Layout:
    link_node, link_edge = np.frombuffer(links, dtype=np.int64).reshape(2, -1)
    marks = nodes + edges
    if marks < 2:
        return Layout(np.tile([WIDTH / 2, HEIGHT / 2], (nodes, 1)), np.empty((0, 2)), HEIGHT)
    ends = np.concatenate((link_node, link_edge + nodes))
    others = np.concatenate((link_edge + nodes, link_node))
    degree = np.bincount(ends, minlength=marks)
    # Weaker springs at busy marks keep a dense core from collapsing.
    weights = _PULL / np.sqrt(degree[ends] * degree[others])
    springs = csr_array((weights, (ends, others)), shape=(marks, marks))
    charge = np.where(np.arange(marks) < nodes, 1.0, _EDGE_CHARGE)
    spacing = float(np.sqrt(WIDTH * HEIGHT / charge.sum()) * 0.7)

    def attempt(random_seed: int) -> Layout:
        rng = np.random.default_rng(random_seed)
        start = _pivot_mds(springs, rng) + rng.normal(size=(marks, 2)) * (0.03 + random_seed / 8)
        points = _relaxed(start * np.sqrt(charge.sum()) / 2, springs, charge, rng)
        points = _without_overlaps(_fitted_to_frame(points), np.sqrt(charge) * spacing / 2)
        return Layout(points[:nodes], points[nodes:], spacing)

    if marks > FEW_MARKS:
        return attempt(0)
    members = [link_node[link_edge == edge] for edge in range(edges)]
    best, fewest = None, edges + 1
    for layout in map(attempt, range(_TRIES)):
        if (misleading := count_misleading(layout.nodes, members, spacing * 0.4)) < fewest:
            best, fewest = layout, misleading
        if fewest == 0:
            break
    assert best is not None
    return best


def _pivot_mds(springs: csr_array, rng: np.random.Generator) -> Points:
    """Pivot MDS (Brandes and Pich), so that the forces start from an untangled picture."""
    marks = springs.shape[0]
    pivots = rng.choice(marks, min(marks, _PIVOTS), replace=False)
    hops = dijkstra(springs, unweighted=True, indices=pivots).T
    squares = np.where(np.isfinite(hops), hops, hops[np.isfinite(hops)].max() + 1) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    points = squares @ np.linalg.eigh(squares.T @ squares)[1][:, [-1, -2]]
    return points / (points.std(axis=0) + 1e-9)


def _relaxed(
    points: Points, springs: csr_array, charge: Points, rng: np.random.Generator
) -> Points:
    """Among many marks, a fresh sample of them does the repelling at each step."""
    marks = len(points)
    grip = springs.sum(axis=1)[:, None]
    trap = charge[:, None] * _TRAP
    speed = np.zeros_like(points)
    reach = np.sqrt(charge.sum()) / 4
    for heat in np.linspace(1, 0.02, _STEPS) ** 2:
        sample = rng.permutation(marks)[:_REPELLERS]
        share = marks / len(sample)
        away = _repulsion(points.T.copy(), sample, charge * share, 0.05 * share).T
        force = charge[:, None] * away + springs @ points - (grip + trap) * points
        speed = 0.7 * speed + 0.6 * force / (grip + 2 * trap)
        length = np.linalg.norm(speed, axis=1, keepdims=True) + 1e-12
        speed *= np.minimum(1, heat * reach / length)
        points = points + speed
    return points


@allocating_kernel
def _repulsion(axes: Points, sample: Numbers, charge: Points, softness: float) -> Points:
    """A loop and not a matrix product, whose threads would crawl on a busy machine."""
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
    """Stretched to the frame, but never so far that a line of marks turns into a zigzag."""
    size = np.array([WIDTH, HEIGHT])
    scale = size / (np.ptp(points, axis=0) + 1e-9)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    return (points - middle) * np.minimum(scale, 1.6 * scale.min()) + size / 2


def _without_overlaps(points: Points, radius: Points) -> Points:
    """Marks that touch are nudged apart."""
    for _ in range(40):
        one, other = KDTree(points).query_pairs(2 * radius.max(), output_type="ndarray").T
        apart = points[one] - points[other]
        distance = np.linalg.norm(apart, axis=1) + 1e-9
        overlap = np.maximum(radius[one] + radius[other] - distance, 0)
        if overlap.max(initial=0) < 0.05 * radius.min():
            break
        nudge = apart * (0.4 * overlap / distance)[:, None]
        for axis in (0, 1):
            points[:, axis] += np.bincount(one, nudge[:, axis], len(points))
            points[:, axis] -= np.bincount(other, nudge[:, axis], len(points))
    return points
