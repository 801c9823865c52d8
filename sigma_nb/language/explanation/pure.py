"""The rule (γ^m λ)(γ_m λ) = 0 of a pure spinor, as a way to rewrite terms."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import combinations, product

from sigma_nb.algebra.objects import End, Line
from sigma_nb.algebra.scalars import divide
from sigma_nb.algebra.sums import add, scale
from sigma_nb.algebra.term import Strand, Term, is_component
from sigma_nb.algebra.value import Value
from sigma_nb.language.explanation.narrator import Narrator, is_short
from sigma_nb.language.explanation.rows import Row, inserted
from sigma_nb.language.explanation.unreduced import cut


def purity_rows(value: Value, narrator: Narrator) -> Generator[Row, None, Value]:
    """It returns the value without the terms in which the matrices on two pure spinors share an index."""
    for term in narrator.terms(value) if is_short(value) else ():
        end, zero = next(_zeros(term), (None, None))
        if end is None or zero is None:
            continue
        relation = narrator.value(zero)._replace(traits=value.traits)
        weights = {own._replace(coefficient=1): own.coefficient for own in narrator.terms(relation)}
        if weight := weights.get(term._replace(coefficient=1)):
            if narrator.is_new(end.spinor):
                yield _rule(end)
            start, _ = narrator.lined_up(zero, value.traits.prefer_g)
            yield Row("So this is zero, with a matrix of rank 1 split off beside each pure spinor:", [], left=[start])
            remark = "Multiply its matrices out again, and that is a relation between terms:"
            yield Row(remark, [], left=narrator.terms(relation))
            value = add([value, scale(relation, -divide(term.coefficient, weight))], narrator.space)
    return value


def _rule(end: End) -> Row:
    strands = tuple(Strand("G", Line(End(end.height, name), end), ("m",)) for name in "αβ")
    remark = (
        "Since {} is pure, its bilinear of rank 1 is zero. Contract the cyclic Fierz identity with two {}, and "
        "all that remains is"
    )
    return Row(remark, [], left=[Term(1, strands=strands)], inserts=inserted(end.spinor.name) * 2)


def _zeros(term: Term) -> Iterator[tuple[End, Term]]:
    """Products that the rule makes zero, and that hold this term among others."""
    for places in combinations(range(len(term.strands)), 2):
        first, second = (term.strands[place] for place in places)
        for index, sides in product(sorted(set(first.indices) & set(second.indices)), product((0, 1), repeat=2)):
            end = first.line[sides[0]]
            if end.spinor and end.spinor.pure and end == second.line[sides[1]] and not is_component(index):
                strands = [[strand] for strand in term.strands]
                for place, side in zip(places, sides):
                    strands[place] = _split(term.strands[place], side, index, f"#pure{place}")
                yield end, term._replace(coefficient=1, strands=tuple(x for own in strands for x in own))


def _split(strand: Strand, side: int, index: str, name: str) -> list[Strand]:
    """Two matrices for one: that with `index` alone stands at this side."""
    height, rest = strand.line[side].height, tuple(other for other in strand.indices if other != index)
    left, right = cut(strand.line, -height if side else height, name)
    return [
        Strand("G", left, rest if side else (index,), strand.left_indices),
        Strand("G", right, (index,) if side else rest, (), strand.right_indices),
    ]
