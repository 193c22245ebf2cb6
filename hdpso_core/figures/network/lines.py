"""Which memberships are drawn as lines, and how a long one bends around the marks in its way."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.excerpt import Excerpt, Numbers
from hdpso_core.figures.network.forces import HEIGHT, Layout, Points

# More lines would be slow to paint. In the Network view they cross more, and merge much sooner.
MOST_LINES = 5000
_MOST_IN_NETWORK = 1200
_MOST_PASSING = 10_000  # In all rounds together, which keeps a scene small.
_MOST_BENT = 200  # Among more, no single line can be followed anyway.
# The heights by which a line's middle may be lifted, the slightest first.
_BENDS = np.array([0, -18, 18, -36, 36, -54, 54, -76, 76, -100, 100, -130, 130])
# The shares of the way at which a line is checked for marks. Its ends lie on its own.
_CHECKED_AT = np.linspace(0, 1, 41)[2:-2]
# A line is clear of a mark at this share of the layout's spacing, or at the largest mark's size.
_CLEAR_SHARE, _ALWAYS_CLEAR = 0.3, 24


@dataclass(frozen=True, eq=False)
class Lines:
    """The memberships that are drawn as lines, as places among an excerpt's links."""

    lasting: Numbers  # Drawn in every frame.
    passing: Numbers  # Drawn only in the round in which their hyperedge fires.
    rounds: Numbers  # The `link_rounds` of all the excerpt's links.
    distant: np.ndarray  # For each lasting line, whether its marks are more than a round apart.
    bend: np.ndarray  # For each lasting line, how far its middle lies above a straight one.


def choose_lines(trace: Trace, excerpt: Excerpt, layout: Layout, view: str) -> Lines:
    """Picks the memberships to draw, and bends the long ones.

    Within the budget, those that carry the cascade come first.
    """
    nodes, edges = excerpt.nodes[excerpt.link_node], excerpt.edges[excerpt.link_edge]
    starts, ends = layout.nodes[excerpt.link_node], layout.edges[excerpt.link_edge]
    rounds = link_rounds(trace, nodes, edges)
    # For how many rounds each link's node has been active when the link carries the cascade.
    waited = np.where(rounds == NEVER, 0, rounds - trace.node_round[nodes])
    if view == "Rounds":
        lasting, rest = _rounds_lines(rounds, waited)
    elif view in ("Network", "Chances"):
        lengths = np.linalg.norm(starts - ends, axis=1)
        lasting, rest = _network_lines(trace, nodes, edges, waited, lengths)
    else:
        lasting = rest = np.empty(0, dtype=np.int64)
    skips_a_round = (waited > 1) | (rounds > trace.edge_round[edges])
    distant = skips_a_round[lasting] & (view == "Rounds")
    bend = np.zeros(len(lasting), dtype=np.int64)
    if 0 < distant.sum() <= _MOST_BENT:
        bend[distant] = _clearest_bends(starts[lasting[distant]], ends[lasting[distant]], layout)
    passing = _first_of_each_round(rest, rounds[rest])
    return Lines(lasting, passing, rounds, distant, bend)


def _rounds_lines(rounds: Numbers, waited: Numbers) -> tuple[Numbers, Numbers]:
    """The Rounds view's lasting links, short ones first, and the others that carry the cascade."""
    # Shuffled, so that every round gets its share however many lines are left out.
    order = np.random.default_rng(0).permutation(np.flatnonzero(rounds != NEVER))
    order = order[np.argsort(waited[order] > 1, kind="stable")]
    return order[:MOST_LINES], order[MOST_LINES:]


def _network_lines(
    trace: Trace, nodes: Numbers, edges: Numbers, waited: Numbers, lengths: np.ndarray
) -> tuple[Numbers, Numbers]:
    """The Network view's lasting links, and the others that help a hyperedge to turn a node."""
    turns_its_node = trace.node_cause[nodes] == edges
    in_a_cause = np.isin(edges, edges[turns_its_node])
    carries = turns_its_node | (in_a_cause & (waited == 1))
    # The shortest lines alone would all lie hidden in the clusters, and leave the rest as dots.
    lasting = np.lexsort((lengths, ~_nearest(nodes, lengths), ~carries))[:_MOST_IN_NETWORK]
    return lasting, np.setdiff1d(np.flatnonzero(in_a_cause & (waited > 1)), lasting)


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
    _, first_of_each_node = np.unique(nodes[order], return_index=True)
    is_nearest[order[first_of_each_node]] = True
    return is_nearest


def curve(start: Points, end: Points, bend: Points | float, along: Points) -> Points:
    """The points at these shares of the way along a parabola. `assets/traces.js` draws the same."""
    points = start[..., None, :] + along[:, None] * (end - start)[..., None, :]
    lift = np.multiply.outer(bend, 4 * along * (1 - along))
    return points + lift[..., None] * [0, 1]


def _first_of_each_round(links: Numbers, rounds: Numbers) -> Numbers:
    """As many of the links as the budgets allow, with the rounds taking turns."""
    order = np.argsort(rounds, kind="stable")
    rank_in_round = np.arange(len(order)) - np.searchsorted(rounds[order], rounds[order])
    count = min(np.count_nonzero(rank_in_round < _MOST_IN_NETWORK), _MOST_PASSING)
    kept = np.argsort(rank_in_round, kind="stable")[:count]
    return links[order[kept]]


def _clearest_bends(starts: Points, ends: Points, layout: Layout) -> Numbers:
    """For each line, the slightest bend that keeps it clear of other marks, or else the clearest.

    A line through a mark would seem to end there.
    """
    # By line, bend and checked point.
    points = curve(starts[:, None], ends[:, None], _BENDS[None], _CHECKED_AT)
    to_a_mark, _ = KDTree(np.vstack((layout.nodes, layout.edges))).query(points)
    to_start = np.linalg.norm(points - starts[:, None, None], axis=-1)
    to_end = np.linalg.norm(points - ends[:, None, None], axis=-1)
    is_another_mark = to_a_mark < np.minimum(to_start, to_end) - 1e-6
    clearance = np.where(is_another_mark, to_a_mark, np.inf).min(axis=-1)
    leaves_the_frame = (abs(points[..., 1] - HEIGHT / 2) > HEIGHT / 2).any(axis=-1)
    clearance[leaves_the_frame & (_BENDS != 0)] = -1
    enough = min(layout.spacing * _CLEAR_SHARE, _ALWAYS_CLEAR)
    return _BENDS[np.minimum(clearance, enough).argmax(axis=1)]
