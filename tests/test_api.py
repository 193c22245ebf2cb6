"""What the public functions add to the commands."""

import numpy as np
import pytest

import hdpso_core as hd
from hdpso_core.studies.storage.records import import_file
from tests.studies.made import timeless


def sweep(hypergraph, **options):
    return hd.sweep(hypergraph, 2, 0.5, {"tau": [1, 2]}, runs=10, particles=4, **options)


def test_an_interrupted_call_goes_on_where_it_stopped(tmp_path):
    def interrupt(finished, size):
        if finished >= 5:
            raise KeyboardInterrupt

    davis, heard = hd.load("davis"), []
    with pytest.raises(KeyboardInterrupt):
        sweep(davis, history=tmp_path, workers=1, progress=interrupt)
    found = sweep(davis, history=tmp_path, progress=lambda *counts: heard.append(counts))
    assert 5 <= heard[0][0] < 20
    assert heard[-1] == (20, 20)
    assert timeless(found.runs) == timeless(sweep(davis).runs)


def test_a_namesake_does_not_inherit_saved_runs(tmp_path):
    namesake = hd.load("tiny").renamed("davis")
    sweep(hd.load("davis"), history=tmp_path)
    assert timeless(sweep(namesake, history=tmp_path).runs) == timeless(sweep(namesake).runs)


def test_findings_are_exported_in_the_form_that_the_extension_names(tmp_path):
    found = hd.compare(hd.load("davis"), 4, 0.7, ["random", "exact"], fewer_runs={"random": 3})
    assert [row["runs"] for row in found.summary] == [3, 1]
    for name in ("a.hdpso", "a.html", "a.csv", "a.tex"):
        hd.export(found, tmp_path / name)
    saved = import_file((tmp_path / "a.hdpso").read_bytes(), "a.hdpso")
    assert saved.study.runs(saved.done) == found.runs
    assert found.answer in (tmp_path / "a.html").read_text("utf-8")
    assert "18.00 ± 0.00" in (tmp_path / "a.csv").read_text("utf-8")
    assert r"Exact & \textbf{18.00} $-$" in (tmp_path / "a.tex").read_text("utf-8")


def test_the_largest_component_is_kept_on_request():
    cut = hd.load([["a", "b", "c"], ["y", "z"]], largest_component=True)
    assert cut.hyperedges() == [["a", "b", "c"]]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda tiny: hd.load("tiny", colour="red"), "no option for reading called colour"),
        (lambda tiny: hd.compare(tiny, 2, 0.5, ["ga"], fewer_runs={"ga": 0}), "Runs"),
        (lambda tiny: hd.compare(tiny, 2, 0.5, ["ga"], fewer_runs={"pso": 2}), "not among"),
        (lambda tiny: hd.compare(tiny, 2, 0.5, ["ga", "np"], tau=1), "has a parameter tau"),
        (lambda tiny: hd.run("tiny", 2, 0.5), "Pass it to load"),
        (lambda tiny: hd.run(tiny, 2, "0.5"), "It is '0.5'"),
        (lambda tiny: hd.generate("er", 9, 9, size=3), "er has no setting size"),
        (lambda tiny: hd.export(hd.run(tiny, 2, 0.5), "run.csv"), "can be exported"),
        (lambda tiny: hd.export(sweep(tiny), "no/such/folder.csv"), "cannot be written"),
    ],
)
def test_a_wrong_argument_is_named(call, cause):
    with pytest.raises(hd.InputError, match=cause):
        call(hd.load("tiny"))


def test_numpys_numbers_mean_what_pythons_do(tmp_path):
    five = hd.load([[1, 2, 3, 4, 5, None, float("nan")]])
    assert hd.spread(five, np.arange(1, 5), np.float32(0.8)).spread == 5
    found = hd.compare(
        [five, five],
        np.int64(2),
        np.array([0.4, 0.6]),
        "ga",
        runs=np.int64(2),
        history=tmp_path,
        particles=np.int32(4),
    )
    assert [(row["p"], row["mean"]) for row in found.summary] == [(0.4, 5), (0.6, 2)]
    assert found.runs[0].parameters["particles"] == 4


def test_a_parameter_that_has_no_effect_is_accepted_with_a_notice():
    tiny = hd.load("tiny")
    with pytest.warns(UserWarning, match="ω"):
        hd.run(tiny, 2, 0.6, "hdpso-plus", omega=1.1)
    with pytest.warns(UserWarning, match="ω"):
        hd.reach(tiny, 0.6, omega=1.1)
