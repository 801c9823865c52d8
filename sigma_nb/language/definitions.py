"""Calling what the user defined with `:=`, and pure functions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import islice

from sigma_nb.algebra.model.invariants import symbols_of
from sigma_nb.algebra.model.numbered import with_numbers
from sigma_nb.algebra.model.scalars import symbol
from sigma_nb.algebra.model.value import constant
from sigma_nb.algebra.operations.renaming import rename
from sigma_nb.algebra.operations.sums import with_symbols_replaced
from sigma_nb.errors import LimitError, SigmaError
from sigma_nb.identities.summands import shortened
from sigma_nb.language.bindings import Case, Definition, Function, Source, Variable
from sigma_nb.language.contents import free_indices
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.passing import Argument
from sigma_nb.language.registry import Nature, has_nature
from sigma_nb.language.results import Result, Thing, integer_in
from sigma_nb.language.stand_ins import with_indices_renamed
from sigma_nb.notation.tree import (
    Call,
    Given,
    Name,
    Node,
    children,
    descendants,
    is_assignment,
    is_operation,
    names_among,
    typed_head,
)

_INSIDE = "in the definition of "
_MOST_FORMS_SHOWN = 4


def usage(name: str, definition: Definition) -> str:
    cases = (*islice(definition.exact.values(), _MOST_FORMS_SHOWN), *definition.general)
    more = " or …" * (len(definition.exact) > _MOST_FORMS_SHOWN)
    return f"{name} is defined only as {' or '.join(case.heading(name) for case in cases)}{more}"


def call(name: str, definition: Definition, nodes: Sequence[Node] | None, caller: Evaluator) -> Thing | None:
    """`nodes` is None for a name with no brackets."""
    arguments = [Argument(node, caller) for node in nodes or ()]
    numbers = [number for x in arguments if definition.exact and (number := integer_in(x.value())) is not None]
    is_numbered = bool(numbers) and len(numbers) == len(arguments)
    case = definition.exact.get(tuple(numbers)) if is_numbered else None
    case = case or next((case for case in definition.general if _fits(case, arguments)), None)
    if case is not None:
        return _called(name, case, arguments, caller)
    if is_numbered and not definition.general:  # c[2] stays a symbol after c[1] = 0
        return Operand(constant(symbol(with_numbers(name, numbers))))
    raise SigmaError(usage(name, definition))


def call_function(function: Function, nodes: Sequence[Node], caller: Evaluator) -> Thing | None:
    needed = len(function.case.patterns or ())
    if len(nodes) < needed:
        raise SigmaError(f"the function {shortened(str(function))} needs {needed} arguments, and has {len(nodes)} here")
    # A definition takes the name n as an index whatever its value, as it always has. Here an integer is a component.
    numbers = (integer_in(caller.stored(node)) if isinstance(node, Name) else None for node in nodes)
    given = [node if number is None else Given(node.at, caller.thing(node)) for node, number in zip(nodes, numbers)]
    return _called("", function.case, [Argument(node, caller) for node in given], caller)


def _fits(case: Case, arguments: Sequence[Argument]) -> bool:
    patterns = case.patterns or ()
    if len(patterns) != len(arguments):
        return False
    return all(isinstance(p, str) or integer_in(x.value()) == p for p, x in zip(patterns, arguments))


def _called(name: str, case: Case, arguments: Sequence[Argument], caller: Evaluator) -> Thing | None:
    context, rounds = caller.context, caller.context.rounds
    if name in context.calls:
        context.rounds = 1  # a recursion may remember its results, and so do far less than its loops suggest
    context.depth += 1
    context.calls.append(name)
    try:
        context.limits.check(
            "nesting", context.depth, f"{name or 'a function'} seems to call itself forever: its depth"
        )
        return _evaluate(case, arguments, caller)
    except SigmaError as error:
        # The body was typed elsewhere, so the error is placed at the call.
        plain = isinstance(error, LimitError) or error.cause.startswith(_INSIDE) or not name
        kind = LimitError if isinstance(error, LimitError) else SigmaError
        raise kind(error.cause if plain else f"{_INSIDE}{name}: {error.cause}") from None
    finally:
        context.depth, context.rounds = context.depth - 1, rounds
        context.calls.pop()


def _evaluate(case: Case, arguments: Sequence[Argument], caller: Evaluator) -> Thing | None:
    context, start = caller.context, len(caller.context.assigned)
    own = {pattern: argument for pattern, argument in zip(case.patterns or (), arguments) if isinstance(pattern, str)}
    for blank, argument in own.items():
        argument.take_place(blank, context.depth, own, partial(_needs_name, case.body, blank))
    if any(is_assignment(node) or typed_head(node) == "Print" for node in descendants(x.node for x in arguments)):
        for argument in arguments:  # what they do must be done first, and in order
            argument.value()
    body = caller.reading(Source(caller.text, caller.file, {**case.scope, **own}))
    with context.setting(arguments=[*context.arguments, *own.values()]):
        outcome = _outcome(case, body)
        # An integer is never summed, so where the body summed its stand-in, it must go in as it is.
        hidden = [x for x in own.values() if x.hides_component]
        if outcome is not None and (lost := [x for x in hidden if x.stand_in not in free_indices(outcome)]):
            for argument in lost:
                argument.drop_stand_in()
            outcome = _outcome(case, body)

    def outside(thing: Thing) -> Thing:
        new = {name: x.outer_index() for name in free_indices(thing) for x in own.values() if x.is_behind(name)}
        return with_indices_renamed(thing, new, context)

    for target in dict.fromkeys(context.assigned[start:]):
        if (
            isinstance(stored := context.state.bound(target), Operand | Result)
            and (new := outside(stored)) is not stored
        ):
            context.state.bind(target, new)
    for argument in own.values():
        argument.drop_stand_in()
    if len(context.calls) == 1:
        context.assigned.clear()
    return None if outcome is None else outside(outcome)


def _needs_name(body: Node | Thing, blank: str) -> bool:
    """Whether an integer that is passed for this blank must be put in last, since the body needs a named index.

    Brackets and rules name indices, and the order of terms rests on their names.
    """
    for node in () if isinstance(body, Operand | Result) else descendants([body]):
        is_naming = has_nature(typed_head(node), Nature.NAMES_INDICES)
        if is_naming or is_operation(node, "Part", "Rule", "RuleDelayed"):
            first = node.arguments[:1] if isinstance(node, Call) else children(node)[:1]
            if blank in names_among(first):
                return True
    return False


def _outcome(case: Case, body: Evaluator) -> Thing | None:
    if not isinstance(case.body, Operand | Result):
        return body.outcome(case.body)
    # Its blanks are symbols in it, which must not take the values of names or iterators that are spelt alike.
    context, blanks = body.context, {name: Variable(name, None, 0) for name in body.scope}
    with context.setting(variables={**context.variables, **blanks}):
        stored = context.current(case.body)
        return context.each(stored, partial(_with_arguments, body=body)) if blanks else stored


def _with_arguments(operand: Operand, body: Evaluator) -> Operand:
    value, style, space = operand.value, operand.style, body.context.space
    new = {name: body.index(Name(0, name)) for name in body.scope if name in value.free_names}
    scalars = {}
    for name in symbols_of(value).intersection(body.scope):
        passed = body.operand(Name(0, name))
        scalars[name], value = body.as_scalar(passed, Name(0, name)), value.inheriting(passed.value.traits)
        style = style.merged(passed.style.in_a_scalar)
    return operand.with_value(rename(with_symbols_replaced(value, scalars, space.limits), new, space)).with_style(style)
