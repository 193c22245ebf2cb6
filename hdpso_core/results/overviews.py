"""Each kind of result as a table."""

from collections.abc import Container, Mapping, Sequence
from statistics import fmean

from hdpso_core.methods.registry import METHODS
from hdpso_core.results.table import Table
from hdpso_core.studies.kinds import race
from hdpso_core.studies.kinds.comparison import Standing, Summary
from hdpso_core.studies.kinds.screening import Effect
from hdpso_core.studies.kinds.sweep import Cell
from hdpso_core.studies.plan import Plan
from hdpso_core.studies.published import published_spread
from hdpso_core.studies.runs import Run
from hdpso_core.studies.statistics import deviation, margin
from hdpso_core.studies.store import Listing

_SETTING_NAMES = {"ks": "k", "thresholds": "p", "values": "parameters", "axes": "varied"}


def ranking_table(runs: Sequence[Run]) -> Table:
    ranked, optimum = race.ranking(runs), race.proven_optimum(runs)
    spreads = [run.spread for run in ranked]
    return Table(
        ("Rank", "Method", "Spread", "Fitness", "Evaluations", "Seconds", "Note"),
        [
            (
                *(spreads.index(run.spread) + 1, METHODS[run.method].title, run.spread),
                *(run.fitness, run.evaluations, round(run.seconds, 3), race.remark(run, optimum)),
            )
            for run in ranked
        ],
    )


def repeats_table(runs: Sequence[Run]) -> Table:
    return Table(
        ("Random seed", "Spread", "Fitness", "Evaluations", "Seconds", "Note"),
        [
            (
                run.random_seed,
                run.spread,
                run.fitness,
                run.evaluations,
                run.seconds,
                race.remark(run, None),
            )
            for run in runs
        ],
    )


def seeds_table(run: Run) -> Table:
    return Table(("Seed",), [(label,) for label in run.seeds])


def runs_table(runs: Sequence[Run]) -> Table:
    """Every run with its settings. The seeds take the last columns, one each."""
    names = list(dict.fromkeys(name for run in runs for name in run.parameters))
    head = ["hypergraph", "k", "p", "method", "random_seed", "time_limit", "ended"]
    head += ["spread", "fitness", "evaluations", "seconds"]
    most = max((run.k for run in runs), default=0)
    settings = ["fitness_setting" if name == "fitness" else name for name in names]
    return Table(
        (*head, *settings, *(f"seed_{place + 1}" for place in range(most))),
        [
            (
                *(getattr(run, name) for name in head),
                *(run.parameters.get(name) for name in names),
                *(*run.seeds, *[None] * (most - run.k)),
            )
            for run in runs
        ],
    )


def comparison_table(rows: Sequence[Summary], known: Container[str]) -> Table:
    """The paper's own figure stands beside ours, where it has one for a `known` hypergraph."""
    papers = [
        published_spread(row.hypergraph, row.k, row.p, row.method)
        if row.hypergraph in known
        else None
        for row in rows
    ]
    columns = ["Hypergraph", "k", "p", "Method", "Runs", "Mean ± std", "Best", "Mark"]
    columns += ["p-value", "Holm p", "A12", "Seconds", *["Paper"] * any(papers)]
    entries = [
        (
            *(row.hypergraph, row.k, row.p, METHODS[row.method].title, row.runs),
            *(_plus_minus(row.mean, row.std), row.best, row.mark, row.p_value, row.p_holm, row.a12),
            *(round(row.seconds, 4), _plus_minus(*paper) if paper else None),
        )
        for row, paper in zip(rows, papers, strict=True)
    ]
    return Table(columns, [entry[: len(columns)] for entry in entries])


def _plus_minus(mean: float, std: float) -> str:
    return f"{mean:.2f} ± {std:.2f}"


def standings_table(standings: Sequence[Standing]) -> Table:
    return Table(
        ("Method", "Marks +/=/−", "Average mean", "Average best", "Mean rank", "Best rank"),
        [
            (
                METHODS[each.method].title,
                "/".join(map(str, each.marks)) if any(each.marks) else "reference",
                *(each.mean, each.best, each.mean_rank, each.best_rank),
            )
            for each in standings
        ],
    )


def cells_table(cells: Sequence[Cell]) -> Table:
    return Table(
        (
            *cells[0].values,
            "Runs",
            "Mean spread",
            "Std",
            "95% margin",
            "Mean fitness",
            "Seconds",
            "Swarm",
        ),
        [
            (
                *(*cell.values.values(), len(cell.runs)),
                *(measure(cell.sample()) for measure in (fmean, deviation, margin)),
                *(fmean(cell.sample("fitness")), round(fmean(cell.sample("seconds")), 4)),
                "frozen" if cell.frozen else "",
            )
            for cell in cells
            if cell.runs
        ],
    )


def effects_table(effects: Sequence[Effect]) -> Table:
    return Table(
        ("Parameter", "Effect in nodes", "95% from", "95% to", "Holm p", "Verdict"),
        [
            (e.title, e.nodes, e.low, e.high, e.p_holm, "matters" if e.real else "only noise")
            for e in effects
        ],
    )


def history_table(listings: Sequence[Listing]) -> Table:
    return Table(
        ("Study", "Title", "Kind", "Started", "Runs", "State"),
        [
            (
                *(each.id, each.title, each.kind, f"{each.created.astimezone():%Y-%m-%d %H:%M}"),
                *(each.runs, "finished" if each.finished else "unfinished"),
            )
            for each in listings
        ],
    )


def settings_table(plan: Plan) -> Table:
    rows = []
    for name, value in vars(plan).items():
        if name == "methods":
            rows += [
                (METHODS[each].title, _described(own) or "no parameters")
                for each, own in value.items()
            ]
        elif name != "points" and _described(value):
            rows.append((_SETTING_NAMES.get(name, name.replace("_", " ")), _described(value)))
    return Table(("Setting", "Value"), rows)


def _described(value: object) -> str:
    if isinstance(value, Mapping):
        parts = ((key, _described(each)) for key, each in value.items())
        return "; ".join(f"{key} = {text}" for key, text in parts)
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    return "" if value is None else str(value)
