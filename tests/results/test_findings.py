"""What findings say, and how they look in a paper and in a notebook."""

import csv
import io
import re
from dataclasses import replace

import pytest

import hdpso_core as hd
from hdpso_core.results.findings import findings, tables_of
from hdpso_core.results.latex import escaped
from hdpso_core.results.overviews import runs_table
from hdpso_core.results.report import report_html
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.storage.records import SavedStudy
from tests.cases import public
from tests.studies.made import MARKUP, every_kind, finish

TINY = hd.load("tiny")


def planted(study, spread_of):
    """The study's findings, had its runs reached these spreads."""
    run = hd.run(TINY, 2, 0.6, "hhd")
    done = {}
    for task in study.plan.tasks({}):
        settings = {**vars(task), "parameters": vars(task.parameters)}
        done[task] = replace(run, **settings, spread=spread_of(task))
    return findings(study, done)


def comparison(names, methods, k=2, runs=5):
    return Comparison.checked([TINY.renamed(name) for name in names], k, 0.6, methods, runs=runs)


def test_the_best_rank_is_not_called_the_highest_mean():
    spreads = {"hhd": {"a": 5, "b": 5, "c": 2}, "np": {"a": 4, "b": 4, "c": 12}}
    found = planted(comparison("abc", ["hhd", "np"]), lambda t: spreads[t.method][t.hypergraph])
    assert found.answer.startswith(
        "HHD has the 2nd highest average spread, 4.0, against 6.7 for NP. "
        "Its mean rank is 1.33, and none is better."
    )


def test_wins_are_counted_before_and_after_holms_adjustment():
    """Four against four, all apart, give p = 2 / 70, and twice that is above 0.05."""
    study = comparison("a", ["hdpso", "ga", "pso"], runs=4)
    found = planted(study, lambda task: 2 + task.random_seed + 5 * (task.method == "hdpso"))
    assert "it wins 2 and loses 0. After Holm" in found.answer
    assert found.answer.endswith("it wins 0 and loses 0.")


def test_two_deterministic_results_show_no_p_value_but_keep_their_json():
    found = hd.compare(hd.load("davis"), 4, 0.7, ["exact", "hhd", "random"], runs=5)
    assert [row["tested"] for row in found.summary] == [None, False, True]
    assert found.summary[1]["p_value"] == pytest.approx(1.7e-14, rel=0.05)
    assert "Of 1 test" in found.answer
    assert "ahead in 1, level in 0" in found.answer
    text = tables_of(found)["Results"].to_csv().decode("utf-8-sig")
    assert "e-14" not in text + str(found) + found._repr_html_()
    head, *rows = csv.reader(io.StringIO(text))
    assert (head[12:14], rows[0][12:14]) == (["Mean", "Std"], ["18.0", "0.0"])


def test_every_form_of_a_comparison_names_a_setting_that_is_off_its_default():
    methods = {"hdpso": {"pl": 0}, "ga": {}}
    study = Comparison.checked(TINY, 2, 0.6, methods, runs=4, time_limit=9)
    done = finish(study).done
    found, report = findings(study, done), report_html(SavedStudy("A title", study, done))
    table = tables_of(found)["Results"]
    assert found.answer.endswith("HDPSO ran with p_l = 0.")
    assert [row[table.columns.index("Changed settings")] for row in table.rows] == ["p_l = 0", ""]
    assert "p_l = 0; a time limit of 9 s a run" in table.to_csv().decode()
    assert r"HDPSO\dag{} &" in table.to_latex()
    for text in (table.to_latex().replace("\\_", "_"), report, str(found)):
        assert "HDPSO ran with p_l = 0. Its other" in text
        assert "Run with a time limit of 9 s a run" in text
    assert "HDPSO (p_l = 0.0)" in report


def test_the_papers_figure_stands_only_beside_the_papers_settings(shared):
    def papers(methods, **conditions):
        study = Comparison.checked(public(shared, "Algebra.txt"), 20, 0.85, methods, **conditions)
        table = tables_of(planted(study, lambda _: 20))["Results"]
        return [row[table.columns.index("Paper")] for row in table.rows], " ".join(table.notes)

    figures, notes = papers(["hdpso", "hci1"])
    assert figures == ["100.47 ± 43.36", "20.00 ± 0.00"]
    assert "Our HCI rows differ" in notes
    for figures, notes in (
        papers({"hdpso": {"pl": 0}, "np": {}}),
        papers(["hdpso", "np"], equal_time=1),
    ):
        assert figures == [None, "21.00 ± 0.00"]
        assert "left out for HDPSO" in notes


def test_a_wide_gap_that_the_test_cannot_confirm_is_not_called_level():
    def spread_of(task):
        return 170 if task.method == "hhd" else (1000, 20)[task.random_seed % 2]

    found = planted(comparison("a", ["hdpso", "hhd"], runs=6), spread_of)
    table = tables_of(found)["Results"]
    assert table.rows[1][table.columns.index("HDPSO is")] == "unclear"
    assert "no clear difference" in table.to_latex()
    assert "level" not in table.to_latex() + found.answer
    for text in (table.to_latex(), str(found)):
        assert "HHD gives the same seeds every time" in text


def test_the_verdict_keeps_its_subject_and_says_what_it_counts():
    study = comparison("ab", ["hdpso", "ga", "hhd"], k=[1, 2, 3])
    found = planted(study, lambda task: {"hdpso": 5, "ga": 9, "hhd": 2}[task.method])
    assert found.answer == (
        "HDPSO has the 2nd highest average spread, 5.0, against 9.0 for GA. Its mean rank is 2, "
        "against 1 for GA. Of 12 tests, one for each rival in each of 6 cases, it wins 6 and "
        "loses 6."
    )
    assert "one mark stands for the 3" in tables_of(found)["Over all hypergraphs"].notes[0]


def test_a_frozen_cell_is_not_named_the_best_without_a_word():
    study = Sweep.checked(TINY, 2, 0.6, {"tau": [1, 3]}, "hdpso", {}, runs=3)
    assert "frozen" in planted(study, lambda task: 2 + int(task.parameters.tau)).answer
    assert "frozen" not in planted(study, lambda task: 9 - int(task.parameters.tau)).answer


def test_latex_has_methods_by_hypergraphs_with_the_best_in_bold_and_totals():
    def spread_of(task):
        lead = {"hdpso": 10, "hhd": 3 if task.hypergraph == "A_1.txt" else 20}
        return lead[task.method] + task.k

    study = comparison(["A_1.txt", "B.csv.gz"], ["hdpso", "hhd"], k=[1, 3])
    latex = tables_of(planted(study, spread_of))["Results"].to_latex()
    assert latex.replace(r" \phantom{$+$}", "").splitlines()[1:8] == [
        r"\begin{tabular}{lrrr}",
        r"\toprule",
        r"Method & A\_1 & B & $+/{=}/-$ \\",
        r"\midrule",
        r"HDPSO & \textbf{12.00 $\pm$ 0.00} & 12.00 $\pm$ 0.00 &  \\",
        r"HHD & 5.00 $+$ & \textbf{22.00} $-$ & 1/0/1 \\",
        r"\bottomrule",
    ]


@pytest.mark.parametrize("count", range(1, 14))
def test_many_hypergraphs_go_on_in_blocks_that_fit_a_page(count):
    names = [f"h{number}x" for number in range(count)]
    latex = tables_of(planted(comparison(names, ["hhd", "np"]), lambda _: 3))["Results"].to_latex()
    assert re.findall(r"h\d+x", latex) == names
    (width,) = {line.count("&") for line in latex.splitlines() if "&" in line}
    assert width <= 5


def test_a_letter_that_pdflatex_lacks_does_not_stop_it():
    assert escaped("Zoë ω") == r"Zoë $\omega$"
    assert escaped("中") == r"\ifdefined\Umathcode{中}\else{[U+4E2D]}\fi{}"


@pytest.mark.parametrize("kind", every_kind())
def test_any_findings_give_a_frame_titled_figures_and_safe_html(kind):
    study = every_kind()[kind]
    found = findings(study, finish(study).done)
    frame = found.to_frame()
    assert set(found.runs[0].to_json()) <= set(frame.columns)
    assert sorted(frame["spread"]) == sorted(run.spread for run in found.runs)
    assert "spread" in findings(study, {}).to_frame()
    assert all(figure.layout.title.text for figure in found.figures().values())
    for shown in (found, found.runs[0]):
        assert "<table>" in shown._repr_html_()
        assert MARKUP.name not in shown._repr_html_()
        assert "<b>bold" not in shown._repr_html_()


def test_a_log_axis_is_for_measures_and_not_for_a_heat_map_or_a_picture():
    types = [
        figure.layout.yaxis.type
        for study in (every_kind()["race"], every_kind()["sweep"])
        for figure in findings(study, finish(study).done).figures(log=True).values()
    ]
    assert types == ["log", None, None]


def test_names_come_after_the_labels_in_every_table():
    named = replace(TINY, node_attributes={label: {"name": f"Dr {label}"} for label in TINY.labels})
    study = Race.checked(named, 2, 0.6, {"hhd": {}})
    found = findings(study, finish(study).done)
    seeds = found.runs[0].seeds
    assert tables_of(found)["Best seeds"].rows == [(label, f"Dr {label}") for label in seeds]
    (row,) = runs_table(found.runs, study.hypergraphs).rows
    assert row[-4:] == [*seeds, *(f"Dr {label}" for label in seeds)]


def test_a_bar_shows_progress_on_request(capsys):
    hd.compare(TINY, 2, 0.6, ["random"], runs=7)
    assert capsys.readouterr().err == ""
    hd.compare(TINY, 2, 0.6, ["random"], runs=7, progress=True)
    assert "/7 [" in capsys.readouterr().err
