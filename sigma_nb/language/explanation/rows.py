"""A derivation: remarks and formulas, and how they are shown."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from html import escape
from typing import Any, NamedTuple

from sigma_nb.algebra.scalars import Scalar, symbol
from sigma_nb.algebra.term import Term
from sigma_nb.algebra.value import Value
from sigma_nb.language.results import SHOWN_OF_MANY, Result, abridged, displayed
from sigma_nb.render import inputform, latex, mathml, unicode

INSERT = "{}"
_REMARK_WIDTH = 80  # characters, since LaTeX does not wrap text in a formula
_SPACE_ABOVE = r"\vphantom{\big|^{|}}"
_FULL_WIDTH = rf"\hspace{{{latex.NOTEBOOK_WIDTH + 2:g}em}}"  # formulas that are centred line up if they are as wide


class Row(NamedTuple):
    """A remark in our own words, and the formula below it."""

    remark: str
    terms: Sequence[Term] | None = None
    more: int = 0
    left: Sequence[Term] | None = None  # of an equation
    inserts: Sequence[Term] = ()  # one for each INSERT in the remark: a user's names get there in no other way

    def formula(self, printer: Any) -> str:
        if self.terms is None:
            return ""
        if printer is inputform:
            return ("" if self.left is None else f"{inputform.terms(self.left)} == ") + abridged(self.terms, self.more)
        if self.left is not None:
            return str(printer.equation(self.left, self.terms, "=", self.more))
        return str(printer.terms(self.terms, self.more, inner_limit=SHOWN_OF_MANY))

    def prose(self, printer: Any, words: Callable[[str], str] = str) -> str:
        first, *rest = (words(text) if text else "" for text in self.remark.split(INSERT))
        return first + "".join(printer.terms([term]) + text for term, text in zip(self.inserts, rest, strict=True))

    def wrapped(self) -> Iterator[Row]:
        """The remark alone, in lines that fit a notebook."""
        waiting, line, used = list(self.inserts), Row(""), 0
        for word in self.remark.split():
            own = [waiting.pop(0) for _ in range(word.count(INSERT))]
            size = len(Row(word, inserts=own).prose(unicode)) + 1
            if used and used + size > _REMARK_WIDTH:
                yield line
                line, used = Row(""), 0
            line, used = Row(f"{line.remark} {word}".lstrip(), inserts=[*line.inserts, *own]), used + size
        if used:
            yield line


def inserted(*items: str | Scalar) -> list[Term]:
    """Names and scalars as the inserts of a remark."""
    return [Term(symbol(item) if isinstance(item, str) else item) for item in items]


def listed(words: Sequence[object]) -> str:
    *first, last = map(str, words)
    return f"{', '.join(first)} and {last}" if first else last


class Derivation(Result):
    """It stands for the value that it derives, if it derives one."""

    kind = "a derivation"

    def __init__(self, rows: Sequence[Row], result: Result) -> None:
        self.rows, self.result = rows, result

    def as_value(self) -> Value | None:
        return self.result.as_value()

    def _text(self, printer: Any) -> str:
        lines = [(row.prose(printer), "    " + row.formula(printer).replace("\n", "\n    ")) for row in self.rows]
        return "\n".join(line for pair in lines for line in pair if line.strip())

    def __str__(self) -> str:
        return self._text(inputform)

    def unicode(self) -> str:
        return self._text(unicode)

    def _latex_lines(self) -> list[str]:
        lines = []
        for row in self.rows:
            remark = [line.prose(latex, r"\text{{{}}}".format) for line in row.wrapped()]
            lines += [_SPACE_ABOVE + line for line in remark[:1]] + remark[1:]
            if formula := row.formula(latex):
                lines.append(rf"\quad {formula}")
        return lines

    def latex(self) -> str:
        return "\\begin{aligned}\n&" + " \\\\\n&".join(self._latex_lines()) + "\n\\end{aligned}"

    def html(self) -> str:
        parts = []
        for row in self.rows:
            if row.remark:
                parts.append(f'<div style="margin-top:0.6em;opacity:0.75">{row.prose(mathml, escape)}</div>')
            parts.append(f'<div style="margin:0.25em 0 0 1.5em;font-size:1.15em">{row.formula(mathml)}</div>')
        return "".join(parts)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        blocks: list[list[str]] = [[]]
        for line in self._latex_lines():
            if blocks[-1] and latex.stacked([*blocks[-1], line, _FULL_WIDTH]) is None:  # too much for MathJax at once
                blocks.append([])
            blocks[-1].append(line)
        formulas = [latex.stacked([*block, _FULL_WIDTH]) or block[0] for block in blocks] if blocks[1:] else blocks[0]
        return {"text/plain": str(self), "text/latex": displayed(formulas)}
