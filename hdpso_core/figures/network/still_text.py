"""Places the labels of a still, as `labels.py` has decided them.

The player places its own, as they move with the zoom and the window, and it can measure its text.
A still is made with no browser, so this is the same search for a free side, with guessed widths.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hdpso_core.figures.network import labels
from hdpso_core.figures.network.layers import HUES
from hdpso_core.figures.network.panel import Panel
from hdpso_core.figures.theme import GREY, literal

FONT_SIZE = 13
# As shares of the font's size: a line's height, and the width of a Latin letter and of any other.
_LINE_HEIGHT, _LATIN_WIDTH, _OTHER_WIDTH = 1.3, 0.6, 1.0
_PADDING = 2
# The radius that a node's label keeps clear of: a share of the node's size, and at least a star's.
_CLEARANCE, _LEAST_CLEARANCE = 0.7, 7


class Label(NamedTuple):
    """A text, and the middle of the place where it is written."""

    x: float
    y: float
    half_width: float
    text: str
    colour: str | None = None

    def touches(self, other: "Label") -> bool:
        """Whether the two would be written over each other."""
        across = abs(self.x - other.x) < self.half_width + other.half_width
        return across and abs(self.y - other.y) < FONT_SIZE * _LINE_HEIGHT


def placed_labels(panel: Panel, node_size: float) -> list[Label]:
    """The labels of nodes and hyperedges for which there is room."""
    nodes, edges = panel["nodes"], panel["edges"]
    clearance = max(node_size * _CLEARANCE, _LEAST_CLEARANCE)
    placed = _hull_labels(edges)

    def place(label: Label, sides: int, may_cover_nodes: bool) -> None:
        """Moves a label from its mark to the first free side, if there is one."""
        free = [
            moved
            for moved in _beside(label, labels.SIDES[sides], clearance)
            if not any(map(moved.touches, placed))
        ]
        clear = [moved for moved in free if not _covers_a_node(moved, nodes, node_size)]
        if clear or (free and may_cover_nodes):
            placed.append((clear or free)[0])

    in_view = np.bincount(nodes["priority"], minlength=len(labels.MOST_IN_VIEW)).cumsum()
    for node in panel["labelOrder"]:
        priority = nodes["priority"][node]
        if in_view[priority] <= labels.MOST_IN_VIEW[priority] and len(placed) < labels.MOST_LABELS:
            place(_on_mark(nodes, node), nodes["sides"][node], priority == labels.LEADING)
    if not edges["hull"] and len(nodes["x"]) <= labels.FEW_NODES:
        for edge in _named(edges):
            place(_on_mark(edges, edge, GREY), labels.ANY_SIDE, may_cover_nodes=False)
    return placed


def text_traces(placed: Sequence[Label]) -> list[dict[str, Any]]:
    """Plotly's traces for these labels, one for each colour."""
    traces = []
    for colour in dict.fromkeys(label.colour for label in placed):
        alike = [label for label in placed if label.colour == colour]
        look = {"shadow": "auto"} if colour is None else {"color": colour, "weight": 600}
        traces.append(
            {
                "type": "scatter",
                "mode": "text",
                "meta": "labels",
                "x": [label.x for label in alike],
                "y": [label.y for label in alike],
                "text": [literal(label.text) for label in alike],
                "textfont": {"size": FONT_SIZE, **look},
                "showlegend": False,
                "hoverinfo": "skip",
            }
        )
    return traces


def _hull_labels(edges: dict[str, Any]) -> list[Label]:
    """A hull has no mark, so its label stands on the spot that the layout has kept for it."""
    if not edges["hull"]:
        return []
    return [_on_mark(edges, edge, HUES[edge % len(HUES)]) for edge in _named(edges)]


def _named(edges: dict[str, Any]) -> range:
    return range(len(edges["label"]) if len(edges["label"]) <= labels.FEW_EDGES else 0)


def _on_mark(marks: dict[str, Any], at: int, colour: str | None = None) -> Label:
    text = marks["label"][at]
    width = FONT_SIZE * sum(_LATIN_WIDTH if letter.isascii() else _OTHER_WIDTH for letter in text)
    return Label(marks["x"][at], marks["y"][at], width / 2 + _PADDING, text, colour)


def _beside(label: Label, sides: Sequence[tuple[float, float]], clearance: float) -> list[Label]:
    across, above = clearance + label.half_width, clearance + FONT_SIZE * _LINE_HEIGHT / 2
    return [
        label._replace(x=label.x + right * across, y=label.y + up * above) for right, up in sides
    ]


def _covers_a_node(label: Label, nodes: dict[str, Any], node_size: float) -> bool:
    across = abs(nodes["x"] - label.x) < label.half_width + node_size / 2
    return bool((across & (abs(nodes["y"] - label.y) < (FONT_SIZE + node_size) / 2)).any())
