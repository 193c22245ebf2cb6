"""What results say and export under other models than the paper's."""

import html
import json
import re
import shlex
from dataclasses import replace

import pytest

import hdpso_core as hd
from hdpso_core.cli import main
from hdpso_core.results.exporting import exported
from hdpso_core.results.findings import findings, json_of, tables_of
from hdpso_core.results.kinds.race import ranking_table
from hdpso_core.results.overviews import runs_table
from hdpso_core.results.paper_table import paper_table
from hdpso_core.results.race_verdict import verdict
from hdpso_core.results.repeating import command_lines, python_lines
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.standings import summarize
from hdpso_core.studies.storage.records import SavedStudy
from tests.results.under_models import LOOSE, studies_under
from tests.studies.made import finish

CONTACT = hd.Sicp(beta=0.05, steps=9)
RUN = hd.run(hd.load("tiny"), 2, CONTACT, "hhd")


def measured(method, *spreads):
    return [
        replace(RUN, method=method, random_seed=seed, spread=spread, standard_error=0.1)
        for seed, spread in enumerate(spreads)
    ]


@pytest.mark.parametrize("kind", studies_under(CONTACT))
def test_every_export_names_the_model(kind):
    study = studies_under(CONTACT)[kind]
    saved = SavedStudy("A title", study, finish(study).done)
    found = findings(study, saved.done)
    texts = [found.answer, runs_table(found.runs, study.hypergraphs).to_csv().decode()]
    texts += [*found.figures(), exported(saved, "a.tex").decode()]
    if kind != "target":  # Its CSV is a bare list of seeds, which can be read again.
        texts.append(exported(saved, "a.csv").decode())
    for text in texts:
        assert "SICP (" in text
    report = html.unescape(exported(saved, "a.html").decode())
    assert CONTACT.sentence in report
    assert "Once a share p" not in report
    assert json.loads(json.dumps(json_of(found)))["runs"][0]["model"]["name"] == "sicp"


@pytest.mark.parametrize("model", [CONTACT, LOOSE], ids=["sicp", "threshold"])
@pytest.mark.parametrize("kind", ["comparison", "sweep", "target"])
def test_the_lines_repeat_a_study_under_its_model(model, kind, capsys):
    study = studies_under(model)[kind]
    answer = findings(study, finish(study).done).answer
    assert main([*shlex.split(command_lines(study))[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["answer"] == answer
    exec(python_lines(study), {})
    assert answer in capsys.readouterr().out


def test_two_models_in_one_study_have_no_command():
    study = Comparison.checked(hd.load("tiny"), 2, [CONTACT, 0.5], ["hhd"])
    assert command_lines(study).startswith("# One command takes one model")


def test_a_gap_within_the_error_of_measuring_is_no_win():
    """Two errors of 0.1 make one of 0.141 for the gap, so it takes 0.283."""
    for rival, words, ranks in ((5.72, "too close to tell from", [1, 1]), (5.71, "more", [1, 2])):
        runs = measured("hdpso", 6.0) + measured("hhd", rival)
        assert words in verdict(runs, 12)
        assert [row[0] for row in ranking_table(runs).rows] == ranks
    _, close = summarize(measured("hdpso", *[6.0] * 9) + measured("hhd", 5.9), "hdpso")
    assert (close.p_value < 0.001, close.mark) == (True, "=")


def test_with_p_as_an_axis_each_threshold_has_its_rows_and_its_column():
    found = hd.compare(hd.load("davis"), 4, [0.7, 0.8], ["exact", "hhd"])
    assert [(row["p"], row["mean"]) for row in found.summary[::2]] == [(0.7, 18), (0.8, 6)]
    assert "model" not in found.summary[0]
    assert "Method & p = 0.7 & p = 0.8 &" in tables_of(found)["Results"].to_latex()


@pytest.mark.parametrize("model", ["--model sicp", "-p 0.6 --follow 0.8", "-p 0.6"])
@pytest.mark.parametrize(
    "command",
    ["run -k 2 --method hhd", "compare -k 2 --methods hhd,np", "reach --nodes 4 --method hhd"],
)
def test_a_command_names_the_model_once(command, model, capsys):
    assert main([*command.split(), "tiny", *model.split()]) == 0
    assert capsys.readouterr().out.count("Model: ") == 1


def test_latex_does_not_single_out_a_best_mean_that_is_too_close_to_tell():
    """With errors of 0.1 it takes a gap of 0.283, as above."""
    plan = Comparison.checked(hd.load("tiny"), 2, CONTACT, ["hhd", "np", "hadp"]).plan
    runs = measured("hhd", 5.72) + measured("np", 6.0) + measured("hadp", 5.71)
    latex = paper_table(plan, runs, "hhd")
    assert re.findall(r"textbf\{(.*?)\}", latex) == ["5.72", "6.00"]
    assert "too close to tell from it" in " ".join(re.findall(r"footnotesize (.*)\}", latex))
