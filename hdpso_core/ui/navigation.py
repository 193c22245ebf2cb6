"""The pages, and how to get from one to another."""

from typing import Any, NoReturn

import streamlit as st

from hdpso_core.locations import APP_FOLDER

_ICONS = {
    "optimize": "rocket_launch",
    "hypergraph": "hub",
    "cascade": "waves",
    "compare": "leaderboard",
    "sensitivity": "tune",
    "classroom": "school",
    "history": "history",
}
# Streamlit's margins would push the plot below the fold of a laptop or a projector.
_STYLE = """<style>
[data-testid=stMainBlockContainer] { padding: 4rem 2rem 3rem; }
[data-testid=stSidebarHeader] { height: 2.5rem; margin-bottom: 0; }
[data-testid=stCaptionContainer] { opacity: 0.8; }
</style>"""


def page(name: str) -> Any:
    return st.Page(
        APP_FOLDER / "pages" / f"{name}.py",
        title=name.capitalize(),
        icon=f":material/{_ICONS[name]}:",
        default=name == "optimize",
    )


def _navigate() -> Any:
    st.session_state["navigated"] = True
    return st.navigation([page(name) for name in _ICONS], position="top")


def current_page() -> Any:
    current = _navigate()
    st.set_page_config(
        page_title=f"{current.title} · HDPSO", layout="wide", initial_sidebar_state=260
    )
    st.html(_STYLE)
    return current


def guard() -> None:
    """Every page starts with this: a link to a fresh server runs the page without app.py."""
    if "navigated" not in st.session_state:
        _navigate()
        st.rerun()


def go_to(name: str) -> NoReturn:
    st.switch_page(page(name))
