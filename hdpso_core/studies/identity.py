"""What makes two runs, or two studies, the same. It is written down here, and nowhere else.

A setting at its default is left out, so a field that a later release adds changes no identity. A
released default must therefore never change: a test holds them.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import MISSING, fields
from typing import Any

from hdpso_core.methods.registry import METHODS
from hdpso_core.studies.plan import Plan, Task, Values
from hdpso_core.studies.runs import Run


def run_key(run: Run) -> str:
    task = Task.of(run)
    problem = [task.hypergraph, task.k, float(task.p)]
    method = [task.method, run.revision, sorted(_off_default(task.parameters).items())]
    limit = task.time_limit and float(task.time_limit)
    text = json.dumps([*problem, *method, task.random_seed, limit])
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def plan_key(plan: Plan) -> list[Any]:
    """The order of methods, hypergraphs and axes counts, as it is the order of the results."""
    settings = _off_default(plan)
    if "methods" in settings:
        settings["methods"] = {
            name: changed(name, own) for name, own in settings["methods"].items()
        }
    if "values" in settings:
        settings["values"] = changed(getattr(plan, "method", "hdpso"), settings["values"])
    return [plan.kind, *(_listed(pair) for pair in sorted(settings.items()))]


def changed(method: str, values: Values) -> dict[str, Any]:
    """Those of a method's parameters that differ from their defaults."""
    return _off_default(METHODS[method].configured(values))


def _off_default(record: Any) -> dict[str, Any]:
    settings = {}
    for each in fields(record):
        default = each.default if each.default_factory is MISSING else each.default_factory()
        if (value := getattr(record, each.name)) != default:
            settings[each.name] = value
    return settings


def _listed(value: Any) -> Any:
    if isinstance(value, Mapping):
        value = list(value.items())
    return [_listed(each) for each in value] if isinstance(value, list | tuple) else value
