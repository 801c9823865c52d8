"""Python objects as values of the notation."""

from __future__ import annotations

from typing import Any

from sigma_nb.algebra.model.foreign import DIMENSIONS, foreign_value, is_sympy
from sigma_nb.algebra.model.numbered import head_and_numbers
from sigma_nb.errors import SigmaError
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import is_protected
from sigma_nb.language.results import Expression, Result, Thing, Truth
from sigma_nb.notation import parse
from sigma_nb.notation.tree import Name


def from_python(source: Any) -> Thing:
    """Takes a result, an integer, a `Fraction` or an exact SymPy scalar."""
    if isinstance(source, Result):
        return source.operand if isinstance(source, Expression) else source
    if isinstance(source, bool):
        return Truth(source)
    for symbol in source.free_symbols if is_sympy(source) else ():
        name = head_and_numbers(str(symbol))[0]
        if not is_name(name) or (is_protected(name) and name not in DIMENSIONS) or not symbol.is_commutative:
            raise SigmaError(f"the SymPy symbol {name!r} cannot be a scalar here: give it a plain name of its own")
    if (value := foreign_value(source)) is not None:
        return Operand(value)
    fixes = {float: "; use fractions.Fraction, since arithmetic is exact", str: "; pass notation to Session.run"}
    raise SigmaError(f"a Python {type(source).__name__} cannot be a sigma value{fixes.get(type(source), '')}")


def is_name(text: str) -> bool:
    try:
        statements = parse(text)
    except SigmaError:
        return False
    return len(statements) == 1 and statements[0].body == Name(0, text)
