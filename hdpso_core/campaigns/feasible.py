"""Finds a list that obeys a campaign's terms, or else says which of the terms clash."""

from collections.abc import Sequence

import numpy as np

from hdpso_core.campaigns.covering import Cover, search_locally, search_thoroughly
from hdpso_core.campaigns.rules import BARRING, Rules, indices
from hdpso_core.campaigns.terms import TITLES
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Indices
from hdpso_core.wording import listed

# The pairs of terms that cannot name the same person.
_EXCLUSIVE = [
    *(("never", joining) for joining in ("went_first", "joined", "already")),
    *((barring, asking) for barring in BARRING for asking in ("include", "confirmed", "seeds")),
]


def check(rules: Rules) -> None:
    """Raise an `InputError` if no list can obey the terms. It names those that clash."""
    _check_people(rules)
    terms, named = rules.terms, rules.named
    if terms.seeds:
        asking, asked = ["seeds"], named["seeds"]
    else:
        asking, asked = [term for term in ("include", "confirmed") if len(named[term])], rules.fixed
    if terms.k is not None and len(asked) > terms.k:
        raise _clash(["k", *asking], f"{len(asked):,} must be asked, but at most {terms.k:,} may.")
    if (cost := rules.cost_of(asked)) > rules.allowance:
        fault = (
            f"those who must be asked cost {cost:,.10g}, and the budget is {terms.budget:,.10g}."
        )
        raise _clash(["budget", *asking], fault)
    if terms.seeds:
        _check_own_list(rules)
    elif len(rules.least):
        _check_quotas(rules, asking)
    if rules.most == 0:
        if rules.free.any():
            cheapest = rules.costs[rules.free].min()
            raise _clash(["budget", "cost"], f"the cheapest person to ask costs {cheapest:,.10g}.")
        raise _clash(["k" if terms.k else "budget", *_barring(rules)], "nobody is left to ask.")


def _check_people(rules: Rules) -> None:
    """Refuse a person who is under two terms that exclude each other, and an empty audience."""
    named, names = rules.named, rules.hypergraph.names
    for one, other in _EXCLUSIVE:
        if len(both := np.intersect1d(named[one], named[other])):
            more = f", and so are {len(both) - 1:,} more" if len(both) > 1 else ""
            raise _clash([one, other], f"{names[both[0]]} is under both{more}.")
    if not rules.audience.any():
        counting = ["audience"] if rules.terms.audience else []
        raise _clash(["never", *counting], "nobody is left to reach.")


def _clash(terms: Sequence[str], fault: str) -> InputError:
    verb = "clash" if len(terms) > 1 else "cannot hold"
    return InputError(f"{listed([TITLES[term] for term in terms])} {verb}: {fault}")


def _barring(rules: Rules) -> list[str]:
    """The terms in use that keep people off the list."""
    return [term for term in BARRING if len(rules.named[term])]


def _check_own_list(rules: Rules) -> None:
    seeds = rules.named["seeds"]
    for term in ("include", "confirmed"):
        if len(absent := np.setdiff1d(rules.named[term], seeds)):
            raise _clash(
                [term, "seeds"], f"{rules.hypergraph.names[absent[0]]} is not on the list."
            )
    for part, short in enumerate(rules.shortfall(seeds)):
        if short > 0:
            fault = f"the list needs {short:,} more with {rules.part_titles[part]}."
            raise _clash(["quota", "seeds"], fault)


def _check_quotas(rules: Rules, asking: list[str]) -> None:
    """Try each part alone, then each column, then all, so that the refusal is the plainest one.

    `asking` names the terms in use that put people on the list.
    """
    terms = rules.terms
    askable = [*rules.fixed, *np.flatnonzero(rules.free).tolist()]
    for part, short in enumerate(rules.shortfall(askable)):
        if short > 0:
            have, title = rules.least[part] - short, rules.part_titles[part]
            if (in_all := (rules.parts == part).sum()) < rules.least[part]:
                fault = f"{title} has only {in_all:,} in all. Ask for fewer from each."
                raise _clash(["quota"], fault)
            raise _clash(["quota", *_barring(rules)], f"only {have:,} with {title} may be asked.")

    wishes = [f"{least:,} from each {column}" for column, least in terms.quota.items()]
    for quota, wish in enumerate(wishes):
        cheapest = _for_one_quota(rules, quota, rules.costs)
        if terms.k is not None and len(cheapest) > terms.k:
            fault = f"a list with {wish} needs {len(cheapest):,} people"
            raise _clash(["quota", "k", *asking], f"{fault}, but at most {terms.k:,} may be asked.")
        if (cost := rules.cost_of(cheapest)) > rules.allowance:
            fault = f"the cheapest list with {wish} costs {cost:,.10g}"
            fault += f", and the budget is {terms.budget:,.10g}."
            raise _clash(["quota", "budget", *asking], fault)

    found, sure = _any_list(rules, thorough=True)
    if found is None:
        limits = [term for term in ("k", "budget") if getattr(terms, term) is not None]
        fault = f"no list within {'them' if len(limits) > 1 else 'it'} has {listed(wishes)}."
        if not sure:
            fault = f"no list with {listed(wishes)} was found, though one may exist."
        raise _clash(["quota", *limits, *asking], f"{fault} Allow more, or drop a quota.")


def has_list(rules: Rules) -> bool:
    """Whether a quick search finds a list that obeys the terms."""
    return _any_list(rules, thorough=False)[0] is not None


def allowed_list(rules: Rules, wanted: Sequence[int] | Indices = ()) -> Indices:
    """A list that obeys the terms, with as many of the `wanted` as fit, taken in their order.

    The terms must have passed `check`. The list may have room left.
    """
    wanted = [node for node in dict.fromkeys(map(int, wanted)) if rules.free[node]]
    nodes = set(_required(rules, wanted).tolist())
    left = rules.allowance - rules.cost_of(list(nodes))
    for node in wanted:
        if len(nodes) == rules.most:
            break
        if node not in nodes and rules.costs[node] <= left:
            nodes.add(node)
            left -= rules.costs[node]
    return indices(nodes)


def _required(rules: Rules, wanted: list[int]) -> Indices:
    """Those who are on every list, and whoever else the quotas need, the `wanted` if possible."""
    if rules.meets_quotas(rules.fixed):
        return rules.fixed
    if len(rules.terms.quota) == 1:
        # The wanted come first. After them the cheapest, or without a budget those in most groups.
        prices = rules.costs if rules.terms.budget is not None else -rules.group_counts
        ranks = np.argsort(np.argsort(prices, kind="stable"))
        ranks[wanted] = np.arange(-len(wanted), 0)
        preferred = _for_one_quota(rules, 0, ranks)
        return preferred if rules.allows(preferred) else _for_one_quota(rules, 0, rules.costs)
    people, cover = _cover(rules)
    # The search starts from as many of the wanted as fit.
    first = np.searchsorted(people, [node for node in wanted if node in people][: cover.room])
    first = first[cover.costs[first].cumsum() <= cover.money]
    found = _list_of(rules, people, search_locally(cover, first))
    if found is None:
        found = _any_list(rules, thorough=True)[0]
    if found is None:
        raise _clash(["quota"], "no list was found in time. Allow more, or drop a quota.")
    return found


def _for_one_quota(rules: Rules, quota: int, prices: np.ndarray) -> Indices:
    """Those who are on every list, and the lowest-priced who fill the quota on one column."""
    people = np.flatnonzero(rules.free)
    people = people[np.argsort(prices[people], kind="stable")]
    return indices([*rules.fixed, *first_for_quota(rules, quota, people, rules.fixed)])


def first_for_quota(rules: Rules, quota: int, people: np.ndarray, asked: Indices) -> np.ndarray:
    """The first of these `people` who fill what the `asked` lack of the quota on one column."""
    people = people[rules.parts[people, quota] >= 0]
    by_part = np.argsort(rules.parts[people, quota], kind="stable")
    parts = rules.parts[people[by_part], quota]
    rank_in_part = np.arange(len(people)) - np.searchsorted(parts, parts)
    return people[np.sort(by_part[rank_in_part < rules.shortfall(asked)[parts]])]


def _any_list(rules: Rules, thorough: bool) -> tuple[Indices | None, bool]:
    """A list that obeys the terms, or None, and whether that answer is sure."""
    if rules.meets_quotas(rules.fixed):
        return _if_allowed(rules, rules.fixed), True
    if len(rules.terms.quota) == 1:
        return _if_allowed(rules, _for_one_quota(rules, 0, rules.costs)), True
    people, cover = _cover(rules)
    if cover.room <= 0 or not len(people):
        return None, True
    if not thorough:
        return _list_of(rules, people, search_locally(cover, first=people[:0])), False
    chosen, sure = search_thoroughly(cover)
    return _list_of(rules, people, chosen), sure


def _cover(rules: Rules) -> tuple[np.ndarray, Cover]:
    """Those who could help to fill a quota, and what they have to fill."""
    money = rules.allowance - rules.cost_of(rules.fixed)
    people = np.flatnonzero(rules.free & (rules.parts >= 0).any(axis=1) & (rules.costs <= money))
    room = rules.most - len(rules.fixed)
    lacks = rules.shortfall(rules.fixed)
    return people, Cover(rules.parts[people], lacks, rules.costs[people], room, money)


def _list_of(rules: Rules, people: np.ndarray, chosen: np.ndarray | None) -> Indices | None:
    """The list that a solution of `_cover` stands for. `chosen` are places in `people`."""
    if chosen is None:
        return None
    return _if_allowed(rules, indices([*rules.fixed, *people[chosen]]))


def _if_allowed(rules: Rules, nodes: Indices) -> Indices | None:
    return nodes if rules.allows(nodes) else None
