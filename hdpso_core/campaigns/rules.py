"""Terms applied to a hypergraph: who may be asked, at what cost, and which lists are allowed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.people import amount, by_value, cells, column_named, who
from hdpso_core.campaigns.terms import PEOPLE_TERMS, TITLES, Terms
from hdpso_core.cascade.wiring import Wiring, live_wiring
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Indices

# Costs of 0.1 and 0.2 fit a budget of 0.3, although their floats add up to more.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Rules:
    """A share is one value of a quota's column. `shares[node, quota]` is the node's, or -1."""

    hypergraph: Hypergraph
    terms: Terms
    named: dict[str, Indices]  # The nodes of each term that names people.
    free: NDArray[np.bool_]  # Those about whom the search decides.
    costs: NDArray[np.float64]
    shares: Indices
    least: Indices  # How many each share must have.
    share_titles: tuple[str, ...]

    @cached_property
    def fixed(self) -> Indices:
        """Those who are on every list."""
        return np.union1d(self.named["include"], self.named["confirmed"])

    @cached_property
    def audience(self) -> NDArray[np.bool_]:
        counts = np.full(self.hypergraph.node_count, not self.terms.audience)
        counts[self.named["audience"]] = True
        return counts

    @property
    def wiring(self) -> Wiring:
        return live_wiring(self.hypergraph, self.terms.low)

    @property
    def allowance(self) -> float:
        budget = self.terms.budget
        return np.inf if budget is None else budget * (1 + _ROUNDING)

    @cached_property
    def most(self) -> int:
        """The length of the longest list."""
        left = self.allowance - self.cost_of(self.fixed)
        most = len(self.fixed) + int((np.sort(self.costs[self.free]).cumsum() <= left).sum())
        return min(most, self.terms.k or most)

    def cost_of(self, nodes: Sequence[int] | Indices) -> float:
        return float(self.costs[np.asarray(nodes, dtype=np.int32)].sum())

    def shortfall(self, nodes: Sequence[int] | Indices) -> Indices:
        """How many more each share needs. It is negative where there are some to spare."""
        shares = self.shares[np.asarray(nodes, dtype=np.int32)].ravel()
        have = np.bincount(shares[shares >= 0], minlength=len(self.least))
        return (self.least - have).astype(np.int32)

    def allows(self, nodes: Sequence[int] | Indices) -> bool:
        """For a list of the fixed and some of the free."""
        return (
            len(nodes) <= self.most
            and self.cost_of(nodes) <= self.allowance
            and not (self.shortfall(nodes) > 0).any()
        )

    def additions(self, nodes: Indices) -> NDArray[np.bool_]:
        """The free with any one of whom these, who are too few, would be an allowed list."""
        fits = self.free & (self.costs <= self.allowance - self.cost_of(nodes))
        fits[nodes] = False
        short = self.shortfall(nodes)
        for share in np.flatnonzero(short > 0):
            fits &= (self.shares == share).any(axis=1) & (short[share] == 1)
        return fits

    def with_limit(self, k: int | None, budget: float | None) -> Rules:
        """The same but for these, and not checked: there may be no list."""
        return replace(self, terms=replace(self.terms, k=k, budget=budget))

    def with_fixed(self, nodes: Indices) -> Rules:
        free = self.free.copy()
        free[nodes] = False
        named = self.named | {"include": np.union1d(self.named["include"], nodes)}
        return replace(self, named=named, free=free)


def indices(nodes: Iterable[int]) -> Indices:
    return np.array(sorted(nodes), dtype=np.int32)


def rules_for(hypergraph: Hypergraph, terms: Terms) -> Rules:
    """Refuses unknown people and columns, and bad costs. `feasible.check` finds the clashes."""
    if hypergraph.hyperedge_count == 0:
        raise InputError(f"{hypergraph.name} has no groups, so nothing can spread in it.")
    # A plan's terms refuse to be changed, and the search tries them under other limits.
    terms = Terms(**{each.name: getattr(terms, each.name) for each in fields(Terms)})
    named = {
        term: indices(who(hypergraph, getattr(terms, term), TITLES[term])) for term in PEOPLE_TERMS
    }
    for term in ("audience", "seeds"):
        if getattr(terms, term) and not len(named[term]):
            raise InputError(f"{TITLES[term]} names nobody.")
    askable = np.ones(hypergraph.node_count, dtype=np.bool_)
    askable[named["exclude"]] = askable[named["already"]] = False
    free = askable.copy()
    free[named["include"]] = free[named["confirmed"]] = False

    shares = np.full((hypergraph.node_count, len(terms.quota)), -1, dtype=np.int32)
    least: list[int] = []
    titles = []
    for place, (name, number) in enumerate(terms.quota.items()):
        column = column_named(hypergraph, name, TITLES["quota"])
        for value, nodes in by_value(hypergraph, column).items():
            shares[nodes, place] = len(least)
            least.append(min(number, hypergraph.node_count + 1))
            titles.append(f"{column} = {value}")
    costs = _costs(hypergraph, terms.cost, askable)
    return Rules(
        hypergraph, terms, named, free, costs, shares, np.array(least, np.int32), tuple(titles)
    )


def _costs(hypergraph: Hypergraph, name: str | None, askable: NDArray) -> NDArray[np.float64]:
    costs = np.ones(hypergraph.node_count)
    if name is None:
        return costs
    column = column_named(hypergraph, name, TITLES["cost"])
    texts = cells(hypergraph, column)
    for node in np.flatnonzero(askable):
        cost = amount(texts[node])
        if cost is None or cost < 0:
            fault = "negative" if cost is not None else "no number" if texts[node] else "missing"
            label, called = hypergraph.labels[node], hypergraph.names[node]
            blank = sum(not texts[other] for other in np.flatnonzero(askable))
            raise InputError(
                f"The cost of {called if label in called else f'{called} ({label})'} under "
                f"{column} is {fault}{f': “{texts[node]}”' if texts[node] else ''}. "
                "Give a cost of 0 or more to everyone who may be asked, or leave them out."
                + f" {blank:,} have none: under {TITLES['exclude']}, “{column}=” means them all."
                * (blank > 1)
            )
        costs[node] = cost
    return costs
