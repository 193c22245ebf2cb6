"""Turns one list into another that the terms allow: by annealing, filling up or cutting down."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil

import numpy as np

from hdpso_core.campaigns.feasible import allowed_list
from hdpso_core.campaigns.rules import Rules, indices
from hdpso_core.campaigns.scenarios import Scenarios
from hdpso_core.campaigns.simulator import Simulator
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.annealing.moves import SIZE, TINY_COST, Limits, new_draft
from hdpso_core.methods.annealing.steps import Annealing, anneal
from hdpso_core.methods.stop import Stop

_MOVES_COMPARED = 16  # For each place that a step fills.
# A small problem has few swaps to try, and is done long before its work is spent. So the steps
# are limited too: a few to begin with, and one more for every fifty possible swaps.
_LEAST_STEPS, _STEPS_A_SWAP = 30, 0.02
_SPARE_REPLIES = 1024  # Drawn beyond one a place, so that each block can take other ones.


@dataclass(frozen=True)
class Effort:
    """How hard one call of `annealed` tries.

    `temperature` is the loss of reach that a step may typically bring and still be kept. `patience`
    is the most blocks on which a new list is compared with the old.
    """

    work: float
    temperature: float
    patience: int


def annealed(
    simulator: Simulator,
    rules: Rules,
    seeds: Indices,
    memory: Indices,
    effort: Effort,
    rng: np.random.Generator,
    stop: Stop,
) -> tuple[Indices, Indices]:
    """Improve a list by simulated annealing, and return it with its new `memory`.

    The memory holds people who were on the list before, and are worth trying again. `rules` may
    have other limits than the simulator's own.
    """
    terms, draft = rules.terms, new_draft(_limits(rules), seeds, memory)
    if not len(draft.pool):
        return seeds, memory
    has_both_limits = terms.k is not None and terms.budget is not None
    how = Annealing(
        willing=simulator.drawn_willing(_SPARE_REPLIES + draft.most, rng),
        certain=terms.certain,
        place_price=rules.allowance / max(1, rules.most) if has_both_limits else 0.0,
        temperature=float(effort.temperature),
        width=_MOVES_COMPARED,
        patience=effort.patience,
        steps=_LEAST_STEPS + int(_STEPS_A_SWAP * rules.most * len(draft.pool)),
        work=int(effort.work),
    )
    anneal(simulator.lanes, simulator.rule_for_search, draft, how, rng, stop.flag)
    found = indices([*rules.named["confirmed"], *draft.seeds[: draft.tally[SIZE]]])
    # The kernel's running total of the costs may have drifted by a rounding error.
    if not rules.allows(found):
        found = seeds
    return found, draft.memory


def _limits(rules: Rules) -> Limits:
    """The terms, as the annealing takes them.

    It lets anyone on its list decline. So those who have confirmed are given to it as `sure`, and
    their places and costs are taken off the limits.
    """
    confirmed = rules.named["confirmed"]
    return Limits(
        sure=np.concatenate((rules.named["already"], confirmed)),
        fixed=np.setdiff1d(rules.fixed, confirmed),
        free=rules.free,
        most=rules.most - len(confirmed),
        costs=rules.costs,
        budget=rules.allowance - rules.cost_of(confirmed),
        quotas=rules.parts,
        least=rules.shortfall(confirmed),
    )


def filled(rules: Rules, seeds: Indices) -> Indices:
    """An allowed list, with any room that it leaves given to those who are in most groups."""
    if len(seeds) == rules.most:
        return seeds
    people = rules.additions(seeds)
    merit = (rules.group_counts[people] + rules.audience[people]).astype(np.float64)
    if rules.terms.budget is not None:
        merit /= rules.costs[people] + TINY_COST
    nodes, left = seeds.tolist(), rules.allowance - rules.cost_of(seeds)
    for node in people[np.argsort(-merit, kind="stable")].tolist():
        if len(nodes) == rules.most:
            break
        if rules.costs[node] <= left:
            nodes.append(node)
            left -= rules.costs[node]
    return indices(nodes)


def cut_down(
    rules: Rules, seeds: Indices, scenarios: Scenarios, work: float, stop: Stop
) -> Indices:
    """Fit a list that is too long or too costly to the rules, by dropping those missed least.

    Dropping one changes what the others are worth, so they are measured again as often as `work`
    allows. Once it is spent, those who are in most groups stay.
    """
    while not rules.allows(seeds) and not stop.is_set():
        outcome, droppable = scenarios.outcome(seeds), _droppable(rules, seeds)
        work_a_pass = outcome.work * len(droppable)
        if not len(droppable) or not rules.meets_quotas(seeds) or work_a_pass > work:
            break
        losses = outcome.mean - np.array([scenarios.mean(seeds[seeds != one]) for one in droppable])
        excess = len(seeds) - rules.most
        if rules.cost_of(seeds) > rules.allowance:
            losses /= rules.costs[droppable] + TINY_COST
            excess = max(excess, int(len(seeds) * (1 - rules.allowance / rules.cost_of(seeds))))
        passes_left = work // work_a_pass
        work -= work_a_pass
        count = max(1, ceil(excess / passes_left))
        seeds = np.setdiff1d(seeds, droppable[np.argsort(losses, kind="stable")[:count]])
    if rules.allows(seeds):
        return seeds
    by_groups = np.argsort(-rules.group_counts[seeds], kind="stable")
    return allowed_list(rules, seeds[by_groups])


def _droppable(rules: Rules, seeds: Indices) -> Indices:
    """Those on the list who need not be, and whom no quota would miss."""
    # The last entry is for the part -1, which stands for a blank.
    has_spare = np.append(rules.shortfall(seeds) < 0, True)
    return seeds[rules.free[seeds] & has_spare[rules.parts[seeds]].all(axis=1)]


def without_spare(
    scenarios: Scenarios, seeds: Indices, order: Indices, loss: float, overdue: Callable[[], bool]
) -> Indices:
    """Drop the people of `order` in turn, but none who would bring the total loss above `loss`."""
    rules, least = scenarios.simulator.rules, scenarios.mean(seeds) - loss
    for node in order[rules.free[order]]:
        if overdue():
            break
        rest = seeds[seeds != node]
        if rules.meets_quotas(rest) and scenarios.mean(rest) >= least:
            seeds = rest
    return seeds
