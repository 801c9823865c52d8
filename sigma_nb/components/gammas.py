"""Explicit γ, γ̄ and Γ matrices. Each has one entry in every row, and that entry is a power of i."""

from __future__ import annotations

from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from sigma_nb.algebra.model.conventions import PAPER, Convention
from sigma_nb.algebra.model.spinors import CHIRAL_DIMENSION, COLUMN, LOWER, ROW, Height, conjugation_symmetry
from sigma_nb.components.modular import Array, PrimeFields
from sigma_nb.components.subsets import subsets


class Matrices(NamedTuple):
    """Row r of matrix n holds i^turns[n, r], in column columns[n, r]."""

    columns: Array
    turns: Array


# The columns and turns of the Pauli matrices, and of E = iY.
_PAULI = {
    "1": ((0, 1), (0, 0)),
    "X": ((1, 0), (0, 0)),
    "Y": ((1, 0), (3, 1)),
    "Z": ((0, 1), (0, 2)),
    "E": ((1, 0), (0, 2)),
}
# The unit, and nine real symmetric matrices that anticommute.
_CHIRAL_WORDS = ("1111", "EE1X", "EE1Z", "E1XE", "E1ZE", "EXE1", "EZE1", "EEEE", "X111", "Z111")


def _kronecker(words: tuple[str, ...]) -> Matrices:
    def combined(word: str, part: int, base: int) -> Array:
        return reduce(lambda so_far, c: np.add.outer(base * so_far, _PAULI[c][part]).ravel(), word, np.zeros(1, int))

    return Matrices(np.array([combined(w, 0, 2) for w in words]), np.array([combined(w, 1, 1) for w in words]))


def _products(alternating: tuple[Matrices, Matrices], indices: Array) -> Matrices:
    """For each row of `indices`, the product of those matrices, taken in turn from the two families."""
    size = alternating[0].columns.shape[1]
    columns, turns = np.tile(np.arange(size), (len(indices), 1)), np.zeros((len(indices), size), dtype=int)
    for place, index in enumerate(indices.T):
        family = alternating[place % 2]
        turns += family.turns[index[:, None], columns]
        columns = family.columns[index[:, None], columns]
    return Matrices(columns, (turns % 4).astype(np.int8))


@lru_cache(maxsize=1)
def _chiral() -> tuple[Matrices, Matrices]:
    """γ = (±1, γ_i) and γ̄ = (∓1, γ_i), with the sign that makes γ_0 γ̄_1 … γ̄_9 = +1."""
    gamma, bar = _kronecker(_CHIRAL_WORDS), _kronecker(_CHIRAL_WORDS)
    gamma.turns[0] += _products((gamma, bar), subsets(CHIRAL_DIMENSION, CHIRAL_DIMENSION)).turns[0, 0]
    bar.turns[0] = gamma.turns[0] + 2
    return gamma, bar


@lru_cache(maxsize=8)
def _dirac(dimension: int, convention: Convention) -> Matrices:
    """The Jordan–Wigner matrices, each times i where it must square to −1."""
    half = dimension // 2
    words = ["Z" * n + letter + "1" * (half - n - 1) for n in range(half) for letter in "XY"] + ["Z" * half]
    gamma = _kronecker(tuple(words[:dimension]))
    gamma.turns[[convention.square(component) < 0 for component in range(dimension)]] += 1
    if dimension % 2:
        volume = _products((gamma, gamma), subsets(dimension, dimension))
        gamma.turns[-1] += volume_turns(dimension, convention) - volume.turns[0, 0]
    return gamma


def volume_turns(dimension: int, convention: Convention) -> int:
    """Γ_0 Γ_1 … is i to this power, times γ5 in an even dimension."""
    return (convention.volume_square(dimension) < 0) + 2 * (convention.chirality < 0)


def _times(left: Matrices, right: Matrices) -> Matrices:
    """One of the two may hold several matrices."""
    columns, turns = (np.take_along_axis(half, left.columns, axis=1) for half in right)
    return Matrices(columns, ((left.turns + turns) % 4).astype(np.int8))


def transposed(matrices: Matrices) -> Matrices:
    columns = np.argsort(matrices.columns, axis=1)
    return Matrices(columns, np.take_along_axis(matrices.turns, columns, axis=1))


def _has_symmetry(matrices: Matrices, sign: int) -> bool:
    columns, turns = transposed(matrices)
    return bool((columns == matrices.columns).all() and ((turns - matrices.turns) % 4 == 1 - sign).all())


def gamma5(dimension: int, convention: Convention) -> Matrices:
    """It is diagonal."""
    columns, turns = antisymmetrised(ROW, dimension, dimension, convention)
    return Matrices(columns, (turns - volume_turns(dimension, convention)) % 4)


@lru_cache(maxsize=8)
def _conjugation(dimension: int, convention: Convention) -> Matrices:
    """C is the product of the symmetric Γ's or of the antisymmetric ones, whichever has the promised symmetries."""
    gamma = _dirac(dimension, convention)
    candidates = (_products((gamma, gamma), np.arange(first, dimension // 2 * 2, 2)[None]) for first in (0, 1))
    sign = conjugation_symmetry(dimension)
    return next(c for c in candidates if _has_symmetry(c, sign) and _has_symmetry(_times(c, gamma), 1))


@lru_cache(maxsize=64)
def antisymmetrised(height: Height, dimension: int, rank: int, convention: Convention = PAPER) -> Matrices:
    """γ_(k), γ̄_(k) or Γ_(k), by the height of the left index, on every increasing subset of indices."""
    if height is ROW:
        families = (_dirac(dimension, convention),) * 2
    else:
        gamma, bar = _chiral()
        families = (gamma, bar) if height is LOWER else (bar, gamma)
    return _products(families, subsets(dimension, rank))


@lru_cache(maxsize=64)
def on_line(
    left: Height, right: Height, has_gamma5: bool, rank: int, dimension: int, convention: Convention
) -> Matrices:
    """The matrices of a line with these ends, with its γ5 and its C's."""
    matrices = antisymmetrised(ROW if left is COLUMN else left, dimension, rank, convention)
    if has_gamma5:
        matrices = _times(matrices, gamma5(dimension, convention))
    if left is COLUMN:
        matrices = _times(_conjugation(dimension, convention), matrices)
    if right is ROW:
        columns, turns = transposed(_conjugation(dimension, convention))  # C is unitary
        matrices = _times(matrices, Matrices(columns, -turns % 4))
    return matrices


def act(modulo: PrimeFields, matrices: Matrices, spinors: Array) -> Array:
    """Every matrix on every spinor: [batch, …, β] becomes [batch, …, matrix, α]."""
    moved = spinors[..., matrices.columns]
    moved *= 1 - (matrices.turns & 2)
    imaginary = matrices.turns & 1
    if not imaginary.any():
        return moved
    return modulo.reduce(moved * np.where(imaginary, modulo.i.reshape((-1,) + (1,) * (moved.ndim - 1)), 1.0))
