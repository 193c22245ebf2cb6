import json
import subprocess
import sys
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path as Polygon
from scipy.spatial.distance import pdist

from hdpso_core.cascade.explain import chain_to
from hdpso_core.cascade.plain import PlainModel
from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.figures.network import forces, hulls
from hdpso_core.figures.network.excerpt import MOST_MARKS
from hdpso_core.figures.network.labels import MOST_LABELS, shortened
from hdpso_core.figures.network.lines import MOST_LINES
from hdpso_core.figures.network.offline import offline_page
from hdpso_core.figures.network.panel import Highlight
from hdpso_core.figures.network.scene import VIEWS, build_scene, default_view, views_of
from hdpso_core.figures.network.still import still
from hdpso_core.figures.network.still_text import placed_labels
from hdpso_core.figures.theme import to_json
from hdpso_core.hypergraph import Hypergraph, from_memberships
from hdpso_core.sources.samples import SAMPLES
from tests.cases import expected, hypergraphs, public, thresholds

WHOLE_VIEWS = ("Hulls", "Network", "Rounds")


def sample(name, seeds=None):
    facts = SAMPLES[name]
    hypergraph = facts.load()
    busiest = np.argsort(-hypergraph.hyperdegrees, kind="stable")[: facts.k]
    return trace_cascade(
        hypergraph, facts.p, busiest if seeds is None else hypergraph.indices_of(seeds)
    )


def best_known(shared, place):
    known = expected(shared, "best-known.json")[place]
    hypergraph = public(shared, known["file"])
    return trace_cascade(hypergraph, known["p"], hypergraph.indices_of(known["seeds"]))


@pytest.fixture(scope="module")
def large():
    nodes, rng = 30_000, np.random.default_rng(0)
    members, edges = rng.integers(0, nodes, 4 * nodes), np.repeat(np.arange(nodes), 4)
    hypergraph = from_memberships([str(node) for node in range(nodes)], members, edges)
    return trace_cascade(hypergraph, 0.5, np.arange(900))


def panel_of(trace, view, **options):
    return json.loads(to_json(build_scene([trace], view, **options)))["panels"][0]


def drawn(figure, layer):
    """The names in one layer of a figure."""
    return {
        name for trace in figure["data"] if trace["meta"] == layer for name in trace["hovertext"]
    }


def assert_frames_equal_the_plain_cascade(trace, view):
    h, panel = trace.hypergraph, panel_of(trace, view)
    rounds = PlainModel(h, trace.p).rounds(trace.seeds.tolist())
    edges = dict(zip(panel["edges"]["id"], panel["edges"]["name"], strict=True))
    for frame in range(len(trace.active_by_round)):
        figure = still(trace, view, frame)
        earlier = [node for _, turned in rounds[1:frame] for node in turned]
        states = {
            "seed": rounds[0][1],
            "earlier": earlier,
            "new": rounds[frame][1] if frame else (),
        }
        states["untouched"] = set(range(h.node_count)).difference(*states.values())
        for state, nodes in states.items():
            assert drawn(figure, f"nodes {state}") == set(h.labels_of(nodes))
        fired = {edge for firing, _ in rounds[:frame] for edge in firing}
        states = {"new": rounds[frame][0], "earlier": fired}
        states["untouched"] = set(edges).difference(*states.values())
        for state, chosen in states.items():
            if view == "Hulls":
                layer = [each["x"] for each in figure["data"] if each["meta"] == f"hulls {state}"]
                hulls = zip(edges, panel["edges"]["hull"], strict=True)
                outlines = [x for edge, hull in hulls if edge in chosen for x in hull["x"]]
                assert [x for xs in layer for x in xs] == outlines
            else:
                assert drawn(figure, f"edges {state}") == {edges[e] for e in chosen if e in edges}


@pytest.mark.parametrize("view", WHOLE_VIEWS)
@settings(max_examples=15)
@given(hypergraph=hypergraphs(), p=thresholds, seeds=st.sets(st.integers(0, 13), max_size=3))
def test_every_frame_draws_the_plain_cascade(view, hypergraph, p, seeds):
    trace = trace_cascade(hypergraph, p, [seed % hypergraph.node_count for seed in seeds])
    assert_frames_equal_the_plain_cascade(trace, view)


def test_all_49_rounds_on_algebra_draw_the_plain_cascade(shared):
    assert_frames_equal_the_plain_cascade(best_known(shared, 0), "Rounds")


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("seeds", [(), ("Ana", "Bo", "Eli")])
def test_plotly_accepts_the_still(view, seeds):
    figure = go.Figure(json.loads(to_json(still(sample("tiny", seeds), view))))
    assert {name for trace in figure.data for name in trace.hovertext or ()} >= {"Ana", "Cy"}
    assert "Tiny school" in figure.layout.title.text


@pytest.mark.parametrize("view", WHOLE_VIEWS)
def test_states_differ_in_shape_as_well_as_colour(view):
    layers = build_scene([sample("tiny")], view)["layers"]
    looks = [
        (
            layer["marks"],
            trace["marker"]["symbol"]
            if "marker" in trace
            else (trace["line"]["dash"], trace["line"]["width"]),
        )
        for layer in layers
        if (trace := layer["trace"]).get("name")
    ]
    assert len(set(looks)) == len(looks) == 7


def test_the_default_view_is_the_richest_that_stays_legible(shared, large):
    traces = sample("tiny"), sample("davis"), sample("les-miserables"), best_known(shared, 0), large
    assert [default_view([trace]) for trace in traces] == [
        "Hulls",
        "Network",
        "Network",
        "Rounds",
        "Rounds",
    ]


def test_where_hulls_would_be_one_blob_the_close_up_stands_in():
    assert "Hulls" in views_of(sample("davis"))
    assert "Hulls" not in views_of(sample("les-miserables"))
    assert build_scene([sample("les-miserables")], "Hulls")["view"] == "Close-up"


def test_pictures_show_names_and_not_labels():
    named = replace(sample("tiny").hypergraph, node_attributes={"Cy": {"name": "Cyrus"}})
    trace = trace_cascade(named, 0.6, named.indices_of(["Ana", "Bo"]))
    for view in VIEWS:
        assert '"Cyrus"' in to_json(build_scene([trace], view))
        assert '"Cy"' not in to_json(still(trace, view))


@pytest.mark.parametrize("view", ["Network", "Rounds"])
def test_a_still_names_every_seed_and_no_labels_overlap(view):
    trace = sample("les-miserables")
    seeds = set(map(shortened, trace.hypergraph.names_of(trace.seeds)))
    placed = placed_labels(build_scene([trace], view)["panels"][0], node_size=12)
    assert {label.text for label in placed} > seeds
    assert not any(one.touches(other) for one, other in combinations(placed, 2))


def test_of_many_nodes_a_still_names_only_the_seeds(large):
    placed = placed_labels(build_scene([large], "Network")["panels"][0], node_size=3)
    assert len(placed) == MOST_LABELS
    assert {label.text for label in placed} <= set(large.hypergraph.names_of(large.seeds))


def enclosed(panel):
    points = np.column_stack((panel["nodes"]["x"], panel["nodes"]["y"]))
    hulls = (Polygon(np.column_stack((hull["x"], hull["y"]))) for hull in panel["edges"]["hull"])
    return [np.flatnonzero(hull.contains_points(points)).tolist() for hull in hulls]


@settings(max_examples=30)
@given(hypergraphs(most_edges=7))
def test_hulls_hold_their_members_and_by_default_no_other_node(hypergraph):
    trace = trace_cascade(hypergraph, 0.5, [])
    panel = panel_of(trace, "Hulls")
    pairs = list(zip(panel["edges"]["members"], enclosed(panel), strict=True))
    assert all(set(members) <= set(inside) for members, inside in pairs)
    if default_view([trace]) == "Hulls":
        assert all(members == inside for members, inside in pairs)


def test_misleading_hulls_are_counted_in_the_note():
    panel = panel_of(sample("davis"), "Hulls")
    wrong = sum(a != b for a, b in zip(panel["edges"]["members"], enclosed(panel), strict=True))
    assert f"non-members lie inside {wrong} of 13 hulls" in panel["note"]


@pytest.mark.parametrize("view", ["Hulls", "Network"])
def test_no_change_of_seeds_or_p_moves_a_node(view):
    one = sample("davis")
    other = trace_cascade(one.hypergraph, 0.4, [3])
    left, right = build_scene([one, other], view)["panels"]
    alone = build_scene([other], view)["panels"][0]
    for panel in (right, alone):
        assert panel["bounds"] == left["bounds"]
        assert all(np.array_equal(panel["nodes"][axis], left["nodes"][axis]) for axis in "xy")


def test_a_layout_is_cached_and_comes_out_the_same_without_its_cache():
    first = panel_of(sample("les-miserables"), "Network")
    hits = forces._layout.cache_info().hits
    panel_of(sample("les-miserables", ["Marius"]), "Network")
    assert forces._layout.cache_info().hits > hits
    forces._layout.cache_clear()
    assert panel_of(sample("les-miserables"), "Network") == first


@pytest.mark.parametrize("view", ["Network", "Rounds"])
@pytest.mark.parametrize("name", SAMPLES)
def test_no_two_nodes_overlap(name, view):
    panel = panel_of(sample(name), view)
    nodes = panel["nodes"]
    radii = 0.21 * panel["spacing"] * np.where(np.array(nodes["round"]) < 0, panel["shrink"], 1)
    touching = pdist(radii[:, None], lambda one, other: one[0] + other[0])
    assert (pdist(np.column_stack((nodes["x"], nodes["y"]))) > touching).all()


def test_rounds_run_from_left_to_right(large):
    nodes = panel_of(large, "Rounds")["nodes"]
    rounds, x = np.array(nodes["round"]), np.array(nodes["x"])
    columns = [x[rounds == now] for now in range(len(large.active_by_round))]
    assert all(one.max() < other.min() for one, other in pairwise(columns))


@pytest.mark.parametrize("view", ["Network", "Rounds"])
def test_a_large_cascade_keeps_to_the_budget_and_counts_everything(large, view):
    panel = panel_of(large, view)
    nodes = panel["nodes"]["id"]
    assert len(nodes) + len(panel["edges"]["id"]) <= MOST_MARKS < large.spread
    assert len(panel["lines"]["edge"]) <= MOST_LINES
    assert panel["active"][-1] == PlainModel(large.hypergraph, 0.5).spread(range(900))
    assert f"{len(nodes):,} of 30,000 nodes" in panel["note"]
    assert set(panel["nodes"]["round"]) >= set(range(len(large.active_by_round)))


def test_an_excerpt_holds_every_seed_and_a_frontier_that_is_one_short(large):
    trace = trace_cascade(large.hypergraph, 0.5, np.arange(200))
    panel = panel_of(trace, "Rounds")
    nodes, edges = panel["nodes"], panel["edges"]
    assert set(range(200)) <= set(nodes["id"])
    frontier = [held for held, now in zip(edges["members"], edges["round"], strict=True) if now < 0]
    assert len(frontier) > 100
    assert all(sum(nodes["round"][node] >= 0 for node in held) == 1 for held in frontier)


def test_a_hyperedge_knows_of_its_active_members_that_are_not_drawn(large):
    panel = panel_of(large, "Rounds")
    edges, rounds = panel["edges"], panel["nodes"]["round"]
    assert edges["unseen"]
    for place, edge in enumerate(edges["id"]):
        told = [rounds[node] for node in edges["members"][place]]
        told += [now for now, count in edges["unseen"].get(str(place), ()) for _ in range(count)]
        true = large.node_round[large.hypergraph.members(edge)].tolist()
        assert sorted(now for now in told if now >= 0) == sorted(now for now in true if now >= 0)


def test_a_chain_is_drawn_whole_even_in_an_excerpt(large):
    quiet = np.flatnonzero((large.node_round == 8) & (large.hypergraph.hyperdegrees == 1))[0]
    chain = chain_to(large, int(quiet))
    panel = panel_of(large, "Rounds", highlight=Highlight("", chain.nodes, chain.edges))
    assert {panel["nodes"]["id"][place] for place in panel["ringed"]} == set(chain.nodes)
    assert len(panel["path"]["x"]) == 17


def test_a_large_hypergraph_with_no_seeds_shows_a_patch(large):
    panel = panel_of(trace_cascade(large.hypergraph, 0.5, []), None)
    assert int(large.hypergraph.hyperdegrees.argmax()) in panel["nodes"]["id"]
    assert "a patch around the node in most hyperedges" in panel["note"]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("view", WHOLE_VIEWS)
@pytest.mark.parametrize("hyperedges", [[], [["a"]], [["a", "b"]] * 3, [["a"], ["b"], ["c"]]])
@pytest.mark.parametrize("seeds", [[], [0]])
def test_degenerate_hypergraphs_get_a_finite_picture(view, hyperedges, seeds):
    hypergraph = Hypergraph.from_hyperedges(hyperedges, nodes="a")
    panel = panel_of(trace_cascade(hypergraph, 0.5, seeds), view)
    assert np.isfinite([*panel["nodes"]["x"], *panel["nodes"]["y"], panel["spacing"]]).all()
    assert panel["nodes"]["name"] == list(hypergraph.labels)


def test_labels_stay_text_in_the_still_and_the_exported_page():
    hostile = "</script><img src=x>"
    trace = trace_cascade(
        Hypergraph.from_hyperedges({hostile: [hostile, "$\\foo$"]}, name=hostile), 0.5, [0]
    )
    assert "<img" not in json.dumps(json.loads(to_json(still(trace))))
    assert "<img src=x>" not in offline_page(build_scene([trace]))


def test_the_first_picture_does_not_import_hypernetx():
    script = """
import sys
from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.figures.network.scene import build_scene
from hdpso_core.sources.samples import SAMPLES
build_scene([trace_cascade(SAMPLES["les-miserables"].load(), 0.7, [])])
print("hypernetx" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_hulls_fall_back_on_a_real_hypernetx_hypergraph_with_the_same_outlines(monkeypatch):
    points = np.array([[0, 0], [90, 0], [50, 70], [160, 60]], dtype=float)
    members = [np.array([0, 1, 2]), np.array([1, 3]), np.array([3])]
    quick = hulls.rubber_bands(points, members, 10, 4)
    monkeypatch.setattr(hulls, "_stand_in", lambda edges: object())
    for one, other in zip(quick, hulls.rubber_bands(points, members, 10, 4), strict=True):
        assert np.array_equal(np.unique(one, axis=0), np.unique(other, axis=0))
