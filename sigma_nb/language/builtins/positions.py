"""Taking terms, or the items of a list, by position and by rank."""

from __future__ import annotations

from collections.abc import Sequence

from sigma_nb.algebra.listing.style import Form
from sigma_nb.algebra.model.value import constant
from sigma_nb.algebra.operations.ranks import with_rank
from sigma_nb.errors import SigmaError
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.bindings import Passed
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.positions import integers, offset, offsets, span
from sigma_nb.language.registry import builtin, operator
from sigma_nb.language.results import Expression, Items, Thing, integer_in
from sigma_nb.notation.tree import Name, Node, Number, Operation, is_operation

TOPIC = "Terms"


def _sequence(node: Node, evaluator: Evaluator) -> Items | Expression:
    return _as_sequence(evaluator.thing(node), node, evaluator)


def _as_sequence(thing: Thing, node: Node, evaluator: Evaluator) -> Items | Expression:
    return thing if isinstance(thing, Items) else evaluator.context.expression(evaluator.as_operand(thing, node))


def _count(sequence: Items | Expression) -> int:
    return len(sequence) if isinstance(sequence, Items) else sequence.terms.count


def _taken(sequence: Items | Expression, chosen: int | Sequence[int], evaluator: Evaluator) -> Thing:
    if isinstance(sequence, Items):
        return sequence[chosen] if isinstance(chosen, int) else Items([sequence[place] for place in chosen])
    chosen = [chosen] if isinstance(chosen, int) else chosen
    if isinstance(chosen, range) or len(set(chosen)) == len(chosen):
        return sequence.taken(chosen).operand
    return evaluator.context.add([sequence.taken([place]).operand for place in chosen])


def _named_list(node: Node, evaluator: Evaluator) -> Items | None:
    """As it was stored. Bringing it all up to date for one item would make a loop over it quadratic."""
    if not isinstance(node, Name):
        return None
    passed = evaluator.scope.get(node.text)
    thing = passed.thing(evaluator.context.state.dimension) if isinstance(passed, Passed) else evaluator.stored(node)
    return thing if isinstance(thing, Items) else None


@operator("Part")
def part(node: Operation, evaluator: Evaluator) -> Thing:
    whole, *positions = node.operands
    while is_operation(whole, "Part") and all(
        isinstance(x, Number) or _holds_integer(x, evaluator) for x in whole.operands[1:]
    ):
        whole, *positions = *whole.operands, *positions

    def taken(thing: Thing, positions: Sequence[Node], is_stored: bool) -> Thing:
        if is_stored and not (positions and isinstance(thing, Items)):
            return taken(evaluator.as_named(thing, whole), positions, False)
        if not positions:
            return thing
        sequence = _as_sequence(thing, whole, evaluator)
        chosen = offsets(positions[0], _count(sequence), evaluator)
        if isinstance(chosen, int) or not isinstance(sequence, Items):
            return taken(_taken(sequence, chosen, evaluator), positions[1:], is_stored)
        return evaluator.context.items(taken(sequence[place], positions[1:], is_stored) for place in chosen)

    stored = _named_list(whole, evaluator)
    return taken(evaluator.thing(whole) if stored is None else stored, positions, stored is not None)


def _holds_integer(node: Node, evaluator: Evaluator) -> bool:
    """Whether it is a name that holds an integer, so that x[[node]][[n]] is x[[node, n]]."""
    return isinstance(node, Name) and integer_in(evaluator.stored(node)) is not None


@operator("Span")
def stray_span(node: Operation, evaluator: Evaluator) -> Thing:
    raise SigmaError("a span belongs in double brackets, as in x[[2;;5]]")


def _end(arguments: Arguments, position: int) -> Thing:
    sequence = _sequence(arguments.nodes[0], arguments.evaluator)
    return _taken(sequence, offset(position, _count(sequence)), arguments.evaluator)


@builtin("First", TOPIC)
def first(arguments: Arguments) -> Thing:
    """First[x] is the first term of x. x[[3]], x[[{1,4}]] and x[[2;;5]] take any others.

    > First[S[a]**SB[b]]
    -Eta[a,b]
    """
    return _end(arguments, 1)


@builtin("Last", TOPIC)
def last(arguments: Arguments) -> Thing:
    """Last[x] is the last term of x, which has the highest rank.

    > Last[SB[e,f,g]**S[a,b,c]]
    -S[a,b,c,e,f,g]
    """
    return _end(arguments, -1)


def _run(arguments: Arguments, count: int) -> range:
    node, evaluator = arguments.nodes[1], arguments.evaluator
    if isinstance(node, Operation) and node.operator == "Span":
        chosen = offsets(node, count, evaluator)
        assert isinstance(chosen, range)
        return chosen
    bounds = integers(node, evaluator)
    if isinstance(bounds, int):
        return span(1, bounds, 1, count) if bounds >= 0 else span(bounds, -1, 1, count)
    if not 1 <= len(bounds) <= 3:
        raise arguments.error(1, "give a number of terms, or {first, last}")
    return span(bounds[0], bounds[:2][-1], bounds[2] if bounds[2:] else 1, count)


@builtin("Take", TOPIC, 2, 2)
def take(arguments: Arguments) -> Thing:
    """Take[x, n] is the first n terms of x, Take[x, -n] the last n, and Take[x, {m, n}] those from m to n.

    > Take[G[a]**G[b,c], 2]
    -Eta[a,c] G[b] + Eta[a,b] G[c]
    """
    sequence = _sequence(arguments.nodes[0], arguments.evaluator)
    return _taken(sequence, _run(arguments, _count(sequence)), arguments.evaluator)


@builtin("Drop", TOPIC, 2, 2)
def drop(arguments: Arguments) -> Thing:
    """Drop[x, n] is x without the terms of Take[x, n].

    > Drop[G[a]**G[b,c], 2]
    G[a,b,c]
    """
    sequence = _sequence(arguments.nodes[0], arguments.evaluator)
    count = _count(sequence)
    dropped = _run(arguments, count)
    arguments.context.limits.check("terms", count, f"writing out {count:,} terms")
    return _taken(sequence, [place for place in range(count) if place not in dropped], arguments.evaluator)


@builtin("Length", TOPIC)
def length(arguments: Arguments) -> Operand:
    """Length[x] is the number of terms of x, or of items in a list.

    > Length[G[a,b,c,d,e]**G[f,g,h,i,j]]
    1546
    """
    node, evaluator = arguments.nodes[0], arguments.evaluator
    return Operand(constant(_count(_named_list(node, evaluator) or _sequence(node, evaluator))))


@builtin("Rank", TOPIC, 2, 2)
def of_rank(arguments: Arguments) -> Thing:
    """Rank[x, k] is the terms of x whose matrix has rank k, and Rank[x, {k, l}] those of rank k or l.

    Where a term has several matrices, the one with hidden indices counts if there is one, and otherwise any.

    > Rank[SB[e,f,g]**S[a,b,c], 6]
    -S[a,b,c,e,f,g]
    """
    context, thing, chosen = arguments.context, arguments.thing(0), integers(arguments.nodes[1], arguments.evaluator)
    ranks = {chosen} if isinstance(chosen, int) else set(chosen)
    if any(rank < 0 for rank in ranks):
        raise arguments.error(1, "a rank cannot be negative")

    def taken(operand: Operand) -> Operand:
        value = context.normal(operand).value
        return operand.with_value(with_rank(value, ranks, context.space.of(value), Form.DUAL in operand.style.forms))

    return context.each(thing, taken)
