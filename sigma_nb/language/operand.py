"""A sum of terms while a statement is being evaluated."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sigma_nb.algebra.listing.style import PLAIN, Style
from sigma_nb.algebra.model.value import Factor, Value


class Operand(NamedTuple):
    """A value, and beside it all that the notation remembers of how it was typed.

    Sums and products pass it on as the engine leaves it. Whatever shows it, stores it or looks at its terms first
    takes its normal form, through `Context.normal`.
    """

    value: Value
    style: Style = PLAIN
    transposed: frozenset[bool] = frozenset()  # for each even S in it that is a product, whether it is stored so
    origin: tuple[Sequence[Factor], ...] = ()  # the products behind a named value, for Steps and Wiring
    normal_in: int | None = None  # the dimension in which it is known to be in normal form

    def with_value(self, value: Value) -> Operand:
        """Another value, which is to be written as this one is."""
        return self if value is self.value else Operand(value, self.style, self.transposed)

    def with_style(self, style: Style) -> Operand:
        return self._replace(style=style)
