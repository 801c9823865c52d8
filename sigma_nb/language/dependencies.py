"""All that evaluating something could touch: what a worker must be sent, and what `Save` must write."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from sigma_nb.algebra.model.invariants import Invariant, symbols_of
from sigma_nb.algebra.model.numbered import head_and_numbers
from sigma_nb.language.bindings import Case, Definition, Function, Head, Passed, Variable
from sigma_nb.language.contents import contents
from sigma_nb.language.context import Context
from sigma_nb.language.held import Held
from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Expression, Items, Result
from sigma_nb.language.rules import Rule
from sigma_nb.notation.scoping import initial_values, local_names, variables
from sigma_nb.notation.tree import Call, Given, Group, History, List, Name, Operation, children, typed_head


class Reached(NamedTuple):
    item: Any  # a node, a binding, or a local name's `Variable` or `Passed`
    locals_: Mapping[str, bool]  # the local names around a node, and whether assigning to each stays inside


def reached(roots: Iterable[object], context: Context) -> Iterator[Reached]:
    """A name is followed to its binding, and a symbol in a value counts as a name, since it may be assigned since."""
    pending = [Reached(root, {}) for root in roots]
    seen: dict[object, object] = {}  # it keeps each item alive, so that no id is used again
    while pending:
        item, locals_ = found = pending.pop()
        if isinstance(item, Name) and item.text in locals_:
            continue
        key = item.text if isinstance(item, Name) else (id(item), *sorted(locals_))
        if key not in seen:
            seen[key] = item
            yield found
            pending += _next(item, locals_, context)


def _next(item: Any, locals_: Mapping[str, bool], context: Context) -> list[Reached]:
    if isinstance(item, Case):
        around = dict.fromkeys([*item.scope, *map(str, item.patterns or ())], False)
        return [Reached(item.body, around), *(Reached(local, {}) for local in item.scope.values())]
    if not isinstance(item, Call | Operation | Group | List):
        own = locals_ if isinstance(item, Operand | Items | Expression) else {}  # the blanks of f[x_] = …
        return [Reached(part, own) for part in _parts(item, context) if part is not None]
    if typed_head(item) in context.state.names or not (own_names := local_names(item)):
        return [Reached(child, locals_) for child in children(item)]
    inside = {**locals_, **dict.fromkeys(own_names, False), **dict.fromkeys(variables(item), True)}
    return [*(Reached(x, inside) for x in children(item)), *(Reached(x, locals_) for x in initial_values(item))]


def _parts(item: Any, context: Context) -> Iterable[object]:
    state = context.state
    if isinstance(item, Name):
        return [state.names.get(head_and_numbers(item.text)[0])]
    if isinstance(item, History):
        return state.history[item.number :] if item.number < 0 else ()
    if isinstance(item, Operand):
        return [Name(0, name) for name in symbols_of(item.value) if not isinstance(name, Invariant)]
    if isinstance(item, Given | Variable):
        return [item.value if isinstance(item, Given) else item.binding]
    if isinstance(item, Passed):
        return item.parts()
    if isinstance(item, Definition):
        return item.cases
    if isinstance(item, Head):
        return [item.local or Name(0, item.name)]
    if isinstance(item, Function | Held):
        return [item.case]
    if isinstance(item, Rule):
        return [Case((), item.typed, item.source.scope if item.source else {}), item.right]
    return contents(item) if isinstance(item, Result) else ()
