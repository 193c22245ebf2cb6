"""The Compare page's presets and results."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from hdpso_core.figures import comparison as figures
from hdpso_core.figures.race import fallen_among, why_it_falls
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.findings import tables_of
from hdpso_core.sources import catalogue
from hdpso_core.sources.generators import PRESETS as GENERATED
from hdpso_core.sources.reading import read
from hdpso_core.studies import published
from hdpso_core.studies.axes import axis_text
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.plan import Study
from hdpso_core.studies.runs import Run
from hdpso_core.studies.standings import grouped
from hdpso_core.ui import controls
from hdpso_core.ui.chart import chart
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.studies import own_competitors, study_panel
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace

_PRESETS = {each.title: each for each in published.EXPERIMENTS.values()}
_CASE_FIGURES = {
    "Runs": figures.boxes,
    "Convergence": figures.mean_convergence,
    "Spread against time": figures.spread_against_time,
}
_LEGEND = (
    "Mark: **+** {0} is ahead of this method, **−** it is behind, **=** no clear difference "
    "(rank-sum test at 0.05). Two deterministic methods are not tested. Point at a column's "
    "head for its meaning."
)


def preset_menu() -> None:
    """Comes before the controls, which it sets."""
    chosen = st.menu_button(
        "Presets",
        list(_PRESETS),
        icon=":material/article:",
        help="The real data sets are downloaded on first use.",
    )
    if chosen is None:
        return
    preset, space = _PRESETS[chosen], workspace()
    with errors_shown(), st.spinner("Fetching the hypergraphs"):
        hypergraphs = [_published(name) for name in preset.hypergraphs]
        names = [space.add(hypergraph) for hypergraph in hypergraphs]
        for name, hypergraph in zip(names, hypergraphs, strict=True):
            space.held[name].p = published.threshold_of(hypergraph.name)
        # On the curves over k, our two methods would take most of the time.
        methods = preset.methods if len(preset.ks) > 1 else preset.methods_with_ours()
        controls.reset_parameters()
        space.choices |= {
            "compare.hypergraphs": names,
            "compare.ks": axis_text(preset.ks),
            "compare.methods": list(methods),
            "compare.own": {},
            "compare.runs": Comparison.runs,
            "compare.equal": False,
        }
        st.rerun()


def _published(name: str) -> Hypergraph:
    """By name alone: a page never looks for a file of that name in the server's folder."""
    if entry := catalogue.find(name):
        return read(catalogue.fetch(entry).read_bytes(), entry.file).hypergraph
    return GENERATED[name].generate()


def results(job: Job, wanted: Study | None) -> None:
    study_panel.live(job, lambda: _draw(job, wanted))


def _draw(job: Job, wanted: Study | None) -> None:
    plan = job.study.plan
    assert isinstance(plan, Comparison)
    top = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        views = ["Table", "Spread against k", *_CASE_FIGURES]
        view = st.segmented_control(
            "Show",
            views,
            required=True,
            label_visibility="collapsed",
            **controls.kept_buttons("compare.view", "Table"),
        )
        reference = workspace().choices.get("compare.reference", "")
        reference = reference if reference in plan.methods else next(iter(plan.methods))
        if view == "Table":
            st.selectbox(
                "Test against",
                list(plan.methods),
                format_func=lambda name: plan.method(name).title,
                width=200,
                **controls.kept_among("compare.reference", list(plan.methods)),
            )
        else:
            name = _narrowed("Hypergraph", "compare.shown", list(plan.thresholds), 200)
            k = _narrowed("k", "compare.k", list(plan.ks), 90) if view in _CASE_FIGURES else None
    found = study_panel.found_by(job, reference=reference)
    with top:
        study_panel.status(Comparison.kind, job, wanted, reference=reference)
    tables = tables_of(found)
    with st.container():
        if view != "Table":
            _figure(view, [run for run in found.runs if run.hypergraph == name], name, k)
        elif tables:
            st.caption(_LEGEND.format(plain(plan.method(reference).title)))
            for heading, table in tables.items():
                if heading != "Results":
                    st.markdown(f"**{heading}**, with each run averaged over k")
                study_panel.show_table(
                    table.visible("Hypergraph", "k", "p"),
                    "content" if len(table.rows) < 15 else 460,
                )
        st.caption(plain(plan.question + _thresholds(plan)))
    study_panel.take_away(job, tables.get("Results"))


def _thresholds(plan: Comparison) -> str:
    ps = set(plan.thresholds.values())
    return f" The threshold p is {min(ps):g}." if len(ps) == 1 else ""


def _narrowed(label: str, key: str, options: list[Any], width: int) -> Any:
    if len(options) == 1:
        return options[0]
    return st.selectbox(label, options, width=width, **controls.kept_among(key, options))


def _figure(view: str, runs: list[Run], name: str, k: int | None) -> None:
    if k is None and len({run.k for run in runs}) == 1:
        st.info("This needs more than one k. Type a range, such as 4:12, under **Values of k**.")
    elif k is None and runs:
        chart(figures.spread_against_k(runs), "compare.figure", f"{view} in {name}")
    elif k is not None and (methods := grouped(runs).get((name, k))):
        chart(_CASE_FIGURES[view](methods), "compare.figure", f"{view} in {name} at k = {k}")
        if view != "Runs":
            st.caption(plain(why_it_falls(fallen_among(runs))))
    else:
        st.info("No run of this case has finished yet.")


def restore(plan: Comparison, names: Mapping[str, str]) -> tuple[str, str]:
    space = workspace()
    ours = {name: own for name, own in plan.methods.items() if name not in plan.algorithms}
    study_panel.set_controls(plan, ours)
    own_competitors.restore(plan)
    for name, p in plan.thresholds.items():
        space.held[names[name]].p = p
    space.choices |= {
        "compare.hypergraphs": [names[name] for name in plan.thresholds],
        "compare.ks": axis_text(plan.ks),
        "compare.methods": list(ours),
        "compare.runs": plan.runs,
        "compare.equal": plan.equal_time is not None,
        "compare.seconds": plan.equal_time or 1.0,
    }
    return "compare", plan.kind
