"""Functions of lists. Most of them take a sum as the list of its terms."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from sigma_nb.algebra.engine.hidden import is_unit_multiple, without_unit
from sigma_nb.algebra.model.invariants import plain_symbols
from sigma_nb.algebra.model.polynomials import summands_of
from sigma_nb.algebra.model.scalars import Scalar, symbol_name
from sigma_nb.algebra.model.value import Value, as_constant
from sigma_nb.errors import SigmaError
from sigma_nb.identities.summands import shortened
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.bindings import Function
from sigma_nb.language.builtins.logic import as_truth
from sigma_nb.language.contents import operands_in
from sigma_nb.language.elementwise import combined
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.iteration import check_entries, evaluated, looping, round_of
from sigma_nb.language.operand import Operand
from sigma_nb.language.positions import integers
from sigma_nb.language.registry import Nature, later_builtin, operator
from sigma_nb.language.results import Items, Result, Thing, is_sum, operand_of, scalar_in
from sigma_nb.notation.tree import Call, Given, List, Name, Node, Number, Operation, first_token

TOPIC = "Lists"


def _function(node: Node, evaluator: Evaluator) -> Callable[..., Node]:
    """Gives the call of the function that `node` is, on any things."""
    head = Given(first_token(node).at, evaluator.thing(node))
    name, binding = evaluator.meaning(head)
    if name is None and not isinstance(binding, Function):
        raise evaluator.error(head, "a function is needed here: a name such as Tr, or a body with # that ends in &")
    return lambda *things: Call(head.at, head, tuple(Given(head.at, thing) for thing in things))


def _summands(thing: Thing, node: Node, evaluator: Evaluator) -> tuple[Operand, list[Result]]:
    """Zero with the indices of a sum, and the terms of that sum. A polynomial that stands alone is a sum too."""
    context = evaluator.context
    whole = context.expression(evaluator.as_operand(thing, node))
    check_entries(len(whole), context)
    summands: list[Result] = []
    for term in whole:
        scalar = as_constant(without_unit(term.value) if is_unit_multiple(term.value) else term.value)
        values = () if scalar is None else [_with_scalar(term.value, each) for each in summands_of(scalar)]
        summands += [context.expression(term.operand.with_value(value)) for value in values] or [term]
    if (
        len(summands) == 1
        and (scalar := scalar_in(whole)) is not None
        and plain_symbols(scalar)
        and not symbol_name(scalar)
    ):
        context.warn(f"{shortened(repr(whole))} counts as a sum of one term, and is not taken apart into its factors")
    return whole.operand.with_value(whole.value.with_parts({})), summands


def _with_scalar(value: Value, scalar: Scalar) -> Value:
    """For a value that is just a scalar, or that times the unit."""
    return value.with_patterns({layout: {(): scalar} for layout in value.parts})


def _levels(nodes: Sequence[Node], default: int, evaluator: Evaluator) -> Sequence[int]:
    """What n, {n} or Infinity asks for."""
    if nodes and isinstance(nodes[0], Name) and evaluator.meaning(nodes[0]) == ("Infinity", None):
        return range(1, evaluator.context.limits.nesting + 1)
    chosen = integers(nodes[0], evaluator) if nodes else [default]
    if chosen < 0 if isinstance(chosen, int) else len(chosen) != 1 or chosen[0] < 0:
        raise evaluator.error(nodes[0], "a level is {n}, or n for those from 1 to n")
    return range(1, chosen + 1) if isinstance(chosen, int) else chosen


def _at_level(thing: Thing, level: int, call: Callable[[Thing], Node], at: int) -> Node:
    if not level:
        return round_of(call(thing))
    if not isinstance(thing, Items):
        raise SigmaError("this list is not nested as deeply as that level")
    return List(at, tuple(_at_level(item, level - 1, call, at) for item in thing))


def _one_level(nodes: Sequence[Node], default: int, evaluator: Evaluator) -> int:
    levels = _levels(nodes, default, evaluator)
    if len(levels) != 1:
        raise evaluator.error(nodes[0], "give one level, as {2}")
    return levels[0]


@operator("Map", "Apply", "MapApply")
def infix(node: Operation, evaluator: Evaluator) -> Thing | None:
    level = [List(node.at, (Number(node.at, 1),))] if node.operator == "MapApply" else []
    function = mapped_over if node.operator == "Map" else applied
    return function(Arguments(Call(node.at, Name(node.at, node.operator), (*node.operands, *level)), evaluator))


@later_builtin("Map", TOPIC, 2, 3, nature=Nature.PROGRAM)
def mapped_over(arguments: Arguments) -> Thing:
    """Map[f, list], or f /@ list, applies f to each item. Map[f, table, {2}] goes one level deeper.

    On a sum it applies f to each term, and on an equation to each side.

    > Map[G[m]**#**G[m] &, {G[a], G[a,b]}]
    {-8 G[a], 6 G[a,b]}
    """
    evaluator, node = arguments.evaluator, arguments.nodes[1]
    call, subject = _function(arguments.nodes[0], evaluator), arguments.thing(1)
    level = _one_level(arguments.nodes[2:], 1, evaluator)
    if isinstance(subject, Items) or level != 1:
        rounds = _at_level(subject, level, call, node.at)
        if not isinstance(rounds, List) or not isinstance(subject, Items):
            return evaluator.thing(call(subject))
        return subject.with_items(evaluated("Map", rounds, evaluator).items)
    if not is_sum(subject):
        return arguments.context.each(subject, lambda operand: evaluator.thing(call(operand)))
    terms = evaluated(
        "Map", List(node.at, tuple(round_of(call(x)) for x in _summands(subject, node, evaluator)[1])), evaluator
    )
    return combined("Plus", 0, [Given(node.at, term) for term in terms], evaluator)


@later_builtin("Apply", TOPIC, 2, 3, nature=Nature.PROGRAM)
def applied(arguments: Arguments) -> Thing | None:
    """Apply[f, list], or f @@ list, is f with the items as its arguments. f @@@ table does that to each row.

    List @@ x lists the terms of a sum.

    > Apply[G, Table[d[i], {i, 3}]]
    G[d[1],d[2],d[3]]
    """
    evaluator, node = arguments.evaluator, arguments.nodes[1]
    call, subject = _function(arguments.nodes[0], evaluator), arguments.thing(1)

    def on_parts(whole: Thing) -> Node:
        return call(*(whole if isinstance(whole, Items) else _summands(whole, node, evaluator)[1]))

    if not (level := _one_level(arguments.nodes[2:], 0, evaluator)):
        return evaluator.outcome(on_parts(subject))
    rounds = _at_level(subject, level, on_parts, node.at)
    assert isinstance(rounds, List)
    return evaluated("Apply", rounds, evaluator)


@later_builtin("Fold", TOPIC, 2, 3, nature=Nature.PROGRAM)
def fold(arguments: Arguments) -> Thing:
    """Fold[f, x, {a, b}] is f[f[x, a], b]. Without x, it starts from the first item.

    > Fold[#1**G[#2] &, G[], {0, 1, 0}]
    G[1]
    """
    evaluator, context = arguments.evaluator, arguments.context
    call = _function(arguments.nodes[0], evaluator)
    things = [*map(evaluator.thing, arguments.nodes[1:-1]), *evaluator.items(arguments.nodes[-1])]
    if not things:
        raise arguments.error(1, "Fold needs a first value, or a list that is not empty")
    folded = things[0]
    with looping("Fold", len(things) - 1, context):
        for item in things[1:]:
            folded = evaluator.thing(round_of(call(folded, item)))
    return folded


@later_builtin("Total", TOPIC, 1, 2)
def total_of(arguments: Arguments) -> Thing:
    """Total[list] adds up the items. Total[table, 2] adds all entries, and Total[table, {2}] those of each row.

    > Total[2 {1, 2} + {3, 4}]
    13
    """
    evaluator, at = arguments.evaluator, arguments.nodes[0].at
    items, levels = evaluator.items(arguments.nodes[0]), _levels(arguments.nodes[1:], 1, evaluator)

    def summed(thing: Result, level: int) -> Thing:
        if not isinstance(thing, Items):
            return thing
        parts = [summed(item, level + 1) for item in thing]
        return (
            combined("Plus", 0, [Given(at, x) for x in parts], evaluator)
            if level in levels
            else arguments.context.items(parts)
        )

    return summed(items, 1)


@later_builtin("Join", TOPIC, 0, None)
def join(arguments: Arguments) -> Items:
    """Join[list1, list2, …] is one list with the items of all of them.

    > Join[{1}, {2, {3}}]
    {1, 2, {3}}
    """
    return arguments.context.items([item for node in arguments.nodes for item in arguments.evaluator.items(node)])


@later_builtin("Flatten", TOPIC, 1, 2)
def flatten(arguments: Arguments) -> Items:
    """Flatten[list] removes the braces inside a list, and Flatten[list, n] those of the first n levels.

    > Flatten[{{1, {2}}, {3}}, 1]
    {1, {2}, 3}
    """
    items = arguments.evaluator.items(arguments.nodes[0])
    if arguments.nodes[1:] and isinstance(arguments.nodes[1], List):
        raise arguments.error(1, "give the number of levels, without braces")
    levels = _levels(arguments.nodes[1:], 1, arguments.evaluator) if arguments.nodes[1:] else range(items.depth)

    def entries(items: Items, level: int) -> Iterator[Result]:
        for item in items:
            yield from entries(item, level + 1) if isinstance(item, Items) and level in levels else [item]

    return arguments.context.items(entries(items, 1))


@later_builtin("Select", TOPIC, 2, 3, nature=Nature.PROGRAM)
def select(arguments: Arguments) -> Thing:
    """Select[list, test] keeps the items for which the test is True, and Select[list, test, n] the first n of those.

    Of a sum it keeps the terms that pass.

    > Declare[k, Vector]; Select[k[a] + m G[a], FreeQ[#, k] &]
    m G[a]
    """
    evaluator, context, (node, test, *most) = arguments.evaluator, arguments.context, arguments.nodes
    subject, call = arguments.thing(0), _function(test, evaluator)
    zero, items = (None, subject.items) if isinstance(subject, Items) else _summands(subject, node, evaluator)
    with context.setting(is_explaining=False):
        verdicts = evaluated("Select", List(node.at, tuple(round_of(call(item)) for item in items)), evaluator)
    kept = [item for item, verdict in zip(items, verdicts) if as_truth(verdict, test, evaluator)]
    kept = kept[: max(evaluator.integer(most[0]), 0)] if most else kept
    return context.items(kept) if zero is None else context.add([zero, *map(operand_of, kept)])


@later_builtin("List", TOPIC, 0, None)
def list_of(arguments: Arguments) -> Items:
    """List[x, y, …] is {x, y, …}.

    > List @@ (G[a]**G[b])
    {Eta[a,b], G[a,b]}
    """
    return arguments.evaluator.items(List(arguments.call.at, arguments.nodes))


@later_builtin("Plus", TOPIC, 0, None)
def plus(arguments: Arguments) -> Thing:
    """Plus[x, y, …] is x + y + ….

    > Plus @@ Range[4]
    10
    """
    return combined("Plus", 0, arguments.nodes, arguments.evaluator)


@later_builtin("Times", TOPIC, 0, None)
def times(arguments: Arguments) -> Thing:
    """Times[x, y, …] is x y ….

    > Times @@ Range[4]
    24
    """
    return combined("Times", 1, arguments.nodes, arguments.evaluator)


@later_builtin("NonCommutativeMultiply", TOPIC, 0, None)
def chain_of(arguments: Arguments) -> Thing:
    """NonCommutativeMultiply[x, y, …] is x**y**….

    > NonCommutativeMultiply @@ Table[G[n], {n, 0, 3}]
    G[0,1,2,3]
    """
    return combined("Chain", 1, arguments.nodes, arguments.evaluator)


@later_builtin("MatrixForm", TOPIC)
def matrix_form(arguments: Arguments) -> Thing:
    """MatrixForm[table] shows a list of rows as a matrix, and any other list as a column. It is still that list.

    > MatrixForm[Table[Eta[m,n], {m, 0, 1}, {n, 0, 1}]]
    {{-1, 0}, {0, 1}}
    """
    thing = arguments.thing(0)
    if not isinstance(thing, Items):
        if any(operand.value.hidden for operand in operands_in(thing)):
            arguments.context.note("MatrixForm lays out lists; the entries of a sigma matrix would depend on a basis")
        return thing
    matrix = Items(thing.items)
    matrix.is_matrix = True
    return matrix
