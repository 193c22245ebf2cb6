"""Every claim that a lesson makes, and the puzzles' answers."""

import json
import re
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
from hdpso_core.studies.runs.searching import run_method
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
from hdpso_core.ui.classroom.following import Following
from hdpso_core.ui.classroom.menu import linked
from hdpso_core.ui.classroom.recording import record_swarm
from hdpso_core.ui.classroom.swarm_lesson import (
    BOTH,
    FEW_GENERATIONS,
    FIRST_RANDOM_SEED,
    LOCAL_SEARCH_ONLY,
    LOW_BAR,
    PUSHES_ONLY,
    bests_question,
    gathering_question,
    lone_particle,
    why_it_gathers,
    why_local_search_is_enough,
)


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
    assert answer(TEAMWORK, "greedy").seeds == answer(TEAMWORK, "hhd").seeds == ("Max", "Bo")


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
    generations = record_swarm(SWARM.problem, BOTH, 3).generations
    run = run_method(SWARM.problem, "hdpso", vars(BOTH), random_seed=3)
    assert run.history == tuple(now.bests.swarm_fitness for now in generations)
    assert set(run.seeds) == set(SWARM.problem.hypergraph.labels_of(generations[-1].bests.swarm))


def test_the_lone_particle_changes_one_seed_a_generation_and_remembers_its_fittest():
    model, generations = PlainModel(SWARM.problem.hypergraph, 0.6), lone_particle().generations
    held = [now.positions[0].tolist() for now in generations]
    assert all(len(set(after) - set(before)) == 1 for before, after in pairwise(held))
    assert generations[-1].bests.own[0].tolist() == max(held, key=model.two_layer)
    assert any(model.two_layer(b) < model.two_layer(a) for a, b in pairwise(held))


@pytest.mark.parametrize("particle", range(0, BOTH.particles, 3))
def test_the_table_and_the_picture_show_one_moment_and_follow_the_rule_as_taught(particle):
    names, model = SWARM.problem.hypergraph.names, PlainModel(SWARM.problem.hypergraph, 0.6)
    recording = record_swarm(SWARM.problem, BOTH, 0)
    swarm = Following(recording, particle, ("own", "best"), BOTH, True).scene()["swarm"]
    turns, just_changed = swarm["tables"], [False] * 4
    for turn, stars in zip(turns, swarm["best"], strict=True):
        assert turn["rows"]["holds"]["cells"] == [names[node] for node in turn["ringed"]]
        for row, marked in (("own", turn["own"]), ("best", stars)):
            listed = [cell == "yes" for cell in turn["rows"][row]["cells"]]
            assert listed == [node in marked for node in turn["ringed"]]
    for move, outcome in zip(turns[1::2], turns[2::2], strict=True):
        rows, held = move["rows"], move["rows"]["holds"]["cells"]
        for slot, (own, swarms, inertia) in enumerate(rows["stacks"]["stacks"]):
            assert inertia == (0.7 if just_changed[slot] else 0)
            assert (own > 0) == (rows["own"]["cells"][slot] != "yes")
            assert (swarms > 0) == (rows["best"]["cells"][slot] != "yes")
            total = own + swarms + inertia
            shown = float(rows["sum"]["cells"][slot].lstrip("< "))
            assert shown == pytest.approx(total, abs=0.0051)
            assert rows["jumps"]["marked"][slot] == (total >= 1.5)
        just_changed = rows["jumps"]["marked"]
        for row in ("jumps", "swaps"):
            newcomers = zip(held, rows[row]["cells"], strict=True)
            held = [old if new == "·" else new for old, new in newcomers]
        assert held == outcome["rows"]["holds"]["cells"]
        fitness = model.two_layer(outcome["ringed"])
        assert f" {fitness}." in outcome["story"]
        assert ("own best now" in outcome["story"]) == (fitness > model.two_layer(move["own"]))
        assert ("falls" in outcome["story"]) == (fitness < model.two_layer(move["ringed"]))


def test_just_the_seeds_that_both_bests_lack_can_be_dropped_at_first():
    recording = record_swarm(SWARM.problem, FEW_GENERATIONS, FIRST_RANDOM_SEED)
    pushed_out, _ = recording.changes()
    for particle in range(16):
        pushes = np.array(recording.pushes_at_start(particle))
        question = bests_question(recording, particle, FEW_GENERATIONS)
        assert question.options[question.right] == str((pushes == 2).sum())
        assert not pushed_out[0, particle][pushes < 2].any()
    start, first, *_ = recording.generations
    followed = recording.clearest_particle()
    (newcomer,) = first.positions[followed][pushed_out[0, followed]]
    assert newcomer not in start.bests.swarm


@pytest.mark.parametrize("random_seed", range(4))
def test_the_swarm_gathers_unless_inertia_alone_reaches_the_bar(random_seed):
    recording = record_swarm(SWARM.problem, PUSHES_ONLY, random_seed)
    first, last = (
        np.isin(now.positions, now.bests.swarm).mean() for now in recording.generations[::20]
    )
    question = gathering_question(recording)
    assert first < last < 1
    assert question.options[question.right] == "More"
    assert f"from {first:.0%} to **{last:.0%}**" in question.answer
    low = replace(PUSHES_ONLY, tau=LOW_BAR)
    pushed_out, _ = record_swarm(SWARM.problem, low, random_seed).changes()
    assert (pushed_out[1:] >= pushed_out[:-1]).all()
    assert "goes on changing for ever" in why_it_gathers(low)


def test_under_a_high_bar_nothing_is_pushed_out_and_local_search_does_as_well_as_both():
    pushed_out, searched = record_swarm(SWARM.problem, LOCAL_SEARCH_ONLY, 0).changes()
    assert (pushed_out.any(), searched.any()) == (False, True)
    highest = max(each.estimate for each in every_seed_set(SWARM))
    alone, pushes, both = map(float, re.findall(r"\d+\.\d", why_local_search_is_enough()))
    assert pushes < alone == both == highest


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
        ({"lesson": "4", "present": "1"}, "A **particle** is one guess"),
        ({"lesson": "4", "step": "2"}, "A particle knows two bests"),
        ({"lesson": "4", "part": "2"}, "we raise τ to 2.4"),
        ({"puzzle": "6"}, "Click **4 seeds**"),
    ],
)
def test_a_link_opens_its_lesson(query, words):
    app = classroom(**query)
    assert not app.exception
    assert words in " ".join(text.value for text in app.markdown)


def test_a_guess_is_judged_and_next_leads_through_the_whole_course():
    app, verdicts = classroom(), []
    for letter in "BCACBBBA":
        app.button(f"lesson_key_{letter}_guess").click().run()
        verdicts += [alert.value for alert in (*app.success, *app.info)]
        app.button("lesson_next").click().run()
    alone = run_method(SWARM.problem, "hdpso", vars(LOCAL_SEARCH_ONLY), FIRST_RANDOM_SEED)
    scored = alone.evaluations
    assert verdicts == [
        "**Right.** Cy is in 3 clubs, with 5 different pupils.",
        "**Right.** At p = 0.6, Ana, Bo and Eli reach 8 of 12.",
        "Alone they reach 1 and 1. Together they reach **8**. You said “2”, and it is “8”.",
        "**Right.** A pair that it scores only 4 reaches **11**. Its favourite reaches 8.",
        "**Right.** It falls in 3 of 6 generations. It ends at 4, and its highest is 9.",
        "**Right.** **1** could be dropped at first: it takes both pushes to reach τ.",
        "**Right.** The share on the stars goes from 27% to **48%**. "
        "The best fitness goes from 9 to 10.",
        f"This run ends at **13**, after scoring {scored:,} guesses. "
        "You said “Lower”, and it is “Higher”.",
    ]
    assert app.query_params["puzzle"] in ("1", ["1"])
