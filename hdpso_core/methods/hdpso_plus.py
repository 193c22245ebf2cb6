"""HDPSO+, which is ours and not the paper's: the same swarm, with a stronger move.

The fitness is the full cascade. A slot whose velocity bit is set is freed along with a random share
of the others, and `refill` gives them seeds that complete hyperedges.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from hdpso_core.cascade.full import WORK, new_cascade
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem, Step, check_room
from hdpso_core.methods.fitness import Flags, Scores
from hdpso_core.methods.hci import hci_seeds
from hdpso_core.methods.parameters import (
    declare,
    declare_effort,
    declare_generations,
    declare_particles,
)
from hdpso_core.methods.refill import CONSIDERED, new_moves, refill
from hdpso_core.methods.starts import degree_starts
from hdpso_core.methods.stop import Stop
from hdpso_core.methods.swarm import Bests, SwarmParameters, next_velocity

_MOST_FREED = 0.6
_TEMPERATURE = 0.1


@dataclass(frozen=True)
class PlusParameters(SwarmParameters):
    particles: int = declare_particles(24)
    generations: int = declare_generations(100)
    largest_move: int = declare(
        1000, "Largest move", "The most seeds spent on completing one hyperedge.", low=1, high=10**6
    )
    effort: float = declare_effort(0.6)

    @property
    def frozen(self) -> bool:
        """Never, as slots are also freed at random."""
        return False


def hdpso_plus(
    problem: Problem, parameters: PlusParameters, rng: Generator, stop: Stop
) -> Iterator[Step]:
    check_room(problem, parameters.particles)
    count, budget = parameters.particles, int(parameters.effort * 1e9)
    cascade = new_cascade(problem.hypergraph, problem.p)
    moves = new_moves(problem, cascade, parameters.largest_move, 2 * budget)

    def refilled(positions: Indices, freed: Flags) -> tuple[Indices, Scores]:
        """Rows that are not reached, after a stop or past the budget, score 0."""
        tried, spreads = positions.copy(), np.zeros(count, dtype=np.int64)
        for row in range(count):
            spreads[row] = refill(cascade, moves, tried[row], freed[row], rng, stop.flag)
            if stop.is_set() or cascade.tally[WORK] > budget:
                break
        return tried, spreads

    positions = degree_starts(problem, count, rng, stop)
    freed = rng.random(positions.shape) < rng.random((count, 1))
    # One particle starts from the strongest one-shot method, so the swarm never ends below that.
    positions[0], freed[0] = hci_seeds(problem, 2, stop), False
    positions, spreads = refilled(positions, freed)
    bests = Bests.at_start(positions, spreads)
    bits = np.zeros(positions.shape, dtype=np.bool_)
    yield Step(bests.swarm, bests.swarm_fitness, moves.tally[CONSIDERED])

    for _ in range(parameters.generations):
        if bests.swarm_fitness == problem.hypergraph.node_count or cascade.tally[WORK] > budget:
            return
        bits = next_velocity(parameters, bits, positions, bests, rng.random((2, count))).bits
        tried, tried_spreads = refilled(positions, free_slots(bits, rng))
        accepted = accept(spreads, tried_spreads, rng)
        positions = np.where(accepted[:, None], tried, positions)
        spreads = np.where(accepted, tried_spreads, spreads)
        bests = bests.updated(positions, spreads)
        yield Step(bests.swarm, bests.swarm_fitness, moves.tally[CONSIDERED])


def free_slots(bits: Flags, rng: Generator) -> Flags:
    """The slots whose bit is set, a random share of the rest, and one at least."""
    count, k = bits.shape
    freed = bits | (rng.random(bits.shape) < _MOST_FREED * rng.random((count, 1)))
    freed[np.arange(count), rng.integers(k, size=count)] = True
    return freed


def accept(spreads: Scores, tried: Scores, rng: Generator) -> Flags:
    """A worse position is taken with a chance that falls with the loss."""
    return rng.random(len(tried)) < np.exp(
        np.minimum(0, tried - spreads) / (_TEMPERATURE * spreads)
    )
