"""What every swarm here shares: the velocity rule and the bests."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hdpso_core.compiled import allocating_kernel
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
        "Own pull",
        "The push to drop a node that the particle's own best lacks.",
        symbol="c₁",
        high=4,
    )
    c2: float = declare(
        1.2,
        "Swarm pull",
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
            f"The swarm is frozen: c₁ + c₂ = {self.c1 + self.c2:g} does not pass τ = {self.tau:g}, "
            "so no velocity bit is ever set and ω has no effect. Raise c₁ or c₂, or lower τ."
        )


@dataclass(frozen=True, eq=False)
class Bests:
    """Each particle's best position (Pbest) and the swarm's (Gbest), with their fitness."""

    own: Indices
    own_fitness: Scores
    swarm: Indices
    swarm_fitness: int

    @classmethod
    def at_start(cls, positions: Indices, fitness: Scores) -> "Bests":
        return cls(positions, fitness, positions[fitness.argmax()], int(fitness.max()))

    def updated(self, positions: Indices, fitness: Scores) -> "Bests":
        """Both change only on a strict improvement."""
        own, own_fitness = _keep_better(self.own, self.own_fitness, positions, fitness)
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
    own, swarm, total, bits = _add_pulls(
        weights, previous, positions, bests.own, bests.swarm, draws
    )
    return Velocity(previous, own, swarm, draws[0], draws[1], total, bits)


@allocating_kernel
def _add_pulls(
    weights: tuple[float, float, float, float],
    previous: Flags,
    positions: Indices,
    own: Indices,
    swarm: Indices,
    draws: NDArray,
) -> tuple[Flags, Flags, NDArray, Flags]:
    """A slot is pulled when its node is missing from Pbest or Gbest, each taken as a set."""
    omega, c1, c2, tau = weights
    nodes = max(positions.max(), own.max(), swarm.max()) + 1
    not_own, not_swarm = np.ones(nodes, dtype=np.bool_), np.ones(nodes, dtype=np.bool_)
    outside_own, outside_swarm = np.empty_like(previous), np.empty_like(previous)
    total = np.empty(positions.shape)
    for node in swarm:
        not_swarm[node] = False
    for row in range(len(positions)):
        r1, r2 = draws[0, row], draws[1, row]
        for node in own[row]:
            not_own[node] = False
        for slot, node in enumerate(positions[row]):
            outside_own[row, slot], outside_swarm[row, slot] = not_own[node], not_swarm[node]
            total[row, slot] = (
                omega * previous[row, slot] + c1 * r1 * not_own[node] + c2 * r2 * not_swarm[node]
            )
        for node in own[row]:
            not_own[node] = True
    return outside_own, outside_swarm, total, total >= tau


@allocating_kernel
def _keep_better(
    own: Indices, own_fitness: Scores, positions: Indices, fitness: Scores
) -> tuple[Indices, Scores]:
    kept = own.copy()
    for row in np.flatnonzero(fitness > own_fitness):
        for slot in range(own.shape[1]):
            kept[row, slot] = positions[row, slot]
    return kept, np.maximum(fitness, own_fitness)
