"""What every way of writing terms offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Set

from sigma_nb.algebra.listing.style import PLAIN, Style
from sigma_nb.algebra.model.scalars import Scalar
from sigma_nb.algebra.model.term import Term

NO_NAMES: Set[str] = frozenset()


class Printer(ABC):
    """`inner_limit` caps the terms shown of a sum that `Recover` has put in parentheses.

    In its methods, `avoid` has names that summed indices must not get, and `more` counts terms that are left out.
    """

    def __init__(self, style: Style = PLAIN, inner_limit: int | None = None) -> None:
        self.style, self.inner_limit = style, inner_limit

    def scalar(self, scalar: Scalar) -> str:
        return self.terms([Term(scalar)])

    @abstractmethod
    def signed(self, term: Term, avoid: Set[str] = NO_NAMES) -> tuple[bool, str]:
        """Whether a minus stands in front of the term, and the term without that minus."""

    @abstractmethod
    def terms(self, terms: Iterable[Term], more: int = 0, avoid: Set[str] = NO_NAMES) -> str:
        """Their sum."""

    @abstractmethod
    def equation(self, lhs: Iterable[Term], rhs: Iterable[Term], relation: str = "=", more: int = 0) -> str:
        """`relation` is "=", "!=" or "->", and `more` belongs to the right side."""

    def parenthesised(self, text: str) -> str:
        return f"({text})"

    def words(self, text: str) -> str:
        """Prose of our own, never a user's, beside formulas."""
        return text
