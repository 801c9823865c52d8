"""A progress bar in a terminal, for `Session.progress`."""

from __future__ import annotations

import sys
from time import monotonic
from typing import Any

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} [{unit}]"


class ProgressBar:
    """Draws on standard error, if that is a terminal, once the work in a `with` block has taken a second.

    Reports come from nested loops, so the bar has no estimate of the time left.
    """

    def __init__(self) -> None:
        self._bar: Any = None
        self._started = 0.0
        self._due: float | None = None  # None where nothing is to be drawn

    def __enter__(self) -> ProgressBar:
        self._started = monotonic()
        self._due = self._started + _QUIET_SECONDS if sys.stderr and sys.stderr.isatty() else None
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()
        self._due = None

    def __call__(self, label: str, done: int, total: int) -> None:
        if self._due is None or (now := monotonic()) < self._due:
            return
        self._due = now + _REDRAW_SECONDS
        total, elapsed = max(total, done, 1), f"{now - self._started:.0f} s"
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(desc=label, total=total, initial=done, unit=elapsed, bar_format=_FORMAT, leave=False)
        else:
            self._bar.desc, self._bar.n, self._bar.total, self._bar.unit = label, done, total, elapsed
            self._bar.refresh()

    def clear(self) -> None:
        """Make room for other output. The bar comes back with the next report."""
        if self._bar is not None:
            self._bar.close()
            self._bar = None
