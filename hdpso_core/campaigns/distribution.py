"""Summaries of how a campaign may end. In each, `chance[n]` is the chance of reaching n people."""

from math import ceil

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.answer import Ending

_MOST_BARS = 30  # Enough to show the shape, in a figure of half a page's width.
_ROUNDING = 1e-9  # So that chances which add up to 0.1 count as that, whatever the floats give.
# The reach is *all or nothing* if its two endings meet these three conditions.
_LEAST_EXPLAINED = 0.85  # Their share of the variance. A uniform reach would have 0.75.
_LEAST_CHANCE = 0.05  # Of each. A rarer ending is an exception, and the mean is still typical.
_LEAST_RATIO = 3  # The better one gains at least so many times what the worse does.


def percentile(chance: NDArray, share: float) -> int:
    """The reach that is not exceeded in this `share` of campaigns."""
    return int(np.searchsorted(chance.cumsum(), share - _ROUNDING))


def histogram(chance: NDArray) -> tuple[tuple[int, int, float], ...]:
    """Bars of one width, each as its least reach, its most reach and its chance.

    They are laid out from the highest reach down, so only the first bar may be narrower.
    """
    highest = int(np.flatnonzero(chance)[-1])
    width = ceil((highest + 1) / _MOST_BARS)
    bars = []
    for most in range(highest, -1, -width):
        least = max(0, most - width + 1)
        bars.append((least, most, round(float(chance[least : most + 1].sum()), 9)))
    return tuple(reversed(bars))


def two_endings(chance: NDArray, joined: int) -> tuple[Ending, Ending] | None:
    """The stall and the success, if the reach is all or nothing, so that its mean hardly happens.

    They are the two sides of the cut that leaves the least variance within each (Otsu's method).
    """
    reach = np.flatnonzero(chance)
    if len(reach) <= 1:
        return None
    chance = chance[reach]
    variance = chance @ (reach - chance @ reach) ** 2
    # For every cut: the chance and the mean reach of each side.
    below, above = _sums_beside_each_cut(chance)
    reach_below, reach_above = _sums_beside_each_cut(chance * reach)
    stall, success = reach_below / below, reach_above / above
    explained = below * above * (success - stall) ** 2
    cut = explained.argmax()
    if (
        explained[cut] < _LEAST_EXPLAINED * variance
        or min(below[cut], above[cut]) < _LEAST_CHANCE
        or success[cut] - joined < _LEAST_RATIO * (stall[cut] - joined)
    ):
        return None
    return (
        Ending(round(float(stall[cut]), 6), round(float(below[cut]), 6)),
        Ending(round(float(success[cut]), 6), round(float(above[cut]), 6)),
    )


def _sums_beside_each_cut(values: NDArray) -> tuple[NDArray, NDArray]:
    """For [1, 2, 4], the sums before the two cuts are [1, 3], and those after them [6, 4]."""
    return values.cumsum()[:-1], values[::-1].cumsum()[::-1][1:]
