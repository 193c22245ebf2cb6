"""Presents a sweep."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from hdpso_core.results.model_words import with_model_columns
from hdpso_core.results.presentation import Figures, Presentation, Told
from hdpso_core.results.table import Table
from hdpso_core.studies.kinds.sweep import Cell, Sweep, verdict
from hdpso_core.studies.plan import Done, Study
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.standings import measuring_error
from hdpso_core.studies.statistics import deviation, margin


def tell(plan: Sweep, study: Study, done: Done) -> Told:
    """The verdict, and a row for each cell that has a run."""
    cells = plan.cells(done)
    summary = [_cell_record(cell) for cell in cells if cell.runs]
    return Told(verdict(plan, cells), summary, {"Cells": _cells_table(cells)})


def figures(plan: Sweep, study: Study, done: Done) -> Figures:
    """The curve over one setting, or the heat map over two."""
    from hdpso_core.figures.sensitivity import sweep_figure

    heading = f"Mean spread of {plan.searcher.title} in {plan.hypergraph}"
    return {heading: sweep_figure(plan, plan.cells(done))}


def _cell_record(cell: Cell) -> dict[str, Any]:
    spreads = cell.sample()
    return {
        "values": cell.values,
        "mean": cell.mean,
        "std": deviation(spreads),
        "runs": len(spreads),
        "frozen": cell.frozen,
    }


def _cells_table(cells: Sequence[Cell]) -> Table:
    filled = [cell for cell in cells if cell.runs]
    figures = ("Runs", "Mean spread", "Std", "95% margin", "Mean fitness", "Seconds", "Swarm")
    rows = [
        (
            *cell.values.values(),
            len(cell.runs),
            cell.mean,
            deviation(cell.sample()),
            margin(cell.sample()),
            fmean(cell.sample("fitness")),
            round(fmean(cell.sample("seconds")), 4),
            "frozen" if cell.frozen else "",
        )
        for cell in filled
    ]
    table = Table((*cells[0].values, *figures), rows)
    return with_model_columns(table, [_with_mean_error(cell) for cell in filled])


def _with_mean_error(cell: Cell) -> Run:
    """The cell's first run, with the whole cell's standard error, for `with_model_columns`."""
    first = cell.runs[0]
    if first.standard_error is None:
        return first
    return replace(first, standard_error=measuring_error(cell.runs))


PRESENTATION = Presentation(tell, figures, json_keys=lambda summary: {"cells": summary})
