"""Runs on a Dask cluster. It needs the extra `cluster`, and HDPSO installed on every worker."""

import asyncio
import uuid
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.stop import Stop
from hdpso_core.studies.plan import Study, Task
from hdpso_core.studies.runs import Run
from hdpso_core.studies.workers import Lane, Watch, run_task

try:
    from distributed import Client, WorkerPlugin, get_worker
    from distributed.comm import connect
except ImportError:
    raise InputError(
        'A scheduler needs Dask. Install it from the project\'s folder: pip install ".[cluster]"'
    ) from None


class _Delivery(WorkerPlugin):
    """Brings a study's hypergraphs to each worker once, also to one that joins later."""

    def __init__(self, hypergraphs: Mapping[str, Hypergraph], longest_run: float | None) -> None:
        self.name = f"hdpso-{uuid.uuid4().hex}"
        self.hypergraphs, self.longest_run = hypergraphs, longest_run

    def setup(self, worker: Any) -> None:
        self.stop = Stop()

    def teardown(self, worker: Any) -> None:
        self.stop.set()


def _work(delivery_name: str, task: Task) -> Run:
    delivery = get_worker().plugins[delivery_name]
    problem = Problem(delivery.hypergraphs[task.hypergraph], task.k, task.p)
    with delivery.stop.or_after(delivery.longest_run) as halt:
        return run_task(problem, task, halt)


class Cluster:
    """When a worker dies, Dask gives its runs to another, and the random seed gives the same."""

    def __init__(self, address: str, patience: float = 5, longest_run: float | None = None) -> None:
        self.address, self._patience, self._longest_run = address, patience, longest_run

    @contextmanager
    def lane(self, study: Study, stop: Stop, watch: Watch | None) -> Iterator[Lane]:
        with self._connect() as client:
            delivery = _Delivery(dict(study.hypergraphs), self._longest_run)
            try:
                client.register_plugin(delivery)
            except Exception as error:
                raise self._failure(error) from error

            def submit(task: Task) -> Future[Run]:
                result: Future[Run] = Future()
                remote = client.submit(_work, delivery.name, task, pure=False)
                remote.add_done_callback(lambda remote: self._pass_on(remote, result))
                # Dask drops a task as soon as nothing refers to it.
                result.remote = remote  # type: ignore[attr-defined]
                return result

            try:
                yield Lane(submit, 4 * max(1, sum(client.nthreads().values())))
            finally:
                with suppress(Exception):  # A scheduler that has gone has nothing to clear.
                    client.unregister_worker_plugin(delivery.name)

    def _pass_on(self, remote: Any, result: Future[Run]) -> None:
        if result.set_running_or_notify_cancel():
            try:
                result.set_result(remote.result())
            except BaseException as error:
                result.set_exception(self._failure(error))

    async def _greet(self) -> None:
        """A client would wait for ever on a port that accepts it and then says nothing."""
        connection = await asyncio.wait_for(connect(self.address), self._patience)
        await connection.close()

    def _connect(self) -> Any:
        try:
            with ThreadPoolExecutor(1) as thread:  # This thread may have an event loop already.
                thread.submit(asyncio.run, self._greet()).result()
            client = Client(self.address, timeout=self._patience, set_as_default=False)
        except (OSError, ValueError, TypeError):
            raise InputError(
                f"No Dask scheduler answers at {self.address}. Check the address, which looks like "
                "tcp://127.0.0.1:8786, and that `dask scheduler` is running there."
            ) from None
        try:
            client.wait_for_workers(1, timeout=self._patience)
        except TimeoutError:
            client.close()
            raise InputError(
                f"The Dask scheduler has no workers. Start one with: dask worker {self.address}"
            ) from None
        return client

    def _failure(self, error: BaseException) -> InputError:
        return InputError(
            f"The cluster at {self.address} failed ({type(error).__name__}: {error}). Check that "
            "it is up, and that every worker has this version of HDPSO. Finished runs are kept."
        )
