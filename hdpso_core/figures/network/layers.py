"""The layers of a picture: how each kind of mark looks in each state.

A layer names its `marks`, such as nodes or lines, and the `state` in which it draws them, and has
the Plotly `trace` that gives their look. State shows in shape as well as in colour.
"""

from collections.abc import Collection
from typing import Any

from hdpso_core.figures.theme import BLUE, GREEN, GREY, VERMILION, faded

GOLD, VIOLET = "#f0b000", "#7a6fe0"
# Hues tie each hull to its name, and are dark and light enough to be read as text on either page.
HUES = (VIOLET, VERMILION, "#1c9489", "#c4589a", BLUE, "#8c8a1f", "#a86f4c", "#6b8496")
# The shading behind a round that takes several columns.
BAND = {
    "type": "rect",
    "yref": "paper",
    "y0": 0,
    "y1": 1,
    "layer": "below",
    "line": {"width": 0},
    "fillcolor": faded(GREY, 0.13),
}
# Each has its title, the chances that it lies between, its opacity and its size.
_CHANCE_BANDS = (
    ("1 to 10%", 0.01, 0.1, 0.3, 0.75),
    ("10 to 40%", 0.1, 0.4, 0.5, 1.0),
    ("40 to 70%", 0.4, 0.7, 0.75, 1.25),
    ("Over 70%", 0.7, 1, 1, 1.5),
)
Layer = dict[str, Any]


def layers(view: str, lines: int, seeded: bool) -> list[Layer]:
    """The layers of a picture of a cascade that has so many `lines`, from back to front."""
    unfired = "Not fired" if seeded else "Hyperedge"
    if view == "Close-up":
        edges = [_hull("new", "", faded(GREY, 0.1), width=3, hued=True)]
    elif view == "Hulls" and not seeded:
        edges = [_hull("untouched", unfired, faded(GREY, 0.1), width=2.5, hued=True)]
    elif view == "Hulls":
        edges = [
            _hull("untouched", unfired, faded(GREY, 0.04), width=1.8, dash="6px,4px"),
            _hull("earlier", "Fired earlier", faded(BLUE, 0.13), width=2),
            _hull("new", "Fires now", faded(GOLD, 0.35), width=4.5),
        ]
    else:
        edges = [
            *_membership_layers(lines),
            _marks("edges", "untouched", unfired, "square-open", GREY, 0.42, 2.5),
            _marks("edges", "earlier", "Fired earlier", "square", faded(BLUE, 0.75), 0.42, 2.5),
            _marks("edges", "new", "Fires now", "x", GOLD, 0.8, 6),
        ]
    highlight = [
        {"marks": "path", "trace": {"mode": "lines", "line": {"color": GREEN, "width": 4}}},
        _marks("ringed", "", "", "circle-open", GREEN, 1.75, 14),
    ]
    return edges + highlight + _node_layers(view, seeded)


def _membership_layers(lines: int) -> list[Layer]:
    """The lines. The more there are, the fainter are all but the newest, and the distant most."""
    near = _strength(lines)
    far = _strength(lines, full_up_to=40, power=0.6, least=0.07)
    return [
        _lines("untouched", faded(GREY, 0.55 * near), 0.6 + near),
        _lines("untouched", faded(GREY, 0.55 * far), 0.6 + far) | {"distant": 1},
        _lines("earlier", faded(BLUE, max(0.1, 0.7 * far)), 0.6 + far) | {"distant": 1},
        _lines("earlier", faded(BLUE, 0.7 * near), 0.6 + 1.4 * near),
        _lines("new", faded(GOLD, 0.25 + 0.5 * near), 0.5 + near, marks="passing"),
        _lines("new", faded(GOLD, 0.3 + 0.6 * near), 0.5 + 2 * near) | {"distant": 1},
        _lines("new", faded(GOLD, 0.9), 1 + 2 * near),
    ]


def _node_layers(view: str, seeded: bool) -> list[Layer]:
    new = "Won" if view == "Close-up" else "Turns now"
    active = [
        _marks("nodes", "earlier", "Active earlier", "circle", BLUE, 1, 4),
        _marks("nodes", "new", new, "diamond", GOLD, 1.15, 7),
        _marks("nodes", "seed", "Seed", "star", VERMILION, 1.35, 12),
    ]
    if view == "Close-up":  # Every member of a hyperedge that fires is active.
        return active
    if seeded:
        return [_marks("nodes", "untouched", "Untouched", "circle-open", GREY, 0.9, 3.5), *active]
    colour = GREY if view == "Hulls" else VIOLET
    return [_marks("nodes", "untouched", "Node", "circle", colour, 0.9, 3.5), *active]


def chance_layers(lines: int) -> list[Layer]:
    """The layers of the Chances view. The likelier a node, the larger and more solid its disc."""
    strength = _strength(lines)
    bands = [
        _marks("band", "", title, "circle", faded(BLUE, opacity), scale, 5 * scale)
        | {"above": above, "up_to": up_to}
        for title, above, up_to, opacity, scale in _CHANCE_BANDS
    ]
    return [
        _lines("untouched", faded(GREY, 0.4 * strength), 0.6 + strength),
        _marks("edges", "untouched", "Hyperedge", "square-open", GREY, 0.35, 2.5),
        _marks("band", "", "Up to 1%", "circle-open", GREY, 0.6, 3) | {"above": -1, "up_to": 0.01},
        *bands,
        _marks("nodes", "seed", "Seed", "star", VERMILION, 1.35, 12),
    ]


def swarm_layers(view: str, lines: int, marks: Collection[str]) -> list[Layer]:
    """The layers of a swarm: the hypergraph in grey, and over it those that `marks` names."""
    strength = _strength(lines)
    edges = [
        _lines("untouched", faded(GREY, 0.45 * strength), 0.6 + strength),
        _marks("edges", "untouched", "Hyperedge", "square-open", GREY, 0.35, 2.5),
    ]
    if view == "Hulls":
        edges = [_hull("untouched", "Hyperedge", faded(GREY, 0.07), 1.2)]
    discs = _marks("discs", "held", "Larger: more particles", "circle", faded(BLUE, 0.6), 1, 3)
    over = {
        "discs": discs,
        "own": _marks("own", "", "Own best", "diamond", GOLD, 1.2, 14),
        "ringed": _marks("ringed", "", "This particle", "circle-open", GREEN, 1.9, 24),
        "jumps": _arrows("jumps", "Replaced", "solid"),
        "swaps": _arrows("swaps", "Local search", "dot"),
        "best": _marks("nodes", "seed", "Swarm's best", "star", VERMILION, 1.05, 13),
    }
    nodes = _marks("nodes", "untouched", "", "circle-open", GREY, 0.55, 3.5)
    return [*edges, nodes, *(layer for name, layer in over.items() if name in marks)]


def _strength(lines: int, full_up_to: int = 120, power: float = 0.5, least: float = 0.3) -> float:
    """How strongly each of so many lines is drawn, from `least` to 1, so that they do not merge."""
    return min(1.0, max(least, (full_up_to / max(lines, 1)) ** power))


def _marks(
    marks: str, state: str, title: str, symbol: str, colour: str, scale: float, least: float
) -> Layer:
    """A layer of marks, which are `scale` times as large as a node, and `least` pixels at least."""
    trace = {"mode": "markers", "name": title, "marker": {"symbol": symbol, "color": colour}}
    return {"marks": marks, "state": state, "scale": scale, "least": least, "trace": trace}


def _lines(state: str, colour: str, width: float, marks: str = "lines") -> Layer:
    trace = {"mode": "lines", "line": {"color": colour, "width": round(width, 2)}}
    return {"marks": marks, "state": state, "trace": trace}


def _arrows(marks: str, title: str, dash: str) -> Layer:
    line = {"color": GREEN, "width": 3, "dash": dash}
    return {"marks": marks, "trace": {"mode": "lines", "name": title, "line": line}}


def _hull(
    state: str, title: str, fill: str, width: float, dash: str = "solid", hued: bool = False
) -> Layer:
    """A layer of hulls. An outline takes its hyperedge's hue, and if `hued` so does its fill."""
    line = {"color": GREY, "width": width, "dash": dash}
    trace = {"mode": "lines", "name": title, "line": line, "fill": "toself", "fillcolor": fill}
    layer = {"marks": "hulls", "state": state, "trace": trace}
    return layer | {"hued": True} if hued else layer
