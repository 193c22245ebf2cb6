"""Learning from a wave: which settings fit who joined, and whether the groups explain it at all."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.campaigns.answer import Learned
from hdpso_core.campaigns.engine_groups import EngineGroups
from hdpso_core.campaigns.rules import Rules
from hdpso_core.cascade.lanes import measure, new_lanes
from hdpso_core.cascade.simulating import NO_HALT, NOBODY
from hdpso_core.cascade.vectors import LANES
from hdpso_core.cascade.wiring import Wiring

_WORK = 3e8  # About a second.
_WORK_A_MEMBERSHIP = 12  # In a block, over both of its runs, if the cascade goes everywhere.
_LEAST_BLOCKS, _MOST_BLOCKS = 32, 512
_KEPT = 128  # Scenarios. Fewer would give noisy percentiles, and more would fit less closely.
# A fit is poor if it is wrong about this share of those who followed, and more than a few people.
_MANY_WRONG, _FEW_WRONG = 0.4, 5
# A permutation test: of so many random sets, this share may be as close as those who joined.
_RANDOM_SETS, _SIGNIFICANCE = 200, 0.05


class WaveFit(NamedTuple):
    """The p and the follow of each of the scenarios that came nearest to what happened.

    The fit is `poor` if even those scenarios are wrong about many people.
    """

    ps: NDArray[np.float64]
    follows: NDArray[np.float64]
    poor: bool

    def learned(self) -> Learned:
        """The 10th and 90th percentiles of both settings."""
        return Learned(_percentiles(self.ps), _percentiles(self.follows))


def _percentiles(values: NDArray) -> tuple[float, float]:
    low, high = np.quantile(values, [0.1, 0.9]).round(6).tolist()
    return low, high


def fitted_to_wave(rules: Rules, rng: Generator) -> WaveFit:
    """Learn p and follow: run many scenarios of the wave, and keep those nearest to the facts.

    This is approximate Bayesian computation, with the ranges of the terms as the prior. A scenario
    reaches some who did not join, and misses some who did. The larger of those two counts is its
    difference from the facts.
    """
    terms, groups = rules.terms, EngineGroups(rules, rules.terms.low)
    affordable = _WORK / (_WORK_A_MEMBERSHIP * rules.hypergraph.membership_count)
    shape = (int(np.clip(affordable, _LEAST_BLOCKS, _MOST_BLOCKS)), LANES)
    ps, follows = rng.uniform(*terms.p, shape), rng.uniform(*terms.follow, shape)
    rule = groups.rule(ps, follows)
    first_block = shape[0] * int(rng.integers(2**30))  # A multiple, so it takes the first of `ps`.
    joined = np.zeros(rules.hypergraph.node_count, dtype=np.bool_)
    joined[rules.named["joined"]] = True
    wiring = _passed_on_only_by(joined, groups.wiring)

    def reached_among(counted: NDArray[np.bool_]) -> NDArray[np.int32]:
        reach = np.empty(shape, dtype=np.int32)
        measure(
            new_lanes(wiring, counted, never=rules.named["never"]),
            rule,
            first_block,
            weights=np.ones(shape),
            sure=rules.named["went_first"],
            asked=NOBODY,
            willing=np.empty((shape[0], 0), dtype=np.uint64),
            reach=reach,
            chances=np.empty(0),
            extras=NOBODY,
            with_extra=np.empty(0),
            halt=NO_HALT,
        )
        return reach

    wrongly_reached = reached_among(~joined)
    missed = joined.sum() - reached_among(joined)
    difference = np.maximum(wrongly_reached, missed)
    nearest = np.argsort(difference, axis=None, kind="stable")[:_KEPT]
    followers = joined.sum() - len(rules.named["went_first"])
    poor = np.median(difference.ravel()[nearest]) > max(_FEW_WRONG, _MANY_WRONG * followers)
    return WaveFit(ps.ravel()[nearest], follows.ravel()[nearest], bool(poor))


def _passed_on_only_by(joined: NDArray[np.bool_], wiring: Wiring) -> Wiring:
    """Groups in which everyone can be won, but only those who joined count towards the need.

    Otherwise one person who is wrongly reached could set off hundreds more. A scenario that stalls
    would then always seem nearer than one that spreads, and the learned p would be too high.
    """
    group_counts = np.diff(wiring.node_start)
    node_start = np.concatenate(([0], np.where(joined, group_counts, 0).cumsum())).astype(np.uint32)
    node_edges = wiring.node_edges[np.repeat(joined, group_counts)]
    return wiring._replace(node_start=node_start, node_edges=node_edges)


def groups_explain(rules: Rules, rng: Generator) -> bool | None:
    """Whether those who joined share more groups than random sets of as many people do.

    Those who went first were chosen for sharing groups, so every set has them too. It is None if
    the sets cannot differ, as when nobody else joined.
    """
    first, hypergraph = rules.named["went_first"], rules.hypergraph
    others = np.setdiff1d(np.arange(hypergraph.node_count), [*first, *rules.named["never"]])
    count = len(rules.named["joined"]) - len(first)
    if not 0 < count < len(others):
        return None
    # A pair in a large group counts for less, or else one mailing list would decide.
    weights = np.where(rules.is_on, 1 / hypergraph.sizes, 0)

    def closeness(nodes: NDArray) -> float:
        """The weighted number of pairs of these people that share a group."""
        among = rules.members_among(nodes)
        return round(float((weights * among * (among - 1)).sum()), 6)

    observed = closeness(rules.named["joined"])
    by_chance = (
        closeness(np.append(first, rng.choice(others, count, replace=False)))
        for _ in range(_RANDOM_SETS)
    )
    return sum(value >= observed for value in by_chance) <= _SIGNIFICANCE * _RANDOM_SETS
