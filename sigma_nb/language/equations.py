"""`lhs == rhs`: its verdict, how that is known, and what is wrong if it is False."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from sigma_nb.algebra.value import Value
from sigma_nb.errors import FactorError, SigmaError
from sigma_nb.language.comparing import Sides, explanation, sides_of, verdict_on
from sigma_nb.language.context import Context
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.registry import operator
from sigma_nb.language.results import Expression, Items, Thing, Truth
from sigma_nb.language.typed import TypedSide
from sigma_nb.notation.tree import Call, Group, List, Name, Node, Operation, first_token

if TYPE_CHECKING:
    from sigma_nb.language.diagnosis import Diagnosis


class Equation(Truth):
    """A decided equation. It shows as True or False, and keeps its sides."""

    kind = "an equation"
    holds_values = True

    def __init__(self, sides: Sides, context: Context, typed: TypedSide | None = None) -> None:
        difference = sides.difference()
        self.sides, self.verdict = sides, verdict_on(difference, sides.space, sides.distinct)
        super().__init__(self.verdict.is_zero)
        self.explanation = explanation(self.verdict, sides.space)
        self.diagnosis: Diagnosis | None = None
        if not self.holds:
            from sigma_nb.language.diagnosis import diagnose

            self.diagnosis = diagnose(sides, typed, difference)
        for line in self.remarks():
            context.note(line)

    @property
    def lhs(self) -> Expression:
        return Expression(self.sides.lhs, self.sides.space)

    @property
    def rhs(self) -> Expression:
        return Expression(self.sides.rhs, self.sides.space)

    def remarks(self) -> list[str]:
        return [self.explanation, self.diagnosis.text] if self.diagnosis else [self.explanation]

    def withdraw_notes(self, context: Context) -> None:
        """Its verdict is only a step on the way to another result."""
        context.notes[:] = [note for note in context.notes if note not in self.remarks()]

    def refreshed(self, context: Context) -> Equation:
        sides = self.sides.recalled(context)
        same = all(now.parts is before.parts for now, before in zip(sides[:2], self.sides[:2]))
        return self if same and sides.space.dimension == self.sides.space.dimension else Equation(sides, context)

    def mapped(self, function: Callable[[Thing], Thing], context: Context, any_dimension: bool) -> Equation:
        def applied(value: Value) -> Value:
            thing = function(value)
            outcome = thing if isinstance(thing, Value) else thing.as_value()
            if outcome is None:
                raise SigmaError("each side of an equation must stay a sum of terms")
            return outcome

        self.withdraw_notes(context)
        lhs, rhs = (applied(context.recalled(side, any_dimension)) for side in self.sides[:2])
        # The function may rename indices. An empty sum with one index shows what becomes of that index.
        distinct = [applied(Value({}, ((name,),))).free for name in self.sides.distinct]
        if not all(distinct):
            raise SigmaError("an index of Distinct must stay a free index")
        return Equation(sides_of(lhs, rhs, context, [name for free in distinct for name in free]), context)


def read(node: Node, evaluator: Evaluator, distinct: Sequence[str] = ()) -> tuple[Sides, TypedSide | None]:
    """The sides of the one equation that `node` says or names, without deciding it if that can be helped."""
    context = evaluator.context
    while isinstance(node, Group):
        node = node.body
    if isinstance(node, Call) and _is_named(node.head, "Distinct") and len(node.arguments) == 2:
        if distinct:
            raise evaluator.error(node, "Distinct cannot stand inside Distinct; list the indices together")
        return read(node.arguments[1], evaluator, [evaluator.index(x) for x in evaluator.listed(node.arguments[0])])
    if isinstance(node, Operation) and node.operator == "Equal":
        lhs, typed = evaluator.value(node.operands[0]), TypedSide(node.operands[1], evaluator)
        try:
            return sides_of(lhs, typed.value, context, distinct), typed
        except FactorError as error:
            raise evaluator.placed(error, first_token(node.operands[error.factor])) from None
    sides = _stored(evaluator.thing(node), node, evaluator)
    if distinct and sides.distinct:
        raise evaluator.error(node, "Distinct cannot stand inside Distinct; list the indices together")
    return sides_of(sides.lhs, sides.rhs, context, distinct or sides.distinct), None


def read_all(node: Node, evaluator: Evaluator) -> list[Sides]:
    """The sides of one equation, or of each in a list."""
    if isinstance(node, Group):
        return read_all(node.body, evaluator)
    if isinstance(node, List):
        return [sides for item in node.items for sides in read_all(item, evaluator)]
    is_equal = isinstance(node, Operation) and node.operator == "Equal"
    if is_equal or (isinstance(node, Call) and _is_named(node.head, "Distinct")):
        return [read(node, evaluator)[0]]
    thing = evaluator.thing(node)
    return [_stored(item, node, evaluator) for item in (thing.items if isinstance(thing, Items) else [thing])]


def _is_named(node: Node, name: str) -> bool:
    return isinstance(node, Name) and node.text == name


def _stored(thing: Thing, node: Node, evaluator: Evaluator) -> Sides:
    if not isinstance(thing, Equation):
        raise evaluator.error(first_token(node), "an equation, lhs == rhs, is needed here")
    thing.withdraw_notes(evaluator.context)
    try:
        return thing.sides.recalled(evaluator.context)
    except SigmaError as error:
        raise evaluator.placed(error, node) from None


@operator("Equal")
def equation(node: Operation, evaluator: Evaluator) -> Equation:
    sides, typed = read(node, evaluator)
    return Equation(sides, evaluator.context, typed)
