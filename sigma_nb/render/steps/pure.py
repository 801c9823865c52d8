"""The rule (γ^m λ)(γ_m λ) = 0 of a pure spinor, as a way to rewrite terms."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import combinations, product

from sigma_nb.algebra.model.fields import Constraint
from sigma_nb.algebra.model.indices import is_component
from sigma_nb.algebra.model.layout import End, Line
from sigma_nb.algebra.model.scalars import divide
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.algebra.model.value import Value
from sigma_nb.algebra.operations.sums import add, scale
from sigma_nb.render.steps.narrator import Narrator, is_short
from sigma_nb.render.steps.passages import Passage, inserted
from sigma_nb.render.steps.unreduced import cut


def purity_passages(value: Value, narrator: Narrator) -> Generator[Passage, None, Value]:
    """Yields the steps, and returns the value rewritten by the rule. Only a short value is rewritten.

    The rule removes a term in which two matrices share an index and end on the same pure spinor.
    """
    for term in narrator.terms(value) if is_short(value) else ():
        end, zero = next(_zeros(term), (None, None))
        if end is None or zero is None:
            continue
        relation = narrator.value(zero)
        weights = {own._replace(coefficient=1): own.coefficient for own in narrator.terms(relation)}
        if weight := weights.get(term._replace(coefficient=1)):
            if narrator.is_new(end.spinor):
                yield _rule(end)
            start, _ = narrator.lined_up(zero)
            yield Passage(
                "So this is zero, with a matrix of rank 1 split off beside each pure spinor:", [], left=[start]
            )
            remark = "Multiply its matrices out again, and that is a relation between terms:"
            yield Passage(remark, [], left=narrator.terms(relation))
            value = add([value, scale(relation, -divide(term.coefficient, weight))], narrator.space)
    return value


def _rule(end: End) -> Passage:
    strands = tuple(Strand("G", Line(End(end.height, name), end), ("m",)) for name in "αβ")
    remark = (
        "Since {} is pure, its bilinear of rank 1 is zero. Contract the cyclic Fierz identity with two {}, and "
        "all that remains is"
    )
    assert end.spinor
    return Passage(remark, [], left=[Term(1, strands=strands)], inserts=inserted(end.spinor.name) * 2)


def _zeros(term: Term) -> Iterator[tuple[End, Term]]:
    """Products that the rule makes zero, and that hold this term among others."""
    for places in combinations(range(len(term.strands)), 2):
        first, second = (term.strands[place] for place in places)
        for index, sides in product(sorted(set(first.indices) & set(second.indices)), product((0, 1), repeat=2)):
            end = first.line.ends[sides[0]]
            if (
                end.spinor
                and end.spinor.obeys(Constraint.PURE)
                and end == second.line.ends[sides[1]]
                and not is_component(index)
            ):
                strands = [[strand] for strand in term.strands]
                for place, side in zip(places, sides):
                    strands[place] = _split(term.strands[place], side, index)
                yield end, term._replace(coefficient=1, strands=tuple(x for own in strands for x in own))


def _split(strand: Strand, side: int, index: str) -> list[Strand]:
    """The matrix as a product of two, of which the one at `side` (0 is left, 1 is right) has only `index`."""
    height, rest = strand.line.ends[side].height, tuple(other for other in strand.indices if other != index)
    left, right = cut(strand.line, height.dual if side else height)
    return [
        Strand("G", left, rest if side else (index,), strand.left_indices),
        Strand("G", right, (index,) if side else rest, (), strand.right_indices),
    ]
