"""What a campaign's scenarios are drawn from, and the engine's state for running them."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.campaigns import resting
from hdpso_core.campaigns.engine_groups import EngineGroups
from hdpso_core.campaigns.learning import WaveFit, fitted_to_wave
from hdpso_core.campaigns.rules import Rules
from hdpso_core.cascade.draws import Masks, Rule, as_masks
from hdpso_core.cascade.lanes import Lanes, new_lanes
from hdpso_core.cascade.vectors import LANES
from hdpso_core.hypergraph import Hypergraph, from_memberships

ParallelMap = Callable[
    [Callable[[Any], Any], Iterable[Any]], Iterable[Any]
]  # A `map`, on any threads.

# Each use has its own stream of random numbers, so that what is reported was never searched on.
SEARCHING, CHOOSING, FINAL_CHOICE, REPORTING, STARTING, CURVE, LEARNING, RIVALS = range(8)
_BLOCKS_FOR_THE_SEARCH = 128


class Simulator:
    """Draws scenarios under the rules, or with the common p `fixed_p` in place of their range.

    After a wave it first learns the settings that are `fitted` to it. Any thread may use it.
    """

    def __init__(
        self,
        rules: Rules,
        random_seed: int,
        fixed_p: float | None = None,
        fitted: WaveFit | None = None,
    ) -> None:
        self.rules, self.random_seed, self._fixed_p = rules, random_seed, fixed_p
        if rules.terms.after_wave and fitted is None:
            fitted = fitted_to_wave(rules, self.rng(LEARNING))
        self.fitted = fitted
        # Where p mostly lies, and the lowest that it can be.
        self.p_range, lowest = rules.terms.p, rules.terms.low
        if fixed_p is not None:
            self.p_range, lowest = (fixed_p, fixed_p), fixed_p
        elif fitted:
            self.p_range, lowest = fitted.learned().p, fitted.ps.min()
        self._groups = EngineGroups(rules, lowest)
        self.wiring = self._groups.wiring
        self._own = threading.local()

    def at(self, p: float) -> Simulator:
        """The same, if p were known."""
        return Simulator(self.rules, self.random_seed, p, self.fitted)

    @property
    def lanes(self) -> Lanes:
        """This thread's cascades. Those who have joined are in the groups' needs, and not here."""
        if not hasattr(self._own, "lanes"):
            rules = self.rules
            still = np.concatenate((rules.named["never"], rules.named["joined"]))
            self._own.lanes = new_lanes(self.wiring, rules.audience, rules.terms.rounds, still)
        return self._own.lanes

    def rng(self, *stream: int) -> Generator:
        """The random numbers of one use. They follow from the random seed and `stream` alone."""
        return np.random.default_rng(np.random.SeedSequence(self.random_seed, spawn_key=stream))

    def drawn_rule(self, blocks: int, stream: int) -> Rule:
        """Scenarios for so many blocks. Fewer blocks of a stream are the first of more."""
        if self.fitted:
            return self._rule_at_rest(self.fitted, blocks, stream)
        (low, high), (least, most) = self.p_range, self.rules.terms.follow
        draws = self.rng(stream).random((blocks, 2, LANES))
        places = (np.arange(LANES) + draws[:, 0]) / LANES  # Every block covers p's range evenly.
        return self._groups.rule(low + (high - low) * places, least + (most - least) * draws[:, 1])

    def _rule_at_rest(self, fitted: WaveFit, blocks: int, stream: int) -> Rule:
        blocks = min(blocks, resting.most_blocks(self.rules, self._groups))
        picks = self.rng(stream).integers(len(fitted.ps), size=(blocks, LANES))
        ps = fitted.ps[picks] if self._fixed_p is None else np.full(picks.shape, self._fixed_p)
        follows, rng = fitted.follows[picks], self.rng(LEARNING, stream)
        needs = resting.needs_at_rest(self.rules, self._groups, ps, follows, rng)
        return self._groups.rule(ps, follows, **needs)

    @cached_property
    def rule_for_search(self) -> Rule:
        """The scenarios that all annealing draws from."""
        return self.drawn_rule(_BLOCKS_FOR_THE_SEARCH, SEARCHING)

    def listed_rule(self, ps: NDArray) -> Rule:
        """The scenarios with these values of p, where nothing else about the groups is drawn."""
        return self._groups.rule(ps, 1.0)

    def drawn_willing(self, count: int, rng: Generator) -> Masks:
        """For so many who are asked, the lanes in which each says yes."""
        return as_masks(rng.random((count, LANES)) >= self.rules.terms.decline)

    @cached_property
    def p_levels(self) -> tuple[NDArray, NDArray]:
        """A p from each stretch of the range in which no need changes, and that stretch's share."""
        low, high = self.p_range
        if low == high:
            return np.array([low]), np.ones(1)
        sizes = np.diff(self.wiring.edge_start).tolist()
        offsets = (self._groups.thresholds - self.rules.terms.middle).tolist()
        kinds = set(zip(sizes, offsets, strict=True))
        steps = np.concatenate([[low, high], *(np.arange(n) / n - offset for n, offset in kinds)])
        steps = np.unique(steps[(steps >= low) & (steps <= high)].round(12))
        return (steps[1:] + steps[:-1]) / 2, np.diff(steps) / (steps[-1] - steps[0])

    def exact_blocks(self, asked: int) -> int | None:
        """How many blocks hold every scenario of a list of so many, if they can be listed."""
        if self.rules.terms.loose:
            return None
        unsure = asked - len(self.rules.named["confirmed"]) if self.rules.terms.decline else 0
        return -(-(len(self.p_levels[0]) << min(max(unsure, 0), 40)) // LANES)

    @cached_property
    def open_groups(self) -> Hypergraph:
        """The groups that are on and mostly still to win, for a method that knows no terms."""
        rules, hypergraph = self.rules, self.rules.hypergraph
        gone = rules.members_among(np.concatenate((rules.named["never"], rules.named["joined"])))
        kept = np.isfinite(rules.thresholds) & (2 * gone <= hypergraph.sizes)
        if kept.all() or not kept.any():
            return hypergraph
        edges = np.repeat(np.arange(hypergraph.hyperedge_count), hypergraph.sizes)
        return from_memberships(
            hypergraph.labels, hypergraph.edge_nodes[kept[edges]], edges[kept[edges]]
        )
