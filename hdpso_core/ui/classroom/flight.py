"""A small swarm, recorded as the product's own HDPSO flies it, and one particle's working."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.methods.contract import Problem
from hdpso_core.methods.hdpso import Generation, HdpsoParameters, fly
from hdpso_core.methods.stop import Stop

# Few particles, and more local search than the paper's, so that each step can be seen.
SMALL_SWARM = HdpsoParameters(particles=16, generations=30, pl=0.5, slot_probability=0.3)


class Row(NamedTuple):
    """A cell for each slot. `marked` flags those that matter in this step."""

    title: str
    cells: tuple[str, ...]
    marked: tuple[bool, ...]


class Stage(NamedTuple):
    title: str
    story: str
    rows: tuple[Row, ...]


@dataclass(frozen=True, eq=False)
class Flight:
    problem: Problem
    parameters: HdpsoParameters
    generations: tuple[Generation, ...]

    def agreement(self) -> list[float]:
        """For each generation, the share of all slots that hold one of Gbest's nodes."""
        return [float(np.isin(now.positions, now.bests.swarm).mean()) for now in self.generations]

    def popularity(self) -> NDArray[np.float64]:
        """For each node and generation, the share of the particles that hold the node."""
        nodes = self.problem.hypergraph.node_count
        held = [np.bincount(now.positions.ravel(), minlength=nodes) for now in self.generations]
        return np.transpose(held) / self.parameters.particles

    def liveliest_particle(self) -> int:
        """One that both moves and gains by local search in generation 1, if any does."""
        before, now = self.generations[:2]
        moved, swapped = before.positions != now.moved, now.positions != now.moved
        return int(np.argmax(2 * moved.any(axis=1) + swapped.any(axis=1)))

    def stages(self, generation: int, particle: int) -> tuple[Stage, ...]:
        """How a particle got from the generation before to this one."""
        before, now = self.generations[generation - 1 : generation + 1]
        if now.velocity is None or now.moved is None or now.visits is None:
            raise IndexError("generation 0 is the start, and has no steps")
        settings, velocity = self.parameters, now.velocity
        position, moved, final = (
            each[particle] for each in (before.positions, now.moved, now.positions)
        )
        own, swarm = velocity.outside_own[particle], velocity.outside_swarm[particle]
        previous, bits, visits = (
            velocity.previous[particle],
            velocity.bits[particle],
            now.visits[particle],
        )
        none = np.zeros_like(bits)

        def nodes(title: str, held: Iterable[int], marked: Iterable[bool] = none) -> Row:
            return Row(title, self.problem.hypergraph.labels_of(held), tuple(map(bool, marked)))

        def flags(title: str, flagged: Iterable[bool], weight: float) -> Row:
            marked = tuple(map(bool, flagged))
            return Row(f"{title} (+{weight:.2f})", tuple(str(int(each)) for each in marked), marked)

        sums = tuple(
            f"{total:.2f} {'≥' if bit else '<'} τ"
            for total, bit in zip(velocity.total[particle], bits, strict=True)
        )
        own_gain = now.bests.own_fitness[particle] > before.bests.own_fitness[particle]
        swarm_gain = now.bests.swarm_fitness > before.bests.swarm_fitness
        return (
            Stage(
                "Remember",
                "The particle holds one node in each *slot*: that is its *position*. It remembers "
                "the best position that it has held, *Pbest*, and the whole swarm's best, *Gbest*.",
                (
                    nodes(f"Position, fitness {before.fitness[particle]}", position),
                    nodes(
                        f"Pbest, fitness {before.bests.own_fitness[particle]}",
                        before.bests.own[particle],
                    ),
                    nodes(f"Gbest, fitness {before.bests.swarm_fitness}", before.bests.swarm),
                ),
            ),
            Stage(
                "Compare",
                "Two *masks* put a 1 under each node of the position that is missing from a best. "
                "Each 1 is a push to drop that node, of a strength drawn at random.",
                (
                    flags("Not in Pbest", own, settings.c1 * velocity.r1[particle]),
                    flags("Not in Gbest", swarm, settings.c2 * velocity.r2[particle]),
                ),
            ),
            Stage(
                "Add up",
                "A slot that was replaced last time gets one more push. Where the pushes reach the "
                "bar τ, the slot must change. These yes-or-no answers are the *velocity*.",
                (
                    flags("Replaced last time", previous, settings.omega),
                    Row(f"Sum against τ = {settings.tau:g}", sums, tuple(map(bool, bits))),
                ),
            ),
            Stage(
                "Move",
                "Each such slot gets a node picked at random. The bests say only what to drop."
                if bits.any()
                else "No sum reached τ, so the particle stays where it is.",
                (nodes("After the move", moved, bits),),
            ),
            Stage(
                "Search nearby",
                "Now and then, *local search* tries in a slot every node that shares a hyperedge "
                "with the one there, and keeps a swap only if the fitness rises. "
                f"This time it tried {visits.sum()} of the slots, "
                f"and changed {(final != moved).sum()}.",
                (nodes("After local search", final, final != moved),),
            ),
            Stage(
                "Keep the best",
                f"The new position has a fitness of {now.fitness[particle]}, so Pbest "
                f"{'moves to it' if own_gain else 'stays'}. Once every particle has had its turn, "
                f"Gbest {'rises to' if swarm_gain else 'stays at'} {now.bests.swarm_fitness}. "
                "That ends one *generation*.",
                (
                    nodes(
                        f"Pbest now, fitness {now.bests.own_fitness[particle]}",
                        now.bests.own[particle],
                        none | own_gain,
                    ),
                ),
            ),
        )


@lru_cache(maxsize=64)
def record_flight(problem: Problem, parameters: HdpsoParameters, random_seed: int) -> Flight:
    generations = fly(problem, parameters, np.random.default_rng(random_seed), Stop())
    return Flight(problem, parameters, tuple(generations))
