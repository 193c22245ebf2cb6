"""A swarm on its hypergraph: where the particles put their seeds, generation by generation."""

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

MOST_FRAMES = 200
_MOST_NODES, _MOST_BEST, _EDGES_OF_A_NODE = 120, 400, 2


class Snapshot(NamedTuple):
    """`counts[i]` particles hold `nodes[i]`. `best` is Gbest, and `fitness` its fitness."""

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
    """Of generations 0 to `last`, at most MOST_FRAMES after the start, evenly spaced."""
    stride = max(1, -(-last // MOST_FRAMES))
    for number, now in zip(range(last + 1), generations, strict=False):
        if number % stride == 0 or number == last:
            nodes, counts = np.unique(now.positions, return_counts=True)
            yield Snapshot(number, nodes, counts, now.bests.swarm, now.bests.swarm_fitness)


def swarm_scene(
    problem: Problem, frames: Sequence[Snapshot], marks: Collection[str] = ("discs", "best")
) -> Scene:
    """What the player needs for these frames. `marks` picks among the layers of `swarm_layers`."""
    h, plain = problem.hypergraph, trace_cascade(problem.hypergraph, problem.p, [])
    whole = fits_whole(h) and h.node_count <= _MOST_NODES
    excerpt = choose_excerpt([plain]) if whole else _most_chosen(h, frames)
    view = "Hulls" if whole and hulls_are_legible(excerpt, h) else "Network"
    panel = build_panel(plain, excerpt, view, Highlight())
    panel["edges"]["label"] = []  # They are only the background here.
    held = np.zeros((len(frames), len(excerpt.nodes)), dtype=np.int64)
    for row, now in zip(held, frames, strict=True):
        row[np.isin(excerpt.nodes, now.nodes)] = now.counts[np.isin(now.nodes, excerpt.nodes)]
    stars = [now.best if "best" in marks else now.best[:0] for now in frames]
    best = [np.flatnonzero(np.isin(excerpt.nodes, nodes)) for nodes in stars]
    said = []
    if not whole:
        said.append(
            f"Drawn: the {len(excerpt.nodes):,} most held of {h.node_count:,} nodes, with "
            f"{held.sum() / (frames[0].counts.sum() * len(frames)):.0%} of the particles' seeds, "
            f"and {excerpt.copies.sum():,} of {h.hyperedge_count:,} hyperedges."
        )
        if any(len(drawn) < problem.k for drawn in best):
            said.append("Some nodes of the swarm's best are left out.")
    elif 0 < len(panel["lines"]["edge"]) < len(excerpt.link_node):
        said.append(panel["note"])
    if len(frames) > 1 and frames[1].generation > 1:
        said.append(f"A step is {frames[1].generation:,} generations.")
    where = f"at k = {problem.k}, {problem.model.phrase}"
    return {
        "view": view,
        "heading": f"HDPSO's swarm on {title_of(h.name)} {where}",
        "thresholds": problem.model.has_thresholds,
        "nodeCount": h.node_count,
        "end": len(frames) - 1,
        "layers": swarm_layers(view, len(panel["lines"]["edge"]), marks),
        "hues": (),
        "highlight": "",
        "panels": [
            panel
            | {
                "title": "",
                "note": " ".join(said),
                "advice": "",
            }
        ],
        "swarm": {
            "particles": int(frames[0].counts.sum()) // problem.k,
            "generation": [now.generation for now in frames],
            "fitness": [round(now.fitness, 1) for now in frames],
            "agreement": [f"{now.agreement:.0%}" for now in frames],
            "holders": held,
            "best": best,
        },
    }


def _most_chosen(h: Hypergraph, frames: Sequence[Snapshot]) -> Excerpt:
    """Gbest's nodes and the most held ones, each with the hyperedges that they fill best."""
    holdings = np.zeros(h.node_count, dtype=np.int64)
    for now in frames:
        holdings[now.nodes] += now.counts
    best = dict.fromkeys(node for now in reversed(frames) for node in now.best.tolist())
    popular = np.argsort(-holdings, kind="stable")[: min(_MOST_NODES, np.count_nonzero(holdings))]
    wanted = list(best | dict.fromkeys(popular.tolist()))
    nodes = np.sort(wanted[: np.clip(len(best), _MOST_NODES, _MOST_BEST)])
    inside = np.bincount(np.concatenate([h.edges_of(v) for v in nodes]), minlength=len(h.sizes))
    edges = []
    for node in nodes:
        own = h.edges_of(node)
        own = own[inside[own] > 1]
        edges.append(own[np.argsort(-inside[own] / h.sizes[own], kind="stable")[:_EDGES_OF_A_NODE]])
    return excerpt_of(h, nodes, np.unique(np.concatenate(edges)))
