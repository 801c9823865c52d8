"""An expression together with what it needs of the session, so that it can be evaluated anywhere."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sigma_nb.algebra.model.fields import Field
from sigma_nb.algebra.model.numbered import head_and_numbers
from sigma_nb.algebra.model.space import Space
from sigma_nb.language.bindings import Binding, Definition, Passed, Scope
from sigma_nb.language.context import Context
from sigma_nb.language.dependencies import Reached, reached
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.registry import Nature, has_nature
from sigma_nb.language.results import Result, Thing
from sigma_nb.language.state import State
from sigma_nb.notation.tree import Get, History, Name, Node, is_assignment, typed_head
from sigma_nb.runtime.cache import Cache


class Snapshot(NamedTuple):
    """Pieces share one, so that it is sent once for each batch."""

    text: str
    file: str | None
    names: dict[str, Binding]
    history: list[Thing]
    space: Space
    is_cached: bool
    latex_names: Mapping[str, str]
    interpreter: type[Evaluator]
    scope: Scope
    surroundings: dict[str, Any]  # attributes of the context
    modules: int

    def state(self) -> State:
        state = State()
        state.names, state.history, state.modules = self.names, list(self.history), self.modules
        state.dimension, state.spinor_dimension = self.space.dimension, self.space.spinor_dimension
        state.convention, state.latex_names = self.space.convention, self.latex_names
        state.assumptions = self.space.assumptions
        return state

    def evaluator(self) -> Evaluator:
        context = Context(self.state(), self.space, Cache(None) if self.is_cached else None, None)
        vars(context).update(self.surroundings, calls=list(self.surroundings["calls"]))
        return self.interpreter(context, self.text, self.file, self.scope)


def _reached_by(nodes: Sequence[Node], evaluator: Evaluator) -> list[Reached]:
    return list(reached([*nodes, *evaluator.scope.values(), *evaluator.context.variables.values()], evaluator.context))


def can_travel(nodes: Sequence[Node], evaluator: Evaluator) -> bool:
    """False if evaluating the nodes could change the session, or needs a part of it that cannot be sent."""
    return not any(_must_stay(*each, evaluator.context.state) for each in _reached_by(nodes, evaluator))


def snapshot_for(nodes: Sequence[Node], evaluator: Evaluator) -> Snapshot | None:
    """None unless they `can_travel`."""
    context, state, found = evaluator.context, evaluator.context.state, _reached_by(nodes, evaluator)
    if any(_must_stay(*each, state) for each in found):
        return None
    if arguments := [item for item, _ in found if isinstance(item, Passed)]:
        for argument in arguments:
            argument.settle()
        found = _reached_by(nodes, evaluator)
    needed = {head_and_numbers(item.text)[0] for item, _ in found if isinstance(item, Name)}
    # Values are checked against declarations, and an unknown head is compared with every definition's name.
    names: dict[str, Binding] = {
        name: binding if name in needed or isinstance(binding, Field) else Definition()
        for name, binding in state.names.items()
        if name in needed or isinstance(binding, Field | Definition)
    }
    looks_back = max((-item.number for item, _ in found if isinstance(item, History)), default=0)
    history = state.history[len(state.history) - looks_back :]
    settings = context.space, bool(context.cache), state.latex_names, type(evaluator)
    surroundings = {name: getattr(context, name) for name in ("depth", "calls", "rounds", "variables", "is_explaining")}
    surroundings["stand_ins"] = context.stand_ins_in_use()
    return Snapshot(
        evaluator.text, evaluator.file, names, history, *settings, evaluator.scope, surroundings, state.modules
    )


def _must_stay(item: object, locals_: Mapping[str, bool], state: State) -> bool:
    if isinstance(item, Name):
        return item.text not in state.names and has_nature(item.text, Nature.IN_SESSION)
    if isinstance(item, History):
        return not 0 < -item.number <= len(state.history)
    if is_assignment(item):
        left = item.operands[0]
        return not locals_.get(left.text if isinstance(left, Name) else typed_head(left))
    return isinstance(item, Get) or (isinstance(item, Result) and item.is_live)
