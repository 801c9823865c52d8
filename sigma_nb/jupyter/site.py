"""The place of a `Pick` in a cell's text, and writing a choice of terms into it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sigma_nb.errors import SigmaError
from sigma_nb.jupyter.source import CELL_MAGIC, notation_spans
from sigma_nb.notation import parse
from sigma_nb.notation.tree import Call, Name, Node, Operation, Statement, descendants
from sigma_nb.notation.unparse import unparse


class Site(NamedTuple):
    """A statement `Pick[operand, …]` or `name = Pick[operand, …]`, whose call is `text[start:end]`."""

    name: str | None
    operand: Node
    start: int
    end: int
    opening: str  # the call as it is to be written, up to its positions
    is_implied: bool = False  # by --pick, and not written

    @property
    def key(self) -> tuple[str | None, str]:
        """What finds the statement again after other edits of its cell."""
        return self.name, unparse(self.operand)


class Edit(NamedTuple):
    start: int
    end: int
    text: str

    def applied(self, text: str) -> str:
        return text[: self.start] + self.text + text[self.end :]


def _start(node: Node) -> int:
    return min(inner.at for inner in descendants([node]))


def site_of(statement: Statement, text: str, implied: bool = False) -> Site | None:
    """With `implied`, a statement that is no `Pick` counts as one of its own value."""
    name, node, start, end = None, statement.body, statement.start, statement.end
    while isinstance(node, Operation) and node.operator == "Set" and isinstance(node.operands[0], Name):
        name, node = name or node.operands[0].text, node.operands[1]
        start = _start(node)
    if isinstance(node, Operation) and node.operator in ("Set", "SetDelayed"):
        return None
    if not (isinstance(node, Call) and isinstance(node.head, Name) and node.head.text == "Pick" and node.arguments):
        return Site(name, node, start, end, f"Pick[{text[start:end]}, ", True) if implied else None
    if node.head.at > start:
        opening = f"Pick[{text[start : text.rfind('//', start, node.head.at)].rstrip()}, "
    elif node.arguments[1:]:
        opening = text[start : _start(node.arguments[1])]
    else:
        opening = f"{text[start : end - 1].rstrip()}, "
    return Site(name, node.arguments[0], start, end, opening)


def sites_in(cell: str, native: bool, pick: bool = False) -> Iterator[Site]:
    """Those of a cell's sites that show a picker. Text that does not parse has none."""
    spans = notation_spans(cell, native)
    header = CELL_MAGIC.match(cell)
    pick = pick or bool(header and "--pick" in header[0])
    for start, end in spans:
        text = cell[start:end]
        try:
            statements = parse(text)
        except SigmaError:
            continue
        for statement in statements:
            site = site_of(statement, text, pick and statement is statements[-1] and not cell[end:].strip())
            if site and (site.is_implied or not statement.silent):
                yield site._replace(start=start + site.start, end=start + site.end)


def rewritten(site: Site, positions: str, name: str | None) -> Edit:
    """The edit that gives the site these positions, and a name if it has none."""
    naming = f"{name} = " if name and not site.name else ""
    return Edit(site.start, site.end, f"{naming}{site.opening}{positions}]")
