"""The zero test."""

from __future__ import annotations

from collections.abc import Sequence

from sigma_nb.algebra.model.scalars import Scalar, is_rational
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.value import Value, constant
from sigma_nb.components.plain import has_independent_terms
from sigma_nb.components.rational import decide_rational, rational_is_zero, rational_witness
from sigma_nb.components.verdict import Verdict


def decide(value: Value, space: Space, distinct: Sequence[str] = ()) -> Verdict:
    """Whether `value` is zero for all values of its symbols, wherever the indices `distinct` differ in pairs."""
    if not distinct and value.groups and has_independent_terms(value, space.dimension):
        # One coefficient that is not zero settles it, even of a product that has not been worked out.
        verdict = decide(constant(next(iter(value.coefficients()), 0)), space)
        if not verdict.is_zero:
            return verdict
    return _rational_part(value, space, distinct)[1] or decide_rational(value, space, distinct)


def scalar_is_zero(scalar: Scalar, space: Space) -> bool:
    """A root, an exponential or an invariant can hide a zero from the arithmetic of scalars."""
    return rational_is_zero(scalar, space) if is_rational(scalar) else decide(constant(scalar), space).is_zero


def witness(value: Value, space: Space, distinct: Sequence[str] = ()) -> dict[str, int] | None:
    """Integers for the free vector indices at which `value` is not zero, or None if it is zero."""
    return rational_witness(_rational_part(value, space, distinct)[0], space, distinct)


def _rational_part(value: Value, space: Space, distinct: Sequence[str]) -> tuple[Value, Verdict | None]:
    """A value without roots that is zero exactly when `value` is. If there were roots, also the verdict."""
    if all(map(is_rational, value.coefficients())):
        return value, None
    from sigma_nb.components.radicals import surviving_part  # it loads SymPy

    return surviving_part(value, space, distinct)
