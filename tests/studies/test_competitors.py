"""Functions, fixed lists and titled settings beside our own methods."""

import socket
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hdpso_core as hd
from hdpso_core.cli import main
from hdpso_core.results.findings import study_of
from hdpso_core.results.repeating import python_lines
from hdpso_core.studies.storage.records import unpacked
from hdpso_core.studies.storage.store import Store
from tests.studies.made import timeless

TINY = hd.load("tiny")


def best_of_five(hypergraph, k, p, rng):
    score = hd.evaluator(hypergraph, p)
    return max((rng.choice(hypergraph.labels, k, replace=False) for _ in range(5)), key=score)


FIELD = {
    "HDPSO": {"method": "hdpso", "particles": 4},
    "Restless": {"method": "hdpso", "omega": 1.2, "particles": 4},
    "Mine": best_of_five,
    "By hand": ["Ana", "Bo"],
    "greedy": "hhd",
}


def test_each_competitor_runs_under_its_title_as_it_would_alone():
    frame = hd.compare(TINY, 2, 0.6, FIELD, runs=3, random_seed=5).to_frame()
    assert frame.groupby("method", sort=False)["seed"].apply(list).to_dict() == {
        **{title: [5, 6, 7] for title in ("HDPSO", "Restless", "Mine")},
        **{"By hand": [5], "greedy": [5]},
    }
    last = frame.groupby("method").last()["seeds"]
    assert last["Restless"] == hd.run(TINY, 2, 0.6, omega=1.2, particles=4, random_seed=7).seeds
    assert last["Mine"] == hd.run(TINY, 2, 0.6, best_of_five, random_seed=7).seeds
    assert last["greedy"] == hd.run(TINY, 2, 0.6, "hhd").seeds
    assert frame.set_index("method").loc["By hand", "spread"] == 4


def test_settings_under_a_methods_own_name_need_not_repeat_it():
    (run,) = hd.compare(TINY, 2, 0.6, {"ga": {"particles": 3}}, runs=1).runs
    assert (run.title, run.algorithm, run.parameters["particles"]) == ("GA", None, 3)


def test_a_function_gives_the_same_runs_with_any_number_of_workers():
    one, many = (hd.compare(TINY, 2, 0.6, [best_of_five], workers=n).runs for n in (1, 4))
    assert timeless(one) == timeless(many)
    assert {run.method for run in one} == {"best_of_five"}


def test_a_function_sees_only_the_real_problem_and_gives_way_to_our_name():
    seen = []

    def greedy(hypergraph, k, p, rng):
        seen.append((hypergraph, k, p))
        return iter(hypergraph.labels[:k])

    found = hd.compare(TINY, 2, 0.6, [greedy, "greedy"], runs=3)
    assert seen == [(TINY, 2, 0.6)] * 3
    assert [row["method"] for row in found.summary] == ["greedy (2)", "greedy"]


def test_a_generator_is_a_curve_that_a_time_limit_cuts():
    def climbing(hypergraph, k, p, rng):
        yield ["Ana", "Bo"]
        while True:
            yield ("Fay", "Hal")

    run = hd.run(TINY, 2, 0.6, climbing, time_limit=0.3)
    assert (run.ended, run.seeds, run.spread_history[0]) == ("time limit", ("Fay", "Hal"), 4)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (["Ana"], "1 label, too few"),
        (["Ana", "Bo", "Cy"], "too many"),
        (["Ana", "Ana"], "repeated label, “Ana”"),
        (["Ana", "Zed"], "unknown label.*“Zed”"),
        (np.array([0, 1]), "unknown label"),
        (None, "a list of 2 labels"),
        ("Bo", "a list of 2 labels"),
        (iter([]), "0 labels"),
    ],
)
def test_a_bad_return_is_refused_by_the_functions_name(given, cause):
    def mine(hypergraph, k, p, rng):
        return given

    with pytest.raises(hd.InputError, match=f"“mine” gave .*{cause}"):
        hd.run(TINY, 2, 0.6, mine)


@pytest.mark.parametrize(
    ("k", "methods", "cause"),
    [
        ([2, 3], {"Mine": ["Ana", "Bo"]}, "too few for k = 3"),
        (2, {"Mine": {"omega": 1}}, "need a “method”"),
        (2, {"Mine": {"method": "ga", "omega": 1}}, "no parameter omega"),
        (2, {"Mine": 7}, "Give a method's name"),
        (2, {"": "ga"}, "A title is text"),
        (2, ["ga", ["Ana", "Bo"]], "needs a title"),
    ],
)
def test_a_bad_competitor_is_refused_before_any_run(k, methods, cause):
    with pytest.raises(hd.InputError, match=cause):
        hd.compare(TINY, k, 0.6, methods, progress=pytest.fail)


def test_an_exception_names_the_function_and_loses_no_run(home, capsys):
    returned = []

    def fragile(hypergraph, k, p, rng):
        returned.append(1 / (4 - len(returned)))
        return ["Ana", "Bo"]

    with pytest.raises(hd.InputError, match="“fragile” raised ZeroDivisionError") as raised:
        hd.compare(TINY, 2, 0.6, ["random", fragile], history=home, workers=1)
    assert isinstance(raised.value.__cause__, ZeroDivisionError)
    kept = raised.value.findings.runs
    assert sum(run.method == "fragile" for run in kept) == 4
    assert Store().listings()[0].runs == len(kept) >= 9
    assert main(["resume", "1"]) == 2
    assert "needs the function “fragile”" in capsys.readouterr().err


def test_the_history_reuses_our_runs_and_never_a_functions(home):
    first, second = (
        hd.compare(TINY, 2, 0.6, {"R": "random", "Mine": lambda *_, s=s: s}, runs=2, history=home)
        for s in (["Ana", "Bo"], ["Fay", "Hal"])
    )
    assert first.runs[::2] == second.runs[::2]
    assert {run.seeds for run in second.runs[1::2]} == {("Fay", "Hal")}


def test_a_study_opens_and_exports_without_its_function(scratch):
    found = hd.compare(TINY, 2, 0.6, FIELD, runs=4)
    hd.export(found, "study.hdpso")
    assert "best_of_five" not in str(unpacked((scratch / "study.hdpso").read_bytes()))
    again = hd.open_study("study.hdpso")
    assert again == found
    for name in ("a.html", "a.tex", "a.csv"):
        hd.export(again, name)
        assert "Restless" in (scratch / name).read_text("utf-8")
    for figure in again.figures().values():
        assert {trace.name for trace in figure.data} >= set(FIELD)
    boxes = next(iter(again.figures().values()))
    assert len({trace.marker.color for trace in boxes.data}) == len(FIELD)
    printed = []
    exec(python_lines(study_of(again).study), {"mine": best_of_five, "print": printed.append})
    assert timeless(printed[0].runs) == timeless(found.runs)


def test_a_function_is_refused_on_a_cluster_before_any_connection():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(hd.InputError, match="“best_of_five” cannot run on a Dask cluster"):
            hd.compare(TINY, 2, 0.6, [best_of_five], scheduler=address)


def test_one_evaluator_serves_many_threads_and_any_kind_of_label():
    hypergraph, rng = hd.generate("er", 300, 200, random_seed=1), np.random.default_rng(0)
    score = hd.evaluator(hypergraph, 0.5)
    sets = [rng.choice(hypergraph.labels, 12) for _ in range(300)]
    wanted = [hd.spread(hypergraph, each, 0.5).spread for each in sets]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(score, sets * 5)) == wanted * 5
    assert score(map(int, sets[0])) == score(set(sets[0])) == wanted[0]
    with pytest.raises(hd.InputError, match="No node is labelled “nobody”"):
        score(["nobody"])


def test_what_a_generator_returns_is_its_last_answer():
    def ending(hypergraph, k, p, rng):
        yield ["Ana", "Bo"]
        return ["Fay", "Hal"]

    assert hd.run(TINY, 2, 0.6, ending).seeds == ("Fay", "Hal")


def test_a_function_that_always_gives_the_same_seeds_is_not_tested_against_a_ranking():
    def same(hypergraph, k, p, rng):
        return ["Ana", "Bo"]

    found = hd.compare(TINY, 2, 0.6, ["hhd", same, best_of_five], runs=8)
    assert [row["tested"] for row in found.summary] == [None, False, True]
