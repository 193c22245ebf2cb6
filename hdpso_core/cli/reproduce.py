"""`hdpso reproduce`: the paper's experiments, as ordinary studies in a store of their own."""

import argparse
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hdpso_core import api
from hdpso_core.cli.progress import add_worker_options, carry_out, tell
from hdpso_core.errors import InputError
from hdpso_core.figures.report import report_html
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.generators import PRESETS
from hdpso_core.studies import published
from hdpso_core.studies.arguments import resolved
from hdpso_core.studies.comparison import Comparison
from hdpso_core.studies.execution import Execution
from hdpso_core.studies.findings import findings, tables_of
from hdpso_core.studies.plan import Study
from hdpso_core.studies.records import SavedStudy
from hdpso_core.studies.store import Store
from hdpso_core.studies.sweep import Sweep, parse_axis

_PARTS = ("real-table", "ablation", "real-curves", "synthetic", "sensitivity")


@dataclass(frozen=True)
class _Budget:
    """`costly_runs` is for our two additions on the curves, and `stride` thins out k and grids."""

    runs: int
    costly_runs: int
    stride: int


def register(commands: Any) -> None:
    parser = commands.add_parser("reproduce", help="rerun the paper's experiments; it can resume")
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


def _reproduce(args: argparse.Namespace) -> None:
    runs = (5 if args.quick else 30) if args.runs is None else args.runs
    costly_runs = (1 if args.quick else runs) if args.our_runs is None else args.our_runs
    store = Store(args.output)
    for part in args.only:
        for name, study in _studies(part, _Budget(runs, costly_runs, 5 if args.quick else 1)):
            tell(f"{name}: {study.size:,} runs")
            execution = _resumed(study, store)
            carry_out(execution, args)
            if execution.stop.is_set():
                raise KeyboardInterrupt
            found = findings(study, execution.done)
            try:
                report = report_html(SavedStudy(name, study, execution.done))
                (args.output / f"{name}.html").write_text(report, "utf-8")
                for heading, table in tables_of(found).items():
                    file = f"{name}-{heading.lower().replace(' ', '-')}.csv"
                    (args.output / file).write_bytes(table.to_csv())
            except OSError as error:
                raise InputError(f"{args.output} cannot be written: {error.strerror}.") from None
            print(f"{name}: {found.answer}", flush=True)


def _resumed(study: Study, store: Store) -> Execution:
    study_id = store.find(study.plan)
    return Execution(study, store, study_id, store.open(study_id).done if study_id else None)


def _studies(part: str, budget: _Budget) -> Iterator[tuple[str, Study]]:
    names: dict[str, Iterable[str]] = {
        "real-table": published.REAL_THRESHOLDS,
        "real-curves": published.REAL_THRESHOLDS,
        "synthetic": PRESETS,
    }
    hypergraphs = [api.load(name) for name in names.get(part, published.ABLATION_HYPERGRAPHS)]
    if part == "sensitivity":
        yield from _sweeps(hypergraphs, budget)
        return
    curves = {"real-curves": range(10, 21), "synthetic": range(15, 26)}
    methods = published.ABLATION_METHODS if part == "ablation" else published.REPRODUCED_METHODS
    plan = Comparison(
        {h.name: published.REAL_THRESHOLDS.get(h.name, published.SYNTHETIC_P) for h in hypergraphs},
        list(curves[part][:: budget.stride]) if part in curves else [published.K],
        {name: resolved(name, {}) for name in methods},
        budget.runs,
        fewer_runs=dict.fromkeys(("hdpso-full", "hdpso-plus"), budget.costly_runs)
        if part in curves
        else {},
    )
    yield part, Study.on(plan, *hypergraphs)


def _sweeps(hypergraphs: list[Hypergraph], budget: _Budget) -> Iterator[tuple[str, Study]]:
    for fixed, ranges in published.SENSITIVITY.values():
        stride = budget.stride if len(ranges) > 1 else 1
        axes = {name: parse_axis("hdpso", name, text)[::stride] for name, text in ranges.items()}
        held = "-".join(f"{name}-{value}" for name, value in fixed.items())
        for hypergraph in hypergraphs:
            problem = (hypergraph.name, published.K, published.SYNTHETIC_P)
            plan = Sweep(*problem, "hdpso", resolved("hdpso", fixed), axes, budget.runs)
            yield f"sensitivity-{hypergraph.name}-at-{held}", Study.on(plan, hypergraph)
