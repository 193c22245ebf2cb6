"""Names at the right end of a plot's lines, moved apart where the lines are close."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from hdpso_core.figures.theme import literal

# All in pixels.
_FONT_SIZE = 13
_LINE_HEIGHT = 17
_LETTER_WIDTH = 6.6
_LEADER_LENGTH = 16


@dataclass(frozen=True)
class EndLabel:
    """The name of the line that ends at `value`. `about` is shown on pointing at it."""

    text: str
    about: str
    value: float
    colour: str
    bold: bool = False
    faint: bool = False


def end_labels(
    labels: Sequence[EndLabel], low: float, high: float, pixels: float
) -> list[dict[str, Any]]:
    """Plotly's annotations, for a y axis that runs from `low` to `high` over so many `pixels`.

    In a taller plot the lines are further apart, so the labels stay clear of each other there too.
    """
    ordered = sorted(labels, key=lambda label: -label.value)
    depths = [(high - label.value) / (high - low) * pixels for label in ordered]
    places = moved_apart(depths, _LINE_HEIGHT, pixels)
    return [
        _annotation(label, place - depth)
        for label, depth, place in zip(ordered, depths, places, strict=True)
    ]


def margin_for(labels: Sequence[EndLabel]) -> int:
    """The room that these labels need to the right of the plot, in pixels."""
    letters = max((len(label.text) for label in labels), default=0)
    return round(_LEADER_LENGTH + _LETTER_WIDTH * (letters + 1))


def moved_apart(wanted: Sequence[float], gap: float, room: float) -> list[float]:
    """Places from 0 to `room` that are `gap` apart at least, near the rising `wanted` ones.

    Neighbours that are too close form a block, which is centred on what its members want.
    """

    def start_of(block: list[float]) -> float:
        length = gap * (len(block) - 1)
        centred = sum(block) / len(block) - length / 2
        return max(0, min(centred, room - length))

    blocks: list[list[float]] = []
    for place in wanted:
        block = [place]
        while blocks and start_of(blocks[-1]) + gap * len(blocks[-1]) > start_of(block):
            block = blocks.pop() + block
        blocks.append(block)
    return [start_of(block) + gap * rank for block in blocks for rank in range(len(block))]


def _annotation(label: EndLabel, moved_down: float) -> dict[str, Any]:
    return {
        "text": literal(label.text),
        "hovertext": literal(label.about),
        "xref": "paper",
        "x": 1,
        "y": label.value,
        "xanchor": "left",
        "ax": _LEADER_LENGTH,
        "ay": round(moved_down, 1),
        "arrowhead": 0,
        "arrowwidth": 1.5,
        "arrowcolor": label.colour,
        "borderpad": 0,
        "opacity": 0.75 if label.faint else 1,
        "font": {
            "size": _FONT_SIZE,
            "weight": 700 if label.bold else 400,
            "style": "italic" if label.faint else "normal",
        },
    }
