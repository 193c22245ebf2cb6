"""How a sweep is told."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from hdpso_core.figures.sensitivity import sweep_figure
from hdpso_core.figures.theme import Figure
from hdpso_core.methods.registry import METHODS
from hdpso_core.results.presentation import Presentation, Told
from hdpso_core.results.table import Table
from hdpso_core.studies.kinds.sweep import Cell, Sweep, verdict
from hdpso_core.studies.plan import Done, Study
from hdpso_core.studies.statistics import deviation, margin


def tell(plan: Sweep, study: Study, done: Done) -> Told:
    cells = plan.cells(done)
    summary = [_cell_record(cell) for cell in cells if cell.runs]
    return Told(verdict(plan, cells), summary, {"Cells": _cells_table(cells)})


def figures(plan: Sweep, study: Study, done: Done) -> dict[str, Figure]:
    heading = f"Mean spread of {METHODS[plan.method].title} in {plan.hypergraph}"
    return {heading: sweep_figure(plan, plan.cells(done))}


def _cell_record(cell: Cell) -> dict[str, Any]:
    spreads = cell.sample()
    return {
        "values": cell.values,
        "mean": fmean(spreads),
        "std": deviation(spreads),
        "runs": len(spreads),
        "frozen": cell.frozen,
    }


def _cells_table(cells: Sequence[Cell]) -> Table:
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


PRESENTATION = Presentation(tell, figures, json_keys=lambda summary: {"cells": summary})
