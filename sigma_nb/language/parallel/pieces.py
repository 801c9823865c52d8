"""An expression together with what it needs of the session, so that it can be evaluated anywhere."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from sigma_nb.algebra.model.fields import Field
from sigma_nb.algebra.model.invariants import symbols_of
from sigma_nb.algebra.model.space import Space
from sigma_nb.language.context import Context
from sigma_nb.language.equations import Equation
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import Nature, has_nature
from sigma_nb.language.results import Expression, Items, Result, Thing
from sigma_nb.language.rules import Rule
from sigma_nb.language.state import Binding, Definition, State
from sigma_nb.notation.tree import Get, History, Name, Node, children, is_assignment
from sigma_nb.runtime.cache import Cache


class Snapshot(NamedTuple):
    """Pieces share one, so that it is sent once for each batch."""

    text: str
    file: str | None
    names: dict[str, Binding]
    history: list[Thing]
    space: Space
    depth: int
    is_cached: bool
    latex_names: Mapping[str, str]
    interpreter: type[Evaluator]

    def state(self) -> State:
        state = State()
        state.names, state.history = self.names, list(self.history)
        state.dimension, state.spinor_dimension = self.space.dimension, self.space.spinor_dimension
        state.convention, state.latex_names = self.space.convention, self.latex_names
        return state

    def evaluator(self) -> Evaluator:
        context = Context(self.state(), self.space, Cache(None) if self.is_cached else None, None)
        context.depth = self.depth
        return self.interpreter(context, self.text, self.file)


def snapshot_for(nodes: Iterable[Node], evaluator: Evaluator) -> Snapshot | None:
    """None if evaluating the nodes could change the session, or needs a part of it that cannot travel."""
    context, state = evaluator.context, evaluator.context.state
    needed: dict[str, Binding] = {}
    looks_back = 0
    pending: list[Any] = list(nodes)
    while pending:
        item = pending.pop()
        if isinstance(item, Name):
            if item.text in state.names and item.text not in needed:
                needed[item.text] = state.names[item.text]
                pending.append(needed[item.text])
            elif has_nature(item.text, Nature.IN_SESSION):
                return None
        elif isinstance(item, History):
            if not 0 < -item.number <= len(state.history):
                return None
            pending += state.history[item.number :][: max(0, -item.number - looks_back)]
            looks_back = max(looks_back, -item.number)
        elif (parts := _parts(item)) is not None:
            pending += parts
        else:
            return None
    # Values are checked against declarations, and an unknown head is compared with every definition's name.
    names: dict[str, Binding] = {
        name: needed.get(name, binding if isinstance(binding, Field) else Definition(()))
        for name, binding in state.names.items()
        if name in needed or isinstance(binding, Field | Definition)
    }
    history = state.history[len(state.history) - looks_back :]
    settings = context.space, context.depth, bool(context.cache), state.latex_names
    return Snapshot(evaluator.text, evaluator.file, names, history, *settings, type(evaluator))


def _parts(item: Any) -> Iterable[Any] | None:
    """What may be evaluated when a node or a binding is, or None if it must stay in the session."""
    if isinstance(item, Get) or is_assignment(item):
        return None
    if isinstance(item, Operand):
        return [Name(0, name) for name in symbols_of(item.value)]  # each may have been assigned since
    if isinstance(item, Definition):
        return [case.body for case in item.cases]
    if not isinstance(item, Result):
        return children(item)
    if item.is_live or (isinstance(item, Rule) and item.source and item.source.scope):
        return None
    if isinstance(item, Rule):
        return [part for part in (item.left, item.node, item.right) if part is not None]
    if isinstance(item, Equation):
        return item.asked.operands()
    return item.items if isinstance(item, Items) else [item.operand] if isinstance(item, Expression) else None
