"""The figure of a search for the fewest seeds."""

from collections.abc import Sequence

from hdpso_core.figures.theme import Figure, figure, guide, method_style
from hdpso_core.studies.runs import Run


def target_figure(runs: Sequence[Run], nodes: int) -> Figure:
    tried = sorted(runs, key=lambda run: run.k)
    curve = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": [run.k for run in tried],
        "y": [run.spread for run in tried],
        **method_style(tried[0].method),
    }
    ticks = {"dtick": 1} if tried[-1].k < 25 else {}
    return figure([curve], "Seeds k", "Spread", 320, xaxis=ticks, **guide("y", nodes, "Target"))
