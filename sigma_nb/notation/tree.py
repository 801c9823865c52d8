"""The syntax tree. Every node knows the offset, in the text as it was typed, that an error should point at."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias, TypeGuard


class Number(NamedTuple):
    """An integer, or a decimal as the fraction that it spells."""

    at: int
    numerator: int
    denominator: int = 1


class Name(NamedTuple):
    """A name. `\\[Alpha]` has become `α`."""

    at: int
    text: str


class Blank(NamedTuple):
    """A pattern such as `a_`."""

    at: int
    text: str


class String(NamedTuple):
    at: int
    text: str


class History(NamedTuple):
    """`%` is -1, `%%` is -2, and `%7` is 7."""

    at: int
    number: int


class Call(NamedTuple):
    """`head[arguments]`. The head of `S[a][α,β]` is itself a call."""

    at: int
    head: Node
    arguments: tuple[Node, ...]


class Group(NamedTuple):
    """Parentheses, which are kept because they make a value of its own."""

    at: int
    body: Node


class List(NamedTuple):
    at: int
    items: tuple[Node, ...]


class Operation(NamedTuple):
    """An operator, by its Mathematica name, with its operands.

    - Flat, with any number of operands: `Plus`, `Times`, `Chain` (`**`), `Sequence` (`a; b` inside brackets).
    - One operand: `Minus`, `Reciprocal`, `Factorial`. So `a - b` is `Plus(a, Minus(b))`, and `a b/c` is
      `Times(a, b, Reciprocal(c))`. Unary minus binds tighter than a product: `-a b` is `Times(Minus(a), b)`.
    - Two operands: `Power`, `Equal`, `Rule`, `RuleDelayed`, `ReplaceAll`, `ReplaceRepeated`, `Set`, `SetDelayed`,
      `Part` (`x[[n]]`), `Span` (`m;;n`, with 1 and -1 for missing ends; a third operand is the step).

    `x // f` is read as the call `f[x]`.
    """

    at: int
    operator: str
    operands: tuple[Node, ...]


class Get(NamedTuple):
    """`<<path`."""

    at: int
    path: str


Node: TypeAlias = Number | Name | Blank | String | History | Call | Group | List | Operation | Get


class Statement(NamedTuple):
    """One statement, which spans `text[start:end]` without its `;`."""

    body: Node
    silent: bool
    start: int
    end: int


def first_token(node: Node) -> Node:
    """The node at which an expression starts in the text."""
    while isinstance(node, Operation) and node.operands[0].at < node.at:
        node = node.operands[0]
    return node


def children(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Call):
        return (node.head, *node.arguments)
    if isinstance(node, Operation):
        return node.operands
    return node.items if isinstance(node, List) else (node.body,) if isinstance(node, Group) else ()


def is_assignment(node: object) -> TypeGuard[Operation]:
    return isinstance(node, Operation) and node.operator in ("Set", "SetDelayed")


def descendants(nodes: Iterable[Node]) -> Iterator[Node]:
    pending = list(nodes)
    while pending:
        yield (node := pending.pop())
        pending += children(node)
