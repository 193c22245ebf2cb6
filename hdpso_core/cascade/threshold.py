"""The whole number that each hyperedge needs at one threshold p."""

from hdpso_core.cascade.shares import billionths, checked_p, needed
from hdpso_core.hypergraph import Hypergraph, Indices


def needs(hypergraph: Hypergraph, p: float) -> Indices:
    return needed(billionths(checked_p(p)), hypergraph.sizes)
