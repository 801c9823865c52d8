"""What the right side of a rule for tensors or spinors must satisfy, so that its result is no guess."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import factorial

from flint import fmpq

from sigma_nb.algebra.engine.hidden import with_spinor_indices
from sigma_nb.algebra.engine.product import multiply
from sigma_nb.algebra.model.fields import Constraint, Field, epsilon
from sigma_nb.algebra.model.indices import fresh, fresh_indices
from sigma_nb.algebra.model.layout import End, Line
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.spinors import DIRAC, ROW
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.algebra.model.value import Value
from sigma_nb.algebra.operations.dirac import matrix
from sigma_nb.algebra.operations.matching import Replacement
from sigma_nb.algebra.operations.renaming import rename, symmetrize
from sigma_nb.algebra.operations.sums import add, is_plain_zero, scale, spinor_type, subtract
from sigma_nb.algebra.operations.termwise import Occurrence
from sigma_nb.errors import SigmaError
from sigma_nb.identities.equality import is_zero


def left_side(occurrences: Sequence[Occurrence], space: Space) -> Value:
    left = multiply([each.term() for each in occurrences], space)
    if sum(each.height is not None for each in occurrences) != len(left.spinor_indices):
        raise SigmaError("the left side of a rule cannot sum spinor indices")
    if not left.parts:
        raise SigmaError("the left side of this rule is zero")
    return left


def check_rule(rule: Replacement, left: Value, space: Space) -> None:
    right = rule.right
    if is_plain_zero(right):
        return
    if right.free != left.free:
        sides = " and ".join("{" + ",".join(sorted(side.free)) + "}" for side in (left, right))
        raise SigmaError(f"the sides of this rule have unlike free indices: {sides}")
    if right.spinor_indices != left.spinor_indices:
        raise SigmaError(f"the left side of this rule is {spinor_type(left)}, but the right is {spinor_type(right)}")
    if _statistics(right) - _statistics(left):
        raise SigmaError("one side of this rule commutes and the other anticommutes, so its sign would be a guess")
    _check_symmetries(left, right, rule.left, space)


def broken_constraints(rule: Replacement, space: Space) -> list[Constraint]:
    """Those of a field that is replaced as a whole, which what replaces it does not obey."""
    (first, *others), indices = rule.left, rule.left[0].indices
    if others or is_plain_zero(rule.right) or len(set(indices)) < len(indices) or not rule.blanks >= set(indices):
        return []
    return [constraint for constraint, defect in _defects(first, rule.right, space) if not is_zero(defect, space)]


def _statistics(value: Value) -> set[int]:
    return {sum(spinor.anticommuting for spinor in layout.spinors) % 2 for layout in value.parts}


def _check_symmetries(left: Value, right: Value, occurrences: Sequence[Occurrence], space: Space) -> None:
    """Try exchanging each two free indices, each two groups of them, and each two equal factors."""
    heights = dict(left.spinor_indices)
    exchanges: list[tuple[tuple[str, ...], ...]] = [((a,), (b,)) for a, b in combinations(sorted(left.free), 2)]
    exchanges += [pair for pair in combinations(left.groups, 2) if len(pair[0]) == len(pair[1]) > 1]
    for pair in combinations(occurrences, 2):
        if pair[0].tensor == pair[1].tensor:
            own = [tuple(i for i in (*x.indices, x.spinor_index) if i in left.free or i in heights) for x in pair]
            exchanges += [tuple(own)] if len(own[0]) == len(own[1]) > 0 else []
    for first, second in exchanges:
        swap = dict(zip(first + second, second + first))
        for sign, kind in ((1, "symmetric"), (-1, "antisymmetric")):
            defects = (add([side, scale(rename(side, swap, space), -sign)], space) for side in (left, right))
            if not next(defects).parts and not is_zero(next(defects), space):
                where = f"{','.join(first)} and {','.join(second)}"
                raise SigmaError(f"the left side of this rule is {kind} in {where}, so the right side must be too")
    for each in occurrences:
        cycled = each.indices[1:]
        if (
            each.tensor.obeys(Constraint.CYCLIC)
            and left.free >= set(cycled)
            and not is_zero(symmetrize(right, cycled, -1, space), space)
        ):
            raise SigmaError(f"{each.tensor.name} obeys the cyclic identity, so the right side of this rule must too")


def _defects(occurrence: Occurrence, right: Value, space: Space) -> Iterator[tuple[Constraint, Value]]:
    """Each constraint of the field, with what it says must vanish for the right side."""
    tensor, indices, height = occurrence.tensor, occurrence.indices, occurrence.height
    for constraint in sorted(tensor.symmetry.constraints):
        if constraint is Constraint.TRACELESS:
            yield constraint, rename(right, {indices[-1]: indices[0]}, space)
        elif constraint in (Constraint.SELF_DUAL, Constraint.ANTI_SELF_DUAL):
            summed, weight = fresh_indices(len(indices)), fmpq(tensor.symmetry.duality, factorial(len(indices)))
            dualising = Term(weight, (), ((epsilon(space.dimension), indices + summed),))
            dual = multiply([dualising, rename(right, dict(zip(indices, summed)), space)], space)
            yield constraint, subtract(right, dual, space)
        elif constraint is Constraint.MAJORANA:
            continue  # its row follows from whatever column replaces it
        elif isinstance(tensor, Field) and height in DIRAC.unit:  # γ5 ψ ∓ ψ, or Γ^a ψ_a
            is_chirality, name = constraint is not Constraint.GAMMA_TRACELESS, occurrence.spinor_index
            summed = (fresh(),)
            acting = matrix(() if is_chirality else indices[:1], gamma5=is_chirality)
            names = (name, *summed) if height is ROW else (*summed, name)
            acted = multiply([with_spinor_indices(acting, names), rename(right, {name: summed[0]}, space)], space)
            yield constraint, subtract(acted, scale(right, tensor.chirality), space) if is_chirality else acted
        elif height is not None:  # γ^a ψ_a, or λ γ^a λ
            line = Line(End(height.dual, fresh()), End(height.dual, occurrence.spinor_index))
            gamma = Term(1, strands=(Strand("G", line, indices[:1] or fresh_indices(1)),))
            first = (
                [rename(right, {occurrence.spinor_index: line.left.name}, space)]
                if constraint is Constraint.PURE
                else []
            )
            yield constraint, multiply([*first, gamma, right], space)
