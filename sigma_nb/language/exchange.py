"""Python objects as values of the notation."""

from __future__ import annotations

from numbers import Rational
from typing import Any

from flint import fmpq

from sigma_nb.algebra.space import SYMBOLIC
from sigma_nb.algebra.value import Traits, constant
from sigma_nb.errors import SigmaError
from sigma_nb.language.registry import BUILTINS
from sigma_nb.language.results import Expression, Result, Thing, Truth
from sigma_nb.notation import parse
from sigma_nb.notation.tree import Name

_DIMENSIONS = frozenset({"Ten", "SpinorDimension"})


def from_python(source: Any) -> Thing:
    """Takes a result, an integer, a `Fraction` or an exact SymPy scalar."""
    if isinstance(source, Result):
        return source.value if isinstance(source, Expression) else source
    if isinstance(source, bool):
        return Truth(source)
    if hasattr(source, "free_symbols") and hasattr(source, "is_commutative"):
        from sigma_nb.algebra.formula import from_sympy

        for symbol in source.free_symbols:
            name = str(symbol)
            is_taken = name in BUILTINS and BUILTINS[name].protected and name not in _DIMENSIONS
            if not is_name(name) or is_taken or not symbol.is_commutative:
                raise SigmaError(f"the SymPy symbol {name!r} cannot be a scalar here: give it a plain name of its own")
        if source.is_finite is False:
            raise SigmaError(f"{source} is not a finite scalar")
        is_general = not _DIMENSIONS.isdisjoint(map(str, source.free_symbols))
        return constant(from_sympy(source), Traits(SYMBOLIC if is_general else None))
    if isinstance(source, Rational):
        return constant(fmpq(int(source.numerator), int(source.denominator)))
    fixes = {float: "; use fractions.Fraction, since arithmetic is exact", str: "; pass notation to Session.run"}
    raise SigmaError(f"a Python {type(source).__name__} cannot be a sigma value{fixes.get(type(source), '')}")


def is_name(text: str) -> bool:
    try:
        statements = parse(text)
    except SigmaError:
        return False
    return len(statements) == 1 and statements[0].body == Name(0, text)
