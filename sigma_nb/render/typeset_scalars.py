"""Coefficients as boxes. Whatever could outgrow a line is written in a form that can be broken."""

from __future__ import annotations

from collections.abc import Callable

from sigma_nb.render import boxes
from sigma_nb.render.boxes import (
    Accent,
    Box,
    Fraction,
    Glyph,
    Joined,
    Root,
    Row,
    Scripts,
    fenced,
    joined,
    row,
    summed,
    width,
)
from sigma_nb.render.coefficients import HALF, Multiplicand, Ordered, Power, Quotient, Sum, digits, is_atom
from sigma_nb.render.symbols import is_word

ONE = Glyph("1", boxes.NUMBER)
_E, _EXP, _SLASH = Glyph("e", boxes.UPRIGHT), Glyph("exp", boxes.UPRIGHT), Glyph("/", boxes.MARK)
_INVERSE = ((None, Row((boxes.NEGATIVE, ONE))),)
_UNBROKEN_WIDTH = 18  # em; of a fraction, a root or an exponent
_UNBROKEN_DIGITS = 30


def _number(value: int) -> Box:
    if value == 1:
        return ONE
    text = digits(value)
    pieces = [text[start : start + _UNBROKEN_DIGITS] for start in range(0, len(text), _UNBROKEN_DIGITS)]
    return joined(boxes.SEAM, [Glyph(piece, boxes.NUMBER) for piece in pieces])


def _starts_with_digit(factor: Multiplicand) -> bool:
    if not isinstance(factor, Power) or factor.base is None or factor.exponent == HALF:
        return False
    return is_atom(factor.base) and not factor.base[0].above


def _degree(product: Quotient) -> int:
    """Of a monomial. Any other factor counts for nothing."""
    powers = [factor for factor in product.above if isinstance(factor, Power) and factor.base]
    symbols = sum(isinstance(factor, str) for factor in product.above)
    return symbols + sum(exponent[0].numerator // exponent[0].denominator for _, exponent in powers)


class ScalarSetter:
    """`named` typesets a symbol, which may be an invariant and so a term of its own."""

    def __init__(self, named: Callable[[str], Box]) -> None:
        self.named = named

    def sum(self, total: Sum) -> Box:
        """Highest powers first, unless the other way round spares a leading minus: D − 2, but 2 − D."""
        is_complex = total[-1].above[:1] == ("I",)
        is_free = not (is_complex or isinstance(total, Ordered))
        if is_free and _degree(total[-1]) > _degree(total[0]) and total[0].negative >= total[-1].negative:
            total = sorted(total, key=_degree, reverse=True)
        return summed([(product.negative, self.product(product)) for product in total])

    def product(self, product: Quotient) -> Box:
        """Without its sign. It is `ONE` itself where that is all there is."""
        _, numerator, denominator, above, below = product
        if denominator == 1 and not below:
            return self.factors(numerator, above)
        top, bottom = self.half(numerator, above if below else ()), self.half(denominator, below)
        if width(bottom) > _UNBROKEN_WIDTH:
            inverse = fenced(bottom, _INVERSE)
            return (
                inverse
                if numerator == 1 and not above
                else joined(boxes.GAP, [self.factors(numerator, above), inverse])
            )
        if width(top) > _UNBROKEN_WIDTH:
            return joined(
                boxes.DOT if numerator > 1 else boxes.GAP, [Fraction(ONE, bottom), self.factors(numerator, above)]
            )
        fraction = Fraction(top, bottom)
        return fraction if below or not above else joined(boxes.GAP, [fraction, self.factors(1, above)])

    def half(self, number: int, factors: tuple[Multiplicand, ...]) -> Box:
        """The top or bottom of a fraction, where a lone sum needs no parentheses."""
        if number == 1 and len(factors) == 1 and isinstance(factors[0], list):
            return self.sum(factors[0])
        return self.factors(number, factors)

    def factors(self, number: int, factors: tuple[Multiplicand, ...]) -> Box:
        items = [_number(number)] if number != 1 or not factors else []
        after_word = False
        for factor in factors:
            box = self.factor(factor)
            word = is_word(box)
            joint = boxes.DOT if _starts_with_digit(factor) else boxes.GAP if word or after_word else boxes.TIGHT
            items.append(Joined(joint, box) if items else box)
            after_word = word
        return row(items)

    def factor(self, factor: Multiplicand) -> Box:
        if isinstance(factor, str):
            return self.named(factor)
        if not isinstance(factor, Power):
            return fenced(self.sum(factor))
        exponent = self.exponent(factor.exponent)
        if factor.base is None:
            if width(exponent) > _UNBROKEN_WIDTH / 2:
                return Row((_EXP, fenced(self.sum(factor.exponent))))
            return _E if exponent is ONE else Scripts(_E, ((None, exponent),))
        base, columns = self.sum(factor.base), ((None, exponent),)
        if is_atom(factor.base) and (inside := boxes.unfenced(base)):  # an invariant brings its own parentheses
            base = inside
        if factor.exponent == HALF and width(base) <= _UNBROKEN_WIDTH:
            return Root(base)
        if is_atom(factor.base) and isinstance(base, Glyph | Accent):
            return Scripts(base, columns)
        if (
            is_atom(factor.base) and not inside and isinstance(base, Scripts) and not base.columns[0][1]
        ):  # a numbered name
            return Scripts(base.base, ((base.columns[0][0], exponent),))
        return fenced(base, columns)

    def exponent(self, total: Sum) -> Box:
        """With a slash, since a stacked fraction is too small to read up there."""
        summands = []
        for negative, numerator, denominator, above, below in total:
            box = self.factors(numerator, above)
            if denominator != 1 or below:
                bottom = self.factors(denominator, below)
                box = Row((box, _SLASH, fenced(bottom) if len(below) + (denominator != 1) > 1 else bottom))
            summands.append((negative, box))
        return summed(summands)
