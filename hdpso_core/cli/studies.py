"""The commands that run things: spread, run, compare, sweep, screen and reach."""

import argparse
import csv
import json
from collections.abc import Callable, Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hdpso_core import api
from hdpso_core.cli.data import add_file_options, load_file
from hdpso_core.cli.progress import add_worker_options, finish_and_show, tell
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.parameters import Value
from hdpso_core.methods.registry import DEFAULT_METHODS, METHODS, method_named
from hdpso_core.results.repeating import flag
from hdpso_core.sources.loading import file_bytes
from hdpso_core.sources.parsing.spreadsheet import read_labels, tidy
from hdpso_core.studies.arguments import named_apart, nodes_for, resolved, thresholds_of
from hdpso_core.studies.estimate import cost_sentence
from hdpso_core.studies.execution import Execution
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.kinds.screening import Screening, sample_points
from hdpso_core.studies.kinds.sweep import Sweep, parse_axis
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.plan import Plan, Study
from hdpso_core.studies.store import Store
from hdpso_core.studies.workers import core_count

# Where two methods declare one name, the first describes its flag.
_DECLARED = {
    name: declaration
    for method in reversed(METHODS.values())
    for name, declaration in method.parameters.declarations().items()
}
_K, _P = "the number of seeds", "the share of a hyperedge that fires it"


def register(commands: Any) -> None:
    def command(name: str, handle: Callable[[argparse.Namespace], None], about: str) -> Any:
        parser = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        parser.set_defaults(handle=handle)
        many = {"nargs": "+"} if name == "compare" else {}
        parser.add_argument("file", metavar="FILE", help="a path, a sample or a data set", **many)
        parser.add_argument("--json", action="store_true", help="print one JSON object")
        return parser

    spread = command("spread", _spread, "the cascade of given seeds")
    run = command("run", _run, "choose seeds with one method")
    compare = command("compare", _compare, "test the first method against the others")
    sweep = command("sweep", _sweep, "vary one or two settings over a grid")
    screen = command("screen", _screen, "find which of HDPSO's parameters matter")
    reach = command("reach", _reach, "find how many seeds reach a share of the nodes")

    given = spread.add_mutually_exclusive_group(required=True)
    given.add_argument("--seeds", help="labels, parted by commas")
    given.add_argument("--seeds-file", type=Path, metavar="F", help="one label a line")
    compare.add_argument("-k", required=True, metavar="K|A:B", help=_K)
    compare.add_argument("-p", required=True, metavar="P[,P...]", help="one for all, or one a file")
    compare.add_argument("--methods", default=",".join(DEFAULT_METHODS), help=", ".join(METHODS))
    compare.add_argument(
        "--equal-time", type=float, metavar="SECONDS", help="for each search's run"
    )
    compare.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="METHOD.NAME=VALUE",
        help="one method's parameter",
    )
    sweep.add_argument("--vary", action="append", required=True, metavar="NAME=A:B:STEP|A,B,C")
    screen.add_argument("--points", type=int, default=128, help="settings to sample (128)")
    reach.add_argument("--share", type=float, default=0.5, help="of all nodes (0.5)")
    reach.add_argument("--nodes", type=int, help="a number of nodes, in place of a share")

    for parser in (run, sweep, screen):
        parser.add_argument("-k", type=int, required=True, help=_K)
    for parser in (spread, run, sweep, screen, reach):
        parser.add_argument("-p", type=float, required=True, help=_P)
    for parser, method in ((run, "hdpso"), (sweep, "hdpso"), (reach, "hdpso-plus")):
        parser.add_argument("--method", default=method, help=f"{', '.join(METHODS)} ({method})")
    for parser, runs in ((run, 1), (compare, 30), (sweep, 30), (screen, 2)):
        parser.add_argument("--runs", type=int, default=runs, help=f"run i uses seed + i ({runs})")
    for parser in (run, compare, sweep):
        parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each run")
    for parser in (run, compare, sweep, screen, reach):
        _add_study_options(parser)
    for parser in (spread, run, compare, sweep, screen, reach):
        add_file_options(parser)


def _add_study_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, help="the random seed (0)")
    parser.add_argument("--save", action="store_true", help="keep each run in the history")
    add_worker_options(parser)
    group = parser.add_argument_group("parameters, for each method that has them")
    for name, declared in _DECLARED.items():
        about = f"{declared.help} It is {declared.allowed}."
        group.add_argument(flag(name), type=type(declared.default), help=about)


def _settings(args: argparse.Namespace, methods: Iterable[str]) -> dict[str, dict[str, Value]]:
    given = {name: value for name in _DECLARED if (value := getattr(args, name)) is not None}
    chosen = {name: method_named(name).pick(given) for name in methods}
    for name in given.keys() - {name for own in chosen.values() for name in own}:
        _DECLARED[name].checked(name, given[name])
        tell(f"{flag(name)} is ignored: it is no parameter of {' or '.join(chosen)}.")
    for setting in getattr(args, "set", ()):
        method, _, pair = setting.partition(".")
        name, _, text = pair.partition("=")
        if method not in chosen or not text:
            raise InputError(
                f"--set {setting} must be METHOD.NAME=VALUE, for a method in --methods."
            )
        chosen[method][name] = _one_value(method, name, text)
    return {name: resolved(name, own) for name, own in chosen.items()}


def _one_value(method: str, name: str, text: str) -> Any:
    value, *others = parse_axis(method, name, text)
    if others:
        raise InputError(f"{name} takes one value here, not {text}. `hdpso sweep` can vary it.")
    return value


def _study(plan: Plan, args: argparse.Namespace, *hypergraphs: Hypergraph) -> None:
    study = Study.on(plan, *hypergraphs)
    if isinstance(plan, Race | Comparison):
        for warning in {task.parameters.warning() or "" for task in study.plan.settings()} - {""}:
            tell(warning)
    if isinstance(plan, Comparison | Sweep | Screening) and not args.scheduler:
        tell(cost_sentence(study, min(max(args.workers or core_count(), 1), core_count())))
    finish_and_show(Execution(study, Store() if args.save else None), args)


def _spread(args: argparse.Namespace) -> None:
    hypergraph = load_file(args.file, args)
    if args.seeds_file:
        labels = read_labels(file_bytes(args.seeds_file))
        # The dashboard's download has a header.
        if labels[:1] == ["Seed"] and "Seed" not in hypergraph.labels:
            del labels[0]
    else:
        cells = next(csv.reader([",".join(args.seeds.splitlines())], skipinitialspace=True), [])
        labels = [label for label in map(tidy, cells) if label]
    if not labels:
        raise InputError("No seeds were given. Name one at least.")
    found = api.spread(hypergraph, labels, args.p)
    if args.json:
        print(json.dumps(asdict(found)))
        return
    print(f"Spread             {found.spread} of {hypergraph.node_count} nodes")
    print(f"Two-layer fitness  {found.two_layer}")
    print(f"Active by round    {', '.join(map(str, found.active_by_round))}")


def _run(args: argparse.Namespace) -> None:
    methods, hypergraph = _settings(args, [args.method]), load_file(args.file, args)
    plan = Race(hypergraph.name, args.k, args.p, methods, args.seed, args.runs, args.time_limit)
    _study(plan, args, hypergraph)


def _compare(args: argparse.Namespace) -> None:
    methods = _settings(args, [name.strip() for name in args.methods.split(",")])
    ps = [_one_value("hdpso", "p", text) for text in args.p.split(",")]
    ks = parse_axis("hdpso", "k", args.k)
    hypergraphs = named_apart(load_file(file, args) for file in args.file)
    timing = (args.time_limit, args.equal_time)
    plan = Comparison(thresholds_of(hypergraphs, ps), ks, methods, args.runs, args.seed, *timing)
    _study(plan, args, *hypergraphs)


def _sweep(args: argparse.Namespace) -> None:
    values = _settings(args, [args.method])[args.method]
    pairs = [text.partition("=") for text in args.vary]
    pairs = [(name.replace("-", "_"), sign, text) for name, sign, text in pairs]
    axes = {name: parse_axis(args.method, name, text) for name, _, text in pairs}
    if len(axes) < len(pairs):
        raise InputError("--vary names one setting twice. Give all its values at once, as a,b,c.")
    hypergraph = load_file(args.file, args)
    problem = (hypergraph.name, args.k, args.p)
    plan = Sweep(*problem, args.method, values, axes, args.runs, args.seed, args.time_limit)
    _study(plan, args, hypergraph)


def _screen(args: argparse.Namespace) -> None:
    values, points = _settings(args, ["hdpso"])["hdpso"], sample_points(args.points, args.seed)
    hypergraph = load_file(args.file, args)
    plan = Screening(
        hypergraph.name, args.k, args.p, values, points, args.runs, random_seed=args.seed
    )
    _study(plan, args, hypergraph)


def _reach(args: argparse.Namespace) -> None:
    values, hypergraph = _settings(args, [args.method])[args.method], load_file(args.file, args)
    nodes = nodes_for(hypergraph, args.share, args.nodes)
    _study(Target(hypergraph.name, args.p, nodes, args.method, values, args.seed), args, hypergraph)
