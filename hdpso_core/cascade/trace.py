"""A cascade that can be played: one scenario of a model, from given seeds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading, as_model, as_p
from hdpso_core.cascade.rounds import NEVER as NEVER
from hdpso_core.cascade.rounds import Rounds, run_rounds
from hdpso_core.cascade.wiring import whole_wiring
from hdpso_core.hypergraph import Hypergraph, Indices


@dataclass(frozen=True, eq=False)
class Trace(Rounds):
    """The `Rounds` of a cascade, with its hypergraph, model and seeds."""

    hypergraph: Hypergraph
    model: Model
    seeds: Indices
    scenario: int = 0

    @property
    def p(self) -> Spreading:
        """The model, as a bare threshold if it is the paper's."""
        return as_p(self.model)

    @property
    def spread(self) -> int:
        """How many nodes are active at the end, seeds included."""
        return int(np.count_nonzero(self.node_round != NEVER))

    @property
    def active_by_round(self) -> list[int]:
        """Running totals from round 0 to the last round that adds a node."""
        turned = np.bincount(self.node_round[self.node_round != NEVER], minlength=1)
        return np.cumsum(turned).tolist()


def trace_cascade(
    hypergraph: Hypergraph, p: Spreading, seeds: ArrayLike, scenario: int = 0
) -> Trace:
    """Trace the cascade of the nodes with these indices.

    Under a random model, the scenarios are those on which spreads are measured, counted from 0.
    """
    model = as_model(p)
    nodes = np.array(list(dict.fromkeys(np.asarray(seeds).tolist())), dtype=np.int32)
    if len(nodes) and not 0 <= nodes.min() <= nodes.max() < hypergraph.node_count:
        raise IndexError("a seed is not a node of the hypergraph")
    if model.fixed:
        rounds = run_rounds(whole_wiring(hypergraph, model), nodes)
    else:
        rounds = model.simulator(hypergraph).rounds(nodes, scenario)
    return Trace(**vars(rounds), hypergraph=hypergraph, model=model, seeds=nodes, scenario=scenario)
