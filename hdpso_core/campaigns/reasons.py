"""Why each person is on a list, who could stand in, and whom the list misses."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.people import by_value, categories
from hdpso_core.campaigns.rules import Rules
from hdpso_core.campaigns.scenarios import CHOOSING, REPORTING, Model, Outcome, Scenarios
from hdpso_core.campaigns.search import Each
from hdpso_core.cascade.trace import NEVER, Trace, trace_cascade
from hdpso_core.hypergraph import Indices

_WORK = 3e8
_STAND_INS = 3
_SHORTLIST = 10
_MOST_GROUPS = 5
_MOST_MISSED = 10


@dataclass(frozen=True)
class Person:
    """`worth` is the expected reach lost without them. Worths do not add up.

    `substitute_reach` is the list's expected reach with each of `substitutes` in their place.
    """

    label: str
    name: str
    worth: float
    groups: tuple[str, ...]
    substitutes: tuple[str, ...]
    substitute_reach: tuple[float, ...]
    cost: float
    confirmed: bool


@dataclass(frozen=True)
class Part:
    """Those of the audience in one group, or with one value of a column."""

    name: str
    people: int
    asked: int
    expected: float

    @property
    def share(self) -> float:
        return self.expected / self.people


def people_of(model: Model, seeds: Indices, whole: Outcome, each: Each) -> tuple[Person, ...]:
    """From the highest worth down. `whole` is the list's reported outcome."""
    rules, hypergraph = model.rules, model.rules.hypergraph
    affordable = int(_WORK / len(seeds) / (whole.work / len(whole.reach)))
    fair = Scenarios(model, len(seeds), int(np.clip(affordable, 1, len(whole.reach))), REPORTING)
    heats = [Scenarios(model, len(seeds), blocks, CHOOSING) for blocks in (1, 12)]
    with_all = fair.mean(seeds)
    active = np.concatenate((seeds, rules.named["already"]))
    traces = [trace_cascade(hypergraph, p, active) for p in (rules.terms.middle, rules.terms.low)]
    near_list = _sharing(rules, seeds)

    def person(node: int) -> Person:
        rest, confirmed = seeds[seeds != node], bool(node in rules.named["confirmed"])
        others = np.flatnonzero(rules.additions(rest)).astype(np.int32)
        others = others[(others != node) & (not confirmed)]
        nearness = 3 * _sharing(rules, [node]) + near_list + hypergraph.hyperdegrees / 4
        others = others[np.argsort(-nearness[others], kind="stable")][: 2 * affordable + _STAND_INS]
        for heat, places in zip(heats, (_SHORTLIST, _STAND_INS), strict=True):
            if len(others) > places and len(heat.weights) < affordable:
                others = others[np.argsort(-heat.with_each(rest, others), kind="stable")]
            others = others[:places]
        without = fair.outcome(rest, others)
        reach = fair.if_asked(without) - with_all + whole.mean
        order = np.argsort(-reach, kind="stable")
        return Person(
            label=hypergraph.labels[node],
            name=hypergraph.names[node],
            worth=round(max(0.0, with_all - without.mean), 6),
            groups=_started(traces[0], node, rules) or _started(traces[1], node, rules),
            substitutes=hypergraph.labels_of(others[order]),
            substitute_reach=tuple(reach[order].clip(0, rules.audience.sum()).round(6).tolist()),
            cost=float(rules.costs[node]),
            confirmed=confirmed,
        )

    return tuple(sorted(each(person, seeds.tolist()), key=lambda person: -person.worth))


def _sharing(rules: Rules, nodes: Indices | list[int]) -> NDArray:
    """For each node, how many groups it shares with these. A small group counts for more."""
    hypergraph = rules.hypergraph
    shared = np.zeros(hypergraph.node_count)
    for edge in np.unique(np.concatenate([hypergraph.edges_of(node) for node in nodes])):
        shared[hypergraph.members(edge)] += 2 / np.sqrt(hypergraph.sizes[edge])
    return shared


def _started(trace: Trace, node: int, rules: Rules) -> tuple[str, ...]:
    """The node's groups that are won in time and bring someone new, the earliest first."""
    hypergraph, deadline = trace.hypergraph, rules.terms.rounds
    won = []
    for edge in hypergraph.edges_of(node):
        when = trace.edge_round[edge]
        brought = np.count_nonzero(trace.node_round[hypergraph.members(edge)] == when)
        if when != NEVER and brought and (deadline is None or when <= deadline):
            won.append((when, -brought, edge))
    return tuple(hypergraph.edge_name(edge) for *_, edge in sorted(won)[:_MOST_GROUPS])


def by_column(rules: Rules, seeds: Indices, chances: NDArray) -> dict[str, tuple[Part, ...]]:
    parts = {}
    for column in categories(rules.hypergraph):
        values = dict(by_value(rules.hypergraph, column))
        blank = np.setdiff1d(np.arange(len(chances)), np.concatenate(list(values.values())))
        values.setdefault("(blank)", blank.tolist())
        found = [_part(rules, name, nodes, seeds, chances) for name, nodes in values.items()]
        if len(counted := tuple(part for part in found if part.people)) > 1:
            parts[column] = counted
    return parts


def missed_groups(rules: Rules, seeds: Indices, chances: NDArray) -> tuple[Part, ...]:
    """Of the groups in which fewer than half are reached on average, those that miss the most."""
    h = rules.hypergraph
    counts = rules.audience[h.edge_nodes]
    people = np.add.reduceat(counts.astype(np.int64), h.edge_start[:-1])
    reached = np.add.reduceat(chances[h.edge_nodes] * counts, h.edge_start[:-1]).round(6)
    out = np.flatnonzero(2 * reached < people)
    worst = out[np.argsort(reached[out] - people[out], kind="stable")[:_MOST_MISSED]].tolist()
    return tuple(_part(rules, h.edge_name(edge), h.members(edge), seeds, chances) for edge in worst)


def _part(
    rules: Rules, name: str, nodes: Indices | list[int], seeds: Indices, chances: NDArray
) -> Part:
    members = np.asarray(nodes, dtype=np.int32)
    counted = members[rules.audience[members]]
    asked = int(np.isin(members, seeds).sum())
    return Part(name, len(counted), asked, round(float(chances[counted].sum()), 6))
