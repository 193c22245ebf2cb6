"""The tables that every kind of study has: seeds, runs, settings, and the history."""

from collections.abc import Mapping, Sequence

from hdpso_core.cascade.models.registry import as_model
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.registry import METHODS
from hdpso_core.parameters import Values
from hdpso_core.results.model_words import model_text, spreadings_of
from hdpso_core.results.table import Entry, Table
from hdpso_core.studies.plan import Plan
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.seed_lists import SEED_COLUMNS
from hdpso_core.studies.storage.store import Listing

# What the table of settings calls a plan's fields, where their own names would not do.
_SETTING_NAMES = {
    "ks": "k",
    "values": "parameters",
    "axes": "varied",
    "algorithms": "run as",
}
# The row of the model stands for the first three, and a screening's points are too many.
_NOT_LISTED = ("p", "thresholds", "p_axis", "points")


def seeds_table(seeds: Sequence[str], hypergraph: Hypergraph) -> Table:
    """A row for each seed: its label, and its name where nodes have other names."""
    if hypergraph.names == hypergraph.labels:
        return Table(SEED_COLUMNS[:1], [(label,) for label in seeds])
    names = hypergraph.names_of(hypergraph.indices_of(seeds))
    return Table(SEED_COLUMNS, list(zip(seeds, names, strict=True)))


def runs_table(runs: Sequence[Run], hypergraphs: Mapping[str, Hypergraph]) -> Table:
    """A row for each run: its settings, results and seeds, and any model but the paper's."""
    names = list(dict.fromkeys(name for run in runs for name in run.parameters))
    head = ["hypergraph", "k", "p", "method", "random_seed", "time_limit", "ended"]
    head += ["spread", "fitness", "evaluations", "seconds"]
    most = max((len(run.seeds) for run in runs), default=0)
    settings = ["fitness_setting" if name == "fitness" else name for name in names]
    named = any(each.names != each.labels for each in hypergraphs.values())
    words = ("seed", "name") if named else ("seed",)
    people = [f"{word}_{at + 1}" for word in words for at in range(most)]

    def row(run: Run) -> list[Entry]:
        hypergraph, padding = hypergraphs[run.hypergraph], [None] * (most - len(run.seeds))
        entries = [*(getattr(run, name) for name in head), *map(run.parameters.get, names)]
        entries += [*run.seeds, *padding]
        if named:
            entries += [*hypergraph.names_of(hypergraph.indices_of(run.seeds)), *padding]
        return entries

    table = Table((*head, *settings, *people), list(map(row, runs)))
    if any(run.model for run in runs):
        table = table.with_column("model", [as_model(run.spreading).phrase for run in runs])
        table = table.with_column("standard_error", [run.standard_error for run in runs])
    return table


def history_table(listings: Sequence[Listing]) -> Table:
    """A row for each saved study."""
    return Table(
        ("Study", "Title", "Kind", "Started", "Runs", "State"),
        [
            (
                each.id,
                each.title,
                each.kind,
                f"{each.created.astimezone():%Y-%m-%d %H:%M}",
                each.runs,
                "finished" if each.finished else "unfinished",
            )
            for each in listings
        ],
    )


def settings_table(plan: Plan) -> Table:
    """A row for the model, and one for each other setting of the plan."""
    rows = [("model", model_text(plan))] if model_text(plan) else []
    for name, value in vars(plan).items():
        if name == "thresholds" and isinstance(value, Mapping) and len(value) > 1:
            rows += [(title, as_model(p).phrase) for title, p in value.items()]
        elif name == "methods":
            rows += [
                (
                    METHODS[each].title if each in METHODS else each,
                    _described(_without_unused_fitness(own, plan)) or "no parameters",
                )
                for each, own in value.items()
            ]
        elif (name not in _NOT_LISTED or not model_text(plan)) and _described(value):
            rows.append((_SETTING_NAMES.get(name, name.replace("_", " ")), _described(value)))
    return Table(("Setting", "Value"), rows)


def _without_unused_fitness(values: Values, plan: Plan) -> Values:
    """Drop the parameter `fitness` under a submodular model, where it has no effect."""
    if all(as_model(p).submodular for p in spreadings_of(plan)):
        return {name: value for name, value in values.items() if name != "fitness"}
    return values


def _described(value: object) -> str:
    if isinstance(value, Mapping):
        parts = ((key, _described(each)) for key, each in value.items())
        return "; ".join(f"{key} = {text}" for key, text in parts)
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    return "" if value is None else str(value)
