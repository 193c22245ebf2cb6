"""Small pieces of the sentences that state results and notices."""

from collections.abc import Sequence

_MINUTE, _HOUR = 60, 3600
_FEWEST_UNITS = 1.5  # Below that, the next smaller unit is more exact and no harder to read.


def listed(words: Sequence[str]) -> str:
    """Words as in "Ana, Bo and Cy"."""
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"


def counted(number: int, noun: str) -> str:
    """A number with its noun, as in "1 node" or "2,000 nodes"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def people(number: int) -> str:
    """Such as "1 person" and "1,200 people"."""
    return "1 person" if number == 1 else f"{number:,} people"


def spread_text(spread: float) -> str:
    """A count as it is, and a mean to one decimal place."""
    return f"{spread:,.1f}" if isinstance(spread, float) else f"{spread:,}"


def duration(seconds: float) -> str:
    """Seconds, rounded to a fitting unit."""
    if seconds < _FEWEST_UNITS * _MINUTE:
        return f"{max(1, round(seconds))} s"
    if seconds < _FEWEST_UNITS * _HOUR:
        return f"{seconds / _MINUTE:.0f} min"
    return f"{seconds / _HOUR:.1f} h"
