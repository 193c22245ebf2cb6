"""Defines when two runs, or two studies, are the same, so that saved work is found again.

A field that a later release adds changes no identity while it is at its default: a run's key
leaves it out, and a stored plan gets it when it is read. So a released default must never change.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.registry import METHODS
from hdpso_core.studies.arguments import changed
from hdpso_core.studies.runs.run import Run


def run_key(run: Run) -> str:
    """A hash of the settings that decide a run's result."""
    name = run.algorithm or run.method
    values = changed(name, run.parameters) if name in METHODS else run.parameters
    model = [run.model.name, _listed(run.model.changed())] if run.model else run.spreading
    problem = [run.hypergraph, run.k, model]
    method = [run.method, name, run.revision, sorted(values.items())]
    limit = run.time_limit and float(run.time_limit)
    settings = [*problem, *method, run.random_seed, limit]
    if run.most_evaluations:
        settings.append(run.most_evaluations)
    text = json.dumps(settings)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def plan_key(plan: Any) -> list[Any]:
    """A value that is equal for equal plans. The order of methods, hypergraphs and axes counts."""
    return [plan.kind, _listed(plan.record())]


def digests_of(hypergraph: Hypergraph) -> set[str]:
    """The digests under which a hypergraph may be stored. Earlier releases kept fewer columns."""
    digests = {hypergraph.digest}
    if hypergraph.edge_attributes:
        digests.add(replace(hypergraph, edge_attributes=()).digest)
    if hypergraph.node_attributes:
        digests.add(replace(hypergraph, node_attributes={}, edge_attributes=()).digest)
    return digests


def _listed(value: Any) -> Any:
    """Nested lists in place of maps and tuples, so that a comparison minds a map's order."""
    if isinstance(value, Mapping):
        value = list(value.items())
    return [_listed(each) for each in value] if isinstance(value, list | tuple) else value
