"""The Sensitivity page's four questions. Each form returns a function that makes its study."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from hdpso_core.sources.generators import PRESETS
from hdpso_core.studies import published
from hdpso_core.studies.arguments import nodes_for
from hdpso_core.studies.kinds.screening import POINT_COUNTS, RANGES, Screening, sample_points
from hdpso_core.studies.kinds.sweep import Sweep, axes_of, parse_axis, suggested_range
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.plan import RUNS, Study
from hdpso_core.ui import controls
from hdpso_core.ui.controls import kept, kept_among
from hdpso_core.ui.workspace import workspace

Maker = Callable[[], Study]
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
        axes = {name: parse_axis(method, name, text) for name, text in ranges.items()}
        settings = (
            controls.values_of(method),
            axes,
            runs,
            controls.random_seed(),
            controls.time_limit(),
        )
        return Study.on(Sweep(space.current, space.k, space.p, method, *settings), space.hypergraph)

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


def _vary() -> Maker:
    _paper_presets()
    method = controls.one_method("sweep.method", "hdpso")
    axes, ranges = axes_of(method), {}
    for label, key, default in (("Vary", "first", "tau"), ("and", "second", "pl")):
        options = [_NOTHING] * (key == "second") + [name for name in axes if name not in ranges]
        left, right = st.columns([4, 3], gap="xsmall")
        name = left.selectbox(
            label,
            options,
            format_func=lambda name: axes[name].title if name else "Nothing else",
            **kept_among(f"sweep.{key}", options, default),
        )
        if name:
            suggested = suggested_range(
                axes[name], name, workspace().k, workspace().hypergraph.node_count
            )
            ranges[name] = right.text_input(
                "Values" if key == "first" else "Its values",
                help=_RANGE_HELP,
                **kept(f"sweep.range.{name}", suggested),
            )
    runs = _runs("sweep.runs", 10)
    controls.more_settings([method])
    return _sweep_maker(method, ranges, runs)


def _tipping() -> Maker:
    method, space = controls.one_method("tipping.method", "hdpso-plus"), workspace()
    ranges = {
        name: st.text_input(
            f"Values of {name}",
            help=_RANGE_HELP,
            **kept(
                f"tipping.range.{name}",
                suggested_range(declared, name, space.k, space.hypergraph.node_count),
            ),
        )
        for name, declared in axes_of(method).items()
        if name in ("k", "p")
    }
    runs = _runs("tipping.runs", 1)
    controls.more_settings([method])
    return _sweep_maker(method, ranges, runs)


def _screening() -> Maker:
    points = st.select_slider("Settings to sample", POINT_COUNTS, **kept("screening.points", 128))
    controls.more_settings(["hdpso"], timed=False)
    declared = axes_of("hdpso")
    st.caption(
        "Sampled: "
        + ", ".join(f"{declared[name].symbol} {low}–{high}" for name, (low, high) in RANGES.items())
        + "."
    )

    def make() -> Study:
        space, seed = workspace(), controls.random_seed()
        plan = Screening(
            space.current,
            space.k,
            space.p,
            controls.values_of("hdpso"),
            sample_points(points, seed),
            random_seed=seed,
        )
        return Study.on(plan, space.hypergraph)

    return make


def _target() -> Maker:
    percent = st.slider(
        "Share of nodes to reach", 1, 100, format="%d%%", **kept("target.percent", 50)
    )
    method = controls.one_method("target.method", "hdpso-plus")
    controls.more_settings([method], timed=False)

    def make() -> Study:
        space = workspace()
        nodes = nodes_for(space.hypergraph, percent / 100)
        plan = Target(
            space.current,
            space.p,
            nodes,
            method,
            controls.values_of(method),
            controls.random_seed(),
        )
        return Study.on(plan, space.hypergraph)

    return make


@dataclass(frozen=True)
class Question:
    title: str
    invitation: str
    form: Callable[[], Maker]


# By the name of the panel that shows each.
QUESTIONS = {
    "sweep": Question(
        "Vary one or two settings",
        "See how the spread changes with one setting, as a curve, or with two, as a heat map.",
        _vary,
    ),
    "screening": Question(
        "Which parameters matter?",
        "Vary HDPSO's ω, c₁, c₂, τ and p_l together, and tell real effects from noise.",
        _screening,
    ),
    "tipping": Question(
        "The tipping point",
        "Map the spread over k and p, and see where a small cascade turns into a large one.",
        _tipping,
    ),
    "target": Question(
        "How many seeds do I need?",
        "Find the fewest seeds that reach a share of all nodes, and who they are.",
        _target,
    ),
}
