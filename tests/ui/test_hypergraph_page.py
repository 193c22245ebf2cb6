"""The Hypergraph page's wiring, without a browser."""

import os

import pytest
from streamlit.testing.v1 import AppTest

from hdpso_core import api
from hdpso_core.locations import APP_FOLDER
from hdpso_core.sources.generators import PRESETS
from hdpso_core.sources.reading import ReadOptions, read
from hdpso_core.ui.text import plain
from tests.sources.made_tables import as_csv
from tests.sources.test_joining import BOOK, STAFF, TEAMS
from tests.sources.test_workbook import workbook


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
    assert list(press(app, "Remove it").open_hypergraphs)[-1] == "My groups"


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


CLUBS = b"Name,ID,Year,Club\nAna,1,7,Chess\nBo,2,8,Chess\nBo,2,8,Art\nCy,3,8,Art\nCy,3,8,Film\n"


def upload(app, *files):
    app.sidebar.file_uploader[0].set_value([(*file, "text/plain") for file in files]).run()
    assert not app.exception
    return app.session_state["workspace"]


def give_role(app, place, role):
    next(box for box in app.selectbox if box.label == f"Role of column {place}").select(role).run()
    assert not app.exception
    return app.session_state["workspace"].hypergraph


def says(app, words):
    return any(plain(words) in element.value for element in app.markdown)


def test_roles_are_changed_one_by_one_and_are_still_there_after_a_reload(app):
    upload(app, ("clubs.csv", CLUBS))
    assert says(app, "3 people in 3 groups")
    assert says(app, "“Bo” is in “Chess” and “Art”")
    assert give_role(app, 1, "name_column").labels == ("Ana", "Bo", "Cy")
    assert "Who it is" in app.warning[0].value
    assert give_role(app, 2, "node_column").labels == ("1", "2", "3")
    graph = give_role(app, 3, "edge_column")
    assert (graph.names, graph.hyperedge_count) == (("Ana", "Bo", "Cy"), 5)
    assert (
        read(CLUBS, "again", ReadOptions.of(graph.origin.options)).hypergraph.digest == graph.digest
    )

    again = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=120).run()
    again.switch_page("pages/hypergraph.py").run()
    assert says(again, "3 people in 5 groups")
    assert give_role(again, 3, "skip_column").hyperedge_count == 3


def test_alike_labels_are_merged_with_one_click(app):
    assert upload(app, ("a.csv", CLUBS + b"ana,1,7,Art")).hypergraph.node_count == 4
    assert press(app, "Merge them").hypergraph.labels == ("Ana", "Bo", "Cy")


def test_files_go_in_together_and_half_of_a_pair_waits_for_the_other(app):
    space = upload(app, ("x-simplices.txt", b"1\n2\n3\n3\n4"), ("clubs.csv", CLUBS))
    assert (space.current, "nverts" in app.error[0].value) == ("clubs.csv", True)
    space = upload(app, ("x-nverts.txt", b"3\n2"))
    assert space.hypergraph.hyperedges() == [["1", "2", "3"], ["3", "4"]]
    assert not app.error


def test_each_sheet_says_what_it_gave_and_can_be_unticked(app):
    assert upload(app, ("staff.xlsx", BOOK)).hypergraph.hyperedge_count == 4
    box = next(box for box in app.checkbox if box.label.startswith("**Projects**"))
    assert "gave 2 groups" in box.label
    box.uncheck().run()
    assert app.session_state["workspace"].hypergraph.edge_names == ("Red", "Blue")


def test_tables_that_come_together_are_joined_and_rows_can_be_left_out(app):
    files = [(name, as_csv(rows).encode()) for name, rows in (("s.csv", STAFF), ("t.csv", TEAMS))]
    space = upload(app, ("clubs.csv", CLUBS), *files)
    assert {"clubs.csv", "t.csv"} < set(space.open_hypergraphs)
    app.sidebar.selectbox[0].select("t.csv").run()
    assert space.hypergraph.names[1] == "Bo Yu"
    next(pills for pills in app.pills if pills.label == "Status").set_value(["Active"]).run()
    assert "Bo Yu" not in space.hypergraph.names
    assert space.hypergraph.origin.options["without"] == "Status=Left"


@pytest.mark.parametrize(("answer", "added"), [("Replace the old one", 1), ("Keep both", 2)])
def test_a_corrected_file_is_read_as_before_and_may_replace_the_old_one(app, answer, added):
    before = len(app.session_state["workspace"].open_hypergraphs)
    unknown = CLUBS.replace(b"Name,ID,Year,Club", b"Wer,Nr,Jahr,Wo")
    upload(app, ("vereine.csv", unknown))
    press(app, "Read it this way")
    upload(app, ("vereine (1).csv", unknown + b"Di,4,9,Film"))
    space = press(app, answer)
    assert (len(space.open_hypergraphs) - before, space.hypergraph.node_count) == (added, 4)
    assert says(app, "4 people in 3 groups")


@pytest.mark.parametrize(("answer", "left"), [("Only remove", 1), ("Remove, and erase", 0)])
def test_removing_offers_to_erase_the_studies_too(app, answer, left):
    space = upload(app, ("clubs.csv", CLUBS))
    api.compare(space.hypergraph, 1, 0.5, methods=["hhd"], runs=2, history=os.environ["HDPSO_HOME"])
    press(app, "Remove")
    next(button for button in app.button if button.label.startswith(answer)).click().run()
    assert ("clubs.csv" in space.open_hypergraphs, len(space.store.listings())) == (False, left)


def test_a_hypergraph_can_be_removed_while_the_history_is_damaged(app):
    space = upload(app, ("clubs.csv", CLUBS))
    space.store.path.write_bytes(b"no database" * 99)
    press(app, "Remove")
    assert says(app, "it is damaged")
    assert "clubs.csv" not in press(app, "Remove it").open_hypergraphs


@pytest.mark.parametrize("name", ["staff.xlsx", "people in May.xlsx"])
def test_a_corrected_workbook_leaves_out_the_same_rows(app, name):
    staff = [*STAFF, *([f"F{n}", f"Jo {n}", f"{n}@x", "Active"] for n in range(20))]
    upload(app, ("staff.xlsx", workbook(Staff=staff, Teams=TEAMS)))
    next(pills for pills in app.pills if pills.label == "Status").set_value(["Active"]).run()
    upload(app, (name, workbook(Staff=staff[:-1], Teams=TEAMS)))
    assert says(app, "no rows with “Status=Left”")
    graph = press(app, "Replace the old one").hypergraph
    assert (graph.name, graph.node_count, "E2" in graph.labels) == ("staff.xlsx", 24, False)
