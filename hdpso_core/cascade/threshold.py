"""The only place that looks at p. All else sees the whole number that each hyperedge needs."""

from decimal import Decimal
from numbers import Real

import numpy as np

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Indices

_SCALE = 10**9


def checked_p(p: object) -> float:
    if isinstance(p, bool) or not isinstance(p, Real) or not 0 < float(p) <= 1:
        raise InputError(
            f"The threshold p must be above 0 and at most 1, such as 0.5. It is {p!r}."
        )
    return float(p)


def needs(hypergraph: Hypergraph, p: float) -> Indices:
    """ceil(p · size) for the decimal as typed. Floats would make 0.28 · 25 need 8, and not 7."""
    scaled = max(1, round(Decimal(repr(checked_p(p))) * _SCALE))
    return (-(-scaled * hypergraph.sizes.astype(np.int64) // _SCALE)).astype(np.int32)
