"""Where a question is evaluated: in which dimension, and with what standing for its matrices.

With no ε, no duality and one wiring of the spinor indices, the ranks on a line are linearly independent, so each is
contracted with an arbitrary form and the question is one about invariants of O(D). Their only relations that depend
on D come from antisymmetrising D + 1 contracted pairs (Weyl's second fundamental theorem). So a question with at most
n pairs in a term has one answer in all dimensions from n up, and an identity there holds in the lower ones too. That
settles a symbolic Ten, and makes a large numeric one cheap.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

from sigma_nb.algebra.objects import CHIRAL_DIMENSION, Tensor
from sigma_nb.algebra.scalars import Invariant, Ratio, Scalar, names_in
from sigma_nb.algebra.space import SYMBOLIC, Space
from sigma_nb.algebra.value import Pattern, Value, degrees_of, nodes_of
from sigma_nb.errors import SigmaError
from sigma_nb.limits import Limits


class Setting(NamedTuple):
    """`lines` says how a line is evaluated.

    - "matrices": on explicit matrices, between two spinors.
    - "ranks": likewise if it is chiral. A Dirac line is a random form for each independent rank.
    - "general": every line is a random form for each rank, as in a dimension too large for any duality.
    """

    dimension: int
    lines: Literal["matrices", "ranks", "general"]
    limits: Limits


def pairs_in(pattern: Pattern) -> int:
    return sum(shared for _, _, shared in pattern)


def coefficients_of(values: Iterable[Value]) -> list[Scalar]:
    return [coefficient for value in values for part in value.parts.values() for coefficient in part.values()]


def invariants_in(scalars: Iterable[Scalar]) -> list[Invariant]:
    return sorted({name for scalar in scalars for name in names_in(scalar) if isinstance(name, Invariant)})


def cleared_weight(scalars: Iterable[Scalar], weight: Callable[[str], int]) -> int:
    """A bound on the weighted degree of each scalar, once all are multiplied by every distinct denominator."""
    top, denominators = 0, {}
    for ratio in scalars:
        if isinstance(ratio, Ratio):
            weights = [weight(name) for name in ratio.names]
            above, below = (
                sum(int(power) * each for power, each in zip(half.degrees(), weights))
                for half in (ratio.numerator, ratio.denominator)
            )
            top = max(top, above)
            if below:
                denominators[ratio.names, str(ratio.denominator)] = below
    return top + sum(denominators.values())


def _most_pairs(values: Iterable[Value]) -> int:
    return max((pairs_in(pattern) for value in values for _, pattern, _ in value.patterns()), default=0)


def _top_rank(values: Iterable[Value]) -> int:
    ranks = [0]
    for value in values:
        for layout, part in value.parts.items():
            nodes = nodes_of(layout, len(value.groups))
            ranks += [degrees_of(pattern, nodes.size)[matrix] for pattern in part for _, matrix, _ in nodes.lines]
    return max(ranks)


def setting_for(values: Sequence[Value], space: Space, pinned: int = 0) -> Setting:
    """The cheapest setting in which these values have the same linear relations as they do in `space`.

    `pinned` free indices are going to be given integer values.
    """
    dimension, scalars = space.dimension, coefficients_of(values)
    inner = [name.value for name in invariants_in(scalars)]
    declared = {tensor for value in (*values, *inner) for tensor in value.declared()}
    layouts = {layout for value in (*values, *inner) for layout in value.parts}
    for tensor in declared:
        _check(tensor, dimension)
    if any(tensor.anticommuting for value in inner for tensor in value.declared()):
        raise SigmaError("cannot decide a question with anticommuting spinors under a root or in a denominator")

    oriented = any(tensor.is_epsilon or tensor.duality for tensor in declared)
    chiral = [layout for layout in layouts if not all(line.is_dirac for line in layout.lines)]
    if chiral and dimension != CHIRAL_DIMENSION and (oriented or any(layout.lines[1:] for layout in chiral)):
        raise SigmaError("this question about chiral matrices needs Ten = 10: only there do S and SB have components")
    wirings = {frozenset(x for x in layout.lines if x.is_dirac) for value in values for layout in value.parts}
    if dimension and len(wirings) > 1:
        return Setting(dimension, "matrices", space.limits)
    if oriented or (chiral and dimension == CHIRAL_DIMENSION):
        return Setting(dimension, "ranks", space.limits)
    if dimension % 2 and not chiral and dimension <= 2 * _top_rank(values):
        return Setting(dimension, "ranks", space.limits)

    enough = _most_pairs(values) + pinned + max((int(x.name) + 1 for x in declared if x.is_component), default=0)
    if inner:
        enough += cleared_weight(scalars, lambda name: _most_pairs([name.value]) if isinstance(name, Invariant) else 0)
    enough = max(enough, _most_pairs(inner), 2)
    return Setting(enough if dimension == SYMBOLIC else min(dimension, enough), "general", space.limits)


def _check(tensor: Tensor, dimension: int) -> None:
    if tensor.height and dimension != CHIRAL_DIMENSION:
        raise SigmaError(f"the chiral spinor {tensor.name} needs Ten = 10")
    if tensor.pure and (tensor.shape or tensor.anticommuting):
        raise SigmaError(f"the pure spinor {tensor.name} must be commuting and have no vector index")
    if tensor.is_epsilon and (tensor.rank != dimension or not dimension):
        raise SigmaError(f"an Epsilon with {tensor.rank} indices needs Ten = {tensor.rank}")
    if tensor.duality and (2 * tensor.rank != dimension or tensor.rank % 2 == 0):
        raise SigmaError(f"{tensor.name} can be dual to itself only if Ten is twice its rank, and that rank is odd")
    if tensor.is_component and dimension and int(tensor.name) >= dimension:
        raise SigmaError(f"the component {tensor.name} does not exist: indices run from 0 to {dimension - 1}")
