"""From labels to a spread, with as little as possible between a user's loop and the kernel."""

import threading
from collections.abc import Iterable
from typing import Any

import numpy as np

from hdpso_core.cascade.full import new_cascade, spread_of
from hdpso_core.methods.contract import Problem
from hdpso_core.studies.arguments import several
from hdpso_core.studies.outside import label_text


class Evaluator(threading.local):
    """Each thread that calls it gets a cascade of its own."""

    def __init__(self, problem: Problem) -> None:
        self._hypergraph = problem.hypergraph
        self._cascade = new_cascade(problem.hypergraph, problem.p)
        self._node_of = problem.hypergraph.index.__getitem__

    def __call__(self, labels: Iterable[Any]) -> int:
        labels = labels if type(labels) in (list, tuple) else several(labels)
        try:
            nodes = np.fromiter(map(self._node_of, labels), np.int32)
        except (KeyError, TypeError):  # Numbers stand for their text. Anything else is refused.
            nodes = self._hypergraph.indices_of(map(label_text, labels))
        return spread_of(self._cascade, nodes)
