"""The terms of an equation's right side, as a diagnosis points at them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol, TypeAlias

from sigma_nb.algebra.listing.style import Style
from sigma_nb.algebra.model.scalars import Scalar
from sigma_nb.algebra.model.term import Term
from sigma_nb.algebra.model.value import Value

_TEXT_WIDTH = 70

Position: TypeAlias = tuple[tuple[bool, int], ...]  # from the side down to a term: (is the parent a sum, which child)


class Summand(NamedTuple):
    """A term with a coefficient that could be changed. `value` is what it adds to the side."""

    value: Value
    path: Position
    describe: Callable[[], tuple[Scalar, str]]  # its coefficient as typed, and the text of the rest

    @property
    def position(self) -> int:
        """Of the outermost term that holds it, from 1."""
        return self.path[0][1] + 1

    def is_beside(self, other: Summand) -> bool:
        """Whether the side is linear in both coefficients together, as it is if one sum holds them apart."""
        return next((mine[0] for mine, theirs in zip(self.path, other.path) if mine != theirs), False)


def shortened(text: str) -> str:
    return text if len(text) <= _TEXT_WIDTH else text[: _TEXT_WIDTH - 1].rstrip() + "…"


class TypedTerms(Protocol):
    """A right side as it was typed."""

    @property
    def terms(self) -> list[Summand]: ...

    def inner_terms(self) -> list[Summand]:
        """Those of the sums inside parentheses and brackets."""

    def other_brackets(self) -> Iterator[tuple[str, Sequence[Summand]]]:
        """For each Symmetrize or AntiSymmetrize, the terms with the other in its place, and that change in words."""


class Writer(Protocol):
    """A printer of InputForm."""

    style: Style

    def scalar(self, scalar: Scalar) -> str: ...

    def terms(self, terms: Iterable[Term]) -> str: ...
