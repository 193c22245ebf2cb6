"""Makes the lists that the search starts from.

Good lists often have nobody in common, and annealing seldom gets from one to another. So the
starts differ widely: in their length, and in the p that they were chosen for.
"""

import numpy as np

from hdpso_core.campaigns.editing import Effort, annealed, cut_down
from hdpso_core.campaigns.feasible import allowed_list, has_list
from hdpso_core.campaigns.rivals import by_group_count
from hdpso_core.campaigns.rules import Rules
from hdpso_core.campaigns.scenarios import Scenarios
from hdpso_core.campaigns.simulator import CHOOSING, STARTING, Simulator
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.annealing.moves import MEMORY, TINY_COST
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.hdpso_plus import hdpso_plus
from hdpso_core.methods.plus_parameters import PlusParameters
from hdpso_core.methods.stop import Stop

_QUICK_EFFORT = 0.01  # HDPSO+'s, for one start. There are dozens, and annealing improves each.
# Starts are chosen for values of p that cover its range, and go this much above it. A list that
# spreads there has something to spare for refusals.
_ABOVE_THE_RANGE = 0.04
# The first p lies so far up that range. Steps of the golden ratio then cover it evenly.
_FIRST_HEIGHT, _GOLDEN_RATIO = 0.75, 0.618
_CHEAP_QUANTILE = 0.3  # Under a budget, a good list has mostly people who cost less than most.
# Which starts are the earlier list, or nobody if there is none, and the people in most groups.
_PLACE_OF_THE_EARLIER, _PLACE_OF_THE_RIVAL = 1, 8
# Each start's length, as a share of what the terms allow. A short one leaves room for people who
# cover for a refusal. An empty one is built by the annealing alone. A long one is cut down, as it
# is far easier to start a large cascade with too many people, and then to drop some.
_LENGTHS = (1.0, 0.0, 0.7, 1.4, 0.85, 0.55, 1.0, 1.8)


def start(simulator: Simulator, place: int, work: float, stop: Stop) -> Indices:
    """The start with the number `place`. It obeys the terms, and may have room left."""
    rules, terms = simulator.rules, simulator.rules.terms
    rng = simulator.rng(STARTING, place)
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
    height = (_FIRST_HEIGHT + place * _GOLDEN_RATIO) % 1
    low, high = simulator.p_range
    p = min(1.0, low + height * (high - low + _ABOVE_THE_RANGE))
    if length <= 1:
        return hdpso_plus_list(simulator, rules, p, rng, stop, length)
    wider = rules.with_limit(
        k=terms.k and round(terms.k * length), budget=terms.budget and terms.budget * length
    )
    if not has_list(wider):
        return allowed_list(rules)
    seeds = hdpso_plus_list(simulator, wider, p, rng, stop)
    memory = np.resize(np.append(seeds, np.int32(-1)), MEMORY)  # -1 stands for nobody.
    effort = Effort(work / 2, temperature=0.0, patience=2)
    seeds, _ = annealed(simulator, wider, seeds, memory, effort, rng, stop)
    scenarios = Scenarios(simulator, len(seeds), blocks=2, stream=CHOOSING)
    return cut_down(rules, seeds, scenarios, work, stop)


def hdpso_plus_list(
    simulator: Simulator,
    rules: Rules,
    p: float,
    rng: np.random.Generator,
    stop: Stop,
    length: float = 1.0,
    effort: float | None = None,
) -> Indices:
    """The seeds that HDPSO+ finds for the paper's problem at this p, fitted to the terms.

    It is asked for the share `length` of the people that the terms allow.
    """
    k = rules.most
    if rules.terms.budget is not None and rules.free.any():
        # HDPSO+ knows no costs, so it gets as many seeds as would fit if they were fairly cheap.
        usual = np.quantile(rules.costs[rules.free], _CHEAP_QUANTILE)
        k = int(min(rules.allowance / max(usual, TINY_COST), k))
    problem = Problem(simulator.open_groups, max(1, round(k * length)), p)
    for step in hdpso_plus(problem, PlusParameters(effort=effort or _QUICK_EFFORT), rng, stop):
        seeds = step.seeds
        if stop.is_set():
            break
    return allowed_list(rules, seeds)
