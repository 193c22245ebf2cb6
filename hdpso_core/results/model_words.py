"""The model of a study, in words. Every result and export names it alike."""

from collections.abc import Sequence

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading, as_model, as_p
from hdpso_core.results.table import Table
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.curves import Curves
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.kinds.screening import Screening
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.model_axis import model_axis
from hdpso_core.studies.plan import Plan
from hdpso_core.studies.runs.run import Run
from hdpso_core.wording import listed

_MOST_LISTED = 8  # Values of a setting. Of more, only the first two and the last are named.


def spreadings_of(plan: Plan) -> list[Spreading]:
    """The study's distinct models. A campaign has none: its terms say how it spreads."""
    if isinstance(plan, Comparison):
        return list(dict.fromkeys(p for _, p in plan.cases()))
    if isinstance(plan, Curves):
        return list(plan.thresholds)
    if isinstance(plan, Sweep):
        return [plan.p if isinstance(plan.p, Model) else as_p(plan.model)]
    return [plan.p] if isinstance(plan, Race | Screening | Target) else []


def is_papers(plan: Plan) -> bool:
    """Whether the study uses the paper's model. A sweep may still vary a setting away from it."""
    return not any(isinstance(each, Model) for each in spreadings_of(plan))


def model_text(plan: Plan) -> str:
    """Such as "the paper's, p = 0.5" or "SICP (β = 0.01, steps = 25)". Empty for a campaign."""
    spreadings = spreadings_of(plan)
    if not spreadings:
        return ""
    first, axis = as_model(spreadings[0]), model_axis(spreadings)
    varied = [name for name in first.axes() if isinstance(plan, Sweep) and name in plan.axes]
    if is_papers(plan):
        text = "the paper's" if "p" in varied else f"the paper's, p = {_some(axis.labels)}"
    elif len(spreadings) == 1:
        text = first.phrase
    elif axis.setting:
        text = f"{first.phrase}, and with {_symbol(first, axis.setting)} = {_some(axis.labels[1:])}"
    else:
        text = "; ".join(axis.labels)
    if varied:
        text += f", with {listed([_symbol(first, name) for name in varied])} varied"
    return text


def how_it_spreads(plan: Plan) -> str:
    """The rule in a few sentences, for a reader who has only the report."""
    models = [as_model(each) for each in spreadings_of(plan)]
    rule = "Once a share p of a hyperedge is active, all of it becomes active, and that cascades."
    if not is_papers(plan):
        first_of_kind: dict[type, Model] = {}
        for model in models:
            first_of_kind.setdefault(type(model), model)
        rule = " ".join(
            f"{model.condition[0].upper()}{model.condition[1:]}: {model.sentence}"
            for model in first_of_kind.values()
        )
    spread = "The spread is the number of active nodes at the end"
    if any(model.random for model in models):
        spread += ", as a mean over scenarios that no search saw"
    return f"Seeds start active. {rule} {spread}."


def with_model_columns(table: Table, runs: Sequence[Run]) -> Table:
    """Add columns on the model, unless it is the paper's, to a table with a row for each run.

    People get the standard error where there is one, and programs the model as well.
    """
    if not any(run.model for run in runs):
        return table
    errors = [run.standard_error for run in runs]
    for_programs = table.with_column("Model", [as_model(run.spreading).phrase for run in runs])
    for_programs = for_programs.with_column("Standard error", errors)
    if any(error is not None for error in errors):
        table = table.with_column("Standard error", errors)
    return Table(table.columns, table.rows, table.notes, for_programs)


def _symbol(model: Model, name: str) -> str:
    return model.declarations()[name].symbol or name.replace("_", " ")


def _some(labels: Sequence[str]) -> str:
    if len(labels) <= _MOST_LISTED:
        return ", ".join(labels)
    return f"{labels[0]}, {labels[1]}, … {labels[-1]}"
