import csv
import io
import json
import shlex

import pytest

import hdpso_core as hd
from hdpso_core.cli import main
from hdpso_core.results.findings import findings
from hdpso_core.results.overviews import runs_table
from hdpso_core.results.repeating import command_lines, hif_name, python_lines
from hdpso_core.results.table import Table
from hdpso_core.sources.catalogue import CATALOGUE
from hdpso_core.sources.loading import is_known
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.runs.run import Run
from tests.cases import public
from tests.studies.made import every_kind, finish, outcome, timeless


@pytest.fixture(params=every_kind())
def execution(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = every_kind()[request.param]
    for hypergraph in study.hypergraphs.values():
        if not is_known(hypergraph):
            hd.save(hypergraph, hif_name(hypergraph))
    return finish(study)


def essence(runs):
    return [{**run.to_json(), "hypergraph": None} for run in timeless(runs)]


def test_the_command_shown_repeats_the_study(execution, capsys):
    runs = []
    for line in command_lines(execution.study).splitlines():
        assert main([*shlex.split(line)[1:], "--json"]) == 0
        runs += map(Run.from_json, json.loads(capsys.readouterr().out)["runs"])
    assert essence(runs) == essence(outcome(execution))


def test_the_python_shown_repeats_the_study(execution):
    printed = []
    exec(python_lines(execution.study), {"print": printed.append})
    runs = printed if isinstance(printed[0], Run) else printed[0].runs
    assert essence(runs) == essence(outcome(execution))


def test_labels_are_no_formulas_in_csv():
    study = every_kind()["race"]
    text = (
        runs_table(findings(study, finish(study).done).runs, study.hypergraphs)
        .to_csv()
        .decode("utf-8-sig")
    )
    cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
    assert "'=1+1" in cells
    assert not any(cell.startswith("=") for cell in cells)


def test_labels_are_no_commands_in_latex():
    latex = Table(["a_b"], [["$\\frac$ 50% & 1 ± 2"]]).to_latex()
    assert "a\\_b \\\\" in latex
    assert r"\$\textbackslash{}frac\$ 50\% \& 1 $\pm$ 2 \\" in latex


@pytest.mark.parametrize("name", ["Algebra.txt", "davis", "ER-2000-1000-3"])
def test_a_namesake_is_not_taken_for_the_published_hypergraph(name):
    namesake = hd.load("les-miserables").renamed(name)
    assert f"hdpso run {name}.hif.json " in command_lines(
        Race.checked(namesake, 2, 0.5, {"np": {}})
    )
    assert "Paper" not in str(hd.compare(namesake, 20, 0.85, ["hhd", "np"]))


def test_the_published_hypergraphs_are_known_by_their_content(shared):
    assert all(is_known(public(shared, entry.file)) for entry in CATALOGUE.values())


def test_latex_sets_figures_right_and_says_once_what_all_rows_share():
    latex = Table(["k", "Method", "Mean"], [[20, "GA", 1.5], [20, "NP", None]]).to_latex()
    assert "\\begin{tabular}{lr}" in latex
    assert "\\multicolumn{2}{l}{\\footnotesize k = 20}" in latex
