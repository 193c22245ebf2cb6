"""The independent cascade in two stages: nodes fire hyperedges, and hyperedges win nodes."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hdpso_core.cascade.draws import new_rule
from hdpso_core.cascade.luck import Luck
from hdpso_core.cascade.models.model import Contacts, Model
from hdpso_core.cascade.simulating import LaneSimulator, Setup
from hdpso_core.cascade.wiring import ordered_wiring
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.parameters import declare


@dataclass(frozen=True, repr=False)
class IndependentCascade(Model):
    """Each active node has one chance to fire each of its hyperedges, which then tries its members.

    In the round after it turns, a node fires each of its unfired hyperedges with the chance `fire`.
    A firing wins each inactive member with the chance `follow`.

    >>> import hdpso_core as hd
    >>> pair = hd.load([["Ana", "Bo"]])
    >>> hd.spread(pair, ["Ana"], hd.IndependentCascade(fire=1, follow=1)).spread
    2.0
    """

    name = "ic"
    title = "Independent cascade"
    submodular = True

    fire: float = declare(0.1, "Fire", "The chance that an active node fires each hyperedge.")
    follow: float = declare(0.1, "Follow", "The chance that a firing wins each member.")

    @property
    def sentence(self) -> str:
        return (
            f"A node that joins fires each of its hyperedges with a chance of "
            f"{100 * self.fire:g}%, and each member of those then joins with a chance of "
            f"{100 * self.follow:g}%."
        )

    @property
    def condition(self) -> str:
        return f"under the {self.phrase.lower()}"

    def simulator(self, hypergraph: Hypergraph) -> LaneSimulator:
        return LaneSimulator(_setup(self, hypergraph))

    def contacts(self, hypergraph: Hypergraph, rng: np.random.Generator) -> Contacts:
        wiring = _setup(self, hypergraph).wiring
        nodes = wiring.edge_nodes.astype(np.int32)
        vertices = np.arange(hypergraph.hyperedge_count, dtype=np.int32) + hypergraph.node_count
        edges = np.repeat(vertices, np.diff(wiring.edge_start))
        fires = np.flatnonzero(rng.random(len(nodes)) < self.fire)
        follows = np.flatnonzero(rng.random(len(nodes)) < self.follow)
        return Contacts(
            sources=np.concatenate((nodes[fires], edges[follows])),
            targets=np.concatenate((edges[fires], nodes[follows])),
            steps=np.empty(0, dtype=np.int32),
        )

    def plain(self, hypergraph: Hypergraph, seeds: set[int], luck: Luck) -> set[int]:
        active, fired, waiting = set(seeds), set(), list(seeds)
        while waiting:
            for edge in hypergraph.edges_of(waiting.pop()).tolist():
                if edge in fired or not luck.happens(self.fire):
                    continue
                fired.add(edge)
                for member in hypergraph.members(edge).tolist():
                    if member not in active and luck.happens(self.follow):
                        active.add(member)
                        waiting.append(member)
        return active


@lru_cache(maxsize=8)
def _setup(model: IndependentCascade, hypergraph: Hypergraph) -> Setup:
    wiring, edges = ordered_wiring(hypergraph)
    return Setup(wiring, edges, new_rule(fire=model.fire, follow=model.follow))
