"""What a value was computed from, to tell later whether computing it again could give another."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from sigma_nb.algebra.model.conventions import SIGNS
from sigma_nb.algebra.operations.sums import plain_ratio
from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Expression, Result
from sigma_nb.language.selection import Selection
from sigma_nb.language.state import State


def same_terms(first: Expression, second: Expression) -> bool:
    return is_same(first.operand, second.operand)


def frozen(binding: Any) -> Any:
    """A selection changes in place, so its terms and ticks stand in for it."""
    if isinstance(binding, Selection):
        return [binding.whole.operand, binding.ticks]
    return binding.operand if isinstance(binding, Expression) else binding


def is_same(first: Any, second: Any) -> bool:
    """For `frozen` bindings. Running a cell again binds its names anew, to values that are mostly the same."""
    if first is second or type(first) is not type(second):
        return first is second
    if isinstance(first, list):
        return all(map(is_same, first, second))
    if isinstance(first, Operand):
        looks = [(x.value.spinor_indices, x.style.forms, x.style.prefer_g) for x in (first, second)]
        is_zero = not first.value.parts and not second.value.parts
        return looks[0] == looks[1] and (is_zero or plain_ratio(first.value, second.value) == 1)
    if isinstance(first, np.ndarray):
        return np.array_equal(first, second)
    return repr(first) == repr(second) if isinstance(first, Result) else bool(first == second)


class Inputs:
    """`keys` are names, those with no value too, and the numbers of earlier results."""

    def __init__(self, keys: Iterable[str | int], state: State) -> None:
        self._bindings = {key: _binding(key, state) for key in sorted(keys, key=str)}

    def changed(self, state: State) -> str | None:
        """The first of them that is no longer what it was, as it is typed."""
        for key, before in self._bindings.items():
            if not is_same(before, _binding(key, state)):
                return key if isinstance(key, str) else f"Out[{key}]"
        return None


def _binding(key: str | int, state: State) -> Any:
    if isinstance(key, int):
        return frozen(state.outputs.get(key))
    settings = {
        "Ten": state.dimension,
        "SpinorDimension": state.spinor_dimension,
        "Conventions[]": state.convention.choices(*SIGNS),
        "Assume[]": tuple(equation.text for equation in state.assumptions.equations),
    }
    return settings[key] if key in settings else frozen(state.names.get(key))
