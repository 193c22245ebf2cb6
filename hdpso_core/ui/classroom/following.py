"""One particle followed through a recording, as the frames that `assets/swarm.js` plays.

A generation takes two frames. The first shows the move, with the particle and the bests still as
they were, and the second its outcome. So the table and the picture always show the same moment.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from hdpso_core.figures.network.scene import Scene
from hdpso_core.figures.network.swarm_scene import swarm_scene
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.hdpso import Generation, HdpsoParameters
from hdpso_core.ui.classroom.recording import Recording
from hdpso_core.wording import listed

# As `particle_table.js` reads them. A frame's `jumps` are the seeds that were pushed out, each with
# the node that replaced it, and its `swaps` are those of local search.
Frame = dict[str, Any]
Row = dict[str, Any]

_BLANK = "·"


@dataclass(frozen=True)
class Following:
    """The particle that is followed, and how much of the method has been taught so far.

    `marks` names what the picture shows beside the particle: "own" for its own best, "best" for
    the swarm's, and "discs" for all the particles. With `pushes`, the table works those out.
    """

    recording: Recording
    particle: int
    marks: tuple[str, ...]
    pushes: HdpsoParameters | None = None
    local_search: bool = False

    def scene(self) -> Scene:
        """The swarm's scene, with a table for each frame."""
        frames, snapshots = self.frames(), self.recording.snapshots()
        marks = [*self.marks, "ringed", "jumps"]
        if self.local_search:
            marks.append("swaps")
        shown = [snapshots[frame["generation"]] for frame in frames]
        scene = swarm_scene(self.recording.problem, shown, marks)
        scene["swarm"] |= {"tables": frames, "curves": None if self.pushes else self._curves()}
        return scene

    def _curves(self) -> dict[str, list[int]]:
        """The fitness in each generation: the particle's, and that of each best that is marked."""
        generations = self.recording.generations
        curves = {"particle": [int(now.fitness[self.particle]) for now in generations]}
        if "best" in self.marks:
            curves["best"] = [int(now.bests.swarm_fitness) for now in generations]
        if "own" in self.marks:
            curves["own"] = [int(now.bests.own_fitness[self.particle]) for now in generations]
        return curves

    def frames(self) -> list[Frame]:
        """The frames, in order. A move in which there is nothing to see is left out."""
        start = self.recording.generations[0]
        frames = [self._state(0, start, "At the start", self._opening(start))]
        for number, (before, now) in enumerate(pairwise(self.recording.generations), start=1):
            move = self._move(number, before, now)
            if self.pushes or move["jumps"] or move["swaps"]:
                frames.append(move)
            title = f"After generation {number}"
            frames.append(self._state(number, now, title, self._outcome(before, now)))
        return frames

    def _state(self, number: int, now: Generation, title: str, story: str) -> Frame:
        """A frame that shows the particle as it stands after generation `number`."""
        position, own = now.positions[self.particle], now.bests.own[self.particle]
        blanks = [_BLANK] * len(position)
        rows = {"holds": _row("Holds", self._names(position))}
        if self.pushes:
            rows["own"] = _membership("In own best?", position, own)
            rows["best"] = _membership("In swarm's best?", position, now.bests.swarm)
            rows["stacks"] = {"stacks": [[] for _ in position], "tau": self.pushes.tau}
            rows["sum"] = _row("Sum", blanks)
        rows["jumps"] = _row("Replaced by", blanks)
        if self.local_search:
            rows["swaps"] = _row("Local search", blanks)
        return {
            "generation": number,
            "title": title,
            "rows": rows,
            "story": story,
            "ringed": position.tolist(),
            "own": own.tolist(),
            "jumps": [],
            "swaps": [],
        }

    def _move(self, number: int, before: Generation, now: Generation) -> Frame:
        """A frame that shows generation `number`'s move, on the state before it."""
        assert now.moved is not None
        position, moved = before.positions[self.particle], now.moved[self.particle]
        final = now.positions[self.particle]
        frame = self._state(number - 1, before, f"Generation {number}: the move", "")
        frame |= {"jumps": _replacements(position, moved), "swaps": _replacements(moved, final)}
        frame["rows"]["jumps"] = self._newcomers("Replaced by", position, moved)
        if self.local_search:
            frame["rows"]["swaps"] = self._newcomers("Local search", moved, final)
        if self.pushes:
            frame["rows"] |= self._push_rows(now, self.pushes)
        return frame | {"story": self._move_story(frame["jumps"], frame["swaps"])}

    def _push_rows(self, now: Generation, settings: HdpsoParameters) -> dict[str, Row]:
        """The rows that take the velocity apart: each slot's three pushes, and their sum."""
        velocity, at = now.velocity, self.particle
        assert velocity is not None
        own = settings.c1 * velocity.r1[at] * velocity.outside_own[at]
        swarm = settings.c2 * velocity.r2[at] * velocity.outside_swarm[at]
        inertia = settings.omega * velocity.previous[at]
        sums = [_sum_text(total, settings.tau) for total in velocity.total[at]]
        stacks = np.column_stack((own, swarm, inertia)).tolist()
        return {
            "stacks": {"stacks": stacks, "tau": settings.tau},
            "sum": _row("Sum", sums, velocity.bits[at].tolist()),
        }

    def _newcomers(self, heading: str, before: Indices, after: Indices) -> Row:
        changed = (before != after).tolist()
        names = zip(self._names(after), changed, strict=True)
        return _row(heading, [name if is_new else _BLANK for name, is_new in names], changed)

    def _opening(self, start: Generation) -> str:
        if self.pushes:
            return (
                f"In HDPSO a particle starts with two guesses. It holds one, of fitness "
                f"{start.fitness[self.particle]}, and the fitter is its own best, with "
                f"{start.bests.own_fitness[self.particle]}. The swarm's best has "
                f"{start.bests.swarm_fitness}."
            )
        return f"Its fitness is {start.fitness[self.particle]}."

    def _move_story(self, jumps: list[list[int]], swaps: list[list[int]]) -> str:
        names, said = self.recording.problem.hypergraph.names, []
        if jumps:
            gone = listed([names[old] for old, _ in jumps])
            come = listed([names[new] for _, new in jumps])
            reason = f"The pushes on {gone} reach τ" if self.pushes else f"It drops {gone}"
            said.append(f"{reason}. Chance brings in {come}.")
        elif self.pushes:
            said.append("No sum reaches τ, so no seed is pushed out.")
        if swaps:
            pairs = [f"of {names[old]}'s, {names[new]} is fittest" for old, new in swaps]
            said.append(f"Local search tries all neighbours: {'; '.join(pairs)}.")
        return " ".join(said)

    def _outcome(self, before: Generation, now: Generation) -> str:
        fitness, earlier = now.fitness[self.particle], before.fitness[self.particle]
        if fitness == earlier:
            said = f"Its fitness stays at {fitness}."
        else:
            said = f"Its fitness {'rises' if fitness > earlier else 'falls'} to {fitness}."
        if fitness > before.bests.own_fitness[self.particle]:
            said += " These seeds are its own best now."
        if "best" in self.marks and now.bests.swarm_fitness > before.bests.swarm_fitness:
            said += f" The swarm has a new best, with {now.bests.swarm_fitness}: the stars move."
        return said

    def _names(self, nodes: Indices) -> list[str]:
        return list(self.recording.problem.hypergraph.names_of(nodes))


def _row(heading: str, cells: list[str], marked: list[bool] | None = None) -> Row:
    return {"heading": heading, "cells": cells, "marked": marked or []}


def _membership(heading: str, position: Indices, best: Indices) -> Row:
    return _row(heading, ["yes" if seed in best else "no: push" for seed in position])


def _replacements(before: Indices, after: Indices) -> list[list[int]]:
    pairs = zip(before.tolist(), after.tolist(), strict=True)
    return [[old, new] for old, new in pairs if old != new]


def _sum_text(total: float, tau: float) -> str:
    """A sum of pushes as text. One just under τ must not look as if it had reached it."""
    return f"< {total:.2f}" if total < tau <= round(total, 2) else f"{total:.2f}"
