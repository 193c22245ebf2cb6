"""What the Cascade page says, read against its numbers."""

from dataclasses import replace

from streamlit.testing.v1 import AppTest

from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.locations import APP_FOLDER
from hdpso_core.sources.samples import SAMPLES
from hdpso_core.ui.cascade.trace_table import trace_rows

SCHOOL = SAMPLES["tiny"].load()
NAMED = replace(SCHOOL, name="named", node_attributes={"Cy": {"name": "Cyrus Lee"}})


def cascade(*seeds):
    app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=120)
    app.switch_page("pages/cascade.py")
    app.query_params.update({"sample": "tiny", "p": "0.6", "seeds": list(seeds)})
    return app.run()


def typed(app, text):
    app.text_area[0].set_value(text)
    next(button for button in app.button if button.label == "Use these seeds").click().run()


def said(app, question):
    app.session_state["workspace"].choices["cascade_question"] = question
    app.run()
    assert not app.exception
    return " ".join(text.value for text in (*app.markdown, *app.caption))


def test_what_next_does_not_recommend_whom_the_user_took_out():
    app = cascade("Ana", "Bo")
    assert "next seed is **Fay**: the spread would go from 4 to **8**" in said(app, "What next")
    typed(app, "Ana, Bo, Fay")
    typed(app, "Ana, Bo")
    words = said(app, "What next")
    assert "next seed is **Eli**: the spread would go from 4 to **8**" in words
    assert "Not considered, as you took them out: Fay." in words


def test_seeds_that_cover_for_each_other_are_each_worth_0_and_not_called_needless():
    app = cascade("Ana", "Bo", "Cy")
    assert "may be covering for each other" in said(app, "What each seed is worth")
    assert app.dataframe[0].value["Lost"].tolist() == [0, 0, 0]


def test_the_page_shows_and_takes_names():
    app = cascade("Ana")
    app.query_params.clear()
    app.session_state["workspace"].add(NAMED)
    app.run()
    typed(app, "Ana, Cyrus Lee")
    assert app.session_state["workspace"].seeds == ("Ana", "Cy")
    assert app.text_area[0].value == "Ana, Cyrus Lee"
    said(app, "What each seed is worth")
    assert set(app.dataframe[0].value["Seed"]) == {"Ana", "Cyrus Lee"}


def test_the_trace_keeps_its_released_columns_and_adds_names_after_them():
    released = ("round", "kind", "name", "turned_by", "size", "needs")
    plain, named = (list(trace_rows(trace_cascade(h, 0.6, [0, 1]))) for h in (SCHOOL, NAMED))
    assert (plain[0], named[0]) == (released, (*released, "shown_as"))
    assert [row[:-1] for row in named] == plain
    assert (1, "node", "Cy", "Band", None, None, "Cyrus Lee") in named
