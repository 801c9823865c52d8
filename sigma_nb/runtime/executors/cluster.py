"""A Dask cluster, through the executor that its client offers."""

from __future__ import annotations

import asyncio
import pickle
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pkgutil import resolve_name
from time import monotonic
from typing import Any

from sigma_nb.errors import SigmaError
from sigma_nb.runtime.executors.transport import INSTALL, RELEASE, other_release
from sigma_nb.runtime.executors.workers import Workers

_CONNECT_SECONDS = 4.0
_WORKER_SECONDS = 5.0  # for which a new connection waits for its first worker
_ANSWER_SECONDS = 30.0  # a worker may have to import sigma_nb first
_CHECK_SECONDS = 1.0
_RESTART_SECONDS = 20.0  # for which work waits after the last worker has gone, since Dask restarts those that die


class Cluster(Workers):
    """Dask waits for ever for a worker or a scheduler that has gone, so this looks for both."""

    def __init__(self, executor: Executor, client: Any, owns_client: bool = False) -> None:
        super().__init__(executor)
        self.client, self.address, self._owns_client = client, client.scheduler.address, owns_client
        self._checked = self._seen_workers = monotonic()

    @classmethod
    def at(cls, address: str) -> Cluster:
        client = _client(address)
        try:
            cluster = cls(client.get_executor(pure=False), client, owns_client=True)
            cluster._check_workers()
        except BaseException:
            client.close()
            raise
        return cluster

    def _threads(self) -> dict[str, int]:
        if self.client.status != "running":
            raise self._lost()
        try:
            return dict(self.client.nthreads(callback_timeout=_ANSWER_SECONDS))
        except (OSError, RuntimeError, AttributeError):  # the last two if the client closes meanwhile
            raise self._lost() from None

    def _lost(self) -> SigmaError:
        return SigmaError(f"the connection to the scheduler at {self.address} is lost; connect again, or turn it off")

    def _deserted(self) -> SigmaError:
        return SigmaError(
            f"the scheduler at {self.address} has no workers; start some with: dask worker {self.address}"
        )

    def _check_workers(self) -> None:
        try:
            self.client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise self._deserted() from None
        try:
            answers = [
                self.client.run(resolve_name, name, on_error="return", callback_timeout=_ANSWER_SECONDS)
                for name in ("sigma_nb.version:__version__", "sigma_nb.version:ENGINE_VERSION")
            ]
        except OSError:  # a worker that does not answer now is still checked by each batch
            return
        for worker, version in answers[0].items():
            release = version, answers[1].get(worker, RELEASE[1])
            if isinstance(version, ImportError | AttributeError):
                raise SigmaError(f"the worker at {worker} cannot import sigma_nb ({version}); {INSTALL}")
            if release != RELEASE and not any(isinstance(part, Exception) for part in release):
                raise other_release(release, RELEASE)

    def description(self) -> str:
        count = len(self._threads())
        return f"the Dask cluster at {self.address}, with {count} worker{'s' * (count != 1)}"

    def count(self) -> int:
        self._seen_workers = monotonic()
        return max(sum(self._threads().values()), 1)

    def submit(self, work: bytes) -> Future[bytes | None]:
        # Without pure=False, Dask would identify this batch with an equal earlier one, which may have been cancelled.
        dask_executor: Any = self.executor
        return dask_executor.submit(pickle.loads, work, pure=False)

    def check(self) -> None:
        if monotonic() - self._checked < _CHECK_SECONDS:
            return
        if self._threads():
            self._seen_workers = monotonic()
        elif monotonic() - self._seen_workers > _RESTART_SECONDS:
            raise self._deserted()
        self._checked = monotonic()

    def explained(self, error: BaseException) -> SigmaError:
        if type(error).__name__ == "KilledWorker":
            return SigmaError("each worker that took one piece of this died, perhaps for lack of memory")
        return super().explained(error) if self.client.status == "running" else self._lost()

    def close(self) -> None:
        if self._owns_client:
            self.client.close()


async def _greet(address: str) -> None:
    """A client would wait for ever at a port where something other than Dask listens."""
    from distributed import Security
    from distributed.comm import connect

    greeting = connect(address, timeout=2 * _CONNECT_SECONDS, **Security().get_connection_args("client"))
    await (await asyncio.wait_for(greeting, _CONNECT_SECONDS)).close()


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise SigmaError(
            "a cluster needs Dask; install the extra sigma_nb[cluster], or pip install distributed"
        ) from None
    try:
        with ThreadPoolExecutor(1) as thread:  # a kernel's own thread has a running event loop already
            thread.submit(asyncio.run, _greet(address)).result()
        return Client(address, timeout=_ANSWER_SECONDS, set_as_default=False)
    except Exception as error:  # Dask has no one class for a bad address, a timeout and a failed handshake
        reason = " ".join(str(error).split()) or "it does not answer"
        raise SigmaError(f"cannot reach a Dask scheduler at {address}: {reason}") from None
