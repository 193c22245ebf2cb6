"""The pages, how to get from one to another, and presentation mode."""

from functools import cache
from typing import Any, NoReturn

import streamlit as st

from hdpso_core.locations import APP_FOLDER
from hdpso_core.methods.registry import METHODS
from hdpso_core.sources.samples import title_of
from hdpso_core.ui.chart import UI_ASSETS, preload_plotly
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace

_ICONS = {
    "optimize": "rocket_launch",
    "campaign": "campaign",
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
# On a phone the sidebar holds the list of pages, and so stays.
_NO_SIDEBAR = """@media (min-width: 768px) {
  [data-testid=stSidebar], [data-testid=stExpandSidebarButton] { display: none; } }"""
_PRESENT_HELP = (
    "For a projector: large type and no sidebar. The arrow keys and Space step, P plays, "
    "and A to D answer a lesson's question."
)
_PAGES_THAT_RUN_STUDIES = ("Optimize", "Campaign", "Compare", "Sensitivity")
_ARRIVAL_NOTE = "arrival note"
_TO_THE_TOP = """<script>document.querySelector("[data-testid=stMain]").scrollTo(0, 0)</script>"""


def page(name: str) -> Any:
    """The page whose script has this name."""
    return st.Page(
        APP_FOLDER / "pages" / f"{name}.py",
        title=name.capitalize(),
        icon=f":material/{_ICONS[name]}:",
        default=name == "optimize",
    )


def _navigate() -> Any:
    st.session_state["navigated"] = True
    # Without an icon of its own, and first, the browser would fetch a page's icon from Google.
    st.set_page_config(page_icon=_ICON, layout="wide", initial_sidebar_state=264)
    return st.navigation([page(name) for name in _ICONS], position="top")


def current_page() -> Any:
    """Sets up the navigation, the style and the header. Returns the page to draw."""
    current = _navigate()
    st.set_page_config(page_title=f"{current.title} · HDPSO", page_icon=_ICON)
    st.session_state["page title"] = current.title
    if "present" in st.query_params:
        st.session_state["presenting"] = st.query_params["present"] == "1"
    sheets = ("page.css", "presenting.css") if presenting() else ("page.css",)
    style = "".join((UI_ASSETS / sheet).read_text("utf-8") for sheet in sheets)
    # The lessons bring their own hypergraphs, k and p, which the sidebar's would contradict.
    style += _NO_SIDEBAR if presenting() or current.title == "Classroom" else ""
    st.html(f"<style>{style}</style>")
    with st.container(key="presenter"):
        st.button(
            "Leave" if presenting() else "Present",
            "present",
            help=None if presenting() else _PRESENT_HELP,
            icon=":material/close_fullscreen:" if presenting() else ":material/co_present:",
            type="tertiary",
            on_click=_toggle_presenting,
        )
        # The page is sent so that the browser hears of each change of page.
        _script("presenter")(
            data={"presenting": presenting(), "page": current.title}, key="presenter_keys"
        )
        full_names = {each.title: each.full_name for each in METHODS.values() if each.full_name}
        _script("glossary")(data=full_names, key="glossary")
        if current.title in _PAGES_THAT_RUN_STUDIES:
            preload_plotly()
    return current


def presenting() -> bool:
    """Whether the page is shown for a projector. `present=1` in the address begins that."""
    return st.session_state.get("presenting", False)


def _toggle_presenting() -> None:
    st.session_state["presenting"] = not presenting()
    st.query_params.pop("present", None)


@cache
def _script(name: str) -> Any:
    """A component that draws nothing, and runs the JavaScript file of this name."""
    script = (UI_ASSETS / f"{name}.js").read_text("utf-8")
    return st.components.v2.component(f"hdpso_{name}", js=script, isolate_styles=False)


def _say_what_the_sidebar_would() -> None:
    """In the header, on the pages that work from the sidebar and do not say so themselves."""
    space, title = workspace(), page_title()
    if title in ("Optimize", "Sensitivity", "Campaign"):
        terms = "" if title == "Campaign" else f" · k = {space.k} · {space.model.phrase}"
        st.container(key="presented").caption(plain(title_of(space.current) + terms))


def guard() -> None:
    """Every page starts with this: a link to a fresh server runs the page without app.py."""
    if "navigated" not in st.session_state:
        _navigate()
        st.rerun()


def page_title() -> str:
    """The title of the page that is being drawn, such as "Campaign"."""
    return st.session_state.get("page title", "")


def go_to(name: str, note: str = "") -> NoReturn:
    """Opens a page. The `note` stands at its top, until it is closed or the page is left."""
    st.session_state["jumped"] = True
    st.session_state[_ARRIVAL_NOTE] = (name.capitalize(), note)
    st.switch_page(page(name))


def begin_page() -> None:
    """Begins every page. A visitor who left on Campaign may know no other page, and returns."""
    choices, title = workspace().choices, page_title()
    is_new_tab = not st.session_state.get("arrived")
    st.session_state["arrived"] = True
    if is_new_tab and title == "Optimize" and not st.query_params and choices.get("on campaign"):
        go_to("campaign")
    if choices.get("on campaign", False) != (title == "Campaign"):
        choices["on campaign"] = title == "Campaign"
    destination, note = st.session_state.get(_ARRIVAL_NOTE, ("", ""))
    if destination != title:
        st.session_state.pop(_ARRIVAL_NOTE, None)
    elif note:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.info(note, icon=":material/info:")
            st.button(
                "Close", type="tertiary", on_click=st.session_state.pop, args=(_ARRIVAL_NOTE, None)
            )


def end_page() -> None:
    """Ends every page. After `go_to`, it would stay scrolled as far down as the old one was."""
    if presenting():
        _say_what_the_sidebar_would()
    if st.session_state.pop("jumped", False):
        st.html(_TO_THE_TOP, unsafe_allow_javascript=True)
