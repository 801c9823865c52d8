"""Signs of permutations."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any


def sorting_sign(items: Sequence[Any]) -> int:
    """The sign of the permutation that sorts distinct items."""
    if len(items) < 2:
        return 1
    order = sorted(range(len(items)), key=items.__getitem__)
    sign = 1
    for place, target in enumerate(order):
        while target != place:
            order[target], target = target, order[target]
            sign = -sign
    return sign


def pairing_sign(nodes: Iterable[Iterable[Hashable]]) -> int:
    """The sign of bringing each label next to its twin, which is −1 to the number of pairs that cross."""
    opened: dict[Hashable, int] = {}
    waiting = crossings = 0  # bit n of `waiting` is set while the n-th label has not met its twin
    for node in nodes:
        for label in node:
            place = opened.get(label)
            if place is None:
                opened[label] = place = len(opened)
                waiting |= 1 << place
            else:
                waiting ^= 1 << place
                crossings += (waiting >> place).bit_count()
    return -1 if crossings & 1 else 1


def reversal_sign(rank: int) -> int:
    """(−1)^(k(k−1)/2), the sign of writing k antisymmetric indices in reverse order."""
    return -1 if rank & 2 else 1
