"""A fixed set of scenarios, in blocks of 64, on which lists are measured and compared.

A scenario is a p, a set of people who decline, and under loose terms, what each group needs and
whom it wins.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.simulator import RIVALS, STARTING, Simulator
from hdpso_core.cascade.draws import Masks, as_masks
from hdpso_core.cascade.lanes import WORK, measure
from hdpso_core.cascade.vectors import LANES
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.stop import Stop

NOBODY = np.empty(0, dtype=np.int32)
_FIRST_BLOCKS = 2**46  # A sample begins below this block, and the annealing's blocks above it.
_NO_HALT = Stop().flag


@dataclass(frozen=True, eq=False)
class Outcome:
    """A list on some scenarios. Those who joined in an earlier wave are counted as reached."""

    reach: NDArray[np.int32]
    weights: NDArray[np.float64]
    chances: NDArray[np.float64]  # Each node's chance of being reached, if that was asked for.
    with_extra: NDArray[np.float64]  # The mean reach with each extra person active too.
    work: int
    exact: bool

    @property
    def mean(self) -> float:
        """The expected reach."""
        return round(float((self.reach * self.weights).sum()), 9)

    @property
    def standard_error(self) -> float:
        """From the blocks' means, which are independent. Within a block, p is spread evenly."""
        return 0.0 if self.exact else standard_error(self.reach.mean(axis=1))

    def chance_from(self, line: float | None) -> float | None:
        """The chance of reaching at least so many, if there is such a line."""
        return None if line is None else round(float(self.weights[self.reach >= line].sum()), 6)


def standard_error(values: NDArray) -> float:
    """That of the mean of independent values."""
    return round(float(values.std(ddof=min(1, len(values) - 1)) / np.sqrt(len(values))), 6)


class Scenarios:
    """Every scenario of a list of `asked` people, if `blocks` hold them all, and else a sample."""

    def __init__(self, simulator: Simulator, asked: int, blocks: int, stream: int) -> None:
        self.simulator, self._stream = simulator, stream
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
            # The engine draws by a block's number, and takes that modulo the tables' length.
            length = len(self._rule.edges.shifts)
            first = int(simulator.rng(STARTING, stream, 0).integers(_FIRST_BLOCKS))
            self._first_block = first - first % length

    def _enumerate(self, asked: int, blocks: int) -> None:
        rules, (ps, shares) = self.simulator.rules, self.simulator.p_levels
        decline = rules.terms.decline
        unsure = max(0, asked - len(rules.named["confirmed"])) if decline else 0
        self.count = len(ps) << unsure
        numbers = np.arange(blocks * LANES).reshape(-1, LANES)
        level = (numbers >> unsure) % len(ps)
        agrees = (numbers[:, None, :] >> np.arange(unsure)[:, None] & 1).astype(np.bool_)
        chance = np.where(agrees, 1 - decline, decline).prod(axis=1)
        self._rule = self.simulator.listed_rule(ps[level])
        self.weights = shares[level] * chance * (numbers < self.count)
        self._by_place = as_masks(agrees)

    def _willing(self, asked: Indices) -> Masks:
        """By `[block, place]`. In a sample it goes by person, so that two lists meet one luck."""
        if self.exact:
            return np.ascontiguousarray(self._by_place[:, : len(asked)])
        willing = np.empty((len(self.weights), len(asked)), dtype=np.uint64)
        for place, node in enumerate(asked.tolist()):
            if node not in self._drawn:
                rng = self.simulator.rng(self._stream, node)
                self._drawn[node] = self.simulator.drawn_willing(len(self.weights), rng)
            willing[:, place] = self._drawn[node]
        return willing

    def _sure_and_unsure(self, seeds: Indices) -> tuple[Indices, Indices]:
        rules = self.simulator.rules
        sure = np.ones(len(seeds), dtype=np.bool_)
        if rules.terms.decline:
            sure = np.isin(seeds, rules.named["confirmed"])
        return np.concatenate((rules.named["already"], seeds[sure])), seeds[~sure]

    def outcome(self, seeds: Indices, extras: Indices = NOBODY, chances: bool = False) -> Outcome:
        """Run the list in every scenario, and then again with each of the `extras`."""
        rules, lanes = self.simulator.rules, self.simulator.lanes
        sure, unsure = self._sure_and_unsure(seeds)
        reach = np.empty(self.weights.shape, dtype=np.int32)
        reached, with_extra = np.zeros(len(lanes.audience) if chances else 0), np.zeros(len(extras))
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
            _NO_HALT,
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
        """The mean reach if one of the extras were asked too."""
        outcome, decline = self.outcome(seeds, extras), self.simulator.rules.terms.decline
        return np.round(decline * outcome.mean + (1 - decline) * outcome.with_extra, 9)

    def means_on_shares(self, lists: Sequence[Indices]) -> NDArray[np.float64]:
        """The mean reach of lists that take a part of a sample each, so that many cost as one.

        If the scenarios are exact, each list meets them all.
        """
        if self.exact:
            return np.array([self.mean(seeds) for seeds in lists])
        simulator, rng = self.simulator, self.simulator.rng(RIVALS, self._stream)
        lists = lists[: len(self.weights)]
        blocks = len(self.weights) // len(lists)
        reach = np.empty((len(lists), blocks, LANES), dtype=np.int32)
        for number, seeds in enumerate(lists):
            sure, unsure = self._sure_and_unsure(seeds)
            willing = simulator.drawn_willing(blocks * len(unsure), rng)
            measure(
                simulator.lanes,
                self._rule,
                self._first_block + number * blocks,
                self.weights[:blocks],
                sure,
                unsure,
                willing.reshape(blocks, len(unsure)),
                reach[number],
                np.zeros(0),
                NOBODY,
                np.zeros(0),
                _NO_HALT,
            )
        return reach.mean(axis=(1, 2)) + simulator.rules.joined


def work_of_block(simulator: Simulator, seeds: Indices) -> int:
    """What 64 scenarios of this list cost, to fit their number to a size of problem."""
    return Scenarios(simulator, len(seeds), 1, STARTING).outcome(seeds).work
