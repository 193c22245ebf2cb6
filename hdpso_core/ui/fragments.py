"""Parts of a page that redraw by themselves, which is several times as quick as the whole page."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

import streamlit as st

from hdpso_core.ui.links import drop_outdated_link
from hdpso_core.ui.text import errors_shown
from hdpso_core.ui.workspace import work_kept, workspace

Arguments = ParamSpec("Arguments")


def page_part(draw: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """Makes `draw` a Streamlit fragment, with what app.py otherwise does around a page."""

    @wraps(draw)
    def part(*values: Arguments.args, **named: Arguments.kwargs) -> None:
        with work_kept():
            with errors_shown():
                draw(*values, **named)
            drop_outdated_link(workspace())

    return st.fragment(part)
