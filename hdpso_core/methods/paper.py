"""HDPSO in plain Python, to be read beside the paper (arXiv:2604.15746), whose equations it cites.

The product runs a compiled version: `hdpso.py`, with the velocity rule in `swarm.py` and the
fitness in `cascade/two_layer.py`. A test holds that one to this, seed for seed, so the order
in which random numbers are drawn here matters.

A particle's position is a list of k different nodes, and its velocity is a list of k bits.
"""

from collections.abc import Iterator

from numpy.random import Generator

from hdpso_core.cascade.plain import PlainModel
from hdpso_core.methods.hdpso import HdpsoParameters

Position = list[int]
Velocity = list[bool]


def neighbours(graph: PlainModel, node: int) -> set[int]:
    """The other nodes that share a hyperedge with it. Their number is its degree: Eqs. (4), (5)."""
    return graph.union(graph.edges_of[node]) - {node}


def score(degree: int, rng: Generator) -> float:
    """Eq. (9): the degree, times a random factor from 0.5 to 1."""
    return degree * (1 - 0.5 * rng.random())


def first_position(degrees: list[int], k: int, rng: Generator) -> Position:
    """The k nodes with the highest scores."""
    scores: dict[int, float] = {}
    best: Position = []
    for node in sorted(range(len(degrees)), key=lambda node: -degrees[node]):
        if len(best) == k and degrees[node] <= scores[best[-1]]:
            break  # A score is at most the degree, so no later node can be among the best.
        scores[node] = score(degrees[node], rng)
        best = sorted([*best, node], key=lambda node: -scores[node])[:k]
    return best


def layer(graph: PlainModel, active: set[int]) -> set[int]:
    """Eqs. (10) and (11): all members of the hyperedges in which the active share is at least p."""
    return graph.union(graph.fired_by(active))


def fitness(graph: PlainModel, position: Position) -> int:
    """Eqs. (12) and (13), the two-layer fitness: the seeds and their two layers, counted."""
    seeds = set(position)
    first = layer(graph, seeds)
    second = layer(graph, first)
    return len(seeds | first | second)


def decide(total: float, tau: float) -> bool:
    """Eq. (15): a slot's bit is set if its sum reaches τ."""
    return total >= tau


def next_velocity(
    settings: HdpsoParameters,
    velocity: Velocity,
    position: Position,
    pbest: Position,
    gbest: Position,
    r1: float,
    r2: float,
) -> Velocity:
    """Eq. (14), the velocity rule. The paper's ∩ is 1 for a node that the best one lacks."""
    bits = []
    for bit, node in zip(velocity, position, strict=True):
        inertia = settings.omega * bit
        own_push = settings.c1 * r1 if node not in pbest else 0
        swarm_push = settings.c2 * r2 if node not in gbest else 0
        bits.append(decide(inertia + own_push + swarm_push, settings.tau))
    return bits


def move(position: Position, velocity: Velocity, node_count: int, rng: Generator) -> Position:
    """Eqs. (16) and (17): each slot whose bit is set gets a random node that is not a seed yet."""
    moved = list(position)
    for slot, bit in enumerate(velocity):
        if bit and len(moved) < node_count:
            node = moved[slot]
            while node in moved:
                node = int(rng.random() * node_count)
            moved[slot] = node
    return moved


def local_search(graph: PlainModel, position: Position, chance: float, rng: Generator) -> Position:
    """Visit each slot with this chance, try its node's neighbours there, and keep every gain."""
    for slot in range(len(position)):
        if rng.random() < chance:
            for neighbour in sorted(neighbours(graph, position[slot]) - set(position)):
                tried = [*position[:slot], neighbour, *position[slot + 1 :]]
                if fitness(graph, tried) > fitness(graph, position):
                    position = tried
    return position


def hdpso(
    graph: PlainModel, k: int, settings: HdpsoParameters, rng: Generator
) -> Iterator[Position]:
    """The whole method. It yields the swarm's best position at the start and in each generation."""

    def fittest(*positions: Position) -> Position:
        """Of equals it takes the first, so a best changes only for a better one."""
        return max(positions, key=lambda position: fitness(graph, position))

    node_count, particles = len(graph.edges_of), range(settings.particles)
    degrees = [len(neighbours(graph, node)) for node in range(node_count)]
    # The paper leaves the start open. Were a position its own best, no particle would ever move.
    positions, pbests = [], []
    for _ in particles:
        one, other = first_position(degrees, k, rng), first_position(degrees, k, rng)
        pbests.append(fittest(one, other))
        positions.append(other if pbests[-1] is one else one)
    velocities = [[False] * k for _ in particles]
    gbest = fittest(*pbests)
    yield gbest

    for _ in range(settings.generations):
        r1, r2 = rng.random(len(particles)), rng.random(len(particles))
        for i in particles:
            velocities[i] = next_velocity(
                settings, velocities[i], positions[i], pbests[i], gbest, r1[i], r2[i]
            )
            positions[i] = move(positions[i], velocities[i], node_count, rng)
        for i in [i for i in particles if rng.random() < settings.pl]:
            positions[i] = local_search(graph, positions[i], settings.slot_probability, rng)
        pbests = [fittest(pbests[i], positions[i]) for i in particles]
        gbest = fittest(gbest, *pbests)
        yield gbest
