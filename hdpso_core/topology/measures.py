"""The paper's descriptive statistics. The costly ones are sampled on large hypergraphs."""

from dataclasses import dataclass

import numpy as np

from hdpso_core.hypergraph import Hypergraph
from hdpso_core.topology.components import component_of_each_node

# Roughly how many steps a costly measure may take: about a second's worth.
EFFORT = 500_000_000
_PAIRS_A_NODE = 16  # How many pairs of its neighbours are tried, where clustering is sampled.
# The fewest and the most nodes of a sample: enough for a usable estimate, and for a close one.
_CLUSTERING_SAMPLE = (200, 40_000)
_PATH_SAMPLE = (16, 1000)
_STEPS_A_STORED_NEIGHBOUR = 25  # What memory is charged, so that the exact count's table is small.
_STEPS_A_MEMBERSHIP = 4  # What a breadth-first search spends on each.


@dataclass(frozen=True)
class Measure:
    """How a measure is presented: its title, the paper's symbol, and a line of help."""

    title: str
    symbol: str
    meaning: str


MEASURES = {
    "nodes": Measure("Nodes", "N", "The things that can become active"),
    "hyperedges": Measure("Hyperedges", "M", "The groups, counting repeats and groups of one"),
    "memberships": Measure("Memberships", "", "How often a node belongs to a hyperedge"),
    "components": Measure("Components", "", "Separate parts. Nothing spreads between them"),
    "mean_degree": Measure("Mean degree", "⟨deg⟩", "A node's neighbours: those in a group with it"),
    "mean_hyperdegree": Measure("Mean hyperdegree", "⟨dᴴ⟩", "The hyperedges that hold a node"),
    "mean_size": Measure("Mean size", "⟨dᴱ⟩", "The nodes in a hyperedge"),
    "clustering": Measure(
        "Clustering", "c", "The chance that two of a node's neighbours are neighbours"
    ),
    "mean_path_length": Measure("Mean path length", "⟨d⟩", "The steps between two connected nodes"),
    "diameter": Measure("Diameter", "ξ", "The most steps between two connected nodes"),
    "density": Measure("Density", "ρ", "The share of all pairs of nodes that are neighbours"),
}


@dataclass(frozen=True)
class Topology:
    """The value of every measure for one hypergraph. A mean over nothing is 0.

    `estimated` names those that were sampled. The diameter is then a lower bound.
    """

    nodes: int
    hyperedges: int
    memberships: int
    components: int
    mean_degree: float
    mean_hyperdegree: float
    mean_size: float
    clustering: float
    mean_path_length: float
    diameter: int
    density: float
    estimated: tuple[str, ...] = ()

    def shown(self, key: str) -> str:
        """A measure as text, marked if it is not exact."""
        text = show_number(getattr(self, key))
        if key not in self.estimated:
            return text
        return f"≥ {text} (lower bound)" if key == "diameter" else f"≈ {text} (estimate)"


def show_number(value: float) -> str:
    """A count in full, and any other value to two decimals or three significant digits."""
    if isinstance(value, int):
        return f"{value:,}"
    return f"{value:,.2f}" if value >= 1 else f"{value:.3g}"


def counts(hypergraph: Hypergraph) -> dict[str, float]:
    """The measures that cost nothing."""
    memberships = hypergraph.membership_count
    return {
        "nodes": hypergraph.node_count,
        "hyperedges": hypergraph.hyperedge_count,
        "memberships": memberships,
        "mean_hyperdegree": memberships / max(hypergraph.node_count, 1),
        "mean_size": memberships / max(hypergraph.hyperedge_count, 1),
    }


def measure(hypergraph: Hypergraph, effort: float = EFFORT, random_seed: int = 0) -> Topology:
    """All measures. With an infinite `effort` they are exact, however long that takes.

    >>> measure(Hypergraph.from_hyperedges([["a", "b", "c"], ["c", "d"]])).diameter
    2
    """
    nodes, cheap = hypergraph.node_count, counts(hypergraph)
    component = component_of_each_node(hypergraph)
    mean_degree = float(hypergraph.degrees.sum(dtype=np.int64) / max(nodes, 1))
    clustering, path_length, diameter, exact_clustering, exact_paths = 0.0, 0.0, 0, True, True
    if mean_degree:
        random = np.random.default_rng(random_seed)
        clustering, exact_clustering = _clustering(hypergraph, effort, random)
        path_length, diameter, exact_paths = _paths(hypergraph, component, effort, random)
    estimated = [] if exact_clustering else ["clustering"]
    if not exact_paths:
        estimated += ["mean_path_length", "diameter"]
    return Topology(
        nodes=nodes,
        hyperedges=hypergraph.hyperedge_count,
        memberships=hypergraph.membership_count,
        components=len(np.unique(component)),
        mean_degree=mean_degree,
        mean_hyperdegree=cheap["mean_hyperdegree"],
        mean_size=cheap["mean_size"],
        clustering=clustering,
        mean_path_length=path_length,
        diameter=diameter,
        density=mean_degree / max(nodes - 1, 1),
        estimated=tuple(estimated),
    )


def _clustering(
    hypergraph: Hypergraph, effort: float, random: np.random.Generator
) -> tuple[float, bool]:
    """The mean clustering coefficient, and whether it is exact."""
    from hdpso_core.topology import walks  # Numba is slow to import.

    incidence = walks.incidence_of(hypergraph)
    degrees = hypergraph.degrees.astype(float)
    steps_to_list_neighbours = np.square(hypergraph.sizes, dtype=float).sum()
    exact_steps = 2 * steps_to_list_neighbours + degrees @ degrees / 2
    if max(exact_steps, _STEPS_A_STORED_NEIGHBOUR * degrees.sum()) <= effort:
        return walks.exact_clustering(incidence), True
    steps_to_try_pairs = _PAIRS_A_NODE * degrees @ hypergraph.hyperdegrees
    steps_a_node = (steps_to_list_neighbours + steps_to_try_pairs) / hypergraph.node_count
    steps_a_node += _PAIRS_A_NODE * float(hypergraph.hyperdegrees.max())
    count = int(np.clip(effort / steps_a_node, *_CLUSTERING_SAMPLE))
    sample = random.integers(hypergraph.node_count, size=count)
    draws = random.random((count, _PAIRS_A_NODE, 2))
    return walks.sampled_clustering(incidence, sample, draws), False


def _paths(
    hypergraph: Hypergraph, component: np.ndarray, effort: float, random: np.random.Generator
) -> tuple[float, int, bool]:
    """The mean path length and the diameter, and whether they are exact."""
    from hdpso_core.topology import walks

    incidence = walks.incidence_of(hypergraph)
    others = np.bincount(component)[component] - 1.0
    steps = _STEPS_A_MEMBERSHIP * np.bincount(component, weights=hypergraph.hyperdegrees)[component]
    if steps.sum() <= effort:
        reached, total, longest, _ = walks.distances(incidence, np.flatnonzero(others)).T
        return float(total.sum(dtype=float) / reached.sum()), int(longest.max()), True
    # A source drawn in proportion to the nodes that it reaches makes every pair equally likely.
    count = int(np.clip(effort / 3 / steps.max(), *_PATH_SAMPLE))
    sources = random.choice(len(others), size=count, p=others / others.sum())
    reached, total, longest, farthest = walks.distances(incidence, sources).T
    # The nodes farthest from others are the likely ends of a longest path.
    ends = np.unique(farthest[np.argsort(-longest)[: count // 4]])
    diameter = int(walks.distances(incidence, ends)[:, 2].max())
    return float((total / reached).mean()), diameter, False
