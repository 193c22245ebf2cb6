"""The Compare page's controls: what is compared, where, and with which budget."""

from functools import partial
from typing import Any

import streamlit as st

from hdpso_core.cascade.models.registry import Spreading, as_model
from hdpso_core.sources.samples import title_of
from hdpso_core.studies.axes import parse_axis
from hdpso_core.studies.runs.run import EVALUATIONS, TIME_LIMIT
from hdpso_core.ui import controls
from hdpso_core.ui.controls import bound, kept
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace

_BUDGETS = {"own": "Each its own budget", "time": "Equal time", "evaluations": "Equal evaluations"}


def hypergraph_picker() -> list[str]:
    """The names of the hypergraphs to compare on."""
    space, key = workspace(), "compare.hypergraphs"
    space.choices[key] = [
        name for name in space.choices.get(key, ()) if name in space.open_hypergraphs
    ]
    chosen = st.multiselect(
        "Hypergraphs",
        list(space.open_hypergraphs),
        format_func=title_of,
        wrap=True,
        placeholder=title_of(space.current),
        help="By default the current one. Load more on the Hypergraph page.",
        **controls.kept_buttons(key, []),
    )
    return chosen or [space.current]


def threshold_controls(names: list[str]) -> None:
    """For one hypergraph, p may be an axis. Of several, each has its own."""
    space = workspace()
    if len(names) == 1:
        st.text_input(
            "Values of p",
            placeholder=f"{space.open_hypergraphs[names[0]].p:g}",
            help="One threshold, or a range such as 0.5:0.8:0.1.",
            **kept("compare.ps", ""),
        )
        return
    with st.popover("Each p", icon=":material/percent:", width="stretch"):
        for name in names:
            opened = space.open_hypergraphs[name]
            st.number_input(
                plain(title_of(name)),
                step=0.05,
                format="%g",
                **bound(f"p.{name}", opened.p, partial(setattr, opened, "p")),
            )


def spreadings(names: list[str]) -> list[Spreading]:
    """The sidebar's model, with each of the thresholds that `threshold_controls` has set."""
    space = workspace()
    model = as_model(space.spreading)
    if "p" not in model.declarations():
        return [model]
    thresholds = [space.open_hypergraphs[name].p for name in names]
    if len(names) == 1 and (text := space.choices.get("compare.ps", "").strip()):
        thresholds = parse_axis("hdpso", "p", text)
    return [model.varied({"p": p}) for p in thresholds]


def budget_controls() -> dict[str, Any]:
    """What a run may spend, as arguments of `Comparison.checked`."""
    was_timed = workspace().choices.get("compare.equal")  # As earlier versions kept it.
    budget = st.selectbox(
        "Budget",
        _BUDGETS,
        format_func=_BUDGETS.__getitem__,
        label_visibility="collapsed",
        width=190,
        **controls.kept_among("compare.budget", _BUDGETS, "time" if was_timed else "own"),
    )
    look: dict[str, Any] = {"label_visibility": "collapsed", "width": 95}
    if budget == "time":
        arguments = kept("compare.seconds", TIME_LIMIT.default)
        seconds = st.number_input("Seconds a run", step=0.5, format="%g", **look, **arguments)
        st.text("s a run")
        return {"equal_time": seconds}
    if budget == "evaluations":
        arguments = kept("compare.evaluations", EVALUATIONS.default)
        evaluations = st.number_input("Evaluations a run", step=10_000, **look, **arguments)
        st.text("a run", help=EVALUATIONS.help)
        return {"equal_evaluations": evaluations}
    return {}
