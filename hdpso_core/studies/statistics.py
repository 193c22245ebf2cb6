"""Tests of significance and intervals. SciPy is slow to import, so that waits for the first use."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import hypot

import numpy as np

LEVEL = 0.05  # Of significance, as in the paper.
_SMALLEST_P_SHOWN = 0.001  # Below it, the digits of an approximate test mean little.
_EVEN = 0.5  # The A12 of two methods that are alike.
_ERRORS_APART = 2  # Standard errors. A larger gap is significant at about that level.
Sample = Sequence[float]


@dataclass(frozen=True)
class Difference:
    """The outcome of testing a reference against a rival.

    `a12` is the chance that the reference's run beats the rival's, a tie counting half.

    `within_error` is true if the gap is smaller than the error of measuring the spreads.
    """

    p_value: float
    a12: float
    within_error: bool = False

    @property
    def mark(self) -> str:
        """As in the paper: `+` when the reference ranks higher, and `−` when the rival does."""
        if self.p_value >= LEVEL or self.within_error:
            return "="
        return "+" if self.a12 > _EVEN else "−"


def rank_sum(reference: Sample, rival: Sample) -> Difference:
    """The two-sided Wilcoxon rank-sum test, corrected for ties."""
    return _rank_sum(tuple(reference), tuple(rival))


@lru_cache(maxsize=8192)  # A live table asks again and again, and few of its rows have changed.
def _rank_sum(reference: Sample, rival: Sample) -> Difference:
    from scipy.stats import mannwhitneyu

    if len({*reference, *rival}) == 1:
        return Difference(p_value=1.0, a12=_EVEN)
    test = mannwhitneyu(reference, rival, alternative="two-sided")
    return Difference(float(test.pvalue), float(test.statistic) / (len(reference) * len(rival)))


def is_within_error(gap: float, errors: Sample) -> bool:
    """Whether a gap between measured spreads with these standard errors may be none at all."""
    return abs(gap) <= _ERRORS_APART * hypot(*errors)


def p_text(p_value: float) -> str:
    """A p-value as it is written in a sentence."""
    if p_value < _SMALLEST_P_SHOWN:
        return f"p-value below {_SMALLEST_P_SHOWN}"
    return f"p-value {p_value:.2g}"


def holm(p_values: Sample) -> list[float]:
    """The p-values by Holm's method, each raised for being one of several tests."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).tolist()


def deviation(sample: Sample) -> float:
    """The sample standard deviation, and 0 for a single value."""
    return float(np.std(sample, ddof=1)) if len(sample) > 1 else 0.0


def margin(sample: Sample) -> float:
    """Half the width of the mean's 95% confidence interval."""
    from scipy.special import stdtrit

    if len(sample) <= 1:
        return 0.0
    return float(stdtrit(len(sample) - 1, 1 - LEVEL / 2) * deviation(sample) / len(sample) ** 0.5)


def any_difference(samples: Sequence[Sample]) -> float:
    """The Kruskal–Wallis p-value for all samples coming from one distribution."""
    from scipy.stats import kruskal

    if len({value for sample in samples for value in sample}) == 1:
        return 1.0
    return float(kruskal(*samples).pvalue)


def ranks(values: Sample) -> list[float]:
    """Each value's rank, from 1 for the highest. Equal values share the mean of their ranks."""
    from scipy.stats import rankdata

    return rankdata(-np.round(values, 9)).tolist()
