"""The arguments of a user's function. Each is evaluated when the body first asks for it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from sigma_nb.algebra.model.indices import meant_by
from sigma_nb.algebra.model.numbered import head_and_numbers
from sigma_nb.errors import SigmaError
from sigma_nb.language.bindings import Meaning, Passed, Scope, Target, Variable, name_in, seen_by
from sigma_nb.language.contents import free_indices
from sigma_nb.language.dependencies import reached
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.results import Thing
from sigma_nb.language.stand_ins import with_indices_renamed
from sigma_nb.notation.tree import Given, Name, Node, Number

Answer = TypeVar("Answer")


class NeedsSession(BaseException):
    """A worker cannot answer for an argument. Like an interrupt, this must pass through every handler of errors."""


class Argument(Passed):
    """What was passed for one blank. The body decides whether it is an index or a value.

    As an index it goes by a stand-in, a name that no user can type, so that it cannot clash with the body's own.
    """

    def __init__(self, node: Node, caller: Evaluator) -> None:
        self.node, self.is_live = node, True
        self.given = ""  # its stand-in, once the body has had it
        self._caller: Evaluator | None = caller
        # The loops of the function that it is given to are nothing to it.
        self._surroundings = caller.context.variables, caller.context.rounds
        self._siblings: Mapping[str, Argument] = {}
        self._naming: Callable[[str], str] = str
        self._answers: dict[str, Any] = {}
        self._dimension: int | None = None  # in which its value was worked out

    def take_place(self, siblings: Mapping[str, Argument], naming: Callable[[str], str]) -> None:
        """`naming` gives the body's name for the caller's index."""
        self._siblings, self._naming = siblings, naming

    def _answer(self, question: str, find: Callable[[Evaluator], Answer]) -> Answer:
        """An error is kept too. Finding it again at each level of a recursion would take exponential time."""
        if question not in self._answers:
            if self._caller is None:
                raise NeedsSession
            context = self._caller.context
            inside, (context.variables, context.rounds) = (context.variables, context.rounds), self._surroundings
            try:
                self._answers[question] = find(self._caller)
            except SigmaError as error:
                self._answers[question] = error
            finally:
                context.variables, context.rounds = inside
        answer: Answer = self._answers[question]
        if isinstance(answer, SigmaError):
            raise answer
        return answer

    def value(self) -> Thing:
        def evaluated(caller: Evaluator) -> Thing:
            self._dimension = caller.context.state.dimension
            self._answers["inputs"] = set()  # what it assigns itself must not set it off again
            return caller.thing(self.node)

        return self._answer("value", evaluated)

    def forget(self) -> None:
        self._answers.pop("value", None)
        self._answers.pop("thing", None)

    def thing(self, dimension: int | None = None) -> Thing:
        if self.is_live and dimension not in (None, self._dimension):
            self.forget()
        value = self.value()

        # A free index that was passed beside it has to go by the same stand-in.
        def inside(caller: Evaluator) -> Thing:
            free = free_indices(value)
            shared = {name: x.index() for x in self._siblings.values() if free and (name := x._bare_index()) in free}
            return with_indices_renamed(value, shared, caller.context)

        return self._answer("thing", inside)

    def _bare_index(self) -> str:
        """The index that it would be to the caller, if it is just a name."""
        return self._possible_index() if isinstance(self.node, Name | Given) else ""

    def _possible_index(self) -> str:
        def possible(caller: Evaluator) -> str:
            with suppress(SigmaError), caller.context.setting(notes=[]):
                return self._index_for(caller)
            return ""

        return self._answer("possible index", possible)

    def _index_for(self, caller: Evaluator) -> str:
        is_plain = isinstance(self.node, Name | Number) or caller.is_label(self.node)
        return caller.index(self.node) if is_plain else caller.as_index(self.value(), self.node)

    def outer_index(self) -> str:
        """The caller's name for it, which may be a stand-in of the caller's own."""
        return self._answer("outer index", self._index_for)

    @property
    def stand_in(self) -> str:
        return self._own_name(outer) if (outer := self._possible_index()) else ""

    def index(self) -> str:
        return self._own_name(self.outer_index())

    def _own_name(self, outer: str) -> str:
        name = self._answer("own name", lambda _: self._naming(outer))
        self.given = "" if name in (outer, meant_by(outer)) else name
        return name

    def drop_stand_in(self) -> None:
        """From now on it is the index that was passed."""
        self._answers["own name"], self.given = meant_by(self.outer_index()), ""
        for argument in self._siblings.values():
            argument._answers.pop("thing", None)

    def meaning(self) -> Meaning:
        def meant(caller: Evaluator) -> Meaning:
            return caller.meaning(self.node if isinstance(self.node, Name) else Given(self.node.at, self.value()))

        if self.is_live and self._caller is not None and isinstance(self.node, Name):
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

    def before_assigning(self, target: Target) -> None:
        def inputs(caller: Evaluator) -> set[object]:
            found = (item for item, _ in reached([self], caller.context))
            return {
                head_and_numbers(x.text)[0] if isinstance(x, Name) else x
                for x in found
                if isinstance(x, Name | Variable)
            }

        if "value" not in self._answers and target in self._answer("inputs", inputs):
            with suppress(SigmaError):  # the body will meet it, if it asks
                self.value()

    def settle(self) -> None:
        if self._caller is not None:
            with self._caller.context.setting(notes=[]):
                for question in (self.thing, self.meaning, self.index, self._possible_index):
                    with suppress(SigmaError):  # the body will meet it, if it asks
                        question()

    def __getstate__(self) -> dict[str, Any]:
        """A worker gets the answers, and not the caller."""
        answers = {question: answer for question, answer in self._answers.items() if question != "inputs"}
        return {
            **vars(self),
            "_answers": answers,
            "_caller": None,
            "_surroundings": ({}, 1),
            "_siblings": {},
            "_naming": str,
        }
