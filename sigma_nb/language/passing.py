"""The arguments of a user's function. Each is evaluated when the body first asks for it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from sigma_nb.algebra.model.indices import is_component
from sigma_nb.errors import SigmaError
from sigma_nb.language.bindings import Meaning, Passed, Scope, Target, name_in, seen_by
from sigma_nb.language.context import free_indices, with_indices_renamed
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.results import Thing
from sigma_nb.notation.tree import Given, Name, Node, Number

Answer = TypeVar("Answer")


class NeedsSession(BaseException):
    """A worker cannot answer for an argument. Like an interrupt, this must pass through every handler of errors."""


class Argument(Passed):
    """What was passed for one blank. The body decides whether it is an index or a value.

    As an index it goes by a stand-in, a name that no user can type, so that it cannot clash with the body's own.
    """

    def __init__(self, node: Node, caller: Evaluator) -> None:
        self.node, self.stand_in = node, ""
        self.is_index = False  # whether the body may have used the stand-in
        self._caller: Evaluator | None = caller
        # The loops of the function that it is given to are nothing to it.
        self._surroundings = {"variables": caller.context.variables, "rounds": caller.context.rounds}
        self._siblings: Mapping[str, Argument] = {}
        self._needs_name: Callable[[], bool] = bool
        self._answers: dict[str, Any] = {}
        self._dimension: int | None = None  # in which its value was worked out

    def take_place(self, stand_in: str, siblings: Mapping[str, Argument], needs_name: Callable[[], bool]) -> None:
        self.stand_in, self._siblings, self._needs_name = stand_in, siblings, needs_name

    def _answer(self, question: str, find: Callable[[Evaluator], Answer]) -> Answer:
        if question not in self._answers:
            if self._caller is None:
                raise NeedsSession
            with self._caller.context.setting(**self._surroundings):
                self._answers[question] = find(self._caller)
        answer: Answer = self._answers[question]
        return answer

    def value(self) -> Thing:
        def evaluated(caller: Evaluator) -> Thing:
            self._dimension = caller.context.state.dimension
            return caller.thing(self.node)

        return self._answer("value", evaluated)

    def thing(self, dimension: int | None = None) -> Thing:
        if self.stand_in and dimension not in (None, self._dimension):
            self._answers.pop("value", None)
            self._answers.pop("thing", None)
        value = self.value()

        # A free index that was passed beside it has to go by the same stand-in.
        def inside(caller: Evaluator) -> Thing:
            free = free_indices(value)
            shared = {name: x.index() for x in self._siblings.values() if free and (name := x._bare_index()) in free}
            return with_indices_renamed(value, shared, caller.context)

        return self._answer("thing", inside)

    def _bare_index(self) -> str:
        """The index that it would be to the caller, if it is just a name."""
        node, scope = self.as_typed()
        if not isinstance(node, Name):
            return (name_in(node.value) if isinstance(node, Given) else None) or ""
        local = scope.get(node.text)
        if isinstance(local, Argument):
            return local.stand_in or local._bare_index()
        return node.text if local is None else self.meaning().name or ""

    def outer_index(self) -> str:
        """The caller's name for it, which may be a stand-in of the caller's own."""

        def index(caller: Evaluator) -> str:
            is_plain = isinstance(self.node, Name | Number) or caller.is_label(self.node)
            return caller.index(self.node) if is_plain else caller.as_index(self.value(), self.node)

        return self._answer("outer index", index)

    def actual(self) -> str:
        def outermost(caller: Evaluator) -> str:
            index = self.outer_index()
            passed = [local for local in caller.scope.values() if isinstance(local, Passed) and local.stand_in == index]
            return passed[0].actual() if passed else index

        return self._answer("actual", outermost)

    def index(self) -> str:
        if not self.stand_in:
            return self.actual()
        if is_component(self.outer_index()) and not self._answer("needs name", lambda _: self._needs_name()):
            return self.actual()
        self.is_index = True
        return self.stand_in

    def drop_stand_in(self) -> None:
        """From now on it is the index that was passed, as a function or a rule that outlives the call needs."""
        self.stand_in, self.is_index = "", False
        self._answers.pop("thing", None)

    def meaning(self) -> Meaning:
        def meant(caller: Evaluator) -> Meaning:
            return caller.meaning(self.node if isinstance(self.node, Name) else Given(self.node.at, self.value()))

        if self.stand_in and self._caller is not None:
            self._answers.pop("meaning", None)  # the body may have declared or assigned it
        return self._answer("meaning", meant)

    def target(self) -> Target | None:
        if isinstance(node := self.node, Name):
            return self._answer("target", lambda caller: caller.target(node.text))
        return name_in(node.value) if isinstance(node, Given) else None

    def as_typed(self) -> tuple[Node, Scope]:
        return self.node, self._caller.scope if self._caller else {}

    def parts(self) -> Sequence[object]:
        node, scope = self.as_typed()
        return [self._answers["value"]] if "value" in self._answers else [node, *seen_by([node], scope).values()]

    def settle(self) -> None:
        if self._caller is not None:
            with self._caller.context.setting(notes=[]):
                for question in (self.thing, self.meaning, self.index, self.actual):
                    with suppress(SigmaError):  # the body will meet it, if it asks
                        question()

    def __getstate__(self) -> dict[str, Any]:
        """A worker gets the answers, and not the caller."""
        return {**vars(self), "_caller": None, "_surroundings": {}, "_siblings": {}, "_needs_name": bool}


def as_callers_see(thing: Thing, evaluator: Evaluator) -> Thing:
    """With the indices that were passed to the functions being evaluated, in place of their stand-ins."""
    free = free_indices(thing)
    new: dict[str, str] = {}
    pending = list(evaluator.scope.values())
    while pending:
        if isinstance(local := pending.pop(), Passed) and local.stand_in:
            new |= {local.stand_in: local.actual()} if local.stand_in in free else {}
            pending += seen_by([local.node], local.as_typed()[1]).values()
    return with_indices_renamed(thing, new, evaluator.context)
