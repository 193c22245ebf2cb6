"""Every claim that a lesson makes, and the puzzles' answers."""

import json
from dataclasses import replace
from itertools import combinations, pairwise
from math import comb

import numpy as np
import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from hdpso_core.cascade.plain import PlainModel
from hdpso_core.cascade.two_layer import fitness_with, new_two_layer
from hdpso_core.errors import InputError
from hdpso_core.figures.network import charts
from hdpso_core.figures.network.scene import default_view
from hdpso_core.figures.theme import to_json
from hdpso_core.locations import APP_FOLDER
from hdpso_core.studies.runs import run_method
from hdpso_core.ui.classroom.cases import (
    FUSE,
    PUZZLES,
    SCHOOL,
    SWARM,
    TEAMWORK,
    answer,
    counted_by_estimate,
    every_seed_set,
)
from hdpso_core.ui.classroom.menu import linked
from hdpso_core.ui.classroom.swarm_lesson import (
    HIGH_BAR,
    LOW_BAR,
    gathering_question,
    high_bar_question,
    what_happened,
)
from hdpso_core.ui.classroom.turns import SMALL_SWARM, record_flight


def test_the_matrices_say_who_is_in_which_club_and_how_many_two_pupils_share():
    school = SCHOOL.problem.hypergraph
    clubs = [set(members) for members in school.hyperedges()]
    incidence = charts.incidence_figure(school, 0)["data"][0]["z"]
    adjacency = charts.adjacency_figure(school, 0)["data"][0]["z"]
    assert incidence.tolist() == [[pupil in club for club in clubs] for pupil in school.labels]
    assert adjacency.tolist() == [
        [sum({one, other} <= club for club in clubs) * (one != other) for other in school.labels]
        for one in school.labels
    ]


def test_a_higher_p_never_spreads_further():
    for seeds in combinations(SCHOOL.problem.hypergraph.labels, 2):
        spreads = [SCHOOL.trace(seeds, step / 20).spread for step in range(1, 21)]
        assert spreads == sorted(spreads, reverse=True)
    assert [SCHOOL.trace(SCHOOL.start, p).spread for p in (0.2, 0.6, 0.7)] == [12, 8, 3]


def test_two_seeds_are_worth_more_than_twice_one():
    best = answer(TEAMWORK, "exact")
    assert TEAMWORK.problem.p == 0.5
    assert set(TEAMWORK.start) == set(best.seeds)
    assert [TEAMWORK.trace((seed,)).spread for seed in best.seeds] == [1, 1]
    assert best.spread == 8


def test_the_best_connected_and_the_greedy_choice_both_fail():
    assert answer(TEAMWORK, "hhd").spread == answer(TEAMWORK, "greedy").spread == 3
    assert answer(TEAMWORK, "greedy").seeds[0] == answer(TEAMWORK, "hhd").seeds[0] == "Max"


def test_another_pair_does_as_well_as_the_best():
    assert sum(pair.spread == 8 for pair in every_seed_set(TEAMWORK)) > 1


def test_the_rings_are_the_fitness_that_hdpso_steers_by_and_it_is_never_too_high():
    hypergraph = FUSE.problem.hypergraph
    for pair in every_seed_set(FUSE):
        trace = FUSE.trace(pair.seeds)
        fitness = fitness_with(new_two_layer(hypergraph, 0.5), trace.seeds)
        assert len(counted_by_estimate(trace)) == fitness == pair.estimate <= trace.spread


def test_the_estimate_misses_the_slow_fuse_and_so_misleads_hdpso():
    pairs = every_seed_set(FUSE)
    assert max(pairs, key=lambda pair: pair.estimate)[1:] == (8, 8)
    assert max(pairs, key=lambda pair: (pair.spread, -pair.estimate)) == (FUSE.start, 4, 11)
    assert (answer(FUSE, "hdpso").spread, answer(FUSE, "exact").spread) == (8, 11)


def test_the_lesson_watches_the_very_run_that_the_product_makes():
    flight = record_flight(SWARM.problem, SMALL_SWARM, 3)
    run = run_method(SWARM.problem, "hdpso", vars(SMALL_SWARM), random_seed=3)
    assert run.history == tuple(now.bests.swarm_fitness for now in flight.generations)
    assert set(run.seeds) == set(
        SWARM.problem.hypergraph.labels_of(flight.generations[-1].bests.swarm)
    )


@pytest.mark.parametrize("particle", range(0, SMALL_SWARM.particles, 3))
def test_the_rows_of_a_turn_follow_from_each_other_as_the_lesson_says(particle):
    flight, names = record_flight(SWARM.problem, SMALL_SWARM, 0), SWARM.problem.hypergraph.names
    model = PlainModel(SWARM.problem.hypergraph, SWARM.problem.p)

    def fitness(held):
        return model.two_layer([names.index(name) for name in held])

    for before, turn in pairwise(flight.turns(particle)):
        (_, own), (_, swarm) = turn["bests"]
        assert [slot["held"] for slot in turn["slots"]] == [names[n] for n in before["ringed"]]
        for slot, earlier in zip(turn["slots"], before["slots"], strict=True):
            inertia, own_pull, swarm_pull = slot["pushes"]
            assert inertia == (0.7 if earlier.get("moved") else 0)
            assert (own_pull > 0) == (slot["held"] not in own)
            assert (swarm_pull > 0) == (slot["held"] not in swarm)
            total = sum(slot["pushes"])
            assert float(slot["sum"].lstrip("< ")) == pytest.approx(total, abs=0.0051)
            assert bool(slot["moved"]) == (total >= turn["tau"])
        moved = [slot["moved"] or slot["held"] for slot in turn["slots"]]
        final = [slot["swapped"] or name for slot, name in zip(turn["slots"], moved, strict=True)]
        assert final == [names[node] for node in turn["ringed"]]
        assert turn["fitness"] == fitness(final)
        assert fitness(final) > fitness(moved) or final == moved
        assert ("its best yet" in turn["story"]) == (fitness(final) > fitness(own))
        assert ("falls" in turn["story"]) == (turn["fitness"] < before["fitness"])
        assert ("No sum" in turn["story"]) == (not turn["jumps"])


def test_the_particle_that_is_followed_soon_moves_and_searches():
    flight = record_flight(SWARM.problem, SMALL_SWARM, 0)
    turns = flight.turns(flight.liveliest_particle())[:4]
    assert any(turn["jumps"] for turn in turns)
    assert any(turn["swaps"] for turn in turns)


@pytest.mark.parametrize("random_seed", range(8))
def test_the_swarm_gathers_and_a_lower_bar_replaces_more_seeds(random_seed):
    flight = record_flight(SWARM.problem, SMALL_SWARM, random_seed)
    first, last = (
        np.isin(now.positions, now.bests.swarm).mean() for now in flight.generations[::20]
    )
    question = gathering_question(flight)
    assert first < last < 1
    assert question.options[question.right] == "More"
    assert f"from {first:.0%} to **{last:.0%}**" in question.answer
    low = record_flight(SWARM.problem, replace(SMALL_SWARM, tau=LOW_BAR), random_seed)
    bits = [sum(now.velocity.bits.sum() for now in each.generations[1:]) for each in (flight, low)]
    assert bits[0] < bits[1]
    assert f"The pulls replaced {bits[1]:,} seeds" in what_happened(low)


@pytest.mark.parametrize("random_seed", range(8))
def test_under_a_high_bar_only_local_search_changes_particles_and_without_it_none(random_seed):
    flight = record_flight(SWARM.problem, HIGH_BAR, random_seed)
    start, *later = flight.generations
    assert not any(now.velocity.bits.any() for now in later)
    changed = (later[-1].positions != start.positions).any(axis=1).sum()
    question = high_bar_question(flight)
    assert question.options[question.right] == "Some will"
    assert f"**{changed} of 16**" in question.answer
    assert "they replaced no seed" in what_happened(flight)
    still = record_flight(SWARM.problem, replace(HIGH_BAR, pl=0), random_seed)
    assert all(np.array_equal(now.positions, start.positions) for now in still.generations)
    assert high_bar_question(still).answer == "None changes."


def test_plotly_accepts_every_chart():
    school = SCHOOL.problem.hypergraph
    for figure in (
        charts.incidence_figure(school, 1),
        charts.adjacency_figure(school, 1),
        charts.estimate_figure([(2, 2), (4, 9)], (4, 9)),
        charts.fragility_figure([("a", {0.5: 3, 1.0: 1}), ("b", {0.5: 2, 1.0: 1})], 0.5),
    ):
        assert go.Figure(json.loads(to_json(figure))).data


def test_every_puzzle_has_a_proven_optimum_that_the_plain_cascade_confirms():
    assert len(PUZZLES) >= 5
    for case in PUZZLES:
        best, hypergraph = answer(case, "exact"), case.problem.hypergraph
        model = PlainModel(hypergraph, case.problem.p)
        assert best.proven_optimal
        assert model.spread(hypergraph.indices_of(best.seeds).tolist()) == best.spread
    assert any(answer(case, "hdpso").spread < answer(case, "exact").spread for case in PUZZLES)


def test_puzzles_rise_in_difficulty():
    choices = [comb(case.problem.hypergraph.node_count, case.problem.k) for case in PUZZLES]
    assert choices == sorted(set(choices))
    odds = []
    for case in PUZZLES[:-1]:  # The last has too many seed sets for plain Python.
        spreads = [each.spread for each in every_seed_set(case)]
        assert max(spreads) == answer(case, "exact").spread
        odds.append(spreads.count(max(spreads)) / len(spreads))
    assert all(easier > harder for easier, harder in pairwise(odds))


@pytest.mark.parametrize(
    "case", [SCHOOL, TEAMWORK, FUSE, *PUZZLES[:4]], ids=lambda case: case.title
)
def test_made_up_cases_are_legible_as_hulls(case):
    assert default_view([case.trace(())]) == "Hulls"


@pytest.mark.parametrize(
    "query", [{"lesson": "0"}, {"lesson": "²"}, {"puzzle": "99"}, {"part": ""}]
)
def test_a_bad_link_is_told_what_there_is(query):
    with pytest.raises(InputError, match=f"the {next(iter(query))}s go from 1 to"):
        linked(query)


def classroom(**query):
    app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=120)
    app.switch_page("pages/classroom.py")
    app.query_params.update(query)
    return app.run()


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({}, "12 pupils, the **nodes**, and their 7 clubs"),
        ({"lesson": "1", "part": "2"}, "at least a share **p**"),
        ({"lesson": "2"}, "How many do the two reach together?"),
        ({"lesson": "3"}, "It scores Ana and Bo at 4, and its favourite pair at 8"),
        ({"lesson": "3", "part": "2"}, "**two-layer estimate**"),
        ({"lesson": "4", "present": "1"}, "16 of them each hold 4 seeds"),
        ({"lesson": "4", "part": "2"}, "The bar τ is now 2.4"),
        ({"puzzle": "6"}, "Click **4 seeds**"),
    ],
)
def test_a_link_opens_its_lesson(query, words):
    app = classroom(**query)
    assert not app.exception
    assert words in " ".join(text.value for text in app.markdown)


def test_a_guess_is_judged_and_next_leads_through_the_whole_course():
    app, verdicts = classroom(), []
    for letter in "BCACBA":
        app.button(f"lesson_key_{letter}_guess").click().run()
        verdicts += [alert.value for alert in (*app.success, *app.info)]
        app.button("lesson_next").click().run()
    assert verdicts == [
        "**Right.** Cy is in 3 clubs, with 5 different pupils.",
        "**Right.** At p = 0.6, Ana, Bo and Eli reach 8 of 12.",
        "Alone they reach 1 and 1. Together they reach **8**. You said “2”.",
        "**Right.** A pair that it scores only 4 reaches **11**. Its favourite reaches 8.",
        "**Right.** The share on the stars goes from 25% to **50%**.",
        "**15 of 16** particles change. You said “None will”.",
    ]
    assert app.query_params["puzzle"] in ("1", ["1"])
