"""A stored run is not believed: its form is checked always, and its results when it is imported."""

from collections.abc import Iterable, Mapping
from math import isfinite

from hdpso_core.cascade.full import new_cascade, spread_of
from hdpso_core.cascade.two_layer import fitness_with, new_two_layer
from hdpso_core.methods.contract import Problem
from hdpso_core.studies.runs import Run


def check_form(run: Run) -> None:
    counts = (run.k, run.random_seed, run.revision, run.spread, run.fitness, run.evaluations)
    times = (run.seconds, *run.time_history)
    faults = {
        "a count that is no whole number": not _whole((*counts, *run.history, *run.spread_history)),
        "an impossible time": not all(
            type(each) in (int, float) and isfinite(each) and 0 <= each < 1e10 for each in times
        ),
        "an unknown ending": run.ended not in ("finished", "stopped", "time limit"),
        "a proof that is neither true nor false": type(run.proven_optimal) is not bool,
        "seeds that are no list of labels": type(run.seeds) is not tuple
        or not all(isinstance(label, str) for label in run.seeds),
        "settings that have no names": not (
            isinstance(run.parameters, Mapping) and isinstance(run.details, Mapping)
        ),
        "histories of different lengths": not (
            len(run.history) == len(run.spread_history) == len(run.time_history) > 0
        ),
    }
    if fault := next((fault for fault, found in faults.items() if found), None):
        raise ValueError(f"a run has {fault}")


def _whole(values: Iterable[object]) -> bool:
    return all(type(value) is int and 0 <= value < 2**63 for value in values)


def check_results(problem: Problem, run: Run) -> None:
    hypergraph = problem.hypergraph
    seeds = hypergraph.indices_of(run.seeds)
    if not len(seeds) == len(run.seeds) == run.k:
        raise ValueError(f"a run has {len(seeds)} different seeds, and k is {run.k}")
    spread = spread_of(new_cascade(hypergraph, problem.p), seeds)
    if run.spread != spread:
        raise ValueError(f"a run claims a spread of {run.spread:,}, but its seeds reach {spread:,}")
    if run.ended == "finished" and run.fitness != spread:
        estimate = fitness_with(new_two_layer(hypergraph, problem.p), seeds)
        if run.fitness != estimate:
            raise ValueError(f"a run claims a fitness of {run.fitness:,}, which its seeds lack")
    ends = (run.history[-1], run.spread_history[-1], run.time_history[-1])
    too_high = max(*run.history, *run.spread_history) > hypergraph.node_count
    if too_high or ends != (run.fitness, run.spread, run.seconds):
        raise ValueError("a run's history does not lead to its result")


def check_proofs(runs: Iterable[Run]) -> None:
    """A claim that another run of the same file disproves."""
    best: dict[tuple[str, int, float], int] = {}
    for run in sorted(runs, key=lambda run: -run.spread):
        top = best.setdefault((run.hypergraph, run.k, run.p), run.spread)
        if run.proven_optimal and run.spread < top:
            raise ValueError(f"a run calls {run.spread:,} optimal, and another reaches {top:,}")
