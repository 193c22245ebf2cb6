"""The user's own competitors on the Compare page: fixed lists, and methods at other settings."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.registry import METHODS
from hdpso_core.studies.arguments import changed, free_name
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.seed_lists import seeds_in
from hdpso_core.ui import controls
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import counted

_KEY = "compare.own"
_LIST, _METHOD = "A list of seeds", "A method at other settings"


def picker(hypergraph: Hypergraph) -> dict[str, Any]:
    """The menu of the user's own competitors. Returns them by title, as `compare` takes them."""
    own = workspace().choices.get(_KEY, {})
    label = f"Your own ({len(own)})" if own else "Your own"
    with st.popover(label, icon=":material/person_add:", key="compare.own.open"):
        for title, competitor in own.items():
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(f"**{plain(title)}**: {plain(_described(competitor))}", width="stretch")
                st.button("Remove", key=f"own.remove.{title}", on_click=_remove, args=(title,))
        kind = st.segmented_control(
            "Add",
            (_LIST, _METHOD),
            required=True,
            **controls.kept_buttons("compare.own.kind", _LIST),
        )
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            title = st.text_input(
                "Its title", max_chars=60, **controls.kept("compare.own.title", "")
            )
            pressed = st.button("Add it", type="primary")
        trouble = st.container()
        make = _list_form(hypergraph) if kind == _LIST else _method_form()
        with trouble, errors_shown():
            if pressed:
                usual = "By hand" if kind == _LIST else "Other settings"
                taken = {*METHODS, *(each.title for each in METHODS.values()), *own}
                added = {free_name(title.strip() or usual, taken): make()}
                workspace().choices |= {_KEY: own | added, "compare.own.title": ""}
                st.rerun()
    return own


def _list_form(hypergraph: Hypergraph) -> Any:
    text = st.text_area(
        "As many labels or names as k, with commas or one a line",
        placeholder=", ".join(hypergraph.names[:3]),
        **controls.kept("compare.own.seeds", ""),
    )

    def make() -> list[str]:
        if not (labels := seeds_in(text, hypergraph)):
            raise InputError("Type or paste the seeds first.")
        return list(labels)

    return make


def _method_form() -> Any:
    tunable = [name for name, method in METHODS.items() if method.parameters.declarations()]
    method = st.selectbox(
        "Method",
        tunable,
        format_func=lambda name: METHODS[name].title,
        **controls.kept_among("compare.own.method", tunable),
    )
    columns, values = st.columns(3), {}
    for place, (name, declared) in enumerate(METHODS[method].parameters.declarations().items()):
        with columns[place % 3]:
            values[name] = controls.control(declared, f"compare.own.{method}.{name}")
    return lambda: {"method": method, **changed(method, values)}


def _described(competitor: Any) -> str:
    if not isinstance(competitor, Mapping):
        return f"a list of {counted(len(competitor), 'seed')}"
    settings = [f"{name} = {value}" for name, value in competitor.items() if name != "method"]
    return f"{METHODS[competitor['method']].title} with {', '.join(settings) or 'its defaults'}"


def _remove(title: str) -> None:
    choices = workspace().choices
    choices[_KEY] = {name: each for name, each in choices[_KEY].items() if name != title}


def restore(plan: Comparison) -> None:
    """Brings back a saved comparison's own competitors, but for functions, which need Python."""
    workspace().choices[_KEY] = {
        title: list(plan.lists[title])
        if title in plan.lists
        else {"method": name, **changed(name, plan.methods[title])}
        for title, name in plan.algorithms.items()
        if title in plan.lists or name in METHODS
    }
