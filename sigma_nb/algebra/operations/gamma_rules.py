"""Rules for one Γ acting on a spinor, such as the Dirac equation, where that Γ has merged into a higher rank.

Γ_Bc ψ and Γ_B (Γ_c ψ) differ only by lower ranks. So a term is rewritten by adding Γ_B (right side − left side) to it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sigma_nb.algebra.engine.hidden import renamed, with_spinor_indices, without_unit
from sigma_nb.algebra.engine.product import multiply
from sigma_nb.algebra.engine.representative import first_term
from sigma_nb.algebra.engine.wiring import wire
from sigma_nb.algebra.model.indices import fresh, fresh_supply, is_component
from sigma_nb.algebra.model.layout import End
from sigma_nb.algebra.model.scalars import Scalar, divide
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.spinors import DIRAC
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.algebra.model.value import Factor, Value
from sigma_nb.algebra.operations.acting import Acting
from sigma_nb.algebra.operations.dirac import matrix
from sigma_nb.algebra.operations.matching import Replacement, matches, replaced
from sigma_nb.algebra.operations.sums import add, scale, subtract
from sigma_nb.algebra.operations.termwise import taken_apart, termwise


def rewritten(value: Value, rules: Sequence[tuple[Acting, Value]], space: Space) -> Value:
    """Each left side replaced wherever it hides.

    No right side may hold the spinor of a rule with a Γ on it, or this would not end.
    """
    changes = [(left, subtract(right, left.value, space)) for left, right in rules]
    is_changed = True

    def rewrite(term: Term) -> Iterator[list[Factor]]:
        nonlocal is_changed
        yield [term]
        for left, change in changes:
            if factors := next(_changes(term, left, change, space), None):
                is_changed = True
                yield factors
                return

    while is_changed:  # each round leaves terms with fewer indices on their matrices
        is_changed = False
        value = termwise(value, rewrite, space)
    return value


def _changes(term: Term, left: Acting, change: Value, space: Space) -> Iterator[list[Factor]]:
    """For each place where the left side hides in the term, the product Γ_B × `change` that takes it out."""
    matrices, occurrences = taken_apart(term)
    for number, strand in enumerate(matrices.strands):
        for side, end in enumerate(term.strands[number].line.ends):
            if end.spinor is not left.factors[-1].tensor:
                continue
            name = strand.line.ends[side].name
            visible = [x if x.height is None or x.spinor_index == name else None for x in occurrences]
            for place, index in enumerate(strand.indices):
                rule = _replacement(left, index, change)
                if not is_component(index) and (match := next(matches(rule, visible), None)):
                    sign, factors = replaced(occurrences, [(rule, match)])
                    weight, shorter = _without_index(strand, place, side, left, space.dimension)
                    strands = (*matrices.strands[:number], shorter, *matrices.strands[number + 1 :])
                    yield [Term(sign * weight), matrices._replace(strands=strands), *factors]


def _replacement(left: Acting, index: str, change: Value) -> Replacement:
    """It matches the factors of the left side where they hold this index in place of that of its Γ."""
    new = {name: fresh() for each in left.factors for name in each.indices} | {left.strand.indices[0]: index}
    factors = tuple(each._replace(indices=tuple(new[name] for name in each.indices)) for each in left.factors)
    right = with_spinor_indices(renamed(change, lambda name: new.get(name, name)), [factors[-1].spinor_index])
    assert isinstance(right, Value)
    return Replacement(factors, frozenset(new.values()) - {index}, right)


def _without_index(strand: Strand, place: int, side: int, left: Acting, dimension: int) -> tuple[Scalar, Strand]:
    """Γ_B, and the factor with which Γ_B times the left side has this strand as its highest rank."""
    line, rank, own = strand.line, len(strand.indices), left.strand.line
    passed = rank - 1 - place + line.gamma5 if side else place
    sign = (-1) ** passed * line.head_sign(strand.head, rank)
    if not own.ends[side].spinor:
        sign *= own.transposition_sign(1, dimension)
    ends = list(line.ends)
    ends[side] = End(left.value.hidden[0].dual, ends[side].name)
    indices = strand.indices[:place] + strand.indices[place + 1 :]
    return divide(sign, left.coefficient), Strand("G", line.between(*ends), indices)


def as_rule(zero: Value) -> tuple[Acting, Value] | None:
    """An equation such as k̸ u − m u = 0, solved for its one term with a Γ."""
    terms = [zero.with_patterns({layout: {pattern: c}}) for layout, pattern, c in zero.patterns()]
    with_gamma = [term for term in terms if any(first_term(*next(term.patterns()), zero.groups).ranks)]
    if len(with_gamma) != 1 or (left := Acting.of(with_gamma[0])) is None:
        return None
    rest = {layout: dict(part.patterns) for layout, part in zero.parts.items()}
    ((layout, pattern, _),) = left.value.patterns()
    del rest[layout][pattern]
    return left, scale(zero.with_patterns(rest), -1)


def mass_shell(zero: Value, space: Space) -> Value | None:
    """For the equation (P̸ + m) ψ = 0 with a Dirac or Majorana ψ, the scalar P̸² − m² that must then vanish."""
    if zero.groups or len(zero.spinor_indices) != 1 or not zero.hidden or zero.hidden[0].representation is not DIRAC:
        return None
    by_rank: tuple[list[Value], list[Value]] = [], []
    for source in zero.patterns():
        term = first_term(*source, (), summed=fresh_supply())
        strand = term.strands[-1]
        if term.ranks not in ((0,), (1,)) or strand.line.gamma5 or strand.left_indices or strand.right_indices:
            return None
        by_rank[len(strand.indices)].append(multiply([term._replace(strands=()), matrix(strand.indices)], space))
    if not by_rank[1]:
        return None
    squares = [multiply(wire([add(terms, space)] * 2).factors, space) for terms in by_rank if terms]
    return without_unit(subtract(squares[1], squares[0], space) if by_rank[0] else squares[0])
