"""Terms applied to a hypergraph: who may be asked, at what cost, and which lists are allowed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.groups import sum_by_group
from hdpso_core.campaigns.people import amount, by_value, cells, column_named, who
from hdpso_core.campaigns.terms import MOST_MONEY, PEOPLE_TERMS, TITLES, Terms
from hdpso_core.cascade.own_thresholds import own_thresholds
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Indices

# Costs of 0.1 and 0.2 fit a budget of 0.3, although their floats add up to more.
_ROUNDING = 1e-12
BARRING = ("exclude", "never", "already", "joined")  # The terms whose people are not asked.


@dataclass(frozen=True, eq=False)
class Rules:
    """A campaign's problem: its terms, as arrays over the people and groups of one hypergraph.

    A *part* is all who have one value of a quota's column. So the quota Site=2 makes a part of each
    site, whose `least` is 2.
    """

    hypergraph: Hypergraph
    terms: Terms
    named: dict[str, Indices]  # The nodes of each term that names people.
    thresholds: NDArray[np.float64]  # Each group's p at the middle of the range. Off is infinite.
    askable: NDArray[np.bool_]
    free: NDArray[np.bool_]  # Askable and not `fixed`: the search decides about these.
    costs: NDArray[np.float64]
    parts: Indices  # `[node, quota]`: the node's part, or -1 for a blank.
    least: Indices  # How many each part must have.
    part_titles: tuple[str, ...]  # Such as "Site = Arden".

    @cached_property
    def fixed(self) -> Indices:
        """Those who are on every list."""
        return np.union1d(self.named["include"], self.named["confirmed"])

    @cached_property
    def audience(self) -> NDArray[np.bool_]:
        """For each node, whether reaching it counts."""
        counts = np.full(self.hypergraph.node_count, not self.terms.audience)
        counts[self.named["audience"]] = True
        counts[self.named["never"]] = False
        return counts

    @cached_property
    def joined(self) -> int:
        """How many of the audience have joined in an earlier wave."""
        return int(self.audience[self.named["joined"]].sum())

    @cached_property
    def is_on(self) -> NDArray[np.bool_]:
        """For each group, whether it can be swayed. The terms may turn some off."""
        return np.isfinite(self.thresholds)

    @cached_property
    def group_counts(self) -> NDArray[np.int64]:
        """How many groups each one is in. Those that are off do not count."""
        hypergraph = self.hypergraph
        on = np.repeat(self.is_on, hypergraph.sizes)
        return np.bincount(hypergraph.edge_nodes[on], minlength=hypergraph.node_count)

    def members_among(self, nodes: Indices) -> NDArray[np.int64]:
        """For each group, how many of its members are among these nodes."""
        among = np.zeros(self.hypergraph.node_count, dtype=np.int64)
        among[nodes] = 1
        return sum_by_group(self.hypergraph, among)

    @property
    def allowance(self) -> float:
        """The budget, with room for rounding. Without one, it is infinite."""
        budget = self.terms.budget
        return np.inf if budget is None else budget * (1 + _ROUNDING)

    @cached_property
    def most(self) -> int:
        """The most people that a list can have, within k and the budget."""
        left = self.allowance - self.cost_of(self.fixed)
        most = len(self.fixed) + int((np.sort(self.costs[self.free]).cumsum() <= left).sum())
        return min(most, self.terms.k or most)

    def cost_of(self, nodes: Sequence[int] | Indices) -> float:
        """What it costs to ask these."""
        return float(self.costs[np.asarray(nodes, dtype=np.int32)].sum())

    def shortfall(self, nodes: Sequence[int] | Indices) -> Indices:
        """How many more each part needs. It is negative where there are some to spare."""
        parts = self.parts[np.asarray(nodes, dtype=np.int32)].ravel()
        have = np.bincount(parts[parts >= 0], minlength=len(self.least))
        return (self.least - have).astype(np.int32)

    def meets_quotas(self, nodes: Sequence[int] | Indices) -> bool:
        """Whether these give every part as many as it must have."""
        return not (self.shortfall(nodes) > 0).any()

    def allows(self, nodes: Sequence[int] | Indices) -> bool:
        """Whether a list of the fixed and some of the free obeys the limits and the quotas."""
        return (
            len(nodes) <= self.most
            and self.cost_of(nodes) <= self.allowance
            and self.meets_quotas(nodes)
        )

    def additions(self, nodes: Indices) -> Indices:
        """Those who could be added to a list that has room, to make it one that the terms allow."""
        fits = self.free & (self.costs <= self.allowance - self.cost_of(nodes))
        fits[nodes] = False
        short = self.shortfall(nodes)
        for part in np.flatnonzero(short > 0):
            fits &= (self.parts == part).any(axis=1) & (short[part] == 1)
        return np.flatnonzero(fits).astype(np.int32)

    def with_limit(self, k: int | None, budget: float | None) -> Rules:
        """These rules with another k and budget. They are not checked, so no list may obey them."""
        return replace(self, terms=replace(self.terms, k=k, budget=budget))

    def with_fixed(self, nodes: Indices) -> Rules:
        """These rules, with these nodes on every list too."""
        free = self.free.copy()
        free[nodes] = False
        named = self.named | {"include": np.union1d(self.named["include"], nodes)}
        return replace(self, named=named, free=free)


def indices(nodes: Iterable[int]) -> Indices:
    """Nodes in the form that the kernels take: ascending, in an array."""
    return np.array(sorted(nodes), dtype=np.int32)


def rules_for(hypergraph: Hypergraph, terms: Terms) -> Rules:
    """Apply the terms to a hypergraph, and refuse unknown people, unknown columns and bad costs.

    It does not look for terms that clash. `feasible.check` does.
    """
    if hypergraph.hyperedge_count == 0:
        raise InputError(f"{hypergraph.name} has no groups, so nothing can spread in it.")
    # A plain copy, as a study's plan is `Terms` too, but would check itself at each `with_limit`.
    terms = Terms(**{each.name: getattr(terms, each.name) for each in fields(Terms)})
    named = {
        term: indices(who(hypergraph, getattr(terms, term), TITLES[term])) for term in PEOPLE_TERMS
    }
    for term in ("audience", "seeds", "against", "went_first", "joined"):
        if getattr(terms, term) and not len(named[term]):
            raise InputError(f"{TITLES[term]} names nobody.")
    named["joined"] = np.union1d(named["joined"], named["went_first"])
    askable = np.ones(hypergraph.node_count, dtype=np.bool_)
    for term in BARRING:
        askable[named[term]] = False
    free = askable.copy()
    free[named["include"]] = free[named["confirmed"]] = False

    parts = np.full((hypergraph.node_count, len(terms.quota)), -1, dtype=np.int32)
    least: list[int] = []
    titles = []
    for place, (name, number) in enumerate(terms.quota.items()):
        column = column_named(hypergraph, name, TITLES["quota"])
        for value, nodes in by_value(hypergraph, column).items():
            parts[nodes, place] = len(least)
            least.append(min(number, hypergraph.node_count + 1))
            titles.append(f"{column} = {value}")
    own = own_thresholds(hypergraph, terms.p_column, terms.p_for)
    return Rules(
        hypergraph,
        terms,
        named,
        thresholds=np.where(np.isnan(own), terms.middle, own),
        askable=askable,
        free=free,
        costs=_costs(hypergraph, terms.cost, askable),
        parts=parts,
        least=np.array(least, dtype=np.int32),
        part_titles=tuple(titles),
    )


def _costs(hypergraph: Hypergraph, name: str | None, askable: NDArray) -> NDArray[np.float64]:
    """Each node's cost, from the column of this `name`. Without one, everyone costs 1."""
    costs = np.ones(hypergraph.node_count)
    if name is None:
        return costs
    column = column_named(hypergraph, name, TITLES["cost"])
    texts = cells(hypergraph, column)
    for node in np.flatnonzero(askable):
        cost = amount(texts[node])
        if cost is None or not 0 <= cost <= MOST_MONEY:
            label, called = hypergraph.labels[node], hypergraph.names[node]
            whose = called if label in called else f"{called} ({label})"
            message = (
                f"The cost of {whose} under {column} is {_fault(texts[node], cost)}. "
                "Give a cost of 0 or more to everyone who may be asked, or leave them out."
            )
            if (blank := sum(not texts[other] for other in np.flatnonzero(askable))) > 1:
                message += f" {blank:,} have none: under {TITLES['exclude']}, "
                message += f"“{column}=” means them all."
            raise InputError(message)
        costs[node] = cost
    return costs


def _fault(text: str, cost: float | None) -> str:
    if cost is None:
        return f"no number: “{text}”" if text else "missing"
    return f"{'negative' if cost < 0 else 'too large to add up'}: “{text}”"
