"""Scenarios, in blocks of 64. One is a p, and a set of people who decline."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.lanes import WORK, Lanes, Masks, clear, counter_type, measure, new_lanes
from hdpso_core.campaigns.rules import Rules
from hdpso_core.campaigns.vectors import LANES
from hdpso_core.hypergraph import Indices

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
        self.rules, self.random_seed, self.wiring = rules, random_seed, rules.wiring
        sizes = np.diff(self.wiring.edge_start)
        self.sizes, self._one_of_size = np.unique(sizes, return_index=True)
        self._own = threading.local()

    @property
    def lanes(self) -> Lanes:
        if not hasattr(self._own, "lanes"):
            self._own.lanes = new_lanes(self.wiring, self.rules.audience, self.rules.terms.rounds)
        return self._own.lanes

    def clear(self) -> None:
        """Before counting work: what this thread ran last must not add to it."""
        clear(self.lanes)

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

    def needs(self, ps: NDArray) -> NDArray:
        """`[block, size class, lane]`, for `ps[block, lane]`."""
        if self.rules.terms.low == self.rules.terms.high:
            exact = self.wiring.need[self._one_of_size]
            needs = np.broadcast_to(exact[:, None], (len(ps), len(exact), LANES))
        else:
            needs = np.ceil(ps[:, None, :] * self.sizes[:, None])
        return np.ascontiguousarray(needs, dtype=counter_type(self.sizes))

    def drawn_needs(self, blocks: int, rng: np.random.Generator) -> NDArray:
        """Every block covers the whole range evenly."""
        low, high = self.rules.terms.low, self.rules.terms.high
        places = (np.arange(LANES) + rng.random((blocks, LANES))) / LANES
        return self.needs(low + (high - low) * places)

    def drawn_willing(self, count: int, rng: np.random.Generator) -> Masks:
        return _masks(rng.random((count, LANES)) >= self.rules.terms.decline)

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
            self.needs = model.drawn_needs(blocks, model.rng(stream))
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
        self.needs = self.model.needs(ps[level])
        self.weights = shares[level] * chance * (numbers < self.count)
        self._by_place = _masks(agrees)

    def _willing(self, asked: Indices) -> Masks:
        if self.exact:
            return np.ascontiguousarray(self._by_place[:, : len(asked)])
        willing = np.empty((len(self.needs), len(asked)), dtype=np.uint64)
        for place, node in enumerate(asked.tolist()):
            if node not in self._drawn:
                rng = self.model.rng(self._stream, node)
                self._drawn[node] = self.model.drawn_willing(len(self.needs), rng)
            willing[:, place] = self._drawn[node]
        return willing

    def outcome(self, seeds: Indices, extras: Indices = NOBODY, chances: bool = False) -> Outcome:
        rules, lanes = self.model.rules, self.model.lanes
        unsure = NOBODY
        if rules.terms.decline:
            unsure = seeds[~np.isin(seeds, rules.named["confirmed"])]
        sure = np.concatenate((rules.named["already"], seeds[~np.isin(seeds, unsure)]))
        reach = np.empty(self.weights.shape, dtype=np.int32)
        reached, with_extra = np.zeros(len(lanes.active) * chances), np.zeros(len(extras))
        self.model.clear()
        before = lanes.tally[WORK]
        people = (sure, unsure, self._willing(unsure))
        measure(lanes, self.needs, self.weights, *people, reach, reached, extras, with_extra)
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


def _masks(bits: NDArray[np.bool_]) -> Masks:
    packed = np.ascontiguousarray(np.packbits(bits, axis=-1, bitorder="little"))
    return packed.view("<u8")[..., 0].astype(np.uint64)
