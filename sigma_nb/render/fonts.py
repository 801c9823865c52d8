"""Bold and calligraphic letters as Unicode characters, for the printers that have no font commands."""

from __future__ import annotations

import unicodedata

from sigma_nb.render.boxes import BOLD, CALLIGRAPHIC, Glyph


def styled(glyph: Glyph) -> str:
    if glyph.style == BOLD:
        return "".join(map(_bold, glyph.text))
    if glyph.style == CALLIGRAPHIC:
        return "".join(map(_calligraphic, glyph.text))
    return glyph.text


def _bold(character: str) -> str:
    plain, bold = ("0", "𝟎") if character.isdigit() else ("A", "𝐀") if character.isupper() else ("a", "𝐚")
    return chr(ord(bold) + ord(character) - ord(plain))


def _calligraphic(capital: str) -> str:
    older = capital in "BEFHILMR"  # these were in Unicode before the rest of the alphabet
    return unicodedata.lookup(f"{'' if older else 'MATHEMATICAL '}SCRIPT CAPITAL {capital}")
