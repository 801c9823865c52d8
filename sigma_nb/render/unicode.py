"""Text for a terminal: σ_abc and σ^abc for indices, which Unicode has too few small letters for, but x² and d₁."""

from __future__ import annotations

from sigma_nb.render import boxes
from sigma_nb.render.box_printer import BoxPrinter
from sigma_nb.render.boxes import Accent, Box, Fraction, Glyph, Joined, Row, Scripts
from sigma_nb.render.fonts import styled
from sigma_nb.render.lines import broken
from sigma_nb.render.tex_names import ACCENTS

_INDENT = "  "
_SPACES = {boxes.GAP: " ", boxes.TIGHT: " ", boxes.SEAM: ""}
_MARKS = {boxes.PRIMED: "′", boxes.SLASHED: "\u0338"}
_SMALL = {"_": dict(zip("0123456789,", "₀₁₂₃₄₅₆₇₈₉,")), "^": dict(zip("0123456789−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"))}


class Unicode(BoxPrinter):
    width = 80  # characters

    def drawn(self, box: Box) -> str:
        lines = broken(box, self.width - len(_INDENT), lambda part: len(_draw(part)))
        return f"\n{_INDENT}".join(_draw(line).strip() for line in lines)


def _draw(box: Box) -> str:
    if isinstance(box, Glyph):
        return styled(box)
    if isinstance(box, Row):
        return "".join(map(_draw, box.items))
    if isinstance(box, Scripts):
        scripts = [_script(sign, script) for column in box.columns for sign, script in zip("_^", column) if script]
        return _draw(box.base) + "".join(scripts)
    if isinstance(box, Joined):
        return _SPACES.get(box.joint, f" {box.joint} ") + _draw(box.body)
    if isinstance(box, Accent):
        return _draw(box.base) + (_MARKS.get(box.mark) or ACCENTS[box.mark][0])
    if isinstance(box, Fraction):
        return f"{_operand(box.top)}/{_operand(box.bottom)}"
    return f"√{_draw(box.body)}" if isinstance(box.body, Glyph) else f"√({_draw(box.body)})"


def _script(sign: str, script: Box) -> str:
    text, small = _draw(script), _SMALL[sign]
    if set(text) <= small.keys():
        return "".join(small[character] for character in text)
    return sign + text if text.isalnum() else f"{sign}{{{text}}}"


def _operand(box: Box) -> str:
    text = _draw(box)
    return text if boxes.unfenced(box) or not isinstance(box, (Row, Fraction)) else f"({text})"
