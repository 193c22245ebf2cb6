"""What differs between one's own machine and a server that a class shares."""

import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from ipaddress import ip_address

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources import limits
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.plan import Study
from hdpso_core.studies.workers import Executor, Threads, core_count, executor_for

SHARED_RUNS = 1_500
SHARED_SECONDS = 20
SHARED_SLOTS = 1_000_000
SHARED_MEMBERSHIPS = 2_000_000
_SHARED_DIVISOR = 20

_READERS = threading.Semaphore(core_count())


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


@contextmanager
def bounded() -> Iterator[None]:
    """Around reading or generating. Visitors take turns, and get a part of the usual limits."""
    if not is_shared():
        yield
        return
    with _READERS, limits.divided_by(_SHARED_DIVISOR):
        try:
            yield
        except limits.LimitError as error:
            raise InputError(f"{error} A shared server allows less than one's own.") from None


def upload_megabytes() -> int:
    return limits.MAX_BYTES // 10**6 // (_SHARED_DIVISOR if is_shared() else 1)


def check_holdable(hypergraphs: Iterable[Hypergraph]) -> None:
    size = sum(max(each.membership_count, each.node_count) for each in hypergraphs)
    if is_shared() and size > SHARED_MEMBERSHIPS:
        raise InputError(
            f"On this shared server, your hypergraphs may have {SHARED_MEMBERSHIPS:,} memberships "
            "in all. Remove one on the Hypergraph page."
        )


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
