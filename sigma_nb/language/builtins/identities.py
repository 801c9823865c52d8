"""Identities: `Distinct`, `Solve`, `Relations` and `Simplify`. All of them see what `==` sees."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from sigma_nb.algebra.scalars import Invariant, Ratio, Scalar, derivative, substitute, symbol
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.sums import aligned, map_coefficients
from sigma_nb.algebra.value import Traits, Value, constant
from sigma_nb.errors import FactorError, SigmaError
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.comparing import mapper_of, traits_of_relations
from sigma_nb.language.equations import Equation, read, read_all
from sigma_nb.language.invariants import as_constant, symbols_of
from sigma_nb.language.registry import builtin
from sigma_nb.language.results import Items, Thing
from sigma_nb.language.rules import Rule
from sigma_nb.notation.tree import List, Node, first_token

TOPIC = "Identities"


@builtin("Distinct", TOPIC, 2, 2)
def distinct(arguments: Arguments) -> Equation:
    """Distinct[{a,b,c}, lhs == rhs] decides an equation where those free indices take different values.

    > Distinct[{a,b}, G[a]**G[b] == G[a,b]]
    True
    """
    sides, typed = read(arguments.nodes[1], arguments.evaluator, arguments.indices(0))
    return Equation(sides, arguments.context, typed)


def _listed(arguments: Arguments, place: int) -> list[tuple[Value, Node]]:
    """The values in a list, or the one value, each with the node that an error should point at."""
    evaluator, node = arguments.evaluator, arguments.nodes[place]
    if isinstance(node, List):
        pairs = list(zip(evaluator.things(node.items), node.items))
    else:
        thing = arguments.thing(place)
        pairs = [(item, node) for item in (thing.items if isinstance(thing, Items) else [thing])]
    return [(evaluator.as_value(item, own), first_token(own)) for item, own in pairs]


def _unknowns(arguments: Arguments) -> list[str]:
    names: list[str] = []
    for value, node in _listed(arguments, 1):
        scalar = as_constant(value)
        name = scalar.names[0] if isinstance(scalar, Ratio) else "I"
        if scalar != symbol(name) or name in ("I", "Ten", "SpinorDimension") or isinstance(name, Invariant):
            cause = "an unknown must be a name of your own that has no value; Clear[x] removes a value"
            raise arguments.evaluator.error(node, cause)
        if name in names:
            raise arguments.evaluator.error(node, f"the unknown {name} is listed twice")
        names.append(name)
    return names


def _columns(difference: Value, unknowns: Sequence[str], space: Space) -> list[Value]:
    """The v_n, and then v, in difference = Σ x_n v_n + v."""
    columns = []
    for name in unknowns:
        columns.append(map_coefficients(difference, partial(derivative, name=name)))
        if others := sorted(symbols_of(columns[-1]).intersection(unknowns)):
            how = "is not linear" if name in others else f"multiplies {others[0]}"
            raise SigmaError(f"Solve finds coefficients that enter linearly, but here {name} {how}")
    zeros = dict.fromkeys(unknowns, 0)
    return [*columns, map_coefficients(difference, lambda scalar: substitute(scalar, zeros, space.limits))]


@builtin("Solve", TOPIC, 2, 2)
def solve(arguments: Arguments) -> Items:
    """Solve[lhs == rhs, {x, y}] finds the coefficients that make an equation, or a list of equations, true.

    They must enter linearly. The answer is {} if there are none, and gives earlier unknowns in terms of later ones
    if there are many. Any other symbol is taken to have a general value.

    > Solve[G[a]**G[b] == x Eta[a,b] + y G[b]**G[a], {x, y}]
    {{x -> 2, y -> -1}}
    """
    from sigma_nb.components.linear import echelon, leading
    from sigma_nb.components.relations import coordinates

    context, unknowns = arguments.context, _unknowns(arguments)
    equations, rows, traits = read_all(arguments.nodes[0], arguments.evaluator), [], Traits()
    if len({sides.space.dimension for sides in equations}) > 1:
        raise SigmaError("these equations were made with different values of Ten")
    for sides in equations:
        columns = _columns(sides.difference(), unknowns, sides.space)
        rows += coordinates(columns, sides.space, sides.distinct, mapper_of(context))
        traits = traits.merged(traits_of_relations(columns, sides.space))
    rules = []
    for row in echelon(rows, context.space):
        place = leading(row)
        if place == len(unknowns):
            if any(side.declared() for sides in equations for side in sides[:2]):
                context.note("no coefficients made of numbers and symbols make it true")
            return Items([])
        solution: Scalar = -row[-1]
        for name, entry in zip(unknowns[place + 1 :], row[place + 1 :]):
            solution = solution - entry * symbol(name)
        rules.append(Rule.for_symbol(unknowns[place], context.expression(constant(solution, traits))))
    return Items([Items(rules)])


@builtin("Relations", TOPIC)
def relations(arguments: Arguments) -> Items:
    """Relations[{x1, x2, …}] gives the linear relations among the values, as rows in reduced echelon form.

    > Relations[{S[a][α,β] S[a][γ,δ], S[a][β,γ] S[a][α,δ], S[a][γ,α] S[a][β,δ]}]
    {{1, 1, 1}}
    """
    from sigma_nb.components.relations import relations as relations_among

    context, listed = arguments.context, _listed(arguments, 0)
    if len(listed) == 1 and not isinstance(arguments.nodes[0], List) and not isinstance(arguments.thing(0), Items):
        raise arguments.error(0, "a list in braces is needed here, such as {x1, x2}")
    values, space = context.meet([value for value, _ in listed])
    try:
        values = aligned(values, space)
    except FactorError as error:
        raise arguments.evaluator.placed(error, listed[error.factor][1]) from None
    rows, traits = relations_among(values, space, mapper_of(context)), traits_of_relations(values, space)
    return Items([Items([context.expression(constant(entry, traits)) for entry in row]) for row in rows])


@builtin("Simplify", TOPIC)
def simplify(arguments: Arguments) -> Thing:
    """Simplify[x] drops the terms of x that vanish, and writes the rest in terms of the first independent ones.

    > Declare[R, Riemann]
    > Simplify[R[a,b,c,d] + R[a,c,d,b] + R[a,d,b,c]]
    0
    """
    from sigma_nb.language.simplifying import simplified

    return arguments.context.each(arguments.thing(0), lambda value: simplified(value, arguments.context))
