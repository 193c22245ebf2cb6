"""Summaries of how a campaign may end. In each, `chance[n]` is the chance of reaching n people."""

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.answer import Ending

_MOST_STRETCHES = 30
_ROUNDING = 1e-9
# All or nothing: two outcomes account for this share of the variance, where an even spread has
# 0.75. Neither is rare, and the better gains at least so many times what the worse does.
_EXPLAINED, _RARE, _FAR_APART = 0.85, 0.05, 3


def percentile(chance: NDArray, share: float) -> int:
    """The least reach that is not exceeded with this chance."""
    return int(np.searchsorted(chance.cumsum(), share - _ROUNDING))


def in_stretches(chance: NDArray) -> tuple[tuple[int, int, float], ...]:
    """The least reach, the most and the chance of stretches of one width, counted from the top."""
    top = int(np.flatnonzero(chance)[-1])
    width = -(-(top + 1) // _MOST_STRETCHES)
    stretches = [(max(0, most - width + 1), most) for most in range(top, -1, -width)][::-1]
    return tuple((a, b, round(float(chance[a : b + 1].sum()), 9)) for a, b in stretches)


def two_endings(chance: NDArray, joined: int) -> tuple[Ending, Ending] | None:
    """The stall and the success, if the reach is all or nothing, so that its mean hardly happens.

    They are the two sides of the cut that leaves the least variance within each (Otsu's method).
    """
    reach = np.flatnonzero(chance)
    if len(reach) < 2:
        return None
    chance = chance[reach]
    mean = chance @ reach
    below, above = chance.cumsum()[:-1], chance[::-1].cumsum()[::-1][1:]
    stall = (chance * reach).cumsum()[:-1] / below
    success = (chance * reach)[::-1].cumsum()[::-1][1:] / above
    between = below * above * (success - stall) ** 2
    cut = between.argmax()
    if (
        between[cut] < _EXPLAINED * (chance @ (reach - mean) ** 2)
        or min(below[cut], above[cut]) < _RARE
        or success[cut] - joined < _FAR_APART * (stall[cut] - joined)
    ):
        return None
    return (
        Ending(round(float(stall[cut]), 6), round(float(below[cut]), 6)),
        Ending(round(float(success[cut]), 6), round(float(above[cut]), 6)),
    )
