"""Pictures of cascades in which a firing need not win every member."""

import numpy as np
import pytest

import hdpso_core as hd
from hdpso_core.cascade.models.registry import MODELS
from hdpso_core.cascade.trace import NEVER, trace_cascade
from hdpso_core.figures.network.scene import build_scene, views_of
from hdpso_core.figures.network.still import still

NOVEL = hd.load("les-miserables")
SEEDS = np.argsort(-NOVEL.hyperdegrees)[:6]
LOOSE = [hd.Threshold(0.5, follow=0.5), hd.Threshold(0.5, node_share=0.2), hd.Sicp(beta=0.1)]
LOOSE += [kind() for kind in MODELS.values() if not kind().fixed]


@pytest.mark.parametrize("model", LOOSE, ids=repr)
@pytest.mark.parametrize("view", ["Network", "Rounds"])
def test_each_node_is_reached_by_a_line_and_none_before_it_turns(model, view):
    trace = trace_cascade(NOVEL, model, SEEDS, scenario=2)
    (panel,) = build_scene([trace], view)["panels"]
    lit = panel["lines"]["round"] != NEVER
    turned = panel["nodes"]["round"][panel["lines"]["node"][lit]]
    assert lit.any()
    assert ((turned != NEVER) & (turned <= panel["lines"]["round"][lit])).all()
    joined = set(panel["nodes"]["id"][panel["lines"]["node"][lit]].tolist())
    assert joined >= set(np.flatnonzero(trace.node_round > 0).tolist())
    assert ("scenario 3" in panel["note"]) == model.random
    assert "Close-up" not in views_of(trace)
    assert still(trace, view)["data"]


def test_the_chances_view_has_each_nodes_share_of_the_scenarios():
    """Ana's pair fires for sure, and each link holds half of the time."""
    chain = hd.load([["Ana", "Bo"], ["Bo", "Cy"]])
    trace = trace_cascade(chain, hd.Threshold(0.5, follow=0.5), [0])
    scene = build_scene([trace], "Chances")
    assert scene["panels"][0]["nodes"]["chance"] == pytest.approx([1, 0.5, 0.25], abs=0.05)
    assert scene["end"] == 0
    assert "Chances" not in views_of(trace_cascade(chain, 0.5, [0]))
