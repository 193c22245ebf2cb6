"""How often each degree, hyperdegree or size occurs."""

import numpy as np
from numpy.typing import NDArray

from hdpso_core.figures.theme import BLUE, Figure, figure

_HEIGHT = 260
_MOST_BARS = 60  # More would be too thin, and mostly empty.
_THREE_DECADES = 1000  # A longer log axis has no room for ticks at 3, 30, 300…
_FEWEST_AUTOMATIC_TICKS = 8  # On a shorter axis, Plotly would put ticks between whole numbers.


def distribution(values: NDArray[np.integer], quantity: str, things: str) -> Figure:
    """A chart of how many `things` have each of the `values` of a `quantity`.

    Bars over a short range, and points on logarithmic axes where there is a long tail.
    """
    x, y = np.unique(values, return_counts=True)
    trace = {
        "x": x,
        "y": y,
        "marker": {"color": BLUE},
        "hovertemplate": f"{quantity} %{{x:,}}: %{{y:,}} {things.lower()}<extra></extra>",
    }
    if x.max(initial=0) <= _MOST_BARS:
        across, up = _whole_ticks(x.max(initial=0)), _whole_ticks(y.max(initial=0))
        return figure([trace | {"type": "bar"}], quantity, things, _HEIGHT, xaxis=across, yaxis=up)
    zeros = f" (0 for {y[0]:,}, not drawn)" if x[0] == 0 else ""
    trace |= {"type": "scatter", "mode": "markers", "x": x[x > 0], "y": y[x > 0]}
    across, up = _log_ticks(x.max()), _log_ticks(y.max())
    return figure([trace], f"{quantity}, log scale{zeros}", things, _HEIGHT, xaxis=across, yaxis=up)


def _whole_ticks(largest: int) -> dict[str, object]:
    return {"dtick": 1} if largest < _FEWEST_AUTOMATIC_TICKS else {}


def _log_ticks(largest: int) -> dict[str, object]:
    steps = (1,) if largest >= _THREE_DECADES else (1, 3)
    ticks = [step * 10**power for power in range(8) for step in steps]
    return {"type": "log", "tickvals": ticks, "tickformat": "~s"}
