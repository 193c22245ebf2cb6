"""Inspecting the current hypergraph. What is costly is measured in the background."""

import re
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.errors import InputError
from hdpso_core.figures.distributions import distribution
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.sources import catalogue, writing
from hdpso_core.sources.samples import SAMPLES, title_of
from hdpso_core.topology import measures
from hdpso_core.topology.components import largest_component
from hdpso_core.ui.chart import chart
from hdpso_core.ui.hypergraph.inbox import inbox
from hdpso_core.ui.hypergraph.node_table import nodes_csv
from hdpso_core.ui.player import cascade_player
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import Workspace

_MEASURERS = ThreadPoolExecutor(2)
_BY_DIGEST: dict[Any, Any] = {Hypergraph: lambda hypergraph: hypergraph.digest}
_FIRST_WAIT = 0.2  # Seconds. Most hypergraphs are measured by then, and the page is drawn once.
_DISTRIBUTIONS = {
    "Degree": "How many neighbours the nodes have",
    "Hyperdegree": "How many hyperedges the nodes are in",
    "Size": "How many nodes the hyperedges hold",
}
_EXPORTS = {
    "hif": ("HIF (.json)", "Keeps everything. For HyperNetX, XGI and other libraries."),
    "memberships": ("Membership table (.csv)", "One row a membership. For spreadsheets."),
    "list": ("Hyperedge list (.txt)", "One hyperedge a line. For people and for scripts."),
}


@dataclass(frozen=True)
class Measured:
    """What is slow to work out about a hypergraph."""

    topology: measures.Topology
    degrees: Indices


def measured(hypergraph: Hypergraph) -> Measured | None:
    """The hypergraph's measures, or None while they are worked out. The page then reruns."""
    future = _measuring(hypergraph)
    with st.container():
        if not future.done():
            st.fragment(lambda: st.rerun() if future.done() else None, run_every=0.5)()
            return None
    return future.result()


@st.cache_resource(max_entries=64, hash_funcs=_BY_DIGEST, show_spinner=False)
def _measuring(hypergraph: Hypergraph) -> Future[Measured]:
    future = _MEASURERS.submit(lambda: Measured(measures.measure(hypergraph), hypergraph.degrees))
    wait([future], _FIRST_WAIT)
    return future


def heading(space: Workspace, found: Measured | None) -> None:
    """Shows the name and credits, and the buttons to cut, export and remove."""
    name, sample = space.current, SAMPLES.get(space.current)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(title_of(name))}**", width="stretch")
        has_several_components = found is not None and found.topology.components > 1
        if has_several_components and st.button(
            "Cut to the largest component",
            icon=":material/content_cut:",
            help="Adds a copy without the other components. This one stays in the sidebar.",
        ):
            _cut(space)
        with st.popover("Export", icon=":material/download:"):
            _exports(space.hypergraph)
        if not sample:
            st.button(
                "Remove",
                icon=":material/delete:",
                on_click=partial(setattr, inbox(), "removing", name),
            )
    upload, entry = space.open_hypergraphs[name].upload, catalogue.find(name)
    if sample:
        st.caption(plain(sample.source))
    elif entry and upload and len(upload.files[0][1]) == entry.size:
        st.caption(plain(f"{entry.description}. {entry.credits}. {entry.terms}"))


def _cut(space: Workspace) -> None:
    whole, k = space.hypergraph, space.k
    space.add(largest_component(whole).renamed(f"{space.current}, largest component"))
    space.k = min(k, space.hypergraph.node_count)
    st.rerun()


def _exports(hypergraph: Hypergraph) -> None:
    for format, (title, purpose) in _EXPORTS.items():
        possible, notices = _exportable(hypergraph, format)
        st.download_button(
            title,
            partial(writing.write, hypergraph, format),
            _file_stem(hypergraph) + writing.EXTENSIONS[format],
            on_click="ignore",
            disabled=not possible,
            width="stretch",
        )
        st.caption(plain(" ".join([purpose, *notices])))
    st.download_button(
        "Nodes and their degrees (.csv)",
        partial(nodes_csv, hypergraph),
        f"{_file_stem(hypergraph)}-nodes.csv",
        on_click="ignore",
        width="stretch",
    )


@st.cache_data(max_entries=192, hash_funcs=_BY_DIGEST, show_spinner=False)
def _exportable(hypergraph: Hypergraph, format: str) -> tuple[bool, tuple[str, ...]]:
    try:
        writing.check_writable(hypergraph, format)
    except InputError as error:
        return False, (str(error),)
    return True, writing.losses(hypergraph, format)


def _file_stem(hypergraph: Hypergraph) -> str:
    stem = re.sub(r"(\.[A-Za-z]{2,5})+$", "", hypergraph.name)
    return re.sub(r"[^\w.]+", "-", stem).strip("-.") or "hypergraph"


def picture(space: Workspace) -> None:
    """Draws the hypergraph, as a cascade with no seeds."""
    p = space.p if 0 < space.p <= 1 else 0.5
    cascade_player(trace_cascade(space.hypergraph, p, []), "hypergraph.picture", height=400)


def topology_table(hypergraph: Hypergraph, found: Measured | None) -> None:
    """Shows every measure. The counts come at once, and the rest when they are `found`."""
    cheap = {key: measures.show_number(value) for key, value in measures.counts(hypergraph).items()}
    rows = "".join(
        f"<tr><th scope=row>{measure.title} <i>{measure.symbol}</i><small>{measure.meaning}</small>"
        f"</th><td>{found.topology.shown(key) if found else cheap.get(key, 'measuring…')}</td></tr>"
        for key, measure in measures.MEASURES.items()
    )
    st.html(f"{_TABLE_STYLE}<table class=hdpso-topology aria-label=Topology>{rows}</table>")


_TABLE_STYLE = """<style>
.hdpso-topology { width: 100%; border-collapse: collapse; line-height: 1.2; }
.hdpso-topology tr + tr { border-top: 1px solid #8a8f9838; }
.hdpso-topology th { padding: 0.25rem 0; font-weight: normal; text-align: left; }
.hdpso-topology small { display: block; opacity: 0.75; }
.hdpso-topology td { font-weight: 600; text-align: right; white-space: nowrap; }
</style>"""


def distributions(hypergraph: Hypergraph, found: Measured | None) -> None:
    """Plots the distributions of degree, hyperdegree and size."""
    shown = {
        "Degree": (found.degrees if found else None, "Nodes"),
        "Hyperdegree": (hypergraph.hyperdegrees, "Nodes"),
        "Size": (hypergraph.sizes, "Hyperedges"),
    }
    for column, (quantity, (values, things)) in zip(st.columns(3), shown.items(), strict=True):
        with column:
            st.caption(_DISTRIBUTIONS[quantity], text_alignment="center")
            if values is None:
                st.caption("Counting neighbours…")
                continue
            figure = distribution(values, quantity, things)
            figure["layout"]["uirevision"] = hypergraph.digest
            chart(figure, f"hypergraph.{quantity.lower()}", f"{things} by {quantity.lower()}")
