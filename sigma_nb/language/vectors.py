"""Reading a vector that is written without its index, as on either side of p.q."""

from __future__ import annotations

from sigma_nb.algebra.engine.product import multiply
from sigma_nb.algebra.model.fields import Field
from sigma_nb.algebra.model.indices import stand_in
from sigma_nb.algebra.model.value import Value
from sigma_nb.algebra.operations.sums import is_plain_zero
from sigma_nb.language.bindings import Definition, Head, Passed, Scope
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Result
from sigma_nb.notation.tree import Call, Given, Group, Name, Node, Operation, first_token

SUMMED = stand_in("μ")  # no user can type it

_DEEPEST = 40  # definitions inside one another; evaluating one that is deeper reports its recursion
_LINEAR = ("Plus", "Minus", "Times", "Chain")
_DOT = "a dot contracts two vectors, or sums such as p - 2 k; multiply matrices with **, and numbers with a space"


def with_indices(node: Node, indices: tuple[Name, ...], reader: Evaluator) -> Node:
    """A linear combination of bare tensor names, with these indices on each."""
    if isinstance(node, Group):
        return node._replace(body=with_indices(node.body, indices, reader))
    if isinstance(node, Operation) and node.operator in _LINEAR:
        return node._replace(operands=tuple(with_indices(operand, indices, reader) for operand in node.operands))
    if isinstance(node, Operation) and node.operator == "Part" and isinstance(item := reader.thing(node), Head):
        node = Given(node.at, item)
    if isinstance(node, Name) and isinstance(passed := reader.scope.get(node.text), Passed):
        return _elsewhere(*passed.as_typed(), indices, reader) or node
    binding = reader.meaning(node).binding
    if isinstance(binding, Definition) and not binding.takes_arguments:  # as after P := p + k
        (case,) = binding.cases
        if isinstance(case.body, Operand | Result) or reader.context.depth >= _DEEPEST:
            return node
        with reader.context.setting(depth=reader.context.depth + 1):
            return _elsewhere(case.body, case.scope, indices, reader) or node
    takes_indices = isinstance(binding, Definition) or (isinstance(binding, Field) and binding.rank)
    return Call(node.at, node, indices) if takes_indices else node


def _elsewhere(node: Node, scope: Scope, indices: tuple[Name, ...], reader: Evaluator) -> Node | None:
    """The value of an expression that was typed in another scope, if it has tensors to take the indices."""
    there = reader.reading(reader.source._replace(scope=scope))
    indexed = with_indices(node, indices, there)
    return None if indexed == node else Given(indices[0].at, there.thing(indexed))


def vector(node: Node, evaluator: Evaluator, usage: str) -> Value:
    """With the index SUMMED."""
    if isinstance(node, Operation) and node.operator == "Power" and evaluator.meaning(node.operands[0]).binding:
        raise evaluator.error(node, "a vector has no powers; write p.p for its square, and (p.q)^2 for that of p.q")
    value = evaluator.operand(with_indices(node, (Name(node.at, SUMMED),), evaluator)).value
    if not is_plain_zero(value) and (value.free != {SUMMED} or value.spinor_indices):
        advice = "" if value.free_names else "; declare each vector first, as in Declare[p, Vector]"
        raise evaluator.error(first_token(node), usage + advice)
    return value


def scalar_product(node: Operation, evaluator: Evaluator) -> Value:
    if len(node.operands) > 2:
        raise evaluator.error(node, f"{_DOT}, as in (p.q) (k.l)")
    factors = [vector(operand, evaluator, _DOT) for operand in node.operands]
    zeros = list(filter(is_plain_zero, factors))
    return zeros[0] if zeros else multiply(factors, evaluator.context.space)
