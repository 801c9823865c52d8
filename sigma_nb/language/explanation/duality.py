"""The steps that remove an ε."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import factorial

from sigma_nb.algebra.duality import has_duality, top_rank_factor
from sigma_nb.algebra.objects import Line, epsilon, head_of, head_sign
from sigma_nb.algebra.scalars import divide
from sigma_nb.algebra.term import Strand, Term
from sigma_nb.language.explanation.narrator import MOST_EXAMPLES, Narrator
from sigma_nb.language.explanation.rows import Row
from sigma_nb.language.explanation.unreduced import as_typed, cut, fresh_indices, open_line


def top_rank_row(remark: str, height: int, narrator: Narrator) -> Row:
    """The matrix of top rank as ε times the unit. Any `height` of a spinor index tells chiral from Dirac."""
    dimension, line = narrator.space.dimension, open_line(-abs(height), abs(height))
    (indices,) = fresh_indices(dimension)
    top = Term(1, strands=(Strand(head_of(line, False), line, indices),))
    return Row(remark, [Term(top_rank_factor(line, dimension), tensors=((epsilon(dimension), indices),))], left=[top])


def duality_rows(terms: Sequence[Term], narrator: Narrator) -> Iterator[Row]:
    """A rule for each way in which these terms hold an ε beside another one, or beside a matrix."""
    dimension, shown = narrator.space.dimension, 0
    for term in terms:
        epsilons = [set(indices) for tensor, indices in term.tensors if tensor.is_epsilon]
        strands = [strand for strand in term.strands if has_duality(strand.line, dimension)]
        if shown == MOST_EXAMPLES or not epsilons or not (epsilons[1:] or strands):
            continue
        if epsilons[1:]:
            shared = max(len(epsilons[0] & other) for other in epsilons[1:])
            key, rows = f"{shared}", _two_epsilons(shared, narrator)
        else:
            shared, strand = max((len(epsilons[0].intersection(strand.indices)), strand) for strand in strands)
            line, rank = open_line(*sorted(end.height for end in strand.line)), len(strand.indices)
            key, rows = f"{line} {rank} {shared}", _absorbed(line, rank, shared, narrator)
        if narrator.is_new(("duality", key)):
            shown += 1
            yield from rows


def _two_epsilons(shared: int, narrator: Narrator) -> Iterator[Row]:
    dimension = narrator.space.dimension
    first, second, summed = fresh_indices(dimension - shared, dimension - shared, shared)
    product = Term(1, tensors=((epsilon(dimension), first + summed), (epsilon(dimension), second + summed)))
    orders = f" The {shared} summed indices have {factorial(shared)} orders." if shared > 1 else ""
    remark = f"Two epsilons make a determinant of metrics, with a minus from the time direction.{orders}"
    yield narrator.row(remark, narrator.value(product), [product])


def _absorbed(line: Line, rank: int, shared: int, narrator: Narrator) -> Iterator[Row]:
    dimension, head = narrator.space.dimension, head_of(line, False)
    own, free, summed = fresh_indices(dimension - shared, rank - shared, shared)
    if narrator.is_new("top rank"):
        yield top_rank_row("Duality: the matrix of top rank is epsilon times the unit.", line.left.height, narrator)
    product = Term(1, tensors=((epsilon(dimension), own + summed),), strands=(Strand(head, line, summed + free),))
    left, right = cut(line, -line.left.height)
    top = Strand(head_of(left, False), left, own + summed)
    factor = divide(head_sign(top.head, left, dimension), top_rank_factor(left, dimension))
    matrices = as_typed(Term(factor, strands=(top, Strand(head, right, summed + free))))
    if rank:
        yield Row("So epsilon times a matrix is a product of two matrices:", [matrices], left=[product])
        remark = f"Each index of the second must meet its equal in the first, which leaves rank {dimension - rank}."
        if shared > 1:
            remark += (
                f" The {shared} summed indices have {factorial(shared)} orders, and reversing them to meet their "
                f"partners takes {shared * (shared - 1) // 2} exchange{'s' * (shared > 2)}."
            )
        if head == "SB":
            remark += " Transposing the first costs a sign, and so does each barred matrix of rank 1, 3 or 5."
        yield narrator.row(remark, narrator.value(product), [matrices])
