"""The one line that makes an exercise: `%%exercise NAME [points=N] QUESTION`."""

from __future__ import annotations

import re
from decimal import Decimal
from hashlib import sha256
from itertools import count
from typing import NamedTuple

from sigma_nb.errors import SigmaError

MAGIC = "%%exercise"
POINTS_GO = f"points=N goes right after the exercise's name, as in {MAGIC} first points=2 G[a]**G[b]"

_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]*")  # what nbgrader allows in a grade_id
_POINTS = re.compile(r"points\s*=\s*(\S*)\s*")
_BLANKS = r"[\s\ufeff\u200b]*"
# Another spelling counts only before a name and some notation, since `% exercise` is also a product.
_START = re.compile(rf"{_BLANKS}(?:{MAGIC}(?![\w?-])|(?i:%+ ?exercise)(?=\s+\w\S*\s.*(?:\[|==)))(.*)\n?")
_CHOICE = re.compile(r"<([^<>|]*(?:\|[^<>|]*)+)>")


class Heading(NamedTuple):
    name: str
    question: str  # it may hold choices, such as <4|6|11>
    points: Decimal | None = None

    def variant(self, seed: str | None) -> Heading:
        """With each choice made: the first without a seed, and otherwise the same one on every machine."""
        numbers = count()

        def chosen(choice: re.Match[str]) -> str:
            options = choice[1].split("|")
            digest = sha256(f"{seed}\n{self.name}\n{next(numbers)}".encode(errors="replace")).digest()
            return options[0 if seed is None else int.from_bytes(digest) % len(options)].strip()

        return self._replace(question=_CHOICE.sub(chosen, self.question))

    def has_variant(self, question: str) -> bool:
        """Whether some seed would give this question."""
        pieces = _CHOICE.split("".join(self.question.split()))  # fixed text and choices in turn
        patterns = ("(?:" + "|".join(map(re.escape, piece.split("|"))) + ")" for piece in pieces)
        return bool(re.fullmatch("".join(patterns), "".join(question.split())))

    def __str__(self) -> str:
        points = "" if self.points is None else f" points={self.points}"
        return f"{MAGIC} {self.name}{points} {self.question}"


def read_heading(line: str) -> Heading:
    """`line` is what follows the magic's name."""
    words = line.split(None, 1)
    if _POINTS.match(line.strip()):
        raise SigmaError(POINTS_GO)
    if len(words) < 2 or not _NAME.fullmatch(words[0]):
        raise SigmaError(f"an exercise starts with a name and a question, as in {MAGIC} first G[a]**G[b]")
    name, question = words[0], words[1].strip()
    points = _POINTS.match(question)
    return Heading(name, question[points.end() :], read_points(points[1])) if points else Heading(name, question)


def read_points(text: str) -> Decimal:
    if not re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,6})?", text):
        raise SigmaError(f"points must be a number such as 2 or 0.5, not {text!r}")
    return Decimal(text)


def starts_with_magic(source: str) -> bool:
    """The one form that a source may use. Students are allowed more."""
    return bool(re.match(rf"{_BLANKS}{MAGIC}(?![\w-])", source))


def split_cell(source: str) -> tuple[str | None, str]:
    """What follows the magic's name, or None if the text does not start with that, and the lines below."""
    found = _START.match(source)
    return (found[1].strip(), source[found.end() :]) if found else (None, source)
