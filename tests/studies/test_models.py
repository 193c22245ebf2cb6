"""What holds for methods and studies under every model."""

import json
import threading
from itertools import combinations

import numpy as np
import pytest

import hdpso_core as hd
from hdpso_core.cascade.models.registry import MODELS
from hdpso_core.cli import main
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.parameters import MOST_EFFORT, MOST_GENERATIONS
from hdpso_core.methods.registry import METHODS, applicable
from hdpso_core.methods.stop import Stop
from hdpso_core.studies.runs.searching import run_method
from hdpso_core.studies.storage.records import packed, unpacked
from tests.cases import MODEL_CASES
from tests.studies.made import timeless

build = hd.Hypergraph.from_hyperedges
every_model = pytest.mark.parametrize("model", MODEL_CASES.values(), ids=MODEL_CASES)
DAVIS = build(hd.load("davis").hyperedges(), name="davis")
QUICK = {"particles": 4, "generations": 3, "pl": 0.5, "effort": 0.002}
AWKWARD = [
    (build([[1, 2, 3], [3, 4]], nodes=range(7)), 5),
    (build([[1, 2, 3], [3, 4]]), 4),
    (build([[1], [1]]), 1),
    (DAVIS, 3),
]


def mine(hypergraph, k, p, rng):
    score = hd.evaluator(hypergraph, p)
    return max((rng.choice(hypergraph.labels, k, replace=False) for _ in range(5)), key=score)


def comparison(model, **options):
    field = {"plus": {"method": "hdpso-plus", "effort": 0.002}, "random": "random", "hadp": "hadp"}
    return hd.compare(DAVIS, 3, model, field, runs=2, **options)


@every_model
def test_every_method_that_applies_is_sound_on_awkward_problems(model):
    for hypergraph, k in AWKWARD:
        for name in applicable(METHODS, model):
            run = hd.run(hypergraph, k, model, name, **METHODS[name].pick(QUICK))
            again = hd.spread(hypergraph, run.seeds, model)
            assert len(set(run.seeds)) == k, name
            assert (run.spread, run.standard_error) == (again.spread, again.standard_error), name
            assert list(run.history) == sorted(run.history), name
            assert run.fitness <= hypergraph.node_count, name
            assert (run.model, run.p) == (model, getattr(model, "p", None))


@every_model
def test_a_method_that_does_not_apply_names_those_that_do(model):
    refused = set(METHODS) - set(applicable(METHODS, model))
    assert refused == {
        *(() if model.fixed else ["exact"]),
        *(() if model.has_thresholds else ["hci1", "hci2"]),
    }
    for name in refused:
        with pytest.raises(hd.InputError, match=r"These can: hdpso, hdpso-plus"):
            hd.compare(DAVIS, 2, model, ["hhd", name])


def test_the_default_methods_leave_out_those_that_do_not_apply():
    found = hd.compare(DAVIS, 2, hd.Sicp(), runs=1, particles=2, generations=1, effort=0.001)
    assert (
        " ".join(run.method for run in found.runs) == "hdpso hdpso-plus ga hhd random np pagerank"
    )


@every_model
def test_hdpso_plus_finds_nearly_the_best_of_all_pairs(model):
    best = max(hd.spread(DAVIS, pair, model).spread for pair in combinations(DAVIS.labels, 2))
    assert hd.run(DAVIS, 2, model, "hdpso-plus", effort=0.2).spread >= 0.96 * best


@every_model
def test_a_function_runs_unchanged_and_its_evaluator_is_near_the_spread(model):
    run = hd.run(DAVIS, 3, model, mine)
    assert run.evaluations == 5
    assert hd.evaluator(DAVIS, model)(run.seeds) == pytest.approx(run.spread, rel=0.15)


@every_model
def test_a_study_repeats_with_any_workers_resumes_and_comes_back_from_its_file(model, tmp_path):
    def interrupt(finished, _):
        if finished >= 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        comparison(model, history=tmp_path, workers=1, progress=interrupt)
    heard = []
    found = comparison(model, history=tmp_path, progress=lambda done, _: heard.append(done))
    assert heard[0] >= 2
    assert timeless(found.runs) == timeless(comparison(model, workers=3).runs)

    file = tmp_path / "study.hdpso"
    hd.export(found, file)
    assert hd.open_study(file).runs == found.runs
    record = unpacked(file.read_bytes())
    record["runs"][0]["spread"] += 1
    file.write_bytes(packed(record))
    with pytest.raises(hd.InputError, match="but its seeds reach"):
        hd.open_study(file)


@every_model
def test_a_search_ends_at_a_stop_with_a_measured_answer(model):
    hypergraph = hd.generate("uf", 200, 200, size=4)
    endless = {"generations": MOST_GENERATIONS, "effort": MOST_EFFORT}
    for name in ("hdpso-plus", "hdpso-full"):
        for delay in (0, 0.05):
            stop = Stop()
            threading.Timer(delay, stop.set).start()
            run = run_method(
                Problem(hypergraph, 3, model), name, METHODS[name].pick(endless), stop=stop
            )
            assert run.ended == "stopped" or run.spread == hypergraph.node_count
            assert run.spread == hd.spread(hypergraph, run.seeds, model).spread


@every_model
def test_reach_and_curve_give_seeds_that_have_their_spreads(model, tmp_path):
    fewest = hd.reach(DAVIS, model, nodes=12, effort=0.01)
    curve = hd.curve(DAVIS, 5, model, effort=0.01)
    for row in (*fewest.summary, *curve.summary):
        assert len(set(row["seeds"])) == row["k"]
        assert row["spread"] == hd.spread(DAVIS, row["seeds"], model).spread
    spreads = [row["spread"] for row in curve.summary]
    assert spreads == sorted(spreads)
    k = fewest.summary[0]["k"]
    assert fewest.summary[0]["spread"] >= 12
    assert k == 1 or hd.run(DAVIS, k - 1, model, "hhd").spread < 12
    for found in (fewest, curve):
        hd.export(found, tmp_path / "study.hdpso")
        assert hd.open_study(tmp_path / "study.hdpso").summary == found.summary


def test_reach_refuses_every_node_under_a_random_model():
    with pytest.raises(hd.InputError, match="share below 1"):
        hd.reach(DAVIS, hd.Sicp(), share=1)


def test_pruning_finds_the_fewest_seeds_of_a_small_case():
    tiny, model = hd.load("tiny"), hd.Threshold(0.5, node_share=0.6)
    score = hd.evaluator(tiny, model)
    sizes = range(1, tiny.node_count + 1)
    fewest = next(k for k in sizes if 12 in map(score, combinations(tiny.labels, k)))
    assert hd.reach(tiny, model, share=1).summary[0]["k"] == fewest


def test_a_sweep_varies_the_settings_of_a_model_and_takes_a_function(tmp_path):
    found = hd.sweep(DAVIS, 2, hd.Sicp(steps=3), {"beta": [0, 1], "k": [1, 2]}, mine, runs=2)
    means = [cell["mean"] for cell in found.summary]
    assert means[:2] == [1, 2]
    assert min(means[2:]) > 12
    hd.export(found, tmp_path / "sweep.hdpso")
    assert hd.open_study(tmp_path / "sweep.hdpso").runs == found.runs
    with pytest.raises(hd.InputError, match="no “p” to vary"):
        hd.sweep(DAVIS, 2, hd.Sicp(), {"p": [0.5]}, "hhd")


def test_the_papers_model_gives_what_its_bare_threshold_gives():
    seen = []

    def watching(hypergraph, k, p, rng):
        seen.append(p)
        return hypergraph.labels[:k]

    bare, model = (hd.run(DAVIS, 2, p, watching) for p in (0.5, hd.Threshold(0.5)))
    assert timeless([bare]) == timeless([model])
    assert [type(p) for p in seen] == [float, float]
    assert not {"model", "standard_error"} & set(model.to_json())


def test_the_commands_take_a_model_from_flags(capsys):
    def printed(line):
        assert main([*line.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    found = printed("spread tiny --seeds Ana --model sicp --beta 0.2")
    wanted = hd.spread(hd.load("tiny"), ["Ana"], hd.Sicp(0.2))
    assert found["model"] == {"name": "sicp", "beta": 0.2, "steps": 25}
    assert (found["spread"], found["standard_error"]) == (wanted.spread, wanted.standard_error)
    assert found["p"] is found["two_layer"] is None
    runs = printed("compare davis -k 2 -p 0.5:0.7:0.1 --follow 0.9 --methods hhd,np")["runs"]
    assert [(run["p"], run["model"]["follow"]) for run in runs[::2]] == [
        (0.5, 0.9),
        (0.6, 0.9),
        (0.7, 0.9),
    ]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--model sicp -p 0.5", "-p is no setting of the model sicp"),
        ("-p 0.5 --beta 0.1", "--beta is no setting of the model threshold"),
        ("--model ic --fire 2", "Fire (fire) must be from 0 to 1"),
        ("", "-p is required"),
        ("--model ic --method exact", "These can"),
    ],
)
def test_a_command_refuses_a_setting_by_name(flags, cause, capsys):
    assert main(f"run tiny -k 2 {flags}".split()) == 2
    assert cause in capsys.readouterr().err


def test_every_model_is_among_the_cases_and_public():
    assert set(MODELS.values()) == set(map(type, MODEL_CASES.values()))
    assert {"Threshold", "Sicp", "IndependentCascade"} <= set(hd.__all__)


def test_the_discounts_follow_their_rules_on_a_case_worked_by_hand():
    # The degree of 0 is 5. That of 1, 2 and 7 is 4, and 0 takes from the first two. 6 has 3.
    graph = build([[0, 1], [0, 1, 2], [0, 3, 4, 5], [1, 7, 8], [2, 7, 9], [6, 10, 11, 12]])
    assert hd.run(graph, 3, 0.5, "hsdp").seeds == ("0", "7", "6")
    shared = np.array((graph.incidence() @ graph.incidence().T).todense())
    scores, seeds = graph.degrees.astype(float), []
    for _ in range(6):
        seeds.append(int(scores.argmax()))
        scores -= (shared[seeds[-1]] > 0) * shared[seeds].sum(axis=0)
        scores[seeds] = -np.inf
    assert hd.run(graph, 6, 0.5, "hadp").seeds == graph.labels_of(seeds)
