"""SICP: susceptible–infected, with a contact process (Xie, Zhan, Liu, Zhang, arXiv:2206.01394)."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.draws import random_bits
from hdpso_core.cascade.luck import Luck
from hdpso_core.cascade.models.model import Contacts, Model
from hdpso_core.cascade.rounds import NEVER, Rounds
from hdpso_core.cascade.vectors import LANES
from hdpso_core.cascade.wiring import Wiring, ordered_wiring
from hdpso_core.compiled import allocating_kernel, inline_kernel, int64, kernel, uint32, uint64
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.parameters import declare

MOST_STEPS = 1000
_MOST_COST = 50_000_000  # The contacts of one scenario must fit in memory.
_INACTIVE = MOST_STEPS + 1  # As the step in which a node turned: later than any.


@dataclass(frozen=True, repr=False)
class Sicp(Model):
    """The contact process: active nodes keep trying to pass adoption on, for a number of `steps`.

    In each step, every active node picks one of its hyperedges at random, and activates each other
    member with the chance `beta`.

    >>> import hdpso_core as hd
    >>> chain = hd.load([["Ana", "Bo"], ["Bo", "Cy"]])
    >>> hd.spread(chain, ["Ana"], hd.Sicp(beta=1, steps=1)).active
    ('Ana', 'Bo')
    """

    name = "sicp"
    title = "SICP"
    submodular = True

    beta: float = declare(
        0.01, "Contact chance", "The chance that a contact activates a member.", symbol="β"
    )
    steps: int = declare(25, "Steps", "How long it spreads.", low=1, high=MOST_STEPS)

    @property
    def sentence(self) -> str:
        return (
            "SICP is the susceptible–infected model with a contact process, of Xie and others. "
            f"In each of {self.steps:,} steps, every active node picks one of its hyperedges, and "
            f"each member of that joins with a chance of {100 * self.beta:g}%."
        )

    def cost(self, hypergraph: Hypergraph) -> float:
        """The nodes' turns, and the contacts that they make."""
        return self.steps * (hypergraph.node_count + self.beta * _members_picked(hypergraph))

    def check(self, hypergraph: Hypergraph) -> None:
        if self.cost(hypergraph) > _MOST_COST:
            raise InputError(
                f"On {hypergraph.name}, one scenario of {self.phrase} could take "
                f"{self.cost(hypergraph):,.0f} picks and contacts, and the limit is "
                f"{_MOST_COST:,}. Lower beta or the steps."
            )

    def simulator(self, hypergraph: Hypergraph) -> "ContactSimulator":
        return ContactSimulator(*_process(self, hypergraph))

    def contacts(self, hypergraph: Hypergraph, rng: np.random.Generator) -> Contacts:
        scenario = int(rng.integers(2**48, 2**62))  # Far from those that results are measured on.
        return Contacts(*_all_contacts(_process(self, hypergraph)[0], scenario))

    def plain(self, hypergraph: Hypergraph, seeds: set[int], luck: Luck) -> set[int]:
        active = set(seeds)
        for _ in range(self.steps):
            reached = set()
            for node in active:
                if edges := hypergraph.edges_of(node).tolist():
                    members = set(hypergraph.members(luck.one_of(edges)).tolist())
                    reached |= {member for member in members - active if luck.happens(self.beta)}
            active |= reached
        return active


@lru_cache(maxsize=8)
def _members_picked(hypergraph: Hypergraph) -> float:
    """The sum, over the nodes, of the mean size of their hyperedges."""
    sizes = np.repeat(hypergraph.sizes, hypergraph.sizes)
    return float((sizes / hypergraph.hyperdegrees[hypergraph.edge_nodes]).sum())


class Process(NamedTuple):
    """The model on a hypergraph. Threads may share one."""

    wiring: Wiring
    steps: int
    log_of_missing: float  # log(1 − β)
    any_contact: NDArray[np.float64]  # The chance that a pick of each hyperedge reaches a member.


@lru_cache(maxsize=8)
def _process(model: Sicp, hypergraph: Hypergraph) -> tuple[Process, NDArray]:
    """The process, and the hypergraph's own index of each of its hyperedges."""
    wiring, edges = ordered_wiring(hypergraph)
    log_of_missing = float(np.log1p(-model.beta)) if model.beta < 1 else -np.inf
    any_contact = -np.expm1(log_of_missing * hypergraph.sizes[edges])
    return Process(wiring, model.steps, log_of_missing, any_contact), edges


class Outbreak(NamedTuple):
    """One scenario in progress. `active[:spread[0]]` lists the active nodes."""

    since: Indices  # The step in which each node turned, or `_INACTIVE`.
    played: Indices  # A node has had its turns in all the steps after this one.
    source: Indices  # Who activated each node,
    cause: Indices  # and through which hyperedge.
    active: Indices
    spread: NDArray[np.int64]
    waiting: Indices  # A stack of the nodes that have turns left to play.
    reached: Indices  # Scratch, for the members that one turn reaches.


class ContactSimulator:
    """A `Simulator` of the contact process."""

    def __init__(self, process: Process, edges: NDArray) -> None:
        self._process, self._edges = process, edges
        nodes = len(process.wiring.node_start) - 1
        source, cause, active, waiting, reached = np.zeros((5, nodes), dtype=np.int32)
        self._outbreak = Outbreak(
            since=np.full(nodes, _INACTIVE, dtype=np.int32),
            played=np.full(nodes, _INACTIVE, dtype=np.int32),
            source=source,
            cause=cause,
            active=active,
            spread=np.zeros(1, dtype=np.int64),
            waiting=waiting,
            reached=reached,
        )

    def add_up(self, seeds: Indices, ends: Indices, blocks: range) -> NDArray[np.float64]:
        return self._run(seeds, ends, blocks.start * LANES, len(blocks) * LANES, np.zeros(0))

    def chances(self, seeds: Indices, blocks: range) -> NDArray[np.float64]:
        times, scenarios = np.zeros(len(self._outbreak.since)), len(blocks) * LANES
        self._run(seeds, [len(seeds)], blocks.start * LANES, scenarios, times)
        return times / scenarios

    def rounds(self, seeds: Indices, scenario: int) -> Rounds:
        self._run(seeds, [len(seeds)], scenario, 1, np.zeros(0))
        since = self._outbreak.since
        passed_on = (since > 0) & (since != _INACTIVE)
        causes = np.where(passed_on, self._edges[self._outbreak.cause], NEVER).astype(np.int32)
        first_use = np.full(len(self._edges), _INACTIVE, dtype=np.int32)
        np.minimum.at(first_use, causes[passed_on], since[passed_on])
        return Rounds(
            need=np.ones(len(self._edges), dtype=np.int32),
            node_round=np.where(since == _INACTIVE, NEVER, since),
            node_cause=causes,
            edge_round=np.where(first_use == _INACTIVE, NEVER, first_use),
            node_source=np.where(passed_on, self._outbreak.source, NEVER),
        )

    def _run(
        self, seeds: Indices, ends: Indices | list[int], first: int, count: int, times: NDArray
    ) -> NDArray[np.float64]:
        sums, cuts = np.zeros((len(ends), 2)), np.array(ends, dtype=np.int32)
        _run_scenarios(self._process, self._outbreak, seeds, cuts, first, count, sums, times)
        return sums


@inline_kernel
def _turn(process: Process, key: int, node: int, step: int, reached: Indices) -> tuple[int, int]:
    """Play a node's turn in a step. Returns its pick, and how many members it lists in `reached`.

    The upper half of 64 random bits picks the hyperedge. The lower half says how many members are
    missed before one is reached, by a geometric draw, so the missed ones cost nothing.
    """
    wiring = process.wiring
    bits = random_bits(key, int64(node) * MOST_STEPS + step)
    first, last = wiring.node_start[node], wiring.node_start[node + 1]
    if first == last:
        return -1, 0
    pick = ((bits >> uint64(32)) * uint64(last - first)) >> uint64(32)
    edge = wiring.node_edges[first + pick]
    draw, count = uint32(bits) * 2.0**-32, 0
    if draw < process.any_contact[edge]:
        at, end = float(wiring.edge_start[edge]), float(wiring.edge_start[edge + 1])
        while (at := at + np.floor(np.log(1 - draw) / process.log_of_missing)) < end:
            reached[count] = wiring.edge_nodes[int64(at)]
            draw = uint32(random_bits(bits, count)) * 2.0**-32
            count, at = count + 1, at + 1
    return int64(edge), count


@inline_kernel
def _activate(outbreak: Outbreak, node: int, step: int, height: int) -> int:
    """Note that a node turns in this step, which is sooner. Returns the stack's new height."""
    if outbreak.since[node] == _INACTIVE:
        outbreak.active[outbreak.spread[0]] = node
        outbreak.spread[0] += 1
    if outbreak.since[node] == outbreak.played[node]:  # Or else it is waiting already.
        outbreak.waiting[height] = node
        height += 1
    outbreak.since[node] = step
    return height


@inline_kernel
def _add_seeds(process: Process, outbreak: Outbreak, key: int, seeds: Indices) -> None:
    """Activate these seeds in step 0, and play every turn that follows from that.

    A turn's luck is fixed by its scenario, node and step. So turns can be played in any order, each
    at most once, and a seed can be added later.
    """
    height = int64(0)
    for seed in seeds:
        height = _activate(outbreak, uint32(seed), int64(0), height)
    while height:
        height -= 1
        node = uint32(outbreak.waiting[height])
        since, last = outbreak.since[node], min(outbreak.played[node], process.steps)
        outbreak.played[node] = since
        for step in range(since + 1, last + 1):
            edge, count = _turn(process, key, node, step, outbreak.reached)
            for at in range(count):
                member = uint32(outbreak.reached[at])
                if step < outbreak.since[member]:
                    outbreak.source[member], outbreak.cause[member] = node, edge
                    height = _activate(outbreak, member, step, height)


@kernel
def _run_scenarios(
    process: Process,
    outbreak: Outbreak,
    seeds: Indices,
    ends: Indices,
    first_scenario: int,
    scenarios: int,
    sums: NDArray,
    times_active: NDArray,
) -> None:
    """Fill `sums` as `Simulator.add_up` says, and `times_active` unless it is empty.

    The last scenario is left in `outbreak`.
    """
    for scenario in range(first_scenario, first_scenario + scenarios):
        for node in outbreak.active[: outbreak.spread[0]]:
            outbreak.since[node] = outbreak.played[node] = _INACTIVE
        outbreak.spread[0] = placed = 0
        key = random_bits(scenario, 0)
        for place in range(len(ends)):
            _add_seeds(process, outbreak, key, seeds[placed : ends[place]])
            placed = ends[place]
            sums[place, 0] += outbreak.spread[0]
            sums[place, 1] += float(outbreak.spread[0]) ** 2
        if len(times_active):
            for node in outbreak.active[: outbreak.spread[0]]:
                times_active[node] += 1


@allocating_kernel
def _all_contacts(process: Process, scenario: int) -> tuple[Indices, Indices, Indices]:
    """Who would reach whom in which step, if every node were active from the start."""
    nodes, key = len(process.wiring.node_start) - 1, random_bits(scenario, 0)
    reached = np.empty(nodes, dtype=np.int32)
    contacts, filled = np.empty((3, 8 * nodes), dtype=np.int32), 0
    for node in range(nodes):
        for step in range(1, process.steps + 1):
            _, count = _turn(process, key, uint32(node), step, reached)
            if filled + count > contacts.shape[1]:
                contacts = np.concatenate((contacts, contacts), axis=1)
            for at in range(count):
                if reached[at] != node:
                    contacts[0, filled] = node
                    contacts[1, filled] = reached[at]
                    contacts[2, filled] = step
                    filled += 1
    return contacts[0, :filled].copy(), contacts[1, :filled].copy(), contacts[2, :filled].copy()
