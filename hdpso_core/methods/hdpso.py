"""HDPSO as published (Wang, Qu, Pei, Li and Zhang, arXiv:2604.15746), and its ablations.

This is the fast version, which moves all particles at once. `paper.py` is the same method in plain
Python, and is the one to read first. Equation numbers are the paper's.
"""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass

import numpy as np
from numpy.random import Generator

from hdpso_core.compiled import allocating_kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem, Step, check_room
from hdpso_core.methods.fitness import Fitness, Flags, Scores, fitness_for
from hdpso_core.methods.parameters import declare_fitness
from hdpso_core.methods.starts import degree_starts, uniform_starts
from hdpso_core.methods.stop import Stop
from hdpso_core.methods.swarm import Bests, SwarmParameters, Velocity, next_velocity
from hdpso_core.parameters import declare

# Draws so many positions to start from, a row each.
Starts = Callable[[Problem, int, Generator, Stop], Indices]


@dataclass(frozen=True)
class PsoParameters(SwarmParameters):
    """The parameters of a swarm with no local search."""

    fitness: str = declare_fitness()


@dataclass(frozen=True)
class LocalSearchParameters(SwarmParameters):
    """The parameters of a swarm with local search, whose fitness cannot be chosen."""

    pl: float = declare(
        0.1, "Local search", "The chance that a particle tries its seeds' neighbours.", symbol="p_l"
    )
    slot_probability: float = declare(
        0.2, "Slot probability", "The chance that local search visits each slot."
    )


@dataclass(frozen=True)
class HdpsoParameters(PsoParameters, LocalSearchParameters):
    """All of HDPSO's parameters. The defaults are the paper's."""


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


def swarm_generations(
    problem: Problem,
    parameters: HdpsoParameters,
    rng: Generator,
    stop: Stop,
    starts: Starts = degree_starts,
) -> Iterator[Generation]:
    """HDPSO's main loop. It yields the swarm at the start and after each generation.

    What it has yielded never changes afterwards.
    """
    check_room(problem, parameters.particles)
    fitness = fitness_for(problem, parameters.fitness, stop)  # Eqs. (10) to (13).
    drawn = starts(problem, 2 * parameters.particles, rng, stop)  # Eq. (9).
    positions, scores, bests = first_swarm(drawn, fitness)
    bits = np.zeros(positions.shape, dtype=np.bool_)
    yield Generation(positions, scores, bests, fitness.evaluations)

    for _ in range(parameters.generations):
        draws = rng.random((2, parameters.particles))
        velocity = next_velocity(parameters, bits, positions, bests, draws)  # Eqs. (14) and (15).
        bits = velocity.bits
        moved = move(positions, bits, problem.hypergraph.node_count, rng)  # Eqs. (16) and (17).
        scores = fitness.score(moved, known=still_known(scores, bits))

        positions = moved.copy()
        visits = choose_visits(parameters, problem.k, rng)
        if visits.any():
            fitness.local_search(positions, scores, visits)

        bests = bests.updated(positions, scores)
        yield Generation(positions, scores, bests, fitness.evaluations, velocity, moved, visits)


def first_swarm(drawn: Indices, fitness: Fitness) -> tuple[Indices, Scores, Bests]:
    """The first positions, their fitness and the bests, from two drawn positions a particle.

    The fitter of the two is Pbest, and the other the position. Were Pbest the position, the sum in
    Eq. (14) could not pass c2, and no particle would ever move.
    """
    scores = fitness.score(drawn)
    first = np.arange(0, len(drawn), 2)
    second = first + 1
    second_is_fitter = scores[second] > scores[first]
    fitter = np.where(second_is_fitter, second, first)
    other = np.where(second_is_fitter, first, second)
    return drawn[other], scores[other], Bests.at_start(drawn[fitter], scores[fitter])


@allocating_kernel
def move(positions: Indices, bits: Flags, nodes: int, rng: Generator) -> Indices:
    """Eqs. (16) and (17): each slot whose bit is set gets a random node that is not a seed yet."""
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
                in_position[moved[row, slot]] = False
                in_position[node] = True
                moved[row, slot] = node
        for node in moved[row]:
            in_position[node] = False
    return moved


@allocating_kernel
def still_known(scores: Scores, bits: Flags) -> Scores:
    """The fitness of each particle that did not move. The others get 0, and are scored again."""
    known = np.empty_like(scores)
    for row in range(len(scores)):
        known[row] = 0 if bits[row].any() else scores[row]
    return known


def choose_visits(parameters: HdpsoParameters, k: int, rng: Generator) -> Flags:
    """Draw the slots that local search visits in this generation, a row for each particle."""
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
    """The method `hdpso`. It yields Gbest at the start and after each generation."""
    for generation in swarm_generations(problem, parameters, rng, stop, starts):
        yield Step(generation.bests.swarm, generation.bests.swarm_fitness, generation.evaluations)


def hdpso_full(
    problem: Problem, parameters: LocalSearchParameters, rng: Generator, stop: Stop
) -> Iterator[Step]:
    """HDPSO with the spread itself as its fitness."""
    return hdpso(problem, HdpsoParameters(**asdict(parameters), fitness="full"), rng, stop)


def pso_init(
    problem: Problem, parameters: PsoParameters, rng: Generator, stop: Stop
) -> Iterator[Step]:
    """HDPSO with no local search."""
    return hdpso(problem, HdpsoParameters(**asdict(parameters), pl=0), rng, stop)


def pso(problem: Problem, parameters: PsoParameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    """HDPSO with no local search, and with a uniformly random start."""
    return hdpso(problem, HdpsoParameters(**asdict(parameters), pl=0), rng, stop, uniform_starts)
