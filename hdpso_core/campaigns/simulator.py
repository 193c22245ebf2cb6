"""Draws a campaign's scenarios, and holds the engine's arrays for running them."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from functools import cached_property
from math import ceil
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

# Python's `map`, or that of a pool of threads.
ParallelMap = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]

# Each use has its own stream of random numbers, so that what is reported was never searched on.
SEARCHING, CHOOSING, FINAL_CHOICE, REPORTING, STARTING, CURVE, LEARNING, RIVALS = range(8)
_BLOCKS_FOR_THE_SEARCH = 128  # So many values of p and follow that no list can be fitted to them.
_MOST_REPLIES_COUNTED = 40  # 2**40 scenarios are already far more than could be run.


class Simulator:
    """Draws scenarios under a campaign's `Rules`, each set of them as the engine's `Rule`.

    With `fixed_p`, that takes the place of the range of p. After a wave it first learns the
    settings that fit it, unless they are given as `fitted`. Any thread may use it.
    """

    def __init__(
        self,
        rules: Rules,
        random_seed: int,
        fixed_p: float | None = None,
        fitted: WaveFit | None = None,
    ) -> None:
        self.rules = rules
        self.random_seed = random_seed
        self._fixed_p = fixed_p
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
        self._of_thread = threading.local()

    def at(self, p: float) -> Simulator:
        """This simulator, if p were known to have this value."""
        return Simulator(self.rules, self.random_seed, p, self.fitted)

    @property
    def lanes(self) -> Lanes:
        """This thread's arrays for running cascades.

        Those who have joined take no part in them: they are already taken off their groups' needs.
        """
        if not hasattr(self._of_thread, "lanes"):
            rules = self.rules
            out_of_reach = np.concatenate((rules.named["never"], rules.named["joined"]))
            self._of_thread.lanes = new_lanes(
                self.wiring, rules.audience, rules.terms.rounds, out_of_reach
            )
        return self._of_thread.lanes

    def rng(self, *stream: int) -> Generator:
        """The random numbers of one use. They follow from the random seed and `stream` alone."""
        return np.random.default_rng(np.random.SeedSequence(self.random_seed, spawn_key=stream))

    def drawn_rule(self, blocks: int, stream: int) -> Rule:
        """Draw so many blocks of scenarios. A smaller number gives the first of the same ones."""
        if self.fitted:
            return self._rule_at_rest(self.fitted, blocks, stream)
        low, high = self.p_range
        least, most = self.rules.terms.follow
        draws = self.rng(stream).random((blocks, 2, LANES))
        places = (np.arange(LANES) + draws[:, 0]) / LANES  # Every block covers p's range evenly.
        ps = low + (high - low) * places
        follows = least + (most - least) * draws[:, 1]
        return self._groups.rule(ps, follows)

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
        return self._groups.rule(ps, follows=1.0)

    def drawn_willing(self, count: int, rng: Generator) -> Masks:
        """Draw the replies of `count` people: for each, the lanes in which they say yes."""
        return as_masks(rng.random((count, LANES)) >= self.rules.terms.decline)

    @cached_property
    def p_levels(self) -> tuple[NDArray, NDArray]:
        """The values of p that behave differently, and the chance of each.

        A group of five needs three members for any p above 0.4 and up to 0.6. So the range of p
        falls into stretches in which no group's need changes, and one p from each stands for it.
        """
        low, high = self.p_range
        if low == high:
            return np.array([low]), np.ones(1)
        sizes = np.diff(self.wiring.edge_start).tolist()
        offsets = (self._groups.thresholds - self.rules.terms.middle).tolist()
        kinds = set(zip(sizes, offsets, strict=True))
        changes = [np.arange(size) / size - offset for size, offset in kinds]
        steps = np.concatenate([[low, high], *changes])
        steps = np.unique(steps[(steps >= low) & (steps <= high)].round(12))
        return (steps[1:] + steps[:-1]) / 2, np.diff(steps) / (steps[-1] - steps[0])

    def unsure_among(self, asked: int) -> int:
        """How many may decline, on a list of so many."""
        if not self.rules.terms.decline:
            return 0
        return max(0, asked - len(self.rules.named["confirmed"]))

    def exact_blocks(self, asked: int) -> int | None:
        """How many blocks hold every scenario of a list of so many. None under loose terms."""
        if self.rules.terms.loose:
            return None
        ps, _ = self.p_levels
        replies = 2 ** min(self.unsure_among(asked), _MOST_REPLIES_COUNTED)
        return ceil(len(ps) * replies / LANES)

    @cached_property
    def open_groups(self) -> Hypergraph:
        """The hypergraph for a method that knows nothing of the terms.

        It lacks the groups that are off, and those in which most have joined or never will.
        """
        rules, hypergraph = self.rules, self.rules.hypergraph
        gone = rules.members_among(np.concatenate((rules.named["never"], rules.named["joined"])))
        kept = rules.is_on & (gone <= hypergraph.sizes / 2)
        if kept.all() or not kept.any():
            return hypergraph
        edges = np.repeat(np.arange(hypergraph.hyperedge_count), hypergraph.sizes)
        return from_memberships(
            hypergraph.labels, hypergraph.edge_nodes[kept[edges]], edges[kept[edges]]
        )
