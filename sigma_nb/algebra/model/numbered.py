"""Names with integers in brackets, such as the symbol `c[1,2]` and the index `d[3]`. Each is one name."""

from __future__ import annotations

import re
from collections.abc import Iterable

_NUMBERED = re.compile(r"([^\[(]+)\[(-?[0-9]+(?:,-?[0-9]+)*)\]")


def with_numbers(head: str, numbers: Iterable[int]) -> str:
    return f"{head}[{','.join(map(str, numbers))}]"


def head_and_numbers(name: str) -> tuple[str, tuple[int, ...]]:
    """Any other name has no numbers. As a sort key, this puts c[2] before c[10]."""
    found = _NUMBERED.fullmatch(name) if name[-1] == "]" else None
    return (found[1], tuple(map(int, found[2].split(",")))) if found else (name, ())
