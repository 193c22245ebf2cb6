"""The one test of the search at its full effort. `benchmarks.campaigns` has the other cases."""

import hdpso_core as hd
from hdpso_core.campaigns.planning import checked_rules
from hdpso_core.campaigns.scenarios import Scenarios
from hdpso_core.campaigns.search import search
from hdpso_core.campaigns.simulator import REPORTING, Simulator
from hdpso_core.campaigns.terms import checked_terms
from hdpso_core.methods.stop import Stop
from tests.cases import expected


def test_in_a_school_of_600_the_search_beats_a_list_that_was_found_apart(shared):
    case = expected(shared, "loose.json")[0]
    school = hd.load(next(shared.glob(f"*/*/{case['file']}")))
    doubts = {term: case[term] for term in ("decline", "scatter", "follow")}
    terms = checked_terms(case["k"], (case["low"], case["high"]), **doubts)
    simulator = Simulator(checked_rules(school, terms), random_seed=0)
    *_, found = search(simulator, Stop(), map)
    fresh = Scenarios(simulator, case["k"], blocks=128, stream=REPORTING)
    assert len(found.seeds) == case["k"]
    # Its best start alone about equals the reference, so only a clear lead tests the annealing.
    assert fresh.mean(found.seeds) > 1.1 * case["expected"]
