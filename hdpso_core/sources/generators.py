"""Random hypergraphs of the paper's three families, in time close to linear in their size."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, from_memberships
from hdpso_core.sources import limits
from hdpso_core.topology.components import largest_component

FAMILIES = {"er": "Erdős–Rényi (ER)", "sf": "Scale-free (SF)", "uf": "Uniform (K-UF)"}
OWN_SETTINGS = {"er": ("hyperdegree",), "sf": ("exponent", "largest_size"), "uf": ("size",)}

# A membership is drawn as one number, hyperedge × nodes + node.
Cells = NDArray[np.int64]
_STEEPEST_EXPONENT = 100  # Long before this, nearly every node has the same weight.
# Drawing again after a repeat is slow once a hyperedge holds more than one in so many nodes.
_CROWDED_RATIO = 20
_TIMES_AT_ONCE = 1_000_000  # Waiting times are drawn in blocks of this size, to bound the memory.


@dataclass(frozen=True)
class Recipe:
    """What to generate: a family and its settings. A family uses only its `OWN_SETTINGS`."""

    family: str
    nodes: int
    edges: int
    hyperdegree: float = 3
    exponent: float = 2
    largest_size: int = 10
    size: int = 3

    @property
    def name(self) -> str:
        """Such as `ER-2000-1000-3`: the family, the two sizes and the family's main setting."""
        own = {"er": self.hyperdegree, "sf": abs(self.exponent), "uf": self.size}[self.family]
        return f"{self.family.upper()}-{self.nodes}-{self.edges}-{own:g}"

    def generate(self, random_seed: int = 0, *, whole: bool = False) -> Hypergraph:
        """Draws the hypergraph, with labels from 1. Unless `whole`, only its largest component."""
        self._check(random_seed)
        draw = {"er": _erdos_renyi, "sf": _scale_free, "uf": _uniform}[self.family]
        edges, nodes = np.divmod(draw(self, np.random.default_rng(random_seed)), self.nodes)
        limits.check_memberships(len(nodes))
        labels = list(map(str, range(1, self.nodes + 1)))
        hypergraph = from_memberships(labels, nodes, edges, name=self.name)
        return hypergraph if whole else largest_component(hypergraph)

    def _check(self, random_seed: int) -> None:
        _check_whole("The random seed", random_seed, 0)
        _check_whole("The number of nodes", self.nodes, 1)
        _check_whole("The number of hyperedges", self.edges, 1)
        limits.check_nodes(self.nodes)
        limits.check_memberships(self.edges, "hyperedges")
        if self.family == "er":
            if not 0 < self.hyperdegree <= self.edges:
                raise InputError(
                    "The mean hyperdegree must be above 0 and at most the number of hyperedges "
                    f"({self.edges:,}), not {self.hyperdegree:g}."
                )
            limits.check_memberships(self.nodes * self.hyperdegree)
        elif self.family == "sf":
            if not 0 < abs(self.exponent) <= _STEEPEST_EXPONENT:
                raise InputError(
                    f"The exponent must be above 0 and at most {_STEEPEST_EXPONENT}, not "
                    f"{self.exponent:g}. Its sign is ignored, and the paper uses −1.5 and −2."
                )
            _check_whole("The largest size", self.largest_size, 1, self.nodes)
            limits.check_memberships(self.edges * (self.largest_size + 1) / 2)
        else:
            _check_whole("The size", self.size, 1, self.nodes)
            limits.check_memberships(self.edges * self.size)


def generate(
    family: str,
    nodes: int,
    edges: int,
    *,
    random_seed: int = 0,
    whole: bool = False,
    **settings: Any,
) -> Hypergraph:
    """A random `Hypergraph` with this many `nodes` and hyperedges (`edges`).

    Each `family` has `settings` of its own:

    - `"er"`, Erdős–Rényi: `hyperdegree`, the mean number of hyperedges that hold a node.
    - `"sf"`, scale-free: the power law's `exponent`, and the `largest_size` of a hyperedge.
    - `"uf"`, uniform: the `size` of every hyperedge.

    The same `random_seed` gives the same hypergraph. Only the largest component is kept, so there
    may be fewer nodes and hyperedges, unless `whole` is true.

    >>> generate("uf", nodes=50, edges=20, size=4, whole=True).membership_count
    80
    """
    if family not in FAMILIES:
        raise InputError(f"No family is called “{family}”. Choose er, sf or uf.")
    if stray := [name for name in settings if name not in OWN_SETTINGS[family]]:
        own = " and ".join(OWN_SETTINGS[family])
        raise InputError(f"{family} has no setting {stray[0]}. It has {own}.")
    return Recipe(family, nodes, edges, **settings).generate(random_seed, whole=whole)


PRESETS = {
    recipe.name: recipe
    for recipe in (
        *(Recipe("er", 2000, edges, hyperdegree=k) for edges in (1000, 2000) for k in (3, 4)),
        *(Recipe("sf", 2000, edges, exponent=tail) for edges in (500, 1000) for tail in (1.5, 2)),
        *(Recipe("uf", 2000, edges, size=size) for edges in (1000, 2000) for size in (3, 4)),
    )
}


def _check_whole(what: str, value: int, least: int, nodes: int | None = None) -> None:
    if not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {value}.")
    if nodes is not None and value > nodes:
        raise InputError(f"{what} must be at most the number of nodes ({nodes:,}), not {value}.")


def _erdos_renyi(recipe: Recipe, random: np.random.Generator) -> Cells:
    """Puts each node in each hyperedge with the same chance.

    It draws the gap from one membership to the next, which is faster than a coin for every cell.
    """
    cells = int(recipe.nodes) * int(recipe.edges)
    chance = max(recipe.hyperdegree / recipe.edges, 1e-300)
    parts, last = [], -1
    while last < cells:
        gaps = random.geometric(chance, size=int((cells - last) * chance) + 100)
        parts.append(last + np.cumsum(np.minimum(gaps, cells + 1)))
        last = int(parts[-1][-1])
    drawn = np.concatenate(parts)
    return drawn[drawn < cells]


def _scale_free(recipe: Recipe, random: np.random.Generator) -> Cells:
    """Weights the nodes by a power law, and fills hyperedges of random sizes by weight."""
    allowed = np.arange(1, math.isqrt(recipe.nodes) + 1)
    law = allowed ** -float(abs(recipe.exponent))
    weights = random.choice(allowed, size=recipe.nodes, p=law / law.sum())
    sizes = random.integers(1, recipe.largest_size, size=recipe.edges, endpoint=True)
    return _draw_members(sizes, weights, random)


def _uniform(recipe: Recipe, random: np.random.Generator) -> Cells:
    weights = np.ones(recipe.nodes, dtype=np.int64)
    return _draw_members(np.full(recipe.edges, recipe.size), weights, random)


def _draw_members(sizes: NDArray, weights: NDArray, random: np.random.Generator) -> Cells:
    """Fills each hyperedge with distinct nodes, drawn by weight."""
    crowded = sizes * _CROWDED_RATIO > len(weights)
    return np.concatenate(
        _by_redrawing(np.flatnonzero(~crowded), sizes, weights, random)
        + _by_waiting_times(np.flatnonzero(crowded), sizes, weights, random)
    )


def _by_redrawing(
    edges: NDArray, sizes: NDArray, weights: NDArray, random: np.random.Generator
) -> list[Cells]:
    """Draws all the members that these hyperedges lack, drops repeats, and draws again."""
    nodes, running = len(weights), np.cumsum(weights)
    done, pending, lacking = [], np.empty(0, dtype=np.int64), sizes[edges]
    while len(edges):
        draws = random.integers(running[-1], size=lacking.sum())
        drawn = np.repeat(edges, lacking) * nodes + running.searchsorted(draws, side="right")
        pending = np.sort(np.concatenate((pending, drawn)))
        pending = pending[np.diff(pending, prepend=-1) > 0]
        counts = np.diff(pending.searchsorted((edges + 1) * nodes), prepend=0)
        full = counts == sizes[edges]
        in_full = np.repeat(full, counts)
        done.append(pending[in_full])
        pending, edges, lacking = pending[~in_full], edges[~full], (sizes[edges] - counts)[~full]
    return done


def _by_waiting_times(
    edges: NDArray, sizes: NDArray, weights: NDArray, random: np.random.Generator
) -> list[Cells]:
    """Gives each node a random waiting time, at the rate of its weight. The first ones join."""
    nodes, done = len(weights), []
    step = max(1, _TIMES_AT_ONCE // nodes)
    for first in range(0, len(edges), step):
        block = edges[first : first + step, None]
        arrivals = np.argsort(random.exponential(size=(len(block), nodes)) / weights, axis=1)
        done.append((block * nodes + arrivals)[np.arange(nodes) < sizes[block]])
    return done
