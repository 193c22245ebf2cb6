"""A swarm on its hypergraph: where the particles put their seeds, generation by generation."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.figures.network.excerpt import (
    Excerpt,
    Numbers,
    choose_excerpt,
    excerpt_of,
    fits_whole,
)
from hdpso_core.figures.network.hulls import hulls_are_legible
from hdpso_core.figures.network.layers import swarm_layers
from hdpso_core.figures.network.panel import Highlight, build_panel
from hdpso_core.figures.network.scene import Scene
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.hdpso import Generation
from hdpso_core.sources.samples import title_of

MOST_FRAMES = 200  # More would take too long to play.
_MOST_NODES = 120  # Among more, the discs would cover each other.
_MOST_BEST = 400  # So many are drawn all the same, if they have been in the swarm's best.
_EDGES_OF_A_NODE = 2  # Enough to pull related nodes together.


class Snapshot(NamedTuple):
    """A swarm in one generation.

    `counts[i]` particles have `nodes[i]` as a seed. `best` is the swarm's best (Gbest), and
    `fitness` is its fitness.
    """

    generation: int
    nodes: Numbers
    counts: Numbers
    best: Indices
    fitness: float

    @property
    def agreement(self) -> float:
        """The share of all the particles' seeds that lie on Gbest."""
        return float(self.counts[np.isin(self.nodes, self.best)].sum() / self.counts.sum())


def snapshots(generations: Iterable[Generation], last: int) -> Iterator[Snapshot]:
    """Snapshots of generations 0 to `last`: the start, and at most MOST_FRAMES evenly spaced."""
    stride = max(1, math.ceil(last / MOST_FRAMES))
    for number, now in zip(range(last + 1), generations, strict=False):
        if number % stride == 0 or number == last:
            nodes, counts = np.unique(now.positions, return_counts=True)
            yield Snapshot(number, nodes, counts, now.bests.swarm, now.bests.swarm_fitness)


def swarm_scene(
    problem: Problem, frames: Sequence[Snapshot], marks: Collection[str] = ("discs", "best")
) -> Scene:
    """What the player needs for these frames. `marks` picks among the layers of `swarm_layers`."""
    hypergraph = problem.hypergraph
    unseeded = trace_cascade(hypergraph, problem.p, [])
    whole = fits_whole(hypergraph) and hypergraph.node_count <= _MOST_NODES
    excerpt = choose_excerpt([unseeded]) if whole else _most_chosen(hypergraph, frames)
    view = "Hulls" if whole and hulls_are_legible(excerpt, hypergraph) else "Network"
    panel = build_panel(unseeded, excerpt, view, Highlight())
    panel["edges"]["label"] = []  # They are only the background here.
    lines = len(panel["lines"]["edge"])

    # By frame: how many particles have each drawn node, and the places of the starred ones.
    holders = np.zeros((len(frames), len(excerpt.nodes)), dtype=np.int64)
    for row, now in zip(holders, frames, strict=True):
        row[np.isin(excerpt.nodes, now.nodes)] = now.counts[np.isin(now.nodes, excerpt.nodes)]
    stars = [now.best if "best" in marks else now.best[:0] for now in frames]
    best = [np.flatnonzero(np.isin(excerpt.nodes, nodes)) for nodes in stars]

    said = []
    if not whole:
        share = holders.sum() / (frames[0].counts.sum() * len(frames))
        said.append(_part_drawn(hypergraph, excerpt, share))
        if any(len(drawn) < problem.k for drawn in best):
            said.append("Some nodes of the swarm's best are left out.")
    elif 0 < lines < len(excerpt.link_node):
        said.append(panel["note"])
    if len(frames) > 1 and frames[1].generation > 1:
        said.append(f"A step is {frames[1].generation:,} generations.")
    where = f"at k = {problem.k}, {problem.model.phrase}"
    return {
        "view": view,
        "heading": f"HDPSO's swarm on {title_of(hypergraph.name)} {where}",
        "thresholds": problem.model.has_thresholds,
        "nodeCount": hypergraph.node_count,
        "end": len(frames) - 1,
        "layers": swarm_layers(view, lines, marks),
        "hues": (),
        "highlight": "",
        "panels": [panel | {"title": "", "note": " ".join(said), "advice": ""}],
        "swarm": {
            "particles": int(frames[0].counts.sum()) // problem.k,
            "generation": [now.generation for now in frames],
            "fitness": [round(now.fitness, 1) for now in frames],
            "agreement": [f"{now.agreement:.0%}" for now in frames],
            "holders": holders,
            "best": best,
        },
    }


def _part_drawn(h: Hypergraph, excerpt: Excerpt, share_of_seeds: float) -> str:
    return (
        f"Drawn: the {len(excerpt.nodes):,} most held of {h.node_count:,} nodes, with "
        f"{share_of_seeds:.0%} of the particles' seeds, "
        f"and {excerpt.copies.sum():,} of {h.hyperedge_count:,} hyperedges."
    )


def _most_chosen(h: Hypergraph, frames: Sequence[Snapshot]) -> Excerpt:
    """An excerpt of the nodes of the swarm's best, and of those that particles choose most."""
    times_chosen = np.zeros(h.node_count, dtype=np.int64)
    for now in frames:
        times_chosen[now.nodes] += now.counts
    best = dict.fromkeys(node for now in reversed(frames) for node in now.best.tolist())
    popular_count = min(_MOST_NODES, np.count_nonzero(times_chosen))
    popular = np.argsort(-times_chosen, kind="stable")[:popular_count]
    wanted = list(best | dict.fromkeys(popular.tolist()))
    nodes = np.sort(wanted[: np.clip(len(best), _MOST_NODES, _MOST_BEST)])
    return excerpt_of(h, nodes, _joining_edges(h, nodes))


def _joining_edges(h: Hypergraph, nodes: Numbers) -> Numbers:
    """For each of the nodes, its few hyperedges with the largest share of members among them."""
    edges_of_nodes = [h.edges_of(node) for node in nodes]
    drawn_members = np.bincount(np.concatenate(edges_of_nodes), minlength=h.hyperedge_count)
    chosen = []
    for edges in edges_of_nodes:
        joining = edges[drawn_members[edges] > 1]
        shares = drawn_members[joining] / h.sizes[joining]
        chosen.append(joining[np.argsort(-shares, kind="stable")[:_EDGES_OF_A_NODE]])
    return np.unique(np.concatenate(chosen))
