import threading
import time

import pytest

import hdpso_core as hd
from hdpso_core.methods.parameters import MOST_GENERATIONS
from hdpso_core.results.findings import findings
from hdpso_core.studies.axes import axis_text, parse_axis
from hdpso_core.studies.executing.estimate import estimate_seconds
from hdpso_core.studies.executing.execution import Execution
from hdpso_core.studies.executing.workers import Threads
from hdpso_core.studies.kinds import screening
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.plan import Study
from tests.studies.made import every_kind, finish, long_sweep, outcome, timeless

STUDIES = every_kind()


def stopped_when(execution, ready, executor):
    thread = threading.Thread(target=execution.run, args=(executor,))
    thread.start()
    while thread.is_alive() and not ready():
        time.sleep(0.005)
    execution.stop.set()
    thread.join()


@pytest.mark.parametrize("kind", STUDIES)
def test_one_worker_and_two_give_identical_runs(kind):
    one, two = (finish(STUDIES[kind], Threads(workers)) for workers in (1, 2))
    assert outcome(one) == outcome(two) != []
    assert not one.study.remaining(one.done)
    assert len(one.done) <= one.study.size


def test_a_cell_of_a_sweep_equals_the_same_runs_made_alone():
    davis = hd.load("davis")
    found = hd.sweep(
        davis, 4, 0.7, {"tau": [1, 2], "p": [0.6, 0.8]}, runs=3, random_seed=7, particles=5
    )
    alone = [
        hd.run(davis, 4, 0.8, tau=2, particles=5, random_seed=7 + repeat) for repeat in range(3)
    ]
    assert timeless(found.runs[3::4]) == timeless(alone)
    assert found.summary[3]["values"] == {"tau": 2, "p": 0.8}
    assert found.summary[3]["mean"] == pytest.approx(sum(run.spread for run in alone) / 3)
    assert {run.random_seed for run in found.runs[:4]} == {7}


def test_a_deterministic_method_runs_once_in_a_comparison():
    found = hd.compare(hd.load("davis"), 3, 0.7, ["random", "hhd"], runs=4, random_seed=10)
    assert [(run.method, run.random_seed) for run in found.runs] == [
        *(("random", 10), ("hhd", 10), ("random", 11), ("random", 12), ("random", 13))
    ]


def test_equal_time_lets_each_search_run_until_the_limit():
    found = hd.compare(hd.load("davis"), 3, 0.7, ["hdpso", "ga", "hhd"], runs=1, equal_time=0.05)
    assert [run.ended for run in found.runs] == ["time limit", "time limit", "finished"]


def test_a_stopped_study_keeps_only_whole_runs_and_resumes_to_the_same_end():
    study = long_sweep()
    execution = Execution(study)
    stopped_when(execution, lambda: len(execution.done) >= 3, Threads(2))
    assert 3 <= len(execution.done) < study.size
    assert {run.ended for run in execution.done.values()} == {"finished"}
    assert outcome(finish(study, done=execution.done)) == outcome(finish(study))


def test_a_stopped_race_keeps_its_best_so_far():
    plan = Race("davis", 3, 0.7, {"hdpso": {"generations": MOST_GENERATIONS}})
    execution = Execution(Study.on(plan, hd.load("davis")))
    stopped_when(
        execution, lambda: any(len(c) > 3 for c in execution.live.copy().values()), Threads(1)
    )
    (run,) = execution.done.values()
    assert (run.ended, len(run.seeds)) == ("stopped", 3)


def test_studies_on_one_pool_take_turns():
    pool, large = Threads(1), Execution(long_sweep(2000))
    small = []
    stopped_when(
        large, lambda: large.done and not small.append(finish(STUDIES["curve"], pool)), pool
    )
    assert len(small[0].done) == 6
    assert len(large.done) < 100


def test_a_pool_cuts_a_run_that_would_hold_a_worker_too_long():
    execution = finish(long_sweep(1, generations=MOST_GENERATIONS), Threads(1, longest_run=0.05))
    assert [run.ended for run in execution.done.values()] == ["time limit"] * 2
    assert "cut 2 runs short" in findings(execution.study, execution.done).answer


def test_a_recommendation_is_tried_on_fresh_random_seeds():
    study = STUDIES["screening"]
    done, plan = finish(study).done, study.plan
    sampled = {task.random_seed for tasks in plan.sampling() for task in tasks}
    fresh = plan.confirming(plan.best_point(done))
    assert len(sampled) == 128
    assert not sampled & {task.random_seed for task in fresh}
    assert screening.confirmation(plan, done).mean == pytest.approx(
        sum(done[t].spread for t in fresh) / 30
    )


@pytest.mark.parametrize(("share", "k"), [(0.01, 1), (0.2, 3), (0.5, 4), (1, 4)])
def test_the_fewest_seeds_follow_from_the_davis_optima(share, k):
    (found,) = hd.reach(hd.load("davis"), 0.7, share=share, method="exact").summary
    assert found["k"] == len(found["seeds"]) == k


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("omega", "0.1:0.4:0.1", [0.1, 0.2, 0.3, 0.4]),
        ("k", "3:5", [3, 4, 5]),
        ("tau", "1, 1.5,2.2, 1", [1, 1.5, 2.2]),
        ("fitness", "full,two-layer", ["full", "two-layer"]),
    ],
)
def test_an_axis_is_read_and_written_in_exact_decimals(name, text, values):
    assert parse_axis("hdpso", name, text) == values
    assert parse_axis("hdpso", name, axis_text(values)) == values


@pytest.mark.parametrize(
    "text",
    ["", "a", "1:0", "0:1:0", "0:1:1e-9", "nan", "0:inf", "0:1e1000000", "0:nan", "1:2:3:4", "9"],
)
def test_a_bad_axis_is_refused(text):
    with pytest.raises(hd.InputError):
        parse_axis("hdpso", "omega", text)


def test_an_estimate_is_a_lower_bound_when_a_one_shot_method_had_to_be_cut():
    hard = hd.generate("uf", 300, 300, size=4)
    assert estimate_seconds(Race.checked(hard, 20, 0.7, {"exact": {"effort": 1000}}))[1]
    assert not estimate_seconds(long_sweep(generations=MOST_GENERATIONS))[1]
