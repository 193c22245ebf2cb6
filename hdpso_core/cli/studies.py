"""The commands that run things: spread, run, compare, sweep, screen, reach and curve."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hdpso_core.cascade.models.registry import threshold_in
from hdpso_core.cli import COMMANDS
from hdpso_core.cli.data import add_file_options, load_file
from hdpso_core.cli.models import add_model_options, model_from, models_from
from hdpso_core.cli.progress import add_worker_options, finish_and_show, tell
from hdpso_core.errors import InputError
from hdpso_core.methods.registry import DEFAULT_METHODS, METHODS, applicable
from hdpso_core.parameters import Value
from hdpso_core.results.repeating import flag
from hdpso_core.sources.loading import file_bytes
from hdpso_core.sources.parsing.decoding import decode, unpack
from hdpso_core.studies.arguments import OnStray
from hdpso_core.studies.axes import parse_axis
from hdpso_core.studies.executing.estimate import cost_sentence
from hdpso_core.studies.executing.execution import Execution
from hdpso_core.studies.executing.workers import core_count
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.curves import Curves
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.kinds.screening import Screening
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.plan import Study
from hdpso_core.studies.seed_lists import seeds_in
from hdpso_core.studies.storage.store import Store

# Where two methods declare one name, the first describes its flag.
_DECLARED = {
    name: declaration
    for method in reversed(METHODS.values())
    for name, declaration in method.parameters.declarations().items()
}
_K, _P = "the number of seeds", "the share of a hyperedge that fires it"


def register(commands: Any) -> None:
    """Add these commands to argparse's subparsers."""

    def command(name: str, handle: Callable[[argparse.Namespace], None]) -> Any:
        parser = commands.add_parser(name, description=COMMANDS[name][1], allow_abbrev=False)
        parser.set_defaults(handle=handle)
        many = {"nargs": "+"} if name == "compare" else {}
        parser.add_argument("file", metavar="FILE", help="a path, a sample or a data set", **many)
        parser.add_argument("--json", action="store_true", help="print one JSON object")
        return parser

    spread = command("spread", _spread)
    run = command("run", _run)
    compare = command("compare", _compare)
    sweep = command("sweep", _sweep)
    screen = command("screen", _screen)
    reach = command("reach", _reach)
    curve = command("curve", _curve)

    given = spread.add_mutually_exclusive_group(required=True)
    given.add_argument("--seeds", help="labels, parted by commas")
    given.add_argument("--seeds-file", type=Path, metavar="F", help="one label a line")
    compare.add_argument("-k", required=True, metavar="K|A:B", help=_K)
    compare.add_argument(
        "-p", metavar="P|A:B:STEP|A,B,C", help="one for all files, one for each, or several for one"
    )
    compare.add_argument("--methods", default=",".join(DEFAULT_METHODS), help=", ".join(METHODS))
    compare.add_argument(
        "--equal-time", type=float, metavar="SECONDS", help="for each search's run"
    )
    compare.add_argument(
        "--equal-evaluations", type=int, metavar="N", help="a search ends once it is past so many"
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
    curve.add_argument("-k", type=int, required=True, help="the most seeds")
    curve.add_argument("-p", metavar="P|A:B:STEP|A,B,C", help=_P)

    for parser in (run, sweep, screen):
        parser.add_argument("-k", type=int, required=True, help=_K)
    for parser in (spread, run, sweep, screen, reach):
        parser.add_argument("-p", type=float, help=_P)
    for parser, method in ((run, "hdpso"), (sweep, "hdpso"), (reach, "hdpso-plus")):
        parser.add_argument("--method", default=method, help=f"{', '.join(METHODS)} ({method})")
    for parser, runs in ((run, 1), (compare, 30), (sweep, 30), (screen, 2)):
        parser.add_argument("--runs", type=int, default=runs, help=f"run i uses seed + i ({runs})")
    for parser in (run, compare, sweep):
        parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each run")
    for parser in (run, compare, sweep, screen, reach, curve):
        _add_study_options(parser)
    for parser in (spread, run, compare, sweep, screen, reach, curve):
        add_model_options(parser)
        add_file_options(parser)


def _add_study_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, help="the random seed (0)")
    parser.add_argument("--save", action="store_true", help="keep each run in the history")
    add_worker_options(parser)
    group = parser.add_argument_group("parameters, for each method that has them")
    for name, declared in _DECLARED.items():
        about = f"{declared.help} It is {declared.allowed}."
        group.add_argument(flag(name), type=type(declared.default), help=about)


def _given(args: argparse.Namespace) -> dict[str, Value]:
    return {name: value for name in _DECLARED if (value := getattr(args, name)) is not None}


def _ignoring(args: argparse.Namespace) -> OnStray:
    """What a command does with a parameter that no method has: it says so, and goes on."""

    def ignore(name: str, methods: list[str]) -> None:
        _DECLARED[name].checked(name, getattr(args, name))
        tell(f"{flag(name)} is ignored: it is no parameter of {' or '.join(methods)}.")

    return ignore


def _repeating(args: argparse.Namespace) -> dict[str, Any]:
    return {"runs": args.runs, "random_seed": args.seed, "time_limit": args.time_limit}


def _one_value(method: str, name: str, text: str) -> Any:
    value, *others = parse_axis(method, name, text)
    if others:
        raise InputError(f"{name} takes one value here, not {text}. `hdpso sweep` can vary it.")
    return value


def _carry_out(study: Study, args: argparse.Namespace, estimated: bool = False) -> None:
    for warning in study.warnings():
        tell(warning)
    if estimated and not args.scheduler:
        tell(cost_sentence(study, min(max(args.workers or core_count(), 1), core_count())))
    finish_and_show(Execution(study, Store() if args.save else None), args)


def _spread(args: argparse.Namespace) -> None:
    from hdpso_core import api  # It imports every kind of study, which a run can do without.

    hypergraph = load_file(args.file, args)
    text = decode(unpack(file_bytes(args.seeds_file)))[0] if args.seeds_file else args.seeds
    labels = seeds_in(text, hypergraph, commas_first=not args.seeds_file)
    if not labels:
        raise InputError("No seeds were given. Name one at least.")
    found = api.spread(hypergraph, labels, model_from(args, args.p))
    if args.json:
        record = {key: value for key, value in vars(found).items() if value is not None}
        if found.model:
            record["two_layer"] = found.two_layer
            record |= {"p": threshold_in(found.model), "model": found.model.to_json()}
        print(json.dumps(record))
        return
    reach, rounds = f"{found.spread}", ", ".join(map(str, found.active_by_round))
    if found.standard_error is not None:
        reach = f"{found.spread:.1f} ± {found.standard_error:.2g} (mean and standard error)"
        rounds += " (in the first scenario)"
    if found.model:
        print(f"Model              {found.model.phrase}")
    print(f"Spread             {reach} of {hypergraph.node_count} nodes")
    if found.two_layer is not None:
        print(f"Two-layer fitness  {found.two_layer}")
    print(f"Active by round    {rounds}")


def _run(args: argparse.Namespace) -> None:
    study = Race.checked(
        load_file(args.file, args),
        args.k,
        model_from(args, args.p),
        {args.method: {}},
        shared=_given(args),
        on_stray=_ignoring(args),
        **_repeating(args),
    )
    _carry_out(study, args)


def _compare(args: argparse.Namespace) -> None:
    ps, names = models_from(args), [name.strip() for name in args.methods.split(",")]
    if tuple(names) == DEFAULT_METHODS:
        names = applicable(names, ps[0])
    own: dict[str, dict[str, Value]] = {name: {} for name in names}
    for setting in args.set:
        method, _, pair = setting.partition(".")
        name, _, text = pair.partition("=")
        if method not in own or not text:
            raise InputError(
                f"--set {setting} must be METHOD.NAME=VALUE, for a method in --methods."
            )
        own[method][name] = _one_value(method, name, text)
    ks = parse_axis("hdpso", "k", args.k)
    study = Comparison.checked(
        [load_file(file, args) for file in args.file],
        ks,
        ps,
        list(own),
        _given(args),
        _ignoring(args),
        parameters=own,
        equal_time=args.equal_time,
        equal_evaluations=args.equal_evaluations,
        **_repeating(args),
    )
    _carry_out(study, args, estimated=True)


def _sweep(args: argparse.Namespace) -> None:
    pairs = [text.partition("=") for text in args.vary]
    pairs = [(name.replace("-", "_"), sign, text) for name, sign, text in pairs]
    model = model_from(args, args.p)
    axes = {name: parse_axis(args.method, name, text, model) for name, _, text in pairs}
    if len(axes) < len(pairs):
        raise InputError("--vary names one setting twice. Give all its values at once, as a,b,c.")
    study = Sweep.checked(
        load_file(args.file, args),
        args.k,
        model,
        axes,
        args.method,
        values=_given(args),
        on_stray=_ignoring(args),
        **_repeating(args),
    )
    _carry_out(study, args, estimated=True)


def _screen(args: argparse.Namespace) -> None:
    study = Screening.checked(
        load_file(args.file, args),
        args.k,
        model_from(args, args.p),
        _given(args),
        _ignoring(args),
        points=args.points,
        runs=args.runs,
        random_seed=args.seed,
    )
    _carry_out(study, args, estimated=True)


def _reach(args: argparse.Namespace) -> None:
    study = Target.checked(
        load_file(args.file, args),
        model_from(args, args.p),
        args.method,
        _given(args),
        _ignoring(args),
        share=args.share,
        nodes=args.nodes,
        random_seed=args.seed,
    )
    _carry_out(study, args)


def _curve(args: argparse.Namespace) -> None:
    study = Curves.checked(
        load_file(args.file, args),
        args.k,
        models_from(args),
        _given(args),
        _ignoring(args),
        random_seed=args.seed,
    )
    _carry_out(study, args)
