"""Contractions such as k·k as scalars, so that they can stand under a root or in a denominator."""

from __future__ import annotations

from collections.abc import Iterator

from sigma_nb.algebra.chain import is_unit_multiple, without_unit
from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.product import multiply
from sigma_nb.algebra.scalars import NUMBERS, Invariant, Ratio, Scalar, divide, from_monomials, symbol, total
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.sums import coefficients, scale
from sigma_nb.algebra.term import Strand, Term, is_component, is_dummy
from sigma_nb.algebra.termwise import termwise
from sigma_nb.algebra.value import NO_FACTORS, Value
from sigma_nb.algebra.written import first_term, only_term
from sigma_nb.errors import SigmaError
from sigma_nb.render import inputform


def symbols_of(value: Value) -> set[str]:
    """The symbols in its coefficients, invariants among them."""
    return {name for scalar in coefficients(value) if not isinstance(scalar, NUMBERS) for name in scalar.names}


def as_constant(value: Value) -> Scalar | None:
    """The coefficient of a value that has nothing else."""
    if value.groups or value.spinor_indices:
        return None
    if not value.parts:
        return 0
    return value.parts[NO_FACTORS][()] if len(value.parts) == 1 and NO_FACTORS in value.parts else None


def as_scalar(value: Value, space: Space) -> Scalar:
    """A value with no free index, as a coefficient."""
    if is_unit_multiple(value):
        value = without_unit(value)
    if (plain := as_constant(value)) is not None:
        return plain
    if value.groups or value.spinor_indices:
        what = f"has the free index {min(value.free)}" if value.groups else "is a matrix or a spinor"
        raise SigmaError(f"a scalar with no free index is needed here, but this {what}")
    if any(tensor.anticommuting for tensor in value.declared()):
        raise SigmaError("a commuting scalar is needed here, but this holds anticommuting spinors")
    return total(
        _drawn_in(first_term(*source, (), value.traits.prefer_g), space).coefficient for source in value.patterns()
    )


def _drawn_in(term: Term, space: Space) -> Term:
    """The term with each closed, commuting contraction moved into its coefficient."""
    clusters: list[tuple[set[str], list[Term]]] = []
    factors = [Term(1, tensors=(tensor,)) for tensor in term.tensors] + [Term(1, strands=(s,)) for s in term.strands]
    for factor in factors:
        indices = set(factor.indices())
        linked = [cluster for cluster in clusters if any(map(is_dummy, cluster[0] & indices))]
        clusters = [cluster for cluster in clusters if not any(cluster is other for other in linked)]
        members = [member for _, own in linked for member in own]
        clusters.append((indices.union(*[own for own, _ in linked]), [*members, factor]))
    coefficient, gone = term.coefficient, []
    for indices, members in clusters:
        strands = [strand for member in members for strand in member.strands]
        if all(is_dummy(index) or is_component(index) for index in indices) and all(map(_is_closed, strands)):
            coefficient *= _invariant(multiply(members, space))
            gone += members
    kept = [factor for factor in factors if not any(factor is other for other in gone)]
    return Term(coefficient, term.etas, sum((f.tensors for f in kept), ()), sum((f.strands for f in kept), ()))


def _is_closed(strand: Strand) -> bool:
    return all(end.spinor and not end.spinor.anticommuting for end in strand.line)


def _invariant(value: Value) -> Scalar:
    term = only_term(value)
    if term is None:
        return 0
    bare = term._replace(coefficient=1)
    name = Invariant(f"({inputform.signed(bare)[1]})")
    name.value, name.term = scale(value, divide(1, term.coefficient)), bare
    return term.coefficient * symbol(name)


def settled(value: Value, space: Space) -> Value:
    """Cancel contractions against denominators, and write those that end up in none as tensors again."""
    if not any(isinstance(name, Invariant) for name in symbols_of(value)):
        return value
    gathered = termwise(value, lambda term: [[_drawn_in(term, space)]], space)
    return termwise(gathered, _written_out, space)._replace(form=value.form)


def _written_out(term: Term) -> Iterator[list[Factor]]:
    ratio = term.coefficient
    below = ratio.monomials(ratio.denominator) if isinstance(ratio, Ratio) else None
    if below is None or any(isinstance(name, Invariant) for _, powers in below for name, _ in powers):
        yield [term]
        return
    for number, powers in ratio.monomials(ratio.numerator):
        plain = tuple(entry for entry in powers if not isinstance(entry[0], Invariant))
        tensors = [name.value for name, count in powers if isinstance(name, Invariant) for _ in range(count)]
        yield [term._replace(coefficient=from_monomials([(number, plain)], below)), *tensors]
