"""The small charts that stand beside a picture, on the Cascade and Classroom pages."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from hdpso_core.figures.theme import (
    BLUE,
    GREEN,
    GREY,
    PINK,
    VERMILION,
    Figure,
    faded,
    figure,
    literal,
)
from hdpso_core.hypergraph import Hypergraph


def fragility_figure(curves: Sequence[tuple[str, Mapping[float, int]]], p: float) -> Figure:
    """The spread of each seed set against p, with a star at the current p."""
    lines = ({"color": BLUE}, {"color": PINK, "dash": "dot"})
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": literal(title),
            "x": list(spreads),
            "y": list(spreads.values()),
            # A spread holds up to its p, and drops just after.
            "line": line | {"width": 3, "shape": "vh"},
        }
        for (title, spreads), line in zip(curves, lines, strict=False)
    ]
    now = _star([p] * len(curves), [spreads[p] for _, spreads in curves], f"Now, at p = {p:g}")
    return figure(
        [*traces, now],
        "Threshold p",
        "Spread",
        height=320,
        xaxis={"range": [0, 1.02]},
        yaxis={"rangemode": "tozero"},
        legend={"orientation": "h", "y": 1, "yanchor": "bottom"},
    )


def incidence_figure(hypergraph: Hypergraph, node: int) -> Figure:
    """A matrix of which node is in which hyperedge, with one node's row outlined."""
    names = [hypergraph.edge_name(edge) for edge in range(hypergraph.hyperedge_count)]
    return _matrix(hypergraph.incidence().toarray(), hypergraph.names, names, node)


def adjacency_figure(hypergraph: Hypergraph, node: int) -> Figure:
    """A matrix of how many hyperedges each two nodes share, with one node's row outlined."""
    incidence = hypergraph.incidence()
    shared = (incidence @ incidence.T).toarray()
    np.fill_diagonal(shared, 0)
    return _matrix(shared, hypergraph.names, hypergraph.names, node)


def estimate_figure(scores: Sequence[tuple[int, int]], chosen: tuple[int, int]) -> Figure:
    """The two-layer estimate against the real spread, for each of the `scores` and the `chosen`
    one.

    Seed sets that score alike share a dot.
    """
    counts = Counter(scores)
    own_estimate, own_spread = chosen
    title = f"These seeds: estimate {own_estimate}, spread {own_spread}"
    top = max(own_spread, *(spread for _, spread in scores)) + 1
    exact = {"x": [0, top], "y": [0, top], "mode": "lines", "line": {"color": GREY, "dash": "dot"}}
    # A dot grows slowly with its count, so that the common scores hide no others.
    dots = {
        "type": "scatter",
        "mode": "markers",
        "name": "All pairs",
        "x": [estimate for estimate, _ in counts],
        "y": [spread for _, spread in counts],
        "customdata": list(counts.values()),
        "hovertemplate": "Estimate %{x}, spread %{y}: %{customdata}<extra></extra>",
        "marker": {"color": BLUE, "size": [7 + 2 * np.log2(count) for count in counts.values()]},
    }
    return figure(
        [
            exact | {"type": "scatter", "showlegend": False, "hoverinfo": "skip"},
            dots,
            _star([own_estimate], [own_spread], title),
        ],
        "Estimate",
        "Spread",
        height=270,
        legend={"orientation": "h", "y": 1, "yanchor": "bottom"},
    )


def _matrix(counts: np.ndarray, rows: Sequence[str], columns: Sequence[str], row: int) -> Figure:
    """A heat map of small counts, with one `row` outlined."""
    cells = {
        "type": "heatmap",
        "z": counts.astype(int),
        "x": [literal(name) for name in columns],
        "y": [literal(name) for name in rows],
        "text": [[f"{count:g}" if count else "" for count in line] for line in counts],
        "texttemplate": "%{text}",
        "textfont": {"size": 13, "color": "#ffffff"},
        "colorscale": [[0, faded(GREY, 0.13)], [1 / max(counts.max(), 1), BLUE], [1, "#14568a"]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "hovertemplate": "%{y} and %{x}: %{z}<extra></extra>",
    }
    axis = {
        "showgrid": False,
        "fixedrange": True,
        "type": "category",
        "dtick": 1,
        "tickfont": {"size": 13},
    }
    return figure(
        [cells],
        height=330,
        xaxis=axis | {"side": "top", "tickangle": -90},
        yaxis=axis | {"autorange": "reversed"},
        margin={"t": 66, "b": 4, "l": 34, "r": 4},
        shapes=[_outline(-0.5, len(columns) - 0.5, row - 0.5, row + 0.5, GREEN)],
    )


def _star(x: Sequence[float], y: Sequence[float], name: str) -> dict:
    marker = {"symbol": "star", "size": 16, "color": VERMILION}
    return {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": marker}


def _outline(left: float, right: float, bottom: float, top: float, colour: str) -> dict:
    line = {"color": colour, "width": 3}
    return {"type": "rect", "x0": left, "x1": right, "y0": bottom, "y1": top, "line": line}
