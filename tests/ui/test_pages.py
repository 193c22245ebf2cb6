"""The pages' logic, without a browser."""

import json
import re

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

import hdpso_core as hd
from hdpso_core.locations import APP_FOLDER
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.storage.store import Store
from hdpso_core.ui import hosting
from tests.studies.made import every_kind, finish


def opened(page="optimize", **link):
    app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=120)
    app.query_params.update(link)
    app.run()
    return app if page == "optimize" else app.switch_page(f"pages/{page}.py").run()


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    for job in app.session_state["workspace"].jobs.values():
        job.wait(120)
    assert not app.run().exception


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


def plotted(app, key):
    """The figure of the chart with this key."""
    (chart,) = (each for each in app.get("bidi_component") if each.proto.id.endswith(key))
    return json.loads(json.loads(chart.proto.json)["figure"])


@pytest.fixture(autouse=True)
def own_machine(monkeypatch):
    monkeypatch.delenv("HDPSO_SHARED", raising=False)
    get_option = st.get_option
    monkeypatch.setattr(
        st, "get_option", lambda key: "127.0.0.1" if key == "server.address" else get_option(key)
    )


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("k", 0, "at least 1"),
        ("k", 81, "only 80 nodes"),
        ("p", 0.0, "above 0"),
        ("p", 1.5, "at most 1"),
    ],
)
def test_a_bad_k_or_p_gets_a_message_and_the_result_stays(key, value, cause):
    app = opened()
    press(app, "Run")
    app.number_input(key=key).set_value(value).run()
    assert cause in said(app.error)
    assert "of 80 nodes" in said(app.success)
    for page in ("hypergraph", "cascade", "compare", "sensitivity", "classroom", "history"):
        assert not app.switch_page(f"pages/{page}.py").run().exception, page


def test_k_may_be_every_node():
    app = opened(sample="tiny", k="12")
    press(app, "Run")
    assert "A spread of 12 is proven optimal" in said(app.success)


def test_changed_settings_mark_the_result_as_stale_until_they_are_reset():
    app = opened()
    press(app, "Run")
    assert "Stale" not in said(app.markdown)
    app.slider(key="hdpso.tau").set_value(2.4).run()
    assert "Stale" in said(app.markdown)
    assert "frozen" in said(app.warning)
    assert "All methods have their defaults" in said(app.caption)
    press(app, "Reset to the paper's values")
    assert "Stale" not in said(app.markdown)


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ({"sample": "moon"}, "moon"),
        ({"k": "x"}, "whole number"),
        ({"p": "nan"}, "It is nan"),
        ({"sample": "tiny", "seeds": "Zed"}, "Zed"),
    ],
)
def test_a_bad_link_gets_a_message_and_changes_nothing(link, cause):
    app = opened(**link)
    assert cause in said(app.error)
    assert app.session_state["workspace"].current == "les-miserables"


@pytest.mark.parametrize("kind", every_kind())
def test_a_saved_study_reopens_with_the_settings_that_made_it(kind):
    finish(every_kind()[kind], store=Store())
    app = opened("history")
    app.button(key="open-1").click().run()
    assert not app.exception
    assert app.success
    assert "Stale" not in said(app.markdown)


def test_a_row_of_history_gives_its_result_and_its_changed_settings():
    finish(Race.checked(hd.load("tiny"), 12, 0.5, {"hdpso": {"tau": 1.1}}), store=Store())
    words = said(opened("history").markdown)
    assert "HDPSO reaches 12 of 12 nodes" in words
    assert "Changed] HDPSO: τ = 1.1" in words


def test_compare_warns_of_a_slider_moved_elsewhere_and_offers_no_empty_view():
    app = opened(sample="tiny")
    app.slider(key="hdpso.pl").set_value(0.0).run()
    choices = app.session_state["workspace"].choices
    choices |= {"compare.methods": ["hdpso", "hhd"], "compare.runs": 2}
    app.switch_page("pages/compare.py").run()
    assert "**HDPSO** will run with p_l = 0" in said(app.markdown)
    press(app, "Compare")
    assert app.button_group(key="compare.view").options == ["Table", "Runs", "Convergence"]
    press(app, "Reset to the paper's values")
    assert "will run with" not in said(app.markdown)
    assert "HDPSO ran with p_l = 0" in said(app.success)


def test_a_damaged_history_loses_no_result_on_screen(home):
    home.mkdir()
    (home / "history.sqlite").write_bytes(b"rubbish" * 999)
    app = opened()
    press(app, "Run")
    assert "not saved" in said(app.warning)
    assert "of 80 nodes" in said(app.success)
    assert "damaged" in said(app.switch_page("pages/history.py").run().error)


def test_a_preset_puts_the_papers_figures_beside_ours(shared, monkeypatch):
    monkeypatch.setenv("HDPSO_DATA_DIR", str(shared / "data"))
    app = opened("compare")
    app.menu_button[0].click("The paper's table of real data").run()
    app.session_state["workspace"].choices |= {
        "compare.runs": 2,
        "compare.methods": ["hdpso", "np"],
    }
    press(app.run(), "Compare")
    table = app.dataframe[0].value.set_index(["Hypergraph", "Method"])
    assert table.loc["iJO1366.txt", "NP"][["Mean ± std", "Paper"]].tolist() == [
        "91.00",
        "87.00 ± 0.00",
    ]
    assert len(app.dataframe) == 2


def test_the_papers_study_of_inertia_is_a_frozen_swarm():
    app = opened("sensitivity")
    press(app, "ω at c₁ = c₂ = 0.5")
    app.session_state["workspace"].choices["sweep.runs"] = 1
    app.switch_page("pages/sensitivity.py")
    press(app.run(), "Start")
    assert "in every cell. The swarm is frozen in all of them" in said(app.success)
    assert set(app.dataframe[0].value["Swarm"]) == {"frozen"}


@pytest.mark.parametrize(
    ("address", "shared_server"),
    [
        ("127.0.0.1", False),
        ("localhost", False),
        ("::1", False),
        ("0.0.0.0", True),
        ("school.example", True),
        (None, True),
    ],
)
def test_listening_beyond_loopback_implies_a_shared_server(address, shared_server, monkeypatch):
    monkeypatch.setattr(st, "get_option", lambda key: address)
    assert hosting.is_shared() == shared_server


def test_a_shared_server_caps_a_study_and_keeps_it_out_of_the_owners_history(monkeypatch):
    monkeypatch.setenv("HDPSO_SHARED", "1")
    app = opened()
    press(app, "Run")
    assert len(app.session_state["workspace"].store.listings()) == 1
    assert Store().listings() == []
    app.switch_page("pages/compare.py").run().number_input(key="compare.runs").set_value(9000).run()
    assert "this shared server allows" in said(app.error)


def test_a_stopped_study_that_was_deleted_is_saved_afresh_when_resumed():
    Store().add(every_kind()["race"])
    app = opened("history")
    app.button(key="open-1").click().run()
    Store().delete(1)
    press(app.switch_page("pages/optimize.py").run(), "Resume")
    assert [(each.id, each.finished) for each in Store().listings()] == [(2, True)]


def test_compare_takes_a_list_and_a_method_at_other_settings_and_reopens_them():
    app = opened("compare", sample="tiny", k="2", p="0.6")
    choices = app.session_state["workspace"].choices
    choices |= {"compare.methods": ["hhd"], "compare.runs": 2, "compare.own.seeds": "Ana, Zed"}
    next(button for button in app.run().button if button.label == "Add it").click().run()
    assert "Zed" in said(app.error)
    choices |= {"compare.own.seeds": "Ana, Bo", "compare.own.title": "*Mine*"}
    press(app.run(), "Add it")
    choices |= {"compare.own.kind": "A method at other settings", "compare.own.hdpso.omega": 1.2}
    press(app.run(), "Add it")
    press(app, "Compare")
    table = app.dataframe[0].value.set_index("Method")
    assert (list(table.index), table.loc["*Mine*", "Best"]) == (
        ["HHD", "*Mine*", "Other settings"],
        4,
    )
    assert Store().open(1).study.plan.methods["Other settings"]["omega"] == 1.2
    press(app, "Remove")
    assert "Stale" in said(app.markdown)
    app.switch_page("pages/history.py").run().button(key="open-1").click().run()
    assert app.success
    assert "Stale" not in said(app.markdown)


def test_a_cell_of_a_sweep_shows_its_own_run_on_optimize():
    execution = finish(every_kind()["sweep"], store=Store())
    app = opened("history")
    app.button(key="open-1").click().run()
    app.switch_page("pages/sensitivity.py").run().selectbox(key="sweep.cell").set_value(5).run()
    (shown,) = app.session_state["workspace"].jobs["race"].execution.done.values()
    assert shown == execution.study.plan.cells(execution.done)[5].runs[0]
    assert f"HDPSO reaches {shown.spread} of 18" in said(app.success)
    assert "Stale" not in said(app.markdown)


def test_the_seeds_named_are_those_of_the_method_that_is_picked():
    app = opened(sample="davis", k="3", p="0.6")
    press(app, "Run")
    job = app.session_state["workspace"].jobs["race"]
    seeds = {run.method: set(run.seeds) for run in job.execution.done.values()}
    assert seeds["hdpso"] != seeds["random"]
    for method in ("hdpso", "random"):
        assert set(re.findall(r"blue-badge\[(.*?)]", said(app.markdown))) == seeds[method]
        app.selectbox(key="race.shown").set_value("random").run()


def test_earlier_runs_on_the_same_problem_are_named_by_what_was_different():
    def labels():
        names = [trace.get("name", "") for trace in plotted(app, "convergence")["data"]]
        return [name for name in names if "=" in name]

    app = opened(sample="davis")
    app.session_state["workspace"].choices["race.methods"] = ["hdpso"]
    press(app.run(), "Run")
    app.slider(key="hdpso.tau").set_value(1.0)
    press(app, "Run")
    app.slider(key="hdpso.pl").set_value(0.0)
    press(app, "Run")
    assert labels() == ["τ=1.5, p_l=0.1", "p_l=0.1"]
    app.number_input(key="k").set_value(2)
    press(app, "Run")
    assert labels() == []


def test_a_visitor_who_left_on_campaign_comes_back_to_it_but_for_a_link():
    assert not opened("campaign").sidebar.number_input
    assert opened().session_state["page title"] == "Campaign"
    assert opened(sample="tiny").session_state["page title"] == "Optimize"


def test_a_curve_that_falls_is_explained():
    runs = (hd.run(hd.load("les-miserables"), 8, 0.6, random_seed=seed) for seed in range(30))
    run = next(run for run in runs if list(run.spread_history) != sorted(run.spread_history))
    app = opened(sample="les-miserables", k="8", p="0.6")
    choices = app.session_state["workspace"].choices
    choices |= {"random_seed": run.random_seed, "race.methods": ["hdpso"]}
    press(app.run(), "Run")
    assert "The spread of HDPSO falls at times" in said(app.caption)
    assert all(label in said(app.markdown) for label in run.seeds)


def test_the_second_half_of_a_double_click_starts_no_study_even_if_the_first_has_ended():
    app = opened(sample="tiny")
    run = next(button for button in app.button if button.label == "Run")
    press(app, "Run")
    first = app.session_state["workspace"].jobs[Race.kind]
    run.click().run()
    assert app.session_state["workspace"].jobs[Race.kind] is first
    press(app, "Run")
    assert app.session_state["workspace"].jobs[Race.kind] is not first
