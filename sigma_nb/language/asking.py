"""From `lhs == rhs` to the equations that it asks: one, or one for each item of its lists."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from sigma_nb.errors import FactorError, SigmaError
from sigma_nb.language.bindings import Function, Head
from sigma_nb.language.contents import contents
from sigma_nb.language.equations import Combination, Equation, Question
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.held import Held
from sigma_nb.language.registry import operator
from sigma_nb.language.results import Items, Null, Text, Thing, Truth, is_sum, scalar_in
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

_NESTED = "Distinct cannot stand inside Distinct; list the indices together"
_DIFFER = "the sides differ"
_BY_TEXT = (Truth, Text, Head, Null, Rule, Function, Held)  # two of one kind are equal if they read the same

ItemPath: TypeAlias = tuple[int, ...]  # to an item of nested lists


class Comparison(NamedTuple):
    """What is asked at one place. For anything but two sums, the answer is known at once."""

    path: ItemPath
    question: Question | None = None
    misfit: str = ""  # how the sides differ, where there is no question


def read(node: Node, evaluator: Evaluator, distinct: Sequence[str] = ()) -> Question:
    """The one equation that `node` says or names, without deciding it if that can be helped."""
    node = ungrouped(node)
    if isinstance(node, Call) and typed_head(node) == "Distinct" and len(node.arguments) == 2:
        if distinct:
            raise evaluator.error(node, _NESTED)
        return read(node.arguments[1], evaluator, [evaluator.index(x) for x in evaluator.listed(node.arguments[0])])
    if not is_operation(node, "Equal"):
        return _stored(evaluator.thing(node), node, evaluator, distinct)
    path, question, _ = _compared(node, evaluator, distinct)[0]
    if path or question is None:
        raise evaluator.error(node, "one equation between two sums of terms is needed here; take one item of each list")
    return question


def read_all(node: Node, evaluator: Evaluator) -> list[Question]:
    """One equation, or each in a list, in an equation of lists, or between &&."""
    node = ungrouped(node)
    if isinstance(node, List) or is_operation(node, "And"):
        return [question for item in children(node) for question in read_all(item, evaluator)]
    if typed_head(node) == "Distinct":
        return [read(node, evaluator)]
    if not is_operation(node, "Equal"):
        return [_stored(each, node, evaluator) for each in _conjuncts(evaluator.thing(node))]
    compared = _compared(node, evaluator)
    if misfit := next((each.misfit for each in compared if each.misfit), None):
        raise evaluator.error(node, misfit)
    return [each.question for each in compared if each.question]


def _conjuncts(thing: Thing) -> list[Thing]:
    if isinstance(thing, Items) or (isinstance(thing, Combination) and thing.connective == "And"):
        return [inner for part in contents(thing) for inner in _conjuncts(part)]
    return [thing]


def _compared(node: Operation, evaluator: Evaluator, distinct: Sequence[str] = ()) -> list[Comparison]:
    """There is at least one."""
    left, right = node.operands
    whole, typed = evaluator.thing(left), TypedSide(right, evaluator)

    def pairs(lhs: Thing, rhs: Thing, path: ItemPath) -> list[Comparison]:
        if isinstance(lhs, Items) or isinstance(rhs, Items):
            lefts, rights = _as_list(lhs, rhs), _as_list(rhs, lhs)
            if len(lefts) != len(rights):
                return [Comparison(path, misfit=f"the lists have unlike lengths, {len(lefts):,} and {len(rights):,}")]
            found = [x for n, items in enumerate(zip(lefts, rights), 1) for x in pairs(*items, (*path, n))]
            return found or [Comparison(path)]
        if isinstance(lhs, Rule) and isinstance(rhs, Rule) and lhs.right is not None and rhs.right is not None:
            is_alike = lhs.left_text() == rhs.left_text()
            return pairs(lhs.right, rhs.right, path) if is_alike else [Comparison(path, misfit=_DIFFER)]
        if not is_sum(lhs) and any(isinstance(lhs, kind) and isinstance(rhs, kind) for kind in _BY_TEXT):
            return [Comparison(path, misfit="" if str(lhs) == str(rhs) else _DIFFER)]
        sides = evaluator.as_operand(lhs, left), evaluator.as_operand(rhs, right)
        question = Question.of(*sides, evaluator.context, distinct)
        return [Comparison(path, question._replace(typed=typed) if typed.values and not path else question)]

    try:
        return pairs(whole, typed.thing, ())
    except FactorError as error:
        raise evaluator.placed(error, first_token(node.operands[error.factor])) from None


def _as_list(side: Thing, other: Thing) -> Sequence[Thing]:
    if isinstance(side, Items):
        return side.items
    if scalar_in(side) != 0 or not isinstance(other, Items):
        raise SigmaError("one side of == is a list and the other is not; only 0 stands for a list of zeros")
    return [side] * len(other)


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
    if (question := compared[0].question) and not compared[0].path:
        return Equation(question, context)
    parts: list[Truth] = []
    reason = ""
    for path, question, misfit in compared:
        with context.setting(notes=[], is_explaining=context.is_explaining and not reason):  # one diagnosis is enough
            parts.append(Equation(question, context) if question else Truth(not misfit))
        if not (parts[-1] or reason):
            place = f"at item [[{','.join(map(str, path))}]], " * bool(path)
            reason = f"False: {place}{misfit or _DIFFER}"
    combination = Combination("And", parts, reason)
    for line in combination.remarks() if context.is_explaining else ():
        context.note(line)
    return combination
