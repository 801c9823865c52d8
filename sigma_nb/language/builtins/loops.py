"""Tables, sums, products and loops."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sigma_nb.language.arguments import Arguments
from sigma_nb.language.elementwise import combined
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.iteration import (
    check_entries,
    check_rounds,
    end_round,
    evaluated,
    iterating,
    looping,
    out_of_dimension,
    progression,
    rounds_of,
    run_of,
)
from sigma_nb.language.registry import Nature, later_builtin
from sigma_nb.language.results import Expression, Items, Result, Thing
from sigma_nb.notation.tree import Given, List, Node, children, first_token, flattened
from sigma_nb.notation.unparse import unparse
from sigma_nb.render.lists import MOST_ROWS, TableAxis

TOPIC = "Loops"


@later_builtin("Table", TOPIC, 2, None, nature=Nature.PROGRAM)
def table(arguments: Arguments) -> Thing:
    """Table[x, {n, max}] lists x for n from 1 to max. Other iterators are {n, min, max, step} and {n, list}.

    Several iterators make nested lists, which show as a table. An iterator is local, and fills an index slot.

    > Table[G[n]**G[n], {n, 0, 2}]
    {-1, 1, 1}
    > Table[G[a]**G[a] + n, {Ten, {4, 11}}, {n, 2}]
    {{5, 6}, {12, 13}}
    """
    evaluator, (body, *iterators) = arguments.evaluator, arguments.nodes
    rounds = rounds_of(body, iterators, evaluator)
    items = _entries("Table", rounds, evaluator)
    items.axes = _axes(rounds, iterators, evaluator)
    return items


def _entries(label: str, rounds: List, evaluator: Evaluator) -> Items:
    """Where the rounds assigned Ten, each entry keeps the dimension that it was made in."""
    context = evaluator.context
    before, items = context.state.dimension, evaluated(label, rounds, evaluator)
    freed = items if context.state.dimension == before else out_of_dimension(items, context)
    assert isinstance(freed, Items)
    return freed


def _axes(rounds: List, iterators: Sequence[Node], evaluator: Evaluator) -> tuple[TableAxis, ...]:
    """The iterators' names and first values, to head the rows and columns, if all rows have the same columns."""
    rows = [[children(each)[1:] for each in flattened(row)[:MOST_ROWS]] for row in rounds.items[:MOST_ROWS]]
    if not rows or not all(rows) or len(iterators) > 2 or len(rows[0][0]) < 2 * len(iterators):
        return ()

    def shown(nodes: Iterable[Node]) -> tuple[Result, ...]:
        return evaluator.context.items(map(evaluator.thing, nodes)).items

    down, *across = [shown(row[0][1] for row in rows), *(shown(x[3] for x in row) for row in rows if iterators[1:])]
    if len({repr(labels) for labels in across}) > 1:
        return ()
    return tuple(TableAxis(unparse(name), labels) for name, labels in zip(rows[0][0][::2], [down, *across]))


def _gathered(operator: str, empty: int, arguments: Arguments) -> Thing:
    evaluator, (body, *iterators) = arguments.evaluator, arguments.nodes
    at, rounds = first_token(body).at, flattened(rounds_of(body, iterators, evaluator))
    entries = _entries("Sum" if operator == "Plus" else "Product", List(at, tuple(rounds)), evaluator)
    return combined(operator, empty, [Given(at, _as_made(entry)) for entry in entries], evaluator)


def _as_made(entry: Result) -> Thing:
    """It is fresh, and may be of another dimension, so it must not be taken for an earlier result."""
    return entry.operand if isinstance(entry, Expression) else entry


@later_builtin("Sum", TOPIC, 2, None, nature=Nature.PROGRAM)
def summed_over(arguments: Arguments) -> Thing:
    """Sum[x, {n, max}] adds up the entries of Table[x, {n, max}]. It needs definite limits.

    A sum over components has no metric in it, unlike one over a repeated index.

    > Sum[c[n] G[n], {n, 2}]
    c[1] G[1] + c[2] G[2]
    """
    return _gathered("Plus", 0, arguments)


@later_builtin("Product", TOPIC, 2, None, nature=Nature.PROGRAM)
def multiplied_over(arguments: Arguments) -> Thing:
    """Product[x, {n, max}] multiplies the entries of Table[x, {n, max}], in order. Matrices need ** and Fold.

    > Product[1 + n x, {n, 2}]
    1 + 3 x + 2 x^2
    """
    return _gathered("Times", 1, arguments)


@later_builtin("Do", TOPIC, 2, None, nature=Nature.PROGRAM)
def do(arguments: Arguments) -> None:
    """Do[x, {n, max}] evaluates x for each n in turn, and has no value. If a round fails, all of them are undone.

    > y = G[]; Do[y = y**G[n], {n, 0, 2}]; y
    G[0,1,2]
    """
    context, (body, *iterators) = arguments.context, arguments.nodes

    def loop(iterators: Sequence[Node], evaluator: Evaluator) -> None:
        name, length, values = run_of(iterators[0], evaluator)
        with looping("Do", length, context):
            for value in values:
                with iterating(name, value, evaluator) as inner:
                    if iterators[1:]:
                        loop(iterators[1:], inner)
                    else:
                        inner.outcome(body)
                end_round(context)

    loop(iterators, arguments.evaluator)


@later_builtin("Range", TOPIC, 1, 3)
def numbers(arguments: Arguments) -> Items:
    """Range[max], Range[min, max] and Range[min, max, step] list the values that such an iterator takes.

    > Range[0, 1, 1/2]
    {0, 1/2, 1}
    """
    evaluator = arguments.evaluator
    _, length, values = progression(arguments.nodes, evaluator)
    check_entries(length, arguments.context)
    check_rounds(length, arguments.context)
    return arguments.context.items(map(evaluator.thing, values))
