"""Names as they are typeset: `mu` is μ, `d[1]` is d₁, and a declared name may bring its own LaTeX."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from sigma_nb.algebra.model.indices import shown_as
from sigma_nb.render.boxes import (
    BOLD,
    COMMA,
    ITALIC,
    NUMBER,
    PRIMED,
    SPACE,
    UPRIGHT,
    Accent,
    Box,
    Glyph,
    Row,
    Scripts,
    fenced,
    row,
)
from sigma_nb.render.tex_names import GREEK_MACROS

UNIT = Glyph("1", BOLD)
CONSTANTS: dict[str, Box] = {
    "Ten": Glyph("D"),
    "I": Glyph("i", UPRIGHT),
    "SpinorDimension": fenced(Row((Glyph("Tr", UPRIGHT), SPACE, UNIT))),
}


@lru_cache(maxsize=4096)
def symbol(name: str) -> Box:
    """Trailing numbers become a subscript, and the `$` of the paper's `$1[6]` becomes an s."""
    if name.isascii() and name.isdigit():
        return Glyph(name, NUMBER)
    head, bracket, rest = shown_as(name).partition("[")
    head, primes = head.rstrip("'"), head.count("'")
    stem = head.rstrip("0123456789")
    numbers = [head[len(stem) :]] if stem != head else []
    if bracket:
        if not re.fullmatch(r"-?[0-9]+(,-?[0-9]+)*\]", rest):
            return verbatim(name)
        numbers += rest[:-1].replace("-", "−").split(",")
    if not stem:
        return verbatim(name)
    base = _word("s" if stem == "$" else GREEK_MACROS.get(stem, stem))
    for _ in range(primes):
        base = Accent(base, PRIMED)
    if not numbers:
        return base
    return Scripts(base, ((row([box for number in numbers for box in (COMMA, Glyph(number, NUMBER))][1:]), None),))


def verbatim(name: str) -> Box:
    return Glyph(name, ITALIC if len(name) == 1 else UPRIGHT)


def _word(text: str) -> Box:
    """δψ is two italic letters, but `mass` is one upright word."""
    if len(text) > 1 and text.isalpha() and any("Α" <= letter <= "ϵ" for letter in text):
        return Row(tuple(map(Glyph, text)))
    return verbatim(text)


def is_word(box: Box) -> bool:
    """Whether it would run together with a neighbour."""
    base = box
    while isinstance(base, Scripts | Accent):
        base = base.base
    return isinstance(base, Row) or (isinstance(base, Glyph) and len(base.text) > 1)


def lookalikes(names: Iterable[str]) -> frozenset[str]:
    """The names that would be typeset as another of them is, such as `mu` beside μ, or `Ten` beside D."""
    return _lookalikes(frozenset(names))


@lru_cache(maxsize=256)
def _lookalikes(names: frozenset[str]) -> frozenset[str]:
    shapes = {name: repr(CONSTANTS.get(name) or symbol(name)) for name in names}
    counts = Counter(shapes.values())
    return frozenset(name for name, shape in shapes.items() if counts[shape] > 1)


def scripted(base: Box, columns: Sequence[tuple[Box | None, Box | None]]) -> Box:
    """Attach indices, in a way that keeps them apart from the name's own scripts."""
    if not columns:
        return base
    return fenced(base, columns) if has_scripts(base) else Scripts(base, columns)


def has_scripts(box: Box) -> bool:
    return isinstance(box, Scripts) or (isinstance(box, Row) and has_scripts(box.items[-1]))
