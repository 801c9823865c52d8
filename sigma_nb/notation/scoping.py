"""Which names an expression makes local, as far as its syntax shows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sigma_nb.notation.tree import (
    Blank,
    List,
    Name,
    Node,
    children,
    descendants,
    is_assignment,
    is_operation,
    names_among,
    typed_head,
)

LOOPS = frozenset({"Table", "Sum", "Product", "Do"})
BLOCKS = frozenset({"Module", "With"})
ROUND = "Round"  # the operator for one round of a loop: its body, and then each iterator's name and value


def slots_in(body: Node) -> int:
    """The highest n of a #n that belongs to this function, and not to one inside it."""
    if isinstance(body, Name):
        return int(body.text[1:]) if body.text[0] == "#" else 0
    is_inner = is_operation(body, "Function") or (typed_head(body) == "Function" and len(children(body)) == 2)
    return 0 if is_inner else max(map(slots_in, children(body)), default=0)


def slot_names(body: Node) -> tuple[str, ...]:
    return tuple(f"#{number}" for number in range(1, slots_in(body) + 1))


def _declarations(node: Node) -> Iterator[Sequence[Node]]:
    """Each local name of a loop or a block, followed by what gives it its values."""
    head, arguments = typed_head(node), children(node)[1:]
    if is_operation(node, ROUND):
        yield from zip(arguments[::2], arguments[1::2])
    elif head in LOOPS:
        yield from (each.items for each in arguments[1:] if isinstance(each, List) and each.items[1:])
    elif head in BLOCKS and arguments and isinstance(arguments[0], List):
        yield from (each.operands if is_assignment(each) else [each] for each in arguments[0].items)


def variables(node: Node) -> set[str]:
    """The local names of a loop or a block."""
    return {name.text for name, *_ in _declarations(node) if isinstance(name, Name)}


def initial_values(node: Node) -> list[Node]:
    """What gives those their values. It is evaluated outside, except that a bound sees the iterators before it."""
    found: list[Node] = []
    earlier: set[str] = set()
    for name, *values in _declarations(node):
        found += [value for value in values if earlier.isdisjoint(names_among([value]))]
        earlier |= names_among([name]) if typed_head(node) in LOOPS else set()
    return found


def local_names(node: Node) -> set[str]:
    """Its variables, or the arguments of the function, definition or rule that it is."""
    parts = children(node)
    if is_operation(node, "Function") or (typed_head(node) == "Function" and len(parts) == 2):
        return set(slot_names(parts[-1]))
    if typed_head(node) == "Function":
        return names_among(parts[1:2])
    if is_operation(node, "Set", "SetDelayed", "Rule", "RuleDelayed"):
        return {inner.text for inner in descendants(parts[:1]) if isinstance(inner, Blank)}
    return variables(node)
