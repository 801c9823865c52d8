"""From what a physicist types into the search box to patterns for the text of an entry. All is in lower case."""

from __future__ import annotations

import re

from sigma_nb.notation.pasted import cleaned

_SPACE_IN_NOTATION = re.compile(r"(?<=[\[{,])\s+|\s+(?=[\]},\[])|(?<=\*\*)\s+|\s+(?=\*\*)")
_MATRIX = r"sb?\["
_BAR = "[\u0304\u0305]"  # combining, as in σ̄

# Patterns for a word of a query, and for what it finds.
_MEANINGS = {
    "of|the|and|with|algebra|identit(y|ies)|relations?|matri(x|ces)": "",
    "(self-?)?dual(s|ity|ities)|self-?dual|hodge": "dual-",
    "traces|orthogonality": "trace-",
    "products|contractions?": "product-",
    "tables|multiplication": "table-",
    "clifford|anti-?commutators?": "dirac",
    "fierz(es|ing)|rearrangements?": "fierz-",
    "errat(a|um)|typos?|correct(ed|ions?)": "misprint",
    "sandwich(es)?": r"sb?(\[[a-z,]+\])\*\*[^ *]+\*\*sb?\1",
    "σ|sigmas?|gammas?": _MATRIX,
    f"σ{_BAR}|(σ|sigma)-?bar": r"sb\[",
    "η|metric": "eta",
    "δ|kronecker": "δ|delta",
    "ε|ϵ|levi-?civita": "ε|epsilon",
}
# The same for the head of a factor. A σ with no bar stands for both kinds of matrix.
_HEADS = {f"σ{_BAR}": "sb", "σ|sigma|γ|gamma|g": "sb?", "η": "eta", "δ": "delta", "ε|ϵ": "epsilon"}

_FACTOR = re.compile(rf"((?:[^\W_]|{_BAR})*)\[(\w(?:,\w)*)\]")
_SUBSCRIPTED = re.compile(rf"([ση]{_BAR}?)[_^]\{{?([^\W_]+)\}}?")
_WITH_SPINOR_INDICES = re.compile(r"(SB?\[[\w,]*\])\[(\w),(\w)\](?: (?=SB?\[[\w,]*\]\[(\w),(\w)\]))?")


def plain(text: str) -> str:
    return _SPACE_IN_NOTATION.sub("", " ".join(cleaned(text)[0].split())).lower()


def words_of(query: str) -> list[str]:
    text = re.sub(r"\btr\[(\S*)\]", r"trace- \1", plain(query))
    return _SUBSCRIPTED.sub(lambda factor: f"{factor[1]}[{','.join(factor[2])}]", text).split()


def as_chains(identity: str) -> str:
    """With the spinor indices left out, and ** between neighbours that share one. It is for searching only."""

    def joined(matrix: re.Match[str]) -> str:
        return matrix[1] + ("**" if {matrix[2], matrix[3]} & {matrix[4], matrix[5]} else " ")

    return _WITH_SPINOR_INDICES.sub(joined, re.sub(r"NWSE\[(\S+), (\S+)\]", r"\1**\2", identity))


def pattern_for(word: str, any_names: bool) -> re.Pattern[str]:
    """With `any_names`, and in a product, indices need only repeat as they do in the word."""
    if (meaning := _looked_up(word, _MEANINGS)) is not None:
        return re.compile(meaning)
    names: list[str] = []

    def index(name: str) -> str:
        if name == "_" or not (any_names or "**" in word):
            return _literal(name)
        if name in names:
            return f"(?P=i{names.index(name)})"
        unlike_others = "".join(f"(?!(?P=i{number}))" for number in range(len(names)))
        names.append(name)
        return rf"{unlike_others}(?P<i{len(names) - 1}>\w)"

    pattern, done = "", 0
    for factor in _FACTOR.finditer(word):
        head = _looked_up(factor[1], _HEADS) or re.escape(factor[1])
        pattern += rf"{_literal(word[done : factor.start()])}{head}\[{','.join(map(index, factor[2].split(',')))}\]"
        done = factor.end()
    return re.compile(pattern + _literal(word[done:]))


def _looked_up(word: str, table: dict[str, str]) -> str | None:
    return next((found for spelling, found in table.items() if re.fullmatch(spelling, word)), None)


def _literal(text: str) -> str:
    return re.escape(text).replace("_", r"\w")
