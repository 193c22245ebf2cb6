"""From one allowed list to another: filled up, cut down or annealed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hdpso_core.campaigns.feasible import allowed_list
from hdpso_core.campaigns.rules import Rules, indices
from hdpso_core.campaigns.scenarios import Scenarios
from hdpso_core.campaigns.simulator import Simulator
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.annealing.moves import SIZE, Limits, new_draft
from hdpso_core.methods.annealing.steps import Annealing, anneal
from hdpso_core.methods.stop import Stop

_WIDTH = 16
_STEPS_A_SWAP = 0.02


@dataclass(frozen=True)
class Effort:
    """How long a spell of annealing lasts, how hot it is, and the most blocks for a comparison."""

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
    """The list and its memory after some annealing. `rules` may set other limits."""
    terms, draft = rules.terms, new_draft(_limits(rules), seeds, memory)
    if not len(draft.pool):
        return seeds, memory
    both = terms.k is not None and terms.budget is not None
    how = Annealing(
        willing=simulator.drawn_willing(1024 + draft.most, rng),
        certain=terms.certain,
        place_price=rules.allowance / max(1, rules.most) if both else 0.0,
        temperature=float(effort.temperature),
        width=_WIDTH,
        patience=effort.patience,
        # A small problem has few swaps to try, and is done long before its work is spent.
        steps=30 + int(_STEPS_A_SWAP * rules.most * len(draft.pool)),
        work=int(effort.work),
    )
    anneal(simulator.lanes, simulator.rule_for_search, draft, how, rng, stop.flag)
    found = indices([*rules.named["confirmed"], *draft.seeds[: draft.tally[SIZE]]])
    # The kernel's running total of the costs may have drifted by a rounding error.
    return found if rules.allows(found) else seeds, draft.memory


def _limits(rules: Rules) -> Limits:
    """The terms as arrays. Those who confirmed never decline, so they are kept off the list."""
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
    people = np.flatnonzero(rules.additions(seeds))
    merit = (rules.group_counts[people] + rules.audience[people]).astype(np.float64)
    if rules.terms.budget is not None:
        merit /= rules.costs[people] + 1e-9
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
    """A list that was allowed under wider limits, less those who are missed least.

    Dropping one changes what the others are worth, so it looks again as often as `work` allows.
    """
    while not rules.allows(seeds) and not stop.is_set():
        reported = scenarios.outcome(seeds)
        spare = np.append(rules.shortfall(seeds) < 0, True)[rules.parts[seeds]].all(axis=1)
        loose = seeds[rules.free[seeds] & spare]
        if (
            not len(loose)
            or (rules.shortfall(seeds) > 0).any()
            or reported.work * len(loose) > work
        ):
            break
        losses = np.array([reported.mean - scenarios.mean(seeds[seeds != node]) for node in loose])
        excess = len(seeds) - rules.most
        if rules.cost_of(seeds) > rules.allowance:
            losses /= rules.costs[loose] + 1e-9
            excess = max(excess, int(len(seeds) * (1 - rules.allowance / rules.cost_of(seeds))))
        looks = work // (reported.work * len(loose))
        work -= reported.work * len(loose)
        going = loose[np.argsort(losses, kind="stable")[: max(1, int(-(-excess // looks)))]]
        seeds = np.setdiff1d(seeds, going)
    if rules.allows(seeds):
        return seeds
    by_groups = np.argsort(-rules.group_counts[seeds], kind="stable")
    return allowed_list(rules, seeds[by_groups])


def without_spare(
    scenarios: Scenarios, seeds: Indices, order: Indices, loss: float, overdue: Callable[[], bool]
) -> Indices:
    """The list without those of `order` whom it can spare in turn, for this much reach in all."""
    rules, least = scenarios.simulator.rules, scenarios.mean(seeds) - loss
    for node in order[rules.free[order]]:
        rest = seeds[seeds != node]
        if overdue():
            break
        if not (rules.shortfall(rest) > 0).any() and scenarios.mean(rest) >= least:
            seeds = rest
    return seeds
