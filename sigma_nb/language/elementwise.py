"""Arithmetic on lists, item by item."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial, wraps
from typing import TypeVar

from sigma_nb.algebra.model.fields import Field
from sigma_nb.algebra.model.value import constant
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.products import is_product
from sigma_nb.language.registry import Implementation, Operator
from sigma_nb.language.results import Items, Thing
from sigma_nb.notation.tree import (
    Call,
    Given,
    List,
    Node,
    Operation,
    children,
    first_token,
    is_operation,
    with_children,
)

Built = TypeVar("Built", Operation, Call)


def across(build: Callable[[Sequence[Node]], Node], given: Sequence[Given], evaluator: Evaluator) -> Thing:
    """The list of `build` on the first items of those that are lists, on the second items, and so on."""
    lists = [each for each in given if isinstance(each.value, Items)]
    model = lists[0].value
    for other in lists:
        if len(other.value) != len(model):
            cause = f"lists of unlike lengths: this has {len(other.value):,} items, beside one with {len(model):,}"
            raise evaluator.error(other, cause)
    rows = (
        [Given(each.at, each.value[place]) if isinstance(each.value, Items) else each for each in given]
        for place in range(len(model))
    )
    items: Items = model.with_items(evaluator.items(List(lists[0].at, tuple(map(build, rows)))).items)
    return items


def listwise(node: Built, things: Sequence[Thing], evaluator: Evaluator) -> Thing | None:
    """An operator or a call on these operands or arguments, if any of them is a list."""
    if not any(isinstance(thing, Items) for thing in things):
        return None
    return across(partial(_with_operands, node), _given(node, things), evaluator)


def _given(node: Operation | Call, things: Sequence[Thing]) -> list[Given]:
    return [
        Given(own.at, thing) for own, thing in zip(node.arguments if isinstance(node, Call) else node.operands, things)
    ]


def _with_operands(node: Built, operands: Sequence[Node]) -> Built:
    return (
        node._replace(arguments=tuple(operands)) if isinstance(node, Call) else node._replace(operands=tuple(operands))
    )


def on_each_item(function: Operator) -> Operator:
    """Lets an operator take lists. Its operands reach it as `Given` nodes, so it may ask for each more than once."""

    def general(node: Operation, evaluator: Evaluator) -> Thing | None:
        things = list(map(evaluator.thing, node.operands))
        listed = listwise(node, things, evaluator)
        return function(_with_operands(node, _given(node, things)), evaluator) if listed is None else listed

    return general


def with_lists(function: Implementation) -> Implementation:
    """`on_each_item`, for a built-in function."""

    @wraps(function)
    def general(arguments: Arguments) -> Thing | None:
        call, evaluator = arguments.call, arguments.evaluator
        things = list(map(evaluator.thing, call.arguments))
        listed = listwise(call, things, evaluator)
        return function(Arguments(_with_operands(call, _given(call, things)), evaluator)) if listed is None else listed

    return general


def added(things: Sequence[Thing], node: Operation, evaluator: Evaluator) -> Thing:
    """The sum `node`, whose operands are these things."""
    listed = listwise(node, things, evaluator)
    return evaluator.sum_of(things, node.operands)[0] if listed is None else listed


def multiplied_out(product: Node, evaluated: Mapping[int, Thing], evaluator: Evaluator) -> Thing:
    """A product with a list among its factors. Each item stands in the same flat product as the list did."""
    given: dict[int, Given] = {}

    def gather(node: Node, is_divisor: bool = False) -> None:
        if is_product(node) and not is_divisor:
            for operand in children(node):
                gather(operand, is_operation(node, "Reciprocal"))
        elif id(node) in evaluated:
            given[id(node)] = Given(first_token(node).at, evaluated[id(node)])
        else:
            factor = evaluator.prepared(node) if isinstance(node, Call) else node
            is_indexed = isinstance(factor, Call) and evaluator.takes_spinor_indices(factor)
            if not (is_indexed or evaluator.is_factor(factor) or isinstance(evaluator.meaning(factor).binding, Field)):
                given[id(node)] = Given(first_token(node).at, evaluator.thing(factor))

    def rebuilt(node: Node, row: Mapping[int, Node]) -> Node:
        if id(node) in row or not is_product(node):
            return row.get(id(node), node)
        return with_children(node, [rebuilt(operand, row) for operand in children(node)])

    gather(product)
    return across(lambda row: rebuilt(product, dict(zip(given, row))), list(given.values()), evaluator)


def combined(operator: str, empty: int, nodes: Sequence[Node], evaluator: Evaluator) -> Thing:
    """`Plus`, `Times` or `Chain` of any number of operands."""
    return evaluator.thing(Operation(nodes[0].at, operator, tuple(nodes))) if nodes else Operand(constant(empty))
