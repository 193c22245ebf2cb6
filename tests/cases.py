"""Hypergraphs that many tests share."""

import json
from functools import cache

from hypothesis import strategies as st

from hdpso_core import IndependentCascade, Sicp, Threshold
from hdpso_core.cascade.models.registry import MODELS
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.loading import load

PAPER_CASES = {"Algebra.txt": 0.85, "iJO1366.txt": 0.8, "Music-Rev.txt": 0.6, "Geometry.txt": 0.7}
thresholds = st.sampled_from([0.1, 0.28, 0.34, 0.5, 0.6, 0.67, 0.75, 0.8, 1.0])


@st.composite
def hypergraphs(draw, most_nodes=14, most_edges=14):
    """With isolated nodes, repeated hyperedges and hyperedges of one node."""
    nodes = draw(st.integers(1, most_nodes))
    edge = st.sets(st.integers(0, nodes - 1), min_size=1, max_size=6)
    edges = draw(st.lists(edge, min_size=1, max_size=most_edges))
    return Hypergraph.from_hyperedges(edges, nodes=range(nodes))


@cache
def public(shared, file):
    return load(next((shared / "data").glob(f"*/{file}"))).hypergraph


def expected(shared, name):
    return json.loads((shared / "expected" / name).read_text())


# One of each kind of model. A model that is registered later is tried at its defaults.
MODEL_CASES = {
    "own thresholds": Threshold(0.5, p_for={"e1": 0.25, "e2": "off"}),
    "node share": Threshold(0.5, node_share=0.6),
    "scatter": Threshold(0.5, scatter=0.25),
    "follow": Threshold(0.3, follow=0.6),
    "all thresholds": Threshold(0.5, scatter=0.25, follow=0.7, node_share=0.6),
    "sicp": Sicp(beta=0.3, steps=2),
    "ic": IndependentCascade(fire=0.6, follow=0.7),
}
MODEL_CASES |= {
    name: model() for name, model in MODELS.items() if model not in map(type, MODEL_CASES.values())
}
