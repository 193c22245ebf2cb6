"""The Cascade page's controls: the view, what a click does, a rival seed set, and downloads."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import streamlit as st

from hdpso_core.cascade.measuring import Measured, measure
from hdpso_core.cascade.models.registry import as_model
from hdpso_core.cascade.trace import Trace, trace_cascade
from hdpso_core.figures.network.offline import offline_page
from hdpso_core.figures.network.panel import Highlight
from hdpso_core.figures.network.scene import View, build_scene, default_view, views_of
from hdpso_core.sources.parsing.spreadsheet import to_csv
from hdpso_core.sources.samples import SAMPLES, title_of
from hdpso_core.ui.cascade.seed_editor import Labels, offered_seed_sets, shown_seeds
from hdpso_core.ui.cascade.trace_table import trace_rows
from hdpso_core.ui.controls import bound, kept_buttons
from hdpso_core.ui.hosting import check_affordable
from hdpso_core.ui.links import SCENARIO, query_of, show_link
from hdpso_core.ui.navigation import presenting
from hdpso_core.ui.player import BY_CONTENT
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import spread_text

# The choices for what stands beside the user's seeds, other than a method's.
_ALONE, _PINNED = "Nothing", "Pinned seeds"


@dataclass(frozen=True)
class Shown:
    """The cascades on the page, each with its title: the user's, and perhaps a rival."""

    traces: tuple[Trace, ...]
    titles: tuple[str, ...]

    @property
    def headings(self) -> tuple[str, ...]:
        """What stands above two pictures side by side. Unequal numbers of seeds are given."""
        counts = [len(trace.seeds) for trace in self.traces]
        if len(counts) == 1:
            return ()
        if counts[0] == counts[1]:
            return self.titles
        pairs = zip(self.titles, counts, strict=True)
        return tuple(f"{title} (k = {count:,})" for title, count in pairs)


def shown_cascades() -> Shown:
    """Runs the cascade of the user's seeds, and that of the rival if one is chosen."""
    space = workspace()
    hypergraph, spreading = space.hypergraph, space.spreading
    as_model(spreading).check(hypergraph)
    check_affordable(hypergraph, spreading)
    scenario = space.choices.get(SCENARIO, 0) if as_model(spreading).random else 0

    def traced(labels: Labels) -> Trace:
        return trace_cascade(hypergraph, spreading, hypergraph.indices_of(labels), scenario)

    seeds = shown_seeds()
    alike = (title for title, offered in offered_seed_sets().items() if set(offered) == set(seeds))
    title = next(alike, "Your seeds")
    rivals, rival = _rivals(), space.choices.get(_key("rival"), _ALONE)
    if rival not in rivals:
        return Shown((traced(seeds),), (title,))
    return Shown((traced(seeds), traced(rivals[rival])), (title, rival))


def compare_picker(shown: Shown) -> None:
    """The menu that puts a second seed set, the rival, beside the first."""
    choices = workspace().choices
    rival = shown.titles[1] if len(shown.titles) > 1 else _ALONE
    with st.popover("Side by side", icon=":material/compare:"):
        st.caption("Beside these seeds, show:")
        with st.container(horizontal=True, gap="xsmall"):
            for option in (_ALONE, *_rivals()):
                st.button(
                    option,
                    f"cascade_beside_{option}",
                    type="primary" if option == rival else "secondary",
                    on_click=choices.update,
                    args=({_key("rival"): option},),
                )
        st.button(
            "Pin these seeds",
            icon=":material/keep:",
            on_click=choices.update,
            args=({_key("pin"): shown_seeds(), _key("rival"): _PINNED},),
        )
        st.caption("A pinned copy stays on the right, while you change the seeds on the left.")


def _rivals() -> dict[str, Labels]:
    """By title, the seed sets that can stand beside the user's."""
    rivals, choices = offered_seed_sets(), workspace().choices
    if _key("pin") in choices:
        rivals[_PINNED] = choices[_key("pin")]
    return rivals


def _key(name: str) -> str:
    """The key of one of this page's choices, for the open hypergraph."""
    return f"cascade_{name}_{workspace().hypergraph.digest}"


def view_picker(shown: Shown) -> View:
    """The buttons that choose the view.

    The default is settled once for a hypergraph, so that no click changes the view.
    """
    choices = workspace().choices
    key = _key(f"view_{len(shown.traces)}")
    views = views_of(shown.traces[0])
    if choices.get(key) not in views:
        choices[key] = default_view(shown.traces)
    picked = st.segmented_control(
        "View",
        views,
        required=True,
        label_visibility="collapsed",
        **bound(
            f"cascade_view_of_{'_'.join(views)}",
            choices[key],
            lambda view: choices.update({key: view}),
            default=choices[key],
        ),
    )
    return picked or choices[key]


def threshold_picker() -> None:
    """A slider for p, for presentation mode, which has no sidebar."""
    space = workspace()
    if "p" not in space.model.declarations():
        return
    with st.popover("Threshold", icon=":material/tune:"):
        shown = min(max(float(space.p), 0.01), 1.0)
        arguments = bound("cascade_p", shown, lambda p: setattr(space, "p", round(p, 2)))
        st.slider("Threshold p", 0.01, 1.0, step=0.01, **arguments)


def click_explains() -> bool:
    """Whether a click on a node asks why it turned, and does not change the seeds."""
    mode = st.segmented_control(
        "What a click on a node does",
        ("What if", "Why"),
        required=True,
        label_visibility="collapsed",
        **kept_buttons("cascade_click", "What if"),
    )
    return mode == "Why"


def summary(shown: Shown, view: View) -> str:
    """The sentence above the picture, in Markdown: whose seeds these are, and how far they get."""
    trace = shown.traces[0]
    count, hypergraph = len(trace.seeds), trace.hypergraph
    # In presentation mode no sidebar says what this is.
    where = ""
    if presenting():
        where = plain(f" in {title_of(hypergraph.name)} {trace.model.condition}")
    if count == 0:
        return f"No seeds yet{where}."
    whose, space = shown.titles[0], workspace()
    if whose in space.seed_sets and (raced := space.other_race_model):
        whose += plain(f", as run {raced.condition}")
    subject = f"{whose}: **{count:,} {'seed reaches' if count == 1 else 'seeds reach'}"
    if not trace.model.random:
        return f"{subject} {trace.spread:,} of {hypergraph.node_count:,} nodes**{where}."
    mean, error, _ = _measured(replace(trace, scenario=0))
    sentence = f"{subject} {spread_text(mean)} of {hypergraph.node_count:,} nodes on average**"
    sentence += f"{where} (standard error {error:.2g})."
    if view != "Chances":
        sentence += f" This is one scenario, in which they reach {trace.spread:,}."
    return sentence


@st.cache_data(max_entries=128, hash_funcs=BY_CONTENT, show_spinner="Measuring…")
def _measured(trace: Trace) -> Measured:
    return measure(trace.hypergraph, trace.model, trace.seeds)


def scenario_button(trace: Trace) -> None:
    """Plays the next scenario of a random model."""
    st.button(
        "Another scenario",
        icon=":material/casino:",
        on_click=workspace().choices.update,
        args=({SCENARIO: trace.scenario + 1},),
    )


def share_menu(shown: Shown, view: View, highlight: Highlight | None) -> None:
    """The menu with the cascade's downloads, and a link to it."""
    trace, space = shown.traces[0], workspace()
    files: dict[str, tuple[str, Callable[[], str | bytes]]] = {
        "Trace (CSV)": ("cascade.csv", lambda: to_csv(trace_rows(trace))),
        "Animation (HTML)": (
            "cascade.html",
            lambda: offline_page(build_scene(shown.traces, view, shown.headings, highlight)),
        ),
    }
    with st.popover("Share", icon=":material/share:"):
        with st.container(horizontal=True):
            for label, (name, make) in files.items():
                st.download_button(label, make, name, on_click="ignore", icon=":material/download:")
        st.caption("The animation plays offline. For a still, press PNG or SVG under the picture.")
        if space.current in SAMPLES:
            st.markdown("A link to this sample, with its k, model and seeds:")
            seeds = trace.hypergraph.labels_of(trace.seeds)
            show_link(query_of(space, seeds, trace.scenario))
        else:
            st.caption(f"Only samples have links, as nobody else has {plain(space.current)}.")
