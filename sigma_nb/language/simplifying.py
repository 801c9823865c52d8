"""A value in terms of those of its own terms that are independent of earlier ones."""

from __future__ import annotations

from collections.abc import Sequence

from sigma_nb.algebra.listing import TermListing, listing
from sigma_nb.algebra.objects import Layout, Tensor
from sigma_nb.algebra.scalars import Scalar, total
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.value import Parts, Pattern, Value
from sigma_nb.components.dependence import dependence
from sigma_nb.components.linear import leading
from sigma_nb.components.plain import has_independent_terms
from sigma_nb.components.setting import coefficients_of, invariants_in, setting_for
from sigma_nb.components.zero import decide, is_rational, scalar_is_zero
from sigma_nb.errors import SigmaError
from sigma_nb.language.comparing import independent_pairings, mapper_of, traits_of_relations
from sigma_nb.language.context import Context

_MOST_TERMS = 2000  # n terms take n² evaluations


def simplified(value: Value, context: Context) -> Value:
    value, space = context.tidy(value), context.space.of(value)
    if independent_pairings(value, space.dimension) is not None:
        return value
    scalars = coefficients_of([value])
    if invariants_in(scalars) and all(map(is_rational, scalars)) and decide(value, space).is_zero:
        return _remade(value, {}, space)
    if has_independent_terms(value, space.dimension) and all(map(is_rational, scalars)):
        return value
    pieces = _pieces(value, space, context)
    by_content: dict[tuple[Tensor, ...], list[Value]] = {}
    for piece in pieces:
        by_content.setdefault(_content(*piece.parts), []).append(piece)
    kept = [source for alike in by_content.values() for source in _independent(alike, space, context)]
    if len(kept) == len(pieces):
        return value
    parts: dict[Layout, dict[Pattern, Scalar]] = {}
    for layout, pattern, coefficient in kept:
        parts.setdefault(layout, {})[pattern] = coefficient
    return _remade(value, parts, space)._replace(groups=pieces[0].groups)


def _remade(value: Value, parts: Parts, space: Space) -> Value:
    return value.with_parts(parts)._replace(traits=value.traits.merged(traits_of_relations([value], space)))


def _pieces(value: Value, space: Space, context: Context) -> list[Value]:
    """Its terms in their printed order; or, if they are too many, its patterns."""
    terms = listing(value._replace(form=frozenset()), space)
    if (terms.most if isinstance(terms, TermListing) else terms.count) <= _MOST_TERMS:
        return [terms.select([place]) for place in range(terms.count)]
    if any(len(group) > 1 for group in value.groups):
        context.note("with this many terms, Simplify compares whole antisymmetrised brackets and not their terms")
    sources = sorted(value.patterns(), key=lambda source: source[:2])
    return [value.with_parts({layout: {pattern: coefficient}}) for layout, pattern, coefficient in sources]


def _content(layout: Layout) -> tuple[Tensor, ...]:
    """Terms with different numbers of a declared object scale differently with it, and so are not related."""
    tensors = [tensor for tensor in layout.tensors if not tensor.is_epsilon and not tensor.is_component]
    return tuple(sorted(tensors + [spinor for line in layout.lines for spinor in line.spinors]))


def _independent(pieces: Sequence[Value], space: Space, context: Context) -> list[tuple[Layout, Pattern, Scalar]]:
    sources = [next(piece.patterns()) for piece in pieces]
    bare = [Value({layout: {pattern: 1}}, pieces[0].groups) for layout, pattern, _ in sources]
    kept = []
    for row in dependence(bare, setting_for(bare, space), {}, space, mapper_of(context)):
        coefficient = total(entry * source[2] for entry, source in zip(row, sources) if entry)
        if not _is_surely_zero(coefficient, space):
            kept.append((*sources[leading(row)][:2], coefficient))
    return kept


def _is_surely_zero(scalar: Scalar, space: Space) -> bool:
    try:
        return scalar_is_zero(scalar, space)
    except SigmaError:
        return False  # keeping the term is right either way
