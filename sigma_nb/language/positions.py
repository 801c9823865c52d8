"""Positions as they are typed: `3`, `-1`, `{1, 4}` and `2;;5`."""

from __future__ import annotations

from collections.abc import Sequence

from sigma_nb.algebra.model.scalars import as_integer
from sigma_nb.algebra.model.value import as_constant
from sigma_nb.errors import SigmaError
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.results import Items
from sigma_nb.notation.tree import Name, Node, Operation


def offset(position: int, count: int) -> int:
    """From a position that counts from 1, or back from −1, to one that counts from 0."""
    if not 0 < abs(position) <= count:
        size = f"positions run from 1 to {count:,}" if count else "there is nothing to take"
        raise SigmaError(f"position {position if abs(position) < 10**30 else '…'} is out of range: {size}")
    return position - 1 if position > 0 else count + position


def integers(node: Node, evaluator: Evaluator) -> int | list[int]:
    """An integer or a list of them."""
    thing = evaluator.thing(node)
    items = thing.items if isinstance(thing, Items) else [thing]
    found = [as_constant(evaluator.as_operand(item, node).value) for item in items]
    numbers = [number for scalar in found if scalar is not None and (number := as_integer(scalar)) is not None]
    if len(numbers) < len(found):
        raise evaluator.error(node, "an integer or a list of integers is needed here")
    return numbers if isinstance(thing, Items) else numbers[0]


def span(first: int, last: int, step: int, count: int) -> range:
    if not step:
        raise SigmaError("a span cannot have the step 0")
    start, end = (position if position >= 0 else count + position + 1 for position in (first, last))
    if step > 0 and start == end + 1 and 0 <= end <= count:
        return range(0)
    chosen = range(offset(first, count), offset(last, count) + (1 if step > 0 else -1), step)
    if not chosen:
        raise SigmaError(f"the span from {first} to {last} runs the wrong way")
    return chosen


def offsets(node: Node, count: int, evaluator: Evaluator) -> int | Sequence[int]:
    """What `3`, `{1, 4}` or `2;;5` picks from `count` things."""
    try:
        if isinstance(node, Operation) and node.operator == "Span":
            first, last, step = (*map(evaluator.integer, node.operands), 1)[:3]
            return span(first, last, step, count)
        if isinstance(node, Name) and evaluator.meaning(node) == ("All", None):
            return range(count)
        chosen = integers(node, evaluator)
        return offset(chosen, count) if isinstance(chosen, int) else [offset(position, count) for position in chosen]
    except SigmaError as error:
        raise evaluator.placed(error, node) from None
