"""The terms of one rank, as arrays, for values in which only one matrix or form has indices."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, singledispatch
from itertools import chain, combinations, product
from typing import Any, NamedTuple

import numpy as np

from sigma_nb.algebra.engine.wick import Wick
from sigma_nb.algebra.model.parts import Part, Patterns
from sigma_nb.algebra.model.patterns import Groups, Pattern, term_count
from sigma_nb.algebra.model.scalars import Scalar, divide
from sigma_nb.algebra.model.signs import reversal_sign, sorting_sign

Array = Any


class Table(NamedTuple):
    """Sorted terms. An index is its place among the value's n free indices in sorted order."""

    subsets: list[tuple[int, ...]]  # the indices that the matrix may hold
    subset: Array  # of each term: the position in `subsets` of its matrix's indices
    pairs: Array  # of each term: its η's, with η_ab as the number a·n + b
    weights: list[Scalar]  # the coefficients, each followed by its negative
    weight: Array  # of each term: the position in `weights` of its coefficient


class _Indices:
    """The free indices, written group after group in some `order` of the groups."""

    def __init__(self, groups: Groups, order: Sequence[int]) -> None:
        names = sorted(name for group in groups for name in group)
        number = {name: place for place, name in enumerate(names)}
        self.members = [[number[name] for name in group] for group in groups]
        self.count = len(names)
        self.sign = sorting_sign([index for group in order for index in self.members[group]])
        owner = np.zeros(self.count, np.int32)
        for place, group in enumerate(order):
            owner[self.members[group]] = place
        first, second = owner[:, None], owner[None, :]
        self.backwards = (first > second).ravel()  # at a·n + b: whether a's group is written after b's
        edge = np.minimum(first, second) * len(groups) + np.maximum(first, second)
        self.edge = np.where(first == second, -1, edge).ravel()  # at a·n + b: a number for the two groups, or -1


@singledispatch
def table_of(part: Part, groups: Groups, rank: int, matrix_first: bool) -> Table:
    """The terms of a part whose one matrix or form has this rank.

    They are sorted by its indices and then by their η's if `matrix_first`, and otherwise the other way round.
    """
    return _pattern_table(part.patterns, groups, rank, matrix_first)


@table_of.register
def _wick_table(wick: Wick, groups: Groups, rank: int, matrix_first: bool) -> Table:
    """Every way to leave `rank` indices on the matrix and pair the rest across groups, with that permutation's sign."""
    indices = _Indices(groups, wick.order)
    subsets = list(combinations(range(indices.count), rank))
    subset, pairs, odd = _pair_off(indices, subsets, np.arange(len(subsets)), None)
    coefficient = wick.coefficient * indices.sign
    table = Table(subsets, subset, pairs, [coefficient, -coefficient], odd.astype(np.int32))
    return table if matrix_first else _sorted(table, False)


def _pattern_table(patterns: Patterns, groups: Groups, rank: int, matrix_first: bool) -> Table:
    """Deal out the indices of each pattern in every way. Its terms share its coefficient equally, up to sign."""
    size = len(groups)
    indices = _Indices(groups, range(size))
    sign = indices.sign * reversal_sign(rank)
    numbers: dict[tuple[int, ...], int] = {}
    choices: dict[Pattern, list[int]] = {}  # the subsets that fit each way of spreading the matrix over the groups
    weight_numbers: dict[Any, int] = {}
    weights: list[Scalar] = []
    rows, edges, weight_of = [], [], []
    for pattern, coefficient in patterns.items():
        spread = tuple([edge for edge in pattern if edge[1] == size])
        if spread not in choices:
            dealt = product(*[combinations(indices.members[group], count) for group, _, count in spread])
            choices[spread] = [numbers.setdefault(tuple(sorted(chain(*hands))), len(numbers)) for hands in dealt]
        rows.append(choices[spread])
        edges.append([a * size + b for a, b, count in pattern if b < size for _ in range(count)])
        share = coefficient if size == indices.count else divide(coefficient, term_count(pattern, groups))
        if share not in weight_numbers:
            weight_numbers[share] = len(weights)
            weights += [share * sign, share * -sign]
        weight_of.append(weight_numbers[share])
    subsets = sorted(numbers)
    place = np.argsort([numbers[subset] for subset in subsets])
    subset = place[list(chain(*rows))]
    source = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    row, pairs, odd = _pair_off(indices, subsets, subset, np.array(edges, np.int32)[source])
    return _sorted(Table(subsets, subset[row], pairs, weights, np.array(weight_of)[source[row]] + odd), matrix_first)


def _sorted(table: Table, matrix_first: bool) -> Table:
    columns = list(table.pairs.T[::-1])
    order = np.lexsort([*columns, table.subset] if matrix_first else [table.subset, *columns])
    return table._replace(subset=table.subset[order], pairs=table.pairs[order], weight=table.weight[order])


@cache
def _without(width: int) -> Array:
    """Row c lists the columns other than c."""
    columns = np.arange(width - 1)
    return columns + (columns >= np.arange(width)[:, None])


def _pair_off(
    indices: _Indices, subsets: list[tuple[int, ...]], subset: Array, wanted: Array | None
) -> tuple[Array, Array, Array]:
    """Pair off the indices outside each row's subset, always the lowest first, so that pairings come out sorted.

    Row r leaves `subsets[subset[r]]` on the matrix. If `wanted` is given, its η's must join just the pairs of groups in
    `wanted[r]`, numbered as in `_Indices.edge`. Gives each pairing's row, its η's, and whether it is odd.
    """
    count, rank = indices.count, len(subsets[0])
    held = np.array(subsets, np.int32).reshape(len(subsets), rank)
    outside = np.ones((len(subsets), count), bool)
    outside[np.arange(len(subsets))[:, None], held] = False
    kind: Any = np.int16 if count < 180 else np.int32
    rest = outside.nonzero()[1].astype(kind).reshape(len(subsets), count - rank)[subset]
    odd = ((held.sum(1) - rank * (rank - 1) // 2) & 1).astype(bool)[subset]
    # Each pass pairs the lowest index left with every allowed partner. `levels` lets the choices be traced back.
    levels = []
    while width := rest.shape[1]:
        candidates = rest[:, :1] * kind(count) + rest[:, 1:]
        edge = indices.edge[candidates]
        row, column = (edge >= 0 if wanted is None else (edge[:, :, None] == wanted[:, None, :]).any(2)).nonzero()
        pair = candidates[row, column]
        levels.append((row, pair))
        odd = odd[row] ^ (column & 1).astype(bool) ^ indices.backwards[pair]
        rest = rest[row[:, None], _without(width - 1)[column] + 1]
        if wanted is not None:
            used = (wanted[row] == indices.edge[pair][:, None]).argmax(1)
            wanted = wanted[row[:, None], _without(width // 2)[used]]
    origin = np.arange(len(rest))
    pairs = np.empty((len(rest), len(levels)), kind)
    for level in reversed(range(len(levels))):
        row, pair = levels[level]
        pairs[:, level] = pair[origin]
        origin = row[origin]
    return origin, pairs, odd
