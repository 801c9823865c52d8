"""Numbers, powers and the dimension."""

from __future__ import annotations

from math import factorial, lgamma, log

from flint import fmpq

from sigma_nb.algebra.chain import DIRAC, EVEN, is_unit_multiple, unit
from sigma_nb.algebra.product import multiply
from sigma_nb.algebra.scalars import NUMBERS, as_integer, power, symbol
from sigma_nb.algebra.value import Value, constant
from sigma_nb.errors import SigmaError
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.invariants import as_constant, symbols_of
from sigma_nb.language.products import Product
from sigma_nb.language.registry import CONSTANTS, builtin, operator, word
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
CONSTANTS.update({"I": constant(symbol("I")), "True": Truth(True), "False": Truth(False)})


@operator("Power")
def raised(node: Operation, evaluator: Evaluator) -> Value:
    context, limits = evaluator.context, evaluator.context.base.limits
    base, exponent = evaluator.value(node.operands[0]), evaluator.value(node.operands[1])
    scalar = evaluator.as_scalar(exponent, node.operands[1])
    count = as_integer(scalar)
    if count is not None and count >= 0 and as_constant(base) is None:
        if count == 0:
            if base.groups or not base.parts or len(base.hidden) < len(base.spinor_indices):
                raise SigmaError("only a scalar or a matrix that is not zero and has no free index has a power 0")
            return multiply([unit(base.hidden)], context.space) if base.hidden in (EVEN, DIRAC) else constant(1)
        limits.check("factors", count, "this power of a value with indices")
        product = Product(evaluator)
        for _ in range(count):
            product.include_value(base, node)
        if len(base.hidden) == 2:
            product.wire(0)
        return product.value()
    read = evaluator.as_divisor if isinstance(scalar, NUMBERS) and scalar < 0 else evaluator.as_scalar
    result = constant(power(read(base, node.operands[0]), scalar, limits))
    if is_unit_multiple(base):
        result = multiply([result, unit(base.hidden)], context.space)
    return result._replace(traits=base.traits.merged(exponent.traits))


@operator("Factorial")
def factorial_of(node: Operation, evaluator: Evaluator) -> Value:
    value = evaluator.value(node.operands[0])
    count = as_integer(evaluator.as_scalar(value, node.operands[0]))
    if count is None or count < 0:
        raise SigmaError("! needs an integer that is not negative")
    evaluator.context.base.limits.check("digits", lgamma(min(count, 10**15) + 1) / log(10), "this factorial")
    return constant(factorial(count), value.traits)


@builtin("Sqrt", TOPIC)
def square_root(arguments: Arguments) -> Value:
    """Sqrt[x] is the square root of a scalar with no free index.

    > Sqrt[8] Sqrt[2]
    4
    """
    value = arguments.value(0)
    scalar = arguments.evaluator.as_scalar(value, arguments.nodes[0])
    return constant(power(scalar, fmpq(1, 2), arguments.context.base.limits), value.traits)


@builtin("Exp", TOPIC)
def exponential_of(arguments: Arguments) -> Value:
    """Exp[x] is the exponential of a scalar with no free index.

    > Exp[x] Exp[-x]
    1
    """
    from sigma_nb.algebra.formula import exponential

    value = arguments.value(0)
    if "Pi" in symbols_of(value):
        arguments.context.note("Pi is a plain symbol, and not the number π")
    return constant(exponential(arguments.evaluator.as_scalar(value, arguments.nodes[0])), value.traits)
