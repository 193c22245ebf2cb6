from itertools import pairwise
from statistics import fmean, stdev

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hdpso_core as hd
from hdpso_core.cascade.plain import PlainModel
from hdpso_core.methods import neighbours
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.fitness import fitness_for
from hdpso_core.methods.hdpso import HdpsoParameters, move, swarm_generations
from hdpso_core.methods.starts import degree_starts, uniform_starts
from hdpso_core.methods.stop import Stop
from hdpso_core.methods.swarm import Bests, next_velocity
from tests.cases import PAPER_CASES, hypergraphs, public, thresholds


def rows(*nodes):
    return np.array([nodes], dtype=np.int32)


def generations_with(**values):
    problem = Problem(hd.load("les-miserables"), 6, 0.7)
    parameters = HdpsoParameters(particles=20, generations=15, **values)
    return list(swarm_generations(problem, parameters, np.random.default_rng(1), Stop()))


def test_the_papers_velocity_example_with_the_corrected_sum():
    own, swarm = rows(9, 2, 8, 91, 23, 125, 43, 7), rows(18, 3, 10, 21, 97, 4, 212, 7)[0]
    velocity = next_velocity(
        HdpsoParameters(c1=1.2, c2=2.2),
        np.zeros((1, 8), dtype=bool),
        rows(1, 4, 7, 9, 12, 18, 27, 43),
        Bests(own, np.array([1]), swarm, 1),
        np.array([[0.5], [0.5]]),
    )
    assert velocity.outside_own[0].tolist() == [1, 1, 0, 0, 1, 1, 1, 0]
    assert velocity.outside_swarm[0].tolist() == [1, 0, 0, 1, 1, 0, 1, 1]
    assert velocity.total[0] == pytest.approx([1.7, 0.6, 0, 1.1, 1.7, 0.6, 1.7, 1.1])
    assert velocity.bits[0].tolist() == [1, 0, 0, 0, 1, 0, 1, 0]


def test_a_move_draws_uniformly_among_the_nodes_not_held():
    positions = np.repeat(rows(0, 1, 2), 6000, axis=0)
    bits = np.repeat([[False, True, False]], 6000, axis=0)
    moved = move(positions, bits, 6, np.random.default_rng(0))
    assert (moved[:, [0, 2]] == [0, 2]).all()
    assert np.bincount(moved[:, 1]) == pytest.approx([0, 0, 0, 2000, 2000, 2000], rel=0.06)


def test_the_degree_start_equals_drawing_for_every_node():
    problem, rng = Problem(hd.load("les-miserables"), 8, 0.7), np.random.default_rng(0)
    scores = problem.hypergraph.degrees * rng.uniform(0.5, 1, (8000, 80))
    plain = np.bincount(np.argsort(-scores)[:, :8].ravel(), minlength=80)
    ours = np.bincount(degree_starts(problem, 8000, rng, Stop()).ravel(), minlength=80)
    assert ours / 8000 == pytest.approx(plain / 8000, abs=0.03)


def test_every_generation_keeps_true_scores_and_strict_bests():
    plain, generations = PlainModel(hd.load("les-miserables"), 0.7), generations_with()
    assert len(generations) == 16
    assert (generations[0].bests.own_fitness >= generations[0].fitness).all()
    for before, after in pairwise(generations):
        assert after.fitness.tolist() == [plain.two_layer(row) for row in after.positions.tolist()]
        assert ((after.moved != before.positions) == after.velocity.bits).all()
        improved = after.fitness > before.bests.own_fitness
        assert (
            after.bests.own == np.where(improved[:, None], after.positions, before.bests.own)
        ).all()
        changed = (after.bests.swarm != before.bests.swarm).any()
        assert changed == (after.fitness.max() > before.bests.swarm_fitness)


def test_a_frozen_swarm_sets_no_bit_and_says_so():
    assert not any(
        each.velocity.bits.any() for each in generations_with(c1=0.75, c2=0.75, omega=2)[1:]
    )
    assert any(each.velocity.bits.any() for each in generations_with()[1:])
    assert "frozen" in HdpsoParameters(c1=0.75, c2=0.75).warning()
    assert HdpsoParameters().warning() is None


def test_the_ablations_are_settings_of_the_one_swarm():
    problem = (hd.load("les-miserables"), 6, 0.7)
    assert hd.run(*problem, "pso-init").history == hd.run(*problem, pl=0).history
    assert hd.run(*problem, "hdpso-full").seeds == hd.run(*problem, fitness="full").seeds


def plain_local_search(plain, fitness, position, visits):
    considered = 0
    for slot in np.flatnonzero(visits):
        start = position[slot]
        for node in sorted(plain.union(plain.edges_of[start]) - {start}):
            if node not in position:
                considered += 1
                tried = [*position[:slot], node, *position[slot + 1 :]]
                if fitness(tried) > fitness(position):
                    position = tried
    return position, considered


@pytest.mark.parametrize("setting", ["two-layer", "full"])
@given(hypergraphs(most_edges=20), thresholds, st.integers(1, 6), st.integers(0, 99), st.booleans())
def test_the_shortcuts_choose_the_same_swaps_as_trying_every_candidate(
    setting, hypergraph, p, k, random_seed, small_pool
):
    problem, rng = (
        Problem(hypergraph, min(k, hypergraph.node_count), p),
        np.random.default_rng(random_seed),
    )
    plain, fitness = PlainModel(hypergraph, p), fitness_for(problem, setting, Stop())
    measure = plain.spread if setting == "full" else plain.two_layer
    positions = uniform_starts(problem, 4, rng, Stop())
    visits = rng.random(positions.shape) < 0.7
    wanted = [
        plain_local_search(plain, measure, *each)
        for each in zip(positions.tolist(), visits, strict=True)
    ]
    scores = fitness.score(positions)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(neighbours, "POOL_SIZE", 3 if small_pool else 1000)
        fitness.local_search(positions, scores, visits)
    assert positions.tolist() == [position for position, _ in wanted]
    assert scores.tolist() == [measure(position) for position, _ in wanted]
    assert fitness.evaluations == 4 + sum(considered for _, considered in wanted)


# Mean and standard deviation from a trial written apart from this project, in the order of
# PAPER_CASES, with its number of runs, and half of the last digit that it reports.
TRIAL = {
    ("two-layer", "spread"): (300, 0.05, [(35.3, 4.5), (120.2, 8.5), (376, 259), (567.0, 0.1)]),
    ("two-layer", "fitness"): (300, 0.05, [(32.6, 1.3), (89.7, 1.5), (69.3, 5.2), (93.0, 4.2)]),
    ("full", "spread"): (30, 0.5, [(230, 32), (202, 7), (1068, 3), (574, 1)]),
}
TRIAL_EVALUATIONS = (0.93e6, 1.52e6, 2.16e6, 1.64e6)
OUR_RUNS = {"two-layer": 15, "full": 6}  # A run with the full fitness takes several times as long.


@pytest.mark.parametrize("setting", ["two-layer", "full"])
@pytest.mark.parametrize(("place", "file"), list(enumerate(PAPER_CASES)))
def test_runs_agree_with_an_independent_trial(shared, setting, place, file):
    hypergraph, p = public(shared, file), PAPER_CASES[file]
    random_seeds = range(OUR_RUNS[setting])
    runs = [hd.run(hypergraph, 20, p, random_seed=seed, fitness=setting) for seed in random_seeds]
    for (trial_setting, measure), (count, rounding, figures) in TRIAL.items():
        if trial_setting == setting:
            (mean, std), ours = figures[place], [getattr(run, measure) for run in runs]
            error = (std**2 / count + max(std, stdev(ours)) ** 2 / len(runs)) ** 0.5
            assert fmean(ours) == pytest.approx(mean, abs=3 * error + rounding)
    if setting == "two-layer":
        evaluations = fmean(run.evaluations for run in runs)
        assert evaluations == pytest.approx(TRIAL_EVALUATIONS[place], rel=0.03)
