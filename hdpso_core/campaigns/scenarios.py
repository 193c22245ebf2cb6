"""Scenarios, in blocks of 64. One is a p, and a set of people who decline."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.rules import Rules
from hdpso_core.cascade.draws import Masks, Rule, as_masks, new_rule
from hdpso_core.cascade.lanes import WORK, Lanes, measure, new_lanes
from hdpso_core.cascade.shares import billionths, needed
from hdpso_core.cascade.vectors import LANES
from hdpso_core.cascade.wiring import ordered_wiring
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.stop import Stop

NOBODY = np.empty(0, dtype=np.int32)
# Each use has its own stream of random numbers, so that what is reported was never searched on.
SEARCHING, CHOOSING, FINAL_CHOICE, REPORTING, STARTING, CURVE = range(6)


@dataclass(frozen=True, eq=False)
class Outcome:
    """A list on some scenarios."""

    reach: NDArray[np.int32]
    weights: NDArray[np.float64]
    chances: NDArray[np.float64]  # Each node's chance of being reached, if that was asked for.
    with_extra: NDArray[np.float64]  # The mean reach with each extra person active too.
    work: int

    @property
    def mean(self) -> float:
        return round(float((self.reach * self.weights).sum()), 9)


class Model:
    """Rules as the kernels need them. Any thread may use it: each gets lanes of its own."""

    def __init__(self, rules: Rules, random_seed: int) -> None:
        self.rules, self.random_seed = rules, random_seed
        hypergraph = rules.hypergraph
        lowest = np.full(hypergraph.hyperedge_count, billionths(rules.terms.low))
        can_spread = needed(lowest, hypergraph.sizes) < hypergraph.sizes
        self.wiring, edges = ordered_wiring(hypergraph, lowest, can_spread)
        self._lowest = lowest[edges]
        self.sizes = np.unique(np.diff(self.wiring.edge_start))
        self._own = threading.local()

    @property
    def lanes(self) -> Lanes:
        if not hasattr(self._own, "lanes"):
            self._own.lanes = new_lanes(self.wiring, self.rules.audience, self.rules.terms.rounds)
        return self._own.lanes

    def rng(self, *stream: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.random_seed, spawn_key=stream))

    @cached_property
    def levels(self) -> tuple[NDArray, NDArray]:
        """A p from each stretch of the range in which no need changes, and that stretch's share."""
        low, high = self.rules.terms.low, self.rules.terms.high
        if low == high:
            return np.array([low]), np.ones(1)
        steps = np.concatenate([[low, high], *(np.arange(size) / size for size in self.sizes)])
        steps = np.unique(steps[(steps >= low) & (steps <= high)])
        return (steps[1:] + steps[:-1]) / 2, np.diff(steps) / (high - low)

    def rule(self, ps: NDArray) -> Rule:
        """The scenarios in which the threshold is `ps[block, lane]`."""
        return new_rule(self._lowest, shifts=ps - self.rules.terms.low)

    def drawn_rule(self, blocks: int, rng: np.random.Generator) -> Rule:
        """Every block covers the whole range evenly."""
        low, high = self.rules.terms.low, self.rules.terms.high
        places = (np.arange(LANES) + rng.random((blocks, LANES))) / LANES
        return self.rule(low + (high - low) * places)

    def drawn_willing(self, count: int, rng: np.random.Generator) -> Masks:
        return as_masks(rng.random((count, LANES)) >= self.rules.terms.decline)

    def exact_blocks(self, asked: int) -> int:
        """How many blocks hold every scenario of a list of so many."""
        unsure = asked - len(self.rules.named["confirmed"]) if self.rules.terms.decline else 0
        return -(-(len(self.levels[0]) << min(max(unsure, 0), 40)) // LANES)


class Scenarios:
    """Every scenario of a list of `asked` people, if `blocks` hold them all, and else a sample."""

    def __init__(self, model: Model, asked: int, blocks: int, stream: int) -> None:
        self.model, self._stream = model, stream
        self._drawn: dict[int, Masks] = {}
        self.exact = model.exact_blocks(asked) <= blocks
        if self.exact:
            self._enumerate(asked)
        else:
            self.rule = model.drawn_rule(blocks, model.rng(stream))
            self.weights = np.full((blocks, LANES), 1 / (blocks * LANES))
            self.count = blocks * LANES

    def _enumerate(self, asked: int) -> None:
        rules, (ps, shares) = self.model.rules, self.model.levels
        decline = rules.terms.decline
        unsure = max(0, asked - len(rules.named["confirmed"])) if decline else 0
        self.count = len(ps) << unsure
        numbers = np.arange(self.model.exact_blocks(asked) * LANES).reshape(-1, LANES)
        level = (numbers >> unsure) % len(ps)
        agrees = (numbers[:, None, :] >> np.arange(unsure)[:, None] & 1).astype(np.bool_)
        chance = np.where(agrees, 1 - decline, decline).prod(axis=1)
        self.rule = self.model.rule(ps[level])
        self.weights = shares[level] * chance * (numbers < self.count)
        self._by_place = as_masks(agrees)

    def _willing(self, asked: Indices) -> Masks:
        if self.exact:
            return np.ascontiguousarray(self._by_place[:, : len(asked)])
        willing = np.empty((len(self.weights), len(asked)), dtype=np.uint64)
        for place, node in enumerate(asked.tolist()):
            if node not in self._drawn:
                rng = self.model.rng(self._stream, node)
                self._drawn[node] = self.model.drawn_willing(len(self.weights), rng)
            willing[:, place] = self._drawn[node]
        return willing

    def outcome(self, seeds: Indices, extras: Indices = NOBODY, chances: bool = False) -> Outcome:
        rules, lanes = self.model.rules, self.model.lanes
        unsure = NOBODY
        if rules.terms.decline:
            unsure = seeds[~np.isin(seeds, rules.named["confirmed"])]
        sure = np.concatenate((rules.named["already"], seeds[~np.isin(seeds, unsure)]))
        reach = np.empty(self.weights.shape, dtype=np.int32)
        reached, with_extra = np.zeros(len(lanes.audience) * chances), np.zeros(len(extras))
        before = lanes.tally[WORK]
        willing = self._willing(unsure)
        measure(
            lanes,
            self.rule,
            0,
            self.weights,
            sure,
            unsure,
            willing,
            reach,
            reached,
            extras,
            with_extra,
            Stop().flag,
        )
        return Outcome(reach, self.weights, reached, with_extra, int(lanes.tally[WORK] - before))

    def mean(self, seeds: Indices) -> float:
        return self.outcome(seeds).mean

    def with_each(self, seeds: Indices, extras: Indices) -> NDArray[np.float64]:
        """The mean reach if one of the extras were asked too."""
        return self.if_asked(self.outcome(seeds, extras))

    def if_asked(self, outcome: Outcome) -> NDArray[np.float64]:
        decline = self.model.rules.terms.decline
        return np.round(decline * outcome.mean + (1 - decline) * outcome.with_extra, 9)


def work_of_block(model: Model, seeds: Indices) -> int:
    """What 64 scenarios of this list cost, to fit their number to a size of problem."""
    return Scenarios(model, len(seeds), 1, STARTING).outcome(seeds).work
