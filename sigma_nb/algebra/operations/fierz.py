"""Fierz rearrangement, from the completeness of the antisymmetric matrices.

For any M with two spinor indices, M = Σ_k c_k γ^A Tr(γ̄_A M), where A holds k indices and c_k = (−1)^(k(k−1)/2)/(N k!)
for spinors with N components. Each kind of spinor knows which ranks k span its matrices.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations
from math import factorial

from flint import fmpq

from sigma_nb.algebra.engine.hidden import with_ends
from sigma_nb.algebra.model.indices import fresh, fresh_indices
from sigma_nb.algebra.model.layout import End, Line
from sigma_nb.algebra.model.signs import reversal_sign
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.spinors import CHIRAL_DIMENSION, COLUMN, DIRAC
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.algebra.model.value import Factor, Traits, Value
from sigma_nb.algebra.operations.contractions import with_numerators_open
from sigma_nb.algebra.operations.termwise import taken_apart, termwise
from sigma_nb.errors import SigmaError

Pair = tuple[str, str]  # each the name of a free spinor index or of a spinor


def fierz(value: Value, pairs: Sequence[Pair], space: Space) -> Value:
    """Put the two ends of each pair on one line. A term that has them so already is left as it is."""
    if space.dimension != CHIRAL_DIMENSION:
        raise SigmaError(f"Fierz needs Ten = 10, but Ten is {space.dimension or 'a symbol'}")
    value = with_numerators_open(value, space)
    for number in range(len(pairs)):
        value = paired(value, pairs, number, space)
    return value


def paired(value: Value, pairs: Sequence[Pair], number: int, space: Space) -> Value:
    """Make one of the pairs, once those before it are made. Dirac matrices may have any numeric dimension."""
    result = termwise(value, partial(insertions, pairs=pairs, number=number, space=space), space)
    return result.inheriting(Traits(space.dimension))


def pair_on(line: Line) -> Pair:
    left, right = (end.spinor.name if end.spinor else end.name for end in line)
    return left, right


def insertions(term: Term, pairs: Sequence[Pair], number: int, space: Space) -> Iterator[list[Factor]]:
    """A product for each rank, whose second factor is a term of `completeness`; or the term alone if it is paired."""
    names = [pair_on(strand.line) for strand in term.strands]
    available = list(range(len(names)))
    for count, pair in enumerate(pairs[: number + 1]):
        line = next((line for line in available if sorted(names[line]) == sorted(pair)), None)
        if line is not None and count == number:
            yield [term]
            return
        if line is not None:
            available.remove(line)
    choices = [
        (first, second)
        for first, second in permutations([(line, side) for line in available for side in (0, 1)], 2)
        if (names[first[0]][first[1]], names[second[0]][second[1]]) == pairs[number]
    ]
    if not choices:
        raise SigmaError(f"no such Fierz pairing: a term does not have both {' and '.join(pairs[number])} to pair")
    later = [sorted(pair) for pair in pairs[number + 1 :]]
    chosen = max(choices, key=lambda ends: sorted(names[line][1 - side] for line, side in ends) in later)
    matrices, occurrences = taken_apart(term)
    left, right = (matrices.strands[line].line[side] for line, side in chosen)
    inner = left._replace(name=fresh()), right._replace(name=fresh())
    for kernel in completeness((left, right), inner, space):
        yield [
            with_ends(matrices, {left.name: inner[0], right.name: inner[1]}),
            kernel,
            *[each.term() for each in occurrences],
        ]


def completeness(outer: tuple[End, End], inner: tuple[End, End], space: Space) -> Iterator[Term]:
    """The terms of δ δ, which is summed with the two `inner` indices and has the `outer` ones in their place."""
    (left, right), kind = outer, outer[0].height.representation
    if DIRAC in (kind, right.height.representation) and left.height is not right.height.dual:
        raise SigmaError("no such Fierz pairing: a row index of G pairs only with a column index")
    size = kind.size(space.dimension)
    if space.unit_trace(kind) != size:
        raise SigmaError(
            f"a Fierz rearrangement of G needs the matrices' true size, {size}; Clear[SpinorDimension] restores it"
        )
    ends = [outer, tuple(End(end.height.dual, end.name) for end in reversed(inner))]
    lines = [Line(*(own[::-1] if left.height is COLUMN else own)) for own in ends]
    for rank, repeats in kind.fierz_basis(left.height, right.height, space.dimension):
        indices, weight = fresh_indices(rank), fmpq(reversal_sign(rank), size * factorial(rank) * repeats)
        yield Term(weight, strands=tuple(Strand("G", line, indices) for line in lines))
