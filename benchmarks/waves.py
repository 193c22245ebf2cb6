"""How well a campaign learns from a wave, on simulated waves whose truth is known.

`python -m benchmarks.waves [WAVES]` draws a true p and follow for each wave, and with them
what every group needs and whom it wins, in plain code that shares nothing with the engine. A first
list is asked, the campaign learns from who joined, and its second list is asked in the same world.
To save time, both lists come from one short spell of annealing, and not from the whole search.
"""

import sys
import time
from statistics import fmean, median
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

import hdpso_core as hd
from benchmarks.cases import hypergraph_of
from benchmarks.measuring import print_head, print_row
from hdpso_core.campaigns.editing import Effort, annealed, filled
from hdpso_core.campaigns.learning import groups_explain
from hdpso_core.campaigns.planning import checked_rules, compile_campaign_kernels
from hdpso_core.campaigns.scenarios import Scenarios
from hdpso_core.campaigns.simulator import REPORTING, Simulator
from hdpso_core.campaigns.terms import FIRST_GUESSES, checked_terms
from hdpso_core.cascade.simulating import NOBODY
from hdpso_core.methods.annealing.moves import MEMORY
from hdpso_core.methods.stop import Stop

_WAVES = 80
_TRUE_P, _TRUE_FOLLOW, _SCATTER, _DECLINE = (0.25, 0.55), (0.6, 1.0), 0.1, 0.1
_FIRST_LISTS = 8
_EFFORT = Effort(work=1e7, temperature=0.0, patience=4)
_BLOCKS = 32
_MOST_JOINED = 0.8  # After a wave that wins more, nobody would plan a second.


class Truth:
    """One world: what each group needs, and which of its members it would win."""

    def __init__(self, hypergraph: hd.Hypergraph, rng: Generator) -> None:
        self.p, follow = rng.uniform(*_TRUE_P), rng.uniform(*_TRUE_FOLLOW)
        self._groups = []
        for edge in range(hypergraph.hyperedge_count):
            members = hypergraph.members(edge)
            need = max(1, np.ceil((self.p + rng.uniform(-_SCATTER, _SCATTER)) * len(members)))
            won = members[rng.random(len(members)) < follow]
            self._groups.append((set(members.tolist()), need, set(won.tolist())))

    def reached(self, active: set[int]) -> set[int]:
        """All who have joined once the spreading from these has come to rest."""
        while True:
            wins = (won for members, need, won in self._groups if len(members & active) >= need)
            if (wider := active.union(*wins)) == active:
                return active
            active = wider


class Wave(NamedTuple):
    """What was learned and forecast, beside the truth."""

    width: float
    holds_p: bool
    warned: bool
    seconds: float
    joined: int
    forecast: float
    happened: int
    in_range: bool


def _quick_list(simulator: Simulator, rng: Generator) -> np.ndarray:
    rules, memory = simulator.rules, np.full(MEMORY, -1, dtype=np.int32)
    return filled(rules, annealed(simulator, rules, NOBODY, memory, _EFFORT, rng, Stop())[0])


def _say_yes(asked: np.ndarray, rng: Generator) -> set[int]:
    return set(asked[rng.random(len(asked)) >= _DECLINE].tolist())


def one_wave(hypergraph: hd.Hypergraph, asked: np.ndarray, rng: Generator) -> Wave:
    """Draws worlds until the first list leaves room for a second."""
    while True:
        truth, first = Truth(hypergraph, rng), _say_yes(asked, rng)
        joined = truth.reached(first)
        if len(joined) <= _MOST_JOINED * hypergraph.node_count:
            break
    wave: dict[str, Any] = {
        "went_first": hypergraph.labels_of(first),
        "joined": hypergraph.labels_of(joined),
    }
    began = time.perf_counter()
    rules = checked_rules(hypergraph, checked_terms(len(asked), decline=_DECLINE, **wave))
    simulator = Simulator(rules, int(rng.integers(2**31)))
    explained = groups_explain(rules, rng)
    seconds = time.perf_counter() - began
    second = _quick_list(simulator, rng)
    forecast = Scenarios(simulator, len(second), _BLOCKS, REPORTING).outcome(second)
    happened = len(truth.reached(joined | _say_yes(second, rng)))
    (low, high), (least, most) = simulator.p_range, np.quantile(forecast.reach, [0.1, 0.9])
    return Wave(
        width=high - low,
        holds_p=low <= truth.p <= high,
        warned=explained is False or bool(simulator.fitted and simulator.fitted.poor),
        seconds=seconds,
        joined=len(joined),
        forecast=forecast.mean,
        happened=happened,
        in_range=least <= happened <= most,
    )


def one_organisation(title: str, hypergraph: hd.Hypergraph, k: int, count: int) -> None:
    """Prints the row of so many waves."""
    rng = np.random.default_rng(0)
    planner = Simulator(checked_rules(hypergraph, checked_terms(k, **FIRST_GUESSES)), 0)
    lists = [_quick_list(planner, rng) for _ in range(_FIRST_LISTS)]
    waves = [one_wave(hypergraph, lists[number % len(lists)], rng) for number in range(count)]
    forecast, happened = sum(one.forecast for one in waves), sum(one.happened for one in waves)
    joined = sum(one.joined for one in waves)
    print_row(
        f"{title} ({hypergraph.node_count})",
        f"{median(one.width for one in waves):.2f}",
        f"{fmean(one.width for one in waves):.2f}",
        f"{max(one.width for one in waves):.2f}",
        f"{fmean(one.holds_p for one in waves):.0%}",
        f"{forecast / happened:.0%}",
        f"{fmean(one.forecast / one.happened for one in waves):.0%}",
        f"{(forecast - joined) / (happened - joined):.0%}",
        f"{fmean(one.in_range for one in waves):.0%}",
        f"{fmean(one.warned for one in waves):.0%}",
        f"{max(one.seconds for one in waves):.2f}",
    )


def main() -> None:
    count = int(next((word for word in sys.argv[1:] if word.isdecimal()), _WAVES))
    compile_campaign_kernels()
    print_head(
        f"{count} waves each",
        "Width of p, median",
        "Mean",
        "Widest",
        "Holds the truth",
        "Forecast totals, of what happened",
        "Mean of the ratios",
        "Forecast gains, of what happened",
        "Range holds it",
        "Wrongly warned",
        "Slowest learning, s",
    )
    if school := hypergraph_of("school.xlsx"):
        one_organisation("A made-up school", school, 15, count)
    one_organisation("The made-up firm", hd.load("firm"), 8, count)
    if reviews := hypergraph_of("Restaurants-Rev.txt"):
        one_organisation("Restaurants-Rev", reviews, 4, count)


if __name__ == "__main__":
    main()
