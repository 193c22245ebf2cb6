"""The Sensitivity page's sweeps: of any one or two settings, and over k and p."""

from collections.abc import Mapping

import streamlit as st

from hdpso_core.cascade.models.model import Model
from hdpso_core.figures import sensitivity as figures
from hdpso_core.sources.generators import PRESETS
from hdpso_core.studies import published
from hdpso_core.studies.axes import axes_of, axis_text, parse_axis, suggested_range
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.plan import RUNS, Study
from hdpso_core.ui import controls
from hdpso_core.ui.chart import chart
from hdpso_core.ui.controls import kept, kept_among, kept_buttons
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.studies import study_panel
from hdpso_core.ui.studies.study_panel import Maker
from hdpso_core.ui.workspace import workspace

_NOTHING = ""
_RANGE_HELP = "first:last:step, or a list such as 1, 1.5, 2"


def _runs(key: str, default: int) -> int:
    return st.number_input(
        "Runs a cell",
        1,
        int(RUNS.high),
        help="Every cell uses the same random seeds.",
        **kept(key, default),
    )


def _sweep_maker(method: str, ranges: dict[str, str], runs: int) -> Maker:
    def make() -> Study:
        space = workspace()
        axes = {name: parse_axis(method, name, text, space.model) for name, text in ranges.items()}
        return Sweep.checked(
            space.hypergraph,
            space.k,
            space.spreading,
            axes,
            method,
            controls.values_of(method),
            runs=runs,
            random_seed=controls.random_seed(),
            time_limit=controls.time_limit(),
        )

    return make


def _paper_presets() -> None:
    space = workspace()
    with st.popover("The paper's studies", icon=":material/article:", width="stretch"):
        name = st.radio("On", [*published.ABLATION_HYPERGRAPHS, "The current hypergraph"])
        for title, (fixed, ranges) in published.SENSITIVITY.items():
            if st.button(title, width="stretch"):
                if name in PRESETS:
                    space.add(PRESETS[name].generate())
                    space.k, space.p = published.K, published.SYNTHETIC_P
                space.use_papers_model()
                controls.reset_parameters()
                controls.set_values("hdpso", fixed)
                first, second = [*ranges, _NOTHING][:2]
                space.choices |= {
                    "sweep.method": "hdpso",
                    "sweep.first": first,
                    "sweep.second": second,
                }
                space.choices |= {f"sweep.range.{axis}": text for axis, text in ranges.items()}
                st.rerun()


def form() -> Maker:
    """The controls of a sweep. Returns what makes the study that they describe."""
    _paper_presets()
    method = controls.one_method("sweep.method", "hdpso")
    axes, ranges = axes_of(method, workspace().model), {}
    for label, key, default in (("Vary", "first", "tau"), ("and", "second", "pl")):
        options = [name for name in axes if name not in ranges]
        if key == "second":
            options.insert(0, _NOTHING)
        box = st.container(gap="xxsmall")
        name = box.selectbox(
            label,
            options,
            format_func=lambda name: axes[name].title if name else "Nothing else",
            **kept_among(f"sweep.{key}", options, default),
        )
        if name:
            suggested = suggested_range(
                axes[name], name, workspace().k, workspace().hypergraph.node_count
            )
            ranges[name] = box.text_input(
                "Values" if key == "first" else "Its values",
                help=_RANGE_HELP,
                **kept(f"sweep.range.{name}", suggested),
            )
    runs = _runs("sweep.runs", 10)
    controls.more_settings([method])
    return _sweep_maker(method, ranges, runs)


def main_setting(model: Model) -> str:
    """The setting that a map has beside k: p, or whichever the model declares first."""
    return next(iter(model.axes()))


def tipping_form() -> Maker:
    """The controls of a sweep over k and the model's main setting."""
    method, space = controls.one_method("tipping.method", "hdpso-plus"), workspace()
    ranges = {
        name: st.text_input(
            f"Values of {declared.symbol or name}",
            help=_RANGE_HELP,
            **kept(
                f"tipping.range.{name}",
                suggested_range(declared, name, space.k, space.hypergraph.node_count),
            ),
        )
        for name, declared in axes_of(method, space.model).items()
        if name in ("k", main_setting(space.model))
    }
    runs = _runs("tipping.runs", 1)
    controls.more_settings([method])
    return _sweep_maker(method, ranges, runs)


def draw(panel: str, job: Job, plan: Sweep) -> None:
    """The sweep's figure, from which a cell can be taken to Optimize."""
    cells, plot = job.derived("cells", plan.cells), st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        measure = st.segmented_control(
            "Show",
            figures.MEASURES,
            required=True,
            format_func=str.capitalize,
            label_visibility="collapsed",
            **kept_buttons(f"{panel}.measure", "spread"),
        )
        place = st.selectbox(
            "Take a setting to Optimize",
            range(len(cells)),
            None,
            lambda at: plan.described(cells[at].values),
            key=f"{panel}.cell",
            placeholder="Click a cell, or choose one, to see its first run on Optimize",
            label_visibility="collapsed",
            disabled=bool(plan.algorithm),
        )
    with plot:
        clicked = chart(
            figures.sweep_figure(plan, cells, measure),
            f"{panel}.figure",
            plan.question,
            clickable=not plan.algorithm,
        )
    if clicked:
        place = clicked["customdata"]
    if isinstance(place, int) and 0 <= place < len(cells):
        study_panel.show_on_optimize(job, plan.settings()[place])


def restore(plan: Sweep, names: Mapping[str, str]) -> tuple[str, str]:
    """Sets the controls as a saved sweep has them. A user's function has none."""
    study_panel.set_controls(plan, {} if plan.algorithm else {plan.method: plan.values})
    panel = "tipping" if list(plan.axes) == ["k", main_setting(plan.model)] else plan.kind
    first, second = [*plan.axes, _NOTHING][:2]
    chosen = {"method": plan.method, "runs": plan.runs, "first": first, "second": second}
    chosen |= {f"range.{name}": axis_text(values) for name, values in plan.axes.items()}
    workspace().choices |= {f"{panel}.{key}": value for key, value in chosen.items()}
    return "sensitivity", panel
