"""The swarm that Optimize shows is the race's own run."""

from dataclasses import replace

import numpy as np
import pytest

from hdpso_core.figures.network.swarm_scene import MOST_FRAMES, swarm_scene
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.hdpso import HdpsoParameters, swarm_generations
from hdpso_core.methods.stop import Stop
from hdpso_core.sources.samples import SAMPLES
from hdpso_core.studies.runs.searching import run_method
from hdpso_core.ui.swarm_view import recorded
from tests.cases import public

DAVIS = Problem(SAMPLES["davis"].load(), 4, 0.6)


def scene_of(problem, run):
    return swarm_scene(problem, list(recorded(problem.hypergraph, run)))


@pytest.mark.parametrize("values", [{"tau": 1.1}, {"fitness": "full", "pl": 0.4}])
def test_every_frame_holds_the_particles_of_the_run_and_the_last_its_answer(values):
    values |= {"particles": 20, "generations": 12}
    run = run_method(DAVIS, "hdpso", values, random_seed=5)
    swarm = scene_of(DAVIS, run)["swarm"]
    flown = swarm_generations(DAVIS, HdpsoParameters(**values), np.random.default_rng(5), Stop())
    assert swarm["holders"].tolist() == [
        [sum(node in position for position in now.positions) for node in range(18)] for now in flown
    ]
    assert tuple(swarm["fitness"]) == run.history
    assert DAVIS.hypergraph.labels_of(swarm["best"][-1]) == run.seeds
    assert swarm["agreement"][-1] == f"{swarm['holders'][-1][swarm['best'][-1]].sum() / 80:.0%}"


def test_a_long_run_is_sampled_to_its_very_end_and_says_so():
    run = run_method(DAVIS, "hdpso", {"particles": 2, "generations": 2 * MOST_FRAMES + 3})
    scene = scene_of(DAVIS, run)
    assert scene["end"] <= MOST_FRAMES
    assert scene["swarm"]["generation"][-3:] == [399, 402, 403]
    assert "A step is 3 generations" in scene["panels"][0]["note"]


def test_only_generations_that_the_run_itself_finished_are_shown():
    run = run_method(DAVIS, "hdpso", {"particles": 8, "generations": 9})
    cut = replace(run, history=run.history[:5], ended="time limit")
    assert scene_of(DAVIS, cut)["swarm"]["generation"] == [0, 1, 2, 3]
    other = replace(run, history=(*run.history[:2], *[99] * 8))
    assert scene_of(DAVIS, other)["swarm"]["generation"] == [0, 1]


def test_of_a_large_hypergraph_the_best_set_and_the_favourites_are_drawn(shared):
    problem = Problem(public(shared, "Algebra.txt"), 20, 0.85)
    run = run_method(problem, "hdpso", {"particles": 32, "generations": 6})
    scene = scene_of(problem, run)
    panel, swarm = scene["panels"][0], scene["swarm"]
    assert {panel["nodes"]["name"][at] for at in swarm["best"][-1]} == set(run.seeds)
    share = swarm["holders"].sum() / (7 * 32 * 20)
    assert f"of 423 nodes, with {share:.0%} of the particles' seeds" in panel["note"]
