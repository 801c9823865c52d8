"""Iterators such as `{n, 0, 5}`, and the rounds of a loop.

A round is a node of its own, so that a table is a list like any other, and a `Sum` a sum: they spread over workers in
the same way.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import NamedTuple

from sigma_nb.algebra.engine.hidden import is_unit_multiple, without_unit
from sigma_nb.algebra.model.invariants import plain_symbols
from sigma_nb.algebra.model.scalars import NUMBERS, divide
from sigma_nb.algebra.model.value import as_constant, constant
from sigma_nb.algebra.operations.dimensions import check_dimension, specialised
from sigma_nb.errors import SigmaError
from sigma_nb.language.bindings import Passed, Variable
from sigma_nb.language.context import PRODUCTS_REMEMBERED, Context, Meter
from sigma_nb.language.equations import Combination
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import is_protected, operator
from sigma_nb.language.results import Expression, Items, Thing, Truth, integer_in
from sigma_nb.language.rules import Rule
from sigma_nb.notation.scoping import LOOPS, ROUND
from sigma_nb.notation.tree import (
    Given,
    List,
    Name,
    Node,
    Number,
    Operation,
    children,
    first_token,
    flattened,
    typed_head,
)

_MANY = 10_000
_FORMS = "an iterator is {n, max}, {n, min, max}, {n, min, max, step}, {n, list} or {count}"


class Run(NamedTuple):
    """The values that an iterator takes. They are made one by one, so that too many can be refused first."""

    name: Name | None
    length: int
    values: Iterator[Node]


def progression(bounds: Sequence[Node], evaluator: Evaluator) -> Run:
    """From max, from min and max, or from those and a step. The ends may be symbolic if their distance is a number."""
    at = bounds[-1].at
    given = [evaluator.scalar(node) for node in bounds]
    first, last, step = [*([] if given[1:] else [1]), *given, 1][:3]
    if not step:
        raise evaluator.error(bounds[-1], "a step cannot be 0")
    steps = divide(last - first, step)
    if not isinstance(steps, NUMBERS):
        names = ", ".join(plain_symbols(steps))
        cause = "a loop needs a definite number of rounds" + f", but this depends on {names}" * bool(names)
        raise evaluator.error(bounds[:2][-1], cause)
    length = max(int(steps.numerator) // int(steps.denominator) + 1, 0)
    scalars = (first + place * step for place in range(length))
    nodes = (Number(at, x) if isinstance(x, int) else Given(at, Operand(constant(x))) for x in scalars)
    return Run(None, length, nodes)


def run_of(iterator: Node, evaluator: Evaluator) -> Run:
    parts = iterator.items if isinstance(iterator, List) else (iterator,)
    if not 1 <= len(parts) <= 4 or (parts[1:] and not isinstance(parts[0], Name)):
        raise evaluator.error(iterator, _FORMS)
    name, bounds = (parts[0], parts[1:]) if isinstance(parts[0], Name) and parts[1:] else (None, parts)
    if name is not None:
        check_local(name, evaluator)
    given = [Given(first_token(node).at, evaluator.thing(node)) for node in bounds]
    if not isinstance(items := given[0].value, Items):
        return progression(given, evaluator)._replace(name=name)
    if name is None or given[1:]:
        raise evaluator.error(iterator, _FORMS)
    return Run(name, len(items), (Given(given[0].at, item) for item in items))


def check_local(name: Name, evaluator: Evaluator) -> None:
    if name.text != "Ten" and is_protected(name.text):
        raise evaluator.error(name, f"{name.text} is built in, and cannot be a local name; choose another")


@contextmanager
def iterating(name: Node | None, value: Node, evaluator: Evaluator) -> Iterator[Evaluator]:
    """An evaluator for which the iterator has this value."""
    if not isinstance(name, Name):
        yield evaluator
        return
    context, thing, local = evaluator.context, evaluator.thing(value), evaluator.scope.get(name.text)
    # In f[x_, n_] := Sum[x, {n, 3}], the iterator is the name that was passed for n.
    outer = local.target() if isinstance(local, Passed) else local
    own = name.text if outer is None else outer if isinstance(outer, str) else outer.name
    if own == "Ten":
        with context.state.in_dimension(check_dimension(integer_in(thing))):
            yield evaluator
        return
    variable = Variable(
        own, thing.operand if isinstance(thing, Expression) else thing, context.state.transaction_number
    )
    variable.indices = (own, local.stand_in) if isinstance(local, Passed) else (own,)
    with context.setting(variables={**context.variables, own: variable}):
        yield evaluator.inside({name.text: variable})


@contextmanager
def looping(label: str, rounds: int, context: Context) -> Iterator[None]:
    """The outermost loop has the progress bar."""
    check_rounds(rounds, context)
    report = context.space.progress
    meter = Meter(label, rounds, report, len(context.products))
    if context.meter is None:
        context.report_to(meter)
    try:
        with context.setting(rounds=context.rounds * max(rounds, 1), meter=meter):
            yield
    finally:
        context.report_to(report)


def check_rounds(rounds: int, context: Context) -> None:
    around = ", inside the loops around it," * (context.rounds > 1)
    context.limits.check("rounds", context.rounds * rounds, f"a loop of {_counted(rounds)} rounds{around}")


def check_entries(count: int, context: Context) -> None:
    context.limits.check("entries", count, f"a table or sum of {_counted(count)} entries")


def _counted(count: int) -> str:
    return f"{count:,}" if count < 10**30 else "so many"


def end_round(context: Context) -> None:
    if context.meter is not None:
        del context.products[context.meter.first_product : -PRODUCTS_REMEMBERED]
        context.meter.done += 1
    context.space.progress("evaluating", 0, 1)


def round_of(body: Node, settings: Sequence[Node] = ()) -> Node:
    """`settings` has each iterator's name and then its value."""
    return Operation(first_token(body).at, ROUND, (body, *settings))


@operator(ROUND)
def one_round(node: Operation, evaluator: Evaluator) -> Thing:
    body, *settings = node.operands
    context, outside = evaluator.context, evaluator.context.state.dimension
    with ExitStack() as stack:
        for name, value in zip(settings[::2], settings[1::2]):
            evaluator = stack.enter_context(iterating(name, value, evaluator))
        thing = evaluator.thing(body)
        thing = context.normal(thing) if isinstance(thing, Operand) else thing
        inside = context.state.dimension
    if isinstance(thing, Items) and context.meter is not None:
        check_entries(thing.size * context.meter.total, context)
    end_round(context)
    is_elsewhere = inside != outside or (isinstance(thing, Operand) and thing.value.traits.specialised)
    return out_of_dimension(thing, context) if is_elsewhere else thing


def out_of_dimension(thing: Thing, context: Context) -> Thing:
    """What was worked out with a Ten of its own, as `/. Ten -> n` would leave it: a plain number is then just that."""
    if isinstance(thing, Items):
        return thing.with_items([context.result(out_of_dimension(item, context)) for item in thing])
    if isinstance(thing, Rule) and thing.right is not None:
        return Rule(thing.left, thing.node, context.result(out_of_dimension(thing.right, context)), thing.source)
    if isinstance(thing, Truth) and thing.holds_values:  # it must not be decided again in another dimension
        return Combination("And", [Truth(thing.holds)], "; ".join(thing.remarks()))
    operand = thing.operand if isinstance(thing, Expression) else thing
    if not isinstance(operand, Operand) or not (dimension := operand.value.traits.dimension):
        return thing
    value = operand.value
    if is_unit_multiple(value) and as_constant(without_unit(value)) is not None:  # it is shown as that number
        value = without_unit(value)
    return operand.with_value(specialised(value, dimension, context.state.dimension))


def rounds_of(body: Node, iterators: Sequence[Node], evaluator: Evaluator) -> List:
    """Nested lists of rounds, with a level for each iterator. A bound may depend on the iterators before it."""

    def level(iterators: Sequence[Node], evaluator: Evaluator, settings: tuple[Node, ...], outer: int) -> List:
        name, length, values = run_of(iterators[0], evaluator)
        try:
            check_entries(outer * length, evaluator.context)
            check_rounds(outer * length, evaluator.context)
            if length > _MANY and typed_head(body) in LOOPS - evaluator.names.keys() and not iterators[1:]:
                # A loop inside would refuse only after all these rounds had been set up.
                first = next(values)
                values = chain([first], values)
                with evaluator.context.aside(), iterating(name, first, evaluator) as inner:
                    for iterator in children(body)[2:3]:
                        check_rounds(outer * length * run_of(iterator, inner).length, evaluator.context)
        except SigmaError as error:
            raise evaluator.placed(error, iterators[0]) from None
        rounds: list[Node] = []
        for value in values:
            own = settings if name is None else (*settings, name, value)
            if iterators[1:]:
                with iterating(name, value, evaluator) as inner:
                    rounds.append(level(iterators[1:], inner, own, outer * length))
            else:
                rounds.append(round_of(body, own))
        return List(iterators[0].at, tuple(rounds))

    return level(iterators, evaluator, (), 1)


def evaluated(label: str, rounds: List, evaluator: Evaluator) -> Items:
    with looping(label, len(flattened(rounds)), evaluator.context):
        return evaluator.items(rounds)
