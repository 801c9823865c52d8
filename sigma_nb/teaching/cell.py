"""Reading the text of an exercise cell. The kernels, `release` and `mark` all do it here, so that they agree."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from sigma_nb.teaching.feedback import Feedback
from sigma_nb.teaching.heading import MAGIC, Heading, read_heading, split_cell

PLACEHOLDER = "(* YOUR ANSWER HERE *)"

_LINE_BREAK = re.compile(r"\r\n?|[\x85\u2028\u2029]")
_PYTHON_PROMPT = re.compile(r"^[ \t]*(?:>>> ?|In \[\d+\]: ?|\.{3,}:?(?: |$))", re.MULTILINE)
_HARMLESS_MAGIC = re.compile(r"^[ \t]*%%(?:sigma|python|time)[ \t]*$", re.MULTILINE)
_COMMENT_MARK = re.compile(r"^[ \t]*#.*|\(\*|\*\)", re.MULTILINE)
_BLANKS = " \t\n\xa0\ufeff\u200b"


class Cell(NamedTuple):
    line: str | None  # what follows the magic's name, or None if the cell has no such line
    above: str
    below: str

    @property
    def answer(self) -> str:
        """As `Exercise.check` takes it, starting at the cell's second line."""
        return "\n" * self.above.count("\n") + self.below

    @property
    def heading(self) -> Heading:
        return read_heading(self.line or "")

    @property
    def has_text_above(self) -> bool:
        return bool(without_comments(self.above).strip(_BLANKS))

    @property
    def fault(self) -> Feedback | None:
        """What is wrong with the layout, whatever the answer is."""
        if self.has_text_above:
            return Feedback("unreadable", f"Only comments may stand before the {MAGIC} line. The answer goes below it.")
        if read_cell(self.below).line is not None:
            return Feedback("unreadable", f"This cell has two {MAGIC} lines. Give each a cell of its own.")
        return None


def read_cell(source: str) -> Cell:
    text = _HARMLESS_MAGIC.sub("", _PYTHON_PROMPT.sub("", _LINE_BREAK.sub("\n", source)))
    for row in re.finditer(r"(?im)^.*exercise.*$", text):
        indent = _typed_before_magic(row[0])
        line, above = split_cell(row[0][indent:])[0], text[: row.start() + indent]
        if line is not None and not _is_quoted(above):
            return Cell(line, above, text[row.end() + 1 :])
    return Cell(None, "", text)


def _typed_before_magic(row: str) -> int:
    """The length of a comment there, or of an answer that was typed where the cursor starts."""
    before, _, question = row.partition(f"{MAGIC} ")
    is_python = re.search("[\"'`#!%]", without_comments(before)) or before.lstrip().startswith("#")
    return len(before) if re.search(r"\[|==", question) and not is_python else 0


def _is_quoted(above: str) -> bool:
    """Whether what follows is inside a comment or a Python string, or is the text of a magic such as %%writefile."""
    code = without_comments(above)
    in_string = any(code.count(quotes) % 2 for quotes in ('"""', "'''"))
    return "(*" in code or in_string or code.lstrip().startswith("%%")


def comments_in(text: str) -> list[str]:
    return [text[start:end] for start, end in _comment_spans(text)]


def without_comments(text: str) -> str:
    edges = [0, *(edge for span in _comment_spans(text) for edge in span), len(text)]
    return "".join(text[start:end] for start, end in zip(edges[::2], edges[1::2]))


def _comment_spans(text: str) -> Iterator[tuple[int, int]]:
    """Those of each closed (* … *), and of each line that starts with #."""
    depth = start = position = 0
    while mark := _COMMENT_MARK.search(text, position):
        position = mark.end()
        if mark[0] == "(*":
            start, depth = start if depth else mark.start(), depth + 1
        elif mark[0] == "*)":
            if depth == 1:
                yield start, mark.end()
            depth = max(depth - 1, 0)
        elif not depth:
            yield mark.span()
