"""Rewriting a value one term at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.objects import End, Line, Tensor
from sigma_nb.algebra.product import multiply
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.sums import add
from sigma_nb.algebra.term import Indices, Strand, Term
from sigma_nb.algebra.value import Value
from sigma_nb.algebra.written import first_term


class Piece(NamedTuple):
    """One tensor, or one spinor with its index named."""

    tensor: Tensor
    indices: Indices
    spinor_index: str = ""

    def term(self) -> Term:
        tensor = self.tensor
        if not tensor.height:
            return Term(1, tensors=((tensor, self.indices),))
        line = Line(End(tensor.height, self.spinor_index), End(-tensor.height, "", tensor))
        return Term(1, strands=(Strand("G", line, (), (), self.indices),))


def taken_apart(term: Term) -> tuple[Term, list[Piece]]:
    """The coefficient, η's and bare matrices, and then the tensors and spinors in the order of their product."""
    pieces = [Piece(tensor, indices) for tensor, indices in term.tensors]
    strands = []
    for strand in term.strands:
        ends = []
        for end, indices in zip(strand.line, (strand.left_indices, strand.right_indices)):
            if end.spinor:
                pieces.append(Piece(end.spinor, indices, f"#end{len(pieces)}"))
            ends.append(End(end.height, pieces[-1].spinor_index) if end.spinor else end)
        strands.append(Strand(strand.head, Line(*ends), strand.indices))
    return Term(term.coefficient, term.etas, (), tuple(strands)), pieces


def termwise(value: Value, rewrite: Callable[[Term], Iterable[Sequence[Factor]]], space: Space) -> Value:
    """The sum of the products that `rewrite` gives for each term.

    It sees one term of each pattern, and so it must treat all the free indices of a group alike.
    """
    results = [value.with_parts({})]
    size = sum(map(len, value.parts.values()))
    for done, source in enumerate(value.patterns()):
        term = first_term(*source, value.groups, value.traits.prefer_g)
        results += [multiply(factors, space, value.groups) for factors in rewrite(term)]
        space.progress("rewriting terms", done, size)
    return add(results, space)
