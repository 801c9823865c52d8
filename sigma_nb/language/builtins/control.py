"""Conditions, local names, and functions with no name."""

from __future__ import annotations

from contextlib import ExitStack

from sigma_nb.algebra.model.invariants import plain_symbols
from sigma_nb.algebra.model.space import SYMBOLIC
from sigma_nb.algebra.model.value import as_constant
from sigma_nb.algebra.operations.dimensions import check_dimension
from sigma_nb.identities.summands import shortened
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.bindings import Case, Function, Variable, captured
from sigma_nb.language.builtins.logic import verdict
from sigma_nb.language.contents import contents
from sigma_nb.language.equations import Combination, Equation
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.iteration import check_local, out_of_dimension
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import Nature, later_builtin, operator
from sigma_nb.language.results import Thing, integer_in
from sigma_nb.language.spelling import text_of
from sigma_nb.notation.scoping import slot_names
from sigma_nb.notation.tree import List, Name, Node, Operation, first_token, flattened, is_operation
from sigma_nb.notation.unparse import unparse

TOPIC = "Programs"


@later_builtin("If", TOPIC, 2, 3, nature=Nature.PROGRAM)
def conditional(arguments: Arguments) -> Thing | None:
    """If[test, x, y] is x if the test is True and y if it is False. Only that one is evaluated.

    > f[n_] := If[n < 2, 1, n f[n - 1]]; f[5]
    120
    """
    test, *branches = arguments.nodes
    truth = verdict(test, arguments.evaluator)
    equations = [truth, *contents(truth)] if isinstance(truth, Combination) else [truth]
    for equation in equations:
        if isinstance(equation, Equation) and not equation and (names := _open_symbols(equation)):
            arguments.context.note(
                f"in If, {shortened(unparse(test))} was decided for a general value of {', '.join(names)}"
            )
    chosen = branches[0 if truth else 1 :][:1]
    return arguments.evaluator.outcome(chosen[0]) if chosen else None


def _open_symbols(equation: Equation) -> list[str]:
    """Those of an equation between plain scalars, which some of their values may satisfy."""
    scalar = as_constant(equation.sides.difference())
    return [] if scalar is None else plain_symbols(scalar)


def _locals(arguments: Arguments, is_module: bool) -> dict[str, Thing | None]:
    """Each name of the first argument, with its value if it is given one. Those are found outside the block."""
    evaluator = arguments.evaluator
    found: dict[str, Thing | None] = {}
    form = "{x, y = 1}" if is_module else "{x = 1, y = 2}"
    if not isinstance(arguments.nodes[0], List):
        raise arguments.error(0, f"the local names come first, in braces, as {form}")
    for item in arguments.nodes[0].items:
        name, value = item.operands if is_operation(item, "Set") else (item, None)
        if not isinstance(name, Name) or (value is None and not is_module):
            raise evaluator.error(first_token(item), f"list the local names as {form}")
        check_local(name, evaluator)
        if name.text in found:
            raise evaluator.error(name, f"the local name {name.text} is listed twice")
        start = len(arguments.context.products)
        thing = None if value is None else evaluator.thing(value)
        found[name.text] = arguments.context.kept(thing, start) if isinstance(thing, Operand) else thing
    return found


def _unique(name: str, number: int) -> str:
    stem = name.rstrip("'")
    return f"{stem}${number}{name[len(stem) :]}"


def _block(arguments: Arguments, is_module: bool) -> Thing | None:
    context, state, values = arguments.context, arguments.context.state, _locals(arguments, is_module)
    state.modules += is_module
    scope = {
        name: Variable(
            _unique(name, state.modules) if is_module else name, value, state.transaction_number, not is_module
        )
        for name, value in values.items()
        if name != "Ten"
    }
    seen = {**context.variables, **{local.name: local for local in scope.values() if is_module}}
    with ExitStack() as stack:
        stack.enter_context(context.setting(variables=seen))
        if "Ten" in values:
            stack.enter_context(
                state.in_dimension(SYMBOLIC if values["Ten"] is None else check_dimension(integer_in(values["Ten"])))
            )
        outcome = arguments.evaluator.inside(scope).outcome(arguments.nodes[1])
        if "Ten" not in values or outcome is None:
            return outcome
        outcome = context.normal(outcome) if isinstance(outcome, Operand) else outcome
    return out_of_dimension(outcome, context)


@later_builtin("Module", TOPIC, 2, 2, nature=Nature.PROGRAM)
def module(arguments: Arguments) -> Thing | None:
    """Module[{x, y = 1}, body] evaluates the body with variables of its own. Separate its steps with ;.

    A variable with no value is a new symbol or index, such as x$3.

    > t = 1; f[x_] := Module[{t}, t = x**x; Tr[t]]
    > {f[G[0]], t}
    {-32, 1}
    """
    return _block(arguments, is_module=True)


@later_builtin("With", TOPIC, 2, 2, nature=Nature.PROGRAM)
def with_constants(arguments: Arguments) -> Thing | None:
    """With[{x = 1}, body] evaluates the body with that value wherever x is typed in it, in index slots too.

    > With[{n = 0, Ten = 4}, G[a]**G[n]**G[a]]
    -2 G[0]
    """
    return _block(arguments, is_module=False)


def _function(parameters: tuple[str, ...], body: Node, typed: Node, evaluator: Evaluator) -> Function:
    return Function(Case(parameters, body, captured([body], evaluator.scope, parameters)), typed, text_of)


@operator("Function")
def pure_function(node: Operation, evaluator: Evaluator) -> Function:
    return _function(slot_names(node.operands[0]), node.operands[0], node, evaluator)


@later_builtin("Function", TOPIC, 1, 2, nature=Nature.PROGRAM)
def function_of(arguments: Arguments) -> Function:
    """Function[x, body] and Function[{x, y}, body] are functions with no name. So is body &, of # or of #1 and #2.

    > sandwich = Function[x, G[m]**x**G[m]]; {sandwich[G[a]], (#1 - #2 &)[3, 1]}
    {-8 G[a], 2}
    """
    *first, body = arguments.nodes
    nodes = flattened(first[0]) if first else []
    names = tuple(node.text for node in nodes if isinstance(node, Name))
    if len(set(names)) < len(nodes):
        raise arguments.error(0, "the arguments of a Function are different names, as in Function[{x, y}, x + y]")
    return _function(names if first else slot_names(body), body, arguments.call, arguments.evaluator)
