"""Fierz rearrangement, from the completeness of the antisymmetric matrices.

For any M with two spinor indices, M = Σ_k c_k γ^A Tr(γ̄_A M), where A holds k indices and
c_k = (−1)^(k(k−1)/2) / (16 k!). The ranks are 1, 3, 5 for two indices of one height and 0, 2, 4 otherwise. Rank 5
is self-dual, so its sum counts everything twice and takes a further ½. Dirac matrices have their own size in place
of 16, and the ranks 0 to D, or in an odd dimension the lower half of those.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations
from math import factorial

from flint import fmpq

from sigma_nb.algebra.chain import with_ends
from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.objects import CHIRAL_DIMENSION, CHIRAL_SPINOR_SIZE, COLUMN, ROW, End, Line, reversal_sign
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.term import Strand, Term
from sigma_nb.algebra.termwise import taken_apart, termwise
from sigma_nb.algebra.value import Traits, Value
from sigma_nb.errors import SigmaError

Pair = tuple[str, str]  # each the name of a free spinor index or of a spinor


def fierz(value: Value, pairs: Sequence[Pair], space: Space) -> Value:
    """Put the two ends of each pair on one line. A term that has them so already is left as it is."""
    if space.dimension != CHIRAL_DIMENSION:
        raise SigmaError(f"Fierz needs Ten = 10, but Ten is {space.dimension or 'a symbol'}")
    for number in range(len(pairs)):
        value = paired(value, pairs, number, space)
    return value


def paired(value: Value, pairs: Sequence[Pair], number: int, space: Space) -> Value:
    """Make one of the pairs, once those before it are made. Dirac matrices may have any numeric dimension."""
    result = termwise(value, partial(insertions, pairs=pairs, number=number, dimension=space.dimension), space)
    return result._replace(traits=value.traits.merged(Traits(space.dimension)), form=frozenset())


def pair_on(line: Line) -> Pair:
    left, right = (end.name or end.spinor.name for end in line)
    return left, right


def insertions(term: Term, pairs: Sequence[Pair], number: int, dimension: int) -> Iterator[list[Factor]]:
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
    matrices, pieces = taken_apart(term)
    left, right = (matrices.strands[line].line[side] for line, side in chosen)
    inner = {left.name: End(left.height, "#left"), right.name: End(right.height, "#right")}
    for kernel in completeness(left, right, dimension):
        yield [with_ends(matrices, inner), kernel, *[piece.term() for piece in pieces]]


def completeness(left: End, right: End, dimension: int) -> Iterator[Term]:
    """The terms of δ δ, which hands the indices #left and #right on to `left` and `right`."""
    if left.height in (ROW, COLUMN) or right.height in (ROW, COLUMN):
        if left.height + right.height:
            raise SigmaError("no such Fierz pairing: a row index of G pairs only with a column index")
        size, ranks = 2 ** (dimension // 2), range((dimension // 2 if dimension % 2 else dimension) + 1)
    else:
        size, ranks = CHIRAL_SPINOR_SIZE, range(1, 6, 2) if left.height == right.height else range(0, 5, 2)
    outer, inner = Line(left, right), Line(End(-right.height, "#right"), End(-left.height, "#left"))
    if left.height == COLUMN:
        outer, inner = Line(outer.right, outer.left), Line(inner.right, inner.left)
    for rank in ranks:
        indices = tuple(f"#basis{n}" for n in range(rank))
        repeats = 2 if rank == 5 and not outer.is_dirac else 1
        weight = fmpq(reversal_sign(rank), size * factorial(rank) * repeats)
        yield Term(weight, strands=(Strand("G", outer, indices), Strand("G", inner, indices)))
