"""A derivation: remarks and formulas, and how they are shown."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sigma_nb.algebra.listing.style import Style
from sigma_nb.algebra.model.scalars import Scalar, symbol
from sigma_nb.algebra.model.term import Term
from sigma_nb.render import latex
from sigma_nb.render.display import SHOWN_OF_MANY, Shown
from sigma_nb.render.inputform import InputForm
from sigma_nb.render.latex import Latex, displayed
from sigma_nb.render.mathml import MathML
from sigma_nb.render.printer import Printer
from sigma_nb.render.unicode import Unicode

INSERT = "{}"
_REMARK_WIDTH = 80  # characters, since LaTeX does not wrap text in a formula
_SPACE_ABOVE = r"\vphantom{\big|^{|}}"
_FULL_WIDTH = rf"\hspace{{{latex.NOTEBOOK_WIDTH + 2:g}em}}"  # formulas that are centred line up if they are as wide


class Passage(NamedTuple):
    """A remark in prose, and the formula below it."""

    remark: str
    terms: Sequence[Term] | None = None
    more: int = 0  # the number of further terms that are not shown
    left: Sequence[Term] | None = None  # the left side, if the formula is an equation
    inserts: Sequence[Term] = ()  # one for each INSERT in the remark; a user's names enter a remark only as these

    def formula(self, printer: Printer) -> str:
        if self.terms is None:
            return ""
        if self.left is not None:
            return printer.equation(self.left, self.terms, "=", self.more)
        return printer.terms(self.terms, self.more)

    def prose(self, printer: Printer) -> str:
        first, *rest = (printer.words(text) if text else "" for text in self.remark.split(INSERT))
        return first + "".join(printer.terms([term]) + text for term, text in zip(self.inserts, rest, strict=True))

    def wrapped(self) -> Iterator[Passage]:
        """The remark alone, in lines that fit a notebook."""
        waiting, line, used = list(self.inserts), Passage(""), 0
        for word in self.remark.split():
            own = [waiting.pop(0) for _ in range(word.count(INSERT))]
            size = len(Passage(word, inserts=own).prose(Unicode())) + 1
            if used and used + size > _REMARK_WIDTH:
                yield line
                line, used = Passage(""), 0
            line, used = Passage(f"{line.remark} {word}".lstrip(), inserts=[*line.inserts, *own]), used + size
        if used:
            yield line


def inserted(*items: str | Scalar) -> list[Term]:
    """Names and scalars as the inserts of a remark."""
    return [Term(symbol(item) if isinstance(item, str) else item) for item in items]


def listed(words: Sequence[object]) -> str:
    *first, last = map(str, words)
    return f"{', '.join(first)} and {last}" if first else last


class ShownDerivation(Shown):
    kind = "a derivation"

    def __init__(self, passages: Sequence[Passage], style: Style) -> None:
        self.passages, self.style = passages, style

    def _text(self, kind: type[Printer]) -> str:
        printer = kind(self.style, SHOWN_OF_MANY)
        lines = [(x.prose(printer), "    " + x.formula(printer).replace("\n", "\n    ")) for x in self.passages]
        return "\n".join(line for pair in lines for line in pair if line.strip())

    def __str__(self) -> str:
        return self._text(InputForm)

    def unicode(self) -> str:
        return self._text(Unicode)

    def _latex_lines(self) -> list[str]:
        lines, printer = [], Latex(self.style, SHOWN_OF_MANY)
        for passage in self.passages:
            remark = [line.prose(printer) for line in passage.wrapped()]
            lines += [_SPACE_ABOVE + line for line in remark[:1]] + remark[1:]
            if formula := passage.formula(printer):
                lines.append(rf"\quad {formula}")
        return lines

    def latex(self) -> str:
        return latex.flush_left(self._latex_lines(), always=True)

    def html(self) -> str:
        parts, printer = [], MathML(self.style, SHOWN_OF_MANY)
        for passage in self.passages:
            if passage.remark:
                parts.append(f'<div style="margin-top:0.6em;opacity:0.75">{passage.prose(printer)}</div>')
            parts.append(f'<div style="margin:0.25em 0 0 1.5em;font-size:1.15em">{passage.formula(printer)}</div>')
        return "".join(parts)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        blocks: list[list[str]] = [[]]
        for line in self._latex_lines():
            if blocks[-1] and latex.stacked([*blocks[-1], line, _FULL_WIDTH]) is None:  # too much for MathJax at once
                blocks.append([])
            blocks[-1].append(line)
        formulas = [latex.stacked([*block, _FULL_WIDTH]) or block[0] for block in blocks] if blocks[1:] else blocks[0]
        return {"text/plain": str(self), "text/latex": displayed(formulas)}
