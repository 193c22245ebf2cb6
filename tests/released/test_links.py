"""The links that a release's docs gave out."""

from urllib.parse import parse_qs, urlsplit

import pytest
from streamlit.testing.v1 import AppTest

from hdpso_core.locations import APP_FOLDER

PAGES = ["hypergraph", "cascade", "compare", "sensitivity", "classroom", "history"]


def followed(link):
    parts, app = urlsplit(link), AppTest.from_file(APP_FOLDER / "app.py", default_timeout=120)
    app.query_params.update(parse_qs(parts.query))
    app = app.switch_page(f"pages{parts.path}.py").run()
    assert not app.exception
    assert not app.error
    return app


@pytest.mark.parametrize("page", PAGES)
def test_a_page_takes_a_sample_with_its_k_p_and_seeds(page):
    space = followed(f"/{page}?sample=tiny&k=3&p=0.6&seeds=Ana&seeds=Bo").session_state["workspace"]
    assert (space.current, space.k, space.p, space.seeds) == ("tiny", 3, 0.6, ("Ana", "Bo"))


def test_each_link_to_the_classroom_opens_a_view_of_its_own():
    queries = [f"lesson={n}" for n in range(1, 5)] + [f"puzzle={n}" for n in range(1, 7)]
    views = {
        " ".join(each.value for each in followed(f"/classroom?{query}").markdown)
        for query in (*queries, "lesson=1&part=2")
    }
    assert len(views) == 11
    followed("/classroom?lesson=5")
