"""The command and the Python lines that repeat a study."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import asdict

from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.parameters import Value
from hdpso_core.methods.registry import METHODS
from hdpso_core.sources.loading import is_known
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.kinds.screening import Screening
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.plan import Plan, Study, Values

Options = dict[str, object]


def source_of(hypergraph: Hypergraph) -> str:
    """One that its name does not load may have been pasted or edited, so an export is read."""
    if is_known(hypergraph):
        return hypergraph.name
    return re.sub(r"[^\w.]+", "-", hypergraph.name).lstrip("-.") + ".hif.json"


def flag(name: str) -> str:
    return f"-{name}" if len(name) == 1 else "--" + name.replace("_", "-")


def _changed(method: str, values: Values) -> dict[str, Value]:
    defaults = asdict(METHODS[method].parameters())
    return {name: value for name, value in values.items() if value != defaults[name]}


def _calls(plan: Plan) -> list[tuple[str, list[str], Options]]:
    """The command, its hypergraphs and its options. Python's arguments have the same names."""
    match plan:
        case Race():
            shared = {"random_seed": plan.random_seed, "time_limit": plan.time_limit}
            return [
                (
                    "run",
                    [plan.hypergraph],
                    {"k": plan.k, "p": plan.p, "method": name, **shared, **_changed(name, own)},
                )
                for name, own in plan.methods.items()
            ]
        case Comparison():
            options: Options = {
                "k": list(plan.ks),
                "p": list(plan.thresholds.values()),
                "methods": list(plan.methods),
                "parameters": {
                    name: changed
                    for name, own in plan.methods.items()
                    if (changed := _changed(name, own))
                }
                or None,
                **_fields(plan, "runs", "random_seed", "time_limit", "equal_time"),
            }
            return [("compare", list(plan.thresholds), options)]
        case Sweep():
            options = _fields(plan, "k", "p", "method", "runs", "random_seed", "time_limit")
            options["vary"] = {name: list(values) for name, values in plan.axes.items()}
            return [("sweep", [plan.hypergraph], options | _changed(plan.method, plan.values))]
        case Screening():
            options = _fields(plan, "k", "p", "runs", "random_seed") | {"points": len(plan.points)}
            return [("screen", [plan.hypergraph], options | _changed("hdpso", plan.values))]
        case Target():
            options = _fields(plan, "p", "nodes", "method", "random_seed")
            return [("reach", [plan.hypergraph], options | _changed(plan.method, plan.values))]
    raise TypeError(plan)


def _fields(plan: Plan, *names: str) -> Options:
    return {name: getattr(plan, name) for name in names}


def _words(name: str, value: object) -> list[str]:
    if name == "parameters" and isinstance(value, Mapping):
        pairs = [
            f"{method}.{key}={each}" for method, own in value.items() for key, each in own.items()
        ]
        return [word for pair in pairs for word in ("--set", pair)]
    if isinstance(value, Mapping):
        return [
            word for key, each in value.items() for word in (flag(name), f"{key}={_joined(each)}")
        ]
    return [flag("seed" if name == "random_seed" else name), _joined(value)]


def _joined(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, list) else str(value)


def command_lines(study: Study) -> str:
    plan, lines = study.plan, []
    for command, names, options in _calls(plan):
        words = ["hdpso", command, *(source_of(study.hypergraphs[name]) for name in names)]
        for name, value in options.items():
            words += [] if value is None else _words(name, value)
        lines.append(shlex.join(words))
    if isinstance(plan, Race) and plan.runs > 1:
        lines = [f"{line} --runs {plan.runs}" for line in lines]
    if isinstance(plan, Comparison):
        lines += [
            f"# This study made only the first {n} runs of {m}."
            for m, n in plan.fewer_runs.items()
            if n < plan.runs
        ]
    return "\n".join(lines)


def python_lines(study: Study) -> str:
    plan, calls = study.plan, _calls(study.plan)
    loads = ", ".join(f"hd.load({source_of(study.hypergraphs[name])!r})" for name in calls[0][1])
    lines = ["import hdpso_core as hd", ""]
    lines.append(f"source = [{loads}]" if isinstance(plan, Comparison) else f"source = {loads}")
    for repeat in range(plan.runs if isinstance(plan, Race) else 1):
        for command, _, options in calls:
            given = {**options, "random_seed": plan.random_seed + repeat}
            given["fewer_runs"] = getattr(plan, "fewer_runs", None) or None
            arguments = ", ".join(
                f"{name}={value!r}" for name, value in given.items() if value is not None
            )
            lines.append(f"print(hd.{command}(source, {arguments}))")
    return "\n".join(lines)
