"""Every method. One listed here appears on every page and in every command."""

from collections.abc import Iterable

from hdpso_core.cascade.models.registry import Spreading, as_model
from hdpso_core.errors import InputError
from hdpso_core.methods import exact, hdpso, hdpso_plus, rankings
from hdpso_core.methods.baselines import discounts, ga, greedy, hci
from hdpso_core.methods.contract import Method, Requirement

_ALL = (
    Method(
        "hdpso",
        "HDPSO",
        "The paper's particle swarm, with local search.",
        hdpso.hdpso,
        hdpso.HdpsoParameters,
        stochastic=True,
        full_name="Hypergraph-based discrete particle swarm optimization",
    ),
    Method(
        "hdpso-plus",
        "HDPSO+",
        "Not from the paper: this app's own search, which fits itself to the model.",
        hdpso_plus.hdpso_plus,
        hdpso_plus.PlusParameters,
        stochastic=True,
        revision=2,
        full_name="This app's own search, which is not in the paper",
    ),
    Method(
        "ga",
        "GA",
        "A standard genetic algorithm.",
        ga.ga,
        ga.GaParameters,
        stochastic=True,
        full_name="Genetic algorithm",
    ),
    Method(
        "hhd",
        "HHD",
        "The nodes in most hyperedges.",
        rankings.by_hyperdegree,
        full_name="High hyperdegree",
    ),
    Method("random", "Random", "Any k nodes.", rankings.at_random, stochastic=True),
    Method(
        "np",
        "NP",
        "The nodes with most neighbours.",
        rankings.by_degree,
        full_name="Neighbour priority",
    ),
    Method("pagerank", "PageRank", "The nodes with the highest PageRank.", rankings.by_pagerank),
    Method(
        "hci1",
        "HCI1",
        "Collective influence, looking one step ahead.",
        hci.hci1,
        full_name="Hypergraph collective influence, of the first order",
        requires=Requirement.THRESHOLDS,
    ),
    Method(
        "hci2",
        "HCI2",
        "Collective influence, looking two steps ahead.",
        hci.hci2,
        full_name="Hypergraph collective influence, of the second order",
        requires=Requirement.THRESHOLDS,
    ),
    Method(
        "hdpso-full",
        "HDPSO (full fitness)",
        "HDPSO, steered by the full cascade.",
        hdpso.hdpso_full,
        hdpso.LocalSearchParameters,
        stochastic=True,
    ),
    Method(
        "pso",
        "PSO",
        "HDPSO with a random start and no local search.",
        hdpso.pso,
        hdpso.PsoParameters,
        stochastic=True,
        full_name="Particle swarm optimization",
    ),
    Method(
        "pso-init",
        "PSO-init",
        "HDPSO with no local search.",
        hdpso.pso_init,
        hdpso.PsoParameters,
        stochastic=True,
        full_name="Particle swarm optimization with HDPSO's initialization",
    ),
    Method("greedy", "Greedy", "One at a time, the node that adds most.", greedy.greedy),
    Method(
        "exact",
        "Exact",
        "A proven optimum, where few seeds allow it.",
        exact.exact,
        exact.ExactParameters,
        revision=2,
        requires=Requirement.FIXED_NEEDS,
    ),
    Method(
        "hsdp",
        "HSDP",
        "By degree, less the hyperedges shared with each new seed.",
        discounts.hsdp,
        full_name="Hyper single degree pruning",
    ),
    Method(
        "hadp",
        "HADP",
        "By degree, less the hyperedges shared with all seeds so far, after each pick.",
        discounts.hadp,
        full_name="Hyper adaptive degree pruning",
    ),
)

METHODS = {method.name: method for method in _ALL}
PAPER_BASELINES = ("ga", "hhd", "random", "np", "pagerank", "hci1", "hci2")
DEFAULT_METHODS = ("hdpso", "hdpso-plus", *PAPER_BASELINES)


def method_named(name: str) -> Method:
    """The method of this name, or an error that lists the names."""
    if name not in METHODS:
        raise InputError(f"No method is called “{name}”. Choose from: {', '.join(METHODS)}.")
    return METHODS[name]


def applicable(names: Iterable[str], p: Spreading) -> list[str]:
    """Those of these methods that can run under the model."""
    return [name for name in names if METHODS[name].applies_to(p)]


def check_applies(method: Method, p: Spreading) -> None:
    """Refuse a method that cannot run under the model, and name those that can."""
    if not method.applies_to(p):
        raise InputError(
            f"{method.name} cannot run {as_model(p).condition}, as {method.requires.value}. "
            f"These can: {', '.join(applicable(METHODS, p))}."
        )


def titles(methods: Iterable[str]) -> list[str]:
    """What people are shown for the methods of these names."""
    return [METHODS[name].title for name in methods]
