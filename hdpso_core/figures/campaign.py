"""A campaign's pictures: how the list compares, what may happen, how many to ask, who is missed."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from hdpso_core.campaigns.answer import MOST_GROUPS, OWN, RANDOM, Answer, Part
from hdpso_core.campaigns.curve import jump_in
from hdpso_core.campaigns.terms import Terms
from hdpso_core.figures.theme import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    VERMILION,
    Figure,
    faded,
    figure,
    literal,
)

MOST_PARTS = 24  # Bars, in one chart.
_LONGEST_PART_NAME = 32
# A rival's title, its colour, and its dashes, so that a printed page needs no colour.
_RIVALS = {
    MOST_GROUPS: ("Those in most groups", VERMILION, (6, 3)),
    OWN: ("Your own list", GREEN, (8, 3, 2, 3)),
    RANDOM: ("Picked at random", GREY, (2, 3)),
}


class Line(NamedTuple):
    """One list's expected reach at each p. `dashes` are the lengths of its strokes and gaps."""

    title: str
    colour: str
    dashes: tuple[int, ...]
    reach: list[float]


def lines_by_p(answer: Answer) -> list[Line]:
    """The lines of reach against p, for the page and the brief: this list, then each rival."""
    lines = [Line("This list", BLUE, (), [at.expected for at in answer.by_p])]
    for name, (title, colour, dashes) in _RIVALS.items():
        if answer.rival(name):
            lines.append(
                Line(title, colour, dashes, [at.rival_expected[name] for at in answer.by_p])
            )
    return lines


def reach_by_p(answer: Answer, assumed: tuple[float, float], height: int = 300) -> Figure:
    """Reach against how hard the change is, with the `assumed` range of p shaded."""
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": line.title,
            "x": [at.p for at in answer.by_p],
            "y": line.reach,
            "line": {
                "color": line.colour,
                "width": 2 if line.dashes else 3.5,
                "dash": ",".join(f"{length}px" for length in line.dashes) or "solid",
            },
            "hovertemplate": "%{y:,.0f}",
        }
        for line in lines_by_p(answer)
    ]
    low, high = assumed
    shade = faded(ORANGE, 0.2)
    band = {"type": "rect", "x0": low, "x1": high, "y0": 0, "y1": 1, "yref": "paper"}
    outline = {"color": shade, "width": 4 if low == high else 0}  # Or one p would not show.
    return figure(
        traces,
        "← easier · the share of a group that sways the rest · harder →",
        "People reached in all" if answer.learned else "People reached",
        height,
        xaxis={"tickformat": ".0%", "dtick": 0.1},
        yaxis={"range": [0, 1.04 * answer.audience]},
        hovermode="x unified",
        shapes=[{**band, "fillcolor": shade, "line": outline, "layer": "below"}],
        annotations=[_note("learned" if answer.learned else "guessed", (low + high) / 2)],
    )


def _limit_title(terms: Terms) -> str:
    return "People asked" if terms.k else "Budget"


def _own_limit(answer: Answer, terms: Terms) -> float:
    """Where on the curve this list stands."""
    limit = terms.k or terms.budget or 0
    alike = (size.limit for size in answer.curve if size.expected == answer.expected)
    return max((at for at in alike if at <= limit), default=limit)


def outcomes(answer: Answer, height: int = 260) -> Figure:
    """A bar chart of the chance of each reach, with a line at the average."""
    bars = [(least, most, chance) for least, most, chance in answer.distribution if chance > 0]
    trace = {
        "type": "bar",
        "x": [(least + most) / 2 for least, most, _ in bars],
        "y": [chance for *_, chance in bars],
        "width": [0.9 * (most - least + 1) for least, most, _ in bars],
        "customdata": [_range_text(least, most) for least, most, _ in bars],
        "marker": {"color": BLUE},
        "hovertemplate": "%{customdata} people: %{y:.1%}<extra></extra>",
    }
    _, highest_reach, _ = answer.distribution[-1]
    average = {"x0": answer.expected, "x1": answer.expected, "y0": 0, "y1": 1, "yref": "paper"}
    return figure(
        [trace],
        "People reached",
        "Chance",
        height,
        yaxis={"tickformat": ".0%", "rangemode": "tozero"},
        shapes=[{"type": "line", **average, "line": {"color": VERMILION, "dash": "dash"}}],
        annotations=[_note(f"average {answer.expected:,.0f}", answer.expected)],
        xaxis={"range": [-0.5, 1.07 * highest_reach + 0.5]},
    )


def _range_text(least: int, most: int) -> str:
    return f"{least:,}" if least == most else f"{least:,} to {most:,}"


def reach_curve(answer: Answer, terms: Terms, height: int = 300) -> Figure:
    """Expected reach against the number asked, or the budget."""
    line = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": [size.limit for size in answer.curve],
        "y": [size.expected for size in answer.curve],
        "line": {"color": BLUE, "width": 2.5},
        "hovertemplate": "%{x:,.4~g}: about %{y:,.0f} reached<extra></extra>",
    }
    own = {
        **line,
        "mode": "markers+text",
        "x": [_own_limit(answer, terms)],
        "y": [answer.expected],
        "text": ["this list"],
        "textposition": "bottom right",
        "marker": {"color": VERMILION, "size": 13, "symbol": "diamond"},
    }
    marks: dict[str, Any] = {}
    if jump := jump_in(answer.curve, answer.joined):
        first, last = (size.limit for size in jump)
        band = {"type": "rect", "x0": first, "x1": last, "y0": 0, "y1": 1, "yref": "paper"}
        marks["shapes"] = [{**band, "fillcolor": faded(ORANGE, 0.2), "line": {"width": 0}}]
        marks["annotations"] = [_note("the jump", (first + last) / 2)]
    zero = {"rangemode": "tozero"}
    return figure(
        [line, own],
        _limit_title(terms),
        "Expected reach",
        height,
        showlegend=False,
        xaxis=zero,
        yaxis=zero,
        **marks,
    )


def reach_by(parts: Sequence[Part]) -> Figure:
    """A bar for the share reached in each part of the audience. Of many, the least reached."""
    if len(parts) > MOST_PARTS:
        parts = sorted(parts, key=lambda part: part.share)[:MOST_PARTS]
    rows = {"type": "bar", "orientation": "h", "y": list(range(len(parts)))}
    reached = {
        **rows,
        "x": [part.share for part in parts],
        "marker": {"color": BLUE},
        "text": [f"{part.share:.0%} of {part.people:,}" for part in parts],
        "textposition": "auto",
        "customdata": [[part.expected, part.asked] for part in parts],
        "hovertemplate": "%{customdata[0]:,.0f} reached, %{customdata[1]} asked<extra></extra>",
    }
    everyone = {**rows, "x": [1] * len(parts), "marker": {"color": faded(GREY, 0.2)}}
    names = [literal(part.name[:_LONGEST_PART_NAME]) for part in parts]
    return figure(
        [{**everyone, "hoverinfo": "skip"}, reached],
        "Share reached, on average",
        height=110 + 30 * len(parts),
        barmode="overlay",
        showlegend=False,
        xaxis={"tickformat": ".0%", "range": [0, 1]},
        yaxis={
            "tickvals": rows["y"],
            "ticktext": names,
            "autorange": "reversed",
            "showgrid": False,
        },
    )


def _note(text: str, x: float) -> dict[str, Any]:
    """A text above the plot, at this x."""
    return {"text": text, "x": x, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
