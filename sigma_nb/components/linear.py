"""Exact linear algebra on scalars. Symbols are generic: a pivot is any entry that is not identically zero."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mat

from sigma_nb.algebra.model.scalars import NUMBERS, Scalar, check_size, divide
from sigma_nb.algebra.model.space import Space
from sigma_nb.components.zero import scalar_is_zero

Rows = list[list[Scalar]]


def leading(row: Sequence[Scalar]) -> int:
    return next(column for column, entry in enumerate(row) if entry)


def echelon(rows: Rows, space: Space) -> Rows:
    """The reduced row echelon form, without its zero rows."""
    if not rows or not rows[0]:
        return []
    if all(isinstance(entry, NUMBERS) for row in rows for entry in row):
        reduced, rank = fmpq_mat(rows).rref()
        return list(reduced.tolist()[:rank])

    def cleaned(entry: Scalar) -> Scalar:
        check_size(entry, space.limits)
        return 0 if scalar_is_zero(entry, space) else entry

    width, waiting, done = len(rows[0]), [list(map(cleaned, row)) for row in rows], Rows()
    for column in range(width):
        candidates = [row for row in waiting if row[column]]
        if not candidates:
            continue
        # A number as the pivot keeps the entries short.
        chosen = min(candidates, key=lambda row: not isinstance(row[column], NUMBERS))
        waiting = [row for row in waiting if row is not chosen]
        inverse = divide(1, chosen[column])
        pivot = [0] * column + [1] + [entry * inverse for entry in chosen[column + 1 :]]
        for row in done + waiting:
            space.progress("solving", column, width)
            if factor := row[column]:
                tail = zip(row[column + 1 :], pivot[column + 1 :])
                row[column:] = [0] + [cleaned(entry - factor * other) if other else entry for entry, other in tail]
        done.append(pivot)
    return done


def kernel(rows: Rows, width: int, space: Space) -> Rows:
    """The vectors that `rows` annihilate, in reduced echelon form.

    Reducing with the columns reversed writes late entries in terms of early ones, which is that form already.
    """
    pivots = {leading(row): row for row in echelon([row[::-1] for row in rows], space)}
    return [
        [-pivots[column][free] if column in pivots else int(column == free) for column in reversed(range(width))]
        for free in reversed(range(width))
        if free not in pivots
    ]
