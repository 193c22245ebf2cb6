"""Which memberships are drawn as lines, and how a long one bends around the marks in its way."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.excerpt import Excerpt, Numbers
from hdpso_core.figures.network.forces import HEIGHT, Layout, Points

MOST_LINES, _MOST_IN_NETWORK = 5000, 1200
_MOST_PASSING, _MOST_BENT = 10_000, 200
_BENDS = np.array([0, -18, 18, -36, 36, -54, 54, -76, 76, -100, 100, -130, 130])
_ALONG = np.linspace(0, 1, 41)[2:-2]


@dataclass(frozen=True, eq=False)
class Lines:
    """The memberships that are drawn as lines.

    Places among an excerpt's memberships. The `passing` ones show only as their hyperedge fires.

    Of the `lasting` ones, the `distant` join marks that are more than a round apart, and `bend` is
    how far the middle of each lies above a straight line. `rounds` has the `link_rounds` of all the
    excerpt's memberships.
    """

    lasting: Numbers
    passing: Numbers
    rounds: Numbers
    distant: np.ndarray
    bend: np.ndarray


def choose_lines(trace: Trace, excerpt: Excerpt, layout: Layout, view: str) -> Lines:
    """Picks the memberships to draw, and bends the long ones.

    Within the budget, those that carry the cascade come first.
    """
    nodes, edges = excerpt.nodes[excerpt.link_node], excerpt.edges[excerpt.link_edge]
    fired, turning = link_rounds(trace, nodes, edges), trace.node_cause[nodes] == edges
    lead = np.where(fired == NEVER, 0, fired - trace.node_round[nodes])
    starts, ends = layout.nodes[excerpt.link_node], layout.edges[excerpt.link_edge]
    if view == "Rounds":
        # Shuffled, so that every round gets its share however many lines are left out.
        order = np.random.default_rng(0).permutation(np.flatnonzero(fired != NEVER))
        order = order[np.argsort(lead[order] > 1, kind="stable")]
        lasting, rest = order[:MOST_LINES], order[MOST_LINES:]
    elif view in ("Network", "Chances"):
        lead *= np.isin(edges, edges[turning])
        carrying = turning | (lead == 1)
        lengths = np.linalg.norm(starts - ends, axis=1)
        # The shortest lines alone would all lie hidden in the clusters, and leave the rest as dots.
        lasting = np.lexsort((lengths, ~_nearest(nodes, lengths), ~carrying))[:_MOST_IN_NETWORK]
        rest = np.setdiff1d(np.flatnonzero(lead > 1), lasting)
    else:
        lasting = rest = np.empty(0, dtype=np.int64)
    skips_a_round = (lead > 1) | (fired > trace.edge_round[edges])
    distant = skips_a_round[lasting] & (view == "Rounds")
    bend = np.zeros(len(lasting), dtype=np.int64)
    if 0 < distant.sum() <= _MOST_BENT:
        bend[distant] = _clearest_bends(starts[lasting[distant]], ends[lasting[distant]], layout)
    passing = _first_of_each_round(rest, fired[rest])
    return Lines(lasting, passing, fired, distant, bend)


def link_rounds(trace: Trace, nodes: Numbers, edges: Numbers) -> Numbers:
    """For each membership, the round in which it carries the cascade, or `NEVER`.

    In a fixed model that is its hyperedge's. In others a firing may pass a member by.
    """
    fired, turned = trace.edge_round[edges], trace.node_round[nodes]
    if trace.model.fixed:
        return fired
    if trace.node_source is None:
        rounds = np.where((turned != NEVER) & (turned < fired), fired, NEVER)
    else:
        rounds = _first_passing_on(trace, trace.node_source, nodes, edges)
    return np.where(trace.node_cause[nodes] == edges, turned, rounds)


def _first_passing_on(trace: Trace, sources: Numbers, nodes: Numbers, edges: Numbers) -> Numbers:
    """The first round in which each of the nodes activates another through that hyperedge."""
    reached = np.flatnonzero(sources != NEVER)
    latest_first = reached[np.argsort(-trace.node_round[reached])]
    causes = trace.node_cause[latest_first]
    links = zip(sources[latest_first].tolist(), causes.tolist(), strict=True)
    first = dict(zip(links, trace.node_round[latest_first].tolist(), strict=True))
    wanted = zip(nodes.tolist(), edges.tolist(), strict=True)
    return np.array([first.get(link, NEVER) for link in wanted], dtype=np.int64)


def _nearest(nodes: Numbers, lengths: np.ndarray) -> np.ndarray:
    """For each membership, whether it is the shortest line of its node."""
    order = np.argsort(lengths, kind="stable")
    is_nearest = np.zeros(len(nodes), dtype=np.bool_)
    is_nearest[order[np.unique(nodes[order], return_index=True)[1]]] = True
    return is_nearest


def curve(start: Points, end: Points, bend: Points | float, along: Points) -> Points:
    """The points at these shares of the way along a parabola. `assets/traces.js` draws the same."""
    points = start[..., None, :] + along[:, None] * (end - start)[..., None, :]
    lift = np.multiply.outer(bend, 4 * along * (1 - along))
    return points + lift[..., None] * [0, 1]


def _first_of_each_round(links: Numbers, rounds: Numbers) -> Numbers:
    order = np.argsort(rounds, kind="stable")
    rank = np.arange(len(order)) - np.searchsorted(rounds[order], rounds[order])
    kept = np.argsort(rank, kind="stable")[
        : min(np.count_nonzero(rank < _MOST_IN_NETWORK), _MOST_PASSING)
    ]
    return links[order[kept]]


def _clearest_bends(starts: Points, ends: Points, layout: Layout) -> Numbers:
    """The slightest that touches no other mark. A line through one would seem to end there."""
    points = curve(starts[:, None], ends[:, None], _BENDS[None], _ALONG)
    distance = KDTree(np.vstack((layout.nodes, layout.edges))).query(points)[0]
    to_an_end = np.minimum(
        *(np.linalg.norm(points - own[:, None, None], axis=-1) for own in (starts, ends))
    )
    clearance = np.where(distance < to_an_end - 1e-6, distance, np.inf).min(axis=-1)
    clearance[(abs(points[..., 1] - HEIGHT / 2) > HEIGHT / 2).any(axis=-1) & (_BENDS != 0)] = -1
    return _BENDS[np.minimum(clearance, min(layout.spacing * 0.3, 24)).argmax(axis=1)]
