"""Room on Python's stack for nested input. The recursion limit belongs to the process, so threads must share it."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_FRAMES_PER_LEVEL = 48  # of Python's stack, for one level of nesting
_MOST_LEVELS = 10_000

_lock = threading.Lock()
_limits: list[int] = []  # while any evaluation runs: the process's own limit, and then the one that each needs


@contextmanager
def room_for(levels: int) -> Iterator[None]:
    with _lock:
        if not _limits:
            _limits.append(sys.getrecursionlimit())
        needed = _limits[0] + _FRAMES_PER_LEVEL * min(levels, _MOST_LEVELS)
        _limits.append(needed)
        sys.setrecursionlimit(max(_limits))
    try:
        yield
    finally:
        with _lock:
            _limits.remove(needed)
            sys.setrecursionlimit(max(_limits))
            if len(_limits) == 1:
                _limits.clear()
