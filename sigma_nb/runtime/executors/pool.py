"""Worker processes on this machine."""

from __future__ import annotations

import _thread
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from sigma_nb.errors import SigmaError
from sigma_nb.runtime.executors.workers import Workers

MOST_PROCESSES = 61 if sys.platform == "win32" else 512
_WATCH_SECONDS = 0.1
_ONE_THREAD_EACH = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Pool(Workers):
    """Work belongs to a numbered round. Raising the number cancels that round's work, even if it is running."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")  # a kernel has threads, so it cannot fork safely
        try:
            self._round = context.RawValue("q", 0)
            self.executor = ProcessPoolExecutor(self.size, context, _prepare_worker, (self._round,))
        except (OSError, NotImplementedError) as error:
            raise SigmaError(f"worker processes cannot start here: {error}") from None
        self._is_broken = False
        try:
            with _starting_workers():
                greetings = [self.executor.submit(_await_first_round) for _ in range(self.size)]
            self._round.value += 1
            for greeting in greetings:
                greeting.result()
        except BaseException as error:
            self._is_broken = True
            self.close()
            if isinstance(error, BrokenExecutor | OSError):
                raise SigmaError(f"{self.size} worker processes could not start; try fewer") from None
            raise

    def count(self) -> int:
        return self.size

    def submit(self, work: bytes) -> Future[bytes | None]:
        if self._is_broken:
            self._start()
        return self.executor.submit(_run_in_round, self._round.value, work)

    def abandon(self, futures: Iterable[Future[Any]]) -> None:
        self._round.value += 1

    def explained(self, error: BaseException) -> SigmaError:
        if not isinstance(error, BrokenExecutor):
            return super().explained(error)
        self._is_broken = True
        self.executor.shutdown(wait=False)
        return SigmaError("a worker process died, perhaps for lack of memory; run this again, or with fewer workers")

    def close(self) -> None:
        self._round.value += 1
        self.executor.shutdown()


@contextmanager
def _starting_workers() -> Iterator[None]:
    """What new processes inherit: one thread, no Ctrl-C, and no script of the user's to run again."""
    main, added = sys.modules["__main__"], _ONE_THREAD_EACH.keys() - os.environ.keys()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT}) if sys.platform != "win32" else None
    try:
        sys.modules["__main__"] = ModuleType("__main__")
        os.environ.update({name: _ONE_THREAD_EACH[name] for name in added})
        yield
    finally:
        sys.modules["__main__"] = main
        for name in added:
            os.environ.pop(name, None)
        if mask is not None:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


# The rest runs in a worker.

_current_round: Any = None
_running_round: int | None = None


def _prepare_worker(current_round: Any) -> None:
    global _current_round
    _current_round = current_round
    signal.signal(signal.SIGINT, _stop_if_abandoned)
    threading.Thread(target=_watch, daemon=True).start()


def _await_first_round() -> None:
    """Keep this worker busy until all are launched, since a pool starts a new process only while none is idle."""
    while not _current_round.value:
        time.sleep(_WATCH_SECONDS / 10)


def _is_abandoned() -> bool:
    return _running_round not in (None, _current_round.value)


def _watch() -> None:
    parent = multiprocessing.parent_process()
    while parent and parent.is_alive():
        if _is_abandoned():
            _thread.interrupt_main()
        time.sleep(_WATCH_SECONDS)
    os._exit(1)


def _stop_if_abandoned(*signalled: object) -> None:
    global _running_round
    if _is_abandoned():
        _running_round = None
        raise KeyboardInterrupt


def _run_in_round(number: int, work: bytes) -> bytes | None:
    global _running_round
    try:
        _running_round = number
        return None if _is_abandoned() else pickle.loads(work)
    finally:
        _running_round = None
