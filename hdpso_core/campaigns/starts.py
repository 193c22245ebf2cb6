"""Where the search begins. Good lists lie in a few far-apart corners, so it tries many starts."""

import numpy as np

from hdpso_core.campaigns.editing import Effort, annealed, cut_down
from hdpso_core.campaigns.feasible import allowed_list, has_list
from hdpso_core.campaigns.rivals import by_group_count
from hdpso_core.campaigns.rules import Rules
from hdpso_core.campaigns.scenarios import Scenarios
from hdpso_core.campaigns.simulator import CHOOSING, STARTING, Simulator
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.annealing.moves import MEMORY
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.hdpso_plus import hdpso_plus
from hdpso_core.methods.plus_parameters import PlusParameters
from hdpso_core.methods.stop import Stop

_QUICK_EFFORT = 0.01
_HARDER = 0.04
_GOLDEN = 0.618
# The starts that are the earlier list, if there is one, and those in most groups.
_PLACE_OF_THE_EARLIER, _PLACE_OF_THE_RIVAL = 1, 8
# A start's length, as a share of what the terms allow. A short one leaves room for those who cover
# for its people, and an empty one is built under the terms from its first person on. A long one is
# cut down: it is far easier to start a wave with too many, and then to shed some.
_LENGTHS = (1.0, 0.0, 0.7, 1.4, 0.85, 0.55, 1.0, 1.8)


def start(simulator: Simulator, place: int, work: float, stop: Stop) -> Indices:
    """An allowed list, which may have room left."""
    rules, terms, rng = simulator.rules, simulator.rules.terms, simulator.rng(STARTING, place)
    length = _LENGTHS[place % len(_LENGTHS)]
    if place == 0 and terms.certain and terms.rounds is None:
        # The very run that `hdpso run` makes, so that on the paper's problem we never do worse.
        rng = np.random.default_rng(simulator.random_seed)
        return hdpso_plus_list(
            simulator, rules, terms.low, rng, stop, effort=PlusParameters().effort
        )
    if place == _PLACE_OF_THE_EARLIER:
        return allowed_list(rules, rules.named["earlier"])
    if place == _PLACE_OF_THE_RIVAL:
        return allowed_list(rules, by_group_count(rules)[: rules.most])
    if not length or stop.is_set():
        return allowed_list(rules)
    # Successive places cover the range evenly, and go a little above: a list that holds there has
    # something to spare for refusals. Where a wave can hardly be started, only low p finds it.
    height = (0.75 + place * _GOLDEN) % 1
    low, high = simulator.p_range
    p = min(1.0, low + height * (high - low + _HARDER))
    if length <= 1:
        return hdpso_plus_list(simulator, rules, p, rng, stop, length)
    wider = rules.with_limit(
        terms.k and round(terms.k * length), terms.budget and terms.budget * length
    )
    if not has_list(wider):
        return allowed_list(rules)
    seeds = hdpso_plus_list(simulator, wider, p, rng, stop)
    memory = np.resize(np.append(seeds, np.int32(-1)), MEMORY)
    seeds, _ = annealed(simulator, wider, seeds, memory, Effort(work / 2, 0.0, 2), rng, stop)
    return cut_down(rules, seeds, Scenarios(simulator, len(seeds), 2, CHOOSING), work, stop)


def hdpso_plus_list(
    simulator: Simulator,
    rules: Rules,
    p: float,
    rng: np.random.Generator,
    stop: Stop,
    length: float = 1.0,
    effort: float | None = None,
) -> Indices:
    """HDPSO+'s list for the paper's problem at this p, as far as the terms allow it."""
    k = rules.most
    if rules.terms.budget is not None and rules.free.any():
        # HDPSO+ knows no costs, so it gets as many seeds as would fit if they were fairly cheap.
        usual = np.quantile(rules.costs[rules.free], 0.3)
        k = int(min(rules.allowance / max(usual, 1e-9), k))
    problem = Problem(simulator.open_groups, max(1, round(k * length)), p)
    for step in hdpso_plus(problem, PlusParameters(effort=effort or _QUICK_EFFORT), rng, stop):
        seeds = step.seeds
        if stop.is_set():
            break
    return allowed_list(rules, seeds)
