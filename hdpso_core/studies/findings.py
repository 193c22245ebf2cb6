"""What a study found, in a sentence and a table. Pages, reports and commands all say the same."""

from dataclasses import asdict, dataclass, field, replace
from statistics import fmean
from typing import Any

from hdpso_core.sources.loading import is_known
from hdpso_core.studies import comparison, race, screening, sweep, tables, target
from hdpso_core.studies.plan import Done, Study
from hdpso_core.studies.runs import Run
from hdpso_core.studies.statistics import deviation
from hdpso_core.studies.tables import Table
from hdpso_core.studies.wording import counted


@dataclass(frozen=True)
class Findings:
    """`summary` is the main table as plain records, under the names of the command line's JSON."""

    answer: str
    summary: list[dict[str, Any]] = field(repr=False)
    runs: list[Run] = field(repr=False)
    _tables: dict[str, Table] = field(repr=False)

    def __str__(self) -> str:
        return "\n\n".join([self.answer, *(table.to_text() for table in self._tables.values())])


def tables_of(found: Findings) -> dict[str, Table]:
    """By heading, the main one first."""
    return found._tables


def findings(study: Study, done: Done, reference: str | None = None) -> Findings:
    """A comparison tests its methods against `reference`, which by default is the first."""
    found = _findings(study, done, reference)
    cut = sum(run.ended == "stopped" for run in found.runs)
    if cut and not isinstance(study.plan, race.Race):
        note = f" The shared server's limit cut {counted(cut, 'run')} short, which will not repeat."
        return replace(found, answer=found.answer + note)
    return found


def _findings(study: Study, done: Done, reference: str | None) -> Findings:
    plan, runs = study.plan, study.runs(done)
    nodes = max(hypergraph.node_count for hypergraph in study.hypergraphs.values())
    if not runs:
        return Findings("No run has finished.", [], [], {})
    match plan:
        case race.Race():
            best = race.ranking(runs)[0]
            shown = {"Ranking": tables.ranking_table(runs), "Best seeds": tables.seeds_table(best)}
            answer = race.verdict(runs, nodes)
            if plan.runs > 1:
                spreads = [run.spread for run in runs]
                shown["Ranking"] = tables.repeats_table(runs)
                answer += f" That is the best of {counted(len(runs), 'run')}, whose mean is"
                answer += f" {fmean(spreads):,.2f} ± {deviation(spreads):,.2f}."
            return Findings(answer, [], runs, shown)
        case comparison.Comparison():
            reference = reference or next(iter(plan.methods))
            rows = comparison.summarize(runs, reference)
            overall = comparison.standings(runs, reference)
            known = {name for name, each in study.hypergraphs.items() if is_known(each)}
            shown = {"Results": tables.comparison_table(rows, known)}
            if overall and len(plan.thresholds) > 1:
                shown["Over all hypergraphs"] = tables.standings_table(overall)
            answer = comparison.verdict(overall, rows, reference)
            return Findings(answer, [asdict(row) for row in rows], runs, shown)
        case sweep.Sweep():
            cells = plan.cells(done)
            summary = [_cell_record(cell) for cell in cells if cell.runs]
            return Findings(
                sweep.verdict(plan, cells), summary, runs, {"Cells": tables.cells_table(cells)}
            )
        case screening.Screening():
            effects = screening.effects(plan.points, plan.spreads(done))
            answer = screening.verdict(effects, screening.confirmation(plan, done))
            return Findings(
                answer,
                [asdict(each) for each in effects],
                runs,
                {"Effects": tables.effects_table(effects)},
            )
        case target.Target():
            smallest = plan.smallest(done)
            summary = (
                [{"k": smallest.k, "spread": smallest.spread, "seeds": smallest.seeds}]
                if smallest
                else []
            )
            shown = {"Seeds": tables.seeds_table(smallest)} if smallest else {}
            return Findings(target.verdict(plan, done, nodes), summary, runs, shown)
    raise TypeError(plan)


def _cell_record(cell: sweep.Cell) -> dict[str, Any]:
    spreads = cell.sample()
    return {
        "values": cell.values,
        "mean": fmean(spreads),
        "std": deviation(spreads),
        "runs": len(spreads),
        "frozen": cell.frozen,
    }
