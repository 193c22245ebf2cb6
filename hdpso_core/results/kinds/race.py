"""Presents a race."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.results.changes import changed_parameters
from hdpso_core.results.model_words import with_model_columns
from hdpso_core.results.overviews import seeds_table
from hdpso_core.results.presentation import Figures, Presentation, Told
from hdpso_core.results.race_verdict import verdict
from hdpso_core.results.table import Entry, Table
from hdpso_core.studies.kinds import race
from hdpso_core.studies.plan import Done, Study
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.standings import too_close
from hdpso_core.studies.statistics import deviation
from hdpso_core.wording import counted

_FIGURES = ("Spread", "Fitness", "Evaluations", "Seconds", "Note")


def tell(plan: race.Race, study: Study, done: Done) -> Told:
    """The ranking, or each run of a lone method, and the best seeds."""
    runs, hypergraph = study.runs(done), study.hypergraphs[plan.hypergraph]
    answer, table = verdict(runs, hypergraph.node_count), ranking_table(runs)
    if plan.runs > 1 and len(plan.methods) == 1:
        spreads, table = [run.spread for run in runs], _repeats_table(runs)
        answer += f" That is the best of {counted(len(runs), 'run')}, whose mean is"
        answer += f" {fmean(spreads):,.2f} ± {deviation(spreads):,.2f}."
    for title, own in changed_parameters(plan).items():
        answer += f" {title} ran with {', '.join(own)}."
    winner = race.ranking(runs)[0]
    best = replace(seeds_table(winner.seeds, hypergraph), notes=[f"Chosen by {winner.title}."])
    return Told(answer, [], {"Ranking": table, "Best seeds": best})


def figures(plan: race.Race, study: Study, done: Done) -> Figures:
    """The convergence plot, and the cascade of the best seeds."""
    from hdpso_core.figures.network.still import still
    from hdpso_core.figures.race import convergence, points_of

    ranked, hypergraph = race.ranking(study.runs(done)), study.hypergraphs[plan.hypergraph]
    trace = trace_cascade(hypergraph, plan.p, hypergraph.indices_of(ranked[0].seeds))
    return {
        "The search": convergence({run.method: points_of(run) for run in ranked}),
        f"The cascade of {ranked[0].title}": still(trace),
    }


def ranking_table(runs: Sequence[Run]) -> Table:
    """Each method's best run. Only a gap beyond the error of measuring costs a rank."""
    ranked = race.ranking(runs)

    def row(run: Run) -> list[Entry]:
        ahead = [other for other in ranked if other.spread > run.spread]
        rank = 1 + sum(not too_close([run], [other]) for other in ahead)
        figures = [run.spread, run.fitness, run.evaluations, round(run.seconds, 3)]
        return [rank, run.title, *figures, race.remark(run, runs)]

    table = Table(("Rank", "Method", *_FIGURES), [row(run) for run in ranked])
    return with_model_columns(table, ranked)


def _repeats_table(runs: Sequence[Run]) -> Table:
    rows = [
        (
            run.random_seed,
            run.spread,
            run.fitness,
            run.evaluations,
            run.seconds,
            race.remark(run, ()),
        )
        for run in runs
    ]
    return with_model_columns(Table(("Random seed", *_FIGURES), rows), runs)


PRESENTATION = Presentation(tell, figures, json_keys=lambda _: {})
