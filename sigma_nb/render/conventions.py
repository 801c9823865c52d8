"""The conventions, each with the formula that it stands for."""

from __future__ import annotations

from html import escape
from typing import NamedTuple

from sigma_nb.algebra.model.conventions import Brackets, Convention, Setting, as_rules
from sigma_nb.render.display import Shown


class _Formula(NamedTuple):
    text: str
    latex: str


class ShownConventions(Shown):
    """Its `str` is the statement that sets them, with the formulas as comments."""

    def __init__(self, convention: Convention, dimension: int) -> None:
        self.convention, self.dimension = convention, dimension

    def _rows(self) -> list[tuple[str, _Formula]]:
        formulas = self._metric(), self._clifford(), self._orientation(), self._chirality(), self._brackets()
        return [(as_rules(self.convention.choices(setting)), formula) for setting, formula in zip(Setting, formulas)]

    def _metric(self) -> _Formula:
        time, space = ("+" if self.convention.eta(component) > 0 else "-" for component in (0, 1))
        signs = [time, *[space] * (self.dimension - 1)] if 0 < self.dimension <= 4 else [time, space, "…", space]
        latex = ",".join(r"\dots" if sign == "…" else f"{{{sign}}}" for sign in signs)
        return _Formula(f"η = diag({','.join(signs)})", rf"\eta = \mathrm{{diag}}({latex})")

    def _clifford(self) -> _Formula:
        minus, (letter, macro) = "-" * (self.convention.clifford < 0), self._gamma
        text = f"{{{letter}_a, {letter}_b}} = {minus}2 η_ab"
        return _Formula(text, rf"\{{{macro}_a, {macro}_b\}} = {minus}2\eta_{{ab}}")

    def _orientation(self) -> _Formula:
        indices = "".join(map(str, range(self.dimension))) if 0 < self.dimension <= 4 else "01…"
        latex, sign = indices.replace("…", r"\dots"), self.convention.orientation
        return _Formula(f"ε_{indices} = {sign}", rf"\varepsilon_{{{latex}}} = {sign}")

    def _chirality(self) -> _Formula:
        dimension, (letter, macro) = self.dimension, self._gamma
        if not dimension:
            return _Formula("no effect while Ten is a symbol", r"\text{no effect while Ten is a symbol}")
        numbers = list(map(str, range(dimension))) if dimension <= 4 else ["0", "1", "…", str(dimension - 1)]
        text = " ".join(number if number == "…" else f"{letter}_{number}" for number in numbers)
        latex = "".join(r"\cdots " if number == "…" else f"{macro}_{{{number}}}" for number in numbers)
        factor = "-" * (self.convention.chirality < 0) + "i" * (self.convention.volume_square(dimension) < 0)
        if dimension % 2:
            number = factor if "i" in factor else factor + "1"
            return _Formula(f"{text} = {number}", f"{latex} = {number}")
        mark = "5" if dimension == 4 else "*"
        return _Formula(f"{text} = {factor}{' ' * ('i' in factor)}{letter}_{mark}", f"{latex} = {factor}{macro}_{mark}")

    def _brackets(self) -> _Formula:
        if self.convention.brackets is Brackets.SUM:
            return _Formula("T_[ab] = T_ab - T_ba", "T_{[ab]} = T_{ab} - T_{ba}")
        return _Formula("T_[ab] = (T_ab - T_ba)/2", r"T_{[ab]} = \tfrac{1}{2}(T_{ab} - T_{ba})")

    @property
    def _gamma(self) -> tuple[str, str]:
        return ("γ", r"\gamma") if self.dimension == 4 else ("Γ", r"\Gamma")

    def __str__(self) -> str:
        rows = [f"  {rule} (* {formula.text} *)" for rule, formula in self._rows()]
        return "Conventions[\n" + ",\n".join(rows) + "\n]"

    def unicode(self) -> str:
        return "\n".join(f"{rule:<24}{formula.text}" for rule, formula in self._rows())

    def html(self) -> str:
        return f"<pre>{escape(self.unicode())}</pre>"

    def latex(self) -> str:
        rows = [(*rule.split(" -> "), formula.latex) for rule, formula in self._rows()]
        lines = [rf"&\text{{{name}}} \to \text{{{choice}}} &\quad &{latex}" for name, choice, latex in rows]
        return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"
