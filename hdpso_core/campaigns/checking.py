"""Whether an answer from a file follows from its list. Nothing that the file says is believed."""

from collections.abc import Mapping
from math import isclose, sqrt
from typing import Any

import numpy as np

from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.planning import judged
from hdpso_core.campaigns.rules import Rules

_LAST_DIGITS = 1e-4  # Those of a sum may differ between machines.
_FEWEST_SCENARIOS = 1024  # No release has reported on fewer.
_ERRORS = 5  # How many standard errors apart two samples may be.
_CHANCE_SLACK = _ERRORS * 0.5 * sqrt(2 / _FEWEST_SCENARIOS)
# As shares of the highest reach: for a rare outcome that only one sample saw, and for the figures
# that are measured on as few as 64 scenarios.
_RARE_SLACK, _ROUGH_SLACK = 0.003, 0.25
_SHARES = ("p", "follow", "chance", "takes_off")


def check_answer(
    rules: Rules, claimed: Answer, same_revision: bool, random_seed: int, workers: int
) -> None:
    """Judge the list again, and raise a `ValueError` if the claimed figures do not follow.

    This revision must give the same figures. Another drew other scenarios, so its figures must lie
    within the error of sampling, which is worked out here and not taken from the file. Stand-ins
    and the curve would take a search, so they only have to be possible.
    """
    hypergraph = rules.hypergraph
    seeds = np.sort(hypergraph.indices_of(claimed.seeds))
    labels = sorted(person.label for person in claimed.people)
    if claimed.seeds != hypergraph.labels_of(seeds) or labels != sorted(claimed.seeds):
        raise ValueError("a campaign's list is garbled")
    if not _obeys(rules, seeds):
        raise ValueError("a campaign's list breaks its own terms")
    found = judged(rules, seeds, random_seed, workers)
    agrees = _the_same if same_revision else _the_same_within_error
    if not (_facts(claimed) == _facts(found) and agrees(claimed, found)):
        raise ValueError("a campaign's figures do not follow from its list")
    _check_searched_parts(rules, claimed)


def _obeys(rules: Rules, seeds: np.ndarray) -> bool:
    if rules.terms.seeds:
        return np.array_equal(seeds, rules.named["seeds"])
    has_fixed = np.isin(rules.fixed, seeds).all()
    return bool(rules.askable[seeds].all() and has_fixed and rules.allows(seeds))


def _facts(answer: Answer) -> list[Any]:
    """What no scenario bears on."""
    people = {one.label: (one.name, one.cost, one.confirmed) for one in answer.people}
    columns = {
        column: [(part.name, part.people, part.asked) for part in parts]
        for column, parts in answer.by_column.items()
    }
    return [answer.cost, answer.audience, answer.joined, people, columns]


def _the_same(claimed: Answer, found: Answer) -> bool:
    ours, theirs = found.to_json(), claimed.to_json()
    # A stop may have left out the picture, the shorter list and some worths.
    skipped = {"people", "curve", "proven_optimal", "unused"}
    skipped |= {key for key in ("by_p", "shorter") if not theirs[key]}
    groups = {person.label: person.groups for person in found.people}
    return (
        all(_alike(ours[key], theirs[key]) for key in ours.keys() - skipped)
        and all(person.groups == groups[person.label] for person in claimed.people)
        and _worths_agree(claimed, found, _LAST_DIGITS)
    )


def _alike(one: Any, other: Any, slack: float = _LAST_DIGITS) -> bool:
    """Whether two JSON values are equal, but for this much in each mean reach.

    A share or a chance in them may differ only as much as two samples' chances do.
    """
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        slacks = dict.fromkeys(one, slack) | dict.fromkeys(_SHARES, min(slack, _CHANCE_SLACK))
        return one.keys() == other.keys() and all(_alike(one[k], other[k], slacks[k]) for k in one)
    if isinstance(one, list) and isinstance(other, list):
        pairs = zip(one, other, strict=False)
        return len(one) == len(other) and all(_alike(a, b, slack) for a, b in pairs)
    if isinstance(one, float) and isinstance(other, int | float):
        return isclose(one, other, abs_tol=slack)
    return one == other


def _worths_agree(claimed: Answer, found: Answer, slack: float) -> bool:
    worths = {person.label: person.worth for person in found.people}
    measured = (person for person in claimed.people if person.worth is not None)
    return all(_alike(worths[person.label], person.worth, slack) for person in measured)


def _the_same_within_error(claimed: Answer, found: Answer) -> bool:
    top = found.distribution[-1][1]
    variance = sum(
        chance * max(found.expected - least, most - found.expected) ** 2
        for least, most, chance in found.distribution
    )
    error = sqrt(2 * variance / _FEWEST_SCENARIOS)
    slack, rough = _ERRORS * error + _RARE_SLACK * top, _ROUGH_SLACK * top
    if claimed.exact and found.exact:
        slack = rough = _LAST_DIGITS
    ours, theirs = found.to_json(), claimed.to_json()
    # A release that had no rivals said nothing of these.
    later = ("rivals", "by_p", "all_or_nothing", "shorter", "learned", "groups_explain", "poor_fit")
    return (
        abs(claimed.expected - found.expected) <= slack
        and claimed.standard_error <= slack
        and _is_percentile(claimed.low, 0.1, found)
        and _is_percentile(claimed.high, 0.9, found)
        and _distributions_agree(claimed, found)
        and _worths_agree(claimed, found, rough)
        and all(
            abs(their.expected - our.expected) <= _CHANCE_SLACK * our.people
            for column, parts in found.by_column.items()
            for our, their in zip(parts, claimed.by_column[column], strict=True)
        )
        and all(_alike(ours[key], theirs[key], slack) for key in later if theirs[key])
    )


def _chance_up_to(reach: int, answer: Answer) -> tuple[float, float]:
    """The least and the most that the chance of no more than this reach can be."""
    surely = sum(chance for _, most, chance in answer.distribution if most <= reach)
    perhaps = sum(chance for least, _, chance in answer.distribution if least <= reach)
    return surely, perhaps


def _is_percentile(reach: int, share: float, found: Answer) -> bool:
    below, up_to = _chance_up_to(reach - 1, found)[0], _chance_up_to(reach, found)[1]
    return below - _CHANCE_SLACK <= share <= up_to + _CHANCE_SLACK


def _distributions_agree(claimed: Answer, found: Answer) -> bool:
    so_far, before = 0.0, -1
    for least, most, chance in claimed.distribution:
        so_far += chance
        surely, perhaps = _chance_up_to(most, found)
        in_order = before < least <= most <= found.audience
        if not (in_order and surely - _CHANCE_SLACK <= so_far <= perhaps + _CHANCE_SLACK):
            return False
        before = most
    return isclose(so_far, 1, abs_tol=_LAST_DIGITS)


def _check_searched_parts(rules: Rules, claimed: Answer) -> None:
    for person in claimed.people:
        stand_ins = rules.hypergraph.indices_of(person.substitutes)
        if len(stand_ins) != len(person.substitute_reach) or not rules.askable[stand_ins].all():
            raise ValueError("a campaign's stand-ins are garbled")
    reaches = [reach for person in claimed.people for reach in person.substitute_reach]
    reaches += [size.expected for size in claimed.curve]
    limits = [0, *(size.limit for size in claimed.curve)]
    groups_fit = all(part.expected < part.people for part in claimed.missed_groups)
    if (
        sorted(set(limits)) != limits
        or max(reaches, default=0) > claimed.audience
        or not groups_fit
    ):
        raise ValueError("a campaign claims an impossible reach")
