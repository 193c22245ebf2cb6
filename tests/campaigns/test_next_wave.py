"""Learning from a wave, and starting the next one at rest."""

from random import Random
from statistics import fmean

import numpy as np
import pytest

import hdpso_core as hd
from hdpso_core.campaigns.learning import groups_explain
from hdpso_core.campaigns.planning import checked_rules
from hdpso_core.campaigns.scenarios import Scenarios
from hdpso_core.campaigns.simulator import REPORTING, Simulator
from hdpso_core.campaigns.terms import checked_terms
from hdpso_core.cascade.simulating import NOBODY
from tests.campaigns.hurry import hurry, planned
from tests.campaigns.plain_campaign import loose_world, reached_in

FIRM = hd.load("firm")
# They share a few groups, and start a wave at p up to about 0.4.
FIRST = {"Jade Ito", "Kemi Farrow", "Mara Wolfe", "Yara Grant", "Ben Alder", "Yara Costa"}
FIRST = {label for label, name in zip(FIRM.labels, FIRM.names, strict=True) if name in FIRST}


@pytest.fixture(autouse=True)
def _hurried(monkeypatch):
    hurry(monkeypatch)


def simulator_after(joined, random_seed=0, **terms):
    terms = checked_terms(5, went_first=sorted(FIRST), joined=sorted(joined), **terms)
    return Simulator(checked_rules(FIRM, terms), random_seed)


def wave_at(p, rng):
    return reached_in(loose_world(FIRM, [p] * FIRM.hyperedge_count, 0.1, 0.7, rng), FIRST)


def test_what_is_learned_is_narrow_and_mostly_holds_the_truth():
    rng, widths, held = Random(1), [], 0
    for random_seed in range(12):
        p = rng.uniform(0.3, 0.4)
        low, high = simulator_after(wave_at(p, rng), random_seed).fitted.learned().p
        widths.append(high - low)
        held += low <= p <= high
    assert fmean(widths) < 0.25
    assert held >= 7


def test_with_nobody_asked_the_reach_is_those_who_joined():
    joined = wave_at(0.35, Random(2))
    simulator = simulator_after(joined)
    for each in (simulator, simulator.at(0.1)):
        assert set(Scenarios(each, 0, 8, REPORTING).outcome(NOBODY).reach.flat) == {len(joined)}


def test_the_forecast_is_that_of_the_worlds_in_which_the_wave_came_to_rest():
    groups = hd.Hypergraph.from_hyperedges([[*"abcde"], [*"abfg"], [*"efh"]])
    rng, reach = Random(0), []
    while len(reach) < 3000:
        world = loose_world(groups, [0.5] * 3, 0.25, 0.6, rng)
        if reached_in(world, {"a", "b"}, "d") == {"a", "b"}:
            reach.append(len(reached_in(world, {*"abcf"}, "d")))
    terms = {"p": 0.5, "scatter": 0.25, "follow": 0.6, "never": "d"}
    answer = planned(groups, seeds="c,f", went_first="a,b", joined="a", **terms)
    assert answer.expected == pytest.approx(fmean(reach), abs=0.07)
    assert (answer.joined, answer.low) == (2, 4)


def test_those_who_joined_are_not_asked_and_count_as_reached():
    joined = wave_at(0.35, Random(2))
    answer = planned(FIRM, 5, went_first=sorted(FIRST), joined=sorted(joined - FIRST))
    everyone_named = {*answer.seeds, *answer.rivals[0].seeds, *answer.people[0].substitutes}
    assert not everyone_named & joined
    assert answer.low >= len(joined) + 5
    assert sum(part.expected for part in answer.by_column["Site"]) == pytest.approx(answer.expected)
    assert answer.groups_explain


def test_the_groups_do_not_explain_people_who_joined_at_random():
    rng, explained = Random(3), []
    for _ in range(30):
        terms = checked_terms(5, went_first=sorted(FIRST), joined=rng.sample(FIRM.labels, 40))
        explained.append(groups_explain(checked_rules(FIRM, terms), np.random.default_rng(0)))
    assert explained.count(False) >= 26


def test_a_wave_that_no_setting_gives_is_called_a_poor_fit():
    joined = wave_at(0.35, Random(2))
    assert not simulator_after(joined).fitted.poor
    far_away = FIRM.labels_of(FIRM.members(FIRM.edge_names.index("Sales team 1")))
    assert simulator_after(far_away).fitted.poor
