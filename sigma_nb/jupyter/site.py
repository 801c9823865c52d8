"""The place of a `Pick` in a cell's text, and finding it again after the text has been edited."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from sigma_nb.errors import SigmaError
from sigma_nb.jupyter.source import CELL_MAGIC, notation_spans
from sigma_nb.notation import parse
from sigma_nb.notation.tree import Call, Name, Node, Operation, Statement, descendants, is_assignment
from sigma_nb.notation.unparse import unparse


class Site(NamedTuple):
    """A statement `Pick[operand, choice]` or `name = Pick[operand, choice]`, whose call is `text[start:end]`."""

    name: str | None
    operand: Node
    start: int
    end: int
    opening: str  # the call as it is to be written, up to its choice
    choice: str = ""  # the positions and their record, as they are typed
    is_implied: bool = False  # by --pick, and not written

    @property
    def has_record(self) -> bool:
        return '"' in self.choice

    def call(self, choice: str, name: str | None) -> str:
        """What replaces the call to give it this choice, and this name if it has none."""
        return f"{f'{name} = ' if name and not self.name else ''}{self.opening}{choice}]"


def _start(node: Node) -> int:
    return min(inner.at for inner in descendants([node]))


def site_of(statement: Statement, text: str, implied: bool = False) -> Site | None:
    """The `Pick` that a statement shows. With `implied`, any statement shows one of its own value."""
    name, node, start, end = None, statement.body, statement.start, statement.end
    while isinstance(node, Operation) and node.operator == "Set" and isinstance(node.operands[0], Name):
        name, node = name or node.operands[0].text, node.operands[1]
        start = _start(node)
    if (statement.silent and not implied) or is_assignment(node):
        return None
    if not (isinstance(node, Call) and isinstance(node.head, Name) and node.head.text == "Pick" and node.arguments):
        return Site(name, node, start, end, f"Pick[{text[start:end]}, ", is_implied=True) if implied else None
    operand, *choice = node.arguments
    if node.head.at > start:
        return Site(name, operand, start, end, f"Pick[{text[start : text.rfind('//', start, node.head.at)].rstrip()}, ")
    if text[start:end].removeprefix("Pick").lstrip().startswith("@"):
        return Site(name, operand, start, end, f"Pick[{text[_start(operand) : end]}, ")
    if choice:
        middle = _start(choice[0])
        return Site(name, operand, start, end, text[start:middle], text[middle : end - 1])
    return Site(name, operand, start, end, f"{text[start : end - 1].rstrip()}, ")


def sites_in(cell: str, native: bool) -> Iterator[Site]:
    """Those of a cell's sites that show a picker. Text that does not parse has none."""
    header = CELL_MAGIC.match(cell)
    pick = bool(header and "--pick" in header[0])
    for start, end in notation_spans(cell, native):
        text = cell[start:end]
        try:
            statements = parse(text)
        except SigmaError:
            continue
        for statement in statements:
            if site := site_of(statement, text, pick and statement is statements[-1] and not cell[end:].strip()):
                yield site._replace(start=start + site.start, end=start + site.end)


def twins_in(cell: str, native: bool, operand: Node) -> list[Site]:
    """The sites that pick from the same text."""
    wanted = unparse(operand)
    return [site for site in sites_in(cell, native) if unparse(site.operand) == wanted]


def successor(site: Site, before: Sequence[Site], after: Sequence[Site]) -> Site | None:
    """What an edit has made of one of several twins, if that is beyond doubt."""
    likenesses: list[Callable[[Site], object]] = [
        lambda twin: twin.name,
        lambda twin: None,
        lambda twin: (twin.name, twin.choice),
    ]
    for likeness in likenesses:
        old, new = ([twin for twin in twins if likeness(twin) == likeness(site)] for twins in (before, after))
        if len(old) == len(new):
            return new[old.index(site)]
    return None
