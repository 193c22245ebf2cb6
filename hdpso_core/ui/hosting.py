"""What differs between one's own machine and a server that a class shares."""

import os
from functools import cache
from ipaddress import ip_address

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.studies.executors import Executor, Threads, executor_for
from hdpso_core.studies.plan import Study
from hdpso_core.studies.race import Race

SHARED_RUNS = 1_500
SHARED_SECONDS = 20
SHARED_SLOTS = 1_000_000


def is_shared() -> bool:
    """Asked for, or implied by listening beyond loopback, however the server was started."""
    if os.environ.get("HDPSO_SHARED", "").lower() not in ("", "0", "false", "no"):
        return True
    address = st.get_option("server.address") or ""
    try:
        return not ip_address(address).is_loopback
    except ValueError:
        return address != "localhost" and not address.startswith("unix://")


def executor(study: Study) -> Executor:
    """A race stays on this machine, where its curves can be watched."""
    scheduler = os.environ.get("HDPSO_SCHEDULER")
    if scheduler and not isinstance(study.plan, Race):
        return executor_for(None, scheduler, SHARED_SECONDS if is_shared() else None)
    if is_shared():
        return _shared_pool()
    return Threads(len(study.plan.methods) if isinstance(study.plan, Race) else None)


@cache
def _shared_pool() -> Threads:
    return Threads(longest_run=SHARED_SECONDS)


def check_allowed(study: Study) -> None:
    if not is_shared():
        return
    if study.size > SHARED_RUNS:
        raise InputError(
            f"That is {study.size:,} runs, and this shared server allows {SHARED_RUNS:,} in a "
            "study. Use fewer runs or values, or run HDPSO on your own machine."
        )
    if any(
        t.k * getattr(t.parameters, "particles", 1) > SHARED_SLOTS for t in study.plan.settings()
    ):
        raise InputError(f"On this shared server, particles × k may be {SHARED_SLOTS:,} at most.")
