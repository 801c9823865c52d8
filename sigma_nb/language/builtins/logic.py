"""Comparisons and tests."""

from __future__ import annotations

from collections.abc import Iterator
from operator import ge, gt, le, lt

from sigma_nb.algebra.model.invariants import plain_symbols
from sigma_nb.algebra.model.polynomials import sign_of
from sigma_nb.algebra.model.scalars import NUMBERS
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.bindings import Head
from sigma_nb.language.contents import contents, operands_in
from sigma_nb.language.context import Context
from sigma_nb.language.elementwise import with_lists
from sigma_nb.language.equations import Combination
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import Nature, later_builtin, operator
from sigma_nb.language.results import Thing, Truth, scalar_in
from sigma_nb.language.rules import Rule
from sigma_nb.language.stand_ins import without_stand_ins
from sigma_nb.notation.tree import ORDERINGS, Given, Node, Operation, first_token, is_operation, names_among, ungrouped
from sigma_nb.render.letters import names_written

TOPIC = "Tests"

_HOLDS = {"Less": lt, "LessEqual": le, "Greater": gt, "GreaterEqual": ge}


def as_truth(thing: Thing, node: Node, evaluator: Evaluator) -> Truth:
    if not isinstance(thing, Truth):
        hint = "; == asks whether two things are equal" * is_operation(ungrouped(node), "Set")
        raise evaluator.error(first_token(node), f"True or False is needed here, as from n < 3 or x == y{hint}")
    return thing


def verdict(node: Node, evaluator: Evaluator) -> Truth:
    """With no notes on how it is known."""
    with evaluator.context.setting(is_explaining=False):
        return as_truth(evaluator.thing(node), node, evaluator)


@operator(*ORDERINGS)
def ordered(node: Operation, evaluator: Evaluator) -> Truth:
    links = [node]
    while is_operation(earlier := links[0].operands[0], *ORDERINGS):
        links.insert(0, earlier)
    scalars = [evaluator.scalar(side) for side in (links[0].operands[0], *(link.operands[1] for link in links))]
    holds = True
    for link, left, right in zip(links, scalars, scalars[1:]):
        if (sign := sign_of(left - right)) is None:
            names = plain_symbols(left - right)
            raise evaluator.error(
                link,
                f"{ORDERINGS[link.operator]} compares real numbers"
                + (f", and {names[0]} has no value" if names else ""),
            )
        holds = holds and _HOLDS[link.operator](sign, 0)
    return Truth(holds)


@operator("Unequal")
def unequal(node: Operation, evaluator: Evaluator) -> Truth:
    return Combination("Not", [verdict(node._replace(operator="Equal"), evaluator)])


@operator("Not")
def negated(node: Operation, evaluator: Evaluator) -> Truth:
    return Combination("Not", [verdict(node.operands[0], evaluator)])


@operator("And", "Or")
def connected(node: Operation, evaluator: Evaluator) -> Truth:
    """It stops at the operand that decides it, unless that is an equation that a rule or Solve may yet need."""
    parts: list[Truth] = []
    for operand in node.operands:
        parts.append(part := as_truth(evaluator.thing(operand), operand, evaluator))
        is_final = not evaluator.context.is_explaining or all(
            isinstance(scalar_in(x), NUMBERS) for x in operands_in(part)
        )
        if bool(part) == (node.operator == "Or") and is_final:
            break
    return Combination(node.operator, parts)


@later_builtin("And", TOPIC, 0, None, nature=Nature.PROGRAM)
def all_of(arguments: Arguments) -> Thing | None:
    """And[p, q, …], or p && q, is True if all of them are.

    > And @@ Table[G[n]**G[n] == 1, {n, 9}]
    True
    """
    return connected(Operation(arguments.call.at, "And", arguments.nodes), arguments.evaluator)


@later_builtin("Or", TOPIC, 0, None, nature=Nature.PROGRAM)
def any_of(arguments: Arguments) -> Thing | None:
    """Or[p, q, …], or p || q, is True if any of them is.

    > 1 > 2 || 1 != 2
    True
    """
    return connected(Operation(arguments.call.at, "Or", arguments.nodes), arguments.evaluator)


@later_builtin("Not", TOPIC, nature=Nature.PROGRAM)
def opposite(arguments: Arguments) -> Thing | None:
    """Not[p], or !p, is True if p is False.

    > !FreeQ[m G[a], m]
    True
    """
    return negated(Operation(arguments.call.at, "Not", arguments.nodes), arguments.evaluator)


def _has_parity(parity: int, arguments: Arguments) -> Truth:
    scalar = arguments.evaluator.scalar(arguments.nodes[0])
    if not isinstance(scalar, NUMBERS):
        raise arguments.error(0, "only a number is even or odd, and this has no numeric value")
    return Truth(scalar.denominator == 1 and scalar.numerator % 2 == parity)


@later_builtin("EvenQ", TOPIC)
@with_lists
def is_even(arguments: Arguments) -> Truth:
    """EvenQ[n] says whether a number is an even integer.

    > Select[Range[5], EvenQ]
    {2, 4}
    """
    return _has_parity(0, arguments)


@later_builtin("OddQ", TOPIC)
@with_lists
def is_odd(arguments: Arguments) -> Truth:
    """OddQ[n] says whether a number is an odd integer.

    > OddQ[Ten]
    False
    """
    return _has_parity(1, arguments)


@later_builtin("FreeQ", TOPIC, 2, 2, nature=Nature.PROGRAM)
def is_free_of(arguments: Arguments) -> Truth:
    """FreeQ[x, name] says whether x is written without that symbol, tensor, spinor, free index or kind of matrix.

    > {FreeQ[G[a]**G[b], Eta], FreeQ[c[1] G[a], c], FreeQ[c[1] G[a], c[2]]}
    {False, False, True}
    """
    evaluator, context, subject = arguments.evaluator, arguments.context, arguments.thing(0)
    given = Given(first_token(arguments.nodes[1]).at, arguments.thing(1))
    if (name := evaluator.meaning(given).name) is None:
        cause = "FreeQ looks for a bare name with no value, such as m, H or Epsilon; Coefficient takes indices too"
        raise evaluator.error(given, cause)
    if not isinstance(subject, Operand) and not subject.holds_values and not isinstance(subject, Head | Truth):
        evaluator.as_operand(subject, arguments.nodes[0])
    return Truth(name not in _written_names(without_stand_ins(subject, context), context))


def _written_names(thing: Thing, context: Context) -> Iterator[str]:
    if isinstance(thing, Operand):
        operand = context.normal(thing)
        yield from names_written(operand.value, context.space.of(operand.value), operand.style)
        return
    if isinstance(thing, Head | Rule):
        yield from [thing.name] if isinstance(thing, Head) else names_among([thing.left])
    for inner in contents(thing):
        yield from _written_names(inner, context)
