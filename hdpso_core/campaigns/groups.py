"""Facts about a hypergraph's groups: their kinds, and which are so large as to be mailing lists."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.people import amount
from hdpso_core.cascade.own_thresholds import selected
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, natural_key
from hdpso_core.sources.formats.group_facts import KIND

_MOST_KINDS = 12  # The page shows a row for each.
# The page asks about a group that has this share of everyone, and is larger than a school class.
_LARGE_SHARE, _LARGE_SIZE = 0.15, 50


def sum_by_group(hypergraph: Hypergraph, values: NDArray) -> NDArray:
    """For each group, the sum of its members' values. `values` has a number for each node."""
    return np.add.reduceat(values[hypergraph.edge_nodes], hypergraph.edge_start[:-1])


@lru_cache(maxsize=32)
def by_kind(hypergraph: Hypergraph, column: str) -> dict[str, list[int]]:
    """The groups that have each value of a column. A blank is no value."""
    edges = defaultdict(list)
    for edge, facts in enumerate(hypergraph.edge_attributes):
        if facts.get(column) is not None and (text := str(facts[column]).strip()):
            edges[text].append(edge)
    return {value: edges[value] for value in sorted(edges, key=natural_key)}


@lru_cache(maxsize=8)
def kind_columns(hypergraph: Hypergraph) -> list[str]:
    """The columns that sort groups into a few kinds: the user's own, and then the automatic one."""

    def has_kinds(column: str) -> bool:
        values = by_kind(hypergraph, column)
        numbers = all(amount(value) is not None for value in values)
        return 1 < len(values) <= min(_MOST_KINDS, hypergraph.hyperedge_count - 1) and not numbers

    columns = filter(has_kinds, hypergraph.edge_columns)
    return sorted(columns, key=lambda column: column == KIND)


@lru_cache(maxsize=256)
def _selected(hypergraph: Hypergraph, selector: str) -> list[int]:
    try:
        return selected(hypergraph, selector)
    except InputError:
        return []


def names_groups(hypergraph: Hypergraph, selector: str) -> bool:
    """Whether this name, or COLUMN=VALUE, picks any group."""
    return bool(_selected(hypergraph, selector))


def very_large(hypergraph: Hypergraph, decided: Sequence[str]) -> list[int]:
    """The groups that hold a large share of everyone, and about which nothing is `decided` yet.

    Each of `decided` is a *selector*: a group's name, or COLUMN=VALUE.
    """
    least = max(_LARGE_SIZE, _LARGE_SHARE * hypergraph.node_count)
    known = {edge for selector in decided for edge in _selected(hypergraph, selector)}
    return [
        edge for edge in np.flatnonzero(hypergraph.sizes >= least).tolist() if edge not in known
    ]


def selectors_of(hypergraph: Hypergraph, edges: list[int]) -> list[str]:
    """Selectors that pick just these groups: COLUMN=VALUE for a whole kind, and otherwise names."""
    selectors, left = [], set(edges)
    for column in kind_columns(hypergraph):
        for value, of_kind in by_kind(hypergraph, column).items():
            if left.issuperset(of_kind):
                selectors.append(f"{column}={value}")
                left.difference_update(of_kind)
    return selectors + [hypergraph.edge_name(edge) for edge in sorted(left)]
