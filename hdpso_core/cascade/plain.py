"""The paper's model and its two-layer fitness in plain Python. The tests hold the kernels to it."""

from collections import Counter
from collections.abc import Iterable

from hdpso_core.cascade.models.registry import Spreading, as_model
from hdpso_core.hypergraph import Hypergraph


class PlainModel:
    """A hypergraph with fixed thresholds, as lists and sets."""

    def __init__(self, hypergraph: Hypergraph, p: Spreading) -> None:
        edges, nodes = range(hypergraph.hyperedge_count), range(hypergraph.node_count)
        self.members = [set(hypergraph.members(edge).tolist()) for edge in edges]
        self.edges_of = [hypergraph.edges_of(node).tolist() for node in nodes]
        self.need = as_model(p).needs(hypergraph).tolist()

    def fired_by(self, active: set[int]) -> set[int]:
        """The hyperedges that have as many of these nodes as they need."""
        counts = Counter(edge for node in active for edge in self.edges_of[node])
        return {edge for edge, count in counts.items() if count >= self.need[edge]}

    def union(self, edges: Iterable[int]) -> set[int]:
        """All members of these hyperedges."""
        return set().union(*(self.members[edge] for edge in edges))

    def rounds(self, seeds: Iterable[int]) -> list[tuple[set[int], set[int]]]:
        """The hyperedges that fire and the nodes that turn in each round, from round 0."""
        active = set(seeds)
        fired: set[int] = set()
        rounds = [(set[int](), set(active))]
        while firing := self.fired_by(active) - fired:
            turning = self.union(firing) - active
            rounds.append((firing, turning))
            fired |= firing
            active |= turning
        return rounds

    def spread(self, seeds: Iterable[int]) -> int:
        """How many nodes are active at the end, seeds included."""
        return sum(len(turning) for _, turning in self.rounds(seeds))

    def two_layer(self, seeds: Iterable[int]) -> int:
        """The paper's fitness, Eqs. (10) to (13): the seeds and their two layers, counted."""
        chosen = set(seeds)
        first = self.union(self.fired_by(chosen))
        second = self.union(self.fired_by(first))
        return len(chosen | first | second)
