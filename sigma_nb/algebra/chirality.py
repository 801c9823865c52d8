"""The matrix Γ_01…, which has every component as an index. η's with components could not simplify it."""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial

from flint import fmpq

from sigma_nb.algebra.duality import has_duality, top_rank_factor
from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.objects import CHIRAL_DIMENSION, epsilon, head_sign
from sigma_nb.algebra.signature import spinor_indices, vector_indices
from sigma_nb.algebra.signs import sorting_sign
from sigma_nb.algebra.term import Strand, Term, is_component


def _is_chirality(strand: Strand, dimension: int) -> bool:
    indices = strand.indices
    return len(indices) == dimension > 0 and all(map(is_component, indices)) and len(set(indices)) == dimension


def _is_number(strand: Strand, dimension: int) -> bool:
    line = strand.line
    known = has_duality(line, dimension) and (line.is_dirac or dimension == CHIRAL_DIMENSION)
    return known and _is_chirality(strand, dimension)


def _as_number(term: Term, dimension: int) -> Term:
    """Where the matrix of top rank is u ε, its component 01… is u."""
    coefficient, strands = term.coefficient, list(term.strands)
    for place, strand in enumerate(strands):
        if _is_number(strand, dimension):
            sign = sorting_sign([int(index) for index in strand.indices])
            sign *= head_sign(strand.head, strand.line, dimension)
            coefficient = coefficient * sign * top_rank_factor(strand.line, dimension)
            strands[place] = strand._replace(indices=())
    return term._replace(coefficient=coefficient, strands=tuple(strands))


def made_covariant(factors: Sequence[Factor], dimension: int) -> list[Factor] | None:
    """The factors with each Γ_01… as a number, or else as −ε^A Γ_A / D! if it meets a named index. None if none is."""
    if not any(_is_chirality(strand, dimension) for f in factors if isinstance(f, Term) for strand in f.strands):
        return None
    # A single term is left as it is written, so that a result reads back as the same text.
    matrices = [factor for factor in factors if spinor_indices(factor)]
    named = len(matrices) > 1 and not all(is_component(name) for f in matrices for name in vector_indices(f))
    result = list(factors)
    for place, factor in enumerate(factors):
        if isinstance(factor, Term):
            result[place] = term = _as_number(factor, dimension)
            if named and term.strands and (last := term.strands[-1]).line.is_dirac and _is_chirality(last, dimension):
                summed = tuple(f"#top{place}.{n}" for n in range(dimension))
                weight = fmpq(-sorting_sign([int(index) for index in last.indices]), factorial(dimension))
                result[place] = Term(
                    term.coefficient * weight,
                    term.etas,
                    (*term.tensors, (epsilon(dimension), summed)),
                    (*term.strands[:-1], last._replace(indices=summed)),
                )
    return result
