"""A real Dask scheduler and workers, each a process on loopback."""

import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import hdpso_core as hd
from hdpso_core.studies.executing.cluster import Cluster
from hdpso_core.studies.executing.execution import Execution
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.plan import Study
from tests.cases import MODEL_CASES
from tests.studies.made import every_kind, finish, long_sweep, outcome


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return f"tcp://127.0.0.1:{free.getsockname()[1]}"


@pytest.fixture
def dask():
    """Starts `dask scheduler`, and gives its address, its process and a way to add workers."""
    processes, address = [], free_address()

    def start(*words, cwd=None):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *words, *loopback]
        processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=cwd))
        return processes[-1]

    scheduler = start("scheduler", "--port", address.rpartition(":")[2])
    yield address, scheduler, partial(start, "worker", address, "--nthreads", "1", "--no-nanny")
    for process in processes:
        process.kill()
        process.wait()


def kill_midway(execution, process):
    def wait_and_kill():
        while len(execution.done) < 20:
            time.sleep(0.005)
        process.kill()

    threading.Thread(target=wait_and_kill, daemon=True).start()


def test_a_cluster_equals_threads_also_when_a_worker_dies(dask):
    from distributed import Client

    address, _, add_worker = dask
    doomed, _ = add_worker(), add_worker()
    with Client(address, timeout=60) as client:
        client.wait_for_workers(2, timeout=60)
    execution = Execution(long_sweep(60))
    kill_midway(execution, doomed)
    execution.run(Cluster(address))
    assert doomed.poll() is not None
    assert outcome(execution) == outcome(finish(execution.study))
    adaptive = every_kind()["target"]
    assert outcome(finish(adaptive, Cluster(address))) == outcome(finish(adaptive))
    unnamed = hd.Hypergraph.from_hyperedges(hd.load("tiny").hyperedges())
    models, methods = list(MODEL_CASES.values()), ["hdpso-plus", "greedy"]
    modelled = Comparison.checked(unnamed, 2, models, methods, {"effort": 0.002}, runs=1)
    assert outcome(finish(modelled, Cluster(address))) == outcome(finish(modelled))


def test_a_worker_unpacks_the_hypergraph_once_for_all_its_runs(dask, tmp_path):
    class Leaves:
        """Makes a new file wherever it is unpickled."""

        def __reduce__(self):
            return tempfile.mkstemp, ("", "unpacked", str(tmp_path))

    address, _, add_worker = dask
    add_worker()
    study = long_sweep(10, particles=4)
    (hypergraph,) = study.hypergraphs.values()
    marked = replace(hypergraph, node_attributes={"Valjean": {"mark": Leaves()}})
    assert len(finish(Study.on(study.plan, marked), Cluster(address, patience=60)).done) == 20
    assert len(list(tmp_path.glob("unpacked*"))) == 1


def test_a_scheduler_that_dies_gives_a_message_and_keeps_the_finished_runs(dask):
    address, scheduler, add_worker = dask
    add_worker()
    execution = Execution(long_sweep(2000))
    kill_midway(execution, scheduler)
    with pytest.raises(hd.InputError, match=r"The cluster at .* failed"):
        execution.run(Cluster(address, patience=15))
    assert len(execution.done) >= 20


def test_a_study_waits_for_a_worker_and_refuses_one_of_another_version(dask, tmp_path):
    address, _, add_worker = dask
    other = shutil.copytree(Path(hd.__file__).parent, tmp_path / "hdpso_core")
    (other / "version.py").write_text('__version__ = "9.9"')
    (tmp_path / "sample_data").symlink_to(Path(hd.__file__).parents[1] / "sample_data")
    execution, heard = Execution(long_sweep(2000)), []
    kill_midway(execution, add_worker())

    def tell(notice):
        heard.append(notice)
        add_worker(cwd=tmp_path)

    with pytest.raises(hd.InputError, match=r"another version of HDPSO: 9\.9"):
        execution.run(Cluster(address, patience=60), tell=tell)
    assert ["the study is waiting" in notice for notice in heard] == [True]
    assert len(execution.done) >= 20
    with pytest.raises(hd.InputError, match=r"another version of HDPSO: 9\.9"):
        finish(long_sweep(), Cluster(address))


def test_a_scheduler_without_workers_gives_a_message(dask):
    from distributed import Client

    Client(dask[0], timeout=60).close()
    with pytest.raises(hd.InputError, match="no workers"):
        finish(long_sweep(), Cluster(dask[0], patience=2))


def test_a_scheduler_that_does_not_answer_gives_a_message():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        for address in (free_address(), f"tcp://127.0.0.1:{silent.getsockname()[1]}"):
            with pytest.raises(hd.InputError, match="No Dask scheduler answers at"):
                finish(long_sweep(), Cluster(address, patience=0.5))
