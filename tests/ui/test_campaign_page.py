"""The Campaign page's logic, without a browser."""

import pytest

from hdpso_core.studies.store import Store
from hdpso_core.ui import hosting
from tests.campaigns.hurry import hurry
from tests.ui.test_pages import opened, press, said


@pytest.fixture(autouse=True)
def _hurried_on_ones_own_machine(monkeypatch):
    hurry(monkeypatch)
    monkeypatch.setattr(hosting, "is_shared", lambda: False)


def campaign_of(app):
    job = app.session_state["workspace"].jobs["campaign"]
    return job.study.plan, next(iter(job.execution.done.values()))


def field(elements, label):
    return next(element for element in elements if element.label == label)


def test_replies_plan_the_rest_again_and_can_be_undone():
    app = opened("campaign", sample="tiny")
    press(app, "Run")
    assert "Ask these 3. Expect to reach about" in said(app.success)
    first = campaign_of(app)[1].details["people"][0]["label"]
    press(app, "Said no")
    plan, run = campaign_of(app)
    assert (plan.exclude, first in run.seeds) == ((first,), False)
    assert "Planned again.** Off the list:" in said(app.markdown)
    second = run.details["people"][0]["label"]
    press(app, "Said yes")
    assert campaign_of(app)[0].confirmed == (second,)
    press(app, "Undo")
    press(app, first)
    plan = campaign_of(app)[0]
    assert (plan.exclude, plan.confirmed) == ((), ())
    assert "Stale" not in said(app.markdown)


def test_terms_that_clash_are_named_and_history_brings_the_terms_back():
    app = opened("campaign", sample="firm")
    field(app.selectbox, "Ask some from each").set_value("Department").run()
    field(app.number_input, "At least").set_value(2).run()
    assert "a fair list needs 12 people, but at most 10" in said(app.error)
    field(app.number_input, "At least").set_value(1).run()
    field(app.selectbox, "What each person costs").set_value("Cost").run()
    field(app.number_input, "Budget").set_value(900.0).run()
    field(app.checkbox, "Ask as many as the budget allows").check().run()
    field(app.slider, "Share of a group that sways the rest").set_value((30, 45)).run()
    press(app, "Run")
    plan, run = campaign_of(app)
    assert (plan.k, plan.low, plan.high, run.details["cost"] <= 900) == (None, 0.3, 0.45, True)

    field(app.number_input, "Budget").set_value(2000.0).run()
    field(app.slider, "Share of a group that sways the rest").set_value((50, 50)).run()
    assert "Stale" in said(app.markdown)
    app.switch_page("pages/history.py").run()
    app.button(key=f"open-{Store().listings()[0].id}").click().run()
    assert field(app.number_input, "Budget").value == 900
    assert "Stale" not in said(app.markdown)


def test_optimize_says_what_one_absence_costs_and_leads_here():
    app = opened(sample="davis")
    press(app, "Run")
    assert "Brittle" in said(app.markdown)
    assert "and not 6." in said(app.markdown)
    press(app, "Plan for absences")
    assert "Ask at most 4 people." in said(app.markdown)


def test_a_list_of_ones_own_is_judged_on_a_shared_server(monkeypatch):
    monkeypatch.setattr(hosting, "is_shared", lambda: True)
    app = opened("campaign", sample="tiny")
    field(app.multiselect, "Judge my own list").set_value(["Ana", "Bo", "Cy", "Fay"]).run()
    field(app.number_input, "Deadline, in rounds").set_value(1).run()
    press(app, "Run")
    assert "Your list has 4 people." in said(app.success)
    assert "by round 1" in said(app.success)
    press(app, "Said no")
    assert "Your list has 3 people." in said(app.success)
