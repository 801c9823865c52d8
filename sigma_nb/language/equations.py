"""`lhs == rhs`."""

from __future__ import annotations

from sigma_nb.algebra.sums import scale
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.registry import operator
from sigma_nb.language.results import Truth
from sigma_nb.notation.tree import Operation


@operator("Equal")
def equation(node: Operation, evaluator: Evaluator) -> Truth:
    from sigma_nb.components.zero import decide

    left, right = map(evaluator.value, node.operands)
    difference = evaluator.context.add([left, scale(right, -1)])
    return Truth(decide(difference, evaluator.context.space.of(difference)).is_zero)
