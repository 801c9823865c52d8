"""The zero test for coefficients with roots and exponentials.

Write the value as Σ m V_m, where each m is a product of roots and exponentials and each V_m has rational
coefficients. If every V_m is zero, so is the value. If only one is not, the value is not. Otherwise it is not zero
provided that the m are linearly independent over rational functions, and these are:

- products of primes to powers between 0 and 1 (Besicovitch);
- such powers of functions, no product of which is a constant times a perfect power (Kummer);
- exponentials of different rational functions (Lindemann–Weierstrass, at an algebraic point).

Anything else, such as Sqrt[x^2] − x, is refused.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import floor
from typing import Any, NamedTuple

import numpy as np
import sympy
from flint import fmpz, nmod_mat

from sigma_nb.algebra.model.formula import from_sympy, to_sympy
from sigma_nb.algebra.model.invariants import Invariant
from sigma_nb.algebra.model.patterns import accumulate
from sigma_nb.algebra.model.scalars import Ratio, Scalar, divide, integer_power, is_rational, names_in, symbol
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.value import Value, constant
from sigma_nb.components.modular import random_primes
from sigma_nb.components.rational import decide_rational, rational_is_zero, seed_for
from sigma_nb.components.sampling import evaluate
from sigma_nb.components.setting import coefficients_of, setting_for
from sigma_nb.components.verdict import Verdict
from sigma_nb.errors import SigmaError

_FACTORED_BELOW = 10**40
_SPARE_POINTS = 64


class Irrational(NamedTuple):
    """Π base^fraction × Exp[exponent] × Π opaque"""

    roots: frozenset[tuple[Scalar, Fraction]]  # of primes, as int, and of ratios
    exponent: Scalar
    opaque: frozenset[Any]  # SymPy's powers and exponentials of any other kind


def _rational(expression: Any, names: Sequence[str]) -> Scalar | None:
    if expression.has(sympy.exp, sympy.E) or any(not x.exp.is_Integer for x in expression.atoms(sympy.Pow)):
        return None
    return from_sympy(expression, names)


def _powers(factor: Any, names: Sequence[str]) -> list[tuple[Scalar, Fraction]] | None:
    """A rational power of a ratio, with the positive number in its base broken into primes."""
    if not (factor.is_Pow and factor.exp.is_Rational):
        return None
    content, primitive = factor.base.as_content_primitive()
    base, exponent = _rational(primitive, names), Fraction(factor.exp.p, factor.exp.q)
    if base is None or not (isinstance(base, Ratio) or base == 1) or max(content.p, content.q) > _FACTORED_BELOW:
        return None
    found: list[tuple[Scalar, Fraction]] = [(base, exponent)] if isinstance(base, Ratio) else []
    for number, sign in ((content.p, 1), (content.q, -1)):
        found += [(int(prime), sign * int(count) * exponent) for prime, count in fmpz(number).factor()]
    return found


def _separated(term: Any, names: Sequence[str], space: Space) -> tuple[Irrational, Scalar]:
    rational: Scalar = 1
    exponent: Scalar = 0
    roots: dict[Scalar, Fraction] = {}
    opaque = set()
    for factor in sympy.Mul.make_args(term):
        base, argument = factor.as_base_exp()
        if (plain := _rational(factor, names)) is not None:
            rational = rational * plain
        elif base is sympy.E and (plain := _rational(argument, names)) is not None:
            exponent = exponent + plain
        elif (powers := _powers(factor, names)) is not None:
            for radicand, fraction in powers:
                roots[radicand] = roots.get(radicand, 0) + fraction
        else:
            opaque.add(factor)
    for radicand, fraction in roots.items():
        rational = rational * integer_power(radicand, floor(fraction), space.limits)
    fractional = frozenset((radicand, fraction % 1) for radicand, fraction in roots.items() if fraction % 1)
    return Irrational(fractional, exponent, frozenset(opaque)), rational


def _parts(value: Value, names: Sequence[str], space: Space) -> dict[Irrational, Value]:
    """The V_m of the value times its irrational denominators."""
    fractions = {c: sympy.fraction(sympy.together(to_sympy(c))) for c in coefficients_of([value])}
    cleared = {below for _, below in fractions.values() if _rational(below, names) is None}
    if any(_is_zero_denominator(below, names, space) for below in cleared):
        raise SigmaError("division by zero")
    parts: dict[Irrational, Any] = {}
    for layout, pattern, coefficient in value.patterns():
        space.progress("separating roots", 0, 1)
        above, below = fractions[coefficient]
        divisor = 1 if below in cleared else from_sympy(below, names)
        for term in sympy.Add.make_args(sympy.expand(sympy.Mul(above, *(cleared - {below})))):
            key, rational = _separated(term, names, space)
            accumulate(parts.setdefault(key, {}).setdefault(layout, {}), pattern, divide(rational, divisor))
    return {key: value.with_patterns(own) for key, own in parts.items()}


def _is_zero(scalar: Scalar, space: Space) -> bool:
    return (
        surviving_part(constant(scalar), space, ())[1].is_zero
        if not is_rational(scalar)
        else rational_is_zero(scalar, space)
    )


def _is_zero_denominator(expression: Any, names: Sequence[str], space: Space) -> bool:
    """Factor by factor, since a power is zero only if its base is."""
    bases = (factor.as_base_exp()[0] for factor in sympy.Mul.make_args(expression))
    return any(base is not sympy.E and _is_zero(from_sympy(base, names), space) for base in bases)


def _are_independent(keys: list[Irrational], space: Space) -> bool:
    """A proof that errs only by failing.

    If a product of some bases were a constant times a square, its Legendre symbol modulo one prime would be the
    same at every point. Odd roots are accepted of plain symbols only.
    """
    if len({key.opaque for key in keys}) > 1:
        return False
    roots = {(base, fraction.denominator) for key in keys for base, fraction in key.roots if isinstance(base, Ratio)}
    for base, order in roots:
        name = base.names[0]
        if order & (order - 1) and (base != symbol(name) or name == "I" or isinstance(name, Invariant)):
            return False
    bases = sorted({base for base, order in roots if order % 2 == 0}, key=str)
    exponents = sorted({key.exponent for key in keys}, key=str)
    values = [constant(scalar) for scalar in bases + exponents]
    seed = seed_for(values)
    (prime,) = random_primes(seed, 1)
    table = evaluate(values, setting_for(values, space), seed, [prime] * (len(bases) + _SPARE_POINTS))
    rows = [row for row in table[~np.isnan(table).any(axis=1)].astype(int).tolist() if all(row[: len(bases)])]
    if not any(len(set(row[len(bases) :])) == len(exponents) for row in rows):
        return False
    symbols = [[1] + [int(pow(x, prime // 2, prime) != 1) for x in row[: len(bases)]] for row in rows]
    return bool(nmod_mat(symbols, 2).rank() == len(bases) + 1)


def surviving_part(value: Value, space: Space, distinct: Sequence[str]) -> tuple[Value, Verdict]:
    """A value with rational coefficients that is non-zero only where `value` is, and is zero only if `value` is."""
    names = sorted({name for scalar in coefficients_of([value]) for name in names_in(scalar)})
    parts = _parts(value, names, space)
    verdicts = {key: decide_rational(part, space, distinct) for key, part in parts.items()}
    alive = [key for key, verdict in verdicts.items() if not verdict.is_zero]
    if not alive:
        evaluated = [verdict for verdict in verdicts.values() if verdict.trials]
        return value.with_parts({}), min(evaluated, key=lambda verdict: verdict.digits, default=Verdict(True))
    bases = [base for key in alive for base, _ in key.roots]
    bases += [from_sympy(factor.base, names) for factor in alive[0].opaque if factor.is_Pow]
    # The root of a Gram determinant is a contraction with ε, and so is not independent of the components.
    assumed = setting_for([value], space).symbols if space.assumptions else ()
    is_assumed = any(name in assumed for base in bases for name in names_in(base))
    is_doubtful = len(alive) > 1 and (is_assumed or not _are_independent(alive, space))
    if is_doubtful or any(_is_zero(base, space) for base in bases):
        raise SigmaError(
            "cannot decide this: its roots or powers may be related for some values of their arguments, as Sqrt[x^2] "
            "and x are; give those values with /., or write each root as a symbol"
        )
    return parts[alive[0]], verdicts[alive[0]]
