"""Calling what the user defined with `:=`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sigma_nb.algebra.model.indices import is_component, stand_in
from sigma_nb.algebra.model.invariants import symbols_of
from sigma_nb.algebra.model.value import as_constant
from sigma_nb.algebra.operations.renaming import rename
from sigma_nb.algebra.operations.sums import with_symbols_replaced
from sigma_nb.errors import LimitError, SigmaError
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Result, Thing
from sigma_nb.language.state import Case, Definition
from sigma_nb.notation.tree import Name, Node

_INSIDE = "in the definition of "


class Argument:
    """What was passed for one blank. The body decides whether it is an index or a value.

    As an index it goes by a stand-in, a name that no user can type, so that it cannot clash with the body's own.
    """

    def __init__(self, node: Node, caller: Evaluator, name: str, siblings: dict[str, Argument]) -> None:
        self.node, self.caller, self.stand_in, self.siblings = node, caller, name, siblings
        self.is_index = False
        self._thing: Thing | None = None

    def actual(self) -> str:
        node, scope = self.node, self.caller.scope
        return scope[node.text].actual() if isinstance(node, Name) and node.text in scope else self.caller.index(node)

    def index(self) -> str:
        self.caller.index(self.node)
        self.is_index = True
        return self.stand_in

    def thing(self) -> Thing:
        if self._thing is None:
            self._thing = thing = self.caller.thing(self.node)
            if isinstance(thing, Operand):
                own = thing.value.free_names
                named = [other for other in self.siblings.values() if isinstance(other.node, Name)]
                if shared := {name: other for other in named if (name := other.written()) in own}:
                    new = {name: other.index() for name, other in shared.items()}
                    self._thing = thing.with_value(rename(thing.value, new, self.caller.context.space))
        return self._thing

    def written(self) -> str:
        """The index that a bare name means to the caller."""
        assert isinstance(self.node, Name)
        outer = self.caller.scope.get(self.node.text)
        return outer.stand_in if outer else self.node.text

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("the arguments of a definition belong to its caller, and cannot go to another process")


def call(name: str, definition: Definition, nodes: Sequence[Node] | None, caller: Evaluator) -> Thing | None:
    context = caller.context
    case = next((case for case in definition.cases if _fits(case, nodes, caller)), None)
    if case is None:
        forms = " or ".join(case.heading(name) for case in definition.cases)
        raise SigmaError(f"{name} is defined only as {forms}")
    context.depth += 1
    try:
        context.limits.check("nesting", context.depth, f"{name} seems to call itself forever: its depth")
        return _evaluate(case, nodes or (), caller)
    except SigmaError as error:
        # The body was typed elsewhere, so the error is placed at the call.
        plain = isinstance(error, LimitError) or error.cause.startswith(_INSIDE)
        kind = LimitError if isinstance(error, LimitError) else SigmaError
        raise kind(error.cause if plain else f"{_INSIDE}{name}: {error.cause}") from None
    finally:
        context.depth -= 1


def _fits(case: Case, nodes: Sequence[Node] | None, caller: Evaluator) -> bool:
    if case.patterns is None or nodes is None:
        return case.patterns is None and nodes is None
    if len(case.patterns) != len(nodes):
        return False
    for pattern, node in zip(case.patterns, nodes):
        if isinstance(pattern, int):
            thing = None if isinstance(node, Name) and caller.declared(node.text) else caller.thing(node)
            if not isinstance(thing, Operand) or as_constant(thing.value) != pattern:
                return False
    return True


def _evaluate(case: Case, nodes: Sequence[Node], caller: Evaluator) -> Thing | None:
    context = caller.context
    scope: dict[str, Argument] = {}
    for pattern, node in zip(case.patterns or (), nodes):
        if isinstance(pattern, str):
            scope[pattern] = Argument(node, caller, stand_in(pattern, context.depth), scope)
    body = caller.reading(caller.source._replace(scope=scope))
    outcome = _outcome(case, body)
    # An integer is never summed, so where the body summed its stand-in, it must go in as it is.
    if isinstance(outcome, Operand) and not isinstance(case.body, Operand):
        lost = [
            x
            for x in scope.values()
            if x.is_index and x.stand_in not in outcome.value.free and is_component(x.actual())
        ]
        for argument in lost:
            argument.stand_in = argument.actual()
        outcome = _outcome(case, body) if lost else outcome
    new = {x.stand_in: caller.index(x.node) for x in scope.values() if x.is_index}
    if outcome is None or not new or (isinstance(outcome, Result) and not outcome.holds_values):
        return outcome
    return context.each_value(outcome, lambda value, space: rename(value, new, space))


def _outcome(case: Case, body: Evaluator) -> Thing | None:
    if not isinstance(case.body, Operand):
        return body.outcome(case.body)
    operand, space = body.context.recalled(case.body), body.context.space
    value, style, indices = operand.value, operand.style, operand.value.free_names
    new = {name: argument.index() for name, argument in body.scope.items() if name in indices}
    scalars = {}
    for name in symbols_of(value).intersection(body.scope):
        passed = body.operand(Name(0, name))
        scalars[name], value = body.as_scalar(passed, Name(0, name)), value.inheriting(passed.value.traits)
        style = style.merged(passed.style.in_a_scalar)
    return operand.with_value(rename(with_symbols_replaced(value, scalars, space.limits), new, space)).with_style(style)
