"""“Try to prove it”, the fewest seeds and the whole curve, on their pages."""

from dataclasses import replace

import pytest

import hdpso_core as hd
from hdpso_core.ui.studies import proof
from tests.ui.test_pages import opened, own_machine, press, said  # noqa: F401

ON_DAVIS = {"sample": "davis", "k": "4", "p": "0.7"}


def choose(app, choices):
    app.session_state["workspace"].choices |= choices
    return app.run()


def test_a_race_can_be_proven_or_bettered():
    app = choose(opened(**ON_DAVIS), {"race.methods": ["hhd"]})
    press(app, "Run")
    press(app, "Try to prove it")
    assert "More is possible: 18 nodes with 4 seeds. That is proven optimal." in said(app.markdown)
    app.number_input(key="k").set_value(3).run()
    choose(app, {"race.methods": ["hdpso-plus"]})
    press(app, "Run")
    press(app, "Try to prove it")
    assert "Proven optimal: with 3 seeds, no more than 4 nodes" in said(app.markdown)


def test_the_fewest_seeds_can_be_proven():
    app = choose(opened("sensitivity", **ON_DAVIS), {"sensitivity.question": "target"})
    press(app, "Start")
    assert "With 4 seeds you reach 18 of 18 nodes" in said(app.success)
    press(app, "Try to prove it")
    assert "Proven to be the fewest: with 3 seeds, at most 4" in said(app.markdown)


def test_the_map_from_one_search_gives_the_seeds_of_any_cell():
    whole = {"tipping.whole": True, "tipping.bound": 5, "tipping.range.p": "0.8, 0.7"}
    app = choose(opened("sensitivity", **ON_DAVIS), {"sensitivity.question": "tipping", **whole})
    press(app, "Start")
    assert "from k = 3 to 4 at p = 0.7" in said(app.success)
    press(
        choose(app, {"tipping.shown.k": 4, "tipping.shown.model": "p = 0.8"}),
        "Explore this cascade",
    )
    space = app.session_state["workspace"]
    assert (len(space.seeds), hd.spread(space.hypergraph, space.seeds, space.p).spread) == (4, 6)


@pytest.mark.parametrize("say", [proof.about_spread, proof.about_fewest])
def test_an_attempt_that_did_not_finish_claims_nothing(say):
    run = replace(hd.run(hd.load("davis"), 3, 0.7, "exact"), proven_optimal=False)
    assert say(run, 9).startswith("Not proven.")
