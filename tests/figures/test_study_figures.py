import json
from itertools import pairwise

import plotly.graph_objects as go
import pytest

from hdpso_core.figures import comparison, race, sensitivity
from hdpso_core.figures.theme import method_colour, to_json
from hdpso_core.methods.registry import METHODS
from hdpso_core.results.findings import figures_of
from hdpso_core.results.report import report_html
from hdpso_core.studies.runs.run import Point
from hdpso_core.studies.standings import by_case
from hdpso_core.studies.storage.records import SavedStudy
from tests.studies.made import MARKUP, every_kind, finish

STUDIES = every_kind()


def validated(figure):
    return go.Figure(json.loads(to_json(figure)))


@pytest.mark.parametrize("kind", STUDIES)
@pytest.mark.parametrize("share", [0, 0.1, 1])
def test_a_report_of_any_study_at_any_stage_has_valid_figures(kind, share):
    study = STUDIES[kind]
    done = finish(study).done
    tasks = study.plan.tasks(done)
    done = {task: done[task] for task in tasks[: -int(-share * len(tasks) // 1)]}
    page = report_html(SavedStudy("A title", study, done))
    assert ("The study is unfinished" in page) == (share < 1)
    assert MARKUP.name not in page
    assert "<b>bold</b>" not in page
    for heading, figure in figures_of(study, done).items():
        assert validated(figure).data, heading


def test_no_two_methods_share_a_colour():
    assert len({method_colour(name) for name in METHODS}) == len(METHODS)


def test_a_search_is_a_curve_and_a_one_shot_method_a_level_line():
    curves = {
        "hdpso": [Point(3, 9, 0.1), Point(4, 8, 0.2), Point(5, 12, 0.4)],
        "hhd": [Point(2, 6, 0.01)],
    }
    search, _, level = validated(race.convergence(curves)).data
    assert (search.x, search.y, level.y) == ((0, 1, 2), (9, 8, 12), (6, 6))
    search, _, level = validated(race.convergence(curves, "fitness", "seconds", share=0.5)).data
    assert (search.x, search.y, level.y) == ((0.1, 0.2), (3, 4), (2, 2))
    assert level.x[1] >= 0.4


def test_every_line_has_a_label_of_its_own_that_covers_no_other():
    spreads = {"hdpso": 1000, "hhd": 20, "np": 20, "pagerank": 21, "hci1": 22, "random": 20}
    curves = {name: [Point(1, spread, 0)] for name, spread in spreads.items()}
    before = race.EarlierRun("τ=2", "with τ = 2", [(0, Point(1, 995, 0))])
    layout = validated(race.convergence(curves, earlier=[before])).layout
    assert [note.text for note in layout.annotations][:3] == [
        "HDPSO · 1,000",
        "τ=2 · 995",
        "HCI1 · 22",
    ]
    bounds = layout.yaxis.autorangeoptions
    pixels = layout.height - layout.margin.t - layout.margin.b
    per_node = pixels / (bounds.maxallowed - bounds.minallowed)
    depths = [(bounds.maxallowed - note.y) * per_node + note.ay for note in layout.annotations]
    assert len(depths) == 7
    assert all(below - above > 16 for above, below in pairwise(depths))
    assert -0.1 < depths[0] < depths[-1] < pixels + 0.1


def test_a_long_curve_is_thinned_but_keeps_every_change():
    values = [1] * 50_001 + [2] + [3] * 49_998
    trace, _ = race.convergence({"ga": [Point(value, value, 0) for value in values]})["data"]
    assert len(trace["x"]) < 500
    assert {50_001, 50_002, 99_999} <= set(trace["x"])


def test_a_heat_map_puts_each_cell_in_its_place_and_marks_the_frozen_ones():
    study = STUDIES["sweep"]
    cells = study.plan.cells(finish(study).done)
    figure = validated(sensitivity.sweep_figure(study.plan, cells))
    heat, frozen = figure.data
    for row, k in enumerate(figure.layout.yaxis.ticktext):
        for column, tau in enumerate(figure.layout.xaxis.ticktext):
            cell = cells[heat.customdata[row][column]]
            assert cell.values == {"tau": float(tau), "k": int(k)}
            assert heat.z[row][column] == pytest.approx(sum(cell.sample()) / 3)
            assert float(heat.text[row][column]) == pytest.approx(sum(cell.sample()) / 3, abs=0.05)
    assert [round(x) for x in frozen.x] == [1] * 3
    assert all(abs(x - 1) > 0.3 for x in frozen.x)


@pytest.mark.parametrize("draw", [comparison.mean_convergence, comparison.spread_against_cost])
def test_mean_curves_end_at_the_mean_spread(draw):
    study = STUDIES["comparison"]
    methods = by_case(study.runs(finish(study).done))["davis", 3, 0.7]
    ends = {trace.legendgroup: trace.y[-1] for trace in validated(draw(methods)).data if trace.name}
    assert ends == {
        name: sum(run.spread for run in runs) / len(runs) for name, runs in methods.items()
    }
