"""The Rounds view and the Close-up show why each node turned, or say what they leave out."""

import json
import re
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path as Polygon

from hdpso_core.cascade.plain import PlainModel
from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.figures.network import close_up, lines
from hdpso_core.figures.network.scene import build_scene
from hdpso_core.figures.network.still import still
from hdpso_core.figures.theme import to_json
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.samples import SAMPLES
from tests.cases import expected, hypergraphs, public, thresholds


@st.composite
def traces(draw):
    hypergraph = draw(hypergraphs())
    seeds = draw(st.sets(st.integers(0, hypergraph.node_count - 1), min_size=1, max_size=4))
    return trace_cascade(hypergraph, draw(thresholds), sorted(seeds))


@pytest.fixture(params=range(4))
def real(shared, request):
    known = expected(shared, "best-known.json")[request.param]
    hypergraph = public(shared, known["file"])
    return trace_cascade(hypergraph, known["p"], hypergraph.indices_of(known["seeds"]))


def panel_of(trace, view):
    return json.loads(to_json(build_scene([trace], view)))["panels"][0]


def plain_rounds(trace):
    """For each round: the hyperedges that fire, the nodes active before it, and those it wins."""
    active = set()
    for fired, turned in PlainModel(trace.hypergraph, trace.p).rounds(trace.seeds.tolist()):
        yield set(fired), set(active), set(turned)
        active |= set(turned)


def joined_in(panel):
    joined = defaultdict(set)
    for edge, node in zip(panel["lines"]["edge"], panel["lines"]["node"], strict=True):
        joined[panel["edges"]["id"][edge]].add(panel["nodes"]["id"][node])
    return joined


def lines_lacking(trace):
    """Asserts that whatever is drawn with all its lines shows its cause. Counts the others."""
    h, panel = trace.hypergraph, panel_of(trace, "Rounds")
    joined, drawn, lacking = joined_in(panel), set(panel["edges"]["id"]), 0
    for fired, before, won in list(plain_rounds(trace))[1:]:
        assert won <= {node for edge in fired & drawn for node in h.members(edge)}
        for edge in fired & drawn:
            members = set(h.members(edge).tolist())
            assert joined[edge] <= members
            lacking += len(members - joined[edge])
            if joined[edge] == members:
                assert len(joined[edge] & before) >= trace.need[edge]
                assert joined[edge] - before == members & won
    said = re.search(r"For size, ([\d,]+) of [\d,]+ lines are left out", panel["note"])
    assert lacking == (int(said[1].replace(",", "")) if said else 0)
    return lacking


@settings(max_examples=80)
@given(traces())
def test_every_hyperedge_that_fires_is_joined_to_its_supporters_and_to_those_it_wins(trace):
    assert lines_lacking(trace) == 0
    h, drawn = trace.hypergraph, panel_of(trace, "Rounds")["edges"]["id"]
    fired = {edge for firing, *_ in plain_rounds(trace) for edge in firing}
    assert {tuple(h.members(e)) for e in fired} <= {tuple(h.members(e)) for e in drawn}


@settings(max_examples=30)
@given(traces())
def test_past_the_budget_the_picture_counts_the_lines_that_it_leaves_out(trace):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lines, "MOST_LINES", 3)
        lines_lacking(trace)


def test_on_real_data_the_note_counts_the_lines_and_hyperedges_left_out(real):
    lines_lacking(real)
    edges = (panel := panel_of(real, "Rounds"))["edges"]
    drawn = sum(n for n, now in zip(edges["copies"], edges["round"], strict=True) if now > 0)
    fired = sum(len(firing) for firing, *_ in plain_rounds(real))
    assert f"Left out: {fired - drawn:,} others that fire" in panel["note"]


def test_fay_is_joined_to_her_clubs_by_lines_that_pass_through_no_other_node():
    h = SAMPLES["tiny"].load()
    trace = trace_cascade(h, 0.6, h.indices_of(["Ana", "Cy", "Fay"]))
    panel = panel_of(trace, "Rounds")
    clubs = {h.edge_name(edge): set(h.labels_of(own)) for edge, own in joined_in(panel).items()}
    assert [club for club in sorted(clubs) if "Fay" in clubs[club]] == ["Drama", "Film", "Garden"]
    assert clubs["Garden"] == {"Eli", "Fay", "Gus"}
    layers = [each for each in still(trace, "Rounds")["data"] if each["meta"] == "lines earlier"]
    curves = np.array([layers[0]["x"], layers[0]["y"]], dtype=float).T.reshape(-1, 26, 2)[:, :-1]
    nodes = np.column_stack((panel["nodes"]["x"], panel["nodes"]["y"]))
    assert len(curves) == 5
    for curve in curves:
        assert (np.linalg.norm(curve[:, None] - nodes, axis=2).min(axis=0) < 12).sum() == 1


def assert_close_ups_are_true(trace):
    h, frames = trace.hypergraph, panel_of(trace, "Close-up")["frames"]
    assert len(frames) == len(trace.active_by_round)
    rounds = list(plain_rounds(trace))
    for now, frame in enumerate(frames[1:], 1):
        (fired, before, won), nodes, edges = rounds[now], frame["nodes"], frame["edges"]
        points = np.column_stack((nodes["x"], nodes["y"]))
        counts = np.array([group["count"] if group else 1 for group in nodes["group"]])
        new, ringed = np.array(nodes["round"]) == now, np.isin(range(len(counts)), frame["ringed"])
        assert edges["id"]
        assert set(edges["id"]) <= fired
        for at, edge in enumerate(edges["id"]):
            hull, members = edges["hull"][at], set(h.members(edge).tolist())
            inside = Polygon(np.column_stack((hull["x"], hull["y"]))).contains_points(points)
            assert np.flatnonzero(inside).tolist() == edges["members"][at]
            assert {node for node in np.array(nodes["id"])[inside] if node >= 0} <= members
            assert counts[inside].sum() == len(members)
            assert counts[inside & new].sum() == len(members & won)
            assert counts[inside & ringed].sum() == len(members & rounds[now - 1][2]) > 0
            assert edges["caption"][at] == (
                f"{len(members & before)} active, {trace.need[edge]} of {len(members)} needed: "
                f"wins {len(members & won) or 'none'}"
            )
        some = f"{len(edges['id'])} of the {len(fired):,} hyperedges"
        assert (some if len(edges["id"]) < len(fired) else "all that fires") in frame["note"]
        if counts[new].sum() < len(won):
            assert f"{counts[new].sum():,} of the {len(won):,} nodes" in frame["note"]


@settings(max_examples=60)
@given(traces())
def test_a_close_up_encloses_members_only_and_counts_who_tipped_and_who_was_won(trace):
    assert_close_ups_are_true(trace)


def test_close_ups_of_real_data_are_true(real):
    assert_close_ups_are_true(real)


def test_a_very_long_cascade_says_where_its_close_ups_end():
    chain = Hypergraph.from_hyperedges([[node, node + 1] for node in range(200)])
    panel = panel_of(trace_cascade(chain, 0.5, [0]), "Close-up")
    assert len(panel["frames"]) == close_up.MOST_ROUNDS + 1
    assert f"the first {close_up.MOST_ROUNDS} rounds" in panel["note"]
