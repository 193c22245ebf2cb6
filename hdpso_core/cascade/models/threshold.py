"""Thresholds on hyperedges and on nodes. With `p` alone it is the paper's model."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.draws import new_rule
from hdpso_core.cascade.luck import Luck
from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.own_thresholds import checked_rules, own_thresholds
from hdpso_core.cascade.shares import OFF, WHOLE, billionths, checked_p, needed
from hdpso_core.cascade.simulating import LaneSimulator, Setup
from hdpso_core.cascade.wiring import ordered_wiring
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.parameters import Declaration, declare

_NEARBY_STEP = 0.05
_NEARBY_LOOSENING = 0.1


class ColumnDeclaration(Declaration):
    """A setting that names a column of facts about hyperedges, or is empty."""

    allowed = "the name of a column"

    def checked(self, name: str, value: Any) -> Any:
        if value is not None and not isinstance(value, str):
            raise InputError(f"{name} must be the name of a column. It is {value!r:.60}.")
        return value or ""


class RulesDeclaration(Declaration):
    """A setting that gives some hyperedges their own threshold, as pairs of selector and value."""

    allowed = "COLUMN=VALUE or a name, a colon, and a threshold or off. It may be repeated"

    def checked(self, name: str, value: Any) -> Any:
        return checked_rules(value or None)


_P_COLUMN = ColumnDeclaration(
    "", "Column of thresholds", "A fact about each hyperedge that holds its own p. A blank means p."
)
_P_FOR = RulesDeclaration(
    "", "Own thresholds", "Another p for some hyperedges, as in Type=Project:0.3. The last wins."
)


@dataclass(frozen=True, repr=False)
class Threshold(Model):
    """A hyperedge fires once the share `p` of its nodes is active, and then wins the others.

    `p_column` names a fact that holds each hyperedge's own p. `p_for` maps "COLUMN=VALUE", or a
    hyperedge's name, to its p or to "off". `scatter` moves each hyperedge's p by up to so much, at
    random. `follow` is the chance that a firing wins a member. With `node_share`, a node needs wins
    from that share of its hyperedges (Antelmi, Cordasco, Spagnuolo and Szufel).

    >>> import hdpso_core as hd
    >>> hd.spread(hd.load("tiny"), ["Ana", "Bo"], hd.Threshold(0.6, node_share=1)).spread
    2
    """

    name = "threshold"
    title = "Thresholds"
    has_thresholds = True

    p: float = declare(
        0.5, "Threshold", "The share of a hyperedge that fires it.", symbol="p", above_low=True
    )
    scatter: float = declare(
        0.0, "Scatter", "Each hyperedge's p moves by up to this much, either way, at random."
    )
    follow: float = declare(1.0, "Follow", "The chance that a firing wins each member.")
    node_share: float = declare(
        0.0, "Node share", "The share of its hyperedges that must win a node. One at least."
    )
    p_column: str = field(default="", metadata={"declared": _P_COLUMN})
    p_for: Any = field(default=(), metadata={"declared": _P_FOR})

    def __post_init__(self) -> None:
        checked_p(self.p)
        super().__post_init__()

    @property
    def random(self) -> bool:
        return self.scatter > 0 or self.follow < 1

    @property
    def fixed(self) -> bool:
        return not self.random and self.node_share == 0

    @property
    def is_papers(self) -> bool:
        """Whether `p` is all that is set."""
        return self.fixed and not self.p_column and not self.p_for

    @property
    def sentence(self) -> str:
        share = _percent(self.p)
        if self.p_column or self.p_for:
            share = f"its own share ({share} unless it is set)"
        if self.scatter:
            share += f", give or take {100 * self.scatter:g} points,"
        then = "all its members join"
        if self.node_share:
            chance = f" with a chance of {_percent(self.follow)}" if self.follow < 1 else ""
            then = (
                f"it sways each member{chance}, and a node joins when {_percent(self.node_share)} "
                "of its hyperedges have swayed it"
            )
        elif self.follow < 1:
            then = f"each other member joins with a chance of {_percent(self.follow)}"
        return f"Once {share} of a hyperedge is active, {then}."

    @property
    def phrase(self) -> str:
        numbers = [name for name in self.axes() if name == "p" or name in self.changed()]
        parts = [self.setting_text(name) for name in numbers]
        if self.p_column:
            parts.append(f"own p from {self.p_column}")
        parts += [f"{selector}: {value}" for selector, value in self.p_for]
        return ", ".join(parts)

    @property
    def condition(self) -> str:
        return f"at {self.phrase}"

    def changed(self) -> dict[str, Any]:
        settings = {"p": self.p, **super().changed()}
        if not self.p_for:
            settings.pop("p_for", None)
        return settings

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"p_column": self.p_column or None, "p_for": dict(self.p_for)}

    def nearby(self) -> list[Model]:
        """With p a little lower and higher, with more scatter, and with fewer who follow."""
        changes = (
            {"p": max(self.p - _NEARBY_STEP, min(self.p, _NEARBY_STEP))},
            {"p": min(self.p + _NEARBY_STEP, 1)},
            {"scatter": min(self.scatter + _NEARBY_LOOSENING, 1)},
            {"follow": max(self.follow - _NEARBY_LOOSENING, 0)},
        )
        models = (
            self.varied({name: round(value, 9) for name, value in each.items()}) for each in changes
        )
        return [model for model in models if model != self]

    def check(self, hypergraph: Hypergraph) -> None:
        if self.p_column or self.p_for:
            self.shares(hypergraph)

    def shares(self, hypergraph: Hypergraph) -> NDArray[np.int64]:
        """Each hyperedge's threshold, in billionths."""
        common = max(1, billionths(self.p))
        if not self.p_column and not self.p_for:
            return np.full(hypergraph.hyperedge_count, common)
        own = _own_shares(hypergraph, self.p_column, self.p_for)
        return np.where(own < 0, common, own)

    def needs(self, hypergraph: Hypergraph) -> Indices:
        return needed(self.shares(hypergraph), hypergraph.sizes)

    def without_chance(self) -> "Threshold":
        """The same thresholds, with no scatter and with everyone following."""
        return replace(self, scatter=0.0, follow=1.0)

    def simulator(self, hypergraph: Hypergraph) -> LaneSimulator:
        return LaneSimulator(_setup(self, hypergraph))

    def plain(self, hypergraph: Hypergraph, seeds: set[int], luck: Luck) -> set[int]:
        members = [set(hypergraph.members(edge).tolist()) for edge in range(len(hypergraph.sizes))]
        need = self.needs(hypergraph).tolist()
        for edge, share in enumerate(self.shares(hypergraph) / WHOLE):
            if self.scatter and share <= 1:
                moved, size = share + luck.between(-self.scatter, self.scatter), len(members[edge])
                need[edge] = min(max(ceil(moved * size), 1), size)
        wins_needed = needed(billionths(self.node_share), hypergraph.hyperdegrees)

        active, unfired, wins = set(seeds), list(range(len(members))), Counter[int]()
        while firing := [edge for edge in unfired if len(members[edge] & active) >= need[edge]]:
            for edge in firing:
                unfired.remove(edge)
                wins.update(node for node in members[edge] - active if luck.happens(self.follow))
            active |= {node for node in wins if wins[node] >= wins_needed[node]}
        return active


def _percent(share: float) -> str:
    return f"{100 * share:g}%"


@lru_cache(maxsize=8)
def _own_shares(hypergraph: Hypergraph, column: str, rules: Any) -> NDArray[np.int64]:
    """In billionths, and -1 for a hyperedge that has none."""
    own = np.nan_to_num(own_thresholds(hypergraph, column, rules), nan=-1, posinf=2)
    values, places = np.unique(own, return_inverse=True)
    shares = [-1 if p < 0 else OFF if p > 1 else max(1, billionths(p)) for p in values.tolist()]
    return np.array(shares, dtype=np.int64)[places]


@lru_cache(maxsize=8)
def _setup(model: Threshold, hypergraph: Hypergraph) -> Setup:
    shares = model.shares(hypergraph)
    wiring, edges = ordered_wiring(hypergraph, shares)
    counted_nodes = hypergraph.node_count if model.node_share else 0
    rule = new_rule(
        shares[edges],
        scatter=model.scatter,
        follow=model.follow,
        node_shares=np.full(counted_nodes, billionths(model.node_share)),
    )
    return Setup(wiring, edges, rule)
