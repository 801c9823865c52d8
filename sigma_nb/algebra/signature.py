"""Checking that the indices of a product make sense, and finding what the product will remember."""

from __future__ import annotations

from collections.abc import Sequence

from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.objects import COLUMN, LOWER, ROW, UPPER, Tensor
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.term import is_component
from sigma_nb.algebra.value import Traits, Value
from sigma_nb.errors import FactorError

HEIGHT_NAMES = {LOWER: "lower", UPPER: "upper", ROW: "row", COLUMN: "column"}


def vector_indices(factor: Factor) -> list[str]:
    return [name for group in factor.groups for name in group] if isinstance(factor, Value) else list(factor.indices())


def spinor_indices(factor: Factor) -> Sequence[tuple[str, int]]:
    if isinstance(factor, Value):
        return factor.spinor_indices
    return [(end.name, end.height) for strand in factor.strands for end in strand.line if end.name]


def check_indices(factors: Sequence[Factor]) -> tuple[tuple[str, int], ...]:
    """Refuse indices that cannot be summed. Gives the free spinor indices."""
    vectors: dict[str, int] = {}
    spinors: dict[str, int] = {}  # height while free, 0 once summed
    for place, factor in enumerate(factors):
        for name in vector_indices(factor):
            vectors[name] = count = vectors.get(name, 0) + 1
            if count > 2 and not is_component(name):
                raise FactorError(_three_times(name), place)
            if name in spinors:
                raise FactorError(_both_kinds(name), place)
        for name, height in spinor_indices(factor):
            if name in vectors:
                raise FactorError(_both_kinds(name), place)
            if name not in spinors:
                spinors[name] = height
            elif spinors[name] == -height:
                spinors[name] = 0
            else:
                raise FactorError(_cannot_sum(name, spinors[name], height), place)
    return tuple(sorted([entry for entry in spinors.items() if entry[1]]))


def _three_times(name: str) -> str:
    return f"the index {name} occurs three times in one term; rename one summed pair, or put it in parentheses"


def _both_kinds(name: str) -> str:
    return f"{name} is used both as a vector index and as a spinor index; rename one of them"


def _cannot_sum(name: str, first: int, second: int) -> str:
    if not first:
        return _three_times(name)
    if first == second:
        other = HEIGHT_NAMES[-first]
        return f"the spinor index {name} is summed between two {HEIGHT_NAMES[first]} slots; one must be {other}"
    return f"the spinor index {name} joins a Dirac slot of G to a chiral one; use S, SB and Delta, or G alone"


def needs_dimension(tensor: Tensor) -> bool:
    return bool(tensor.height or tensor.duality or tensor.is_epsilon)


def traits_of(factors: Sequence[Factor], space: Space) -> Traits:
    traits = Traits()
    heads = set()
    fixed = False
    for factor in factors:
        if isinstance(factor, Value):
            traits = traits.merged(factor.traits)
            continue
        for strand in factor.strands:
            if strand.indices:
                heads.add(strand.head)
            fixed = fixed or bool(strand.line.left.spinor or strand.line.right.spinor)
        fixed = fixed or any(needs_dimension(tensor) for tensor, _ in factor.tensors)
    own = Traits(space.dimension if fixed else None, frozenset(), "S" in heads or "SB" in heads, "G" in heads)
    return traits.merged(own)
