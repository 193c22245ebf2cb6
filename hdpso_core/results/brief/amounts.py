"""Rounds a campaign's figures for its sentences, so that none seems more exact than it is."""

from math import floor, log10

from hdpso_core.campaigns.answer import MOST_GROUPS, RANDOM, Answer, Rival

_NARROW = 10  # People. A reach that varies by less is not rounded to fives and tens.
_SMALL = 30  # Nor is a smaller reach. In a smaller audience, even a tenth of a person is shown.
_CHANCE_STEP = 5  # Per cent.


def gain(reach: float, answer: Answer) -> float:
    """The reach less those who had joined before, rounded: 208.4 is 210, and 47 is 45."""
    exact = max(0.0, reach - answer.joined)
    if answer.audience <= _SMALL:
        return round(exact, 1)
    if answer.high - answer.low < _NARROW or exact < _SMALL:
        return round(exact)
    step = max(5, 10 ** (floor(log10(exact)) - 1))  # Two leading digits, or fives below 100.
    near = step * round(exact / step)
    return near if near < answer.audience - answer.joined else round(exact)  # Never up to everyone.


def number(reach: float, answer: Answer) -> str:
    """The `gain`, in digits."""
    return f"{gain(reach, answer):,.10g}"


def some(reach: float, answer: Answer) -> str:
    """A reach in a sentence, such as "some 210". After a wave it is a gain: "some 130 more"."""
    return f"some {number(reach, answer)}{' more' if answer.learned else ''}"


def chance(share: float) -> str:
    """A chance to the nearest 5%, such as "35%". It is never 0% or 100%."""
    near = _CHANCE_STEP * round(100 * share / _CHANCE_STEP)
    return {0: "under 5%", 100: "over 95%"}.get(near, f"{near}%")


def rival_title(rival: Rival) -> str:
    """What a rival is called, in the middle of a sentence."""
    count = len(rival.seeds or ())
    if rival.name == MOST_GROUPS:
        return "the person in most groups" if count == 1 else f"the {count:,} in most groups"
    return "people picked at random" if rival.name == RANDOM else f"your own list of {count:,}"
