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
_ICON = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
<path d="M16 9 8 23h16z" fill="#a8cfec" stroke="#a8cfec" stroke-width="14" stroke-linejoin="round"/>
<circle cx="16" cy="9" r="4.5" fill="#d55e00"/><circle cx="8" cy="23" r="4" fill="#1f7fc4"/>
<circle cx="24" cy="23" r="4" fill="#1f7fc4"/></svg>"""
# Streamlit's margins would push the plot below the fold of a laptop or a projector.
_STYLE = """<style>
[data-testid=stMainBlockContainer] { padding: 4rem 2rem 3rem; }
[data-testid=stSidebarHeader] { height: 2.5rem; margin-bottom: 0; }
/* No blue has contrast both under white text and on a dark page, so there its text is dark. */
[data-testid^=stBaseButton-primary]:enabled, [data-testid=stMultiSelect] [data-tag] {
  color: light-dark(#fff, #0e1117); }
/* Streamlit's own Stop, shown in any slow rerun, would cut the page short and stop no study. */
[data-testid=stStatusWidget] button { display: none; }
[data-testid=stCaptionContainer] { opacity: 0.8; }
[data-testid=stHorizontalBlock]:has(.st-key-start) > :first-child { flex-basis: 40%; }
[data-testid=stColumn]:has(.st-key-start) { flex: 0 0 max(250px, 28%); }
@media (max-width: 640px) {
  [data-testid=stMainBlockContainer] { padding: 4rem 1rem 7rem; }
  [data-testid=stColumn]:has(.st-key-start) { flex: 1 0 100%; }
  .st-key-start { position: fixed; inset: auto 0 0; z-index: 99; padding: 0.6rem 1rem;
    background: Canvas; border-top: 1px solid #8a8f9860; }
  [data-testid=stButtonGroup] button { margin: 0 4px 0 0; border-radius: 0.5rem; } }
</style>"""
_TO_THE_TOP = """<script>document.querySelector("[data-testid=stMain]").scrollTo(0, 0)</script>"""


def page(name: str) -> Any:
    return st.Page(
        APP_FOLDER / "pages" / f"{name}.py",
        title=name.capitalize(),
        icon=f":material/{_ICONS[name]}:",
        default=name == "optimize",
    )


def _navigate() -> Any:
    st.session_state["navigated"] = True
    # Without an icon of its own, and first, the browser would fetch a page's icon from Google.
    st.set_page_config(page_icon=_ICON, layout="wide", initial_sidebar_state=260)
    return st.navigation([page(name) for name in _ICONS], position="top")


def current_page() -> Any:
    current = _navigate()
    st.set_page_config(page_title=f"{current.title} · HDPSO", page_icon=_ICON)
    st.html(_STYLE)
    return current


def guard() -> None:
    """Every page starts with this: a link to a fresh server runs the page without app.py."""
    if "navigated" not in st.session_state:
        _navigate()
        st.rerun()


def go_to(name: str) -> NoReturn:
    st.session_state["jumped"] = True
    st.switch_page(page(name))


def land() -> None:
    """After `go_to`, the new page would stay scrolled as far down as the old one was."""
    if st.session_state.pop("jumped", False):
        st.html(_TO_THE_TOP, unsafe_allow_javascript=True)
