"""A tournament tree: it finds the highest of many scores, while single ones change.

The second half of the array holds the scores. Place `w + j` holds the higher of `2w + j` and
`3w + j`, so that a whole level is filled in one sweep, and place 1 holds the highest of all.
"""

import numpy as np
from numpy.typing import NDArray

from hdpso_core.compiled import inner_kernel, uint32

Floats = NDArray[np.float32]


def new_tournament(count: int) -> Floats:
    """A tree of `count` scores, all 0."""
    return np.zeros(2 << count.bit_length(), dtype=np.float32)


@inner_kernel
def rebuild(tournament: Floats) -> None:
    """Fill all levels afresh, after many scores have changed."""
    width = len(tournament) // 2
    while width > 1:
        width //= 2
        above, left, right = tournament[width:], tournament[2 * width :], tournament[3 * width :]
        for at in range(width):
            above[at] = left[at] if left[at] > right[at] else right[at]


@inner_kernel
def set_score(tournament: Floats, entrant: int, score: float) -> None:
    """Change one score, and the places above it."""
    width, at = len(tournament) // 2, entrant
    tournament[uint32(width + at)] = score
    while width > 1:
        width >>= 1
        at &= width - 1
        left, right = tournament[uint32(2 * width + at)], tournament[uint32(3 * width + at)]
        tournament[uint32(width + at)] = left if left > right else right


@inner_kernel
def highest_entrant(tournament: Floats) -> int:
    """The index of the highest score."""
    width, at = 1, 0
    while 2 * width < len(tournament):
        left, right = tournament[uint32(2 * width + at)], tournament[uint32(3 * width + at)]
        at += width if right > left else 0
        width *= 2
    return at
