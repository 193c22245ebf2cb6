"""Who reaches the server: the names that it answers to, and each visitor's token and connection.

It is imported before the server listens, so it imports nothing slow.
"""

import os
import re
import secrets
from collections import Counter
from collections.abc import Mapping
from fnmatch import fnmatchcase
from ipaddress import ip_address

import streamlit as st
from starlette.datastructures import MutableHeaders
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
    """Whether many visitors share this server: it was asked for, or it listens beyond loopback."""
    asked = os.environ.get("HDPSO_SHARED", "").lower() not in ("", "0", "false", "no")
    return asked or not _is_loopback(listening_address())


def listening_address() -> str:
    """The address that the server listens on. Streamlit's default is every interface."""
    return st.get_option("server.address") or "0.0.0.0"


def _is_loopback(name: str) -> bool:
    try:
        return ip_address(name).is_loopback
    except ValueError:
        return name == "localhost"


def answers_to(host: str) -> bool:
    """Whether a request for this host is served.

    A web page can point a name of its own at 127.0.0.1, and would then be let in as us.
    """
    if not _is_loopback(listening_address()):
        return True
    if not (parts := _HOST.fullmatch(host.lower())):
        return False
    name = parts[1] or parts[2]
    added = [*os.environ.get("HDPSO_HOSTS", "").split(","), *st.get_option("server.allowedHosts")]
    return _is_loopback(name) or any(fnmatchcase(name, each.strip().lower()) for each in added)


def new_token() -> str:
    """A secret that tells one visitor from the others."""
    return secrets.token_hex(32)


def token_in(cookies: Mapping[str, str]) -> str | None:
    """The visitor's token, if the cookie holds a well-formed one."""
    token = str(cookies.get(COOKIE))
    return token if re.fullmatch("[0-9a-f]{64}", token) else None


def is_connected(token: str) -> bool:
    """Whether this visitor has a tab open."""
    return token in _connected


class AccessCheck:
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
    """Adds a token to the response. It ends with the browser, so the next pupil gets another."""
    cookie = f"{COOKIE}={new_token()}; Path=/; HttpOnly; SameSite=Lax"
    if secure:
        cookie += "; Secure"

    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            headers.append("set-cookie", cookie)
            headers["cache-control"] = "no-store"
        await send(message)

    return sending
