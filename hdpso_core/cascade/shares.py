"""From a share, such as the threshold p, to the whole number that is needed, in exact arithmetic.

Shares are counted in billionths. In floats 0.28 · 25 is 7.000000000000001, which would need 8.
"""

from decimal import Decimal
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Indices

WHOLE = 10**9
OFF = WHOLE + 1  # The share of a hyperedge that never fires. It needs one more than it has.


def checked_p(p: object) -> float:
    """The threshold as a float, or an error that says what is allowed."""
    if isinstance(p, bool) or not isinstance(p, Real) or not 0 < float(p) <= 1:
        raise InputError(
            f"The threshold p must be above 0 and at most 1, such as 0.5. It is {p!r}."
        )
    return float(p)


def billionths(share: float) -> int:
    """The decimal as typed, rounded to nine places."""
    return round(Decimal(repr(float(share))) * WHOLE)


def needed(shares: ArrayLike, sizes: NDArray) -> Indices:
    """ceil(share · size), and at least one, for shares in billionths."""
    exact = -(-np.asarray(shares, dtype=np.int64) * sizes.astype(np.int64) // WHOLE)
    return np.maximum(exact, 1).astype(np.int32)
