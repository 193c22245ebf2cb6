"""What a study found, in a sentence and a table. Pages, reports and commands all say the same."""

from dataclasses import asdict, dataclass, field
from statistics import fmean
from typing import Any

from hdpso_core.results import overviews
from hdpso_core.results.table import Table
from hdpso_core.sources.loading import is_known
from hdpso_core.studies.kinds import comparison, race, screening, sweep, target
from hdpso_core.studies.plan import Done, Study, by_task
from hdpso_core.studies.records import SavedStudy
from hdpso_core.studies.runs import Run
from hdpso_core.studies.statistics import deviation
from hdpso_core.wording import counted

# The answer, the summary and the tables.
_Parts = tuple[str, list[dict[str, Any]], dict[str, Table]]


@dataclass(frozen=True)
class Findings:
    """`summary` is the main table as plain records, under the names of the command line's JSON."""

    answer: str
    summary: list[dict[str, Any]] = field(repr=False)
    runs: list[Run] = field(repr=False)
    _tables: dict[str, Table] = field(repr=False)
    _study: Study = field(repr=False, compare=False)

    def __str__(self) -> str:
        return "\n\n".join([self.answer, *(table.to_text() for table in self._tables.values())])


def tables_of(found: Findings) -> dict[str, Table]:
    """By heading, the main one first."""
    return found._tables


def study_of(found: Findings) -> SavedStudy:
    return SavedStudy(found._study.plan.question, found._study, by_task(found.runs))


def findings(study: Study, done: Done, reference: str | None = None) -> Findings:
    """A comparison tests its methods against `reference`, which by default is the first."""
    runs = study.runs(done)
    if not runs:
        return Findings("No run has finished.", [], [], {}, study)
    plan = study.plan
    match plan:
        case race.Race():
            answer, summary, shown = _of_race(plan, study, runs)
        case comparison.Comparison():
            answer, summary, shown = _of_comparison(plan, study, runs, reference)
        case sweep.Sweep():
            answer, summary, shown = _of_sweep(plan, done)
        case screening.Screening():
            answer, summary, shown = _of_screening(plan, done)
        case target.Target():
            answer, summary, shown = _of_target(plan, study, done)
        case _:
            raise TypeError(plan)
    cut = sum(run.ended == "stopped" for run in runs)
    if cut and not isinstance(plan, race.Race):
        answer += f" The shared server's limit cut {counted(cut, 'run')} short, "
        answer += "which will not repeat."
    return Findings(answer, summary, runs, shown, study)


def _of_race(plan: race.Race, study: Study, runs: list[Run]) -> _Parts:
    best = race.ranking(runs)[0]
    shown = {"Ranking": overviews.ranking_table(runs), "Best seeds": overviews.seeds_table(best)}
    answer = race.verdict(runs, study.hypergraphs[plan.hypergraph].node_count)
    if plan.runs > 1:
        spreads = [run.spread for run in runs]
        shown["Ranking"] = overviews.repeats_table(runs)
        answer += f" That is the best of {counted(len(runs), 'run')}, whose mean is"
        answer += f" {fmean(spreads):,.2f} ± {deviation(spreads):,.2f}."
    return answer, [], shown


def _of_comparison(
    plan: comparison.Comparison, study: Study, runs: list[Run], reference: str | None
) -> _Parts:
    reference = reference or next(iter(plan.methods))
    rows, overall = comparison.summarize(runs, reference), comparison.standings(runs, reference)
    known = {name for name, each in study.hypergraphs.items() if is_known(each)}
    shown = {"Results": overviews.comparison_table(rows, known)}
    if overall and len(plan.thresholds) > 1:
        shown["Over all hypergraphs"] = overviews.standings_table(overall)
    return comparison.verdict(overall, rows, reference), [asdict(row) for row in rows], shown


def _of_sweep(plan: sweep.Sweep, done: Done) -> _Parts:
    cells = plan.cells(done)
    summary = [_cell_record(cell) for cell in cells if cell.runs]
    return sweep.verdict(plan, cells), summary, {"Cells": overviews.cells_table(cells)}


def _of_screening(plan: screening.Screening, done: Done) -> _Parts:
    effects = screening.effects(plan.points, plan.spreads(done))
    answer = screening.verdict(effects, screening.confirmation(plan, done))
    return answer, [asdict(each) for each in effects], {"Effects": overviews.effects_table(effects)}


def _of_target(plan: target.Target, study: Study, done: Done) -> _Parts:
    answer = target.verdict(plan, done, study.hypergraphs[plan.hypergraph].node_count)
    if not (run := plan.smallest(done)):
        return answer, [], {}
    summary = {"k": run.k, "spread": run.spread, "seeds": run.seeds}
    return answer, [summary], {"Seeds": overviews.seeds_table(run)}


def _cell_record(cell: sweep.Cell) -> dict[str, Any]:
    spreads = cell.sample()
    return {
        "values": cell.values,
        "mean": fmean(spreads),
        "std": deviation(spreads),
        "runs": len(spreads),
        "frozen": cell.frozen,
    }
