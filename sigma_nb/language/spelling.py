"""Writing an expression so that it means the same outside its scope."""

from __future__ import annotations

from collections.abc import Set
from contextlib import suppress

from sigma_nb.algebra.model.space import Space
from sigma_nb.errors import SigmaError
from sigma_nb.language.bindings import Passed, Scope, name_in, seen_by
from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Result, Text, Thing
from sigma_nb.notation.parser import parse
from sigma_nb.notation.scoping import initial_values, local_names
from sigma_nb.notation.tree import (
    Call,
    Given,
    Group,
    List,
    Name,
    Node,
    Operation,
    String,
    children,
    descendants,
    names_among,
    with_children,
)
from sigma_nb.notation.unparse import unparse
from sigma_nb.render.display import ShownSum


def spelt_out(node: Node, scope: Scope) -> Node:
    """With what each local name stands for in its place."""
    if isinstance(node, Given):
        return _as_typed(node.value, node.at)
    if isinstance(node, Name) and (local := scope.get(node.text)) is not None:
        if isinstance(local, Passed):
            with suppress(SigmaError):
                return _as_typed(local.value(), node.at)
            return spelt_out(*local.as_typed())
        value = local.binding
        return _as_typed(value, node.at) if isinstance(value, Operand | Result) else Name(node.at, local.name)
    if own := local_names(node):
        return _with_locals(node, own, scope)
    return with_children(node, [spelt_out(child, scope) for child in children(node)])


def _with_locals(node: Node, own: Set[str], scope: Scope) -> Node:
    """For a function, a block or a loop, whose `own` names hide those of the scope."""
    outer = {name: spelt_out(Name(node.at, name), scope) for name in seen_by([node], scope) if name not in own}
    # With y put in for j, Function[y, j + y] would be another function, so such a name is set by a With instead.
    clashing = {name: value for name, value in outer.items() if name[0] != "#" and own & names_among([value])}
    inside = {name: scope[name] for name in outer if name not in clashing}
    initial = set(map(id, initial_values(node)))

    def rebuilt(child: Node) -> Node:
        if id(child) in initial:
            return spelt_out(child, scope)
        if initial.isdisjoint(map(id, descendants([child]))):
            return spelt_out(child, inside)
        return with_children(child, list(map(rebuilt, children(child))))

    spelt = with_children(node, list(map(rebuilt, children(node))))
    settings = tuple(Operation(node.at, "Set", (Name(node.at, name), value)) for name, value in clashing.items())
    return Call(node.at, Name(node.at, "With"), (List(node.at, settings), spelt)) if settings else spelt


def _as_typed(thing: Thing, at: int) -> Node:
    if isinstance(thing, Text) and thing.source is None and thing.kind == "text":
        return String(at, thing.text)
    if name := name_in(thing):
        return Name(at, name)
    shown = ShownSum(thing.value, Space(), thing.style) if isinstance(thing, Operand) else thing
    node = parse(str(shown))[0].body
    return Group(at, node) if isinstance(node, Operation) else node._replace(at=at)


def text_of(node: Node, scope: Scope) -> str:
    return unparse(spelt_out(node, scope))
