"""Random components that obey the assumptions.

The symbols are drawn first, and then the vectors. Each other field is a random combination of unrestricted samples of
it, out of those combinations that its equations annihilate at a few more random values of their free indices than
their rank.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import count
from random import Random
from typing import NamedTuple

import numpy as np

from sigma_nb.algebra.model.assumptions import Assumption, is_vector
from sigma_nb.algebra.model.fields import Field, Tensor
from sigma_nb.algebra.model.value import Value
from sigma_nb.components import samples
from sigma_nb.components.modular import Array, PrimeFields, random_primes, seed_of
from sigma_nb.components.point import Point, Program
from sigma_nb.components.setting import Setting, drawing_order
from sigma_nb.components.vectors import Kinematics, combination, kernel_of
from sigma_nb.errors import LimitError, SigmaError

Given = dict[Tensor | str, Array]

_SPARE = 6  # samples beyond the rank; each makes it 2^21 times less likely that an equation is missed
_MOST_FORKS = 3
_ATTEMPTS = 12  # at the vectors of one point, for each combination of forks
_PROBES = 96  # points at which vectors are sought, before it is said that there are none


class NoVectors(SigmaError):
    has_symbols = False


class ForcedToVanish(SigmaError):
    field: Field


class Survey(NamedTuple):
    """What one point shows of all."""

    forks: int  # choices between two families of vectors
    ranks: Mapping[Field, int]  # of the equations of each field


class _Repeating(PrimeFields):
    """Points in runs of equal ones, which differ only in what they are given."""

    def __init__(self, modulo: PrimeFields, places: Array, run: int) -> None:
        super().__init__([modulo.primes[place] for place in places.repeat(run)], modulo.conjugate, modulo.tick)
        self._distinct, self._run = PrimeFields([modulo.primes[place] for place in places]), run

    def random(self, seed: int, shape: tuple[int, ...]) -> Array:
        return self._distinct.random(seed, shape).repeat(self._run, axis=0)


def _fields(setting: Setting) -> tuple[list[Field], list[Field]]:
    """The vectors and the other fields, in the order in which they are drawn.

    A vector with many equations comes early, while there is room for it.
    """
    counts = Counter(field for equation in setting.assumptions for field in equation.fields if not equation.subject)
    fields = sorted({field for equation in setting.assumptions for field in equation.fields}, key=drawing_order)
    return sorted(filter(is_vector, fields), key=lambda x: -counts[x]), [x for x in fields if not is_vector(x)]


def _equations(field: Field, setting: Setting) -> list[Value]:
    return [equation.zero for equation in setting.assumptions if equation.subject is field]


def _images(field: Field, trials: Array, given: Given, setting: Setting, modulo: PrimeFields, seed: int) -> Array:
    """The field's equations on each of its `trials` [point, trial, …], as [point, row, trial]."""
    program, size = Program(_equations(field, setting), setting._replace(assumptions=())), trials.shape[1]
    setting.limits.check("components", size * size * program.peak // 8, f"solving the equations for {field.name}")
    owners, step, blocks = np.arange(modulo.batch).repeat(size), max(1, program.batch // size), []
    for start in range(0, len(owners), step):
        places = owners[start : start + step]
        point = Point(program.setting, _Repeating(modulo, places, size), seed_of(seed, field, start))
        point.given = {key: array[places.repeat(size)] for key, array in given.items()}
        own = trials[places].reshape(-1, *trials.shape[2:])
        point.given[field] = own[:, None] if field.height else own
        blocks.append(program.at(point).reshape(len(places), size, -1))
    return np.nan_to_num(np.concatenate(blocks).swapaxes(1, 2).reshape(modulo.batch, -1, size)).astype(int)


def _kinematics(given: Given, setting: Setting, modulo: PrimeFields, seed: int) -> list[Kinematics]:
    """What the vectors must obey at each point, once the symbols are `given`."""
    vectors, dimension, point = _fields(setting)[0], setting.dimension, Point(setting, modulo, seed)
    point.given = given

    def terms(equation: Assumption) -> dict[tuple[int, int] | None, list[int]]:
        found = {}
        for layout, pattern, coefficient in equation.zero.patterns():
            places = [vectors.index(field) for field in layout.fields]
            residues = np.nan_to_num(point.scalar(coefficient)).astype(int).tolist()
            found[(max(places), min(places)) if pattern else None] = residues
        return found

    products = [terms(equation) for equation in setting.assumptions if not equation.subject]
    axes = np.broadcast_to(np.eye(dimension), (modulo.batch, dimension, dimension))
    rows = {x: _images(x, axes, given, setting, modulo, seed).tolist() for x in vectors if _equations(x, setting)}
    metric = [setting.convention.eta(component) for component in range(dimension)]
    return [
        Kinematics(
            prime,
            metric,
            [{key: residues[n] for key, residues in equation.items()} for equation in products],
            [rows[vector][n] if vector in rows else [] for vector in vectors],
        )
        for n, prime in enumerate(modulo.primes)
    ]


def _symbols_and_vectors(setting: Setting, modulo: PrimeFields, seed: int, attempts: int) -> tuple[Given, Array]:
    """Also the number of forks at each point, which is −1 where no vectors were found."""
    vectors, forks = _fields(setting)[0], np.full(modulo.batch, -1)
    given: Given = {name: np.zeros(modulo.batch) for name in setting.symbols}
    given.update({vector: np.zeros((modulo.batch, setting.dimension)) for vector in vectors})
    for attempt in range(attempts):
        if not len(waiting := np.flatnonzero(forks < 0)):
            break
        own = PrimeFields([modulo.primes[place] for place in waiting], modulo.conjugate, modulo.tick)
        symbols: Given = {name: _symbol(name, setting, own, seed_of(seed, attempt)) for name in setting.symbols}
        for name, residues in symbols.items():
            given[name][waiting] = residues
        random = Random(seed_of(seed, attempt))
        for place, kinematics in zip(waiting, _kinematics(symbols, setting, own, seed_of(seed, attempt))):
            modulo.tick()
            if drawn := kinematics.drawn(random):
                forks[place] = drawn.forks
                for vector, components in zip(vectors, drawn.vectors):
                    given[vector][place] = components
    return {key: modulo.reduce(array) for key, array in given.items()}, forks


def _symbol(name: str, setting: Setting, modulo: PrimeFields, seed: int) -> Array:
    if setting.has_fixed_symbols:
        return modulo.each(lambda prime: seed_of(name, prime))
    return modulo.random(seed_of(seed, name), ())


def _samples(field: Field, size: int, setting: Setting, modulo: PrimeFields, seed: int) -> Array:
    if field.height:
        return samples.random_spinors(modulo, seed_of(seed, field), field, size, setting)
    return np.stack([samples.random_tensor(modulo, seed_of(seed, field, n), field, setting) for n in range(size)], 1)


def _solutions(
    field: Field, copies: int, rank: int, given: Given, setting: Setting, modulo: PrimeFields, seed: int
) -> tuple[Array, int]:
    """As `Point` takes them, and the rank that the equations have on a few more than `rank` samples."""
    size = rank + _SPARE + copies
    trials = _samples(field, size if rank else copies, setting, modulo, seed)
    if rank:
        images, random = _images(field, trials, given, setting, modulo, seed), Random(seed_of(seed, field))
        kernels = [kernel_of(rows, size, prime) for rows, prime in zip(images.tolist(), modulo.primes)]
        weights = [[combination(x, size, p, random) for _ in range(copies)] for x, p in zip(kernels, modulo.primes)]
        combined = modulo.matmul(modulo.reduce(np.array(weights, float)), trials.reshape(modulo.batch, size, -1))
        trials, rank = combined.reshape(modulo.batch, copies, *trials.shape[2:]), size - len(kernels[0])
    return trials if field.height else trials[:, 0], rank


@lru_cache(maxsize=32)
def survey(setting: Setting) -> Survey:
    """Refuses assumptions that nothing obeys, or only a field that is zero."""
    vectors, others = _fields(setting)
    for seed, prime in enumerate(random_primes(0, _PROBES)):
        modulo = PrimeFields([prime])
        given, (forks,) = _symbols_and_vectors(setting, modulo, seed, 1)
        if forks >= 0:
            break
    else:
        raise _no_vectors(vectors, setting)
    ranks = {}
    for field in others:
        for guess in (2**n for n in count(1)) if _equations(field, setting) else (0,):
            solutions, ranks[field] = _solutions(field, 1, guess, given, setting, modulo, 0)
            if ranks[field] <= guess + 1:
                given[field] = solutions
                break
    for field in vectors + others:
        if not given[field].any():
            error = ForcedToVanish(f"the assumptions force {field.name} to vanish; Clear[Assume] drops them")
            error.field = field
            raise error
    return Survey(int(forks), ranks)


def _no_vectors(vectors: Sequence[Field], setting: Setting) -> NoVectors:
    names, has_symbols = ", ".join(sorted(vector.name for vector in vectors)), bool(setting.symbols)
    cause = f"in {setting.dimension} dimensions no vectors {names} have the assumed scalar products"
    error = NoVectors(cause + (", unless their symbols are related" if has_symbols else "; leave some of them open"))
    error.has_symbols = has_symbols
    return error


def obeying(setting: Setting, modulo: PrimeFields, seed: int, copies: Mapping[Field, int]) -> tuple[Given, Array]:
    """The fields and symbols of the assumptions, with so many `copies` of anticommuting ones, and where that failed."""
    forks, ranks = survey(setting._replace(has_fixed_symbols=False))
    if forks > _MOST_FORKS:
        raise LimitError("the assumed scalar products leave too many families of vectors to try; leave some open")
    given, found = _symbols_and_vectors(setting, modulo, seed, _ATTEMPTS << forks)
    for field, rank in ranks.items():
        given[field] = _solutions(field, copies.get(field, 1), rank, given, setting, modulo, seed)[0]
    return given, found < 0
