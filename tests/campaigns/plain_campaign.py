"""A campaign worked out the slow, obvious way, to hold the real one to."""

from fractions import Fraction
from itertools import combinations, pairwise
from math import ceil

from hdpso_core.hypergraph import Hypergraph, from_memberships


def with_facts(hypergraph: Hypergraph, **columns) -> Hypergraph:
    """Each column is a value for each node, in the order of the labels."""
    h = hypergraph
    facts = {
        label: {column: values[node] for column, values in columns.items()}
        for node, label in enumerate(h.labels)
    }
    edges = [edge for edge in range(h.hyperedge_count) for _ in h.members(edge)]
    return from_memberships(
        h.labels, h.edge_nodes, edges, edge_names=h.edge_names, node_attributes=facts, name=h.name
    )


def reached(groups, p, active, rounds, never=()):
    for _ in range(len(groups) if rounds is None else rounds):
        won = [group for group in groups if len(group & active) >= ceil(p * len(group))]
        if (wider := active.union(*won) - set(never)) == active:
            break
        active = wider
    return active


def chances(hypergraph, terms, seeds):
    """Each reach that a list may have, and its exact chance. The terms name people by label."""
    groups = [set(members) for members in hypergraph.hyperedges()]
    low, high, decline = (Fraction(str(x)) for x in (terms.low, terms.high, terms.decline))
    steps = {Fraction(n, len(group)) for group in groups for n in range(len(group))}
    steps = sorted({low, high} | {step for step in steps if low < step < high})
    levels = [(b, (b - a) / (high - low)) for a, b in pairwise(steps)] or [(low, 1)]
    unsure = [seed for seed in seeds if seed not in terms.confirmed and decline]
    audience = set(terms.audience or hypergraph.labels)
    found = {}
    for count in range(len(unsure) + 1):
        chance = decline**count * (1 - decline) ** (len(unsure) - count)
        for declining in combinations(unsure, count):
            active = set(seeds) - set(declining) | set(terms.already)
            for p, share in levels:
                reach = len(reached(groups, p, active, terms.rounds, terms.never) & audience)
                found[reach] = found.get(reach, 0) + chance * share
    return found


def expectation(hypergraph, terms, seeds):
    return float(sum(reach * chance for reach, chance in chances(hypergraph, terms, seeds).items()))


def obeys(hypergraph, terms, seeds):
    facts, seeds = hypergraph.node_attributes, set(seeds)
    return (
        len(seeds) <= (terms.k or len(seeds))
        and (terms.budget is None or sum(facts[s][terms.cost] for s in seeds) <= terms.budget)
        and seeds >= {*terms.include, *terms.confirmed}
        and not seeds & {*terms.exclude, *terms.already, *terms.never}
        and all(
            sum(facts[seed][column] == own[column] for seed in seeds) >= least
            for column, least in terms.quota.items()
            for own in facts.values()
        )
    )


def allowed_lists(hypergraph, terms):
    if set(terms.never) & set(terms.already) or set(terms.never) >= set(
        terms.audience or hypergraph.labels
    ):
        return []
    sizes = range(1, (terms.k or hypergraph.node_count) + 1)
    lists = (seeds for size in sizes for seeds in combinations(hypergraph.labels, size))
    return [seeds for seeds in lists if obeys(hypergraph, terms, seeds)]


def loose_world(hypergraph, shares, scatter, follow, rng):
    """For each group that is on: its members, how many it needs, and whom it would win."""
    world = []
    for members, share in zip(hypergraph.hyperedges(), shares, strict=True):
        if share is not None:
            need = ceil((share + rng.uniform(-scatter, scatter)) * len(members))
            won = {member for member in members if rng.random() < follow}
            world.append((set(members), min(max(need, 1), len(members)), won))
    return world


def reached_in(world, active, never=()):
    while True:
        wins = [won for members, need, won in world if len(members & active) >= need]
        if (wider := active.union(*wins) - set(never)) == active:
            return active
        active = wider
