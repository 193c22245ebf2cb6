"""Measures lists on a fixed set of scenarios, so that any two lists meet the same luck.

A scenario is a value of p, and a reply from each person. With `scatter` or `follow`, it is also
what each group needs and which members it wins.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.simulator import RIVALS, STARTING, Simulator
from hdpso_core.cascade.draws import Masks, as_masks
from hdpso_core.cascade.lanes import WORK, measure
from hdpso_core.cascade.simulating import NO_HALT, NOBODY
from hdpso_core.cascade.vectors import LANES
from hdpso_core.hypergraph import Indices

REACH_ROUNDING = 1e-8  # Two mean reaches that differ by less are equal, but for rounding.
_FIRST_BLOCKS = 2**46  # A sample begins below this block, and the annealing's blocks above it.


@dataclass(frozen=True, eq=False)
class Outcome:
    """How a list did in each of some scenarios. Those who joined earlier count as reached."""

    reach: NDArray[np.int32]  # By `[block, lane]`.
    weights: NDArray[np.float64]  # Each scenario's chance, likewise.
    chances: NDArray[np.float64]  # Each node's chance of being reached, if that was asked for.
    with_extra: NDArray[np.float64]  # The mean reach with each extra person active too.
    work: int
    exact: bool

    @property
    def mean(self) -> float:
        """The expected reach."""
        return round(float((self.reach * self.weights).sum()), 9)

    @property
    def work_a_block(self) -> float:
        """The mean work of one block of these scenarios."""
        return self.work / len(self.reach)

    @property
    def standard_error(self) -> float:
        """The error of `mean`, from the blocks' means: a block's own lanes are not independent."""
        return 0.0 if self.exact else standard_error(self.reach.mean(axis=1))

    def chance_from(self, line: float | None) -> float | None:
        """The chance of reaching at least `line` people, or None if there is no line."""
        return None if line is None else round(float(self.weights[self.reach >= line].sum()), 6)


def standard_error(values: NDArray) -> float:
    """The standard error of the mean of independent values."""
    return round(float(values.std(ddof=min(1, len(values) - 1)) / np.sqrt(len(values))), 6)


class Scenarios:
    """The scenarios on which lists of up to `asked` people are measured.

    If all that can happen fits in so many `blocks`, they are `exact`, and each is weighted by its
    chance. Otherwise they are a sample, drawn from this `stream` of random numbers.
    """

    def __init__(self, simulator: Simulator, asked: int, blocks: int, stream: int) -> None:
        self.simulator = simulator
        self._stream = stream
        self._drawn: dict[int, Masks] = {}
        needed = simulator.exact_blocks(asked)
        self.exact = needed is not None and needed <= blocks
        self._first_block = 0
        if needed is not None and self.exact:
            self._enumerate(asked, needed)
        else:
            self._rule = simulator.drawn_rule(blocks, stream)
            self.weights = np.full((blocks, LANES), 1 / (blocks * LANES))
            self.count = blocks * LANES
            # A block's number seeds its draws, and modulo the tables' length it picks its row.
            # So the first block is random, but a multiple of that length.
            length = len(self._rule.edges.shifts)
            first = int(simulator.rng(STARTING, stream, 0).integers(_FIRST_BLOCKS))
            self._first_block = first - first % length

    @property
    def blocks(self) -> int:
        """How many blocks the scenarios fill."""
        return len(self.weights)

    def _enumerate(self, asked: int, blocks: int) -> None:
        """List every scenario. The low bits of its number are the replies, and the rest pick p."""
        ps, shares = self.simulator.p_levels
        decline, unsure = self.simulator.rules.terms.decline, self.simulator.unsure_among(asked)
        self.count = len(ps) << unsure
        numbers = np.arange(blocks * LANES).reshape(-1, LANES)
        level = (numbers >> unsure) % len(ps)
        places = np.arange(unsure)[:, None]
        agrees = ((numbers[:, None, :] >> places) & 1).astype(np.bool_)  # `[block, place, lane]`
        chance = np.where(agrees, 1 - decline, decline).prod(axis=1)
        self._rule = self.simulator.listed_rule(ps[level])
        self.weights = np.where(numbers < self.count, shares[level] * chance, 0)
        self._by_place = as_masks(agrees)

    def _willing(self, asked: Indices) -> Masks:
        """The lanes in which each of the `asked` says yes, by `[block, place on the list]`.

        In a sample, a person gives the same replies on whichever list they are.
        """
        if self.exact:
            return np.ascontiguousarray(self._by_place[:, : len(asked)])
        willing = np.empty((self.blocks, len(asked)), dtype=np.uint64)
        for place, node in enumerate(asked.tolist()):
            if node not in self._drawn:
                rng = self.simulator.rng(self._stream, node)
                self._drawn[node] = self.simulator.drawn_willing(self.blocks, rng)
            willing[:, place] = self._drawn[node]
        return willing

    def _sure_and_unsure(self, seeds: Indices) -> tuple[Indices, Indices]:
        """Those who are active from the start for certain, and those who may decline."""
        rules = self.simulator.rules
        sure = np.ones(len(seeds), dtype=np.bool_)
        if rules.terms.decline:
            sure = np.isin(seeds, rules.named["confirmed"])
        return np.concatenate((rules.named["already"], seeds[sure])), seeds[~sure]

    def outcome(self, seeds: Indices, extras: Indices = NOBODY, chances: bool = False) -> Outcome:
        """Run the list in every scenario, and then again with each of the `extras`.

        With `chances`, it also finds each node's chance of being reached.
        """
        rules, lanes = self.simulator.rules, self.simulator.lanes
        sure, unsure = self._sure_and_unsure(seeds)
        reach = np.empty(self.weights.shape, dtype=np.int32)
        reached = np.zeros(len(lanes.audience) if chances else 0)
        with_extra = np.zeros(len(extras))
        before = lanes.tally[WORK]
        measure(
            lanes,
            self._rule,
            self._first_block,
            self.weights,
            sure,
            unsure,
            self._willing(unsure),
            reach,
            reached,
            extras,
            with_extra,
            NO_HALT,
        )
        if chances:
            reached[rules.named["joined"]] = 1
        reach += rules.joined
        work = int(lanes.tally[WORK] - before)
        return Outcome(reach, self.weights, reached, with_extra + rules.joined, work, self.exact)

    def mean(self, seeds: Indices) -> float:
        """The list's expected reach."""
        return self.outcome(seeds).mean

    def with_each(self, seeds: Indices, extras: Indices) -> NDArray[np.float64]:
        """For each of the `extras`, the list's mean reach if that one were asked too."""
        outcome, decline = self.outcome(seeds, extras), self.simulator.rules.terms.decline
        return np.round(decline * outcome.mean + (1 - decline) * outcome.with_extra, 9)

    def means_on_shares(self, lists: Sequence[Indices]) -> NDArray[np.float64]:
        """The mean reach of each list on its own share of the sample, so that many cost as one.

        If the scenarios are exact, each list runs them all.
        """
        if self.exact:
            return np.array([self.mean(seeds) for seeds in lists])
        simulator, rng = self.simulator, self.simulator.rng(RIVALS, self._stream)
        lists = lists[: self.blocks]
        blocks = self.blocks // len(lists)
        reach = np.empty((len(lists), blocks, LANES), dtype=np.int32)
        for number, seeds in enumerate(lists):
            sure, unsure = self._sure_and_unsure(seeds)
            willing = simulator.drawn_willing(blocks * len(unsure), rng)
            measure(
                simulator.lanes,
                self._rule,
                first_block=self._first_block + number * blocks,
                weights=self.weights[:blocks],
                sure=sure,
                asked=unsure,
                willing=willing.reshape(blocks, len(unsure)),
                reach=reach[number],
                chances=np.zeros(0),
                extras=NOBODY,
                with_extra=np.zeros(0),
                halt=NO_HALT,
            )
        return reach.mean(axis=(1, 2)) + simulator.rules.joined


def work_of_block(simulator: Simulator, seeds: Indices) -> int:
    """The work of running this list on one block. It tells how many blocks can be afforded."""
    return Scenarios(simulator, len(seeds), 1, STARTING).outcome(seeds).work
