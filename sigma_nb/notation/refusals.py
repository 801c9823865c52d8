"""What to say about text that is not in the notation."""

from __future__ import annotations

import unicodedata

from sigma_nb.errors import SigmaError


class UnfinishedError(SigmaError):
    """A mistake that more lines could mend: an open bracket or comment, or a trailing operator."""


SLOT_ADVICE = "# stands for the argument of a function that ends in &, as in #^2 &"
_ADVICE = {
    "===": "compare with ==",
    "=!=": "compare with !=",
    "=.": "forget a name with Clear[x]",
    "+=": "write x = x + y",
    "-=": "write x = x - y",
    "*=": "write x = x y",
    "/=": "write x = x/y",
    "++": "write n = n + 1",
    "--": "write n = n - 1",
    "/;": "put the condition on the right side, as in f[x_] := If[x > 0, x, -x]",
    "*^": "write 2*10^3",
    ".": "one dot contracts two vectors, as in k.p, and a range is written m;;n",
    "//@": "apply a function to each item with /@",
    "@*": "compose functions as f[g[#]] &",
    "#": f"comments are (* … *), and {SLOT_ADVICE}",
    "##": "write #1 and #2, or give a function a whole list with Apply[f, list]",
    "'": "a prime goes at the end of a name, as in α'; there are no derivatives of functions",
    "|": "write || for or",
    "<>": "Print takes several texts and values",
    ">>": 'keep values with Save["file.m", x]',
    "_": "a pattern is just a name and one _, as in a_; a name holds only letters and digits; indices go in brackets",
    "\\": "type a Greek letter as α or \\[Alpha]",
    ":": "define with := and write rules with :>",
    "√": "write Sqrt[x]",
}


def unknown(piece: str) -> SigmaError:
    """The error for an operator or character that has no meaning here."""
    if piece == '"':
        return SigmaError('this string is never closed; end it with " on the same line')
    if piece == "*)":
        return SigmaError("this *) closes no comment")
    if piece == "<<":
        return SigmaError("<< needs a file name, as in <<file.m")
    if piece.startswith("\\["):
        return SigmaError(f"{piece} is not a known character; Greek letters are written like \\[Alpha]")
    advice = _ADVICE.get(piece)
    if len(piece) == 1 and not (piece.isascii() and piece.isprintable()):
        if unicodedata.decomposition(piece).startswith(("<super>", "<sub>")):
            advice = "write powers as x^2 and indices as S[a,b]"
        visible = piece.isprintable() and not unicodedata.combining(piece)
        piece = f"{piece} (U+{ord(piece):04X})" if visible else f"the character U+{ord(piece):04X}"
    return SigmaError(f"{piece} is not part of the notation" + (f"; {advice}" if advice else ""))


def ambiguous_sign(sign: str) -> SigmaError:
    return SigmaError(
        f"a line that starts with {sign} is ambiguous: to continue, end the line above with {sign} or indent this one "
        "right below it; to start a new statement, end the line above with ; or leave a blank line and no indent"
    )
