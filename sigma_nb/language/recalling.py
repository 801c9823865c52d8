"""Using an earlier value, after declarations, names or Ten may have changed."""

from __future__ import annotations

from sigma_nb.algebra.model.fields import Field
from sigma_nb.algebra.model.invariants import all_tensors, symbols_of
from sigma_nb.algebra.model.scalars import Scalar
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.operations.contractions import as_scalar
from sigma_nb.algebra.operations.dimensions import in_space, within_limits
from sigma_nb.algebra.operations.sums import with_symbols_replaced
from sigma_nb.errors import SigmaError
from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Result
from sigma_nb.language.state import State


def recalled(operand: Operand, state: State, space: Space, any_dimension: bool = False) -> Operand:
    """With `any_dimension`, it keeps the dimension that it was made in."""
    for field in all_tensors(operand.value):
        if isinstance(field, Field) and (now := state.names.get(field.name)) is not field:
            change = "declared otherwise" if isinstance(now, Field) else "cleared or assigned"
            raise SigmaError(f"{field.name} has been {change} since this value was made; compute the value again")
    operand = _with_current_names(operand._replace(value=within_limits(operand.value, space), origin=()), state, space)
    if any_dimension or (operand.value.traits.specialised and not space.dimension):
        return operand
    return operand.with_value(in_space(operand.value, space))


def _with_current_names(operand: Operand, state: State, space: Space, seen: frozenset[str] = frozenset()) -> Operand:
    """A symbol that has been assigned since takes its value, as in Mathematica."""
    assigned: dict[str, Scalar] = {}
    value, style = operand.value, operand.style
    for name in symbols_of(value):
        binding = state.names.get(name)
        if name == "SpinorDimension" and state.spinor_dimension is not None:
            assigned[name] = state.spinor_dimension
        if binding is None:
            continue
        now = binding.as_operand() if isinstance(binding, Result) else binding
        if name in seen or not isinstance(now, Operand) or now.value.groups or now.value.spinor_indices:
            raise SigmaError(f"this value holds the scalar {name}, which now names something else; Clear[{name}]")
        now = _with_current_names(now, state, space, seen | {name})
        scalar = in_space(now.value, space)
        assigned[name], value, style = (
            as_scalar(scalar, space),
            value.inheriting(scalar.traits),
            style.merged(now.style.in_a_scalar),
        )
    return (
        operand.with_value(with_symbols_replaced(value, assigned, space.limits)).with_style(style)
        if assigned
        else operand
    )
