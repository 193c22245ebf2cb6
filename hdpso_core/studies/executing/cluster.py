"""Runs on a Dask cluster. It needs the extra `cluster`, and HDPSO installed on every worker."""

import asyncio
import hashlib
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.methods.stop import Stop
from hdpso_core.studies.executing.workers import Channel, Watch, run_task
from hdpso_core.studies.plan import Study, Task
from hdpso_core.studies.runs.run import Run
from hdpso_core.version import __version__

try:
    from distributed import Client, WorkerPlugin, get_worker
    from distributed.comm import connect
except ImportError:
    raise InputError(
        'A scheduler needs Dask. Install it from the project\'s folder: pip install ".[cluster]"'
    ) from None


_CHECK_SECONDS = 1.0


@cache
def edition() -> str:
    """The version, and a hash of the code that decides results, which may change within one."""
    package = Path(__file__).parents[2]
    digest = hashlib.sha256()
    for folder in ("cascade", "methods", "campaigns", "studies"):
        for file in sorted((package / folder).rglob("*.py"), key=Path.as_posix):
            digest.update(file.read_text("utf-8").encode())
    return f"{__version__} ({digest.hexdigest()[:8]})"


def _other_edition(worker: str, theirs: str, ours: str) -> InputError:
    return InputError(
        f"The Dask worker {worker} has another version of HDPSO: {theirs}, and this is {ours}. "
        "Its results could differ. Install the same version on every worker, and start it again."
    )


class _Delivery(WorkerPlugin):
    """Brings a study to each worker once, also to one that joins later."""

    def __init__(self, study: Study, longest_run: float | None) -> None:
        self.name = f"hdpso-{uuid.uuid4().hex}"
        self.study, self.longest_run = study, longest_run

    def setup(self, worker: Any) -> None:
        self.stop = Stop()

    def teardown(self, worker: Any) -> None:
        self.stop.set()


def _work(delivery_name: str, task: Task, wanted_edition: str) -> Run:
    worker = get_worker()
    if edition() != wanted_edition:  # It joined after the study began.
        raise _other_edition(worker.address, edition(), wanted_edition)
    delivery = worker.plugins[delivery_name]
    return run_task(delivery.study, task, delivery.stop, delivery.longest_run)


class Cluster:
    """A Dask cluster. If a worker dies, Dask gives its runs to another, with the same results."""

    def __init__(self, address: str, patience: float = 5, longest_run: float | None = None) -> None:
        self.address, self._patience, self._longest_run = address, patience, longest_run

    @contextmanager
    def channel(self, study: Study, stop: Stop, watch: Watch | None) -> Iterator[Channel]:
        if study.functions:
            raise InputError(
                f"The function “{next(iter(study.functions))}” cannot run on a Dask cluster, as no "
                "code is sent there. Leave out the scheduler, and it runs on this machine's cores."
            )
        with self._connect() as client:
            delivery = _Delivery(study, self._longest_run)
            try:
                self._check_workers(client)
                client.register_plugin(delivery)
            except Exception as error:
                raise self._failure(error) from error

            def submit(task: Task) -> Future[Run]:
                result: Future[Run] = Future()
                remote = client.submit(_work, delivery.name, task, edition(), pure=False)
                remote.add_done_callback(lambda remote: self._pass_on(remote, result))
                # Dask drops a task as soon as nothing refers to it.
                result.remote = remote  # type: ignore[attr-defined]
                return result

            try:
                yield Channel(
                    submit, 4 * max(1, sum(client.nthreads().values())), self._obstacle(client)
                )
            finally:
                with suppress(Exception):  # A scheduler that has gone has nothing to clear.
                    client.unregister_worker_plugin(delivery.name)

    def _check_workers(self, client: Any) -> None:
        for worker, theirs in client.run(edition, on_error="return").items():
            if theirs != edition():
                known = theirs if isinstance(theirs, str) else "an older one or none"
                raise _other_edition(worker, known, edition())

    def _obstacle(self, client: Any) -> Callable[[], str | None]:
        checked, alive = time.monotonic(), True

        def obstacle() -> str | None:
            nonlocal checked, alive
            if time.monotonic() - checked > _CHECK_SECONDS:
                with suppress(Exception):  # The runs themselves report a scheduler that has gone.
                    alive = bool(
                        client.sync(client.scheduler.ncores, callback_timeout=_CHECK_SECONDS)
                    )
                checked = time.monotonic()
            if alive:
                return None
            return (
                "The cluster has no worker left, so the study is waiting. Its finished runs are "
                f"kept. Start one with: dask worker {self.address}"
            )

        return obstacle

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
        if isinstance(error, InputError):
            return error
        return InputError(
            f"The cluster at {self.address} failed ({type(error).__name__}: {error}). Check that "
            "it is up, and that every worker has this version of HDPSO. Finished runs are kept."
        )
