"""A value: a sum of patterns, each of which stands for many terms.

Every antisymmetric group of indices is a node: a matrix, a form, an ε, or a group of free indices. A pattern says
how many indices each pair of nodes shares. To read one, contract each free group with an arbitrary antisymmetric
tensor, so that every index is summed. Write the nodes in order (see `Layout`) with any indices that give those
contractions. The pattern is that product, times the sign of the permutation that sorts all its slots into
contracted pairs, the lower node first in each pair. So a pattern is one term, averaged with signs over the
permutations of each free group.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from sigma_nb.algebra.objects import FIRST, SECOND, Layout, Tensor
from sigma_nb.algebra.scalars import Scalar

Edge = tuple[int, int, int]  # (j, l, m) with j < l: nodes j and l share m indices
Pattern = tuple[Edge, ...]  # sorted
Parts = Mapping[Layout, Mapping[Pattern, Scalar]]
Groups = tuple[tuple[str, ...], ...]

NO_FACTORS = Layout()


class Traits(NamedTuple):
    """What a value remembers of its making. Traits pass on to whatever is computed from it."""

    dimension: int | None = None  # the one it depended on; 0 for a symbolic Ten
    unsafe_dimensions: frozenset[int] = frozenset()  # where a trace taken with a symbolic Ten would have given an ε
    uses_s: bool = False
    uses_g: bool = False
    specialised: bool = False  # by /. Ten -> n, so that it brings its dimension along while Ten is a symbol

    @property
    def prefer_g(self) -> bool:
        return self.uses_g and not self.uses_s

    def merged(self, other: Traits) -> Traits:
        if self == other:
            return self
        return Traits(
            self.dimension or (self.dimension if other.dimension is None else other.dimension),
            self.unsafe_dimensions | other.unsafe_dimensions,
            self.uses_s or other.uses_s,
            self.uses_g or other.uses_g,
            self.specialised or other.specialised,
        )


class Value(NamedTuple):
    """An immutable sum. `parts` holds no zero coefficient and no empty layout."""

    parts: Parts
    groups: Groups = ()  # the free vector indices: each group sorted, and the groups sorted
    spinor_indices: tuple[tuple[str, int], ...] = ()  # the free ones as sorted (name, height), hidden ones too
    traits: Traits = Traits()
    form: frozenset[str] = frozenset()  # how it is written: "Rule1", "Rule2", "Recover"
    wiring: frozenset[str] = frozenset()  # what turning it over would change; see `algebra.chain`
    origin: Any = None  # the factors that it is the product of, for Steps and Wiring

    @property
    def free(self) -> frozenset[str]:
        return frozenset(index for group in self.groups for index in group)

    @property
    def free_names(self) -> frozenset[str]:
        """Of the free vector indices and the free spinor ones."""
        return self.free.union(name for name, _ in self.spinor_indices)

    @property
    def hidden(self) -> tuple[int, ...]:
        """The heights of the hidden spinor indices: two for a matrix, one for a spinor."""
        return tuple(height for name, height in self.spinor_indices if name in (FIRST, SECOND))

    def patterns(self) -> Iterator[tuple[Layout, Pattern, Scalar]]:
        for layout, part in self.parts.items():
            for pattern, coefficient in part.items():
                yield layout, pattern, coefficient

    def declared(self) -> set[Tensor]:
        """Its tensors and spinors, ε and components among them."""
        found = {tensor for layout in self.parts for tensor in layout.tensors}
        return found.union(spinor for layout in self.parts for line in layout.lines for spinor in line.spinors)

    def with_parts(self, parts: Parts) -> Value:
        """A value of the same kind, with other terms."""
        return Value(parts, self.groups, self.spinor_indices, self.traits, self.form, self.wiring)


def constant(scalar: Scalar, traits: Traits = Traits()) -> Value:  # noqa: B008
    return Value({NO_FACTORS: {(): scalar}} if scalar else {}, traits=traits)


class Nodes(NamedTuple):
    """The numbers of a layout's nodes."""

    tensors: list[range]
    lines: list[tuple[int, int, int]]  # left spinor, matrix, right spinor; -1 where there is no such node
    size: int


def nodes_of(layout: Layout, free_groups: int) -> Nodes:
    size = free_groups
    tensors, lines = [], []
    for tensor in layout.tensors:
        tensors.append(range(size, size + len(tensor.shape)))
        size += len(tensor.shape)
    for left_end, right_end in layout.lines:
        left = right = -1
        if left_end.spinor and left_end.spinor.shape:
            left, size = size, size + 1
        matrix, size = size, size + 1
        if right_end.spinor and right_end.spinor.shape:
            right, size = size, size + 1
        lines.append((left, matrix, right))
    return Nodes(tensors, lines, size)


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
