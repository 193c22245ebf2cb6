"""From labels to a spread, with as little as possible between a user's loop and the kernel."""

import threading
from typing import Any

import numpy as np
from numba import typeof
from numba.extending import is_jitted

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
        # Compiled for just these types, it is spared working them out again at every call.
        types = (typeof(self._cascade), typeof(np.empty(0, np.int32)))
        self._spread_of = spread_of.compile(types) if is_jitted(spread_of) else spread_of  # type: ignore[attr-defined]

    def __call__(self, labels: Any) -> int:
        if type(labels) is not list:
            labels = labels.tolist() if isinstance(labels, np.ndarray) else several(labels)
        try:
            nodes = np.fromiter(map(self._node_of, labels), np.int32, len(labels))
        except (KeyError, TypeError):  # Numbers stand for their text. Anything else is refused.
            nodes = self._hypergraph.indices_of(map(label_text, several(labels)))
        return self._spread_of(self._cascade, nodes)
