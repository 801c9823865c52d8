"""What the product widget shows: a product of two matrices, and the table of sandwich coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from sigma_nb.algebra.model.value import constant
from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Expression
from sigma_nb.language.session import Session

HIGHEST_RANK = 5

_LEFT, _RIGHT, _SHARED = "abcde", "fghij", "pqrst"
_WRITTEN_IN_FULL = 12  # terms; a longer product is shown in brackets
_CELL = "padding:3px 10px;text-align:right;border-bottom:1px solid #8884;white-space:nowrap"


class Exhibits:
    """For Dirac matrices in a dimension (None for a symbolic one), or for chiral matrices in ten."""

    def __init__(self, dimension: int | None, chiral: bool = False) -> None:
        self.dimension, self.chiral = dimension, chiral
        self.highest = min(HIGHEST_RANK, dimension or HIGHEST_RANK)
        self.session = Session(cache=False)
        self.session.run(f"Ten = {dimension}" if dimension else "Clear[Ten]")
        self.sandwiches = {
            (outer, inner): self._sandwich(outer, inner)
            for outer in range(1, self.highest + 1)
            for inner in range(self.highest + 1)
        }

    def chain(self, *matrices: Sequence[str]) -> str:
        """The product of matrices with these indices. Chiral ones of odd rank are S and SB in turn."""
        factors, odd = [], 0
        for indices in matrices:
            odd += len(indices) % 2
            head = "G" if not self.chiral else "SB" if len(indices) % 2 and odd % 2 == 0 else "S"
            factors.append(f"{head}[{','.join(indices)}]")
        return "**".join(factors)

    def _value(self, text: str) -> Expression:
        result = self.session.run(text)
        assert isinstance(result, Expression)
        return result

    def _sandwich(self, outer: int, inner: int) -> Expression:
        result = self._value(self.chain(_SHARED[:outer], _LEFT[:inner], _SHARED[:outer]))
        return Expression(Operand(constant(result.terms[0].coefficient if result else 0)), result.space)

    def product(self, left: int, right: int, shared: int) -> tuple[str, Expression]:
        """What to type, and its result."""
        text = self.chain(_LEFT[: left - shared] + _SHARED[:shared], _SHARED[:shared] + _RIGHT[: right - shared])
        result = self._value(text)
        return text, Expression(result.operand, result.space, is_compact=len(result) > _WRITTEN_IN_FULL)

    def product_html(self, left: int, right: int, shared: int) -> str:
        text, result = self.product(left, right, shared)
        size = (
            f"{len(result):,} terms, in brackets that carry {result.style.brackets.weight}" if result.is_compact else ""
        )
        return (
            f"<code>{escape(text)}</code>"
            f'<div style="font-size:1.3em;line-height:2;margin:0.3em 0">= {result.html()}</div><small>{size}</small>'
        )

    def table_html(self, left: int, right: int) -> str:
        """The entry with the left matrix outside and the right one inside is marked."""
        example = self.chain(_SHARED[:left], _LEFT[:right], _SHARED[:left])
        # The polynomials of the last columns are long, so those are shown only when they are chosen.
        outers = range(1, (self.highest if self.dimension else max(left, 3)) + 1)
        rows = ["".join(f'<th style="{_CELL}">{title}</th>' for title in ["", *(f"n = {n}" for n in outers)])]
        for inner in range(self.highest + 1):
            rows.append(f'<th style="{_CELL}">k = {inner}</th>')
            for outer in outers:
                marked = ";background:#f5a62350" if (outer, inner) == (left, right) else ""
                rows[-1] += f'<td style="{_CELL}{marked}">{self.sandwiches[outer, inner].html()}</td>'
        return (
            "<div>A matrix of rank k, between two of rank n that share all their indices, comes back with this "
            f"coefficient. The marked one is that of <code>{escape(example)}</code>.</div>"
            '<div style="overflow-x:auto"><table style="border-collapse:collapse">'
            f"{''.join(f'<tr>{row}</tr>' for row in rows)}</table></div>"
        )
