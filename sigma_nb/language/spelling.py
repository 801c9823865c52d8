"""Writing an expression so that it means the same outside its scope."""

from __future__ import annotations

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
    own = local_names(node)
    inside, initial = {name: x for name, x in scope.items() if name not in own}, {id(x) for x in initial_values(node)}

    def rebuilt(child: Node) -> Node:
        if id(child) in initial:
            return spelt_out(child, scope)
        if initial and any(id(inner) in initial for inner in descendants([child])):
            return with_children(child, list(map(rebuilt, children(child))))
        return spelt_out(child, inside)

    # With y for j, Function[y, j + y] would become another function.
    clashing = [
        x for x in (seen_by([node], inside) if own else ()) if own & names_among([spelt_out(Name(0, x), inside)])
    ]
    settings = [
        Operation(node.at, "Set", (Name(node.at, x), spelt_out(Name(node.at, x), scope)))
        for x in clashing
        if x[0] != "#"
    ]
    inside = {name: x for name, x in inside.items() if name not in clashing or name[0] == "#"}
    spelt = with_children(node, list(map(rebuilt, children(node))))
    return Call(node.at, Name(node.at, "With"), (List(node.at, tuple(settings)), spelt)) if settings else spelt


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
