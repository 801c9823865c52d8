"""The matrix Γ_01…, with all D integer indices. Joins would not simplify it, so it is rewritten before they start."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import factorial

from flint import fmpq

from sigma_nb.algebra.engine.index_checks import spinor_indices, vector_indices
from sigma_nb.algebra.engine.reduction import Reduction
from sigma_nb.algebra.engine.representative import first_term
from sigma_nb.algebra.model.fields import epsilon
from sigma_nb.algebra.model.indices import HIDDEN, fresh_indices, fresh_supply, is_component
from sigma_nb.algebra.model.layout import End, Layout
from sigma_nb.algebra.model.patterns import Pattern, accumulate
from sigma_nb.algebra.model.signs import sorting_sign
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.spinors import CHIRAL_DIMENSION, DIRAC
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.algebra.model.value import Factor, Value


def _is_chirality(strand: Strand, dimension: int) -> bool:
    indices = strand.indices
    return len(indices) == dimension > 0 and all(map(is_component, indices)) and len(set(indices)) == dimension


def _epsilon_component(strand: Strand, space: Space) -> int:
    """The value of ε with the same indices."""
    return space.convention.orientation * sorting_sign([int(index) for index in strand.indices])


def _as_number(term: Term, space: Space) -> Term:
    """Replace Γ_01… by a number times the unit, on lines where Γ_(D) = u ε with u the `top_rank_factor`."""
    coefficient, strands = term.coefficient, list(term.strands)
    for place, strand in enumerate(strands):
        line = strand.line
        is_known = space.has_duality(line) and (line.representation is DIRAC or space.dimension == CHIRAL_DIMENSION)
        if is_known and _is_chirality(strand, space.dimension):
            sign = _epsilon_component(strand, space) * line.head_sign(strand.head, space.dimension)
            coefficient = coefficient * sign * space.top_rank_factor(line)
            strands[place] = strand._replace(indices=())
    return term._replace(coefficient=coefficient, strands=tuple(strands))


def _with_epsilon(term: Term, space: Space) -> Term:
    """Γ_01… = ε_01… det η ε^A Γ_A / D!, for the term's last matrix. A stands for D summed indices."""
    last, summed = term.strands[-1], fresh_indices(space.dimension)
    sign = _epsilon_component(last, space) * space.convention.determinant(space.dimension)
    return Term(
        term.coefficient * fmpq(sign, factorial(space.dimension)),
        term.etas,
        (*term.tensors, (epsilon(space.dimension), summed)),
        (*term.strands[:-1], last._replace(indices=summed)),
    )


def _terms_with_chirality(value: Value, dimension: int) -> Iterator[tuple[Layout, Pattern, Term]]:
    """Those terms of a sum that are a multiple of the Dirac matrix Γ_01…, with no spinor and no free vector index."""
    for layout, part in value.parts.items() if not value.groups else ():
        is_matrix = [line.representation for line in layout.lines] == [DIRAC] and not layout.spinors
        if is_matrix and 0 < dimension <= len(layout.tensors):
            for pattern, coefficient in part.patterns.items():
                term = first_term(layout, pattern, coefficient, (), summed=fresh_supply())
                if _is_chirality(term.strands[0], dimension):
                    yield layout, pattern, term


def _holds_chirality(factor: Factor, dimension: int) -> bool:
    if isinstance(factor, Value):
        return any(_terms_with_chirality(factor, dimension))
    return any(_is_chirality(strand, dimension) for strand in factor.strands)


def _sum_with_epsilon(value: Value, space: Space) -> Value:
    """As for the projector (1 − i Γ_0123)/2. Its lines keep the names and the direction that wiring has given them."""
    parts = {layout: dict(part.patterns) for layout, part in value.parts.items()}
    for layout, pattern, term in _terms_with_chirality(value, space.dimension):
        del parts[layout][pattern]
        (strand,) = term.strands
        ends = [End(end.height, name) for end, name in zip(strand.line.ends, HIDDEN)]
        hidden = term._replace(strands=(strand._replace(line=strand.line.between(*ends)),))
        for new, part in Reduction([_with_epsilon(hidden, space)], space, None, final=True).parts.items():
            for key, coefficient in part.patterns.items():
                accumulate(parts.setdefault(Layout(new.tensors, layout.lines), {}), key, coefficient)
    return value.with_patterns(parts)


def made_covariant(factors: Sequence[Factor], space: Space) -> list[Factor] | None:
    """The factors with each Γ_01… as a number, or with an ε if it meets a named index. None if they hold none."""
    dimension = space.dimension
    if not any(_holds_chirality(factor, dimension) for factor in factors):
        return None
    # A single term is left as it is written, so that a result reads back as the same text.
    matrices = [factor for factor in factors if spinor_indices(factor)]
    named = len(matrices) > 1 and not all(is_component(name) for f in matrices for name in vector_indices(f))
    result = list(factors)
    for place, factor in enumerate(factors):
        if isinstance(factor, Term):
            term = _as_number(factor, space)
            last = term.strands[-1] if named and term.strands else None
            remains = last and last.line.representation is DIRAC and _is_chirality(last, dimension)
            result[place] = _with_epsilon(term, space) if remains else term
        elif named and _holds_chirality(factor, dimension):
            result[place] = _sum_with_epsilon(factor, space)
    return result
