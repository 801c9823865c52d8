"""Fierz rearrangement, from the completeness of the antisymmetric matrices.

For any M with two spinor indices, M = Σ_k c_k γ^A Tr(γ̄_A M), where A holds k indices and c_k = (−1)^(k(k−1)/2)/(N k!)
for spinors with N components. Each kind of spinor knows which ranks k span its matrices. Each summed index also has
the Clifford sign. With γ5, the ranks above D/2 give way to the matrices γ^A γ5, and (γ^A γ5)⁻¹ = (−1)^k (γ^A)⁻¹ γ5.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations
from math import factorial

from flint import fmpq

from sigma_nb.algebra.engine.hidden import with_ends
from sigma_nb.algebra.model.conventions import CLIFFORD
from sigma_nb.algebra.model.indices import fresh, fresh_indices
from sigma_nb.algebra.model.layout import End, Line
from sigma_nb.algebra.model.signs import reversal_sign
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.spinors import CHIRAL, CHIRAL_DIMENSION, COLUMN, DIRAC, ROW, check_conjugation
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.algebra.model.value import Factor, Value
from sigma_nb.algebra.operations.contractions import with_numerators_open
from sigma_nb.algebra.operations.termwise import taken_apart, termwise
from sigma_nb.errors import SigmaError

Pair = tuple[str, str]  # each the name of a free spinor index or of a spinor


def fierz(value: Value, pairs: Sequence[Pair], space: Space) -> Value:
    """Put the two ends of each pair on one line. A term that has them so already is left as it is."""
    value = with_numerators_open(value, space)
    if space.dimension != CHIRAL_DIMENSION and any(
        x.representation is CHIRAL for own in value.parts for x in own.lines
    ):
        raise SigmaError(f"Fierz needs Ten = 10 for S and SB, but Ten is {space.dimension or 'a symbol'}")
    if not space.dimension:
        raise SigmaError("Fierz needs a numeric dimension, since the number of matrices depends on it; set Ten")
    for number in range(len(pairs)):
        value = paired(value, pairs, number, space)
    return value


def paired(value: Value, pairs: Sequence[Pair], number: int, space: Space) -> Value:
    """Make one of the pairs, once those before it are made."""
    result = termwise(value, partial(insertions, pairs=pairs, number=number, space=space), space)
    return result.inheriting(space.depending_on(CLIFFORD))


def pair_on(line: Line) -> Pair:
    left, right = (end.spinor.name if end.spinor else end.name for end in line.ends)
    return left, right


def _is_called(end: End, name: str) -> bool:
    """The name of a Dirac spinor stands for its row too."""
    return name in (end.spinor.name, end.spinor.declared.name) if end.spinor else name == end.name


def _is_pair(ends: tuple[End, End], pair: Pair) -> bool:
    return any(all(map(_is_called, ends, names)) for names in (pair, pair[::-1]))


def insertions(term: Term, pairs: Sequence[Pair], number: int, space: Space) -> Iterator[list[Factor]]:
    """A product for each rank, whose second factor is a term of `completeness`; or the term alone if it is paired."""
    ends = [strand.line.ends for strand in term.strands]
    available = list(range(len(ends)))
    for count, pair in enumerate(pairs[: number + 1]):
        line = next((line for line in available if _is_pair(ends[line], pair)), None)
        if line is not None and count == number:
            yield [term]
            return
        if line is not None:
            available.remove(line)
    choices = [
        (first, second)
        for first, second in permutations([(line, side) for line in available for side in (0, 1)], 2)
        if all(map(_is_called, (ends[first[0]][first[1]], ends[second[0]][second[1]]), pairs[number]))
    ]
    if not choices:
        raise SigmaError(f"no such Fierz pairing: a term does not have both {' and '.join(pairs[number])} to pair")

    def merit(choice: tuple[tuple[int, int], tuple[int, int]]) -> tuple[bool, bool, bool]:
        """Best is a row with a column, which needs no C, if that leaves a later pair together."""
        first, second = (ends[line][side].height for line, side in choice)
        one, other = (ends[line][1 - side] for line, side in choice)
        is_helpful = any(_is_pair((one, other), pair) for pair in pairs[number + 1 :])
        return {first, second} == {ROW, COLUMN}, is_helpful, (first, second) == DIRAC.unit

    chosen = max(choices, key=merit)
    matrices, occurrences = taken_apart(term)
    left, right = (matrices.strands[line].line.ends[side] for line, side in chosen)
    inner = left._replace(name=fresh()), right._replace(name=fresh())
    for kernel in completeness((left, right), inner, space, _uses_gamma5(term, space)):
        yield [
            with_ends(matrices, {left.name: inner[0], right.name: inner[1]}),
            kernel,
            *[each.term() for each in occurrences],
        ]


def _uses_gamma5(term: Term, space: Space) -> bool:
    """Whether it is rearranged with γ5, as books do. Plain Γ's with explicit indices keep all ranks up to D."""
    lines = [strand.line for strand in term.strands if strand.line.representation is DIRAC]
    return space.dimension % 2 == 0 and any(line.gamma5 or line.spinors for line in lines)


def completeness(outer: tuple[End, End], inner: tuple[End, End], space: Space, with_gamma5: bool) -> Iterator[Term]:
    """The terms of δ δ, which is summed with the two `inner` indices and has the `outer` ones in their place."""
    (left, right), kind = outer, outer[0].height.representation
    if kind is not right.height.representation:
        raise SigmaError("no such Fierz pairing: an index of G does not pair with a chiral one")
    if kind is DIRAC and left.height is right.height:
        check_conjugation(space.dimension, f"Fierz pairing of two {left.height.word} indices")
    size = kind.size(space.dimension)
    if space.unit_trace(kind) != size:
        raise SigmaError(
            f"a Fierz rearrangement of G needs the matrices' true size, {size}; Clear[SpinorDimension] restores it"
        )
    first, second = (End(end.height.dual, end.name) for end in inner)
    ends = [outer, (second, first)]
    if (right.height, left.height) == DIRAC.unit:
        ends = [own[::-1] for own in ends]
    for rank, repeats in kind.fierz_basis(left.height, right.height, space.dimension):
        gamma5 = with_gamma5 and kind is DIRAC and 2 * rank > space.dimension
        rank = space.dimension - rank if gamma5 else rank
        sign = reversal_sign(rank) * (-space.convention.clifford if gamma5 else space.convention.clifford) ** rank
        strands = tuple(Strand("G", Line(*own, gamma5), indices) for indices in [fresh_indices(rank)] for own in ends)
        yield Term(fmpq(sign, size * factorial(rank) * repeats), strands=strands)
