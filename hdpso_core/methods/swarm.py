"""The parameters of a swarm, its best positions, and the velocity rule: Eqs. (14) and (15).

A position is k nodes, each in its *slot*. A velocity is a bit for each slot, and a bit that is set
means "replace this node". `paper.py` has the same rule in plain Python.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hdpso_core.compiled import allocating_kernel, uint32
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.fitness import Flags, Scores
from hdpso_core.methods.parameters import declare_generations, declare_particles
from hdpso_core.parameters import Parameters, declare


@dataclass(frozen=True)
class SwarmParameters(Parameters):
    """The parameters of the velocity rule, and the size and length of the search."""

    particles: int = declare_particles(256)
    generations: int = declare_generations(50)
    omega: float = declare(
        0.7,
        "Inertia",
        "How much a slot that just changed leans to change again.",
        symbol="ω",
        high=2,
    )
    c1: float = declare(
        1.2,
        "Own push",
        "The push to drop a node that the particle's own best lacks.",
        symbol="c₁",
        high=4,
    )
    c2: float = declare(
        1.2,
        "Swarm push",
        "The push to drop a node that the swarm's best lacks.",
        symbol="c₂",
        high=4,
    )
    tau: float = declare(
        1.5,
        "Bar to move",
        "A slot changes when its pushes add up to this.",
        symbol="τ",
        high=4,
        above_low=True,
    )

    @property
    def frozen(self) -> bool:
        """Whether no velocity bit can ever be set. Rounded, so that 0.1 + 0.2 is not above 0.3."""
        return round(self.c1 + self.c2, 9) <= self.tau

    def warning(self) -> str | None:
        if not self.frozen:
            return None
        return (
            f"The swarm is frozen: c₁ + c₂ = {self.c1 + self.c2:g} does not pass "
            f"τ = {self.tau:g}, so no velocity bit is ever set and ω has no effect. Only local "
            "search, where there is any, still changes particles. Raise c₁ or c₂, or lower τ."
        )


@dataclass(frozen=True, eq=False)
class Bests:
    """Each particle's best position (Pbest) and the swarm's (Gbest), with their fitness."""

    own: Indices
    own_fitness: Scores
    swarm: Indices
    swarm_fitness: float

    @classmethod
    def at_start(cls, positions: Indices, fitness: Scores) -> "Bests":
        """The bests of a swarm whose Pbests are these positions."""
        return cls(positions, fitness, positions[fitness.argmax()], fitness.max().item())

    def updated(self, positions: Indices, fitness: Scores) -> "Bests":
        """The bests once the particles are at these positions. Only a higher fitness counts."""
        better = fitness > self.own_fitness
        own = self.own.copy()
        own[better] = positions[better]
        own_fitness = np.maximum(fitness, self.own_fitness)
        if own_fitness.max() > self.swarm_fitness:
            return Bests.at_start(own, own_fitness)
        return Bests(own, own_fitness, self.swarm, self.swarm_fitness)


@dataclass(frozen=True, eq=False)
class Velocity:
    """A new velocity with each term of Eq. (14), for lessons to show. A row is a particle."""

    previous: Flags  # The velocity before.
    outside_own: Flags  # Whether Pbest lacks the slot's node,
    outside_swarm: Flags  # and whether Gbest does.
    r1: NDArray[np.float64]
    r2: NDArray[np.float64]
    total: NDArray[np.float64]  # The sum that is compared with τ.
    bits: Flags  # The new velocity.


def next_velocity(
    parameters: SwarmParameters,
    previous: Flags,
    positions: Indices,
    bests: Bests,
    draws: NDArray[np.float64],
) -> Velocity:
    """The velocity rule, Eqs. (14) and (15), for all particles.

    `draws` has the two rows r1 and r2, each with a random number for each particle.
    """
    weights = (parameters.omega, parameters.c1, parameters.c2, parameters.tau)
    outside_own, outside_swarm, total, bits = _add_pushes(
        weights, previous, positions, bests.own, bests.swarm, draws
    )
    return Velocity(previous, outside_own, outside_swarm, draws[0], draws[1], total, bits)


@allocating_kernel
def _add_pushes(
    weights: tuple[float, float, float, float],
    previous: Flags,
    positions: Indices,
    pbests: Indices,
    gbest: Indices,
    draws: NDArray,
) -> tuple[Flags, Flags, NDArray, Flags]:
    """The arrays of a `Velocity`. A node is pushed out if Pbest or Gbest lacks it, in any slot."""
    omega, c1, c2, tau = weights
    highest = np.int32(0)
    for nodes in (positions.ravel(), pbests.ravel(), gbest.ravel()):
        for at in range(len(nodes)):
            highest = max(highest, nodes[at])
    in_gbest = np.zeros(highest + 1, dtype=np.bool_)
    for node in gbest:
        in_gbest[node] = True
    # For each node, the last row whose Pbest has it. So it needs no clearing between rows.
    last_row = np.full(highest + 1, -1, dtype=np.int32)

    outside_own, outside_swarm = np.empty_like(previous), np.empty_like(previous)
    total, bits = np.empty(positions.shape), np.empty_like(previous)
    for row in range(len(positions)):
        own_weight, swarm_weight = c1 * draws[0, row], c2 * draws[1, row]
        for slot in range(len(gbest)):
            last_row[uint32(pbests[row, slot])] = row
        for slot in range(len(gbest)):
            node = uint32(positions[row, slot])
            not_in_pbest, not_in_gbest = last_row[node] != row, not in_gbest[node]
            inertia = omega * previous[row, slot]
            push = inertia + own_weight * not_in_pbest + swarm_weight * not_in_gbest  # Eq. (14).
            bits[row, slot] = push >= tau  # Eq. (15).
            total[row, slot] = push
            outside_own[row, slot] = not_in_pbest
            outside_swarm[row, slot] = not_in_gbest
    return outside_own, outside_swarm, total, bits
