"""Powers and exponentials of scalars. Only those that need it load SymPy."""

from __future__ import annotations

from math import factorial, lgamma, log

from sigma_nb.algebra.model.scalars import Scalar, as_integer, integer_power
from sigma_nb.limits import Limits


def power(base: Scalar, exponent: Scalar, limits: Limits) -> Scalar:
    if (count := as_integer(exponent)) is not None:
        return integer_power(base, count, limits)
    from sigma_nb.algebra.model.formula import formula_power

    return formula_power(base, exponent, limits)


def exponential(exponent: Scalar) -> Scalar:
    from sigma_nb.algebra.model.formula import formula_exponential

    return formula_exponential(exponent)


def checked_factorial(count: int, limits: Limits) -> int:
    limits.check("digits", lgamma(min(count, 10**15) + 1) / log(10), "this factorial")
    return factorial(count)
