"""Numbers, powers and the dimension."""

from __future__ import annotations

from functools import reduce

from sigma_nb.algebra.listing.style import Style
from sigma_nb.algebra.model.invariants import symbols_of
from sigma_nb.algebra.model.powers import checked_binomial, checked_factorial, exponential, power
from sigma_nb.algebra.model.scalars import NUMBERS, Scalar, as_integer, divide, symbol
from sigma_nb.algebra.model.value import Traits, as_constant, constant
from sigma_nb.algebra.operations.contractions import as_scalar
from sigma_nb.algebra.operations.sums import times_unit, zeroth_power
from sigma_nb.errors import SigmaError
from sigma_nb.identities.equality import as_divisor
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.elementwise import on_each_item, with_lists
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.products import Product
from sigma_nb.language.registry import CONSTANTS, Nature, builtin, later_builtin, operator, word
from sigma_nb.language.results import Truth
from sigma_nb.notation.tree import Operation

TOPIC = "Scalars"

word(
    "Ten",
    TOPIC,
    """Ten is the dimension. It is 10 at the start, and Clear[Ten] makes it a symbol.

    > Clear[Ten]
    > G[a]**G[b]**G[a]
    (2 - Ten) G[b]
    > % /. Ten -> 11
    -9 G[b]
    """,
)
word(
    "SpinorDimension",
    TOPIC,
    """SpinorDimension is Tr[G[]]: 2^floor(Ten/2), or a symbol while Ten is one.

    A value that you assign holds until Ten is next given a number.

    > Clear[Ten]; SpinorDimension = 4;
    > Tr[G[a]**G[a]]
    4 Ten
    """,
)
word("I", TOPIC, "I is the imaginary unit.\n\n> (1 + I)^2\n2 I")
word("True", TOPIC, "True is what an equation that holds shows.\n\n> S[a]**SB[a] == -10\nTrue")
word("False", TOPIC, "False is what an equation that does not hold shows.\n\n> S[a]**SB[a] == 10\nFalse")
CONSTANTS.update({"I": Operand(constant(symbol("I"))), "True": Truth(True), "False": Truth(False)})


def _of_scalars(scalar: Scalar, *operands: Operand) -> Operand:
    """A function of these operands, which holds where they do."""
    traits = reduce(Traits.merged, [operand.value.traits for operand in operands])
    return Operand(constant(scalar, traits), reduce(Style.merged, [operand.style.in_a_scalar for operand in operands]))


@operator("Power")
@on_each_item
def raised(node: Operation, evaluator: Evaluator) -> Operand:
    context = evaluator.context
    base, exponent = map(evaluator.operand, node.operands)
    scalar = evaluator.as_scalar(exponent, node.operands[1])
    count = as_integer(scalar)
    if count is not None and count >= 0 and as_constant(base.value) is None:
        if count == 0:
            return Operand(zeroth_power(context.normal(base).value, context.space))
        context.limits.check("factors", count, "this power of a value with indices")
        product = Product(evaluator)
        for _ in range(count):
            product.include_operand(base, node)
        if len(base.value.hidden) == 2:
            product.wire(0)
        return product.operand()
    reading = as_divisor if isinstance(scalar, NUMBERS) and scalar.numerator < 0 else as_scalar
    result = _of_scalars(
        power(evaluator.as_scalar(base, node.operands[0], reading), scalar, context.limits), base, exponent
    )
    return result.with_value(times_unit(result.value, base.value, context.space))


@operator("Factorial")
@on_each_item
def factorial_of(node: Operation, evaluator: Evaluator) -> Operand:
    operand = evaluator.operand(node.operands[0])
    count = as_integer(evaluator.as_scalar(operand, node.operands[0]))
    if count is None or count < 0:
        raise SigmaError("! needs an integer that is not negative")
    return _of_scalars(checked_factorial(count, evaluator.context.limits), operand)


@builtin("Sqrt", TOPIC, nature=Nature.KEEPS_FACTORS)
@with_lists
def square_root(arguments: Arguments) -> Operand:
    """Sqrt[x] is the square root of a scalar with no free index.

    > Sqrt[8] Sqrt[2]
    4
    """
    operand = arguments.operand(0)
    scalar = arguments.evaluator.as_scalar(operand, arguments.nodes[0])
    return _of_scalars(power(scalar, divide(1, 2), arguments.context.limits), operand)


@builtin("Exp", TOPIC, nature=Nature.KEEPS_FACTORS)
@with_lists
def exponential_of(arguments: Arguments) -> Operand:
    """Exp[x] is the exponential of a scalar with no free index.

    > Exp[x] Exp[-x]
    1
    """
    operand = arguments.operand(0)
    if "Pi" in symbols_of(operand.value):
        arguments.context.note("Pi is a plain symbol, and not the number π")
    return _of_scalars(exponential(arguments.evaluator.as_scalar(operand, arguments.nodes[0])), operand)


@later_builtin("Mod", TOPIC, 2, 2)
@with_lists
def remainder(arguments: Arguments) -> Operand:
    """Mod[m, n] is the remainder of the integer m on division by n, with the sign of n.

    > Mod[-1, 4]
    3
    """
    operands = [arguments.operand(0), arguments.operand(1)]
    number, modulus = map(arguments.evaluator.integer, arguments.nodes)
    if not modulus:
        raise arguments.error(1, "division by zero")
    return _of_scalars(number % modulus, *operands)


@later_builtin("Binomial", TOPIC, 2, 2)
@with_lists
def binomial(arguments: Arguments) -> Operand:
    """Binomial[x, k] is x (x − 1) … (x − k + 1)/k!, for any scalar x and an integer k.

    > Clear[Ten]; Factor[Binomial[Ten, 2]]
    1/2 Ten (-1 + Ten)
    """
    top, count = arguments.evaluator.scalar(arguments.nodes[0]), arguments.evaluator.integer(arguments.nodes[1])
    return _of_scalars(
        checked_binomial(top, count, arguments.context.limits), arguments.operand(0), arguments.operand(1)
    )
