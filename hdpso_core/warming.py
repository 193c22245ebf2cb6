"""Compiling the kernels ahead, on every core, so that a click seldom waits for the compiler.

A process compiles one kernel at a time. So the work is cut into *jobs*, each of which runs some
kernels on a toy in a process of its own, and leaves them in the cache.

`python -m hdpso_core.warming` does all jobs, and `python -m hdpso_core.warming JOB` does one.
"""

import atexit
import gc
import hashlib
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.metadata import version
from multiprocessing.pool import ThreadPool
from pathlib import Path

from hdpso_core.locations import PACKAGE_FOLDER, kernel_folder

_LOWEST_PRIORITY = 19
_children: set[subprocess.Popen[bytes]] = set()


def _methods(names: Iterable[str]) -> None:
    from hdpso_core.studies.runs.searching import compile_kernels

    for name in names:
        compile_kernels(name)


def _hdpso() -> None:
    _methods(["hdpso", "ga"])


def _first_race() -> None:
    from hdpso_core.methods.registry import DEFAULT_METHODS

    _methods(name for name in DEFAULT_METHODS if name not in ("hdpso", "ga"))


def _other_methods() -> None:
    from hdpso_core.methods.registry import METHODS

    _methods(METHODS)


def _campaigns() -> None:
    from hdpso_core.campaigns.planning import compile_campaign_kernels

    compile_campaign_kernels()


def _models(submodular: bool) -> None:
    """Each model at its defaults, and with each setting that is 0 by default turned on."""
    from hdpso_core.cascade.models.registry import MODELS
    from hdpso_core.cascade.trace import trace_cascade
    from hdpso_core.studies.runs.searching import TOY, compile_kernels

    for kind in MODELS.values():
        if kind.submodular != submodular:
            continue
        unset = [name for name, each in kind.axes().items() if each.default == 0]
        for model in (kind(), *(kind().varied({name: 0.5}) for name in unset)):
            trace_cascade(TOY, model, [0])
            for method in ("hdpso-plus", "hdpso-full", "greedy"):
                compile_kernels(method, p=model)


def _pages() -> None:
    from hdpso_core.cascade import explain
    from hdpso_core.cascade.trace import trace_cascade
    from hdpso_core.figures.network.scene import build_scene
    from hdpso_core.studies.runs.searching import TOY
    from hdpso_core.topology.measures import measure

    trace = trace_cascade(TOY, 0.5, [0])
    build_scene([trace], "Network")
    explain.best_next_seed(trace)
    measure(TOY)
    measure(TOY, effort=1)  # The estimates have kernels of their own.


# What the first press of Run needs, in two jobs of about equal length.
FIRST_JOBS: dict[str, Callable[[], None]] = {"HDPSO": _hdpso, "its rivals": _first_race}
LATER_JOBS: dict[str, Callable[[], None]] = {
    "campaigns": _campaigns,
    "the other pages": _pages,
    "the other methods": _other_methods,
    "the submodular models": lambda: _models(submodular=True),
    "the other thresholds": lambda: _models(submodular=False),
}


def in_processes(jobs: Iterable[str], unhurried: bool = False) -> Iterator[tuple[str, bool]]:
    """Do the jobs that are not done yet, one a core. Yields each name, and whether it succeeded.

    An `unhurried` job gives way to all other work. One that fails is left to the first click.
    """

    def do(job: str) -> tuple[str, bool]:
        if _mark_of(job).exists():
            return job, True
        command = [sys.executable, "-m", "hdpso_core.warming", job]
        if unhurried:
            command.append("--unhurried")
        paths = filter(None, (str(PACKAGE_FOLDER.parent), os.environ.get("PYTHONPATH")))
        with suppress(OSError):
            child = subprocess.Popen(
                command,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            _children.add(child)
            child.wait()
            _children.discard(child)
            return job, child.returncode == 0
        return job, False

    with ThreadPool(os.cpu_count()) as pool:
        yield from pool.imap_unordered(do, jobs)


@atexit.register
def _end_children() -> None:
    for child in list(_children):
        child.kill()


def _mark_of(job: str) -> Path:
    """The file whose presence says that this job was done, for this very code."""
    return kernel_folder(os.environ.get("NUMBA_CACHE_DIR")) / _edition() / job


@cache
def _edition() -> str:
    digest = hashlib.sha256(f"{PACKAGE_FOLDER} {sys.version} {version('numba')}".encode())
    for file in sorted(PACKAGE_FOLDER.rglob("*.py")):
        if b"hdpso_core.compiled" in (source := file.read_bytes()):
            digest.update(source)
    return f"done-{digest.hexdigest()[:16]}"


@cache
def _first_jobs() -> threading.Thread:
    """Set off the first jobs, once. Runs wait for them, rather than compile the same kernels."""
    jobs = threading.Thread(target=lambda: list(in_processes(FIRST_JOBS)), daemon=True)
    jobs.start()
    from hdpso_core.studies.runs.searching import COMPILING  # Slow, so after the jobs' start.

    def make_runs_wait() -> None:
        with COMPILING:
            jobs.join()

    threading.Thread(target=make_runs_wait, daemon=True).start()
    return jobs


def first_page() -> None:
    """For a server that starts: set off the first jobs, and run what the first page needs."""
    _first_jobs()
    from hdpso_core.cascade.trace import trace_cascade
    from hdpso_core.studies.runs.searching import TOY

    trace_cascade(TOY, 0.5, [0])


@cache
def warm_up_in_background() -> None:
    """For the dashboard, once: have the first race compiled and loaded, and then all the rest."""
    threading.Thread(target=_warm_up, daemon=True).start()


def _warm_up() -> None:
    _first_jobs().join()
    for job in FIRST_JOBS.values():
        job()
    for slow in ("pandas", "scipy.stats"):
        import_module(slow)
    list(in_processes(LATER_JOBS, unhurried=True))


def _do_job(job: str, unhurried: bool) -> None:
    if unhurried and hasattr(os, "nice"):
        os.nice(_LOWEST_PRIORITY)
    gc.disable()  # The process is short-lived, and the compiler makes a great many objects.
    (FIRST_JOBS | LATER_JOBS)[job]()
    with suppress(OSError):
        _mark_of(job).parent.mkdir(parents=True, exist_ok=True)
        _mark_of(job).touch()
    gc.freeze()  # Spares the search for garbage at exit.


def main(arguments: list[str]) -> int:
    """Do the job that the arguments name, or else all jobs. Returns the exit code."""
    if arguments:
        _do_job(arguments[0], "--unhurried" in arguments)
        return 0
    jobs, exit_code = FIRST_JOBS | LATER_JOBS, 0
    for number, (name, succeeded) in enumerate(in_processes(jobs), start=1):
        if succeeded:
            print(f"Compiled {number} of {len(jobs)}: {name}", flush=True)
        else:
            print(
                f'Compiling failed. To see why: python -m hdpso_core.warming "{name}"', flush=True
            )
            exit_code = 1
    return exit_code


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
