"""Random tensors and spinors that satisfy their declared constraints.

Each is a polynomial in unconstrained random numbers, with coefficients in Z[i], whose values are dense in the set of
all such objects. So an identity holds for the objects exactly when it holds as a polynomial in those numbers.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from math import comb, prod

import numpy as np

from sigma_nb.algebra.objects import CHIRAL_DIMENSION, CHIRAL_SPINOR_SIZE, Tensor
from sigma_nb.components.field import Array, Field, along_batch, seed_of
from sigma_nb.components.gammas import act, antisymmetrised
from sigma_nb.components.subsets import dual, metric, split, wedge


def basis_vector(field: Field, dimension: int, index: int) -> Array:
    """e_m = η_mi, which puts i into the lower index that it is contracted with."""
    vector = np.zeros((field.batch, dimension))
    vector[:, index] = -1 if index == 0 else 1
    return vector


def random_tensor(field: Field, seed: int, tensor: Tensor, dimension: int) -> Array:
    """Its lower components, with one bundle for each antisymmetric group."""
    if tensor.is_epsilon:
        return np.ones((field.batch, 1))
    if tensor.is_component:
        return basis_vector(field, dimension, int(tensor.name))
    shape = tuple(comb(dimension, rank) for rank in tensor.shape)
    array = field.random(seed, shape)
    if tensor.duality:
        return field.reduce(array + tensor.duality * dual(array, dimension, tensor.rank))
    if tensor.symmetric and shape:
        array = array[(slice(None), *np.sort(np.indices(shape, dtype=np.int32), axis=0))]
    if not _is_projected(tensor):
        return array
    array = _unbundled(array, tensor, dimension)
    if tensor.cyclic:
        # 3 S_abcd minus the cyclic sum, which is totally antisymmetric.
        array = field.reduce(2 * array - array.transpose(0, 1, 3, 4, 2) - array.transpose(0, 1, 4, 2, 3))
    for eigenvalue in _trace_eigenvalues(tensor, dimension):
        field.tick()
        array = field.reduce(eigenvalue * array - _traces_times_metric(array, dimension))
    return _bundled(field, array, tensor, dimension)


def _is_projected(tensor: Tensor) -> bool:
    return tensor.cyclic or (tensor.traceless and len(tensor.shape) > 1)


def _unbundled(array: Array, tensor: Tensor, dimension: int) -> Array:
    axis = 1
    for rank in tensor.shape:
        for left in range(rank - 1, 0, -1):
            array, axis = split(array, axis, dimension, 1, left), axis + 1
        axis += 1
    return array


def _bundled(field: Field, array: Array, tensor: Tensor, dimension: int) -> Array:
    """The inverse of `_unbundled`, times the factorial of each rank."""
    for axis, rank in enumerate(tensor.shape, 1):
        for done in range(1, rank):
            array = np.moveaxis(field.reduce(wedge(array, axis, axis + 1, dimension, done, 1)), 1, axis)
    return array


def _traces_times_metric(array: Array, dimension: int) -> Array:
    """K T = Σ_{j<l} η_{a_j a_l} tr_jl T. It is diagonalisable, and its kernel is the traceless tensors."""
    result, signs, diagonal = np.zeros_like(array), metric(dimension, 1), np.arange(dimension)
    for pair in combinations(range(1, array.ndim), 2):
        trace = np.diagonal(array, 0, *pair) @ signs
        np.moveaxis(result, pair, (-2, -1))[..., diagonal, diagonal] += trace[..., None] * signs
    return result


def _partitions(total: int, within: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """The Young diagrams with `total` boxes that fit inside the diagram `within`."""
    if total == 0:
        yield ()
    elif within:
        for first in range(1, min(total, within[0]) + 1):
            for rest in _partitions(total - first, tuple(min(first, row) for row in within[1:])):
                yield (first, *rest)


@lru_cache(maxsize=64)
def _trace_eigenvalues(tensor: Tensor, dimension: int) -> list[int]:
    """The non-zero eigenvalues c of K, so that Π (c − K) projects on traceless tensors.

    On the part of a tensor with Young diagram μ that is f η's times a traceless λ, K = f (D − 1) + |μ| − |λ|, where
    |μ| is the sum over its boxes of column minus row.
    """

    def content(diagram: tuple[int, ...]) -> int:
        return sum(column - row for row, length in enumerate(diagram) for column in range(length))

    if not (tensor.traceless and _is_projected(tensor)):
        return []
    rank = tensor.rank
    if tensor.cyclic:
        diagrams: list[tuple[int, ...]] = [(2, 2)]
    elif tensor.symmetric and max(tensor.shape) == 1:
        diagrams = [(rank,)]
    else:
        diagrams = list(_partitions(rank, (rank,) * rank))
    found = {
        traces * (dimension - 1) + content(outer) - content(inner)
        for outer in diagrams
        for traces in range(1, rank // 2 + 1)
        for inner in _partitions(rank - 2 * traces, outer)
    }
    return sorted(eigenvalue for eigenvalue in found if eigenvalue > 0)


def random_spinors(field: Field, seed: int, spinor: Tensor, copies: int) -> Array:
    """Independent commuting spinors of this kind, as [batch, copy, bundle of vector indices, α]."""
    array = field.random(seed, (copies, comb(CHIRAL_DIMENSION, spinor.rank), CHIRAL_SPINOR_SIZE))
    if spinor.pure:
        return _purified(field, seed, array, spinor.height)
    return _gamma_traceless(field, array, spinor) if spinor.gamma_traceless else array


def _gammas_on(field: Field, spinors: Array, height: int) -> Array:
    """γ_a ψ or γ̄_a ψ, whichever fits a spinor of this height, with a as the last axis but one."""
    return act(field, antisymmetrised(-height, CHIRAL_DIMENSION, 1), spinors)


def _purified(field: Field, seed: int, spinor: Array, height: int) -> Array:
    """λ = v̸_4 v̸_3 v̸_2 v̸_1 λ_0, where λ_0 is a joint eigenvector of γ_01, γ_23, γ_45 and γ_67.

    Reflections keep a spinor pure, and four of them reach every exp(B) λ_0, since a two-form B in five dimensions is
    a sum of two simple ones.
    """
    for plane in range(4):
        turned = _gammas_on(field, spinor, height)[..., 2 * plane + 1, :]
        turned = _gammas_on(field, turned, -height)[..., 2 * plane, :]
        spinor = field.reduce(spinor + (turned * along_batch(field.i, turned) if plane else turned))
    for reflection in range(4):
        vector = field.random(seed_of(seed, reflection), (1, 1, CHIRAL_DIMENSION, 1))
        spinor, height = field.reduce((vector * _gammas_on(field, spinor, height)).sum(axis=-2)), -height
    return spinor


def _gamma_traceless(field: Field, spinor: Array, kind: Tensor) -> Array:
    """Π_j (c_j − K) ψ, where K ψ = γ ∧ (γ^a ψ_a…) has the non-zero eigenvalues c_j = j (D − 2k + j + 1), j = 1…k."""
    dimension, rank = CHIRAL_DIMENSION, kind.rank
    for j in range(1, rank + 1):
        acted = _gammas_on(field, split(spinor, 2, dimension, 1, rank - 1), kind.height)
        trace = np.einsum("bcarau,a->bcru", acted, metric(dimension, 1))
        wedged = wedge(_gammas_on(field, trace, -kind.height), 3, 2, dimension, 1, rank - 1).swapaxes(1, 2)
        spinor = field.reduce(j * (dimension - 2 * rank + j + 1) * spinor - wedged)
    return spinor


def entries(tensor: Tensor, dimension: int) -> int:
    """The size of the largest array that sampling one such object needs."""
    if tensor.height:
        return CHIRAL_SPINOR_SIZE * comb(dimension, tensor.rank) * (dimension**2 if tensor.gamma_traceless else 1)
    return dimension**tensor.rank if _is_projected(tensor) else prod(comb(dimension, rank) for rank in tensor.shape)


def passes(tensor: Tensor, dimension: int) -> int:
    """About how often sampling goes over those entries."""
    return 4 + tensor.rank * (tensor.symmetric + 2 * len(_trace_eigenvalues(tensor, dimension)))


def degree(tensor: Tensor) -> int:
    """Of its components, as polynomials in the random numbers."""
    return 0 if tensor.is_epsilon or tensor.is_component else 5 if tensor.pure else 1


def bits(tensor: Tensor, dimension: int) -> int:
    """A bound on log₂ of the sum of the sizes of the coefficients in any one component."""
    if tensor.height:
        return 20 * tensor.pure + 6 * tensor.rank * tensor.gamma_traceless
    steps = [c + comb(tensor.rank, 2) * dimension for c in _trace_eigenvalues(tensor, dimension)]
    return abs(tensor.duality) + tensor.rank**2 * _is_projected(tensor) + sum(step.bit_length() for step in steps)
