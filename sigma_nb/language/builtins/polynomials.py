"""Coefficients: taking them, and the ways to write them."""

from __future__ import annotations

from sigma_nb.algebra.listing.style import Arrangement
from sigma_nb.algebra.operations.coefficients import coefficient
from sigma_nb.algebra.operations.dimensions import in_one_space
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.bindings import Head, name_in
from sigma_nb.language.context import Context
from sigma_nb.language.elementwise import with_lists
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import Nature, later_builtin
from sigma_nb.language.results import Expression, Items, Thing, operand_of
from sigma_nb.language.stand_ins import all_matched

TOPIC = "Coefficients"

_INNER = {"Factor": "Factor", "Simplify": "Factor", "Together": "Together", "Expand": ""}


@later_builtin("Coefficient", TOPIC, 2, 3, nature=Nature.PROGRAM)
@with_lists
def coefficient_in(arguments: Arguments) -> Operand:
    """Coefficient[x, m, n] is what multiplies m^n in x, and Coefficient[x, G[a,b]] what multiplies that structure.

    It looks at the terms as they are written. An index that is not free in x stands for a summed one.

    > Coefficient[(G[a] + m G[a])**(m G[b]), m, 2]
    Eta[a,b] + G[a,b]
    > Declare[F, Form[2]]; Coefficient[F[m,n] G[m]**G[n] + 1, G[a,b]]
    F[a,b]
    """
    context = arguments.context
    whole, form = map(context.normal, all_matched([arguments.operand(0), arguments.operand(1)], context))
    power = arguments.evaluator.integer(arguments.nodes[2]) if arguments.nodes[2:] else 1
    (value, wanted), space = in_one_space([whole.value, form.value], context.space)
    return Operand(coefficient(value, wanted, power, space), whole.style.plain)


def with_arrangement(thing: Thing, arrangement: Arrangement, context: Context) -> Thing:
    if isinstance(thing, Expression) and thing.is_compact:
        return context.expression(operand_of(with_arrangement(thing.operand, arrangement, context)), is_compact=True)
    if isinstance(thing, Items):
        return thing.with_items([context.result(with_arrangement(item, arrangement, context)) for item in thing])
    # A table over Ten holds values of several dimensions, and each can be rewritten where it is.
    return context.each(thing, lambda x: x.with_style(x.style._replace(arrangement=arrangement)), any_dimension=True)


def _symbols(arguments: Arguments) -> tuple[str, ...]:
    thing = arguments.thing(1)
    names = [
        None if isinstance(item, Head) else name_in(item) for item in (thing if isinstance(thing, Items) else [thing])
    ]
    if None in names or not names:
        cause = (
            "a symbol that has no value is needed here; terms are collected already, and Recover[x] collects each rank"
        )
        raise arguments.error(1, cause)
    return tuple(filter(None, names))


@later_builtin("Factor", TOPIC, nature=Nature.LINEAR | Nature.KEEPS_FACTORS)
def factor(arguments: Arguments) -> Thing:
    """Factor[x] writes each coefficient as a product of factors over the rationals. Expand undoes that.

    > Clear[Ten]; Factor[G[a,b,c]**G[a,b,c]]
    -Ten (-1 + Ten) (-2 + Ten)
    """
    return with_arrangement(arguments.thing(0), Arrangement("Factor"), arguments.context)


@later_builtin("Together", TOPIC, nature=Nature.LINEAR | Nature.KEEPS_FACTORS)
def together(arguments: Arguments) -> Thing:
    """Together[x] writes each coefficient as one fraction, with its denominator in factors.

    > Together[1/(x - 1) + 1/(x + 2)]
    (1 + 2 x)/((-1 + x) (2 + x))
    """
    return with_arrangement(arguments.thing(0), Arrangement("Together"), arguments.context)


@later_builtin("Apart", TOPIC, 1, 2, Nature.KEEPS_FACTORS)
def apart(arguments: Arguments) -> Thing:
    """Apart[x] writes each coefficient in partial fractions, and Apart[x, s] those in the symbol s.

    > Apart[2/(x^2 - 1)]
    1/(-1 + x) - 1/(1 + x)
    """
    symbols = _symbols(arguments) if arguments.nodes[1:] else ()
    if symbols[1:]:
        raise arguments.error(1, "Apart takes one symbol")
    return with_arrangement(arguments.thing(0), Arrangement("Apart", symbols), arguments.context)


@later_builtin("Collect", TOPIC, 2, 3)
def collect(arguments: Arguments) -> Thing:
    """Collect[x, m] writes each coefficient by powers of m, or of each symbol in a list.

    Collect[x, m, Factor] factors what multiplies each power.

    > Collect[(1 + m + y)^2 G[a], m]
    (1 + 2 y + y^2 + (2 + 2 y) m + m^2) G[a]
    """
    inner = name_in(arguments.thing(2)) if arguments.nodes[2:] else "Expand"
    if inner not in _INNER:
        raise arguments.error(2, f"the third argument of Collect is one of {', '.join(_INNER)}")
    arrangement = Arrangement("Collect", _symbols(arguments), _INNER[inner])
    return with_arrangement(arguments.thing(0), arrangement, arguments.context)
