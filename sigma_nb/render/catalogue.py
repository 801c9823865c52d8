"""Identities of the catalogue, set as they are typed."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape
from typing import Any

from sigma_nb.render.as_typed import as_written
from sigma_nb.render.display import SHOWN_OF_MANY, Shown
from sigma_nb.render.latex import PAGE_WIDTH, Latex, displayed
from sigma_nb.render.mathml import MathML
from sigma_nb.render.unicode import Unicode


class ShownIdentities(Shown):
    identities: Mapping[str, str]  # the notation of each, by its id

    def unicode(self) -> str:
        return "\n".join(f"{name}:  {Unicode().drawn(as_written(text))}" for name, text in self.identities.items())

    def html(self) -> str:
        rows = (f"{escape(name)}: {MathML().drawn(as_written(text))}" for name, text in self.identities.items())
        return "".join(f"<div>{row}</div>" for row in rows)

    def latex(self) -> str:
        printer = Latex(width=PAGE_WIDTH)
        rows = (rf"{printer.words(x)}\quad & {printer.drawn(as_written(text))}" for x, text in self.identities.items())
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        printer, shown = Latex(), list(self.identities.items())[:SHOWN_OF_MANY]
        formulas = [rf"{printer.words(f'{name}:')}\quad {printer.drawn(as_written(text))}" for name, text in shown]
        if more := len(self.identities) - len(shown):
            formulas.append(printer.words(f"and {more} more, which a search can find"))
        return {"text/plain": str(self), "text/latex": displayed(formulas)}
