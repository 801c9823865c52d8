"""The arguments of a call to a built-in function, which are evaluated as the function asks for them."""

from __future__ import annotations

from sigma_nb.errors import SigmaError
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Expression, Result, Thing
from sigma_nb.notation.tree import Call


class Arguments:
    """An error that a built-in raises without a place is placed at its call."""

    def __init__(self, call: Call, evaluator: Evaluator) -> None:
        self.call, self.nodes = call, call.arguments
        self.evaluator, self.context = evaluator, evaluator.context

    def __len__(self) -> int:
        return len(self.nodes)

    def thing(self, place: int) -> Thing:
        return self.evaluator.thing(self.nodes[place])

    def operand(self, place: int) -> Operand:
        return self.evaluator.operand(self.nodes[place])

    def result(self, place: int) -> Result:
        """The argument as it would be shown."""
        return self.context.result(self.thing(place))

    def expression(self, place: int) -> Expression:
        """The argument as it would be shown, which must be a sum of terms."""
        return self.context.expression(self.operand(place))

    def indices(self, place: int) -> list[str]:
        """A list of indices, which is not evaluated."""
        return [self.evaluator.index(node) for node in self.evaluator.listed(self.nodes[place])]

    def error(self, place: int, cause: str) -> SigmaError:
        return self.evaluator.error(self.nodes[place], cause)
