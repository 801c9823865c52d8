"""A pattern as a product of connected diagrams of tensors.

A wire is one summed index. A factor has axes, and an axis is a run of wires in which the factor is antisymmetric.

Where a term has n > 1 copies of an anticommuting θ, put θ = Σ ξ_i u_i with n Grassmann generators ξ_i and commuting
u_i. The coefficient of ξ_1 … ξ_n is ε^{i_1 … i_n} times the term with u_{i_m} as its m-th θ, and it vanishes for all
u_i only if the term does. So the label i is one more wire, of dimension n, that ends on an ε of its own.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from sigma_nb.algebra.model.fields import Field, Tensor
from sigma_nb.algebra.model.layout import Layout, Line, nodes_of
from sigma_nb.algebra.model.patterns import Groups, Pattern

Axis: TypeAlias = tuple[int, ...]
Shape: TypeAlias = tuple[Axis, ...]
VECTOR = 0  # the kind of a wire that is a vector index; any other kind is a number of Grassmann generators


class Free(NamedTuple):
    """The antisymmetrised product, with weight one, of the vectors that these free indices are contracted with."""

    names: tuple[str, ...]


class Bilinear(NamedTuple):
    """A line between two spinors. Its axes, where it has them: left label, left vector, matrix, and the right ones."""

    line: Line
    rank: int
    copies: tuple[int, int]  # the Grassmann generators behind each end; 1 where it needs no label


class Berezin(NamedTuple):
    """The ε that picks out the top coefficient of this many Grassmann generators."""

    generators: int


Vertex: TypeAlias = Free | Tensor | Bilinear | Berezin


class Diagram(NamedTuple):
    """Connected factors, whose wires are numbered from 0."""

    vertices: tuple[Vertex, ...]
    shapes: tuple[Shape, ...]
    kinds: tuple[int, ...]


def sorting_sign(items: Sequence[Any]) -> int:
    """The sign of the permutation that sorts `items`, keeping equal ones in order."""
    order, sign = sorted(range(len(items)), key=items.__getitem__), 1
    for place in range(len(order)):
        while (other := order[place]) != place:
            order[place], order[other], sign = order[other], other, -sign
    return sign


@lru_cache(maxsize=1 << 14)
def diagrams_of(layout: Layout, pattern: Pattern, groups: Groups) -> tuple[int, tuple[Diagram, ...]]:
    """The pattern is this sign times the product of these diagrams."""
    nodes = nodes_of(layout, len(groups))
    slots: list[list[int]] = [[] for _ in range(nodes.size)]
    wires = 0
    for first, second, shared in pattern:
        for wire in range(wires, wires + shared):
            slots[first].append(2 * wire)
            slots[second].append(2 * wire + 1)
        wires += shared
    axes = [tuple(slot // 2 for slot in node) for node in slots]
    fermions = [spinor for line in layout.lines for spinor in line.spinors if spinor.anticommuting]
    sign = sorting_sign([slot for node in slots for slot in node]) * sorting_sign(fermions)

    factors: list[tuple[Vertex, Shape]] = [(Free(group), (axes[node],)) for node, group in enumerate(groups)]
    factors += [(tensor, tuple(axes[node] for node in own)) for tensor, own in zip(layout.tensors, nodes.tensors)]
    kinds, counts = [VECTOR] * wires, Counter(fermions)
    labels: dict[Field, list[int]] = {spinor: [] for spinor, count in counts.items() if count > 1}

    def end_axes(spinor: Field | None, node: int) -> Shape:
        vector = (axes[node],) if node >= 0 else ()
        if spinor is None or spinor not in labels:
            return vector
        labels[spinor].append(len(kinds))
        kinds.append(counts[spinor])
        return ((len(kinds) - 1,), *vector)

    for line, (left, matrix, right) in zip(layout.lines, nodes.lines):
        middle = (axes[matrix],) if axes[matrix] else ()
        shape = end_axes(line.left.spinor, left) + middle + end_axes(line.right.spinor, right)
        left_copies, right_copies = (end.spinor and counts[end.spinor] or 1 for end in line.ends)
        factors.append((Bilinear(line, len(axes[matrix]), (left_copies, right_copies)), shape))
    factors += [(Berezin(len(own)), (tuple(own),)) for own in labels.values()]
    return sign, _connected(factors, kinds)


def _connected(factors: list[tuple[Vertex, Shape]], kinds: list[int]) -> tuple[Diagram, ...]:
    pieces: list[tuple[set[int], list[int]]] = []
    for number, (_, shape) in enumerate(factors):
        wires, members, apart = {wire for axis in shape for wire in axis}, [number], []
        for piece in pieces:
            if wires.isdisjoint(piece[0]):
                apart.append(piece)
            else:
                wires |= piece[0]
                members += piece[1]
        pieces = [*apart, (wires, sorted(members))]
    diagrams = []
    for wires, members in pieces:
        local = {wire: number for number, wire in enumerate(sorted(wires))}
        shapes = tuple(tuple(tuple(local[wire] for wire in axis) for axis in factors[n][1]) for n in members)
        diagrams.append(Diagram(tuple(factors[n][0] for n in members), shapes, tuple(kinds[wire] for wire in local)))
    return tuple(diagrams)
