"""Independent pieces of work, here or on an executor."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from sigma_nb.algebra.model.parts import Progress
from sigma_nb.algebra.model.space import silent

# Runs a picklable function on each item and gives the results in order. The label is for the progress bar.
Mapper = Callable[[Callable[[Any], Any], Sequence[Any], str], list[Any]]


def run_all(
    function: Callable[[Any], Any], items: Sequence[Any], label: str, mapper: Mapper | None, progress: Progress
) -> list[Any]:
    if mapper and len(items) > 1:
        return mapper(function, items, label)
    results: list[Any] = []
    for item in items:
        progress(label, len(results), len(items))
        results.append(function(item))
    return results


def like_map(mapper: Mapper | None, label: str) -> Callable[..., Iterable[Any]]:
    """Python's `map`, but on the executor if there is one."""

    def on_executor(function: Callable[..., Any], *columns: Iterable[Any]) -> list[Any]:
        return run_all(partial(_starred, function), list(zip(*columns)), label, mapper, silent)

    return on_executor if mapper else map


def _starred(function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    return function(*arguments)
