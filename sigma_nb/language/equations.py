"""`lhs == rhs`: its verdict, how that is known, and what is wrong if it is False."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import is_
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from sigma_nb.algebra.listing.style import Style
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.value import Value
from sigma_nb.errors import FactorError, SigmaError
from sigma_nb.identities.equality import Sides, explanation, sides_of, verdict_on
from sigma_nb.identities.normal_form import normal_form
from sigma_nb.language.bindings import Function, Head
from sigma_nb.language.context import Context, all_matched, contents, mapped, refreshed
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.held import Held
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import operator
from sigma_nb.language.results import Expression, Items, Null, Result, Text, Thing, Truth, is_sum, operand_of, scalar_in
from sigma_nb.language.rules import Rule
from sigma_nb.language.typed_side import TypedSide
from sigma_nb.notation.tree import (
    Call,
    List,
    Node,
    Operation,
    children,
    first_token,
    is_operation,
    typed_head,
    ungrouped,
)
from sigma_nb.render.inputform import InputForm

if TYPE_CHECKING:
    from sigma_nb.identities.diagnosis import Diagnosis

_NESTED = "Distinct cannot stand inside Distinct; list the indices together"
_BY_TEXT = (Truth, Text, Head, Null, Rule, Function, Held)  # two of one kind are equal if they read the same

Path: TypeAlias = tuple[int, ...]  # to an item of nested lists


class Question(NamedTuple):
    """An equation that is not yet decided. `typed` is its right side as it was typed, if that is at hand."""

    sides: Sides
    styles: tuple[Style, Style]
    typed: TypedSide | None = None

    @classmethod
    def of(cls, lhs: Operand, rhs: Operand, context: Context, distinct: Sequence[str] = ()) -> Question:
        lhs, rhs = all_matched([lhs, rhs], context, distinct)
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
        if not context.is_explaining:
            return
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


class Combination(Truth):
    """Verdicts joined by `And`, `Or` or `Not`. That two lists are equal is the `And` of their items."""

    def __init__(self, connective: str, parts: Sequence[Truth], reason: str = "") -> None:
        super().__init__(any(parts) if connective == "Or" else all(parts) == (connective == "And"))
        self.connective, self.parts, self.reason = connective, tuple(parts), reason
        self.holds_values = any(part.holds_values for part in parts)

    def remarks(self) -> list[str]:
        deciding = self.parts if self.holds else [part for part in self.parts if not part][:1]
        return list(dict.fromkeys(filter(None, [self.reason, *(x for part in deciding for x in part.remarks())])))

    def with_parts(self, change: Callable[[Result], Thing]) -> Combination:
        parts = [change(part) if part.holds_values else part for part in self.parts]
        if all(map(is_, parts, self.parts)):
            return self
        return Combination(self.connective, [part for part in parts if isinstance(part, Truth)])


@contents.register
def _contents_of_equation(equation: Equation) -> Iterable[Thing]:
    return equation.asked.operands()


@contents.register
def _contents_of_combination(combination: Combination) -> Iterable[Thing]:
    return combination.parts


@refreshed.register
def _refreshed_combination(combination: Combination, context: Context) -> Result:
    return combination.with_parts(lambda part: refreshed(part, context))


@mapped.register
def _mapped_combination(
    combination: Combination, change: Callable[[Thing], Thing], context: Context, any_dimension: bool
) -> Thing:
    context.notes[:] = [note for note in context.notes if note != combination.reason]
    return combination.with_parts(change)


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
    node = ungrouped(node)
    if isinstance(node, Call) and typed_head(node) == "Distinct" and len(node.arguments) == 2:
        if distinct:
            raise evaluator.error(node, _NESTED)
        return read(node.arguments[1], evaluator, [evaluator.index(x) for x in evaluator.listed(node.arguments[0])])
    if not is_operation(node, "Equal"):
        return _stored(evaluator.thing(node), node, evaluator, distinct)
    (path, asked), *others = _compared(node, evaluator, distinct)
    if others or path or not isinstance(asked, Question):
        raise evaluator.error(node, "one equation between two sums of terms is needed here; take one item of each list")
    return asked


def read_all(node: Node, evaluator: Evaluator) -> list[Question]:
    """One equation, or each in a list, in an equation of lists, or between &&."""
    node = ungrouped(node)
    if isinstance(node, List) or is_operation(node, "And"):
        return [question for item in children(node) for question in read_all(item, evaluator)]
    if typed_head(node) == "Distinct":
        return [read(node, evaluator)]
    if not is_operation(node, "Equal"):
        return [_stored(each, node, evaluator) for each in _conjuncts(evaluator.thing(node))]
    compared = [asked for _, asked in _compared(node, evaluator)]
    if misfit := next((asked for asked in compared if isinstance(asked, str) and asked), None):
        raise evaluator.error(node, misfit)
    return [asked for asked in compared if isinstance(asked, Question)]


def _conjuncts(thing: Thing) -> list[Thing]:
    if isinstance(thing, Items) or (isinstance(thing, Combination) and thing.connective == "And"):
        return [inner for part in contents(thing) for inner in _conjuncts(part)]
    return [thing]


def _compared(node: Operation, evaluator: Evaluator, distinct: Sequence[str] = ()) -> list[tuple[Path, Question | str]]:
    """What `lhs == rhs` asks at each place in its lists: a question, or else how the sides differ, which may be ""."""
    left, right = node.operands
    lhs, typed = evaluator.thing(left), TypedSide(right, evaluator)

    def pairs(lhs: Thing, rhs: Thing, path: Path) -> Iterator[tuple[Path, Question | str]]:
        lhs, rhs = _zeros_like(rhs, lhs), _zeros_like(lhs, rhs)
        if isinstance(lhs, Items) and isinstance(rhs, Items):
            if len(lhs) != len(rhs) or not lhs:
                yield path, f"the lists have unlike lengths, {len(lhs):,} and {len(rhs):,}" * (len(lhs) != len(rhs))
            for place, items in enumerate(zip(lhs, rhs) if len(lhs) == len(rhs) else (), 1):
                yield from pairs(*items, (*path, place))
        elif isinstance(lhs, Rule) and isinstance(rhs, Rule) and lhs.right is not None and rhs.right is not None:
            is_alike = lhs.left_text() == rhs.left_text()
            yield from pairs(lhs.right, rhs.right, path) if is_alike else [(path, "the rules are for different things")]
        elif not (is_sum(lhs) or is_sum(rhs)) and any(isinstance(lhs, x) and isinstance(rhs, x) for x in _BY_TEXT):
            yield path, "" if str(lhs) == str(rhs) else "the sides differ"
        elif isinstance(lhs, Items) or isinstance(rhs, Items):
            raise evaluator.error(
                node, "one side of == is a list and the other is not; only 0 stands for a list of zeros"
            )
        else:
            sides = evaluator.as_operand(lhs, left), evaluator.as_operand(rhs, right)
            yield (
                path,
                Question.of(*sides, evaluator.context, distinct)._replace(
                    typed=None if path or not typed.values else typed
                ),
            )

    try:
        return list(pairs(lhs, typed.thing, ()))
    except FactorError as error:
        raise evaluator.placed(error, first_token(node.operands[error.factor])) from None


def _zeros_like(model: Thing, thing: Thing) -> Thing:
    is_zero = isinstance(model, Items) and len(model) and scalar_in(thing) == 0
    return (
        Items([Expression(operand_of(thing), Space())] * len(model)) if is_zero and isinstance(model, Items) else thing
    )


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
def equation(node: Operation, evaluator: Evaluator) -> Truth:
    context, compared = evaluator.context, _compared(node, evaluator)
    if not compared[0][0] and isinstance(compared[0][1], Question):
        return Equation(compared[0][1], context)
    parts: list[Truth] = []
    reason = ""
    for path, asked in compared:
        with context.setting(notes=[], is_explaining=context.is_explaining and not reason):  # one diagnosis is enough
            parts.append(Equation(asked, context) if isinstance(asked, Question) else Truth(not asked))
        if not (parts[-1] or reason):
            place = f"at item [[{','.join(map(str, path))}]], " * bool(path)
            reason = f"False: {place}{asked if isinstance(asked, str) else 'the sides differ'}"
    combination = Combination("And", parts, reason)
    for line in combination.remarks() if context.is_explaining else ():
        context.note(line)
    return combination
