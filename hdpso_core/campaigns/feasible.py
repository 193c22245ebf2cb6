"""Whether any list obeys the terms, which two clash if none does, and an allowed list near one."""

from collections.abc import Sequence

import numpy as np

from hdpso_core.campaigns.rules import Rules, indices
from hdpso_core.campaigns.terms import TITLES
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Indices
from hdpso_core.wording import listed

_EXCLUSIVE = [
    (barring, asking)
    for barring in ("exclude", "already")
    for asking in ("include", "confirmed", "seeds")
]


def check(rules: Rules) -> None:
    """Refuse terms that no list can obey."""
    terms, named, names = rules.terms, rules.named, rules.hypergraph.names
    for one, other in _EXCLUSIVE:
        if len(both := np.intersect1d(named[one], named[other])):
            more = f", and so are {len(both) - 1:,} more" if len(both) > 1 else ""
            raise _clash([one, other], f"{names[both[0]]} is under both{more}.")
    own = len(named["seeds"]) > 0
    asking = ["seeds"] if own else [term for term in ("include", "confirmed") if len(named[term])]
    asked = named["seeds"] if own else rules.fixed
    if terms.k is not None and len(asked) > terms.k:
        raise _clash(["k", *asking], f"{len(asked):,} must be asked, but at most {terms.k:,} may.")
    if (cost := rules.cost_of(asked)) > rules.allowance:
        fault = (
            f"those who must be asked cost {cost:,.10g}, and the budget is {terms.budget:,.10g}."
        )
        raise _clash(["budget", *asking], fault)
    if own:
        _check_own_list(rules)
    elif len(rules.least):
        _check_quotas(rules, asking)
    if rules.most == 0:
        if rules.free.any():
            cheapest = rules.costs[rules.free].min()
            raise _clash(["budget", "cost"], f"the cheapest person to ask costs {cheapest:,.10g}.")
        raise _clash(["k" if terms.k else "budget", *_barring(rules)], "nobody is left to ask.")


def _clash(terms: Sequence[str], fault: str) -> InputError:
    return InputError(f"{listed([TITLES[term] for term in terms])} clash: {fault}")


def _barring(rules: Rules) -> list[str]:
    return [term for term in ("exclude", "already") if len(rules.named[term])]


def _check_own_list(rules: Rules) -> None:
    seeds = rules.named["seeds"]
    for term in ("include", "confirmed"):
        if len(absent := np.setdiff1d(rules.named[term], seeds)):
            raise _clash(
                [term, "seeds"], f"{rules.hypergraph.names[absent[0]]} is not on the list."
            )
    for share, short in enumerate(rules.shortfall(seeds)):
        if short > 0:
            fault = f"the list needs {short:,} more with {rules.share_titles[share]}."
            raise _clash(["quota", "seeds"], fault)


def _check_quotas(rules: Rules, asking: list[str]) -> None:
    terms = rules.terms
    askable = [*rules.fixed, *np.flatnonzero(rules.free).tolist()]
    for share, short in enumerate(rules.shortfall(askable)):
        if short > 0:
            have, title = rules.least[share] - short, rules.share_titles[share]
            if (rules.shares == share).sum() < rules.least[share]:
                raise InputError(
                    f"{TITLES['quota']} cannot hold: {title} has only "
                    f"{(rules.shares == share).sum():,} in all. Ask for fewer from each."
                )
            raise _clash(["quota", *_barring(rules)], f"only {have:,} with {title} may be asked.")
    if has_list(rules):
        return
    unlimited = rules.with_limit(None, None)
    fewest = _meet_quotas(unlimited, np.ones(len(rules.costs)))
    assert fewest is not None
    if terms.k is not None and len(fewest) > terms.k:
        fault = f"a fair list needs {len(fewest):,} people, but at most {terms.k:,} may be asked."
        raise _clash(["quota", "k", *asking], fault)
    cheapest = _meet_quotas(rules.with_limit(terms.k, None), rules.costs)
    assert cheapest is not None
    raise _clash(
        ["quota", "budget", *asking],
        f"the cheapest fair list costs {rules.cost_of(cheapest):,.10g}, "
        f"and the budget is {terms.budget:,.10g}.",
    )


def has_list(rules: Rules) -> bool:
    return _core(rules, []) is not None


def _core(rules: Rules, wanted: list[int]) -> Indices | None:
    """The fixed, and whoever else the quotas need."""
    if not (rules.shortfall(rules.fixed) > 0).any():
        return rules.fixed if rules.allows(rules.fixed) else None
    # A stranger who fills a quota had best be cheap, or else in many groups.
    if rules.terms.budget is None:
        prices = 1 + 1 / (1 + rules.hypergraph.hyperdegrees)
    else:
        prices = 1 + rules.costs / max(rules.costs.max(), 1e-300)
    prices[wanted] = np.linspace(0.01, 0.1, len(wanted))
    return _meet_quotas(rules, prices)


def allowed_list(rules: Rules, wanted: Sequence[int] | Indices = ()) -> Indices:
    """A list that obeys checked terms, with as many of the wanted as fit, the first ones first."""
    wanted = [node for node in dict.fromkeys(map(int, wanted)) if rules.free[node]]
    chosen = _core(rules, wanted)
    assert chosen is not None
    nodes, left = set(chosen.tolist()), rules.allowance - rules.cost_of(chosen)
    for node in wanted:
        if len(nodes) == rules.most:
            break
        if node not in nodes and rules.costs[node] <= left:
            nodes.add(node)
            left -= rules.costs[node]
    return indices(nodes)


def _meet_quotas(rules: Rules, prices: np.ndarray) -> Indices | None:
    """An allowed list of low price, if there is one. Its price is the least if that is its cost."""
    short = rules.shortfall(rules.fixed)
    people = np.flatnonzero(rules.free & (rules.shares >= 0).any(axis=1))
    kinds = np.unique(rules.shares[people], axis=0, return_inverse=True)[1].ravel()
    one_column = rules.shares.shape[1] == 1
    # Among people with the same shares, only the few of least price or least cost can matter.
    needed = short[rules.shares[people, 0]] if one_column else np.full(len(people), short.max())
    choices = []
    for key in (prices, rules.costs):
        order = np.lexsort((prices[people], key[people], kinds))
        rank = np.arange(len(order)) - np.searchsorted(kinds[order], kinds[order])
        choices.append(people[order[rank < needed[order]]])
    if not one_column:
        choices = [_covering(rules, np.union1d(*choices), prices, short)]
    lists = (indices([*rules.fixed, *chosen]) for chosen in choices)
    return next(filter(rules.allows, lists), None)


def _covering(rules: Rules, people: np.ndarray, prices: np.ndarray, short: Indices) -> np.ndarray:
    """With quotas on several columns, one person fills several. That takes an integer program."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    if not len(people):
        return people
    person, quota = np.nonzero(rules.shares[people] >= 0)
    cover = csr_array(
        (np.ones(len(person)), (rules.shares[people[person], quota], person)),
        shape=(len(short), len(people)),
    )
    limits = [
        LinearConstraint(cover, lb=short),
        LinearConstraint(np.ones(len(people)), ub=rules.most - len(rules.fixed)),
    ]
    if rules.terms.budget is not None:
        # The solver's tolerance is absolute, so the budget is scaled up until that is nothing.
        scale = 1e7 / (rules.terms.budget or 1)
        left = rules.allowance - rules.cost_of(rules.fixed)
        costs = np.minimum(rules.costs[people] * scale, 2e7)
        limits.append(LinearConstraint(costs, ub=left * scale))
    found = milp(
        prices[people],
        constraints=limits,
        integrality=1,
        bounds=Bounds(0, 1),
        options={"presolve": False},  # Undoing it can make the solver print into our JSON.
    )
    return people[:0] if found.x is None else people[found.x > 0.5]
