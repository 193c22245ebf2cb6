"""Why each person is on a list, who could stand in, and whom the list misses."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.answer import Part, Person, Shorter
from hdpso_core.campaigns.editing import without_spare
from hdpso_core.campaigns.people import by_value, categories
from hdpso_core.campaigns.rules import Rules
from hdpso_core.campaigns.scenarios import Outcome, Scenarios
from hdpso_core.campaigns.simulator import CHOOSING, REPORTING, ParallelMap, Simulator
from hdpso_core.cascade.shares import WHOLE, needed
from hdpso_core.hypergraph import Indices

_WORK = 2e8
_STAND_INS = 3
_SHORTLIST = 10
_MOST_GROUPS = 5
_MOST_ROUNDS = 200  # A group that is swayed later than this is no reason to ask anyone.
_MOST_MISSED = 10


class Reasons:
    """Works out the reasons for one list, whose reported outcome is `reported`.

    It takes a cascade for each person, which is long for a long list. So once it is `overdue`, it
    leaves out what it has not yet measured.
    """

    def __init__(
        self, simulator: Simulator, seeds: Indices, reported: Outcome, overdue: Callable[[], bool]
    ) -> None:
        self._simulator, self._rules = simulator, simulator.rules
        self._seeds, self._reported, self._overdue = seeds, reported, overdue
        # The blocks that each person can be given.
        self._affordable = int(_WORK / max(1, len(seeds)) / (reported.work / len(reported.reach)))
        blocks = int(np.clip(self._affordable, 1, len(reported.reach)))
        self._scenarios = Scenarios(simulator, len(seeds), blocks, REPORTING)
        self._with_all = self._scenarios.mean(seeds)

    def people(self, parallel_map: ParallelMap) -> tuple[Person, ...]:
        """From the highest worth down, and as yet without stand-ins."""
        rules, seeds, hypergraph = self._rules, self._seeds, self._rules.hypergraph
        low, high = self._simulator.p_range
        shares = dict.fromkeys(((low + high) / 2, low, low - rules.terms.scatter))
        swayed = [_swayed_groups(rules, seeds, p) for p in shares]
        confirmed = set(rules.named["confirmed"].tolist())

        def person(node: int) -> Person:
            worth = None
            if not self._overdue():
                worth = round(
                    max(0.0, self._with_all - self._scenarios.mean(seeds[seeds != node])), 6
                )
            edges = hypergraph.edges_of(node).tolist()
            # At the middle p, or else at the first easier one at which they help to sway a group.
            ranks = next((ranks for ranks in swayed if not ranks.keys().isdisjoint(edges)), {})
            earliest = sorted(ranks.keys() & edges, key=ranks.__getitem__)[:_MOST_GROUPS]
            return Person(
                label=hypergraph.labels[node],
                name=hypergraph.names[node],
                worth=worth,
                groups=tuple(map(hypergraph.edge_name, earliest)),
                substitutes=(),
                substitute_reach=(),
                cost=float(rules.costs[node]),
                confirmed=node in confirmed,
            )

        return tuple(
            sorted(parallel_map(person, seeds.tolist()), key=lambda one: -(one.worth or 0))
        )

    def shorter(self, people: tuple[Person, ...], error: float) -> Shorter | None:
        """The list without those whom it can spare within this error, if there are any."""
        hypergraph = self._rules.hypergraph
        slight = [one.label for one in people if one.worth is not None and one.worth <= error]
        order = hypergraph.indices_of(reversed(slight))
        seeds = without_spare(self._scenarios, self._seeds, order, error, self._overdue)
        if len(seeds) == len(self._seeds) or self._overdue():
            return None
        reach = self._reported.mean - self._with_all + self._scenarios.mean(seeds)
        return Shorter(hypergraph.labels_of(seeds), round(max(0.0, reach), 6))

    def with_stand_ins(
        self, people: tuple[Person, ...], parallel_map: ParallelMap
    ) -> tuple[Person, ...]:
        """Those near each person compete in heats, and the best are measured fairly."""
        rules, seeds, hypergraph = self._rules, self._seeds, self._rules.hypergraph
        heats = [Scenarios(self._simulator, len(seeds), blocks, CHOOSING) for blocks in (1, 12)]
        near_list = _shared_groups(rules, seeds) + rules.group_counts / 4

        def completed(person: Person) -> Person:
            if person.confirmed or self._overdue():
                return person
            node = hypergraph.index[person.label]
            rest = seeds[seeds != node]
            others = np.flatnonzero(rules.additions(rest)).astype(np.int32)
            others = others[others != node]
            nearness = 3 * _shared_groups(rules, [node]) + near_list
            others = others[np.argsort(-nearness[others], kind="stable")]
            others = others[: 2 * self._affordable + _STAND_INS]
            for heat, places in zip(heats, (_SHORTLIST, _STAND_INS), strict=True):
                if len(others) > places and len(heat.weights) < self._affordable:
                    others = others[np.argsort(-heat.with_each(rest, others), kind="stable")]
                others = others[:places]
            reach = self._scenarios.with_each(rest, others) - self._with_all + self._reported.mean
            order = np.argsort(-reach, kind="stable")
            reach = reach[order].clip(0, rules.audience.sum()).round(6)
            return replace(
                person,
                substitutes=hypergraph.labels_of(others[order]),
                substitute_reach=tuple(reach.tolist()),
            )

        return tuple(parallel_map(completed, people))


def _shared_groups(rules: Rules, nodes: Indices | list[int]) -> NDArray:
    """For each node, how many groups it shares with these. A small group counts for more."""
    hypergraph = rules.hypergraph
    shared = np.zeros(hypergraph.node_count)
    for edge in sorted({edge for node in nodes for edge in hypergraph.edges_of(node).tolist()}):
        if np.isfinite(rules.thresholds[edge]):
            shared[hypergraph.members(edge)] += 2 / np.sqrt(hypergraph.sizes[edge])
    return shared


def _swayed_groups(rules: Rules, seeds: Indices, p: float) -> dict[int, int]:
    """The groups that are swayed in time and bring someone new, if all say yes and all go along.

    Each has its rank: the earliest first, and within a round those that bring most.
    """
    hypergraph, named, deadline = rules.hypergraph, rules.named, rules.terms.rounds
    shares = np.clip(rules.thresholds + p - rules.terms.middle, 0, 1)
    need = needed(np.round(shares * WHOLE), hypergraph.sizes)
    waiting = np.isfinite(rules.thresholds) & (rules.members_among(named["joined"]) < need)
    can_join = hypergraph.sizes - rules.members_among(named["never"])
    active = np.concatenate((seeds, named["already"], named["joined"]))
    swayed: list[int] = []
    for _ in range(_MOST_ROUNDS if deadline is None else min(deadline, _MOST_ROUNDS)):
        counts = rules.members_among(active)
        edges = np.flatnonzero(waiting & (counts >= need) & (counts < can_join))
        if not len(edges):
            break
        swayed += edges[np.argsort((counts - can_join)[edges], kind="stable")].tolist()
        firing = np.zeros(len(need), dtype=np.bool_)
        firing[edges] = True
        won = hypergraph.edge_nodes[np.repeat(firing, hypergraph.sizes)]
        active = np.concatenate((active, won[~np.isin(won, named["never"])]))
    return {edge: rank for rank, edge in enumerate(swayed)}


def by_column(rules: Rules, seeds: Indices, chances: NDArray) -> dict[str, tuple[Part, ...]]:
    """The reach among those with each value of each column. `chances` has each one's own."""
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
    out = np.flatnonzero((2 * reached < people) & np.isfinite(rules.thresholds))
    worst = out[np.argsort(reached[out] - people[out], kind="stable")[:_MOST_MISSED]].tolist()
    return tuple(_part(rules, h.edge_name(edge), h.members(edge), seeds, chances) for edge in worst)


def _part(
    rules: Rules, name: str, nodes: Indices | list[int], seeds: Indices, chances: NDArray
) -> Part:
    members = np.asarray(nodes, dtype=np.int32)
    counted = members[rules.audience[members]]
    asked = int(np.isin(members, seeds).sum())
    return Part(name, len(counted), asked, round(float(chances[counted].sum()), 6))
