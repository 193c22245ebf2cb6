"""The Hypergraph page's wiring, without a browser."""

import pytest
from streamlit.testing.v1 import AppTest

from hdpso_core.locations import APP_FOLDER
from hdpso_core.sources.generators import PRESETS


@pytest.fixture
def app():
    app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=120).run()
    return app.switch_page("pages/hypergraph.py").run()


def open_form(app, name):
    app.session_state["workspace"].choices["source.form"] = name
    app.run()


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception
    return app.session_state["workspace"]


def paste(app, text):
    open_form(app, "Paste or edit")
    app.text_area[0].set_value(text)
    return press(app, "Use this text")


def test_a_data_set_comes_with_its_credits_and_the_papers_p(app, shared, monkeypatch):
    monkeypatch.setenv("HDPSO_DATA_DIR", str(shared / "data"))
    open_form(app, "Data sets")
    space = press(app, "Open")
    assert (space.hypergraph.node_count, space.p) == (423, 0.85)
    assert any("Amburg" in caption.value for caption in app.caption)


def test_a_preset_is_the_same_hypergraph_as_on_the_command_line(app):
    open_form(app, "Generate")
    app.selectbox(key="source.preset").set_value("SF-2000-500-2").run()
    space = press(app, "Generate it")
    assert space.current == "SF-2000-500-2"
    assert space.hypergraph.digest == PRESETS[space.current].generate().digest


def test_editing_makes_a_copy_that_can_be_removed(app):
    paste(app, "a, b, c\nc, d")
    open_form(app, "Paste or edit")
    press(app, "Edit a copy of the current one")
    space = paste(app, app.text_area[0].value + "d, e")
    assert space.hypergraph.hyperedges() == [["a", "b", "c"], ["c", "d"], ["d", "e"]]
    press(app, "Remove")
    assert list(press(app, "Remove it").held)[-1] == "My groups"


def test_reading_another_way_replaces_the_hypergraph_only_if_it_works(app):
    space = paste(app, "a b\n#ai #ml a\nb c")
    app.checkbox(key="read.keep_comments").check().run()
    assert (space.current, space.hypergraph.node_count) == ("My groups", 5)
    app.selectbox(key="read.format").set_value("numbered").run()
    assert "Line 1" in app.error[0].value
    assert space.hypergraph.node_count == 5


def test_nodes_are_found_by_part_of_a_label(app):
    paste(app, "Ana, Hannah, Bo\nHannah, Cy")
    app.text_input(key="hypergraph.find").set_value("AN").run()
    found = app.dataframe[0].value
    assert found[["Node", "Hyperdegree"]].values.tolist() == [["Hannah", 2], ["Ana", 1]]


@pytest.mark.parametrize("text", ["[]", '{"incidences": [], "nodes": [{"node": 1}]}'])
def test_a_hypergraph_without_hyperedges_says_so(app, text):
    paste(app, text)
    assert "no groups" in app.info[0].value


def test_a_poll_that_was_under_way_does_not_bring_the_old_hypergraph_back(app):
    open_form(app, "Generate")
    states = app._tree.get_widget_states()
    # A browser sends every control's value, but no button that was not pressed.
    late = type(states)(widgets=[w for w in states.widgets if not w.HasField("trigger_value")])
    press(app, "Generate it")
    app._run(late)
    assert not app.exception
    assert app.session_state["workspace"].current == "ER-2000-1000-3"


def test_a_shared_server_bounds_what_a_visitor_reads_generates_and_holds(app, monkeypatch):
    monkeypatch.setenv("HDPSO_SHARED", "1")
    paste(app, "# format: hmetis\n1 300000\n1 2")
    assert "250\\,000 people" in app.error[0].value
    press(app, "Dismiss")
    open_form(app, "Generate")
    app.number_input(key="source.nodes").set_value(300_000)
    press(app, "Generate it")
    assert "A shared server allows less" in app.error[0].value
    monkeypatch.setattr("hdpso_core.ui.hosting.SHARED_MEMBERSHIPS", 2000)
    app.number_input(key="source.nodes").set_value(2000)
    space = press(app, "Generate it")
    assert "Remove one" in app.error[0].value
    assert space.current == "les-miserables"
