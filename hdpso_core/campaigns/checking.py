"""Checks an imported answer, by measuring its list again and comparing the figures."""

from collections.abc import Mapping
from math import isclose, sqrt
from typing import Any

import numpy as np

from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.planning import judged
from hdpso_core.campaigns.rules import Rules

# A *slack* is how far a claimed figure may lie from the one that is measured here.
_LAST_DIGITS = 1e-4  # The slack for rounding, as a sum may differ between machines.
_FEWEST_SCENARIOS = 1024  # No release has reported on fewer.
_ERRORS = 5  # How many standard errors apart two samples may be. An honest file hardly ever fails.
# The slack for a chance. One scenario's yes or no has a standard deviation of 0.5 at most.
_CHANCE_SLACK = _ERRORS * 0.5 * sqrt(2 / _FEWEST_SCENARIOS)
# These two are shares of the highest reach.
_RARE_SLACK = 0.003  # For a rare outcome that only one of the two samples saw.
_WORTH_SLACK = 0.25  # For a worth, which may be measured on as few as 64 scenarios.
_SHARES = ("p", "follow", "chance", "takes_off")  # The JSON keys whose values lie from 0 to 1.
# The keys that the first release with campaigns did not write.
_LATER_KEYS = (
    "rivals",
    "by_p",
    "all_or_nothing",
    "shorter",
    "learned",
    "groups_explain",
    "poor_fit",
)


def check_answer(
    rules: Rules, claimed: Answer, same_revision: bool, random_seed: int, workers: int
) -> None:
    """Measure the list again, and raise a `ValueError` if the claimed figures do not follow.

    A file of the `same_revision` must have the same figures. Another revision drew other scenarios,
    so its figures must lie within the error of sampling, which is worked out here and not taken
    from the file. To check stand-ins and the curve would take a search, so they only have to be
    possible.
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
    """The parts of an answer that do not depend on the scenarios."""
    people = {one.label: (one.name, one.cost, one.confirmed) for one in answer.people}
    columns = {
        column: [(part.name, part.people, part.asked) for part in parts]
        for column, parts in answer.by_column.items()
    }
    return [answer.cost, answer.audience, answer.joined, people, columns]


def _the_same(claimed: Answer, found: Answer) -> bool:
    ours, theirs = found.to_json(), claimed.to_json()
    # People are compared below, and the other three come from the search.
    skipped = {"people", "curve", "proven_optimal", "unused"}
    # A stop may have left these out.
    skipped |= {key for key in ("by_p", "shorter") if not theirs[key]}
    groups = {person.label: person.groups for person in found.people}
    return (
        all(_alike(ours[key], theirs[key]) for key in ours.keys() - skipped)
        and all(person.groups == groups[person.label] for person in claimed.people)
        and _worths_agree(claimed, found, _LAST_DIGITS)
    )


def _alike(one: Any, other: Any, slack: float = _LAST_DIGITS) -> bool:
    """Whether two JSON values are equal, but for at most `slack` in each mean reach.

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
    _, top, _ = found.distribution[-1]
    # At its largest, as if each bar's chance lay at its end that is further from the mean.
    variance = sum(
        chance * max(found.expected - least, most - found.expected) ** 2
        for least, most, chance in found.distribution
    )
    error = sqrt(2 * variance / _FEWEST_SCENARIOS)
    slack = _ERRORS * error + _RARE_SLACK * top
    worth_slack = _WORTH_SLACK * top
    if claimed.exact and found.exact:
        slack = worth_slack = _LAST_DIGITS
    ours, theirs = found.to_json(), claimed.to_json()
    return (
        abs(claimed.expected - found.expected) <= slack
        and claimed.standard_error <= slack
        and _is_percentile(claimed.low, 0.1, found)
        and _is_percentile(claimed.high, 0.9, found)
        and _distributions_agree(claimed, found)
        and _worths_agree(claimed, found, worth_slack)
        and all(
            abs(their.expected - our.expected) <= _CHANCE_SLACK * our.people
            for column, parts in found.by_column.items()
            for our, their in zip(parts, claimed.by_column[column], strict=True)
        )
        and all(_alike(ours[key], theirs[key], slack) for key in _LATER_KEYS if theirs[key])
    )


def _chance_up_to(reach: int, answer: Answer) -> tuple[float, float]:
    """Bounds on the chance of reaching `reach` or fewer. A bar of the histogram may span it."""
    surely = sum(chance for _, most, chance in answer.distribution if most <= reach)
    perhaps = sum(chance for least, _, chance in answer.distribution if least <= reach)
    return surely, perhaps


def _is_percentile(reach: int, share: float, found: Answer) -> bool:
    """Whether `reach` could be the percentile at this `share`, given the distribution `found`."""
    below, _ = _chance_up_to(reach - 1, found)
    _, up_to = _chance_up_to(reach, found)
    return below - _CHANCE_SLACK <= share <= up_to + _CHANCE_SLACK


def _distributions_agree(claimed: Answer, found: Answer) -> bool:
    """Whether the claimed bars are in order, and their running total follows the one `found`."""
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
    limits_rise = sorted(set(limits)) == limits
    if not (limits_rise and groups_fit and max(reaches, default=0) <= claimed.audience):
        raise ValueError("a campaign claims an impossible reach")
