"""A small swarm, recorded as the product's own HDPSO flies it, and one particle's working."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from hdpso_core.figures.network.flight import Snapshot, snapshots
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.fitness import Flags
from hdpso_core.methods.hdpso import Generation, HdpsoParameters, fly
from hdpso_core.methods.stop import Stop
from hdpso_core.wording import counted

# Few particles, and more local search than the paper's, so that each step can be seen.
SMALL_SWARM = HdpsoParameters(particles=16, generations=20, pl=0.3, slot_probability=0.3)


@dataclass(frozen=True, eq=False)
class Flight:
    problem: Problem
    parameters: HdpsoParameters
    generations: tuple[Generation, ...]

    def snapshots(self) -> list[Snapshot]:
        return list(snapshots(self.generations, self.parameters.generations))

    def changes(self) -> tuple[Flags, Flags]:
        """By generation, particle and slot: what the pulls replaced, and what local search did."""
        held = np.array([now.positions for now in self.generations])
        moved = np.array([now.moved for now in self.generations[1:]])
        return moved != held[:-1], moved != held[1:]

    def liveliest_particle(self) -> int:
        """The one that changes most in the first generations, and in both ways if any does."""
        soon = 0.6 ** np.arange(self.parameters.generations)
        jumps, swaps = (soon @ each.any(axis=2) for each in self.changes())
        return int(np.argmax((jumps + 0.01) * (swaps + 0.01)))

    def turns(self, particle: int) -> list[dict[str, Any]]:
        """The particle's working in each generation, as `assets/swarm.js` reads it."""
        return [self._turn(number, particle) for number in range(len(self.generations))]

    def _turn(self, number: int, particle: int) -> dict[str, Any]:
        before, now = self.generations[max(number - 1, 0)], self.generations[number]
        names, settings = self.problem.hypergraph.names, self.parameters
        held, final = before.positions[particle].tolist(), now.positions[particle].tolist()
        moved = held if now.moved is None else now.moved[particle].tolist()
        slots: list[dict[str, Any]] = [{"held": names[node], "pushes": []} for node in held]
        if velocity := now.velocity:
            pushes = np.column_stack(
                (
                    settings.omega * velocity.previous[particle],
                    settings.c1 * velocity.r1[particle] * velocity.outside_own[particle],
                    settings.c2 * velocity.r2[particle] * velocity.outside_swarm[particle],
                )
            )
            for at, slot in enumerate(slots):
                total = velocity.total[particle, at]
                just_under = total < settings.tau <= round(total, 2)
                slot |= {
                    "pushes": pushes[at].tolist(),
                    "sum": f"{'< ' * int(just_under)}{total:.2f}",
                }
                slot["moved"] = names[moved[at]] if moved[at] != held[at] else None
                slot["swapped"] = names[final[at]] if final[at] != moved[at] else None
        jumps, swaps = (
            [pair for pair in zip(one, other, strict=True) if pair[0] != pair[1]]
            for one, other in ((held, moved), (moved, final))
        )
        bests = {"Its own best": before.bests.own[particle], "Swarm's best": before.bests.swarm}
        return {
            "title": f"Particle {particle + 1}",
            "bests": [(title, [names[node] for node in own]) for title, own in bests.items()],
            "slots": slots,
            "tau": settings.tau,
            "fitness": int(now.fitness[particle]),
            "ringed": final,
            "jumps": jumps,
            "swaps": swaps,
            "story": _story(before, now, particle, len(jumps), len(swaps)),
        }


def _story(before: Generation, now: Generation, particle: int, jumps: int, swaps: int) -> str:
    if now is before:
        return "Each best pulls at the nodes that it lacks. Pulls that add up to τ replace one."
    said = "No sum reaches τ."
    if jumps:
        said = "One sum reaches τ: a random node moves in."
    if jumps > 1:
        said = f"{jumps} sums reach τ: random nodes move in."
    if swaps:
        said += f" Local search improves {counted(swaps, 'slot')}."
    fitness, earlier = now.fitness[particle], before.fitness[particle]
    went = "stays at" if fitness == earlier else "rises to" if fitness > earlier else "falls to"
    record = ", its best yet" if fitness > before.bests.own_fitness[particle] else ""
    return f"{said} Its fitness {went} {fitness}{record}."


@lru_cache(maxsize=64)
def record_flight(problem: Problem, parameters: HdpsoParameters, random_seed: int) -> Flight:
    generations = fly(problem, parameters, np.random.default_rng(random_seed), Stop())
    return Flight(problem, parameters, tuple(generations))
