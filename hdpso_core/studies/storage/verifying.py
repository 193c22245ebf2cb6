"""Checks stored runs: their form whenever they are read, and their results when imported."""

from collections.abc import Iterable, Mapping
from typing import Any

from hdpso_core.cascade.measuring import measure
from hdpso_core.cascade.models.registry import Spreading, as_model, threshold_in
from hdpso_core.cascade.two_layer import fitness_with, new_two_layer
from hdpso_core.methods.contract import Problem
from hdpso_core.studies.runs.run import Run

LARGEST_INTEGER = 2**63 - 1  # Of SQLite and of NumPy.
_LARGEST_AMOUNT = 1e10  # No real spread or number of seconds comes near it.


def check_form(run: Run) -> None:
    """Raise a `ValueError` if a field of a stored run is of the wrong type."""
    counts = [run.k, run.random_seed, run.revision, run.evaluations, *run.evaluation_history]
    counts.append(run.most_evaluations or 0)
    spreads = [run.spread, run.fitness, *run.history, *run.spread_history]
    means: list[object] = []
    if run.model and not run.model.fixed:
        means += [*spreads, run.standard_error or 0]
    else:
        counts += spreads  # type: ignore[arg-type]
    faults = {
        "a count that is no whole number": not _are_counts(counts),
        "an impossible spread": not _are_amounts(means),
        "an impossible time": not _are_amounts((run.seconds, *run.time_history)),
        "a p that is not its model's": run.p != threshold_in(run.spreading),
        "a standard error, though nothing is random": (
            run.standard_error is not None and not as_model(run.spreading).random
        ),
        "an unknown ending": run.ended not in ("finished", "stopped", "time limit"),
        "a proof that is neither true nor false": type(run.proven_optimal) is not bool,
        "seeds that are no list of labels": not (
            type(run.seeds) is tuple and all(isinstance(label, str) for label in run.seeds)
        ),
        "settings that have no names": not (
            isinstance(run.parameters, Mapping) and isinstance(run.details, Mapping)
        ),
        "histories of different lengths": not (
            len(run.history) == len(run.spread_history) == len(run.time_history) > 0
            and len(run.evaluation_history) in (0, len(run.history))
        ),
    }
    for fault, is_found in faults.items():
        if is_found:
            raise ValueError(f"a run has {fault}")


def _are_counts(values: Iterable[object]) -> bool:
    return all(type(value) is int and 0 <= value <= LARGEST_INTEGER for value in values)


def _are_amounts(values: Iterable[Any]) -> bool:
    return all(type(value) in (int, float) and 0 <= value < _LARGEST_AMOUNT for value in values)


def check_results(problem: Problem, run: Run) -> None:
    """Raise a `ValueError` unless the spread follows from the seeds, and the rest agrees."""
    hypergraph, model = problem.hypergraph, problem.model
    seeds = hypergraph.indices_of(run.seeds)
    if not len(seeds) == len(run.seeds) == run.k:
        raise ValueError(f"a run has {len(seeds)} different seeds, and k is {run.k}")
    spread, standard_error, _ = measure(hypergraph, model, seeds)
    if run.spread != spread:
        raise ValueError(f"a run claims a spread of {run.spread:,}, but its seeds reach {spread:,}")
    if run.standard_error != standard_error:
        raise ValueError(f"a run claims a standard error other than {standard_error}")
    if model.random and run.proven_optimal:
        raise ValueError("a run claims a proof under a random model")
    # Under other models, a fitness may come from a sample that only its search saw.
    if model.fixed and run.ended == "finished" and run.fitness != spread:
        estimate = fitness_with(new_two_layer(hypergraph, model), seeds)
        if run.fitness != estimate:
            raise ValueError(f"a run claims a fitness of {run.fitness:,}, which its seeds lack")
    too_high = max(*run.history, *run.spread_history) > hypergraph.node_count
    ends_there = (run.history[-1], run.spread_history[-1]) == (run.fitness, run.spread)
    if too_high or not ends_there or run.time_history[-1] > run.seconds:
        raise ValueError("a run's history does not lead to its result")


def check_proofs(runs: Iterable[Run]) -> None:
    """Raise a `ValueError` for a claim that another run of the same file disproves."""
    best: dict[tuple[str, int, Spreading], float] = {}
    for run in sorted(runs, key=lambda run: -run.spread):
        top = best.setdefault((run.hypergraph, run.k, run.spreading), run.spread)
        if run.proven_optimal and run.spread < top:
            raise ValueError(f"a run calls {run.spread:,} optimal, and another reaches {top:,}")
