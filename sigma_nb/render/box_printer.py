"""The printers that set terms as a journal does. They differ only in how they draw a tree of boxes."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Set

from sigma_nb.algebra.listing.style import PLAIN, Style
from sigma_nb.algebra.model.scalars import Scalar
from sigma_nb.algebra.model.term import Term
from sigma_nb.render.boxes import Box
from sigma_nb.render.printer import NO_NAMES, Printer
from sigma_nb.render.typeset import Typesetter


class BoxPrinter(Printer):
    """`width` is that of a line, in the printer's own unit."""

    width: float

    def __init__(self, style: Style = PLAIN, inner_limit: int | None = None, width: float | None = None) -> None:
        super().__init__(style, inner_limit)
        self.width = width or self.width
        self.typesetter = Typesetter(style, inner_limit)

    @abstractmethod
    def drawn(self, box: Box) -> str: ...

    def drawn_whole(self, box: Box) -> str:
        """As one piece that nothing else will break."""
        return self.drawn(box)

    def scalar(self, scalar: Scalar) -> str:
        return self.drawn_whole(self.typesetter.terms([Term(scalar)]))

    def signed(self, term: Term, avoid: Set[str] = NO_NAMES) -> tuple[bool, str]:
        negative, box = self.typesetter.signed(term, avoid)
        return negative, self.drawn_whole(box)

    def terms(self, terms: Iterable[Term], more: int = 0, avoid: Set[str] = NO_NAMES) -> str:
        return self.drawn(self.typesetter.terms(terms, more, avoid))

    def equation(self, lhs: Iterable[Term], rhs: Iterable[Term], relation: str = "=", more: int = 0) -> str:
        return self.drawn(self.typesetter.equation(lhs, rhs, relation, more))
