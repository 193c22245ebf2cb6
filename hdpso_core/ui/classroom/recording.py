"""Small swarms for lesson 4, recorded generation by generation from the product's own HDPSO."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hdpso_core.figures.network.swarm_scene import Snapshot, snapshots
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.fitness import Flags, TwoLayerFitness
from hdpso_core.methods.hdpso import Generation, HdpsoParameters, move, swarm_generations
from hdpso_core.methods.stop import Stop
from hdpso_core.methods.swarm import Bests


@dataclass(frozen=True, eq=False)
class Recording:
    """A whole run. Its first generation is the start."""

    problem: Problem
    generations: tuple[Generation, ...]

    @property
    def best_fitness(self) -> int:
        """The fitness of the swarm's best, at the end."""
        return int(self.generations[-1].bests.swarm_fitness)

    def snapshots(self) -> list[Snapshot]:
        """A snapshot of each generation, for the picture."""
        return list(snapshots(self.generations, len(self.generations) - 1))

    def changes(self) -> tuple[Flags, Flags]:
        """Which seeds were pushed out, and which local search replaced.

        Both are flags by generation, particle and slot.
        """
        position = np.array([now.positions for now in self.generations])
        moved = np.array([now.moved for now in self.generations[1:]])
        return moved != position[:-1], moved != position[1:]

    def pushes_at_start(self, particle: int) -> list[int]:
        """For each slot of a particle, how many of its two bests lack the seed there."""
        start = self.generations[0]
        bests = (start.bests.own[particle], start.bests.swarm)
        return [sum(seed not in best for best in bests) for seed in start.positions[particle]]

    def clearest_particle(self) -> int:
        """The best particle to follow: it starts with one clear move, and its seeds' pushes differ.

        A move is not clear if chance brings in a node of the swarm's best, as the particle would
        seem to have been drawn there.
        """
        pushed_out, searched = self.changes()
        start, first, *_ = self.generations
        misleads = (pushed_out[0] & np.isin(first.positions, start.bests.swarm)).any(axis=1)
        changes = (pushed_out | searched).sum(axis=2)

        def merit(particle: int) -> tuple[bool, int]:
            starts_clearly = bool(changes[0, particle] == 1 and not misleads[particle])
            variety = len(set(self.pushes_at_start(particle)))
            return starts_clearly, variety * int(np.count_nonzero(changes[:, particle]))

        return max(range(len(start.positions)), key=merit)


@lru_cache(maxsize=256)
def record_swarm(problem: Problem, parameters: HdpsoParameters, random_seed: int) -> Recording:
    """Records the very run that HDPSO makes with these settings."""
    generations = swarm_generations(problem, parameters, np.random.default_rng(random_seed), Stop())
    return Recording(problem, tuple(generations))


def record_lone_particle(problem: Problem, start: Indices, generations: int) -> Recording:
    """Records one particle that blindly drops a seed in every generation, slot after slot."""
    rng, fitness = np.random.default_rng(0), TwoLayerFitness(problem, Stop())
    position = start[np.newaxis].copy()
    scores = fitness.score(position)
    bests = Bests.at_start(position, scores)
    recorded = [Generation(position, scores, bests, fitness.evaluations)]
    for generation in range(generations):
        dropped = np.arange(problem.k)[np.newaxis] == generation % problem.k
        position = move(position, dropped, problem.hypergraph.node_count, rng)
        scores = fitness.score(position)
        bests = bests.updated(position, scores)
        recorded.append(Generation(position, scores, bests, fitness.evaluations, moved=position))
    return Recording(problem, tuple(recorded))
