"""The fewest seeds that reach a goal when nodes have thresholds too, and nothing is random.

A firing then no longer activates every member, so the search is over single nodes. One step drops a
few seeds, adds nodes until the goal is met again, and then prunes every seed that is not needed.
It keeps the result unless that is larger.
"""

from collections.abc import Iterator
from typing import NamedTuple, cast

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.cascade.measuring import Measurer
from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.shares import needed
from hdpso_core.cascade.simulating import LaneSimulator
from hdpso_core.compiled import inline_kernel, inner_kernel, int64, kernel, uint32
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.chains.seeding import MOST_HALVINGS, level_to_redo, other_half
from hdpso_core.methods.orders import Curve
from hdpso_core.methods.plus_parameters import PlusParameters
from hdpso_core.methods.stop import Stop

# The places of the tally: the length of the log, the active nodes, and the memberships visited.
LOGGED, ACTIVE, WORK = range(3)
_SEEDED = 2**30  # Taken from a seed's lack, so that it never comes to 0.
_VISITS_AN_EFFORT = 8e9  # These visits are several times as quick as those of other searches.
_WORK_OF_A_STEP = 30_000  # What the Python around the kernels costs, in visits.
_WORK_OF_A_VERTEX, _WORK_OF_A_SCORE = 8, 40  # Beside their memberships.
_GENERATIONS = 100  # The effort is divided into so many.
_MOST_DROPPED = 5
_LEAST_HELP = 0.1  # So that a node that helps no hyperedge still scores above 0.
_MOST_LACK_WEIGHT = 1.5  # A score grows with a random power of the node's lack, up to this.
_NOISE = 2.0  # A node's score is multiplied by 1 plus a random part of this.
_UPHILL = 0.1  # The chance of keeping a seed set that has one seed more than the best.


class TwoSided(NamedTuple):
    """One cascade on the bipartite graph whose *vertices* are the `nodes`, and then the hyperedges.

    Vertex `v` has the neighbours `others[start[v]:start[v + 1]]`, and is active when its `lack` is
    0 or less. `log` lists the active ones in the order of turning.
    """

    nodes: int
    start: NDArray[np.uint32]
    others: NDArray[np.uint32]
    lack: Indices
    log: NDArray[np.uint32]
    tally: NDArray[np.int64]


class Pruner:
    """Finds few seeds that reach a goal, by adding and pruning. It belongs to one run."""

    def __init__(self, hypergraph: Hypergraph, model: Model, rng: Generator, stop: Stop) -> None:
        wiring, _, rule = cast(LaneSimulator, model.simulator(hypergraph)).setup
        nodes = hypergraph.node_count
        lack = np.concatenate((needed(rule.nodes.shares, hypergraph.hyperdegrees), wiring.need))
        self._cascade = TwoSided(
            nodes,
            start=np.concatenate(
                (wiring.node_start, wiring.edge_start[1:] + wiring.node_start[-1])
            ),
            others=np.concatenate((wiring.node_edges + np.uint32(nodes), wiring.edge_nodes)),
            lack=lack,
            log=np.zeros(len(lack) + 1, dtype=np.uint32),
            tally=np.zeros(3, dtype=np.int64),
        )
        self._rng, self._stop = rng, stop
        self.evaluations = 0

    @property
    def work(self) -> int:
        """The effort used so far, in memberships visited."""
        return int(self._cascade.tally[WORK])

    def spread(self, seeds: Indices) -> int:
        """The spread of these seeds alone. Their cascade is left in place."""
        return _spread_of(self._cascade, seeds)

    def reaching(self, seeds: Indices, goal: int, barred: int = -1) -> Indices:
        """Add to these seeds until they reach the goal, and then drop all that can be spared.

        The old seeds are the first to be dropped, and the node `barred` the last to be added.
        """
        cascade, added = self._cascade, [seeds]
        self.spread(seeds)
        lack_weight = _MOST_LACK_WEIGHT * self._rng.random()
        count = 0
        while cascade.tally[ACTIVE] < goal:
            scores = np.zeros(cascade.nodes)
            _score(cascade, lack_weight, scores)
            waiting = np.flatnonzero(scores).astype(np.int32)
            noisy = scores[waiting] * (1 + _NOISE * self._rng.random(len(waiting)))
            noisy[waiting == barred] = 0
            # The more have been added, the less a fresh score matters.
            batch = waiting[np.argsort(-noisy, kind="stable")[: 1 + count // 2]]
            added.append(batch[: _add_until(cascade, batch, goal)])
            count += len(batch)
            self.evaluations += len(waiting)
        pruned = np.concatenate(added)
        _prune(cascade, pruned, goal, np.empty(MOST_HALVINGS, dtype=np.int64), self._stop.flag)
        cascade.tally[WORK] += _WORK_OF_A_STEP
        return pruned[pruned >= 0]

    def fewer(self, seeds: Indices, goal: int, work: float, enough: int = 1) -> Indices:
        """The fewest seeds found within so much work. It ends early at no more than `enough`."""
        limit, rng, best = self.work + work, self._rng, seeds
        while self.work < limit and len(best) > enough and not self._stop.is_set():
            shuffled = rng.permutation(seeds)
            kept = shuffled[1 + rng.integers(_MOST_DROPPED) :]
            found = self.reaching(kept, goal, barred=shuffled[0])
            allowed = len(best) + 1 if rng.random() < _UPHILL else len(seeds)
            if len(found) <= allowed:
                seeds = found
            if len(found) <= len(best):
                best = found
        return best


def fewest_seeds(
    hypergraph: Hypergraph,
    model: Model,
    goal: int,
    parameters: PlusParameters,
    rng: Generator,
    stop: Stop,
) -> Iterator[Curve]:
    """Curves that end at the first k to reach the goal, one for each generation."""
    pruner, measurer = Pruner(hypergraph, model, rng, stop), Measurer(hypergraph, model)

    def curve_of(seeds: Indices) -> Curve:
        order = seeds[np.argsort(-hypergraph.hyperdegrees[seeds], kind="stable")]
        spreads = np.array([each.spread for each in measurer.along(order)])
        k = spreads.searchsorted(goal) + 1
        return Curve.of([(order[:k], spreads[:k])], pruner.evaluations)

    seeds = pruner.reaching(np.empty(0, dtype=np.int32), goal)
    yield (curve := curve_of(seeds))
    effort = parameters.effort * _VISITS_AN_EFFORT
    # A small hypergraph has few seed sets, and is done long before the effort is spent.
    work = min(effort / _GENERATIONS, _WORK_OF_A_STEP * hypergraph.node_count)
    for _ in range(parameters.generations):
        if pruner.work > effort or len(seeds) == 1:
            return
        seeds = pruner.fewer(seeds, goal, work)
        if len(seeds) < len(curve.spreads):
            curve = curve_of(seeds)
        yield Curve(curve.spreads, curve.orders, curve.owners, pruner.evaluations)


@inline_kernel
def _add_seed(cascade: TwoSided, node: int) -> None:
    """Activate a node and all that follows from it."""
    lack, log = cascade.lack, cascade.log
    if lack[node] <= 0:
        return
    head = cascade.tally[LOGGED]
    log[head], size = node, head + 1
    lack[node] -= _SEEDED
    work = turned = 0
    while head < size:
        vertex = log[uint32(head)]
        head += 1
        turned += vertex < cascade.nodes
        first, last = cascade.start[vertex], cascade.start[vertex + 1]
        work += _WORK_OF_A_VERTEX + int64(last) - int64(first)
        for at in range(first, last):
            other = cascade.others[at]
            lack[other] -= 1
            # Always written and sometimes kept: a branch here would often be mispredicted.
            log[uint32(size)] = other
            size += lack[other] == 0
    cascade.tally[LOGGED] = size
    cascade.tally[ACTIVE] += turned
    cascade.tally[WORK] += 2 * work  # It will be undone, too.


@inner_kernel
def _roll_back(cascade: TwoSided, logged: int) -> None:
    """Return to the earlier state in which the log had this length."""
    lack = cascade.lack
    for vertex in cascade.log[logged : cascade.tally[LOGGED]]:
        cascade.tally[ACTIVE] -= vertex < cascade.nodes
        if lack[vertex] < -_SEEDED // 2:
            lack[vertex] += _SEEDED
        for at in range(cascade.start[vertex], cascade.start[vertex + 1]):
            lack[cascade.others[at]] += 1
    cascade.tally[LOGGED] = logged


@kernel
def _add_until(cascade: TwoSided, nodes: Indices, goal: int) -> int:
    """Seed these nodes, but for any -1, until the goal is met. Returns how many it went through."""
    for place in range(len(nodes)):
        if cascade.tally[ACTIVE] >= goal:
            return place
        if nodes[place] >= 0:
            _add_seed(cascade, uint32(nodes[place]))
    return len(nodes)


@kernel
def _spread_of(cascade: TwoSided, seeds: Indices) -> int:
    _roll_back(cascade, int64(0))
    _add_until(cascade, seeds, cascade.nodes)
    return cascade.tally[ACTIVE]


@kernel
def _score(cascade: TwoSided, lack_weight: float, scores: NDArray) -> None:
    """Score each inactive node above 0, by how much it lacks and how much it would help."""
    for node in range(cascade.nodes):
        if cascade.lack[node] <= 0:
            continue
        helps = _LEAST_HELP
        for edge in cascade.others[cascade.start[node] : cascade.start[node + 1]]:
            if cascade.lack[edge] > 0:
                helps += 1 / cascade.lack[edge]
        scores[node] = helps * float(cascade.lack[node]) ** lack_weight
        hyperdegree = int64(cascade.start[node + 1]) - int64(cascade.start[node])
        cascade.tally[WORK] += _WORK_OF_A_SCORE + hyperdegree


@kernel
def _prune(cascade: TwoSided, seeds: Indices, goal: int, logged: NDArray, halt: NDArray) -> None:
    """Replace by -1, from first to last, each seed without which the rest reach the goal.

    It halves the list as `chains.seeding.prune` explains. `logged` is scratch for the log's length
    at each halving.
    """
    _roll_back(cascade, int64(0))
    for place in range(len(seeds)):
        if halt[0]:
            return
        level = level_to_redo(place, len(seeds))
        if place:
            _roll_back(cascade, logged[level])
        while level >= 0:
            logged[level] = cascade.tally[LOGGED]
            first = other_half(place, level)
            _add_until(cascade, seeds[first : first + (1 << level)], goal)
            level -= 1
        if cascade.tally[ACTIVE] >= goal:
            seeds[place] = -1
