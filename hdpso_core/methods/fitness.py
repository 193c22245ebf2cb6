"""The two fitness settings behind one face: scoring positions, and HDPSO's local search.

Trying each neighbour in turn and keeping every strict gain ends at the first neighbour with the
highest fitness. So a visit takes the slot's node out once, and asks for the best addition.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.full import Cascade, add_seed, best_addition, clear, new_cascade, spread_of
from hdpso_core.cascade.two_layer import (
    ADD,
    REMOVE,
    TwoLayer,
    change_seed,
    fitness_with,
    fittest_addition,
    new_two_layer,
    remove_all,
)
from hdpso_core.compiled import inline_kernel, int64, kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.neighbours import Neighbours, list_candidates, new_neighbours
from hdpso_core.methods.stop import Stop

Flags = NDArray[np.bool_]
Scores = NDArray[np.int64]

# The memberships of a hypergraph, and of the seeds that one generation visits, past which a second
# thread is worth the memory for its counts. A shared server allows no hypergraph so large.
LARGE, BUSY = 1_000_000, 20_000


class Fitness:
    """Belongs to one run, and counts the candidates that the run has considered."""

    def __init__(self, problem: Problem, setting: str, stop: Stop) -> None:
        self.evaluations = 0
        self._problem, self._setting, self._stop = problem, setting, stop
        self._state = (
            new_cascade(problem.hypergraph, problem.p)
            if setting == "full"
            else new_two_layer(problem.hypergraph, problem.p, problem.k)
        )

    @cached_property
    def _neighbours(self) -> Neighbours:
        return new_neighbours(self._problem)

    @cached_property
    def _twin(self) -> "Fitness":
        return Fitness(self._problem, self._setting, self._stop)

    def score(self, positions: Indices, known: Scores | None = None) -> Scores:
        """The fitness of each row. A row whose `known` score is above 0 keeps it.

        After a stop, the rows not reached score 0, so they never become a best.
        """
        scores = np.zeros(len(positions), dtype=np.int64) if known is None else known.copy()
        if isinstance(self._state, Cascade):
            _score_full(self._state, positions, scores, self._stop.flag)
        else:
            _score_two_layer(self._state, positions, scores, self._stop.flag)
        self.evaluations += len(positions)
        return scores

    def local_search(self, positions: Indices, scores: Scores, visits: Flags) -> None:
        """Try the neighbours in each visited slot. Changes `positions` and `scores` in place."""
        half = self._halfway(positions, visits)
        if half == 0:
            self.evaluations += self._search(positions, scores, visits)
            return
        # No particle's search looks at another's, so two threads find what one would.
        with ThreadPoolExecutor(1) as pool:
            rest = pool.submit(self._twin._search, positions[half:], scores[half:], visits[half:])
            self.evaluations += self._search(positions[:half], scores[:half], visits[:half])
            self.evaluations += rest.result()

    def _halfway(self, positions: Indices, visits: Flags) -> int:
        """The row that halves the work, or 0 if there is too little for two threads."""
        hypergraph = self._problem.hypergraph
        if hypergraph.membership_count <= LARGE:
            return 0
        work = (hypergraph.hyperdegrees[positions] * visits).sum(axis=1).cumsum()
        return int(work.searchsorted(work[-1] / 2)) if work[-1] > BUSY else 0

    def _search(self, positions: Indices, scores: Scores, visits: Flags) -> int:
        arguments = (self._neighbours, positions, scores, visits, self._stop.flag)
        if isinstance(self._state, Cascade):
            beaten = np.empty_like(self._state.active)
            return _search_full(self._state, beaten, *arguments)
        return _search_two_layer(self._state, *arguments)


@kernel
def _score_two_layer(state: TwoLayer, positions: Indices, scores: Scores, halt: NDArray) -> None:
    for row in range(len(positions)):
        if scores[row] == 0 and not (row and halt[0]):
            scores[row] = fitness_with(state, positions[row])


@kernel
def _score_full(cascade: Cascade, positions: Indices, scores: Scores, halt: NDArray) -> None:
    for row in range(len(positions)):
        if scores[row] == 0 and not (row and halt[0]):
            scores[row] = spread_of(cascade, positions[row])


@inline_kernel
def _hold(table: Neighbours, position: Indices, held: int) -> None:
    for node in position:
        table.held[node] = held


@inline_kernel
def _swap(table: Neighbours, position: Indices, slot: int, node: int) -> None:
    table.held[position[slot]], table.held[node] = 0, 1
    position[slot] = node


@kernel
def _replace_seeds(state: TwoLayer, held: NDArray, old: Indices, new: Indices) -> None:
    """Particles share their hubs, so changing only what differs is mostly less work.

    `held` is 1 for the new seeds, before and after.
    """
    starts, saved = state.whole.node_start, 0
    for node in old:
        saved += (int64(starts[node + 1]) - int64(starts[node])) * (1 if held[node] else -1)
    if saved <= 0:
        remove_all(state, old)
    else:
        for node in old:
            if held[node]:
                held[node] = 2
            else:
                change_seed(state, node, REMOVE)
    for node in new:
        if held[node] == 1:
            change_seed(state, node, ADD)
        held[node] = 1


@kernel
def _search_two_layer(
    state: TwoLayer,
    table: Neighbours,
    positions: Indices,
    scores: Scores,
    visits: Flags,
    halt: NDArray,
) -> int:
    """Returns the number of candidates. Leaves the state without seeds, as it was found."""
    considered = 0
    loaded = positions[0, :0]
    for row in range(len(positions)):
        position = positions[row]
        if halt[0] or not visits[row].any():
            continue
        _hold(table, position, 1)
        _replace_seeds(state, table.held, loaded, position)
        loaded = position
        for slot in range(len(position)):
            if visits[row, slot] and not halt[0]:
                candidates = table.candidates[: list_candidates(table, position[slot])]
                considered += len(candidates)
                change_seed(state, position[slot], REMOVE)
                better = fittest_addition(state, candidates, scores[row])
                if better >= 0:
                    _swap(table, position, slot, better)
                scores[row] = change_seed(state, position[slot], ADD)
        _hold(table, position, 0)
    remove_all(state, loaded)
    return considered


@kernel
def _search_full(
    cascade: Cascade,
    beaten: NDArray,
    table: Neighbours,
    positions: Indices,
    scores: Scores,
    visits: Flags,
    halt: NDArray,
) -> int:
    """Returns the number of candidates."""
    considered = 0
    for row in range(len(positions)):
        position = positions[row]
        _hold(table, position, 1)
        for slot in range(len(position)):
            if visits[row, slot] and not halt[0]:
                candidates = table.candidates[: list_candidates(table, position[slot])]
                considered += len(candidates)
                clear(cascade)
                for other in range(len(position)):
                    if other != slot:
                        add_seed(cascade, position[other])
                better, scores[row] = best_addition(cascade, candidates, scores[row], beaten, halt)
                if better >= 0:
                    _swap(table, position, slot, better)
        _hold(table, position, 0)
    return considered
