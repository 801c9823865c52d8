"""Batches of pieces on any executor: in order, with progress, and cancelled when they are no longer wanted."""

from __future__ import annotations

import os
import pickle
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from typing import Any

from sigma_nb.errors import SigmaError
from sigma_nb.runtime.executors.transport import INSTALL, job, outcome_of

_BATCHES_PER_WORKER = 8  # enough to even out unequal pieces, and few enough to hide the cost of sending them
_POLL_SECONDS = 0.1


class Workers:
    """An executor that belongs to the user. Subclasses know more about the ones that they start."""

    def __init__(self, executor: Executor) -> None:
        self.executor = executor

    def count(self) -> int:
        """Executors have no public size, so this is a guess."""
        return int(getattr(self.executor, "_max_workers", None) or os.cpu_count() or 1)

    def submit(self, work: bytes) -> Future[bytes | None]:
        return self.executor.submit(pickle.loads, work)

    def check(self) -> None:
        """Raise if waiting is in vain."""

    def abandon(self, futures: Iterable[Future[Any]]) -> None:
        for future in futures:
            future.cancel()

    def close(self) -> None:
        """End what was started here."""

    def explained(self, error: BaseException) -> SigmaError:
        """The error to show when the executor itself fails. An error raised by a piece does not come here."""
        if isinstance(error, SigmaError):
            return error
        if isinstance(error, BrokenExecutor):
            return SigmaError("a worker died, perhaps for lack of memory, and the pool is broken; start a new one")
        if isinstance(error, ImportError | AttributeError):
            return SigmaError(f"a worker has no sigma_nb, or another version ({error}); {INSTALL}")
        if isinstance(error, CancelledError):
            return SigmaError("the executor cancelled this work; it may have been shut down")
        return SigmaError(f"the executor failed: {' '.join(str(error).split()) or type(error).__name__}")

    def map(
        self, function: Callable[[Any], Any], items: Sequence[Any], progress: Callable[[int, int], None]
    ) -> list[Any]:
        """The results in order. Of several errors it raises the first, as a loop would."""
        count = min(len(items), _BATCHES_PER_WORKER * self.count())
        batches = [items[n * len(items) // count : (n + 1) * len(items) // count] for n in range(count)]
        futures: list[Future[bytes | None]] = []
        results: list[Any] = []
        try:
            for batch in batches:
                futures.append(self._started(job(function, batch)))
                progress(0, len(items))
            for batch, future in zip(batches, futures):
                while True:
                    progress(sum(len(each) for each, other in zip(batches, futures) if other.done()), len(items))
                    if future.done():
                        break
                    wait([future, *(other for other in futures if not other.done())], _POLL_SECONDS, FIRST_COMPLETED)
                    self.check()
                answer = self._answer(future)
                outcome = outcome_of(function, batch) if answer is None else pickle.loads(answer)
                if isinstance(outcome, Exception):
                    raise outcome
                results += outcome
        except BaseException:
            self.abandon(futures)
            raise
        return results

    def _started(self, work: bytes | None) -> Future[bytes | None]:
        if work is None:
            stays: Future[bytes | None] = Future()
            stays.set_result(None)
            return stays
        try:
            return self.submit(work)
        except Exception as error:
            raise self.explained(error) from None

    def _answer(self, future: Future[bytes | None]) -> bytes | None:
        error = CancelledError() if future.cancelled() else future.exception()
        if error is not None:
            raise self.explained(error) from None
        return future.result()
