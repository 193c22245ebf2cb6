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
from hdpso_core.ui.classroom.flight import SMALL_SWARM, record_flight
from hdpso_core.ui.classroom.menu import linked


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
    flight, hypergraph = record_flight(SWARM.problem, SMALL_SWARM, 0), SWARM.problem.hypergraph
    model = PlainModel(hypergraph, SWARM.problem.p)

    def fitness(row):
        return model.two_layer(hypergraph.indices_of(row.cells).tolist())

    replaced = (False,) * SWARM.problem.k
    for generation in range(1, SMALL_SWARM.generations + 1):
        rows = [row for stage in flight.stages(generation, particle) for row in stage.rows]
        position, own, swarm, *pushes, total, moved, searched, kept = rows
        assert all(
            row.title.endswith(f"fitness {fitness(row)}") for row in (position, own, swarm, kept)
        )
        assert pushes[0].marked == tuple(node not in own.cells for node in position.cells)
        assert pushes[1].marked == tuple(node not in swarm.cells for node in position.cells)
        assert pushes[2].marked == replaced
        sums = sum(np.array(row.marked) * float(row.title.split("+")[1][:-1]) for row in pushes)
        assert [float(cell.split()[0]) for cell in total.cells] == pytest.approx(sums, abs=0.02)
        replaced = tuple(a != b for a, b in zip(position.cells, moved.cells, strict=True))
        assert replaced == total.marked == tuple("≥" in cell for cell in total.cells)
        assert fitness(searched) > fitness(moved) or searched.cells == moved.cells
        assert kept.cells == (searched if fitness(searched) > fitness(own) else own).cells


def test_the_first_particle_shown_both_moves_and_searches():
    flight = record_flight(SWARM.problem, SMALL_SWARM, 0)
    *_, move, search, _ = flight.stages(1, flight.liveliest_particle())
    assert any(move.rows[0].marked)
    assert any(search.rows[0].marked)


@pytest.mark.parametrize("random_seed", range(8))
def test_the_swarm_comes_to_agree(random_seed):
    flight = record_flight(SWARM.problem, SMALL_SWARM, random_seed)
    last = flight.generations[-1]
    assert flight.agreement()[-1] > flight.agreement()[0]
    assert flight.agreement()[-1] == pytest.approx(flight.popularity()[last.bests.swarm, -1].mean())


def test_a_high_enough_bar_stops_every_particle():
    flight = record_flight(SWARM.problem, replace(SMALL_SWARM, tau=2.4), 0)
    assert not any(now.velocity.bits.any() for now in flight.generations[1:])


def test_plotly_accepts_every_chart():
    flight, school = record_flight(SWARM.problem, SMALL_SWARM, 0), SCHOOL.problem.hypergraph
    for figure in (
        charts.incidence_figure(school, 1),
        charts.adjacency_figure(school, 1),
        charts.estimate_figure([(2, 2), (4, 9)], (4, 9)),
        charts.agreement_figure(flight.agreement(), 1),
        charts.popularity_figure(SWARM.problem.hypergraph.labels, flight.popularity(), 1),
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
        ({}, "12 pupils and their 7 clubs"),
        ({"lesson": "1", "part": "2"}, "**threshold p**"),
        ({"lesson": "2"}, "Together they reach **8**"),
        ({"lesson": "3"}, "scores only 4 reaches **11**"),
        ({"lesson": "4"}, "Step 1 of 6"),
        ({"puzzle": "6"}, "Click **4 seeds**"),
    ],
)
def test_a_link_opens_its_lesson(query, words):
    app = classroom(**query)
    assert not app.exception
    assert words in " ".join(text.value for text in app.markdown)
