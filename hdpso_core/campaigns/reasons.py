"""Why each person is on a list, who could stand in, and whom the list misses."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.answer import Part, Person, Shorter
from hdpso_core.campaigns.editing import without_spare
from hdpso_core.campaigns.groups import sum_by_group
from hdpso_core.campaigns.people import by_value, categories
from hdpso_core.campaigns.rules import Rules
from hdpso_core.campaigns.scenarios import Outcome, Scenarios
from hdpso_core.campaigns.simulator import CHOOSING, REPORTING, ParallelMap, Simulator
from hdpso_core.cascade.shares import WHOLE, needed
from hdpso_core.hypergraph import Indices

BLANK = "(blank)"  # What an empty cell is called, where it stands among a column's values.

_WORK = 2e8  # For one pass over the list, shared evenly among its people.
# A table's row or a sentence has room for about so many.
_STAND_INS, _MOST_GROUPS, _MOST_MISSED = 3, 5, 10
# Stand-ins are narrowed down in two stages: on so many blocks, to so many people.
_STAGES = ((1, 10), (12, _STAND_INS))
_MOST_ROUNDS = 200  # A group that is swayed later than this is no reason to ask anyone.


class Reasons:
    """Works out the reasons for the list `seeds`, whose figures come from the outcome `reported`.

    It runs the scenarios again for each person, which is slow for a long list. So once it is
    `overdue`, it leaves out what it has not yet measured.
    """

    def __init__(
        self, simulator: Simulator, seeds: Indices, reported: Outcome, overdue: Callable[[], bool]
    ) -> None:
        self._simulator = simulator
        self._rules = simulator.rules
        self._seeds = seeds
        self._reported = reported
        self._overdue = overdue
        self._blocks_a_person = int(_WORK / max(1, len(seeds)) / reported.work_a_block)
        # The first of the reported scenarios. A change to the list is measured on these, as its
        # difference from `_with_all`, and that difference is added to the reported mean.
        blocks = int(np.clip(self._blocks_a_person, 1, len(reported.reach)))
        self._scenarios = Scenarios(simulator, len(seeds), blocks, REPORTING)
        self._with_all = self._scenarios.mean(seeds)

    def people(self, parallel_map: ParallelMap) -> tuple[Person, ...]:
        """The people on the list, from the highest worth down, as yet without stand-ins."""
        rules, hypergraph = self._rules, self._rules.hypergraph
        low, high = self._simulator.p_range
        # A person's groups are those swayed at the middle p, or else at the first easier one.
        ps = dict.fromkeys(((low + high) / 2, low, low - rules.terms.scatter))
        rankings = [_swayed_groups(rules, self._seeds, p) for p in ps]
        confirmed = set(rules.named["confirmed"].tolist())

        def person(node: int) -> Person:
            edges = hypergraph.edges_of(node).tolist()
            ranks = next((ranks for ranks in rankings if ranks.keys() & edges), {})
            earliest = sorted(ranks.keys() & edges, key=lambda edge: ranks[edge])[:_MOST_GROUPS]
            return Person(
                label=hypergraph.labels[node],
                name=hypergraph.names[node],
                worth=self._worth(node),
                groups=tuple(map(hypergraph.edge_name, earliest)),
                substitutes=(),
                substitute_reach=(),
                cost=float(rules.costs[node]),
                confirmed=node in confirmed,
            )

        people = parallel_map(person, self._seeds.tolist())
        return tuple(sorted(people, key=lambda one: -(one.worth or 0)))

    def _worth(self, node: int) -> float | None:
        if self._overdue():
            return None
        without = self._scenarios.mean(self._seeds[self._seeds != node])
        return round(max(0.0, self._with_all - without), 6)

    def shorter(self, people: tuple[Person, ...], error: float) -> Shorter | None:
        """A part of the list that reaches at most `error` fewer, if there is one."""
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
        """The people, each with the best few who could take their place.

        Stand-ins are picked on other scenarios than they are reported on, so luck does not flatter.
        """
        rules, seeds, hypergraph = self._rules, self._seeds, self._rules.hypergraph
        stages = [
            (Scenarios(self._simulator, len(seeds), blocks, CHOOSING), kept)
            for blocks, kept in _STAGES
        ]
        near_list = _shared_groups(rules, seeds) + rules.group_counts / 4

        def completed(person: Person) -> Person:
            if person.confirmed or self._overdue():
                return person
            node = hypergraph.index[person.label]
            rest = seeds[seeds != node]
            others = self._candidates(node, rest, near_list)
            for scenarios, kept in stages:
                if len(others) > kept and scenarios.blocks < self._blocks_a_person:
                    others = others[np.argsort(-scenarios.with_each(rest, others), kind="stable")]
                others = others[:kept]
            reach = self._scenarios.with_each(rest, others) - self._with_all + self._reported.mean
            order = np.argsort(-reach, kind="stable")
            reach = reach[order].clip(0, rules.audience.sum()).round(6)
            return replace(
                person,
                substitutes=hypergraph.labels_of(others[order]),
                substitute_reach=tuple(reach.tolist()),
            )

        return tuple(parallel_map(completed, people))

    def _candidates(self, node: int, rest: Indices, near_list: NDArray) -> Indices:
        """As many possible stand-ins for `node` as the work allows, the likeliest first.

        Sharing groups with that person counts most. `near_list` scores sharing them with the list.
        """
        others = self._rules.additions(rest)
        others = others[others != node]
        nearness = 3 * _shared_groups(self._rules, [node]) + near_list
        others = others[np.argsort(-nearness[others], kind="stable")]
        return others[: 2 * self._blocks_a_person + _STAND_INS]


def _shared_groups(rules: Rules, nodes: Indices | list[int]) -> NDArray:
    """For each node, how many groups it shares with these. A small group counts for more."""
    hypergraph = rules.hypergraph
    shared = np.zeros(hypergraph.node_count)
    for edge in sorted({edge for node in nodes for edge in hypergraph.edges_of(node).tolist()}):
        if rules.is_on[edge]:
            shared[hypergraph.members(edge)] += 2 / np.sqrt(hypergraph.sizes[edge])
    return shared


def _swayed_groups(rules: Rules, seeds: Indices, p: float) -> dict[int, int]:
    """The groups that are swayed in time and bring someone new, if all say yes and all go along.

    Each maps to its rank: the earliest first, and within a round those that bring most.
    """
    hypergraph, named, deadline = rules.hypergraph, rules.named, rules.terms.rounds
    shares = np.clip(rules.thresholds + p - rules.terms.middle, 0, 1)
    need = needed(np.round(shares * WHOLE), hypergraph.sizes)
    waiting = rules.is_on & (rules.members_among(named["joined"]) < need)
    can_join = hypergraph.sizes - rules.members_among(named["never"])
    active = np.concatenate((seeds, named["already"], named["joined"]))
    swayed: list[int] = []
    for _ in range(_MOST_ROUNDS if deadline is None else min(deadline, _MOST_ROUNDS)):
        counts = rules.members_among(active)
        firing = waiting & (counts >= need) & (counts < can_join)
        if not firing.any():
            break
        edges = np.flatnonzero(firing)
        swayed += edges[np.argsort((counts - can_join)[edges], kind="stable")].tolist()
        won = hypergraph.edge_nodes[np.repeat(firing, hypergraph.sizes)]
        active = np.concatenate((active, won[~np.isin(won, named["never"])]))
    return {edge: rank for rank, edge in enumerate(swayed)}


def by_column(rules: Rules, seeds: Indices, chances: NDArray) -> dict[str, tuple[Part, ...]]:
    """The reach for each value of each column. `chances` has each node's of being reached."""
    parts = {}
    for column in categories(rules.hypergraph):
        values = dict(by_value(rules.hypergraph, column))
        blank = np.setdiff1d(np.arange(len(chances)), np.concatenate(list(values.values())))
        values.setdefault(BLANK, blank.tolist())
        found = [_part(rules, name, nodes, seeds, chances) for name, nodes in values.items()]
        if len(counted := tuple(part for part in found if part.people)) > 1:
            parts[column] = counted
    return parts


def missed_groups(rules: Rules, seeds: Indices, chances: NDArray) -> tuple[Part, ...]:
    """Of the groups in which fewer than half are reached on average, those that miss the most."""
    hypergraph = rules.hypergraph
    people = sum_by_group(hypergraph, rules.audience.astype(np.int64))
    reached = sum_by_group(hypergraph, np.where(rules.audience, chances, 0)).round(6)
    missed = np.flatnonzero((reached < people / 2) & rules.is_on)
    worst = missed[np.argsort(reached[missed] - people[missed], kind="stable")[:_MOST_MISSED]]
    return tuple(
        _part(rules, hypergraph.edge_name(edge), hypergraph.members(edge), seeds, chances)
        for edge in worst.tolist()
    )


def _part(
    rules: Rules, name: str, nodes: Indices | list[int], seeds: Indices, chances: NDArray
) -> Part:
    members = np.asarray(nodes, dtype=np.int32)
    counted = members[rules.audience[members]]
    asked = int(np.isin(members, seeds).sum())
    return Part(name, len(counted), asked, round(float(chances[counted].sum()), 6))
