"""Vectors without their indices: p.q and Slash[p]."""

from __future__ import annotations

from sigma_nb.algebra.engine.product import multiply
from sigma_nb.algebra.listing.style import G_ONLY, PLAIN
from sigma_nb.algebra.operations.dirac import matrix
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import later_builtin, operator
from sigma_nb.language.results import Thing
from sigma_nb.language.vectors import SUMMED, scalar_product, vector
from sigma_nb.notation.tree import Operation

TOPIC = "Vectors and assumptions"


@operator("Dot")
def dot(node: Operation, evaluator: Evaluator) -> Thing:
    return Operand(scalar_product(node, evaluator))


@later_builtin("Slash", TOPIC)
def slash(arguments: Arguments) -> Operand:
    """Slash[p] is p[a] G[a], and p.q is p[a] q[a]. Both take linear combinations of vectors.

    > Declare[{p, k}, Vector]
    > Slash[p - 2 k]**Slash[p - 2 k] == p.p - 4 p.k + 4 k.k
    True
    """
    value = vector(arguments.nodes[0], arguments.evaluator, "Slash takes a vector, or a sum such as p - 2 k")
    return Operand(multiply([value, matrix((SUMMED,))], arguments.context.space), PLAIN.with_heads(G_ONLY))
