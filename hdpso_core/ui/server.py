"""The web server's start and end.

It is imported before the server listens, so it leaves the slow imports to a thread.
"""

import gc
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware

from hdpso_core.ui.access import AccessCheck, listening_address

MIDDLEWARE = [Middleware(AccessCheck)]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    """Opens the browser at the start, and stops all studies at the end."""
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=(_own_url(),), daemon=True).start()
    preparing = threading.Timer(0.05, _prepare)  # Any earlier, it would slow the server's start.
    preparing.daemon = True
    preparing.start()
    try:
        yield
    finally:
        # At exit Python waits for every thread pool, and `atexit` would come too late.
        from hdpso_core.ui.keeping import visitors

        visitors.close_all()


def _own_url() -> str:
    address = "localhost" if listening_address() in ("0.0.0.0", "::") else listening_address()
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host = f"[{address}]" if ":" in address else address
    return f"{scheme}://{host}:{st.get_option('server.port')}/{st.get_option('server.baseUrlPath')}"


def _prepare() -> None:
    """Imports what the first page needs while the browser loads, and then keeps the workspaces."""
    try:
        from hdpso_core import warming

        warming.first_page()
        from hdpso_core.ui.keeping import visitors
    finally:
        gc.freeze()
        gc.enable()
    visitors.watch()
