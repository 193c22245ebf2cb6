"""`hdpso reproduce`: the paper's experiments, as calls of the public functions."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from hdpso_core import api
from hdpso_core.cli.progress import add_worker_options, reporter, tell
from hdpso_core.results.findings import Findings, tables_of
from hdpso_core.sources.writing import write_file
from hdpso_core.studies import published
from hdpso_core.studies.axes import parse_axis

Experiments = Iterator[tuple[str, Callable[..., Findings]]]

_PARTS = (*published.EXPERIMENTS, "sensitivity")


@dataclass(frozen=True)
class _Budget:
    """How much to run."""

    runs: int
    costly_runs: int  # Of our own two methods, on the curves over k.
    stride: int  # Only every so many values of k, and lines of a grid, are run.


_FULL = _Budget(runs=30, costly_runs=30, stride=1)
_QUICK = _Budget(runs=5, costly_runs=1, stride=5)


def register(commands: Any) -> None:
    """Add the command to argparse's subparsers."""
    parser = commands.add_parser("reproduce")
    add = parser.add_argument
    add("-o", "--output", type=Path, default=Path("reproduction"), help="a folder (reproduction)")
    add("--quick", action="store_true", help="5 runs, and every fifth k and grid line")
    add("--runs", type=int, help="of each stochastic method (30)")
    add(
        "--our-runs", type=int, help="of hdpso-full and hdpso-plus on the curves over k (as --runs)"
    )
    add("--only", nargs="+", choices=_PARTS, default=_PARTS, metavar="PART", help=", ".join(_PARTS))
    add_worker_options(parser)
    parser.set_defaults(handle=_reproduce)


def _budget(args: argparse.Namespace) -> _Budget:
    budget = _QUICK if args.quick else _FULL
    if args.runs is not None:
        budget = replace(budget, runs=args.runs)
        if not args.quick:
            budget = replace(budget, costly_runs=args.runs)
    if args.our_runs is not None:
        budget = replace(budget, costly_runs=args.our_runs)
    return budget


def _reproduce(args: argparse.Namespace) -> None:
    budget = _budget(args)
    where = {"workers": args.workers, "scheduler": args.scheduler, "history": args.output}
    for part in args.only:
        experiments = _sweeps(budget) if part == "sensitivity" else _comparison(part, budget)
        for name, experiment in experiments:
            tell(f"Running {name}. If it is stopped, the same command goes on with it.")
            with reporter() as progress:
                found = experiment(**where, progress=progress)
            api.export(found, args.output / f"{name}.html")
            for heading, table in tables_of(found).items():
                file = f"{name}-{heading.lower().replace(' ', '-')}.csv"
                write_file(args.output / file, table.to_csv())
            print(f"{name}: {found.answer}", flush=True)


def _comparison(part: str, budget: _Budget) -> Experiments:
    planned = published.EXPERIMENTS[part]
    hypergraphs = [api.load(name) for name in planned.hypergraphs]
    costly = published.OUR_METHODS if len(planned.ks) > 1 else ()
    experiment = partial(
        api.compare,
        hypergraphs,
        k=planned.ks[:: budget.stride],
        p=[published.threshold_of(each.name) for each in hypergraphs],
        methods=planned.methods_with_ours(),
        runs=budget.runs,
        fewer_runs=dict.fromkeys(costly, budget.costly_runs),
    )
    yield part, experiment


def _sweeps(budget: _Budget) -> Experiments:
    for fixed, ranges in published.SENSITIVITY.values():
        stride = budget.stride if len(ranges) > 1 else 1
        axes = {name: parse_axis("hdpso", name, text)[::stride] for name, text in ranges.items()}
        setting = "-".join(f"{name}-{value}" for name, value in fixed.items())
        settings: dict[str, Any] = {"vary": axes, "runs": budget.runs, **fixed}
        for name in published.ABLATION_HYPERGRAPHS:
            problem = (api.load(name), published.K, published.SYNTHETIC_P)
            yield f"sensitivity-{name}-at-{setting}", partial(api.sweep, *problem, **settings)
