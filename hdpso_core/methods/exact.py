"""A proven optimum, by going depth first over chains of completions, the cheapest first.

`chains/chain.py` explains chains. Most of them can be skipped. Say that completing hyperedge A
costs 2 seeds, that its cascade fires B, and that every way to go on from A has been seen. Then 2
seeds within B can do no better than A, whose cascade activates them and more.

So each hyperedge has a *limit*, here 2 for B: with so many further seeds within it, a seed set is
no better than one already seen. A completion is skipped when some choice of its seeds reaches a
limit, its own or that of a hyperedge that it overlaps.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.cascade.full import SIZE, WORK, Cascade, fire, new_cascade
from hdpso_core.compiled import inner_kernel, int64, kernel, uint32
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.chains.editor import ChainEditor
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.hdpso_plus import hdpso_plus
from hdpso_core.methods.parameters import declare_effort
from hdpso_core.methods.plus_parameters import PlusParameters
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Parameters

# The places of `Tree.tally`: the length of the present chain, the length of `lowered`, the best
# spread, the length of its chain, and the completions considered.
DEPTH, LOWERED, BEST, BEST_LENGTH, CONSIDERED = range(5)
_LACKS_READ_A_VISIT = 8  # Work is counted in memberships visited.
# What is proven within this work does not wait for HDPSO+.
_FIRST_ATTEMPT = 10_000_000


@dataclass(frozen=True)
class ExactParameters(Parameters):
    """How long `exact` may take before it gives up the proof."""

    effort: float = declare_effort(2.0)


class Tree(NamedTuple):
    """The state of the depth-first search, from which it can go on after a pause."""

    # These have an entry for each depth.
    edges: Indices  # The hyperedge that is completed there.
    costs: Indices  # The seeds that this takes.
    seeds_left: Indices  # Before it.
    sizes: Indices  # The spread before it.
    marks: Indices  # The length of `lowered` before it.
    best: Indices  # The best chain so far.

    highest_need: int
    limits: Indices  # For each hyperedge.
    overlaps: Indices  # Scratch, zero between calls.
    lowered: Indices  # Each change to a limit, as its hyperedge and its value before.
    tally: NDArray[np.int64]


def exact(
    problem: Problem, parameters: ExactParameters, rng: Generator, stop: Stop
) -> Iterator[Step]:
    """The best seeds, proven if the effort allows, and otherwise at least as good as HDPSO+'s."""
    cascade = new_cascade(problem.hypergraph, problem.model)
    tree = _new_tree(cascade, problem.k)
    most_work = int(parameters.effort * 1e9)
    # A node in no hyperedge that can spread is active only as a seed.
    reachable = int(np.count_nonzero(np.diff(cascade.wiring.node_start)))
    ceiling = min(problem.hypergraph.node_count, problem.k + reachable)

    proven = _enumerate(cascade, tree, ceiling, min(most_work, _FIRST_ATTEMPT), stop.flag)
    heuristic = None
    if not proven:
        *_, heuristic = hdpso_plus(problem, PlusParameters(), np.random.default_rng(0), stop)
        proven = heuristic.fitness == ceiling
    if not proven:
        proven = _enumerate(cascade, tree, ceiling, most_work, stop.flag)

    editor = ChainEditor(problem.hypergraph, problem.model, problem.k, rng, stop)
    seeds, spreads = editor.exactly_k_seeds_for(tree.best[: tree.tally[BEST_LENGTH]], problem.k)
    spread, evaluations = int(spreads[-1]), int(tree.tally[CONSIDERED])
    if heuristic:
        evaluations += heuristic.evaluations
        heuristic_spread = int(heuristic.fitness or 0)
        if heuristic_spread > spread:
            seeds, spread = heuristic.seeds, heuristic_spread
    yield Step(seeds, spread, evaluations, proven)


def _new_tree(cascade: Cascade, k: int) -> Tree:
    """The search before its first completion."""
    edges, costs, seeds_left, sizes, marks, best = np.zeros((6, k + 1), dtype=np.int32)
    edges[0], costs[0], seeds_left[0] = -1, 1, k
    need = cascade.wiring.need
    tally = np.zeros(5, dtype=np.int64)
    tally[BEST] = k  # Any k seeds activate themselves.
    return Tree(
        edges=edges,
        costs=costs,
        seeds_left=seeds_left,
        sizes=sizes,
        marks=marks,
        best=best,
        highest_need=int(need.max(initial=0)),
        limits=np.full(len(need), k + 1, dtype=np.int32),
        overlaps=np.zeros(len(need), dtype=np.int32),
        # Along one chain a limit only falls, and it first falls to no more than the need.
        lowered=np.empty((int(np.minimum(need, k).sum()) + len(need), 2), dtype=np.int32),
        tally=tally,
    )


@inner_kernel
def _lower_limit(tree: Tree, edge: int, limit: int) -> None:
    """Set a hyperedge's limit, and note the old one for `_restore_limits`."""
    at = tree.tally[LOWERED]
    tree.lowered[at, 0], tree.lowered[at, 1] = edge, tree.limits[edge]
    tree.limits[edge], tree.tally[LOWERED] = limit, at + 1


@inner_kernel
def _restore_limits(tree: Tree, mark: int) -> None:
    """Undo the changes to limits since `lowered` had the length `mark`."""
    for at in range(tree.tally[LOWERED] - 1, mark - 1, -1):
        tree.limits[tree.lowered[at, 0]] = tree.lowered[at, 1]
    tree.tally[LOWERED] = mark


@inner_kernel
def _use_up_limits(cascade: Cascade, tree: Tree, edge: int, left: int) -> bool:
    """Lower each limit by the seeds of this completion that could lie within its hyperedge.

    Returns whether none is used up. A limit above the seeds `left` cannot be reached any more.
    """
    wiring, cost = cascade.wiring, cascade.lack[edge]
    mark = tree.tally[LOWERED]
    allowed = True
    for place in range(wiring.edge_start[edge], wiring.edge_start[edge + 1]):
        node = wiring.edge_nodes[place]
        if allowed and not cascade.active[node]:
            cascade.tally[WORK] += wiring.node_start[node + 1] - wiring.node_start[node]
            for at in range(wiring.node_start[node], wiring.node_start[node + 1]):
                other = wiring.node_edges[at]
                if 0 < tree.limits[other] <= left and tree.overlaps[other] < cost:
                    tree.overlaps[other] += 1
                    _lower_limit(tree, int64(other), tree.limits[other] - 1)
                    allowed &= tree.limits[other] > 0
    for at in range(mark, tree.tally[LOWERED]):
        tree.overlaps[tree.lowered[at, 0]] = 0
    return allowed


@inner_kernel
def _undo(cascade: Cascade, tree: Tree, depth: int) -> None:
    """Take back the completion at this depth, once every way to go on from it has been seen.

    Each hyperedge that it fired gets the completion's cost as its limit.
    """
    wiring, lack, cost = cascade.wiring, cascade.lack, int64(tree.costs[depth])
    _restore_limits(tree, int64(tree.marks[depth]))
    for place in range(tree.sizes[depth], cascade.tally[SIZE]):
        node = cascade.log[uint32(place)]
        cascade.active[node] = 0
        for at in range(wiring.node_start[node], wiring.node_start[node + 1]):
            edge = wiring.node_edges[at]
            lack[edge] += 1
            if lack[edge] == 1 and tree.limits[edge] > cost and cost <= wiring.need[edge]:
                _lower_limit(tree, int64(edge), cost)
    cascade.tally[SIZE] = tree.sizes[depth]


@inner_kernel
def _advance(cascade: Cascade, tree: Tree, depth: int) -> bool:
    """Move on to the next completion below its limit, by cost and then by index, if any is left."""
    lack, first = cascade.lack, tree.edges[depth] + 1
    for cost in range(tree.costs[depth], min(tree.seeds_left[depth], tree.highest_need) + 1):
        for edge in range(first, len(lack)):
            if (lack[uint32(edge)] == cost) & (tree.limits[uint32(edge)] > cost):
                tree.edges[depth], tree.costs[depth] = edge, cost
                cascade.tally[WORK] += 4 + (edge - first) // _LACKS_READ_A_VISIT
                return True
        cascade.tally[WORK] += 1 + (len(lack) - first) // _LACKS_READ_A_VISIT
        first = 0
    return False


@kernel
def _enumerate(cascade: Cascade, tree: Tree, ceiling: int, most_work: int, halt: NDArray) -> bool:
    """Go on with the search. Returns whether it finished, which proves the best chain optimal."""
    tally = tree.tally
    while tally[BEST] < ceiling:
        if halt[0] or cascade.tally[WORK] > most_work:
            return False
        depth = tally[DEPTH]
        if not _advance(cascade, tree, depth):
            if depth == 0:
                break
            tally[DEPTH] -= 1
            _undo(cascade, tree, depth - 1)
            continue
        edge, left = int64(tree.edges[depth]), tree.seeds_left[depth] - tree.costs[depth]
        tree.sizes[depth], tree.marks[depth] = cascade.tally[SIZE], tally[LOWERED]
        tally[CONSIDERED] += 1
        if left > 0 and not _use_up_limits(cascade, tree, edge, int64(tree.seeds_left[depth])):
            _restore_limits(tree, int64(tree.marks[depth]))
            _lower_limit(tree, edge, int64(tree.costs[depth]))
            continue
        fire(cascade, uint32(edge))
        if cascade.tally[SIZE] + left > tally[BEST]:
            tally[BEST], tally[BEST_LENGTH] = cascade.tally[SIZE] + left, depth + 1
            for at in range(depth + 1):
                tree.best[at] = tree.edges[at]
        tally[DEPTH] = depth + 1
        tree.edges[depth + 1], tree.costs[depth + 1], tree.seeds_left[depth + 1] = -1, 1, left
    return True
