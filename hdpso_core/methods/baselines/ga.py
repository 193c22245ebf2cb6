"""A standard genetic algorithm. The paper gives no settings, so these are ours."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from hdpso_core.compiled import allocating_kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem, Step, check_room
from hdpso_core.methods.fitness import Scores, fitness_for
from hdpso_core.methods.hdpso import move
from hdpso_core.methods.parameters import declare_fitness, declare_generations, declare_particles
from hdpso_core.methods.starts import uniform_starts
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Parameters, declare

_TOURNAMENT = 3


@dataclass(frozen=True)
class GaParameters(Parameters):
    """The parameters of the GA. Its individuals are called `particles`, as the swarms' are."""

    particles: int = declare_particles(256, "Individuals")
    generations: int = declare_generations(50)
    crossover: float = declare(0.8, "Crossover", "The chance that two parents trade a stretch.")
    mutation: float = declare(0.2, "Mutation", "The chance that a child's genes may change.")
    fitness: str = declare_fitness()


def ga(problem: Problem, parameters: GaParameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    """The method `ga`. It yields the fittest seeds so far, at the start and in each generation."""
    check_room(problem, parameters.particles)
    size, nodes = parameters.particles, problem.hypergraph.node_count
    fitness = fitness_for(problem, parameters.fitness, stop)
    population = uniform_starts(problem, size, rng, stop)
    scores = fitness.score(population)
    best, best_score = population[scores.argmax()], scores.max().item()
    yield Step(best, best_score, fitness.evaluations)
    for _ in range(parameters.generations):
        parents = select(scores, rng)
        children = cross(population[parents], parameters.crossover, nodes, rng)
        mutants = rng.random((size, 1)) < parameters.mutation
        mutated_genes = mutants & (rng.random(children.shape) < 1 / problem.k)
        children = move(children, mutated_genes, nodes, rng)
        unchanged = (children == population[parents]).all(axis=1)
        scores = fitness.score(children, known=np.where(unchanged, scores[parents], 0))
        population = children
        if scores.max() > best_score:
            best, best_score = population[scores.argmax()], scores.max().item()
        yield Step(best, best_score, fitness.evaluations)


def select(scores: Scores, rng: Generator) -> Scores:
    """The winners of one tournament for each place."""
    entrants = rng.integers(len(scores), size=(len(scores), _TOURNAMENT))
    return entrants[np.arange(len(scores)), scores[entrants].argmax(axis=1)]


@allocating_kernel
def cross(parents: Indices, chance: float, nodes: int, rng: Generator) -> Indices:
    """Two-point crossover of each two rows. A repeated node gives way to a random unused one."""
    children, k = parents.copy(), parents.shape[1]
    for row in range(0, len(parents) - 1, 2):
        if rng.random() < chance:
            one, other = int(rng.random() * k), int(rng.random() * k)
            for slot in range(min(one, other), max(one, other) + 1):
                children[row, slot] = parents[row + 1, slot]
                children[row + 1, slot] = parents[row, slot]
    uses = np.zeros(nodes, dtype=np.int32)
    for child in children:
        for node in child:
            uses[node] += 1
        for slot in range(k):
            if uses[child[slot]] > 1:
                uses[child[slot]] -= 1
                while uses[child[slot]]:
                    child[slot] = int(rng.random() * nodes)
                uses[child[slot]] = 1
        for node in child:
            uses[node] = 0
    return children
