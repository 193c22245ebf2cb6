"""A campaign from its terms to its answer."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from hdpso_core.campaigns.curve import Size, curve_of
from hdpso_core.campaigns.feasible import check
from hdpso_core.campaigns.reasons import Part, Person, by_column, missed_groups, people_of
from hdpso_core.campaigns.rules import Rules, rules_for
from hdpso_core.campaigns.scenarios import REPORTING, Model, Outcome, Scenarios, work_of_block
from hdpso_core.campaigns.search import Each, search
from hdpso_core.campaigns.terms import Terms, checked_terms
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.stop import Stop

REVISION = 1  # Raised whenever the same terms and random seed may give another answer.

_WORK_OF_REPORT = 1e8
_SEARCH_SHARE = 0.75
_MOST_BARS = 30


@dataclass(frozen=True)
class Answer:
    """Whom to ask, and what to expect. All of it is measured on scenarios that no search saw.

    `low` and `high` are the 10th and 90th percentiles of the reach. `distribution` has the least
    reach, the most, and the chance, of each stretch. With `exact`, every scenario was run.
    """

    seeds: tuple[str, ...]
    cost: float
    audience: int
    expected: float
    standard_error: float
    low: int
    high: int
    scenarios: int
    exact: bool
    proven_optimal: bool
    people: tuple[Person, ...] = field(repr=False)
    distribution: tuple[tuple[int, int, float], ...] = field(repr=False)
    by_column: Mapping[str, tuple[Part, ...]] = field(repr=False)
    missed_groups: tuple[Part, ...] = field(repr=False)
    curve: tuple[Size, ...] = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        return {each.name: _plain(getattr(self, each.name), list) for each in fields(Answer)}

    @classmethod
    def from_json(cls, record: Mapping[str, Any]) -> Answer:
        values = _plain(record, tuple)
        values["by_column"] = {
            column: tuple(Part(**part) for part in parts)
            for column, parts in values["by_column"].items()
        }
        for key, kind in (("people", Person), ("missed_groups", Part), ("curve", Size)):
            values[key] = tuple(kind(**one) for one in values[key])
        return cls(**values)


class Progress(NamedTuple):
    """The best list so far, a rough figure for it, and the share of the work that is done."""

    seeds: tuple[str, ...]
    estimate: float
    done: float
    explaining: bool = False


def checked_rules(hypergraph: Hypergraph, terms: Terms) -> Rules:
    """Refuses whatever would keep these terms from having an answer."""
    rules = rules_for(hypergraph, terms)
    check(rules)
    return rules


def answer_to(
    rules: Rules,
    random_seed: int = 0,
    workers: int = 1,
    stop: Stop | None = None,
    watch: Callable[[Progress], None] = lambda progress: None,
) -> Answer:
    """After a stop, the best list so far is still measured and explained, but gets no curve."""
    stop, model, labels = stop or Stop(), Model(rules, random_seed), rules.hypergraph.labels_of
    seeds, proven = rules.named["seeds"], False
    with ThreadPoolExecutor(workers, thread_name_prefix="hdpso-campaign") as pool:
        if not rules.terms.seeds:
            for found in search(model, stop, pool.map):
                seeds, proven = found.seeds, found.proven
                watch(Progress(labels(seeds), found.estimate, found.done * _SEARCH_SHARE))
        return _explained(model, seeds, proven, stop, pool.map, watch)


def _explained(
    model: Model, seeds: Indices, proven: bool, stop: Stop, each: Each, watch: Callable
) -> Answer:
    rules, labels = model.rules, model.rules.hypergraph.labels_of(seeds)
    blocks = int(np.clip(_WORK_OF_REPORT / work_of_block(model, seeds), 32, 256))
    fresh = Scenarios(model, len(seeds), blocks, REPORTING)
    whole = fresh.outcome(seeds, chances=True)
    watch(Progress(labels, whole.mean, _SEARCH_SHARE, explaining=True))
    people = people_of(model, seeds, whole, each)
    watch(Progress(labels, whole.mean, (1 + _SEARCH_SHARE) / 2, explaining=True))
    curve = () if rules.terms.seeds else curve_of(model, seeds, whole, stop, each)
    audience = int(rules.audience.sum())
    chance = np.bincount(whole.reach.ravel(), whole.weights.ravel(), minlength=audience + 1)
    low, high = np.searchsorted(chance.cumsum(), [0.1 - 1e-9, 0.9 - 1e-9]).tolist()
    cost = round(rules.cost_of(seeds), 9)
    return Answer(
        seeds=labels,
        cost=int(cost) if cost.is_integer() else cost,
        audience=audience,
        expected=round(whole.mean, 6),
        standard_error=0.0 if fresh.exact else _standard_error(whole),
        low=low,
        high=high,
        scenarios=fresh.count,
        exact=fresh.exact,
        proven_optimal=proven or (fresh.exact and round(whole.mean, 6) == audience),
        people=people,
        distribution=_distribution(chance),
        by_column=by_column(rules, seeds, whole.chances),
        missed_groups=missed_groups(rules, seeds, whole.chances),
        curve=curve,
    )


def _standard_error(outcome: Outcome) -> float:
    """From the blocks' means, which are independent. Within a block, p is spread evenly."""
    means = outcome.reach.mean(axis=1)
    return round(float(means.std(ddof=1) / np.sqrt(len(means))), 6)


def _distribution(chance: np.ndarray) -> tuple[tuple[int, int, float], ...]:
    """In stretches of one width, counted down from the highest reach that occurs."""
    top = int(np.flatnonzero(chance)[-1])
    width = -(-(top + 1) // _MOST_BARS)
    stretches = [(max(0, most - width + 1), most) for most in range(top, -1, -width)][::-1]
    return tuple((a, b, round(float(chance[a : b + 1].sum()), 9)) for a, b in stretches)


def _plain(value: Any, sequence: type) -> Any:
    value = vars(value) if is_dataclass(value) else value
    if isinstance(value, Mapping):
        return {key: _plain(one, sequence) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return sequence(_plain(one, sequence) for one in value)
    return value


@cache
def compile_campaign_kernels() -> None:
    """Plan a toy, so that no campaign waits for the compiler."""
    toy = Hypergraph.from_hyperedges([[1, 2, 3], [3, 4, 5], [6, 7], [8]])
    answer_to(checked_rules(toy, checked_terms(2, 0.5, decline=0.1)))  # Its curve anneals.
