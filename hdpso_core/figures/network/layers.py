"""How each kind of mark looks in each state. State shows in shape as well as in colour."""

from typing import Any

from hdpso_core.figures.theme import BLUE, GREEN, GREY, ORANGE, PINK, VERMILION, faded

GOLD, VIOLET = "#f0b000", "#7a6fe0"
# With no cascade to show, colour is free to tell one hull from the next.
HUES = (BLUE, VERMILION, GREEN, PINK, ORANGE, VIOLET, "#44aa99", "#b0795a")
BAND = {
    "type": "rect",
    "yref": "paper",
    "y0": 0,
    "y1": 1,
    "layer": "below",
    "line": {"width": 0},
    "fillcolor": faded(GREY, 0.13),
}
Layer = dict[str, Any]


def layers(view: str, strokes: int, seeded: bool) -> list[Layer]:
    """From back to front. The more `strokes` (lines or hulls), the fainter all but the newest.

    A mark's size is `scale` times a node's, and `least` pixels at least.
    """
    unfired = "Not fired" if seeded else "Hyperedge"
    if view == "Hulls":
        ink = min(1.0, max(0.1, 20 / max(strokes, 1)))
        edges = [
            _hull(
                "untouched",
                unfired,
                faded(GREY, ink),
                faded(GREY, 0.1 * ink),
                1.8,
                "6px,4px" if seeded else "solid",
            ),
            _hull("earlier", "Fired earlier", faded(BLUE, ink**0.8), faded(BLUE, 0.11), 0.6 + ink),
            _hull("new", "Fires now", GOLD, faded(GOLD, 0.22), 2.5 + 2 * ink),
        ]
    else:
        ink = min(1.0, max(0.3, (120 / max(strokes, 1)) ** 0.5))
        edges = [
            _lines("untouched", faded(GREY, 0.55 * ink), 0.6 + ink),
            _lines("earlier", faded(BLUE, 0.7 * ink), 0.6 + 1.4 * ink),
            _lines("new", faded(GOLD, 0.25 + 0.5 * ink), 0.5 + ink, marks="helpers"),
            _lines("new", faded(GOLD, 0.9), 1 + 2 * ink),
            _marks("edges", "untouched", unfired, "square-open", GREY, 0.42, 2.5),
            _marks("edges", "earlier", "Fired earlier", "square", faded(BLUE, 0.75), 0.42, 2.5),
            _marks("edges", "new", "Fires now", "x", GOLD, 0.8, 6),
        ]
    untouched = (
        ("Untouched", "circle-open", GREY)
        if seeded
        else ("Node", "circle", GREY if view == "Hulls" else VIOLET)
    )
    return [
        *edges,
        {"marks": "path", "trace": {"mode": "lines", "line": {"color": GREEN, "width": 4}}},
        _marks("ringed", "", "", "circle-open", GREEN, 1.75, 14),
        _marks("nodes", "untouched", *untouched, 0.9, 3.5),
        _marks("nodes", "earlier", "Active earlier", "circle", BLUE, 1, 4),
        _marks("nodes", "new", "Turns now", "diamond", GOLD, 1.15, 7),
        _marks("nodes", "seed", "Seed", "star", VERMILION, 1.35, 12),
    ]


def _marks(
    marks: str, state: str, title: str, symbol: str, colour: str, scale: float, least: float
) -> Layer:
    trace = {"mode": "markers", "name": title, "marker": {"symbol": symbol, "color": colour}}
    return {"marks": marks, "state": state, "scale": scale, "least": least, "trace": trace}


def _lines(state: str, colour: str, width: float, marks: str = "lines") -> Layer:
    trace = {"mode": "lines", "line": {"color": colour, "width": round(width, 2)}}
    return {"marks": marks, "state": state, "trace": trace}


def _hull(
    state: str, title: str, colour: str, fill: str, width: float, dash: str = "solid"
) -> Layer:
    line = {"color": colour, "width": width, "dash": dash}
    trace = {"mode": "lines", "name": title, "line": line, "fill": "toself"}
    return {"marks": "hulls", "state": state, "trace": trace | {"fillcolor": fill}}
