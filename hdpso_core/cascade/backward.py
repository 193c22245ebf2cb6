"""Backward samples of a submodular model, and how many of them a seed set covers.

Say that in one scenario Ana would activate Bo, and Bo would activate Cy. Then Cy ends up active
exactly if one of {Ana, Bo, Cy} is a seed. That set is a *backward sample*, and Cy is its *root*.

The share of the samples that hold a seed, times the number of nodes, estimates the spread (Borgs,
Brautbar, Chayes and Lucier, SODA 2014). An *entry* is one node in one sample.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.cascade.models.model import Contacts, Model
from hdpso_core.compiled import allocating_kernel, inline_kernel, int64, kernel
from hdpso_core.hypergraph import Hypergraph, Indices

Drawn = tuple[NDArray, NDArray]  # The sizes of some samples, and their nodes one after the other.

# The places of `Cover.tally`: the samples that hold a seed, and the entries visited.
COVERED, WORK = range(2)
_WORK_OF_A_SAMPLE = 8  # Beside its entries.
# A pilot, a first few samples, shows how large they are.
_PILOT_SCENARIOS, _PILOT_ROOTS = 4, 32
# Drawing a scenario takes about as long as finding so many entries, and one for so many contacts.
_ENTRIES_A_SCENARIO, _CONTACTS_AN_ENTRY = 1500, 8
_PARTS_FOR_A_SCENARIO = 4  # One scenario fills about one of so many parts of the entries at most.
# A hub is trusted if samples have so many entries on average, and this share is in samples with it.
_LARGE_SAMPLE, _NEARLY_ALL = 256, 0.9
_ANY_TIME = 2**30  # Later than any step.


class Samples(NamedTuple):
    """Backward samples, listed both ways.

    Sample `s` holds `nodes[start[s]:start[s + 1]]`. The other two list each node's samples
    likewise.
    """

    start: NDArray[np.uint32]
    nodes: NDArray[np.uint32]
    node_start: NDArray[np.uint32]
    node_samples: NDArray[np.uint32]


def draw_samples(
    hypergraph: Hypergraph,
    model: Model,
    entries: int,
    rng: Generator,
    halt: NDArray,
    trust_a_hub: bool = False,
) -> Samples:
    """Samples that hold about so many `entries` in all. After a halt there are fewer.

    Where one seed sets off a large cascade, a few huge samples would fill all the room. With
    `trust_a_hub`, each root that one well-connected node reaches then gets a sample of just that
    node. Such samples are right only for seed sets that hold it, which the best do.
    """
    nodes = hypergraph.node_count
    vertices = nodes + hypergraph.hyperedge_count
    most = entries // _PARTS_FOR_A_SCENARIO
    # Nodes take turns as roots, so that each counts the same.
    turns = rng.permutation(nodes).astype(np.int32)

    def sample(contacts: Contacts, first: int, count: int, hub: int | None) -> Drawn:
        """The samples of one scenario, for `count` roots from the `first` turn on."""
        roots = turns[np.arange(first, first + count) % nodes]
        if hub is None:
            return _walk_back(contacts, nodes, vertices, roots, most)
        from_hub = np.zeros(nodes, dtype=np.bool_)
        hubs = np.array([hub], dtype=np.int32)
        from_hub[_walk_back(_reversed(contacts), nodes, vertices, hubs, nodes)[1]] = True
        sizes, members = _walk_back(contacts, nodes, vertices, roots[~from_hub[roots]], most)
        ones = np.ones(np.count_nonzero(from_hub[roots]), dtype=np.uint32)
        return np.concatenate((sizes, ones)), np.concatenate((members, ones * np.uint32(hub)))

    # The numbers are settled beforehand. Were they left to the draws, small samples would abound.
    pilots = [model.contacts(hypergraph, rng)]
    links = len(pilots[0].sources) + hypergraph.membership_count
    # Samples of one scenario are alike, so there are as many scenarios as the entries are worth.
    scenarios = int(entries / (_ENTRIES_A_SCENARIO + links / _CONTACTS_AN_ENTRY)) + 1
    pilots += [model.contacts(hypergraph, rng) for _ in range(1, min(_PILOT_SCENARIOS, scenarios))]

    def pilot(hub: int | None) -> Drawn:
        drawn = [
            sample(contacts, place * _PILOT_ROOTS, _PILOT_ROOTS, hub)
            for place, contacts in enumerate(pilots)
        ]
        return _joined(drawn)

    hub = _hub(hypergraph, *pilot(None)) if trust_a_hub else None
    wanted = entries / pilot(hub)[0].mean()
    roots = int(np.clip(wanted / scenarios, 1, nodes))
    drawn, found = [], 0
    for scenario in range(int(np.clip(wanted / roots, 1, scenarios))):
        drawn.append(sample(model.contacts(hypergraph, rng), scenario * roots, roots, hub))
        found += len(drawn[-1][1])
        if halt[0] or found > 2 * entries:  # The pilot may have missed rare large samples.
            break
    sizes, members = _joined(drawn)
    start = np.zeros(len(sizes) + 1, dtype=np.uint32)
    np.cumsum(sizes, out=start[1:])
    return Samples(start, members, *_by_node(start, members, nodes))


def _joined(drawn: list[Drawn]) -> Drawn:
    return np.concatenate([each[0] for each in drawn]), np.concatenate([each[1] for each in drawn])


def _reversed(contacts: Contacts) -> Contacts:
    """The scenario backwards, in which a node's backward sample is all that it reaches."""
    steps = contacts.steps.max(initial=0) + 1 - contacts.steps
    return Contacts(contacts.targets, contacts.sources, steps)


def _hub(hypergraph: Hypergraph, sizes: NDArray, members: NDArray) -> int | None:
    """The best-connected node that lies in nearly all of the large samples, if those abound."""
    if sizes.mean() < _LARGE_SAMPLE:
        return None
    # A sample counts by its size.
    weights = np.bincount(members, np.repeat(sizes, sizes), hypergraph.node_count)
    in_most = weights >= _NEARLY_ALL * sizes.sum()
    if not in_most.any():
        return None
    return int(np.where(in_most, hypergraph.hyperdegrees, 0).argmax())


@allocating_kernel
def _by_target(contacts: Contacts, vertices: int) -> tuple[NDArray, NDArray, NDArray]:
    """The links sorted by target: where each vertex's begin, their sources and their steps."""
    # A counting sort. The counts lie two places on, and filling moves each start to its place.
    first_into = np.zeros(vertices + 2, dtype=np.int64)
    for target in contacts.targets:
        first_into[target + 2] += 1
    for vertex in range(vertices):
        first_into[vertex + 2] += first_into[vertex + 1]
    sources = np.empty(len(contacts.sources), dtype=np.uint32)
    steps = np.zeros(len(contacts.sources), dtype=np.int32)
    timed = len(contacts.steps) > 0
    for link in range(len(sources)):
        at = first_into[contacts.targets[link] + 1]
        first_into[contacts.targets[link] + 1] += 1
        sources[at] = contacts.sources[link]
        if timed:
            steps[at] = contacts.steps[link]
    return first_into, sources, steps


@allocating_kernel
def _walk_back(contacts: Contacts, nodes: int, vertices: int, roots: Indices, most: int) -> Drawn:
    """The size of each root's sample, and their nodes. It ends early past the `most` entries.

    `latest[v]` is the last step by whose end `v` must be active to reach the root, or -1.
    """
    first_into, sources, steps = _by_target(contacts, vertices)
    latest = np.full(vertices, -1, dtype=np.int32)
    waiting = np.zeros(vertices, dtype=np.bool_)
    stack = np.empty(vertices, dtype=np.uint32)
    seen = np.empty(vertices, dtype=np.uint32)
    sizes = np.zeros(len(roots), dtype=np.uint32)
    members, filled = np.empty(len(roots) + nodes, dtype=np.uint32), 0
    for place in range(len(roots)):
        latest[roots[place]] = _ANY_TIME
        stack[0] = seen[0] = roots[place]
        height = count = 1
        while height:
            height -= 1
            vertex = stack[height]
            waiting[vertex] = False
            for at in range(first_into[vertex], first_into[vertex + 1]):
                source, needed_by = sources[at], max(steps[at] - 1, 0)
                if steps[at] > latest[vertex] or needed_by <= latest[source]:
                    continue
                if latest[source] < 0:
                    seen[count] = source
                    count += 1
                latest[source] = needed_by
                if not waiting[source]:
                    waiting[source], stack[height] = True, source
                    height += 1
        if filled + count > len(members):
            longer = np.empty(2 * len(members) + count, dtype=np.uint32)
            for at in range(filled):
                longer[at] = members[at]
            members = longer
        for vertex in seen[:count]:
            latest[vertex] = -1
            if vertex < nodes:
                members[filled] = vertex
                filled += 1
                sizes[place] += 1
        if filled > most:
            return sizes[: place + 1].copy(), members[:filled].copy()
    return sizes, members[:filled].copy()


@allocating_kernel
def _by_node(start: NDArray, members: NDArray, nodes: int) -> tuple[NDArray, NDArray]:
    """The `node_start` and `node_samples` of `Samples`, by a counting sort as in `_by_target`."""
    node_start = np.zeros(nodes + 2, dtype=np.uint32)
    for node in members:
        node_start[node + 2] += 1
    for node in range(nodes):
        node_start[node + 2] += node_start[node + 1]
    node_samples = np.empty(len(members), dtype=np.uint32)
    for sample in range(len(start) - 1):
        for node in members[start[sample] : start[sample + 1]]:
            node_samples[node_start[node + 1]] = sample
            node_start[node + 1] += 1
    return node_start[:-1], node_samples


class Cover(NamedTuple):
    """Which samples a seed set covers. It belongs to one thread."""

    samples: Samples
    seeded: NDArray[np.bool_]
    seeds_in: Indices  # For each sample.
    gain: Indices  # For each node, its samples that hold no seed.
    tally: NDArray[np.int64]


def new_cover(samples: Samples) -> Cover:
    """A cover with no seeds."""
    gain = np.diff(samples.node_start).astype(np.int32)
    return Cover(
        samples,
        seeded=np.zeros(len(gain), dtype=np.bool_),
        seeds_in=np.zeros(len(samples.start) - 1, dtype=np.int32),
        gain=gain,
        tally=np.zeros(2, dtype=np.int64),
    )


@inline_kernel
def toggle(cover: Cover, node: int) -> None:
    """Make a node a seed, or if it is one, make it none."""
    samples = cover.samples
    change = -1 if cover.seeded[node] else 1
    cover.seeded[node] = change > 0
    own = samples.node_samples[samples.node_start[node] : samples.node_start[node + 1]]
    turning_at = 1 if change > 0 else 0
    work = len(own)
    for sample in own:
        cover.seeds_in[sample] += change
        if cover.seeds_in[sample] == turning_at:
            cover.tally[COVERED] += change
            members = samples.nodes[samples.start[sample] : samples.start[sample + 1]]
            work += _WORK_OF_A_SAMPLE + len(members)
            for member in members:
                cover.gain[member] -= change
    cover.tally[WORK] += work


@kernel
def change_seeds(cover: Cover, old: Indices, new: Indices, wanted: NDArray[np.bool_]) -> int:
    """Go from the `old` seeds to the `new`, and return how many samples those cover.

    Adding comes first, so that few samples lose their last seed. `wanted` is false between calls.
    """
    for node in new:
        wanted[node] = True
        if not cover.seeded[node]:
            toggle(cover, int64(node))
    for node in old:
        if cover.seeded[node] and not wanted[node]:
            toggle(cover, int64(node))
    for node in new:
        wanted[node] = False
    return cover.tally[COVERED]
