"""`lhs == rhs`: its verdict, how that is known, and what is wrong if it is False."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sigma_nb.algebra.listing.style import Style
from sigma_nb.algebra.model.value import Value
from sigma_nb.errors import FactorError, SigmaError
from sigma_nb.identities.equality import Sides, explanation, sides_of, verdict_on
from sigma_nb.identities.normal_form import normal_form
from sigma_nb.language.context import Context, mapped, refreshed
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import operator
from sigma_nb.language.results import Expression, Items, Result, Thing, Truth
from sigma_nb.language.typed_side import TypedSide
from sigma_nb.notation.tree import Call, Group, List, Name, Node, Operation, first_token
from sigma_nb.render.inputform import InputForm

if TYPE_CHECKING:
    from sigma_nb.identities.diagnosis import Diagnosis

_NESTED = "Distinct cannot stand inside Distinct; list the indices together"


class Question(NamedTuple):
    """An equation that is not yet decided. `typed` is its right side as it was typed, if that is at hand."""

    sides: Sides
    styles: tuple[Style, Style]
    typed: TypedSide | None = None

    @classmethod
    def of(cls, lhs: Operand, rhs: Operand, context: Context, distinct: Sequence[str] = ()) -> Question:
        return cls(sides_of(lhs.value, rhs.value, context.space, distinct), (lhs.style, rhs.style))

    def operands(self) -> Iterator[Operand]:
        return map(Operand, self.sides[:2], self.styles)

    @property
    def style(self) -> Style:
        return self.styles[0].merged(self.styles[1]).plain

    def recalled(self, context: Context, distinct: Sequence[str] = ()) -> Question:
        lhs, rhs = map(context.recalled, self.operands())
        return Question.of(lhs, rhs, context, distinct or self.sides.distinct)


class Equation(Truth):
    """A decided equation. It shows as True or False, and keeps its sides."""

    kind = "an equation"
    holds_values = True

    def __init__(self, asked: Question, context: Context) -> None:
        self.asked, self.sides = asked._replace(typed=None), asked.sides
        self._latex_names, difference = context.state.latex_names, asked.sides.difference()
        self.verdict = verdict_on(difference, self.sides.space, self.sides.distinct)
        super().__init__(self.verdict.is_zero)
        self.explanation = explanation(self.verdict, self.sides.space)
        self.diagnosis: Diagnosis | None = None
        if not self.holds:
            from sigma_nb.identities.diagnosis import diagnose

            self.diagnosis = diagnose(self.sides, InputForm(asked.style), asked.typed, difference)
        for line in self.remarks():
            context.note(line)

    @property
    def lhs(self) -> Expression:
        return self._side(0)

    @property
    def rhs(self) -> Expression:
        return self._side(1)

    def _side(self, place: int) -> Expression:
        value, style = list(self.asked.operands())[place][:2]
        operand = Operand(normal_form(value, self.sides.space), style._replace(latex_names=self._latex_names))
        return Expression(operand, self.sides.space)

    def remarks(self) -> list[str]:
        return [self.explanation, self.diagnosis.text] if self.diagnosis else [self.explanation]

    def withdraw_notes(self, context: Context) -> None:
        """Its verdict is only a step on the way to another result."""
        context.notes[:] = [note for note in context.notes if note not in self.remarks()]


@refreshed.register
def _refreshed_equation(equation: Equation, context: Context) -> Result:
    asked, before = equation.asked.recalled(context), equation.sides
    same = all(new.parts is old.parts for new, old in zip(asked.sides[:2], before[:2]))
    return equation if same and asked.sides.space.dimension == before.space.dimension else Equation(asked, context)


@mapped.register
def _mapped_equation(
    equation: Equation, change: Callable[[Thing], Thing], context: Context, any_dimension: bool
) -> Thing:
    def applied(operand: Operand) -> Operand:
        thing = change(operand)
        outcome = thing if isinstance(thing, Operand) else thing.as_operand()
        if outcome is None:
            raise SigmaError("each side of an equation must stay a sum of terms")
        return outcome

    equation.withdraw_notes(context)
    lhs, rhs = (applied(context.recalled(side, any_dimension)) for side in equation.asked.operands())
    # The function may rename indices. An empty sum with one index shows what becomes of that index.
    distinct = [applied(Operand(Value({}, ((name,),)))).value.free for name in equation.sides.distinct]
    if not all(distinct):
        raise SigmaError("an index of Distinct must stay a free index")
    return Equation(Question.of(lhs, rhs, context, [name for free in distinct for name in free]), context)


def read(node: Node, evaluator: Evaluator, distinct: Sequence[str] = ()) -> Question:
    """The one equation that `node` says or names, without deciding it if that can be helped."""
    while isinstance(node, Group):
        node = node.body
    if isinstance(node, Call) and _is_named(node.head, "Distinct") and len(node.arguments) == 2:
        if distinct:
            raise evaluator.error(node, _NESTED)
        return read(node.arguments[1], evaluator, [evaluator.index(x) for x in evaluator.listed(node.arguments[0])])
    if isinstance(node, Operation) and node.operator == "Equal":
        lhs, typed = evaluator.operand(node.operands[0]), TypedSide(node.operands[1], evaluator)
        try:
            return Question.of(lhs, typed.operand, evaluator.context, distinct)._replace(typed=typed)
        except FactorError as error:
            raise evaluator.placed(error, first_token(node.operands[error.factor])) from None
    return _stored(evaluator.thing(node), node, evaluator, distinct)


def read_all(node: Node, evaluator: Evaluator) -> list[Question]:
    """One equation, or each in a list."""
    if isinstance(node, Group):
        return read_all(node.body, evaluator)
    if isinstance(node, List):
        return [sides for item in node.items for sides in read_all(item, evaluator)]
    is_equal = isinstance(node, Operation) and node.operator == "Equal"
    if is_equal or (isinstance(node, Call) and _is_named(node.head, "Distinct")):
        return [read(node, evaluator)]
    thing = evaluator.thing(node)
    return [_stored(item, node, evaluator) for item in (thing.items if isinstance(thing, Items) else [thing])]


def _is_named(node: Node, name: str) -> bool:
    return isinstance(node, Name) and node.text == name


def _stored(thing: Thing, node: Node, evaluator: Evaluator, distinct: Sequence[str] = ()) -> Question:
    if not isinstance(thing, Equation):
        raise evaluator.error(first_token(node), "an equation, lhs == rhs, is needed here")
    if distinct and thing.sides.distinct:
        raise evaluator.error(node, _NESTED)
    thing.withdraw_notes(evaluator.context)
    try:
        return thing.asked.recalled(evaluator.context, distinct)
    except SigmaError as error:
        raise evaluator.placed(error, node) from None


@operator("Equal")
def equation(node: Operation, evaluator: Evaluator) -> Equation:
    return Equation(read(node, evaluator), evaluator.context)
