"""A link that is opened in a workspace with a past. A new `AppTest` is a reload or a new tab."""

from streamlit.testing.v1 import AppTest

from hdpso_core.locations import APP_FOLDER
from hdpso_core.sources.samples import SAMPLES


def opened(**link):
    app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=120)
    app.query_params.update(link)
    return app.run()


def shown(app):
    space = app.session_state["workspace"]
    return space.current, space.k, space.p


def test_a_link_stays_in_the_address_until_a_change_which_a_reload_then_keeps():
    app = opened(sample="davis", k="4", p="0.7", present="0")
    assert set(app.run().query_params) == {"sample", "k", "p", "present"}
    app.sidebar.number_input(key="k").set_value(5).run()
    assert set(app.query_params) == {"present"}
    assert shown(opened(**app.query_params)) == ("davis", 5, 0.7)


def test_a_link_shows_everyone_the_same_whatever_they_did_before():
    first = opened(sample="davis", k="9", p="0.2")
    assert shown(opened(sample="davis")) == ("davis", SAMPLES["davis"].k, SAMPLES["davis"].p)
    assert shown(opened(k="2")) == ("les-miserables", 2, SAMPLES["les-miserables"].p)
    assert shown(first.run()) == ("davis", 9, 0.2)
