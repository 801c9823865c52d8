"""A derivation of a value, or of the verdict on an equation, put together from what was done on the way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from sigma_nb.algebra.space import Space
from sigma_nb.errors import LimitError, SigmaError
from sigma_nb.language.comparing import Sides
from sigma_nb.language.context import PRODUCTS_REMEMBERED, Context
from sigma_nb.language.equations import Equation, read, read_all
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.explanation.equations import Solution, equation_rows
from sigma_nb.language.explanation.narrator import Narrator
from sigma_nb.language.explanation.products import ProductSteps
from sigma_nb.language.explanation.rows import Derivation, Row, inserted
from sigma_nb.language.explanation.tracing import Event, Tracer
from sigma_nb.language.invariants import as_scalar
from sigma_nb.language.results import Expression, Items
from sigma_nb.language.rules import Rule
from sigma_nb.notation.tree import Call, Group, Node, Operation
from sigma_nb.notation.unparse import unparse

_MOST_ROWS = 120


def derive(node: Node, evaluator: Evaluator) -> Derivation:
    while isinstance(node, Group):
        node = node.body
    context = evaluator.context
    called = unparse(node.head) if isinstance(node, Call) else node.operator if isinstance(node, Operation) else ""
    solutions = evaluator.thing(node) if called == "Solve" else None
    tracer = Tracer(context, evaluator.text, evaluator.file, evaluator.scope)
    if isinstance(solutions, Items) and isinstance(node, Call):
        return _of_solve(read_all(node.arguments[0], tracer), solutions, tracer)
    is_equation = called in ("Equal", "Distinct") and not (isinstance(node, Call) and len(node.arguments) != 2)
    thing = Equation(read(node, tracer)[0], context) if is_equation else tracer.thing(node)
    if isinstance(thing, Equation):
        rows = _rows(tracer, thing.sides.space, [thing.sides], {} if thing.holds else None)
        return Derivation(_with_brackets_explained([*rows, Row(f"So the equation is {thing}.")]), thing)
    result = context.expression(tracer.as_value(thing, node))
    rows = _rows(tracer, result.space)
    shown, more, _ = Expression(result.value, result.space, is_compact=not result.value.form).preview
    last = Row("Result:" if rows else "No matrices are multiplied here:", shown, more)
    is_shown_already = rows and rows[-1][1:] == last[1:]
    return Derivation(_with_brackets_explained(rows if is_shown_already else [*rows, last]), result)


def _of_solve(equations: list[Sides], solutions: Items, tracer: Tracer) -> Derivation:
    space = equations[0].space if equations else tracer.context.space
    rules = [rule for each in solutions.items if isinstance(each, Items) for rule in each.items]
    solution = {unparse(x.left): as_scalar(x.right_value(tracer), space) for x in rules if isinstance(x, Rule)}
    rows = _rows(tracer, space, equations, solution if solutions.items else None)
    for count, (name, value) in enumerate(solution.items()):
        rows.append(Row("" if count else "Solving gives", inserted(value), left=inserted(name)))
    if not solution:
        rows.append(Row("So it always holds." if solutions.items else "So there is no solution."))
    return Derivation(_with_brackets_explained(rows), solutions)


def _rows(tracer: Tracer, space: Space, equations: Sequence[Sides] = (), solution: Solution = None) -> list[Row]:
    narrator = Narrator(_aside(tracer.context), space)
    sections: list[tuple[Row | None, list[Row]]] = []  # a product has a start
    for event in _latest(tracer.events(), tracer.context):
        if callable(event):
            sections.append((None, _told(event(narrator))))
        elif rows := _told((product := ProductSteps(event, narrator)).rows()):
            sections.append((product.start, rows))
    sections += [(None, _told(equation_rows(sides, solution, narrator))) for sides in equations]
    rows = list(_numbered(sections))
    return rows if len(rows) <= _MOST_ROWS else [*rows[:_MOST_ROWS], Row("The further steps are left out.")]


def _aside(context: Context) -> Context:
    """One whose notes and products are not the user's."""
    return Context(context.state, context.base, None, None)


def _latest(events: list[Event], context: Context) -> list[Event]:
    products = [place for place, event in enumerate(events) if not callable(event)]
    if len(products) < PRODUCTS_REMEMBERED:
        return events[-_MOST_ROWS:]
    context.note(f"only the last {PRODUCTS_REMEMBERED} products behind a value are shown")
    return events[products[-PRODUCTS_REMEMBERED] :][-_MOST_ROWS:]


def _told(rows: Iterable[Row]) -> list[Row]:
    """Showing a step can take more than doing it did, and that must not cost the result."""
    told: list[Row] = []
    try:
        for row in islice(rows, _MOST_ROWS + 1):
            told.append(row)
    except LimitError:
        told.append(Row("The rest of this step has too many terms to show."))
    except SigmaError:
        told.append(Row("The rest of this step cannot be shown."))
    return told


def _numbered(sections: list[tuple[Row | None, list[Row]]]) -> Iterator[Row]:
    count, number = sum(start is not None for start, _ in sections), 0
    for start, rows in sections:
        if start is not None:
            number += 1
            opening = f"For product {number} of {count}, start from" if count > 1 else "Start from"
            yield start._replace(remark=f"{opening}{start.remark or ':'}")
        yield from rows


def _with_brackets_explained(rows: list[Row]) -> list[Row]:
    for place, row in enumerate(rows):
        if any(term.brackets for term in (*(row.terms or ()), *(row.left or ()))):
            remark = Row("(a bracket sums over the orders of its indices, with signs and no 1/n!)")
            return [*rows[: place + 1], remark, *rows[place + 1 :]]
    return rows
