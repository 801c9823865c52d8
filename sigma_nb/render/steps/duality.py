"""The steps that remove an ε."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import factorial

from sigma_nb.algebra.model.fields import Epsilon, epsilon
from sigma_nb.algebra.model.layout import Line
from sigma_nb.algebra.model.scalars import divide
from sigma_nb.algebra.model.spinors import DIRAC, Representation
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.render.steps.narrator import MOST_EXAMPLES, Narrator
from sigma_nb.render.steps.passages import Passage
from sigma_nb.render.steps.unreduced import DIRAC_LINE, as_typed, cut, open_line, plain_indices


def top_rank_passage(remark: str, kind: Representation, narrator: Narrator) -> Passage:
    """The matrix of top rank as ε times the unit, or times γ5."""
    dimension, line = narrator.space.dimension, open_line(*kind.unit)
    (indices,) = plain_indices(dimension)
    top = Term(1, strands=(Strand(line.head(), line, indices),))
    gamma5 = () if narrator.space.has_duality(line) else (Strand("G", line._replace(gamma5=True), ()),)
    dual = Term(narrator.space.top_rank_factor(line), (), ((epsilon(dimension), indices),), gamma5)
    return Passage(remark, [dual], left=[top])


def duality_passages(terms: Sequence[Term], narrator: Narrator) -> Iterator[Passage]:
    """A rule for each way in which these terms hold an ε beside another one, or beside a matrix."""
    shown = 0
    for term in terms:
        epsilons = [set(indices) for tensor, indices in term.tensors if isinstance(tensor, Epsilon)]
        strands = [strand for strand in term.strands if narrator.space.has_duality(strand.line)]
        if shown == MOST_EXAMPLES or not epsilons or not (epsilons[1:] or strands):
            continue
        if epsilons[1:]:
            shared = max(len(epsilons[0] & other) for other in epsilons[1:])
            key, passages = f"{shared}", _two_epsilons(shared, narrator)
        else:
            shared, strand = max((len(epsilons[0].intersection(strand.indices)), strand) for strand in strands)
            heights = sorted(end.height for end in strand.line.ends)
            line = DIRAC_LINE if strand.line.representation is DIRAC else open_line(*heights)
            rank = len(strand.indices)
            key, passages = f"{line} {rank} {shared}", _absorbed(line, rank, shared, narrator)
        if narrator.is_new(("duality", key)):
            shown += 1
            yield from passages


def _two_epsilons(shared: int, narrator: Narrator) -> Iterator[Passage]:
    dimension = narrator.space.dimension
    first, second, summed = plain_indices(dimension - shared, dimension - shared, shared)
    product = Term(1, tensors=((epsilon(dimension), first + summed), (epsilon(dimension), second + summed)))
    orders = f" The {shared} summed indices have {factorial(shared)} orders." if shared > 1 else ""
    sign = ", with a minus from the time direction" * (narrator.space.convention.determinant(dimension) < 0)
    remark = f"Two epsilons make a determinant of metrics{sign}.{orders}"
    yield narrator.passage(remark, narrator.value(product), [product])


def _absorbed(line: Line, rank: int, shared: int, narrator: Narrator) -> Iterator[Passage]:
    dimension, head = narrator.space.dimension, line.head()
    own, free, summed = plain_indices(dimension - shared, rank - shared, shared)
    if narrator.is_new("top rank"):
        yield top_rank_passage(
            "Duality: the matrix of top rank is epsilon times the unit.", line.representation, narrator
        )
    product = Term(1, tensors=((epsilon(dimension), own + summed),), strands=(Strand(head, line, summed + free),))
    left, right = cut(line, line.left.height.dual)
    top = Strand(left.head(), left, own + summed)
    factor = divide(left.head_sign(top.head, dimension), narrator.space.top_rank_factor(left))
    matrices = as_typed(Term(factor, strands=(top, Strand(head, right, summed + free))))
    if rank:
        yield Passage("So epsilon times a matrix is a product of two matrices:", [matrices], left=[product])
        remark = f"Each index of the second must meet its equal in the first, which leaves rank {dimension - rank}."
        if shared > 1:
            remark += (
                f" The {shared} summed indices have {factorial(shared)} orders, and reversing them to meet their "
                f"partners takes {shared * (shared - 1) // 2} exchange{'s' * (shared > 2)}."
            )
        if head == "SB":
            remark += " Transposing the first costs a sign, and so does each barred matrix of rank 1, 3 or 5."
        yield narrator.passage(remark, narrator.value(product), [matrices])
