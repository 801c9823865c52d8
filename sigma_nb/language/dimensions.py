"""Using a value in a dimension other than the one that it was made in."""

from __future__ import annotations

from sigma_nb.algebra.chain import highest_rank
from sigma_nb.algebra.product import multiply
from sigma_nb.algebra.scalars import Scalar, substitute
from sigma_nb.algebra.space import SYMBOLIC, Space
from sigma_nb.algebra.sums import map_coefficients
from sigma_nb.algebra.value import Value, constant
from sigma_nb.errors import SigmaError
from sigma_nb.language.invariants import as_constant, symbols_of

LARGEST_DIMENSION = 1000


def describe(dimension: int) -> str:
    return f"Ten = {dimension}" if dimension else "a symbolic Ten"


def check_dimension(number: int | None) -> int:
    if number is None or not 1 <= number <= LARGEST_DIMENSION:
        raise SigmaError(f"Ten must be an integer from 1 to {LARGEST_DIMENSION}; Clear[Ten] makes it a symbol")
    return number


def check_component(index: str, dimension: int) -> None:
    if dimension and int(index) >= dimension:
        raise SigmaError(f"the component {index} is out of range: with Ten = {dimension} they are 0 to {dimension - 1}")


def in_dimension(value: Value, space: Space) -> Value:
    """The value as it is in this space: specialised if it was general, and refused if it belongs to another."""
    made_in, dimension = value.traits.dimension, space.dimension
    if made_in and made_in != dimension:
        raise SigmaError(f"this value was made with {describe(made_in)}; compute it again with {describe(dimension)}")
    if made_in or dimension == SYMBOLIC:
        return value
    if dimension in value.traits.unsafe_dimensions:
        raise SigmaError(f"with Ten = {dimension} a trace in this value gives an Epsilon; compute it again there")
    for layout in value.parts:
        for tensor in layout.tensors:
            if tensor.is_component:
                check_component(tensor.name, dimension)
    if made_in == SYMBOLIC:
        numbers: dict[str, Scalar] = {"Ten": dimension, "SpinorDimension": space.dirac_trace}
        if not symbols_of(value).isdisjoint(numbers):
            value = map_coefficients(value, lambda scalar: substitute(scalar, numbers, space.limits))
        value = value._replace(traits=value.traits._replace(dimension=dimension))
    if highest_rank(value) > dimension:
        value = multiply([value], space)._replace(form=value.form, wiring=value.wiring)
    return value


def specialised(value: Value, space: Space) -> Value:
    """`value /. Ten -> n`. Whatever is computed from it is computed in that dimension, unless it is a plain scalar."""
    value = in_dimension(value, space)
    if as_constant(value) is not None:
        return constant(as_constant(value))
    return value._replace(traits=value.traits._replace(dimension=space.dimension, specialised=True))
