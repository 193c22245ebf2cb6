"""What every method is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from hdpso_core.cascade.threshold import checked_p
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.parameters import Parameters, Value
from hdpso_core.methods.stop import Stop

_MOST_SLOTS = 50_000_000


@dataclass(frozen=True)
class Problem:
    """A hypergraph, k and p. It is validated here, once, and all else trusts it."""

    hypergraph: Hypergraph
    k: int
    p: float

    def __post_init__(self) -> None:
        name, nodes = self.hypergraph.name, self.hypergraph.node_count
        if self.hypergraph.hyperedge_count == 0:
            raise InputError(f"{name} has no hyperedges, so nothing can spread in it.")
        if isinstance(self.k, bool) or not isinstance(self.k, Integral) or self.k < 1:
            raise InputError(
                f"The number of seeds k must be a whole number, at least 1. It is {self.k!r}."
            )
        if self.k > nodes:
            raise InputError(
                f"The number of seeds k is {self.k}, but {name} has only {nodes} nodes. "
                f"Choose k from 1 to {nodes}."
            )
        object.__setattr__(self, "k", int(self.k))
        object.__setattr__(self, "p", checked_p(self.p))


@dataclass(frozen=True, eq=False)
class Step:
    """The best so far. `fitness` is None when nothing steers the method."""

    seeds: Indices
    fitness: int | None = None
    evaluations: int = 0
    proven: bool = False


Search = Callable[[Problem, Any, np.random.Generator, Stop], Iterator[Step]]


@dataclass(frozen=True)
class Method:
    """A method's `search` yields its best so far after each step, and once at least.

    Inside a long step it looks at the stop signal, and then yields k distinct nodes without delay.
    Its `revision` is raised whenever its answers change, so that no study mixes two of them.
    """

    name: str
    title: str
    description: str
    search: Search
    parameters: type[Parameters] = Parameters
    stochastic: bool = False
    revision: int = 1

    @property
    def iterative(self) -> bool:
        return "generations" in self.parameters.declarations()

    def configured(self, values: Mapping[str, Value]) -> Parameters:
        declared = self.parameters.declarations()
        if unknown := [name for name in values if name not in declared]:
            known = ", ".join(declared) or "none"
            raise InputError(f"{self.name} has no parameter {unknown[0]}. It has: {known}.")
        return self.parameters(**values)

    def pick(self, values: Mapping[str, Value]) -> dict[str, Value]:
        """Those of the values that this method declares."""
        return {name: values[name] for name in self.parameters.declarations() if name in values}


def check_room(problem: Problem, particles: int) -> None:
    if particles * problem.k > _MOST_SLOTS:
        raise InputError(
            f"{particles:,} particles of {problem.k:,} seeds each would not fit in memory. "
            f"Use at most {_MOST_SLOTS // problem.k:,} particles."
        )
