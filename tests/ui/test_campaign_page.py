"""The Campaign page's logic, without a browser."""

from dataclasses import replace

import pytest

import hdpso_core as hd
from hdpso_core.studies.storage.store import Store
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


def rows(app):
    return [each.value for each in app.markdown if each.value.strip("*") in hd.load("tiny").labels]


def paste(app, term, text):
    app.text_area(key=f"campaign.paste.{term}").set_value(text)
    app.button(key=f"FormSubmitter:campaign.paste.{term}.form-Add these").click().run()


def test_the_page_starts_from_the_same_guesses_whatever_the_data():
    app = opened("campaign", sample="firm", p=0.9)
    assert field(app.radio, "How hard is the change?").value == (0.3, 0.5)
    assert [slider.value for slider in app.slider] == [(30, 50), 10, (70, 100), 10]
    assert "Guessed, not measured" in said(app.markdown)


def test_replies_plan_the_rest_again_in_the_same_rows_and_one_entry_and_can_be_undone():
    app = opened("campaign", sample="tiny")
    press(app, "Run")
    assert "Ask these 3. They reach" in said([*app.success, *app.info])
    before = rows(app)
    first = before[0].strip("*")
    Store().rename(Store().listings()[0].id, "Chess drive")
    press(app, "Said no")
    plan, run = campaign_of(app)
    assert (plan.exclude, first in run.seeds) == ((first,), False)
    assert "Planned again.** Off the list:" in said(app.markdown)
    after = rows(app)
    assert all(after.index(row) == before.index(row) for row in set(before) & set(after))
    press(app, "Said yes")
    assert campaign_of(app)[0].confirmed == (after[0].strip("*"),)
    press(app, "Undo")
    press(app, first)
    plan = campaign_of(app)[0]
    assert (plan.exclude, plan.confirmed) == ((), ())
    assert "Stale" not in said(app.markdown)
    assert [listing.title for listing in Store().listings()] == ["Chess drive"]


def test_terms_and_replies_carry_over_to_a_corrected_file():
    app, groups = opened("campaign"), [["Al", "Bea", "Cal"], ["Cal", "Dee", "Eve", "Flo"]]
    space = app.session_state["workspace"]
    space.add(hd.Hypergraph.from_hyperedges(groups, nodes=["Gone"], name="club"))
    space.k = 2
    paste(app.run(), "never", "Name\ngone\nNobody")
    assert "Added 1 person. Left in the box" in said(app.markdown)
    press(app, "Run")
    press(app, "Said no")
    refused = campaign_of(app)[0].exclude
    space.add(hd.Hypergraph.from_hyperedges([*groups, ["Al", "Flo"]]), replacing="club")
    assert "- Will never join: Gone" in said(app.run().warning)
    press(app, "Run")
    plan, run = campaign_of(app)
    assert (plan.exclude, plan.never, refused[0] in run.seeds) == (refused, (), False)
    assert len(Store().listings()) == 1
    press(app, "Forget these")
    assert not app.warning


def test_a_wave_offers_who_said_yes_and_starts_the_replies_afresh():
    app = opened("campaign", sample="tiny")
    press(app, "Run")
    press(app, "Said yes")
    press(app, "Said no")
    (yes,), (no,) = campaign_of(app)[0].confirmed, campaign_of(app)[0].exclude
    assert field(app.multiselect, "Who went first").value == [yes]
    paste(app, "joined", min(set(hd.load("tiny").labels) - {no, *campaign_of(app)[1].seeds}))
    unmarked = min(set(campaign_of(app)[1].seeds) - {yes})
    paste(app, "joined", unmarked)
    assert "not yet under **Who went first**" in said(app.warning)
    press(app, "Plan the next wave")
    plan = campaign_of(app)[0]
    assert (plan.went_first, plan.confirmed, plan.exclude) == ((yes,), (), (no,))
    assert (plan.p, plan.follow, plan.scatter) == ((0.1, 0.9), (0.5, 1), 0.1)
    assert "3 have joined." in said([*app.success, *app.info])
    assert "Said no:" not in said(app.markdown)
    press(app, "Forget the wave")
    assert field(app.radio, "How hard is the change?").value == (0.3, 0.5)


def test_a_large_group_is_asked_about_and_a_kind_keeps_its_distance():
    groups = hd.Hypergraph.from_hyperedges([range(60), range(5), range(3, 9)], name="staff")
    kinds = [{"Type": "List"}, {"Type": "Team"}, {"Type": "Team"}]
    app = opened("campaign")
    app.session_state["workspace"].add(replace(groups, edge_attributes=kinds))
    assert "Does this group meet?" in said(app.run().markdown)
    press(app, "No, switch off")
    assert "Does this group meet?" not in said(app.markdown)
    field(app.selectbox, "Team \\(2 groups\\)").set_value(-0.1).run()
    field(app.radio, "How hard is the change?").set_value((0.45, 0.65)).run()
    press(app, "Run")
    assert campaign_of(app)[0].p_for == (("Type=List", "off"), ("Type=Team", 0.45))
    press(app, "Watch it spread")
    assert dict(app.session_state["workspace"].spreading.p_for)["Type=List"] == "off"


def test_terms_that_clash_are_named_and_history_brings_the_terms_back():
    app = opened("campaign", sample="firm")
    field(app.selectbox, "Ask some from each").set_value("Department").run()
    field(app.number_input, "At least").set_value(2).run()
    assert "a list with 2 from each Department needs 12 people, but at most 10" in said(app.error)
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
    assert "Your list has 4 people." in said([*app.success, *app.info])
    assert "by round 1" in said([*app.success, *app.info])
    press(app, "Said no")
    assert "Your list has 3 people." in said([*app.success, *app.info])
