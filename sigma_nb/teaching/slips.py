"""Slips of typing that are not mistakes of physics: habits from Python, from TeX and from the printed page."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction

from sigma_nb.notation.tree import Group, Node, Number, Operation, descendants

POWER = "** multiplies; write a power with ^, as in Ten^2."
ROUNDED = "A decimal is read exactly, so a rounded one is not enough; write it as a fraction."

_DIMENSION = "d|n|dim|dimensions?|ten"
# Patterns for a name in lower case, and what to type for it.
_SPELLINGS = {
    "η|g|metric|mt": "the metric is typed Eta[a,b]",
    "γ|gamma|ga|gam": "a Dirac matrix is typed G[a]",
    "σ|sigma|σbar|sigmabar|sbar": "a sigma matrix is typed S[a], or SB[a] with a bar",
    "δ|kronecker(delta)?": "δ is typed Eta[a,b] with vector indices, and Delta[α,β] with spinor indices",
    "ε|ϵ|eps|levicivita(tensor)?": "ε is typed Epsilon[a,b,…]",
}
_SPELLINGS_WITHOUT_INDICES = {
    _DIMENSION: "the dimension is shown as D, but typed as Ten",
    "i": "the imaginary unit is typed I",
    "id|one|unit|identity|𝟙": "leave the unit matrix out, or type it as G[] or S[]",
    "sqrt": "a root is typed Sqrt[x]",
    "help|hint|solution|answer|step": "to see the solution, answer Steps",
    "g|s|sb|eta|epsilon|delta": "indices go in square brackets, as in G[a] and Eta[a,b]",
}
_DECIMAL = re.compile(r"(?<![\w.])[0-9]{0,20}\.([0-9]{1,20})(?![0-9])")


def spelling_of(name: str, has_indices: bool) -> str | None:
    """How to type what an unknown name probably stands for."""
    spellings = [*(() if has_indices else _SPELLINGS_WITHOUT_INDICES.items()), *_SPELLINGS.items()]
    return next((advice for pattern, advice in spellings if re.fullmatch(pattern, name.lower())), None)


def means_dimension(name: str) -> bool:
    return name != "Ten" and bool(re.fullmatch(_DIMENSION, name.lower()))


def has_pythons_power(nodes: Iterable[Node]) -> bool:
    """Whether a number stands on the right of **, where nobody would put a coefficient."""
    chains = (node for node in descendants(nodes) if isinstance(node, Operation) and node.operator == "Chain")
    return any(_is_number(operand) for chain in chains for operand in chain.operands[1:])


def _is_number(node: Node) -> bool:
    return all(isinstance(part, Number | Group | Operation) for part in descendants([node]))


def unrounded(answer: str, solution: str) -> str:
    """With each decimal replaced by a fraction that rounds to it: one of the solution's, or else a simple one."""
    known = [Fraction(text) for text in re.findall(r"[0-9]+/[0-9]+", solution)]

    def exact(decimal: re.Match[str]) -> str:
        typed, last_place = Fraction(decimal[0]), Fraction(1, 10 ** len(decimal[1]))
        candidates = [*known, *(typed.limit_denominator(10**digits) for digits in range(1, 5))]
        return f"({next((near for near in candidates if abs(near - typed) < min(last_place, typed / 4)), typed)})"

    return _DECIMAL.sub(exact, answer)
