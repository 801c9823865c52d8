"""A batch of work on its way to a worker and back. These pickles are messages, and are never stored."""

from __future__ import annotations

import copyreg
import io
import pickle
from collections.abc import Callable, Sequence
from typing import Any

from sigma_nb.algebra.model.space import Space, silent
from sigma_nb.errors import SigmaError
from sigma_nb.version import ENGINE_VERSION, __version__

RELEASE = (__version__, ENGINE_VERSION)
INSTALL = f"install sigma_nb {__version__} on every worker"


def other_release(theirs: Sequence[object], ours: Sequence[object]) -> SigmaError:
    there, here = ("{} (engine {})".format(*release) for release in (theirs, ours))
    return SigmaError(f"a worker has sigma_nb {there}, but this is {here}; install the same version on every worker")


def _without_callbacks(space: Space) -> tuple[Any, ...]:
    return Space, tuple(space._replace(progress=silent, on_join=None))


def packed(message: object) -> bytes | None:
    """The pickled message, or None if it cannot be pickled. The session's own process then does that batch."""
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer, 5)
    pickler.dispatch_table = {**copyreg.dispatch_table, Space: _without_callbacks}
    try:
        pickler.dump(message)
    except (pickle.PicklingError, TypeError, AttributeError, RecursionError):
        return None
    return buffer.getvalue()


class _Call:
    def __init__(self, *call: Any) -> None:
        self.call = call

    def __reduce__(self) -> tuple[Any, ...]:
        return self.call


def job(function: Callable[[Any], Any], items: Sequence[Any]) -> bytes | None:
    """A pickle whose loading calls `run_batch` on these items, and gives its result.

    An executor then carries only bytes and a standard function. So Dask's scheduler needs no sigma_nb, and a worker
    without it fails the one task, where it would otherwise fail while reading its queue.
    """
    batch = packed((function, items))
    return batch and pickle.dumps(_Call(run_batch, (RELEASE, batch)), 5)


def run_batch(release: Sequence[object], batch: bytes) -> bytes | None:
    """The packed results, or the first error."""
    if tuple(release) != RELEASE:
        raise other_release(RELEASE, release)
    function, items = pickle.loads(batch)
    return packed(outcome_of(function, items))


def outcome_of(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any] | Exception:
    try:
        return [function(item) for item in items]
    except Exception as error:
        return error
