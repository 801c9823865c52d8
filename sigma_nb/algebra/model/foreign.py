"""Python's and SymPy's exact scalars as values."""

from __future__ import annotations

import numbers
from typing import Any

from flint import fmpq

from sigma_nb.algebra.model.space import SYMBOLIC
from sigma_nb.algebra.model.value import Traits, Value, constant
from sigma_nb.errors import SigmaError

DIMENSIONS = frozenset({"Ten", "SpinorDimension"})  # these two are symbols while Ten has no number


def is_sympy(source: Any) -> bool:
    """It is told by its attributes, so that SymPy need not be loaded."""
    return hasattr(source, "free_symbols") and hasattr(source, "is_commutative")


def foreign_value(source: Any) -> Value | None:
    """None unless it is an integer, a `Fraction` or a SymPy expression."""
    if isinstance(source, numbers.Rational):
        return constant(fmpq(int(source.numerator), int(source.denominator)))
    if not is_sympy(source):
        return None
    from sigma_nb.algebra.model.formula import from_sympy

    if source.is_finite is False:
        raise SigmaError(f"{source} is not a finite scalar")
    is_general = not DIMENSIONS.isdisjoint(map(str, source.free_symbols))
    return constant(from_sympy(source), Traits(SYMBOLIC if is_general else None))
