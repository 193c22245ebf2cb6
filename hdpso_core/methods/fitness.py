"""The fitness that steers the swarms and the GA, and HDPSO's local search under each fitness.

To *visit* a slot, the paper tries each neighbour of its node there, and keeps every strict gain.
That ends at the first neighbour with the highest fitness. So here a visit takes the slot's node
out once, and asks which neighbour is the best addition to the rest.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.estimating import estimator_for
from hdpso_core.cascade.full import (
    ANY_WORK,
    Cascade,
    add_seed,
    best_addition,
    clear,
    new_cascade,
    spread_of,
)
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
from hdpso_core.compiled import inline_kernel, inner_kernel, int64, kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.neighbours import Neighbours, list_candidates, new_neighbours
from hdpso_core.methods.stop import Stop

Flags = NDArray[np.bool_]
Scores = NDArray  # In nodes: whole numbers, or floats where they are estimated from a sample.

_STAYS = 2  # Marks a node that is a seed both before and after.


class Fitness:
    """One way to score seed sets. It belongs to one run, and counts the candidates considered."""

    score_type: type = np.int64

    def __init__(self, problem: Problem, stop: Stop) -> None:
        self.evaluations = 0
        self._problem = problem
        self._halt = stop.flag

    @cached_property
    def _neighbours(self) -> Neighbours:
        return new_neighbours(self._problem)

    def score(self, positions: Indices, known: Scores | None = None) -> Scores:
        """The fitness of each row. A row whose `known` score is above 0 keeps it.

        After a stop, the rows not reached score 0, so they never become a best.
        """
        scores: Scores = (
            np.zeros(len(positions), self.score_type) if known is None else known.copy()
        )
        self._fill_in(positions, scores)
        self.evaluations += len(positions)
        return scores

    def local_search(self, positions: Indices, scores: Scores, visits: Flags) -> None:
        """Try the neighbours in each visited slot. Changes `positions` and `scores` in place."""
        self.evaluations += self._search(positions, scores, visits)

    def _fill_in(self, positions: Indices, scores: Scores) -> None:
        """Score the rows whose score is 0. The first is scored even after a stop."""
        raise NotImplementedError

    def _search(self, positions: Indices, scores: Scores, visits: Flags) -> int:
        """Do the local search, and return the number of candidates."""
        raise NotImplementedError


def fitness_for(problem: Problem, setting: str, stop: Stop) -> Fitness:
    """What the `setting`, "two-layer" or "full", means under the problem's model."""
    if setting == "two-layer" and problem.model.has_thresholds:
        return TwoLayerFitness(problem, stop)
    if problem.model.fixed:
        return FullFitness(problem, stop)
    return SampledFitness(problem, stop)


class TwoLayerFitness(Fitness):
    """The paper's estimate of the spread from two layers: Eqs. (10) to (13)."""

    def __init__(self, problem: Problem, stop: Stop) -> None:
        super().__init__(problem, stop)
        self._state = new_two_layer(problem.hypergraph, problem.model, problem.k)

    def _fill_in(self, positions: Indices, scores: Scores) -> None:
        _score_two_layer(self._state, positions, scores, self._halt)

    def _search(self, positions: Indices, scores: Scores, visits: Flags) -> int:
        scratch = np.empty((2, positions.shape[1] - 1), dtype=np.int32)
        return _search_two_layer(
            self._state, self._neighbours, positions, scores, visits, scratch, self._halt
        )


class FullFitness(Fitness):
    """The spread itself, under fixed needs."""

    def __init__(self, problem: Problem, stop: Stop) -> None:
        super().__init__(problem, stop)
        self._cascade = new_cascade(problem.hypergraph, problem.model)

    def _fill_in(self, positions: Indices, scores: Scores) -> None:
        _score_full(self._cascade, positions, scores, self._halt)

    def _search(self, positions: Indices, scores: Scores, visits: Flags) -> int:
        table = self._neighbours
        beaten = np.empty_like(self._cascade.active)
        return _search_full(self._cascade, beaten, table, positions, scores, visits, self._halt)


class SampledFitness(Fitness):
    """The spread on a fixed sample. It is a small one, as a run scores a million seed sets."""

    score_type = np.float64

    def __init__(self, problem: Problem, stop: Stop) -> None:
        super().__init__(problem, stop)
        self._estimator = estimator_for(
            problem.hypergraph, problem.model, stop.untimed_flag, blocks=1
        )

    def _fill_in(self, positions: Indices, scores: Scores) -> None:
        for row in np.flatnonzero(scores == 0):
            if row > 0 and self._halt[0]:
                return
            scores[row] = self._estimator.spread(positions[row])

    def _search(self, positions: Indices, scores: Scores, visits: Flags) -> int:
        table, considered = self._neighbours, 0
        for row, slot in np.argwhere(visits).tolist():
            if self._halt[0]:
                break
            position = positions[row]
            table.in_position[position] = 1
            candidates = table.candidates[: _list_candidates(table, position[slot])]
            table.in_position[position] = 0
            considered += len(candidates)
            fitness = self._estimator.with_each(np.delete(position, slot), candidates, self._halt)
            if fitness.max(initial=0) > scores[row]:
                position[slot], scores[row] = candidates[fitness.argmax()], fitness.max()
        return considered


@kernel
def _list_candidates(table: Neighbours, node: int) -> int:
    """`list_candidates`, for Python to call."""
    return list_candidates(table, node)


@kernel
def _score_two_layer(state: TwoLayer, positions: Indices, scores: Scores, halt: NDArray) -> None:
    for row in range(len(positions)):
        if row > 0 and halt[0]:
            return
        if scores[row] == 0:
            scores[row] = fitness_with(state, positions[row])


@kernel
def _score_full(cascade: Cascade, positions: Indices, scores: Scores, halt: NDArray) -> None:
    for row in range(len(positions)):
        if row > 0 and halt[0]:
            return
        if scores[row] == 0:
            scores[row] = spread_of(cascade, positions[row])


@inline_kernel
def _mark_position(table: Neighbours, position: Indices, mark: int) -> None:
    for node in position:
        table.in_position[node] = mark


@inline_kernel
def _swap(table: Neighbours, position: Indices, slot: int, node: int) -> None:
    table.in_position[position[slot]] = 0
    table.in_position[node] = 1
    position[slot] = node


@inner_kernel
def _replace_seeds(state: TwoLayer, marks: NDArray, old: Indices, new: Indices) -> None:
    """Make the `new` seeds the state's, in place of the `old`.

    Particles share their best-connected nodes, so changing only what differs is mostly less work
    than starting from none. `marks` is 1 for the new seeds, before and after.
    """
    starts = state.whole.node_start
    saved = 0
    for node in old:
        hyperdegree = int64(starts[node + 1]) - int64(starts[node])
        saved += hyperdegree if marks[node] else -hyperdegree
    if saved <= 0:
        remove_all(state, old)
    else:
        for node in old:
            if marks[node]:
                marks[node] = _STAYS
            else:
                change_seed(state, node, REMOVE)
    for node in new:
        if marks[node] != _STAYS:
            change_seed(state, node, ADD)
        marks[node] = 1


@inline_kernel
def _copy_without(position: Indices, slot: int, others: Indices) -> None:
    for place in range(len(others)):
        others[place] = position[place if place < slot else place + 1]


@kernel
def _search_two_layer(
    state: TwoLayer,
    table: Neighbours,
    positions: Indices,
    scores: Scores,
    visits: Flags,
    scratch: Indices,
    halt: NDArray,
) -> int:
    """`Fitness._search` for the two-layer fitness. The state has no seeds, before and after.

    In a visit, the state holds the position without the slot's node. It goes straight from one
    visit's seeds to the next's. `scratch` has two rows of k − 1.
    """
    considered = 0
    loaded, wanted = scratch[0, :0], scratch[1]
    for row in range(len(positions)):
        position = positions[row]
        last_slot = -1
        for slot in range(len(position)):
            if not visits[row, slot] or halt[0]:
                continue
            if last_slot < 0:
                _copy_without(position, slot, wanted)
                _mark_position(table, wanted, 1)
                _replace_seeds(state, table.in_position, loaded, wanted)
                table.in_position[position[slot]] = 1
            else:
                change_seed(state, position[slot], REMOVE)
                change_seed(state, position[last_slot], ADD)
            last_slot = slot
            candidates = table.candidates[: list_candidates(table, position[slot])]
            considered += len(candidates)
            better, scores[row] = fittest_addition(state, candidates, scores[row])
            if better >= 0:
                _swap(table, position, slot, better)
        if last_slot >= 0:
            _mark_position(table, position, 0)
            loaded = scratch[0]
            _copy_without(position, last_slot, loaded)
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
    """`Fitness._search` for the spread itself."""
    considered = 0
    for row in range(len(positions)):
        position = positions[row]
        _mark_position(table, position, 1)
        for slot in range(len(position)):
            if visits[row, slot] and not halt[0]:
                candidates = table.candidates[: list_candidates(table, position[slot])]
                considered += len(candidates)
                clear(cascade)
                for other in range(len(position)):
                    if other != slot:
                        add_seed(cascade, int64(position[other]))
                better, scores[row] = best_addition(
                    cascade, candidates, scores[row], beaten, int64(ANY_WORK), halt
                )
                if better >= 0:
                    _swap(table, position, slot, better)
        _mark_position(table, position, 0)
    return considered
