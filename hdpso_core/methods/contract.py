"""What every method is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from numbers import Integral
from typing import Any

import numpy as np

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading, as_model, as_p
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Parameters, Value

_MOST_SLOTS = 50_000_000  # Particles × k. A swarm keeps several arrays of this size.


@dataclass(frozen=True, init=False)
class Problem:
    """A hypergraph, k and a model. It is validated here, once, and all else trusts it."""

    hypergraph: Hypergraph
    k: int
    model: Model

    def __init__(self, hypergraph: Hypergraph, k: int, model: Spreading) -> None:
        name, nodes = hypergraph.name, hypergraph.node_count
        if hypergraph.hyperedge_count == 0:
            raise InputError(f"{name} has no hyperedges, so nothing can spread in it.")
        if isinstance(k, bool) or not isinstance(k, Integral) or k < 1:
            raise InputError(
                f"The number of seeds k must be a whole number, at least 1. It is {k!r}."
            )
        if k > nodes:
            raise InputError(
                f"The number of seeds k is {k}, but {name} has only {nodes} nodes. "
                f"Choose k from 1 to {nodes}."
            )
        object.__setattr__(self, "hypergraph", hypergraph)
        object.__setattr__(self, "k", int(k))
        object.__setattr__(self, "model", as_model(model))
        self.model.check(hypergraph)

    @property
    def p(self) -> Spreading:
        """The model, as a bare threshold if it is the paper's."""
        return as_p(self.model)


@dataclass(frozen=True, eq=False)
class Step:
    """What a method yields: its best seeds so far.

    `fitness` is in nodes, and None when nothing steers the method. `evaluations` counts the
    candidates considered. `proven` says that no k seeds spread further.
    """

    seeds: Indices
    fitness: float | None = None
    evaluations: int = 0
    proven: bool = False


def last_step(steps: Iterator[Step], stop: Stop) -> Step:
    """Run a search to its end, or to a stop."""
    step = next(steps)
    while not stop.is_set() and (following := next(steps, None)):
        step = following
    return step


Search = Callable[[Problem, Any, np.random.Generator, Stop], Iterator[Step]]


class Requirement(Enum):
    """What a method needs of a model. Each value is the reason that a refusal gives."""

    NOTHING = ""
    THRESHOLDS = "it needs hyperedges that have thresholds"
    FIXED_NEEDS = "it needs fixed thresholds, and that a firing activates every member"


@dataclass(frozen=True)
class Method:
    """A way to choose seeds, with its names and parameters.

    Its `search` yields its best so far after each step, and once at least.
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
    full_name: str = ""  # What an abbreviated title stands for.
    requires: Requirement = Requirement.NOTHING

    def applies_to(self, p: Spreading) -> bool:
        """Whether it can run under this model."""
        model = as_model(p)
        if self.requires is Requirement.THRESHOLDS:
            return model.has_thresholds
        return model.fixed or self.requires is Requirement.NOTHING

    @property
    def iterative(self) -> bool:
        """Whether it works in generations."""
        return "generations" in self.parameters.declarations()

    def configured(self, values: Mapping[str, Value]) -> Parameters:
        """Its parameters with these values. One that it lacks is refused by name."""
        declared = self.parameters.declarations()
        if unknown := [name for name in values if name not in declared]:
            known = ", ".join(declared) or "none"
            raise InputError(f"{self.name} has no parameter {unknown[0]}. It has: {known}.")
        return self.parameters(**values)

    def pick(self, values: Mapping[str, Value]) -> dict[str, Value]:
        """Those of the values that this method declares."""
        return {name: values[name] for name in self.parameters.declarations() if name in values}


def check_room(problem: Problem, particles: int) -> None:
    """Refuse a swarm that would not fit in memory."""
    if particles * problem.k > _MOST_SLOTS:
        raise InputError(
            f"{particles:,} particles of {problem.k:,} seeds each would not fit in memory. "
            f"Use at most {_MOST_SLOTS // problem.k:,} particles."
        )
