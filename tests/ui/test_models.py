"""The pages under other models of spreading. Whatever the registry holds is tried."""

from urllib.parse import parse_qs

import pytest

import hdpso_core as hd
from hdpso_core.cascade.models.registry import MODELS
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.storage.store import Store
from hdpso_core.ui import hosting
from hdpso_core.ui.cascade.fragility import nearby_table
from tests.cases import MODEL_CASES
from tests.results.under_models import LOOSE, studies_under
from tests.studies.made import finish
from tests.ui.test_pages import opened, own_machine, plotted, press, said  # noqa: F401

OTHERS = [name for name in MODELS if name != "threshold"]
ON_TINY = {"sample": "tiny", "k": "2"}


def space_of(app):
    return app.session_state["workspace"]


def setting(app, label):
    return next(each for each in app.sidebar.number_input if each.label.startswith(label))


@pytest.mark.parametrize("name", OTHERS)
def test_the_sidebar_follows_the_chosen_models_declarations(name):
    app = opened(**ON_TINY)
    app.sidebar.radio[0].set_value(name).run()
    declared = MODELS[name].declarations().values()
    labels = [each.label for each in app.sidebar.number_input]
    assert labels == ["Seeds k", *(each.title for each in declared)]
    assert MODELS[name]().sentence in said(app.sidebar.caption)
    assert "HCI1 cannot run under this model" in said(app.caption)
    press(app, "Back to the paper's model")
    assert space_of(app).spreading == 0.6


def test_a_race_under_a_random_model_names_it_and_leaves_out_what_does_not_apply():
    app = opened(**ON_TINY, model="sicp", beta="0.05")
    space_of(app).choices["race.methods"] = ["hhd", "hci1"]
    press(app.run(), "Run")
    mean = hd.run(hd.load("tiny"), 2, hd.Sicp(beta=0.05), "hhd").spread
    answer = f"HHD reaches {mean:.1f} of 12 nodes on average. Model: SICP (β = 0.05, steps = 25)."
    assert answer in said(app.success)
    assert {"Try to prove it", "Plan for absences"}.isdisjoint(each.label for each in app.button)
    assert "Model] SICP (β = 0.05" in said(app.switch_page("pages/history.py").run().markdown)


@pytest.mark.parametrize("kind", studies_under(LOOSE))
def test_a_saved_study_reopens_with_its_model(kind):
    finish(studies_under(LOOSE)[kind], store=Store())
    app = opened("history")
    app.button(key="open-1").click().run()
    assert not app.exception
    assert "follow = 0.8" in said(app.success)
    assert "Stale" not in said(app.markdown)


def test_a_wrong_setting_gets_a_message_on_every_page():
    app = opened(**ON_TINY)
    setting(app, "Follow").set_value(1.5).run()
    for page in ("optimize", "cascade", "compare", "sensitivity"):
        app.switch_page(f"pages/{page}.py").run()
        assert not app.exception, page
        assert "must be from 0 to 1. It is 1.5" in said(app.main.error), page
    setting(app, "Follow").set_value(1.0)
    app.sidebar.text_area[0].set_value("*Knitting*:off").run()
    assert "is called “*Knitting*”" in said(app.main.error)


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ({"model": "moon"}, "No model is called “moon”"),
        ({"model": "sicp", "p": "0.5"}, "has no setting p"),
        ({"model": "sicp", "steps": "2.5"}, "steps must be a whole number"),
        ({"p_for": "Band"}, "is no rule"),
        ({"scenario": "0"}, "scenario must be from 1"),
    ],
)
def test_a_link_with_a_bad_model_changes_nothing(link, cause):
    app = opened(sample="tiny", **link)
    assert cause in said(app.error)
    assert (space_of(app).current, space_of(app).spreading) == ("les-miserables", 0.7)


def test_cascade_plays_one_scenario_offers_another_and_its_link_shows_the_same():
    rules = ["Band:off", "Chess:0.3"]
    app = opened("cascade", sample="tiny", follow="0.8", p_for=rules, seeds=["Ana", "Bo"])
    assert space_of(app).spreading == hd.Threshold(0.6, follow=0.8, p_for=rules)
    assert app.main.segmented_control[-1].options == ["Why this node", "How fragile"]
    press(app, "Another scenario")
    words = said(app.main.markdown)
    assert "This is one scenario" in words
    query = parse_qs(app.main.code[0].value.partition("?")[2])
    assert (query["model"], query["scenario"]) == (["threshold"], ["2"])
    assert opened(sample="tiny").session_state["workspace"].spreading == 0.6
    assert said(opened("cascade", **query).main.markdown) == words


def test_how_fragile_has_the_last_races_seeds_and_says_under_what_they_were_chosen():
    app = opened(sample="davis")
    space_of(app).choices["race.methods"] = ["hhd", "exact"]
    press(app.run(), "Run")
    space_of(app).spreading = 0.8
    space_of(app).choices["cascade_question"] = "How fragile"
    app.switch_page("pages/cascade.py").run()
    assert "Exact, as run at p = 0.7: **4 seeds reach" in said(app.markdown)
    assert app.dataframe[0].value["Seeds"].tolist() == ["Exact", "HHD and In most hyperedges"]


def test_nearby_models_give_the_spreads_of_the_public_function():
    tiny, seeds = hd.load("tiny"), ("Ana", "Bo", "Eli")
    table = nearby_table(tiny, hd.Threshold(0.65), [("Mine", seeds)])
    assert dict(zip(table.columns, table.rows[0], strict=True)) == {
        "Seeds": "Mine",
        "As it is set": 8,
        "p = 0.6": 8,
        "p = 0.7": 3,
        "scatter = 0.1": hd.spread(tiny, seeds, hd.Threshold(0.65, scatter=0.1)).spread,
        "follow = 0.9": hd.spread(tiny, seeds, hd.Threshold(0.65, follow=0.9)).spread,
    }


def test_compare_takes_p_as_an_axis_and_equal_evaluations():
    app = opened("compare", **ON_TINY)
    space_of(app).choices |= {
        "compare.methods": ["ga", "hhd"],
        "compare.runs": 2,
        "compare.ps": "0.3:0.9:0.3",
        "compare.budget": "evaluations",
        "compare.evaluations": 600,
    }
    press(app.run(), "Compare")
    table = app.dataframe[0].value.set_index("Method")
    assert table.loc["HHD", "Threshold p"].tolist() == [0.3, 0.6, 0.9]
    assert table.loc["GA", "Evaluations"].between(600, 900).all()
    space_of(app).choices["compare.view"] = "Spread against p"
    assert plotted(app.run(), "compare.figure")["data"][1]["x"] == [0.3, 0.6, 0.9]
    space_of(app).choices |= {"compare.view": "Convergence", "compare.axis": "evaluations"}
    assert plotted(app.run(), "compare.figure")["data"][0]["x"][-1] == pytest.approx(768)


def test_sensitivity_varies_a_models_setting():
    app = opened("sensitivity", **ON_TINY, model="sicp")
    space_of(app).choices |= {
        "sweep.method": "hhd",
        "sweep.first": "beta",
        "sweep.second": "",
        "sweep.range.beta": "0, 1",
    }
    press(app.run(), "Start")
    assert "runs from 2.0 (β = 0.0) to 12.0 (β = 1.0)" in said(app.success)
    assert "The tipping point" not in app.button_group(key="sensitivity.question").options


@pytest.mark.parametrize("name", MODEL_CASES)
def test_a_shared_servers_limits_hold_under_every_model(name, monkeypatch):
    monkeypatch.setenv("HDPSO_SHARED", "1")
    pairs, model = hd.load({"e1": ["a", "b"], "e2": ["b", "c"]}), MODEL_CASES[name]
    study = Race.checked(pairs, 1, model, {"hhd": {}})
    hosting.check_allowed(study)
    with pytest.raises(hd.InputError, match="1,501 runs"):
        hosting.check_allowed(Race.checked(pairs, 1, model, {"random": {}}, runs=1501))
    monkeypatch.setattr(hosting, "SHARED_SCENARIO_COST", 5)
    with pytest.raises(hd.InputError, match="this shared server allows 5"):
        hosting.check_allowed(study)
