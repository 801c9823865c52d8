"""Exact commuting coefficients.

A scalar is an `int`, an `fmpq`, a `Ratio` of polynomials or, once it holds a root or an exponential, a `Formula`.
All four mix under + − ×, and are false exactly when they are zero. Divide with `divide`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from math import comb, log10
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly, fmpz

from sigma_nb.errors import SigmaError
from sigma_nb.limits import Limits

Scalar: TypeAlias = Any
Monomial: TypeAlias = tuple[Any, tuple[tuple[str, int], ...]]  # (fmpq, ((name, exponent), …))
NUMBERS = (int, fmpq, fmpz)


class Invariant(str):
    """A contraction of tensors, such as k·k, acting as a symbol under a root or in a denominator.

    The string only identifies it. Evaluators read `value`, a `Value` with no free index, and printers read `term`,
    the one `Term` of that value, whose coefficient is 1.
    """

    value: Any
    term: Any


@cache
def _ring(size: int) -> Any:
    return fmpq_mpoly_ctx.get(("x", size), "lex")


class Ratio:
    """A quotient of polynomials in `names`, in lowest terms, that is not a plain number.

    The name "I" is the imaginary unit. It occurs at most to the first power, and never in the denominator.
    """

    __slots__ = ("denominator", "names", "numerator")

    def __init__(self, names: tuple[str, ...], numerator: Any, denominator: Any) -> None:
        self.names, self.numerator, self.denominator = names, numerator, denominator

    def monomials(self, polynomial: Any) -> list[Monomial]:
        """The terms of `self.numerator` or `self.denominator`, lowest powers first."""
        terms = [
            (number, tuple((name, int(power)) for name, power in zip(self.names, powers) if power))
            for powers, number in polynomial.terms()
        ]
        return sorted(terms, key=lambda term: (sum(power for _, power in term[1]), term[1]))

    def _over(self, names: tuple[str, ...]) -> tuple[Any, Any]:
        if names == self.names:
            return self.numerator, self.denominator
        ring, places = _ring(len(names)), {old: names.index(name) for old, name in enumerate(self.names)}
        return self.numerator.project_to_context(ring, places), self.denominator.project_to_context(ring, places)

    def _aligned(self, other: Ratio) -> tuple[tuple[str, ...], Any, Any, Any, Any]:
        names = self.names if self.names == other.names else tuple(sorted({*self.names, *other.names}))
        return (names, *self._over(names), *other._over(names))

    def __add__(self, other: Scalar) -> Scalar:
        other = from_ten_polynomial(other)
        if isinstance(other, NUMBERS):
            return Ratio(self.names, self.numerator + other * self.denominator, self.denominator)
        if not isinstance(other, Ratio):
            return NotImplemented
        names, a, b, c, d = self._aligned(other)
        return _reduced(names, a + c, b) if b == d else _reduced(names, a * d + c * b, b * d)

    def __mul__(self, other: Scalar) -> Scalar:
        other = from_ten_polynomial(other)
        if isinstance(other, NUMBERS):
            return Ratio(self.names, self.numerator * other, self.denominator) if other else 0
        if not isinstance(other, Ratio):
            return NotImplemented
        names, a, b, c, d = self._aligned(other)
        return _reduced(names, a * c, b * d)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Ratio:
        return Ratio(self.names, -self.numerator, self.denominator)

    def __sub__(self, other: Scalar) -> Scalar:
        return self + -other

    def __rsub__(self, other: Scalar) -> Scalar:
        return -self + other

    def reciprocal(self) -> Scalar:
        conjugate = self.numerator
        if "I" not in self.names:
            return _reduced(self.names, self.denominator, conjugate)
        conjugate = conjugate.compose(*(-x if n == "I" else x for n, x in zip(self.names, conjugate.context().gens())))
        return _reduced(self.names, self.denominator * conjugate, self.numerator * conjugate)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ratio) or self.names != other.names:
            return False
        return bool(self.numerator == other.numerator and self.denominator == other.denominator)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        return f"Ratio({self.names}, {self.numerator}, {self.denominator})"

    def __reduce__(self) -> tuple[Any, ...]:
        """FLINT's polynomials cannot travel to a worker process, so their terms do."""
        return from_monomials, (self.monomials(self.numerator), self.monomials(self.denominator))


def _reduced(names: tuple[str, ...], numerator: Any, denominator: Any) -> Scalar:
    ring = _ring(len(names))
    if "I" in names:
        relation = ring.gen(names.index("I")) ** 2 + 1
        numerator, denominator = numerator % relation, denominator % relation
    if numerator.is_zero():
        return 0
    if not denominator.is_one():
        common = numerator.gcd(denominator)
        numerator, denominator = numerator / common, denominator / common
        leading = denominator.leading_coefficient()
        numerator, denominator = numerator / leading, denominator / leading
    used = [place for place, pair in enumerate(zip(numerator.degrees(), denominator.degrees())) if max(pair) > 0]
    if not used:
        return numerator.leading_coefficient()
    if len(used) < len(names):
        ring, places = _ring(len(used)), {old: new for new, old in enumerate(used)}
        numerator, denominator = (
            ring.from_dict({tuple(powers[old] for old in places): number for powers, number in polynomial.terms()})
            for polynomial in (numerator, denominator)
        )
        names = tuple(names[old] for old in used)
    return Ratio(names, numerator, denominator)


def symbol(name: str) -> Ratio:
    ring = _ring(1)
    return Ratio((name,), ring.gen(0), ring.constant(1))


def from_monomials(numerator: Iterable[Monomial], denominator: Iterable[Monomial] = ((1, ()),)) -> Scalar:
    """The inverse of `Ratio.monomials`."""
    halves = [list(numerator), list(denominator)]
    names = tuple(sorted({name for half in halves for _, powers in half for name, _ in powers})) or ("x",)
    ring = _ring(len(names))
    polynomials = []
    for half in halves:
        terms: dict[tuple[int, ...], Any] = {}
        for number, powers in half:
            by_name = dict(powers)
            key = tuple(by_name.get(name, 0) for name in names)
            terms[key] = terms.get(key, 0) + number
        polynomials.append(ring.from_dict(terms))
    return _reduced(names, *polynomials)


def from_ten_polynomial(scalar: Scalar) -> Scalar:
    """While a product is reduced, its coefficients may be FLINT's faster one-variable polynomials in Ten."""
    if not isinstance(scalar, fmpq_poly):
        return scalar
    if scalar.degree() < 1:
        return fmpq(scalar[0])
    ring = _ring(1)
    return Ratio(("Ten",), ring.from_dict({(n,): c for n, c in enumerate(scalar.coeffs())}), ring.constant(1))


def total(scalars: Iterable[Scalar]) -> Scalar:
    """A sum, added in pairs so that many different symbols do not cost quadratic time."""
    level = list(scalars) or [0]
    while len(level) > 1:
        level = [a + b for a, b in zip(level[::2], level[1::2])] + level[len(level) & ~1 :]
    return level[0]


def divide(numerator: Scalar, denominator: Scalar) -> Scalar:
    if not denominator:
        raise SigmaError("division by zero")
    return numerator * (1 / fmpq(denominator) if isinstance(denominator, NUMBERS) else denominator.reciprocal())


def as_integer(scalar: Scalar) -> int | None:
    return int(scalar.numerator) if isinstance(scalar, NUMBERS) and scalar.denominator == 1 else None


def names_in(scalar: Scalar) -> tuple[str, ...]:
    """Its symbols, with "I" and any `Invariant` among them."""
    return () if isinstance(scalar, NUMBERS) else scalar.names


def _size(scalar: Scalar) -> tuple[float, int]:
    """The digits of its largest number, and the number of its monomials."""
    if isinstance(scalar, NUMBERS):
        return (max(abs(int(scalar.numerator)), int(scalar.denominator)).bit_length() - 1) * log10(2), 1
    if isinstance(scalar, Ratio):
        numbers = scalar.numerator.coeffs() + scalar.denominator.coeffs()
        return max(_size(number)[0] for number in numbers), max(len(scalar.numerator), len(scalar.denominator))
    return scalar.size()


def check_size(scalar: Scalar, limits: Limits) -> None:
    digits, monomials = _size(scalar)
    limits.check("digits", digits, "this number")
    limits.check("monomials", monomials, "this coefficient")


def check_product(a: Scalar, b: Scalar, limits: Limits) -> None:
    """Refuse a product of two long polynomials before it is multiplied out."""
    limits.check("monomials", _size(a)[1] * _size(b)[1] / 100, "this coefficient")


def power(base: Scalar, exponent: Scalar, limits: Limits) -> Scalar:
    count = as_integer(exponent)
    if not base and (count is not None and count <= 0):
        raise SigmaError("division by zero" if count else "0^0 has no value")
    if isinstance(exponent, NUMBERS) and base not in (0, 1, -1):
        _check_power(base, abs(int(exponent.numerator)) // int(exponent.denominator), limits)
    if count is None:
        from sigma_nb.algebra.formula import formula_power

        return formula_power(base, exponent, limits)
    if count < 0:
        base, count = divide(1, base), -count
    result: Scalar = 1
    while count:
        if count & 1:
            result = result * base
        count >>= 1
        if count:
            base = base * base
    return result


def _check_power(base: Scalar, count: int, limits: Limits) -> None:
    digits, monomials = _size(base)
    count = min(count, 10**15)
    # The exponent of a symbol is held to the same bound, so that substituting a number for it stays cheap.
    limits.check("digits", count * max(digits + log10(monomials), log10(2)), "this power")
    if monomials > 1:
        variables = len(names_in(base))
        dense = (count * _degree(base) + 1) ** variables if isinstance(base, Ratio) else float("inf")
        limits.check("monomials", min(comb(count + monomials - 1, count), dense), "this power")


def _degree(ratio: Ratio) -> int:
    return int(max(*ratio.numerator.degrees(), *ratio.denominator.degrees()))


def complexity(scalar: Scalar) -> int:
    """The degree of a ratio, or the number of operations in a formula."""
    if isinstance(scalar, NUMBERS):
        return 0
    return _degree(scalar) if isinstance(scalar, Ratio) else int(scalar.expression.count_ops())


def substitute(scalar: Scalar, values: Mapping[str, Scalar], limits: Limits) -> Scalar:
    """Replace symbols by scalars, all at once."""
    if not any(name in values for name in names_in(scalar)):
        return scalar
    if not isinstance(scalar, Ratio):
        return scalar.substitute(values, limits)

    def evaluated(polynomial: Any) -> Scalar:
        terms = []
        for number, powers in scalar.monomials(polynomial):
            for name, exponent in powers:
                number = number * power(values[name] if name in values else symbol(name), exponent, limits)
            terms.append(number)
        return total(terms)

    return divide(evaluated(scalar.numerator), evaluated(scalar.denominator))


def derivative(scalar: Scalar, name: str) -> Scalar:
    if name not in names_in(scalar):
        return 0
    if not isinstance(scalar, Ratio):
        return scalar.derivative(name)
    place, top, bottom = scalar.names.index(name), scalar.numerator, scalar.denominator
    return _reduced(scalar.names, top.derivative(place) * bottom - top * bottom.derivative(place), bottom * bottom)
