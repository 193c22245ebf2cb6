"""`hdpso` with no command: start the dashboard's server."""

import argparse
import gc
import os
import signal
import socket
import sys
from importlib import import_module

from hdpso_core.errors import InputError
from hdpso_core.locations import APP_FOLDER


def register(parser: argparse.ArgumentParser) -> None:
    """Add the flags of the dashboard, which runs when there is no command."""
    add = parser.add_argument_group("the dashboard").add_argument
    add("--port", type=int, metavar="N", help="by default 8501, or the next that is free")
    add("--host", default="127.0.0.1", metavar="H", help="beyond loopback, it implies --shared")
    add("--shared", action="store_true", help="serve a class: visitors are kept apart")
    add("--allow-host", action="append", metavar="NAME", help="answer to this name of a proxy too")
    add("--no-browser", action="store_true", help="do not open a browser")
    add("--scheduler", metavar="ADDRESS", help="run studies on this Dask cluster")
    parser.set_defaults(handle=_serve)


def _serve(args: argparse.Namespace) -> None:
    _check_address(args.host, args.port)
    if args.shared:
        os.environ["HDPSO_SHARED"] = "1"
    if args.allow_host:
        os.environ["HDPSO_HOSTS"] = ",".join(args.allow_host)
    if args.scheduler:
        os.environ["HDPSO_SCHEDULER"] = args.scheduler
    # The other settings are in .streamlit/config.toml, which Streamlit finds beside app.py.
    options = [f"--server.address={args.host}", "--browser.gatherUsageStats=false"]
    if args.port is not None:
        options.append(f"--server.port={args.port}")
    if args.no_browser:
        options.append("--server.headless=true")
    gc.disable()  # It would only slow the imports. The server turns it on again.
    for ending in (signal.SIGINT, signal.SIGTERM):  # The server shuts down, then passes these on.
        signal.signal(ending, lambda *_: sys.exit(0))
    streamlit = import_module("streamlit.web.cli")
    sys.argv = ["streamlit", "run", str(APP_FOLDER / "app.py"), *options]
    streamlit.main(prog_name="streamlit")


def _check_address(host: str, port: int | None) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, OverflowError, TypeError) as error:
        raise InputError(
            f"The dashboard cannot listen on {host}, port {port or 'any'}: {error}. "
            "Choose another with --host or --port."
        ) from None
