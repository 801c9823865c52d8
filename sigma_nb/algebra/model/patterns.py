"""Patterns: how many indices each two nodes of a term share. One pattern stands for many terms.

To read one, contract each group of free indices with an arbitrary antisymmetric tensor, so that every index is summed.
Write the nodes in order, with any indices that give those contractions. The pattern is that product, times the sign
of the permutation that brings every index next to its partner, the earlier node first in each pair. So a pattern is
one term, averaged with signs over the permutations of each free group.
"""

from __future__ import annotations

from math import factorial, prod
from typing import Any

from sigma_nb.algebra.model.scalars import Scalar

Edge = tuple[int, int, int]  # (j, l, m) with j < l: nodes j and l share m indices
Pattern = tuple[Edge, ...]  # sorted
Groups = tuple[tuple[str, ...], ...]  # of free indices; a value is antisymmetric within each


def pairs_in(pattern: Pattern) -> int:
    return sum([shared for _, _, shared in pattern])


def term_count(pattern: Pattern, groups: Groups) -> int:
    """In how many ways the free indices can be dealt out: ∏ n_j! / ∏ m_jl!, over the free groups and their edges."""
    ways = prod([factorial(len(group)) for group in groups])
    return ways // prod([factorial(shared) for first, _, shared in pattern if first < len(groups)])


def degrees_of(pattern: Pattern, size: int) -> list[int]:
    """How many indices each node has. That of a matrix is its rank."""
    degrees = [0] * size
    for first, second, shared in pattern:
        degrees[first] += shared
        degrees[second] += shared
    return degrees


def slots_of(pattern: Pattern, size: int) -> list[list[tuple[int, int, int]]]:
    """The indices on each node, each labelled (j, l, n) as the n-th that nodes j and l share."""
    slots: list[list[tuple[int, int, int]]] = [[] for _ in range(size)]
    for first, second, shared in pattern:
        labels = [(first, second, copy) for copy in range(shared)]
        slots[first] += labels
        slots[second] += labels
    return slots


def accumulate(part: dict[Any, Scalar], key: Any, coefficient: Scalar) -> None:
    """Add to one entry of a sum, and leave no zero behind."""
    if key in part:
        coefficient = part[key] + coefficient
    if coefficient:
        part[key] = coefficient
    else:
        part.pop(key, None)
