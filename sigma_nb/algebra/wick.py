"""Products of many matrices whose indices are all free. Their terms are pairings, so they need no patterns."""

from __future__ import annotations

from collections.abc import ItemsView, Iterator, Mapping, Sequence
from functools import cached_property
from math import comb, perm

from sigma_nb.algebra.network import Network, of_rank
from sigma_nb.algebra.scalars import Scalar
from sigma_nb.algebra.signs import pairing_sign
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.value import Pattern


def count_pairings(sizes: Sequence[int]) -> dict[int, int]:
    """The number of terms of each rank in a product of matrices of these ranks, with all indices free."""
    counts = {0: 1}
    for size in sizes:
        before, counts = counts, {}
        for rank, count in before.items():
            for k in range(min(rank, size) + 1):
                counts[rank + size - 2 * k] = counts.get(rank + size - 2 * k, 0) + count * comb(rank, k) * perm(size, k)
    return counts


class Wick(Mapping[Pattern, Scalar]):
    """The patterns of coefficient × Γ(group) Γ(group) …, worked out only when something asks for them.

    Listing the terms does not: by Wick's theorem there is one for each way to pair off indices of different
    groups, with the sign of that pairing.
    """

    def __init__(self, sizes: Sequence[int], order: Sequence[int], ranks: Sequence[int], coefficient: Scalar) -> None:
        self.sizes = tuple(sizes)  # of the value's free groups
        self.order = tuple(order)  # the groups from left to right
        self.ranks = tuple(ranks)  # those that are kept
        self.coefficient = coefficient

    def times(self, scalar: Scalar) -> Wick:
        return Wick(self.sizes, self.order, self.ranks, self.coefficient * scalar)

    def counts(self) -> dict[int, int]:
        return {rank: count for rank, count in count_pairings(self.sizes).items() if rank in self.ranks}

    @cached_property
    def _patterns(self) -> dict[Pattern, Scalar]:
        groups, remaining = len(self.sizes), sum(self.sizes)
        slots = [[(group, n) for n in range(self.sizes[group])] for group in (*range(groups), *self.order)]
        network = Network(Space(), remaining)
        network.place(range(2 * groups), map(len, slots))
        edges = tuple((group, groups + place, self.sizes[group]) for place, group in enumerate(self.order))
        network.include({edges: pairing_sign(slots)}, range(2 * groups))
        remaining -= self.sizes[self.order[0]]
        for place, group in enumerate(self.order[1:], 1):
            remaining -= self.sizes[group]
            reachable = {rank + change for rank in self.ranks for change in range(-remaining, remaining + 1)}
            network.join(groups, groups + place, of_rank(reachable))
        return {key: self.coefficient * value for key, value in network.extract(range(groups + 1)).items()}

    def __getitem__(self, pattern: Pattern) -> Scalar:
        return self._patterns[pattern]

    def __iter__(self) -> Iterator[Pattern]:
        return iter(self._patterns)

    def items(self) -> ItemsView[Pattern, Scalar]:
        return self._patterns.items()

    def __len__(self) -> int:
        return len(self._patterns)

    def __bool__(self) -> bool:
        return True
