"""The public functions about the cascade of given seeds."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.cascade.two_layer import fitness_with, new_two_layer
from hdpso_core.display import card
from hdpso_core.figures.network.still import still
from hdpso_core.figures.theme import as_plotly
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem
from hdpso_core.studies.arguments import (
    checked_hypergraph,
    plain_arguments,
    several,
)
from hdpso_core.studies.evaluating import Evaluator
from hdpso_core.wording import counted

if TYPE_CHECKING:
    import plotly.graph_objects as go


@dataclass(frozen=True)
class Spread:
    """A cascade, as `spread` gives it.

    `spread` is the number of nodes that end up active, and `active` holds their labels.
    `two_layer` is the paper's estimate of that number. `active_by_round` holds running totals,
    from round 0 to the last round that adds a node.

    >>> spread(load("tiny"), ["Ana", "Bo"], p=0.6).spread
    4
    """

    spread: int
    two_layer: int
    active_by_round: list[int]
    active: tuple[str, ...]

    def _repr_html_(self) -> str:
        rounds = (("Round", "Active"), list(enumerate(self.active_by_round)))
        return card(f"The seeds reach {counted(self.spread, 'node')}.", {"": rounds})


@plain_arguments
def spread(hypergraph: Hypergraph, seeds: Iterable[object], p: float) -> Spread:
    """The cascade that the nodes with the labels `seeds` start in `hypergraph`, as a `Spread`.

    A hyperedge fires once the share `p` of its nodes is active. To score many seed sets, use
    `evaluator`, which is much faster.

    >>> spread(load("tiny"), ["Ana", "Bo"], p=0.6).active_by_round
    [2, 3, 4]
    """
    nodes = checked_hypergraph(hypergraph).indices_of(several(seeds))
    problem = Problem(hypergraph, max(1, len(nodes)), p)
    trace = trace_cascade(hypergraph, problem.p, nodes)
    two_layer = fitness_with(new_two_layer(hypergraph, problem.p), nodes)
    active = hypergraph.labels_of(np.flatnonzero(trace.node_round >= 0))
    return Spread(trace.spread, two_layer, trace.active_by_round, active)


@plain_arguments
def evaluator(hypergraph: Hypergraph, p: float) -> Callable[[Iterable[object]], int]:
    """A fast function from the labels of seeds to their spread in `hypergraph` at threshold `p`.

    It is meant for a method of your own. Make it once and call it often, from any thread.

    >>> score = evaluator(load("tiny"), p=0.6)
    >>> score(["Ana", "Bo"]), score([])
    (4, 0)
    """
    return Evaluator(Problem(checked_hypergraph(hypergraph), 1, p))


@plain_arguments
def draw(hypergraph: Hypergraph, seeds: Iterable[object], p: float) -> go.Figure:
    """The cascade that the labels `seeds` start in `hypergraph` at threshold `p`, as a picture.

    It gives a Plotly Figure. Of a large hypergraph it draws a part, and says so.

    >>> draw(load("tiny"), ["Ana", "Bo"], p=0.6).layout.title.text
    '2 seeds in tiny at p = 0.6: 4 of 12 nodes active'
    """
    nodes = checked_hypergraph(hypergraph).indices_of(several(seeds))
    trace = trace_cascade(hypergraph, Problem(hypergraph, 1, p).p, nodes)
    title = f"{counted(len(nodes), 'seed')} in {hypergraph.name} at p = {p:g}: "
    title += f"{trace.spread:,} of {hypergraph.node_count:,} nodes active"
    return as_plotly(still(trace), title)
