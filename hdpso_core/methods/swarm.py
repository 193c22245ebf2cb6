"""What every swarm here shares: the velocity rule and the bests."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hdpso_core.compiled import allocating_kernel, uint32
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.fitness import Flags, Scores
from hdpso_core.methods.parameters import (
    Parameters,
    declare,
    declare_generations,
    declare_particles,
)


@dataclass(frozen=True)
class SwarmParameters(Parameters):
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
        return cls(positions, fitness, positions[fitness.argmax()], fitness.max().item())

    def updated(self, positions: Indices, fitness: Scores) -> "Bests":
        """Both change only on a strict improvement."""
        better, own = fitness > self.own_fitness, self.own.copy()
        own[better] = positions[better]
        own_fitness = np.maximum(fitness, self.own_fitness)
        if own_fitness.max() > self.swarm_fitness:
            return Bests.at_start(own, own_fitness)
        return Bests(own, own_fitness, self.swarm, self.swarm_fitness)


@dataclass(frozen=True, eq=False)
class Velocity:
    """The velocity rule's working, with a row for each particle. `bits` is the new velocity."""

    previous: Flags
    outside_own: Flags
    outside_swarm: Flags
    r1: NDArray[np.float64]
    r2: NDArray[np.float64]
    total: NDArray[np.float64]
    bits: Flags


def next_velocity(
    parameters: SwarmParameters,
    previous: Flags,
    positions: Indices,
    bests: Bests,
    draws: NDArray[np.float64],
) -> Velocity:
    """`draws` holds r1 and r2, each with one number for each particle."""
    weights = (parameters.omega, parameters.c1, parameters.c2, parameters.tau)
    own, swarm, total, bits = _add_pushes(
        weights, previous, positions, bests.own, bests.swarm, draws
    )
    return Velocity(previous, own, swarm, draws[0], draws[1], total, bits)


@allocating_kernel
def _add_pushes(
    weights: tuple[float, float, float, float],
    previous: Flags,
    positions: Indices,
    own: Indices,
    swarm: Indices,
    draws: NDArray,
) -> tuple[Flags, Flags, NDArray, Flags]:
    """A slot is pulled when its node is missing from Pbest or Gbest, each taken as a set."""
    omega, c1, c2, tau = weights
    highest = np.int32(0)
    for nodes in (positions.ravel(), own.ravel(), swarm.ravel()):
        for at in range(len(nodes)):
            highest = max(highest, nodes[at])
    last_in = np.zeros(highest + 1, dtype=np.int32)  # The last row whose Pbest has it, from 1.
    in_swarm = np.zeros(highest + 1, dtype=np.bool_)
    outside_own, outside_swarm = np.empty_like(previous), np.empty_like(previous)
    total, bits = np.empty(positions.shape), np.empty_like(previous)
    for node in swarm:
        in_swarm[node] = True
    for row in range(len(positions)):
        r1, r2 = draws[0, row], draws[1, row]
        for slot in range(len(swarm)):
            last_in[uint32(own[row, slot])] = row + 1
        for slot in range(len(swarm)):
            node = uint32(positions[row, slot])
            a, b = last_in[node] != row + 1, not in_swarm[node]
            push = omega * previous[row, slot] + c1 * r1 * a + c2 * r2 * b
            outside_own[row, slot], outside_swarm[row, slot] = a, b
            total[row, slot], bits[row, slot] = push, push >= tau
    return outside_own, outside_swarm, total, bits
