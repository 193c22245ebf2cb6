"""HDPSO as published (Wang, Qu, Pei, Li and Zhang, arXiv:2604.15746), and its ablations."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass

import numpy as np
from numpy.random import Generator

from hdpso_core.compiled import allocating_kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem, Step, check_room
from hdpso_core.methods.fitness import Fitness, Flags, Scores, fitness_for
from hdpso_core.methods.parameters import declare, declare_fitness
from hdpso_core.methods.starts import degree_starts, uniform_starts
from hdpso_core.methods.stop import Stop
from hdpso_core.methods.swarm import Bests, SwarmParameters, Velocity, next_velocity

Starts = Callable[[Problem, int, Generator, Stop], Indices]


@dataclass(frozen=True)
class PsoParameters(SwarmParameters):
    fitness: str = declare_fitness()


@dataclass(frozen=True)
class LocalSearchParameters(SwarmParameters):
    pl: float = declare(
        0.1, "Local search", "The chance that a particle tries its seeds' neighbours.", symbol="p_l"
    )
    slot_probability: float = declare(
        0.2, "Slot probability", "The chance that local search visits each slot."
    )


@dataclass(frozen=True)
class HdpsoParameters(PsoParameters, LocalSearchParameters):
    """The defaults are the paper's."""


@dataclass(frozen=True, eq=False)
class Generation:
    """The swarm after one generation, and how it got there. Each array has a row a particle."""

    positions: Indices
    fitness: Scores
    bests: Bests
    evaluations: int
    velocity: Velocity | None = None  # This and the rest are None in generation 0.
    moved: Indices | None = None  # The positions after the move, before local search.
    visits: Flags | None = None  # The slots that local search visited.


def fly(
    problem: Problem,
    parameters: HdpsoParameters,
    rng: Generator,
    stop: Stop,
    starts: Starts = degree_starts,
) -> Iterator[Generation]:
    """The swarm, generation by generation. What it has yielded never changes afterwards."""
    check_room(problem, parameters.particles)
    fitness = fitness_for(problem, parameters.fitness, stop)
    positions, scores, bests = start(starts(problem, 2 * parameters.particles, rng, stop), fitness)
    bits = np.zeros(positions.shape, dtype=np.bool_)
    yield Generation(positions, scores, bests, fitness.evaluations)
    for _ in range(parameters.generations):
        velocity = next_velocity(parameters, bits, positions, bests, rng.random((2, len(bits))))
        bits = velocity.bits
        moved = move(positions, bits, problem.hypergraph.node_count, rng)
        scores = fitness.score(moved, known=still_known(scores, bits))
        positions, visits = moved.copy(), choose_visits(parameters, problem.k, rng)
        if visits.any():
            fitness.local_search(positions, scores, visits)
        bests = bests.updated(positions, scores)
        yield Generation(positions, scores, bests, fitness.evaluations, velocity, moved, visits)


def start(drawn: Indices, fitness: Fitness) -> tuple[Indices, Scores, Bests]:
    """Of each two draws the fitter is Pbest and the other the position.

    Were Pbest the position, the velocity's sum could not pass c2, and no particle would ever move.
    """
    scores = fitness.score(drawn)
    fitter = np.arange(0, len(drawn), 2) + (scores[1::2] > scores[::2])
    other = fitter ^ 1
    return drawn[other], scores[other], Bests.at_start(drawn[fitter], scores[fitter])


@allocating_kernel
def move(positions: Indices, bits: Flags, nodes: int, rng: Generator) -> Indices:
    """Each slot whose bit is set gets a uniformly random node that its position does not hold."""
    moved = positions.copy()
    if positions.shape[1] == nodes:
        return moved
    in_position = np.zeros(nodes, dtype=np.bool_)
    for row in range(len(moved)):
        if not bits[row].any():
            continue
        for node in moved[row]:
            in_position[node] = True
        for slot in range(moved.shape[1]):
            if bits[row, slot]:
                node = moved[row, slot]
                while in_position[node]:
                    node = int(rng.random() * nodes)
                in_position[moved[row, slot]], in_position[node] = False, True
                moved[row, slot] = node
        for node in moved[row]:
            in_position[node] = False
    return moved


@allocating_kernel
def still_known(scores: Scores, bits: Flags) -> Scores:
    """A particle that did not move keeps its fitness. The others get 0."""
    known = np.empty_like(scores)
    for row in range(len(scores)):
        known[row] = 0 if bits[row].any() else scores[row]
    return known


def choose_visits(parameters: HdpsoParameters, k: int, rng: Generator) -> Flags:
    """The slots that local search visits in this generation."""
    searching = rng.random(parameters.particles) < parameters.pl
    visits = np.zeros((parameters.particles, k), dtype=np.bool_)
    visits[searching] = rng.random((np.count_nonzero(searching), k)) < parameters.slot_probability
    return visits


def hdpso(
    problem: Problem,
    parameters: HdpsoParameters,
    rng: Generator,
    stop: Stop,
    starts: Starts = degree_starts,
) -> Iterator[Step]:
    for generation in fly(problem, parameters, rng, stop, starts):
        yield Step(generation.bests.swarm, generation.bests.swarm_fitness, generation.evaluations)


def hdpso_full(
    problem: Problem, parameters: LocalSearchParameters, rng: Generator, stop: Stop
) -> Iterator[Step]:
    return hdpso(problem, HdpsoParameters(**asdict(parameters), fitness="full"), rng, stop)


def pso_init(
    problem: Problem, parameters: PsoParameters, rng: Generator, stop: Stop
) -> Iterator[Step]:
    return hdpso(problem, HdpsoParameters(**asdict(parameters), pl=0), rng, stop)


def pso(problem: Problem, parameters: PsoParameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    return hdpso(problem, HdpsoParameters(**asdict(parameters), pl=0), rng, stop, uniform_starts)
