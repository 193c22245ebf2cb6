"""Every method. One listed here appears on every page and in every command."""

from collections.abc import Iterable

from hdpso_core.errors import InputError
from hdpso_core.methods import exact, ga, greedy, hci, hdpso, hdpso_plus, rankings
from hdpso_core.methods.contract import Method

# fmt: off
_ALL = (
    Method("hdpso", "HDPSO", "The paper's particle swarm, with local search.",
           hdpso.hdpso, hdpso.HdpsoParameters, stochastic=True),
    Method("hdpso-plus", "HDPSO+ (ours)", "Not from the paper: it completes whole hyperedges.",
           hdpso_plus.hdpso_plus, hdpso_plus.PlusParameters, stochastic=True, revision=2),
    Method("ga", "GA", "A standard genetic algorithm.",
           ga.ga, ga.GaParameters, stochastic=True),
    Method("hhd", "HHD", "The nodes in most hyperedges.", rankings.by_hyperdegree),
    Method("random", "Random", "Any k nodes.", rankings.at_random, stochastic=True),
    Method("np", "NP", "The nodes with most neighbours.", rankings.by_degree),
    Method("pagerank", "PageRank", "The nodes with the highest PageRank.", rankings.by_pagerank),
    Method("hci1", "HCI1", "Collective influence, looking one step ahead.", hci.hci1),
    Method("hci2", "HCI2", "Collective influence, looking two steps ahead.", hci.hci2),
    Method("hdpso-full", "HDPSO (full fitness)", "HDPSO, steered by the full cascade.",
           hdpso.hdpso_full, hdpso.LocalSearchParameters, stochastic=True),
    Method("pso", "PSO", "HDPSO with a random start and no local search.",
           hdpso.pso, hdpso.PsoParameters, stochastic=True),
    Method("pso-init", "PSO-init", "HDPSO with no local search.",
           hdpso.pso_init, hdpso.PsoParameters, stochastic=True),
    Method("greedy", "Greedy", "One at a time, the node that adds most.", greedy.greedy),
    Method("exact", "Exact", "A proven optimum, where few seeds allow it.",
           exact.exact, exact.ExactParameters, revision=2),
)
# fmt: on

METHODS = {method.name: method for method in _ALL}
PAPER_BASELINES = ("ga", "hhd", "random", "np", "pagerank", "hci1", "hci2")
DEFAULT_METHODS = ("hdpso", "hdpso-plus", *PAPER_BASELINES)


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"No method is called “{name}”. Choose from: {', '.join(METHODS)}.")
    return METHODS[name]


def titles(methods: Iterable[str]) -> list[str]:
    return [METHODS[name].title for name in methods]
