import subprocess
import sys
import threading
import time
from dataclasses import replace

import pytest

from hdpso_core import warming
from hdpso_core.methods.registry import METHODS
from hdpso_core.studies.runs.searching import COMPILING, is_compiling


def test_set_up_runs_a_newly_registered_method(monkeypatch):
    ran = []

    def search(*arguments):
        ran.append(arguments)
        yield from METHODS["random"].search(*arguments)

    new = replace(METHODS["random"], name="newcomer", title="Newcomer", search=search)
    monkeypatch.setitem(METHODS, new.name, new)
    warming.LATER_JOBS["the other methods"]()
    assert len(ran) == 1


def test_a_job_runs_in_a_process_once(monkeypatch):
    warming._mark_of("HDPSO").unlink(missing_ok=True)
    assert list(warming.in_processes(["HDPSO"], unhurried=True)) == [("HDPSO", True)]
    assert warming._mark_of("HDPSO").exists()
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("it ran again"))
    assert list(warming.in_processes(["HDPSO"])) == [("HDPSO", True)]


def test_runs_wait_for_the_first_jobs_from_the_start_of_the_server(monkeypatch):
    may_end = threading.Event()
    monkeypatch.setattr(warming, "in_processes", lambda _: [may_end.wait(60)])
    monkeypatch.setattr(warming, "_first_jobs", warming._first_jobs.__wrapped__)
    warming.first_page()
    deadline = time.monotonic() + 10
    while not is_compiling() and time.monotonic() < deadline:
        time.sleep(0.005)
    was_compiling = is_compiling()
    may_end.set()
    assert was_compiling
    assert COMPILING.acquire(timeout=60)
    COMPILING.release()


def test_a_job_that_fails_is_not_called_compiled(monkeypatch, capsys):
    monkeypatch.setattr(warming, "FIRST_JOBS", {"unknown to the job's process": None})
    monkeypatch.setattr(warming, "LATER_JOBS", {})
    assert warming.main([]) == 1
    assert capsys.readouterr().out.startswith("Compiling failed.")


@pytest.mark.parametrize(
    ("line", "spared"),
    [
        ("--help", {"numpy"}),
        ("--version", {"numpy"}),
        ("run tiny -k 2 -p 0.5", {"pandas", "plotly", "hdpso_core.figures", "scipy.optimize"}),
    ],
)
def test_a_command_imports_only_what_it_needs(line, spared):
    command = [sys.executable, "-X", "importtime", "-m", "hdpso_core", *line.split()]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {row.rpartition("|")[2].strip() for row in log.splitlines()}
    assert "hdpso_core.cli" in imported
    assert imported & spared == set()
