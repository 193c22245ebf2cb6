"""From labels to a spread, with as little as possible between a user's loop and the kernel."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numba import typeof
from numba.extending import is_jitted

from hdpso_core.cascade.estimating import estimator_for
from hdpso_core.cascade.full import new_cascade, spread_of
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem
from hdpso_core.studies.arguments import label_text, several


@dataclass
class Calls:
    """How often a user's function has called an evaluator."""

    count: int = 0


_CALLS: ContextVar[Calls | None] = ContextVar("calls", default=None)


@contextmanager
def counted_in(calls: Calls) -> Iterator[None]:
    """Count the calls of any evaluator from this thread, and from any thread of one made here."""
    before = _CALLS.set(calls)
    try:
        yield
    finally:
        _CALLS.reset(before)


def new_evaluator(problem: Problem) -> Callable[[Any], float]:
    """A function from labels to their spread, or to its estimate under a random model."""
    return _Evaluator(problem, _CALLS.get() or Calls())


class _Evaluator(threading.local):
    """Each thread that calls it gets a cascade of its own."""

    def __init__(self, problem: Problem, makers_calls: Calls) -> None:
        self._hypergraph, self._makers_calls = problem.hypergraph, makers_calls
        self._node_of = problem.hypergraph.index.__getitem__
        self._spread_of = _scorer(problem)

    def __call__(self, labels: Any) -> float:
        (_CALLS.get() or self._makers_calls).count += 1
        if type(labels) is not list:
            labels = labels.tolist() if isinstance(labels, np.ndarray) else several(labels)
        try:
            nodes = np.fromiter(map(self._node_of, labels), np.int32, len(labels))
        except (KeyError, TypeError):  # Numbers stand for their text. Anything else is refused.
            nodes = self._hypergraph.indices_of(map(label_text, several(labels)))
        return self._spread_of(nodes)


def _scorer(problem: Problem) -> Callable[[Indices], float]:
    if not problem.model.fixed:
        estimate = estimator_for(problem.hypergraph, problem.model).spread
        return estimate if problem.model.random else lambda seeds: round(estimate(seeds))
    cascade = new_cascade(problem.hypergraph, problem.model)
    if not is_jitted(spread_of):
        return partial(spread_of, cascade)
    # Compiled for just these types, it is spared working them out again at every call.
    types = (typeof(cascade), typeof(np.empty(0, np.int32)))
    return partial(spread_of.compile(types), cascade)  # type: ignore[attr-defined]
