"""Turning what a person asks for into the fields of a plan."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from decimal import Decimal
from functools import wraps
from math import ceil
from typing import Any, ParamSpec, TypeVar

import numpy as np

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.parameters import Declaration, Value
from hdpso_core.methods.registry import method_named
from hdpso_core.studies.plan import Values

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

SHARE = Declaration(0.5, "The share to reach", "Of all nodes, seeds included.", above_low=True)


def plain_arguments(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """The function gets Python's numbers for NumPy's, which a saved plan could not hold."""

    @wraps(function)
    def converted(*values: Arguments.args, **named: Arguments.kwargs) -> Result:
        return function(*_plain(values), **_plain(named))

    return converted


def _plain(value: Any) -> Any:
    if isinstance(value, np.floating):
        return float(str(value))  # A float32 0.8 is 0.800000012, which would need one node more.
    if isinstance(value, np.generic):
        return value.item()
    if type(value) is dict:
        return {key: _plain(each) for key, each in value.items()}
    if type(value) in (list, tuple) or (isinstance(value, np.ndarray) and value.ndim == 1):
        return [_plain(each) for each in value]
    return value


def several(given: Any) -> list[Any]:
    """One value stands for a list of it."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def resolved(method: str, values: Values) -> dict[str, Value]:
    """With the defaults written out, so that a saved plan means the same if they ever change."""
    return asdict(method_named(method).configured(values))


def thresholds_of(hypergraphs: Sequence[Hypergraph], ps: Sequence[float]) -> dict[str, float]:
    if len(ps) not in (1, len(hypergraphs)):
        raise InputError(
            f"There are {len(ps)} values of p for {len(hypergraphs)} hypergraphs. "
            "Give one for all, or one for each."
        )
    each = list(ps) * len(hypergraphs) if len(ps) == 1 else ps
    return {hypergraph.name: p for hypergraph, p in zip(hypergraphs, each, strict=True)}


def free_name(name: str, taken: Mapping[str, object]) -> str:
    candidates = (name, *(f"{name} ({number})" for number in range(2, len(taken) + 3)))
    return next(candidate for candidate in candidates if candidate not in taken)


def named_apart(hypergraphs: Iterable[Hypergraph]) -> list[Hypergraph]:
    held: dict[str, Hypergraph] = {}
    for hypergraph in hypergraphs:
        name = free_name(hypergraph.name, held)
        held[name] = hypergraph.renamed(name)
    return list(held.values())


def nodes_for(hypergraph: Hypergraph, share: float, nodes: int | None = None) -> int:
    """The number of nodes to reach: `nodes` if that is given, or else a share of all."""
    if nodes is not None:
        allowed = Declaration(1, "The number to reach", "", low=1, high=hypergraph.node_count)
        return int(allowed.checked("nodes", nodes))
    return max(1, ceil(Decimal(repr(SHARE.checked("share", share))) * hypergraph.node_count))
