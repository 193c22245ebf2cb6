"""The web server's side: which names it answers to, who is connected, and its start and end.

It is imported before the server listens, so it leaves the slow imports to a thread.
"""

import gc
import os
import re
import secrets
import threading
import webbrowser
from collections import Counter
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from fnmatch import fnmatchcase
from importlib import import_module
from ipaddress import ip_address

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

COOKIE = "hdpso_visitor"
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+?)\.?)(?::\d+)?")
_REFUSAL = (
    "This HDPSO answers only to its own machine's names, such as localhost.\n"
    "Behind a proxy, start it with --allow-host NAME, or set HDPSO_HOSTS=NAME.\n"
)
_connected: Counter[str] = Counter()


def is_shared() -> bool:
    """Asked for, or implied by listening beyond loopback, however the server was started."""
    asked = os.environ.get("HDPSO_SHARED", "").lower() not in ("", "0", "false", "no")
    return asked or not _is_loopback(_address())


def _address() -> str:
    return st.get_option("server.address") or "0.0.0.0"


def _is_loopback(name: str) -> bool:
    try:
        return ip_address(name).is_loopback
    except ValueError:
        return name == "localhost"


def answers_to(host: str) -> bool:
    """A web page can point a name of its own at 127.0.0.1, and would then be let in as us."""
    if not _is_loopback(_address()):
        return True
    if not (parts := _HOST.fullmatch(host.lower())):
        return False
    name = parts[1] or parts[2]
    added = [*os.environ.get("HDPSO_HOSTS", "").split(","), *st.get_option("server.allowedHosts")]
    return _is_loopback(name) or any(fnmatchcase(name, each.strip().lower()) for each in added)


def new_token() -> str:
    return secrets.token_hex(32)


def token_in(cookies: Mapping[str, str]) -> str | None:
    token = str(cookies.get(COOKIE))
    return token if re.fullmatch("[0-9a-f]{64}", token) else None


def is_connected(token: str) -> bool:
    return token in _connected


class _Door:
    """Refuses foreign names. On a shared server it gives each browser a token, in a cookie."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        token, is_socket = token_in(request.cookies), scope["type"] == "websocket"
        if not answers_to(request.headers.get("host", "")):
            if is_socket:
                return await send({"type": "websocket.close"})
            return await PlainTextResponse(_REFUSAL, 403)(scope, receive, send)
        if is_socket:
            return await self._counted(token, scope, receive, send)
        is_page = scope["method"] == "GET" and "text/html" in request.headers.get("accept", "")
        if is_page and not token and is_shared():
            send = _with_new_cookie(send, secure=scope["scheme"] == "https")
        return await self.app(scope, receive, send)

    async def _counted(self, token: str | None, scope: Scope, receive: Receive, send: Send) -> None:
        if token is None:  # Without cookies, a visitor's work belongs to one tab.
            token = new_token()
            headers = MutableHeaders(scope=scope)
            headers["cookie"] = f"{headers.get('cookie', '')}; {COOKIE}={token}".lstrip("; ")
        _connected[token] += 1
        try:
            await self.app(scope, receive, send)
        finally:
            _connected[token] -= 1
            if not _connected[token]:
                del _connected[token]


def _with_new_cookie(send: Send, secure: bool) -> Send:
    """It ends with the browser, so the next pupil at a school's computer does not inherit it."""
    cookie = f"{COOKIE}={new_token()}; Path=/; HttpOnly; SameSite=Lax" + "; Secure" * secure

    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            headers.append("set-cookie", cookie)
            headers["cache-control"] = "no-store"
        await send(message)

    return sending


MIDDLEWARE = [Middleware(_Door)]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=(_own_url(),), daemon=True).start()
    preparing = threading.Timer(0.05, _prepare)  # Any earlier, it would slow the server's start.
    preparing.daemon = True
    preparing.start()
    try:
        yield
    finally:
        # At exit Python waits for every thread pool, and `atexit` would come too late.
        import_module("hdpso_core.ui.keeping.visitors").close_all()


def _own_url() -> str:
    address = "localhost" if _address() in ("0.0.0.0", "::") else _address()
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host = f"[{address}]" if ":" in address else address
    return f"{scheme}://{host}:{st.get_option('server.port')}/{st.get_option('server.baseUrlPath')}"


def _prepare() -> None:
    """While the browser loads."""
    try:
        import_module("hdpso_core.warming").first_page()
        visitors = import_module("hdpso_core.ui.keeping.visitors")
    finally:
        gc.freeze()
        gc.enable()
    visitors.watch()
