"""The Cascade page's "How fragile": the seeds at other thresholds, and under nearby models."""

from collections.abc import Sequence
from contextlib import suppress

import streamlit as st

from hdpso_core.cascade import explain
from hdpso_core.cascade.measuring import Measurer
from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import threshold_in
from hdpso_core.cascade.trace import Trace
from hdpso_core.errors import InputError
from hdpso_core.figures.network.charts import fragility_figure
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.table import Entry, Table
from hdpso_core.studies.model_axis import difference
from hdpso_core.ui.cascade.cascade_toolbar import Shown
from hdpso_core.ui.cascade.seed_editor import Labels, offered_seed_sets
from hdpso_core.ui.chart import chart
from hdpso_core.ui.player import BY_CONTENT
from hdpso_core.ui.studies.study_panel import show_table
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import listed

# Past so many memberships, the curve has fewer steps and the table fewer rows.
_LARGE = 500_000
_ROWS_WHEN_LARGE = 3
_STEPS, _STEPS_WHEN_LARGE = 100, 20

_cached = st.cache_data(max_entries=128, hash_funcs=BY_CONTENT, show_spinner="Working it out…")
_spread_by_p = _cached(explain.spread_by_p)


def fragility(shown: Shown) -> None:
    """Shows the seeds' spread under nearby models, and then against p if the model has one."""
    trace = shown.traces[0]
    is_large = trace.hypergraph.membership_count > _LARGE
    own = [trace.hypergraph.labels_of(each.seeds) for each in shown.traces]
    seed_sets = _distinct([*zip(shown.titles, own, strict=True), *offered_seed_sets().items()])
    st.markdown("What if it spreads a little differently? Each column changes one setting.")
    show_table(_nearby_table(trace, seed_sets[:_ROWS_WHEN_LARGE] if is_large else seed_sets))
    if not workspace().seed_sets:
        st.caption("A run on the Optimize page adds each method's seeds to this table.")
    elif raced := workspace().other_race_model:
        st.caption(plain(f"The methods chose their seeds {raced.condition}."))
    if p := threshold_in(trace.model):
        _curve(shown, p, _STEPS_WHEN_LARGE if is_large else _STEPS)


def nearby_table(
    hypergraph: Hypergraph, model: Model, seed_sets: Sequence[tuple[str, Labels]]
) -> Table:
    """The spread of each titled seed set under the model, and under each one near it."""
    models = {"As it is set": model}
    for nearby in model.nearby():
        with suppress(InputError):  # It may be past a limit that the model itself is within.
            nearby.check(hypergraph)
            models[difference(nearby, model)] = nearby
    measurers = [Measurer(hypergraph, each) for each in models.values()]
    rows: list[list[Entry]] = []
    errors: list[float] = []
    for title, seeds in seed_sets:
        measured = [measurer.measure(hypergraph.indices_of(seeds)) for measurer in measurers]
        rows.append([title, *(each.spread for each in measured)])
        errors += [each.standard_error for each in measured if each.standard_error]
    notes = []
    if errors:
        notes.append(f"Decimals are means, with a standard error of up to {max(errors):.2g}.")
    return Table(("Seeds", *models), rows, notes)


@_cached
def _nearby_table(trace: Trace, seed_sets: Sequence[tuple[str, Labels]]) -> Table:
    return nearby_table(trace.hypergraph, trace.model, seed_sets)


def _distinct(seed_sets: Sequence[tuple[str, Labels]]) -> list[tuple[str, Labels]]:
    """The seed sets without repeats. Methods that chose the same seeds share a title."""
    titles: dict[Labels, dict[str, None]] = {}
    for title, seeds in seed_sets:
        titles.setdefault(tuple(sorted(seeds)), {})[title] = None
    return [(listed(list(own)), seeds) for seeds, own in titles.items() if seeds]


def _curve(shown: Shown, p: float, steps: int) -> None:
    """Shows the spread against p, and says where it first falls."""
    trace = shown.traces[0]
    curves = [_spread_by_p(each, steps) for each in shown.traces]
    drop = next((higher for higher, spread in curves[0].items() if spread < trace.spread), None)
    sentence = "These seeds reach as many at any higher p."
    if drop is not None:
        fallen = curves[0][drop]
        sentence = f"At p = {drop:g}, the spread falls from {trace.spread:,} to **{fallen:,}**."
    if trace.model.random:
        sentence += " That is in the one scenario that is shown."
    st.markdown(sentence)
    figure = fragility_figure(list(zip(shown.titles, curves, strict=True)), p)
    chart(figure, "cascade_fragility", "How far do these seeds spread at each p?")
