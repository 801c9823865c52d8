"""Text pasted from a PDF, a web page or Mathematica, made to read as clean text."""

from __future__ import annotations

import re
import unicodedata

from sigma_nb.notation.greek import GREEK

_NAMED = {
    **GREEK,
    "Rule": "->",
    "RuleDelayed": ":>",
    "Equal": "==",
    "NotEqual": "!=",
    "LessEqual": "<=",
    "GreaterEqual": ">=",
    "Prime": "'",
    "Times": "* ",
    "Divide": "/ ",
    "Minus": "-",
    "ImaginaryI": " I ",
    "LeftDoubleBracket": "[[",
    "RightDoubleBracket": "]]",
    "InvisibleSpace": " ",
    "InvisibleTimes": " ",
    "NonBreakingSpace": " ",
    "IndentingNewLine": "\n",
    "NewLine": "\n",
}
_LOOKALIKES = {
    "": "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad",  # no width, so they may sit inside a name
    " ": "\u2062",
    "\n": "\u0085\u2028\u2029\uf3a3",
    "-": "\u2212\u2010\u2011\u2012\u2013",
    "*": "∗",
    "* ": "×",  # the space keeps ×× from reading as **
    "/ ": "÷",
    " . ": "·⋅",  # the spaces keep 2·3 from reading as 2.3
    "/": "\u2215\u2044",
    "^": "\u02c6",
    "->": "→⟶\uf522",  # Mathematica keeps its own operators in the private-use area
    ":>": "⧴\uf51f",
    "==": "⩵\uf431",
    "!=": "≠",
    "<=": "≤⩽",
    ">=": "≥⩾",
    "'": "′’ʹ",
    "''": "″",
    "[[": "⟦〚",
    "]]": "⟧〛",
    '"': "“”",
    " I ": "ⅈ\uf74e",
    "μ": "\u00b5",
    "Δ": "\u2206",
    "h": "\u210e",
}
_CHARACTERS = {character: plain for plain, characters in _LOOKALIKES.items() for character in characters}
_MATH_ITALIC_VARIANTS = dict(zip("𝜖𝜗𝜘𝜙𝜚𝜛", "ϵϑϰϕϱϖ"))  # NFKC would merge these with ε, θ, κ, φ, ρ and π
_SUSPECT = re.compile(r"\\\[[A-Za-z]+\]|(?<![\w$.])\\\r?\n|\w[\u0300-\u036f]+|[^\x00-\x7fΑ-ω]")


def _plain(piece: str) -> str:
    if piece[0] == "\\":
        return _NAMED.get(piece[2:-1], piece) if piece[1] == "[" else " "
    if len(piece) > 1:
        return unicodedata.normalize("NFC", piece)
    if piece in _CHARACTERS:
        return _CHARACTERS[piece]
    if piece.isspace():
        return " "
    # Script and bold letters are not folded: to a physicist they are other symbols.
    if unicodedata.name(piece, "").startswith(("MATHEMATICAL ITALIC", "FULLWIDTH", "LATIN SMALL LIGATURE")):
        return _MATH_ITALIC_VARIANTS.get(piece) or unicodedata.normalize("NFKC", piece)
    return unicodedata.normalize("NFC", piece)


def cleaned(text: str) -> tuple[str, list[int] | None]:
    """The clean text, and where each of its characters and its end stood in `text` (None if nothing changed)."""
    if text.isascii() and "\\" not in text:
        return text, None
    pieces: list[str] = []
    places: list[int] = []
    done = 0
    for match in _SUSPECT.finditer(text):
        plain = _plain(match[0])
        if plain != match[0]:
            pieces += text[done : match.start()], plain
            places += range(done, match.start())
            places += [match.start()] * len(plain)
            done = match.end()
    if not pieces:
        return text, None
    return "".join(pieces) + text[done:], [*places, *range(done, len(text) + 1)]
