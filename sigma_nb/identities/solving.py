"""Linear relations among values, and the coefficients that make equations true."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce

from sigma_nb.algebra.model.invariants import symbols_of
from sigma_nb.algebra.model.scalars import derivative, symbol
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.value import ANYWHERE, Traits, Value, constant
from sigma_nb.algebra.operations.sums import aligned, map_coefficients, with_symbols_replaced
from sigma_nb.components.dependence import MapFunction
from sigma_nb.components.linear import echelon, leading
from sigma_nb.components.relations import coordinates, relations
from sigma_nb.components.setting import setting_for
from sigma_nb.errors import SigmaError
from sigma_nb.identities.equality import Sides


def traits_of_relations(values: Sequence[Value], space: Space) -> Traits:
    """What a result must remember that rests on linear relations among these values."""
    setting = setting_for(values, space)
    indexed = any(layout.tensors or layout.lines or value.groups for value in values for layout in value.parts)
    traits = reduce(Traits.merged, (value.traits for value in values), ANYWHERE)
    if indexed and (setting.lines != "general" or setting.dimension == space.dimension):
        has_matrices = any(layout.lines for value in values for layout in value.parts)
        return space.traits if has_matrices else Traits(space.dimension, traits.choices)
    return traits


def relations_among(values: Sequence[Value], space: Space, mapper: MapFunction = map) -> list[list[Value]]:
    """Every c with Σ c_n values[n] = 0, as the rows of a matrix in reduced echelon form."""
    values = aligned(values, space)
    traits = traits_of_relations(values, space)
    return [[constant(entry, traits) for entry in row] for row in relations(values, space, mapper)]


def solution(
    equations: Sequence[Sides], unknowns: Sequence[str], space: Space, mapper: MapFunction = map
) -> dict[str, Value] | None:
    """Earlier unknowns in terms of the later ones that stay free, or None if there is no solution."""
    if len({sides.space.dimension for sides in equations}) > 1:
        raise SigmaError("these equations were made with different values of Ten")
    rows, traits = [], ANYWHERE
    for sides in equations:
        columns = _columns(sides.difference(), unknowns, sides.space)
        if assumed := sorted(set(unknowns).intersection(setting_for(columns, sides.space).symbols)):
            raise SigmaError(
                f"{assumed[0]} is in an assumption on these fields, so it cannot be an unknown; rename one"
            )
        rows += coordinates(columns, sides.space, sides.distinct, mapper)
        traits = traits.merged(traits_of_relations(columns, sides.space))
    solved = {}
    for row in echelon(rows, space):
        place = leading(row)
        if place == len(unknowns):
            return None
        scalar = -row[-1]
        for name, entry in zip(unknowns[place + 1 :], row[place + 1 :]):
            scalar = scalar - entry * symbol(name)
        solved[unknowns[place]] = constant(scalar, traits)
    return solved


def _columns(difference: Value, unknowns: Sequence[str], space: Space) -> list[Value]:
    """The v_n, and then v, in difference = Σ x_n v_n + v."""
    columns = []
    for name in unknowns:
        columns.append(map_coefficients(difference, partial(derivative, name=name)))
        if others := sorted(symbols_of(columns[-1]).intersection(unknowns)):
            how = "is not linear" if name in others else f"multiplies {others[0]}"
            raise SigmaError(f"Solve finds coefficients that enter linearly, but here {name} {how}")
    zeros = dict.fromkeys(unknowns, 0)
    return [*columns, with_symbols_replaced(difference, zeros, space.limits)]
