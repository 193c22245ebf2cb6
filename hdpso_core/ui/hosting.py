"""What differs between one's own machine and a server that a class shares."""

import os
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cache

from hdpso_core.cascade.models.registry import Spreading, as_model
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources import limits
from hdpso_core.studies.executing.execution import executor_for
from hdpso_core.studies.executing.workers import Executor, Threads, core_count
from hdpso_core.studies.plan import Study
from hdpso_core.ui.access import is_shared
from hdpso_core.ui.keeping.open_hypergraph import OpenHypergraph

# What a shared server allows each visitor, so that none can keep the others waiting.
SHARED_RUNS = 1_500  # In one study.
SHARED_SECONDS = 20  # For one run.
SHARED_SLOTS = 1_000_000  # A swarm's particles, times k.
SHARED_MEMBERSHIPS = 2_000_000  # In all their hypergraphs.
SHARED_SCENARIO_COST = 2 * SHARED_MEMBERSHIPS  # That of the largest hypergraph under thresholds.
SHARED_MEGABYTES = 50  # In all their files.
_SHARED_DIVISOR = 20  # The limits on one file are divided by this.
_MANY_MEMBERSHIPS = 1_000_000  # Above this, a race runs two methods at a time, to spare memory.
# Counted from when a visitor's last tab closed or lost its connection.
ABSENT_MINUTES = 10
KEPT_HOURS = 2
HOW_LONG_KEPT = (
    f"On this shared server, only this browser sees your work. It is erased {KEPT_HOURS} hours "
    "after you leave, and quitting the browser may put it out of reach sooner. Download what you "
    "want to keep."
)

_READERS = threading.Semaphore(core_count())


def executor(study: Study) -> Executor:
    """Where a study's runs are carried out.

    A live study stays on this machine, to be watched. The methods of a small race start together.
    """
    scheduler = os.environ.get("HDPSO_SCHEDULER")
    if scheduler and not study.plan.live:
        return executor_for(None, scheduler, SHARED_SECONDS if is_shared() else None)
    if is_shared():
        return _shared_pool()
    racers = getattr(study.plan, "methods", ()) if study.plan.live else ()
    if racers and any(h.membership_count > _MANY_MEMBERSHIPS for h in study.hypergraphs.values()):
        return Threads(2)  # Each run holds a hundred bytes for each node.
    return Threads(len(racers) or None)


@cache
def _shared_pool() -> Threads:
    return Threads(longest_run=SHARED_SECONDS)


@contextmanager
def bounded() -> Iterator[None]:
    """Limit the reading or generating of a hypergraph, on a shared server.

    Visitors take turns, and get a part of the usual limits.
    """
    if not is_shared():
        yield
        return
    with _READERS, limits.divided_by(_SHARED_DIVISOR):
        try:
            yield
        except limits.LimitError as error:
            raise InputError(f"{error} A shared server allows less than one's own.") from None


def upload_megabytes() -> int:
    """How large a file may be."""
    return limits.MAX_BYTES // 10**6 // (_SHARED_DIVISOR if is_shared() else 1)


def check_room_for(opened: Collection[OpenHypergraph]) -> None:
    """A shared server refuses a visitor so many hypergraphs, or such large files."""
    if not is_shared():
        return
    uploaded = sum(len(data) for each in opened if each.upload for _, data in each.upload.files)
    if uploaded > SHARED_MEGABYTES * 10**6:
        raise InputError(
            f"On this shared server, your files may have {SHARED_MEGABYTES} MB in all. "
            "Remove one on the Hypergraph page."
        )
    size = sum(max(each.hypergraph.membership_count, each.hypergraph.node_count) for each in opened)
    if size > SHARED_MEMBERSHIPS:
        raise InputError(
            f"On this shared server, your hypergraphs may have {SHARED_MEMBERSHIPS:,} memberships "
            "in all. Remove one on the Hypergraph page."
        )


def check_allowed(study: Study) -> None:
    """A shared server refuses a study that is too large."""
    if not is_shared():
        return
    if study.size > SHARED_RUNS:
        raise InputError(
            f"That is {study.size:,} runs, and this shared server allows {SHARED_RUNS:,} in a "
            "study. Use fewer runs or values, or run HDPSO on your own machine."
        )
    slots = [task.k * getattr(task.parameters, "particles", 1) for task in study.plan.settings()]
    if max(slots, default=0) > SHARED_SLOTS:
        raise InputError(f"On this shared server, particles × k may be {SHARED_SLOTS:,} at most.")
    for name, p in {(task.hypergraph, task.p) for task in study.plan.settings()}:
        check_affordable(study.hypergraphs[name], p)


def check_affordable(hypergraph: Hypergraph, p: Spreading) -> None:
    """A shared server refuses a model of which one scenario would keep the others waiting."""
    model = as_model(p)
    if is_shared() and (cost := model.cost(hypergraph)) > SHARED_SCENARIO_COST:
        raise InputError(
            f"One scenario of {model.phrase} could take {cost:,.0f} steps on {hypergraph.name}, "
            f"and this shared server allows {SHARED_SCENARIO_COST:,}. Lower the model's settings, "
            "or run HDPSO on your own machine."
        )
