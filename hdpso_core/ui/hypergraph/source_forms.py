"""The ways to get a hypergraph: samples, data sets, files, text and generators."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import NoReturn

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.sources import catalogue, writing
from hdpso_core.sources.generators import FAMILIES, PRESETS, Recipe
from hdpso_core.sources.loading import file_bytes
from hdpso_core.sources.samples import SAMPLES
from hdpso_core.sources.template import template_workbook
from hdpso_core.ui import hosting
from hdpso_core.ui.controls import bound, kept, kept_among, kept_buttons
from hdpso_core.ui.hypergraph.inbox import Source, inbox, take
from hdpso_core.ui.hypergraph.upload import drop_box
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace

_OPEN_FORM = "source.form"
_MOST_EDITABLE = 20_000  # Memberships. More would make the text box slow.
_EXAMPLE = "Chess: Ana, Bo, Cy\nChoir: Cy, Di, Eli\nRobotics: Ana, Di"
_FIRST_RECIPE = asdict(next(iter(PRESETS.values())))


def picker() -> Callable[[], None] | None:
    """Shows the ways to get a hypergraph, and returns the form of the chosen one, if any."""
    chosen = st.segmented_control(
        "Get a hypergraph",
        _FORMS,
        wrap=True,
        format_func=lambda name: f":material/{_FORMS[name][0]}: {name}",
        label_visibility="collapsed",
        **kept_buttons(_OPEN_FORM, None),
    )
    return _FORMS[chosen][1] if chosen else None


def show(form: Callable[[], None]) -> None:
    """Shows a form that `picker` returned."""
    with st.container(border=True), errors_shown():
        form()


def _close() -> None:
    workspace().choices[_OPEN_FORM] = None


def _finish() -> NoReturn:
    """Closes the form and reruns, since the sidebar was drawn before the new hypergraph came."""
    _close()
    st.rerun()


def _samples() -> None:
    for column, sample in zip(st.columns(len(SAMPLES)), SAMPLES.values(), strict=True):
        if column.button(plain(sample.title), width="stretch"):
            workspace().current = sample.name
            _finish()
        column.caption(plain(f"{sample.description}\n{sample.source}"))


def _data_sets() -> None:
    entries = catalogue.CATALOGUE
    choice, action = st.columns([3, 1], vertical_alignment="bottom")
    name = choice.selectbox(
        "Data set",
        entries,
        format_func=lambda name: f"{name}  ({entries[name].nodes:,} nodes)",
        **kept_among("source.entry", entries),
    )
    entry = entries[name]
    label = "Open" if catalogue.local_copy(entry) else f"Download {entry.size / 1000:,.0f} kB"
    pressed = action.button(label, type="primary", width="stretch")
    threshold = f" The paper uses p = {entry.p}." if entry.p else ""
    st.markdown(f"{plain(entry.description)}: {entry.hyperedges:,} hyperedges.{threshold}")
    st.caption(plain(f"{entry.credits}. {entry.terms}"))
    if pressed:
        bar = st.progress(0.0, "Fetching…")

        def advance(done: int, total: int) -> None:
            bar.progress(done / total, f"{done / 1000:,.0f} of {total / 1000:,.0f} kB")

        try:
            file = entry.file, file_bytes(catalogue.fetch(entry, advance))
            take(Source((file,), of_user=False))
        finally:
            bar.empty()
        _finish()


def _upload() -> None:
    drop_box(
        "A table of who is in which group, a form's export, a list of groups or a network file. "
        "Several files can go in together.",
        "page",
        _close,
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            "Excel, OpenDocument, CSV and text; HIF and other JSON; GraphML, GEXF, GML, Pajek, "
            "UCINET, KONECT, hMETIS and Matrix Market; gene sets and bibliographies."
        )
        st.download_button(
            "Get a template workbook",
            template_workbook,
            "people-and-groups.xlsx",
            icon=":material/table:",
            help="No file yet? Fill this one in, with a row for each person in each group.",
            on_click="ignore",
        )


def _text() -> None:
    space = workspace()
    text = st.text_area(
        "One hyperedge a line, or cells copied from a spreadsheet",
        placeholder=_EXAMPLE,
        height=150,
        **kept("source.text", ""),
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name", max_chars=80, width=260, **kept("source.name", "My groups"))
        use = st.button("Use this text", type="primary")
        edit = st.button("Edit a copy of the current one")
    for notice in space.choices.get("source.losses", ()):
        st.caption(notice)
    if edit:
        if space.hypergraph.membership_count > _MOST_EDITABLE:
            raise InputError(
                f"More than {_MOST_EDITABLE:,} memberships are too many to edit here. Export the "
                "hypergraph, and upload it again when you have edited it."
            )
        space.choices |= {
            "source.text": writing.write(space.hypergraph, "list").decode(),
            "source.name": f"{space.current[:70]}, edited",
            "source.losses": writing.losses(space.hypergraph, "list"),
        }
        st.rerun()
    if use:
        space.choices["source.losses"] = ()
        if not text.strip():
            raise InputError("Type or paste some hyperedges first, such as “Ana, Bo, Cy”.")
        file = name.strip().replace("/", "∕") or "My groups", text.encode(errors="replace")
        take(source := Source((file,), of_user=False))
        if all(attempt.source != source for attempt in inbox().waiting):
            _finish()


def _generator() -> None:
    choices = workspace().choices
    recipe = Recipe(**choices.get("source.recipe", _FIRST_RECIPE))

    def setting(field: str, **start: object) -> dict:
        def keep(value: object) -> None:
            choices["source.recipe"] = choices.get("source.recipe", _FIRST_RECIPE) | {field: value}

        value = asdict(recipe)[field]
        real = field in ("hyperdegree", "exponent")
        return {
            "width": 170,
            **bound(f"source.{field}", float(value) if real else value, keep, **start),
        }

    with st.container(horizontal=True):
        known = PRESETS.get(recipe.name) == recipe
        preset = bound(
            "source.preset",
            recipe.name if known else None,
            lambda name: choices.update({"source.recipe": asdict(PRESETS.get(name, recipe))}),
            index=list(PRESETS).index(recipe.name) if known else None,
        )
        st.selectbox("The paper's settings", PRESETS, placeholder="Your own", width=200, **preset)
        st.selectbox(
            "Family",
            FAMILIES,
            format_func=FAMILIES.__getitem__,
            **setting("family", index=list(FAMILIES).index(recipe.family)),
        )
        number = partial(st.number_input, step=1)
        number("Nodes N", **setting("nodes"))
        number("Hyperedges M", **setting("edges"))
        if recipe.family == "er":
            number("Mean hyperdegree ⟨k⟩", step=0.5, format="%g", **setting("hyperdegree"))
        elif recipe.family == "sf":
            tail = "Of the power law. The nearer to 0, the more hubs."
            number("Exponent λ", step=0.1, format="%g", help=tail, **setting("exponent"))
            number("Largest size", **setting("largest_size"))
        else:
            number("Size m", **setting("size"))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        random_seed = number("Random seed", width=200, **kept("source.random_seed", 0))
        pressed = st.button("Generate it", type="primary")
        cut = st.checkbox("Keep only the largest component", **kept("source.cut", True))
    if pressed:
        with st.spinner("Generating…"), hosting.bounded():
            hypergraph = recipe.generate(random_seed, whole=not cut)
        workspace().add(hypergraph.renamed(_generated_name(recipe, random_seed, cut)))
        _finish()


def _generated_name(recipe: Recipe, random_seed: int, cut: bool) -> str:
    """A name that says what is unusual, since a preset's bare name must mean one hypergraph."""
    name = f"{recipe.name}, seed {random_seed}" if random_seed else recipe.name
    if not cut:
        name += ", whole"
    if recipe.family == "sf" and recipe.largest_size != Recipe.largest_size:
        name += f", sizes to {recipe.largest_size}"
    return name


_FORMS = {
    "Samples": ("category", _samples),
    "Data sets": ("dataset", _data_sets),
    "Upload": ("upload", _upload),
    "Paste or edit": ("edit", _text),
    "Generate": ("casino", _generator),
}
