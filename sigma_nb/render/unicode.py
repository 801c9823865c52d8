"""Text for a terminal: σ_abc and σ^abc for indices, which Unicode has too few small letters for, but x² and d₁.

Widths are in characters. `inner_limit` caps the terms shown of a sum that `Recover` has put in parentheses.
"""

from __future__ import annotations

from collections.abc import Iterable, Set

from sigma_nb.algebra.scalars import Scalar
from sigma_nb.algebra.term import Term
from sigma_nb.render import boxes, typeset
from sigma_nb.render.boxes import Accent, Box, Fraction, Glyph, Joined, Row, Scripts
from sigma_nb.render.fonts import styled
from sigma_nb.render.lines import broken
from sigma_nb.render.tex_names import ACCENTS

_WIDTH = 80
_INDENT = "  "
_SPACES = {boxes.GAP: " ", boxes.TIGHT: " ", boxes.SEAM: ""}
_SMALL = {"_": dict(zip("0123456789,", "₀₁₂₃₄₅₆₇₈₉,")), "^": dict(zip("0123456789−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"))}


def scalar(value: Scalar, *, width: int = _WIDTH) -> str:
    return _text(typeset.scalar(value), width)


def signed(
    term: Term, avoid: Set[str] = frozenset(), *, width: int = _WIDTH, inner_limit: int | None = None
) -> tuple[bool, str]:
    """Whether a minus stands in front of the term, and the term without that minus."""
    negative, box = typeset.signed(term, avoid, inner_limit)
    return negative, _text(box, width)


def terms(
    terms: Iterable[Term],
    more: int = 0,
    *,
    avoid: Set[str] = frozenset(),
    width: int = _WIDTH,
    inner_limit: int | None = None,
) -> str:
    """The sum, and a count of `more` terms that are left out."""
    return _text(typeset.terms(terms, more, avoid, inner_limit), width)


def equation(
    lhs_terms: Iterable[Term],
    rhs_terms: Iterable[Term],
    relation: str = "=",
    more: int = 0,
    *,
    avoid: Set[str] = frozenset(),
    width: int = _WIDTH,
    inner_limit: int | None = None,
) -> str:
    """`relation` is "=", "!=" or "->", and `more` counts the terms left out on the right."""
    return _text(typeset.equation(lhs_terms, rhs_terms, relation, more, avoid, inner_limit), width)


def drawn(box: Box, width: int = _WIDTH) -> str:
    return _text(box, width)


def _text(box: Box, width: int) -> str:
    lines = broken(box, width - len(_INDENT), lambda part: len(_draw(part)))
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
        return _draw(box.base) + ("′" if box.mark == boxes.PRIMED else ACCENTS[box.mark][0])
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
