"""The public functions about the cascade of given seeds."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hdpso_core.cascade.measuring import Measured, measure
from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading
from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.cascade.two_layer import fitness_with, new_two_layer
from hdpso_core.display import card
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem
from hdpso_core.studies.arguments import (
    checked_hypergraph,
    plain_arguments,
    several,
)
from hdpso_core.studies.runs.evaluating import new_evaluator
from hdpso_core.wording import counted

if TYPE_CHECKING:
    import plotly.graph_objects as go


@dataclass(frozen=True)
class Spread:
    """A cascade, as `spread` gives it.

    `spread` is the number of nodes that end up active, and `active` holds their labels.
    `two_layer` is the paper's estimate of that number, or None under a model without thresholds.
    `active_by_round` holds running totals, from round 0 to the last round that adds a node.

    `model` is None under the paper's model. Under a random one, `spread` is a mean with a
    `standard_error`, while `active` and `active_by_round` are those of the first scenario.

    >>> import hdpso_core as hd
    >>> hd.spread(hd.load("tiny"), ["Ana", "Bo"], p=0.6).spread
    4
    """

    spread: float
    two_layer: int | None
    active_by_round: list[int]
    active: tuple[str, ...]
    standard_error: float | None = None
    model: Model | None = None

    def _repr_html_(self) -> str:
        rounds = (("Round", "Active"), list(enumerate(self.active_by_round)))
        if self.standard_error is None:
            return card(f"The seeds reach {counted(int(self.spread), 'node')}.", {"": rounds})
        sentence = (
            f"The seeds reach {self.spread:,.1f} ± {self.standard_error:.2g} nodes on average."
        )
        return card(sentence, {"The first scenario": rounds})


@plain_arguments
def spread(hypergraph: Hypergraph, seeds: Iterable[object], p: Spreading) -> Spread:
    """The cascade that the nodes with the labels `seeds` start in `hypergraph`, as a `Spread`.

    A hyperedge fires once the share `p` of its nodes is active. A model, such as `Threshold` or
    `Sicp`, may take the place of `p`, here and in every function that has a `p` but `campaign`. To
    score many seed sets, use `evaluator`, which is much faster.

    >>> import hdpso_core as hd
    >>> hd.spread(hd.load("tiny"), ["Ana", "Bo"], p=0.6).active_by_round
    [2, 3, 4]
    """
    nodes = checked_hypergraph(hypergraph).indices_of(several(seeds))
    problem = Problem(hypergraph, max(1, len(nodes)), p)
    model = problem.model
    trace = trace_cascade(hypergraph, model, nodes)
    measured = measure(hypergraph, model, nodes) if model.random else Measured(trace.spread)
    two_layer = None
    if model.has_thresholds:
        two_layer = fitness_with(new_two_layer(hypergraph, model), nodes)
    return Spread(
        spread=measured.spread,
        two_layer=two_layer,
        active_by_round=trace.active_by_round,
        active=hypergraph.labels_of(np.flatnonzero(trace.node_round >= 0)),
        standard_error=measured.standard_error,
        model=model if isinstance(problem.p, Model) else None,
    )


@plain_arguments
def evaluator(hypergraph: Hypergraph, p: Spreading) -> Callable[[Iterable[object]], float]:
    """A fast function from the labels of seeds to their spread in `hypergraph` at threshold `p`.

    It is meant for a method of your own, where each call counts as an evaluation. Make it once and
    call it often, from any thread. Under a random model it gives an estimate from a fixed sample,
    which is not the one that results are measured on.

    >>> import hdpso_core as hd
    >>> score = hd.evaluator(hd.load("tiny"), p=0.6)
    >>> score(["Ana", "Bo"]), score([])
    (4, 0)
    """
    return new_evaluator(Problem(checked_hypergraph(hypergraph), 1, p))


@plain_arguments
def draw(hypergraph: Hypergraph, seeds: Iterable[object], p: Spreading) -> go.Figure:
    """The cascade that the labels `seeds` start in `hypergraph` at threshold `p`, as a picture.

    It gives a Plotly Figure. Of a large hypergraph it draws a part, and says so. Under a random
    model it draws the first scenario.

    >>> import hdpso_core as hd
    >>> hd.draw(hd.load("tiny"), ["Ana", "Bo"], p=0.6).layout.title.text
    '2 seeds in tiny at p = 0.6: 4 of 12 nodes active'
    """
    from hdpso_core.figures.network.still import still
    from hdpso_core.figures.theme import as_plotly

    nodes = checked_hypergraph(hypergraph).indices_of(several(seeds))
    model = Problem(hypergraph, 1, p).model
    trace = trace_cascade(hypergraph, model, nodes)
    title = f"{counted(len(nodes), 'seed')} in {hypergraph.name} {model.condition}: "
    title += f"{trace.spread:,} of {hypergraph.node_count:,} nodes active"
    if model.random:
        title += " in one scenario"
    return as_plotly(still(trace), title)
