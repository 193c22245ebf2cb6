"""Turning what a person asks for into the fields of a plan."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import asdict
from decimal import Decimal
from functools import wraps
from math import ceil
from typing import Any, ParamSpec, TypeVar

import numpy as np

from hdpso_core.cascade.models.registry import Spreading, as_p
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.registry import method_named
from hdpso_core.parameters import Declaration, Value, Values

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
# What to call with a *stray* parameter, one that none of the methods has, and with those methods.
# The parameter is then ignored. With None, it is refused.
OnStray = Callable[[str, list[str]], None] | None

SHARE = Declaration(0.5, "The share to reach", "Of all nodes, seeds included.", above_low=True)


def plain_arguments(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a function take NumPy's numbers as Python's, since a saved plan holds only those."""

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
    """The items of a collection as a list. A single value becomes a list of one."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def label_text(label: object) -> str:
    """A label as a plain `str`, also where it is a number or a subclass such as NumPy's."""
    return str.__str__(label) if isinstance(label, str) else str(label)


def several_models(given: Any) -> list[Spreading]:
    """One p or model, or several, as a list. The paper's model becomes its bare p."""
    return [as_p(each) for each in ([given] if isinstance(given, Mapping) else several(given))]


def resolved(method: str, values: Values) -> dict[str, Value]:
    """All of a method's parameters, with the defaults written out, as a plan saves them."""
    return asdict(method_named(method).configured(values))


def changed(method: str, values: Values) -> dict[str, Value]:
    """Those of a method's parameters that are not at their defaults."""
    declared = method_named(method).parameters.declarations()
    return {name: value for name, value in values.items() if value != declared[name].default}


def parameters_by_method(
    values: Values, methods: Iterable[str], on_stray: OnStray = None
) -> dict[str, dict[str, Value]]:
    """Give each method those of the values that it declares.

    A value that none declares is refused, unless there is an `on_stray` to call.
    """
    picked = {name: method_named(name).pick(values) for name in methods}
    for name in values:
        if any(name in own for own in picked.values()):
            continue
        if on_stray:
            on_stray(name, list(picked))
        elif len(picked) == 1:
            (only,) = picked
            method_named(only).configured(values)  # Its refusal lists what the method has.
        else:
            raise InputError(f"None of the methods has a parameter {name}.")
    return picked


def checked_hypergraph(hypergraph: Any) -> Hypergraph:
    """The argument, or an error if it is no `Hypergraph`."""
    if not isinstance(hypergraph, Hypergraph):
        raise InputError(f"A {type(hypergraph).__name__} is no Hypergraph yet. Pass it to load.")
    return hypergraph


def free_name(name: str, taken: Container[str]) -> str:
    """The name, with a number added if it is taken, as in "davis (2)"."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name} ({number})"
    return candidate


def with_unique_names(hypergraphs: Iterable[Hypergraph]) -> list[Hypergraph]:
    """The hypergraphs, renamed where needed so that no two share a name."""
    by_name: dict[str, Hypergraph] = {}
    for hypergraph in map(checked_hypergraph, hypergraphs):
        name = free_name(hypergraph.name, by_name)
        by_name[name] = hypergraph.renamed(name)
    return list(by_name.values())


def nodes_for(hypergraph: Hypergraph, share: float, nodes: int | None = None) -> int:
    """The number of nodes to reach: `nodes` if that is given, or else a share of all."""
    if nodes is not None:
        allowed = Declaration(1, "The number to reach", "", low=1, high=hypergraph.node_count)
        return int(allowed.checked("nodes", nodes))
    # In decimals, so that 0.28 of 25 is 7. Floats would make it 8.
    return max(1, ceil(Decimal(repr(SHARE.checked("share", share))) * hypergraph.node_count))
