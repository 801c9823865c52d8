"""What `Out[n]` means in a file, which has no cells."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from sigma_nb.notation.tree import Statement

_PROMPT = re.compile(r"In\s*\[\s*([0-9]{1,9})\s*\]\s*:=\s*$")


def numbered(statements: Iterable[Statement], text: str) -> Iterator[tuple[int, Statement]]:
    """Count inputs as a prompt would: statements on one line share a number, and a pasted `In[7]:=` sets it."""
    number = end = 0
    for statement in statements:
        before = text[end : statement.start]
        if prompt := _PROMPT.search(before):
            number = int(prompt[1])
        elif not end or "\n" in before:
            number += 1
        end = statement.end
        yield number, statement
