"""Products of many matrices whose indices are all free. Their terms are pairings, so they need no patterns."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property
from math import comb, factorial, perm, prod

from sigma_nb.algebra.engine.network import Network, of_rank
from sigma_nb.algebra.model.parts import Part, Patterns, Progress
from sigma_nb.algebra.model.patterns import Groups
from sigma_nb.algebra.model.scalars import Scalar, divide
from sigma_nb.algebra.model.signs import pairing_sign
from sigma_nb.algebra.model.space import Space
from sigma_nb.limits import Limits


def count_pairings(sizes: Sequence[int]) -> dict[int, int]:
    """The number of terms of each rank in a product of matrices of these ranks, with all indices free."""
    counts = {0: 1}
    for size in sizes:
        before, counts = counts, {}
        for rank, count in before.items():
            for k in range(min(rank, size) + 1):
                counts[rank + size - 2 * k] = counts.get(rank + size - 2 * k, 0) + count * comb(rank, k) * perm(size, k)
    return counts


class Wick(Part):
    """The recipe for the `kept` ranks of coefficient × Γ Γ …, where each Γ carries one group of free indices.

    Its terms can be listed without its patterns: by Wick's theorem there is one for each way to pair off indices of
    different groups, with the sign of that pairing.
    """

    at_hand: Patterns = {}

    def __init__(
        self, sizes: Sequence[int], order: Sequence[int], kept: Sequence[int], coefficient: Scalar, space: Space
    ) -> None:
        self.sizes = tuple(sizes)  # of the value's free groups
        self.order = tuple(order)  # the groups from left to right
        self.kept = tuple(kept)  # ranks
        self.coefficient = coefficient
        self.space = space  # for its limits and progress

    def counts(self) -> dict[int, int]:
        """The number of terms of each rank."""
        return {rank: count for rank, count in count_pairings(self.sizes).items() if rank in self.kept}

    @cached_property
    def patterns(self) -> Patterns:  # type: ignore[override]
        groups, remaining = len(self.sizes), sum(self.sizes)
        least = sum(self.counts().values()) // prod(map(factorial, self.sizes))
        self.space.limits.check("patterns", least, "working out this product")
        slots = [[(group, n) for n in range(self.sizes[group])] for group in (*range(groups), *self.order)]
        network = Network(self.space, remaining)
        network.place(range(2 * groups), map(len, slots))
        edges = tuple((group, groups + place, self.sizes[group]) for place, group in enumerate(self.order))
        network.include({edges: pairing_sign(slots)}, range(2 * groups))
        remaining -= self.sizes[self.order[0]]
        for place, group in enumerate(self.order[1:], 1):
            remaining -= self.sizes[group]
            reachable = {rank + change for rank in self.kept for change in range(-remaining, remaining + 1)}
            network.join(groups, groups + place, of_rank(reachable))
        return {key: self.coefficient * value for key, value in network.extract(range(groups + 1)).items()}

    def coefficients(self) -> Collection[Scalar]:
        return (self.coefficient,)

    def mapped(self, function: Callable[[Scalar], Scalar]) -> Part | None:
        new = function(self.coefficient)
        return Wick(self.sizes, self.order, self.kept, new, self.space) if new else None

    def ranks(self, matrix: int, size: int) -> Collection[int]:
        return self.kept

    def with_ranks(self, wanted: Callable[[Sequence[int]], bool], matrices: Sequence[int], size: int) -> Part | None:
        kept = [rank for rank in self.kept if wanted([rank])]
        return Wick(self.sizes, self.order, kept, self.coefficient, self.space) if kept else None

    def by_rank(self, last: int) -> Mapping[int, Part]:
        return {rank: Wick(self.sizes, self.order, [rank], self.coefficient, self.space) for rank in self.counts()}

    def most_pairs(self) -> int:
        return (sum(self.sizes) + max(self.kept)) // 2

    def most_terms(self, groups: Groups) -> int:
        return sum(self.counts().values())

    def effort(self) -> int:
        return self.most_terms(())

    def ratio_to(self, other: Part) -> Scalar | None:
        if isinstance(other, Wick) and (self.sizes, self.order, self.kept) == (other.sizes, other.order, other.kept):
            return divide(self.coefficient, other.coefficient)
        return None

    def with_groups_reordered(self, new_places: Sequence[int], sign: int) -> Part | None:
        sizes = [size for _, size in sorted(zip(new_places, self.sizes))]
        return Wick(sizes, [new_places[group] for group in self.order], self.kept, self.coefficient * sign, self.space)

    def limited(self, limits: Limits, progress: Progress) -> Part:
        if (limits, progress) == (self.space.limits, self.space.progress):
            return self
        return Wick(self.sizes, self.order, self.kept, self.coefficient, Space(limits=limits, progress=progress))
