"""Taking the terms whose matrix has a given rank."""

from __future__ import annotations

from collections.abc import Container, Sequence

from sigma_nb.algebra.engine.duality import dual_rank
from sigma_nb.algebra.model.layout import Line, nodes_of
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.value import Value
from sigma_nb.algebra.operations.contractions import with_numerators_open


def with_rank(value: Value, ranks: Container[int], space: Space, dualised: bool = False) -> Value:
    """The matrix that counts is the one with hidden indices if there is one, and otherwise any.

    With `dualised`, a matrix counts with the rank that it is written with under Rule1.
    """
    value, parts = with_numerators_open(value, space), {}
    for layout, part in value.parts.items():
        nodes = nodes_of(layout, len(value.groups))
        first = len(layout.lines) - 1 if value.hidden else 0
        lines, matrices = layout.lines[first:], [matrix for _, matrix, _ in nodes.lines[first:]]

        def is_wanted(own: Sequence[int], lines: Sequence[Line] = lines) -> bool:
            return any((dual_rank(line, k, space) if dualised else k) in ranks for line, k in zip(lines, own))

        if kept := part.with_ranks(is_wanted, matrices, nodes.size) if lines else 0 in ranks and part:
            parts[layout] = kept
    return value.with_parts(parts)
