"""How an answer is written. Its value cannot tell a result from the question restated, but its syntax can.

An answer is written out if it has only numbers, symbols, tensors, matrices and brackets, and in no term of it are two
matrices multiplied, a matrix traced, or two ε's left side by side.
"""

from __future__ import annotations

from collections.abc import Iterable, Set
from typing import NamedTuple

from sigma_nb.algebra.model.foreign import DIMENSIONS
from sigma_nb.errors import SigmaError
from sigma_nb.language.bindings import HEADS
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.registry import BUILTINS, Nature, has_nature, nearest
from sigma_nb.language.unknown import unoffered
from sigma_nb.notation.tree import (
    Call,
    Group,
    History,
    List,
    Name,
    Node,
    Number,
    Operation,
    children,
    descendants,
    first_token,
    typed_head,
)
from sigma_nb.notation.unparse import unparse
from sigma_nb.teaching.slips import spelling_of

SCALARS = DIMENSIONS | {"I"}
_BRACKETS = frozenset({"AntiSymmetrize", "Symmetrize"})
_BY_HAND = "write the result out, with numbers, Ten, tensors, matrices and brackets"


class UnreducedError(SigmaError):
    """There is still a product or a trace to work out."""


class Shape(NamedTuple):
    """The most that any term of an expression holds."""

    factors: int = 0  # tensors, spinors and matrices
    epsilons: int = 0
    ends: int = 0  # hidden spinor indices
    on_matrix: bool = False  # whether a matrix carries one of those
    named: frozenset[str] = frozenset()  # the free spinor indices that are written out
    named_on_matrix: frozenset[str] = frozenset()
    has_gamma5: bool = False  # at the right of those hidden indices


class Reader:
    """Finds the shape of an expression without evaluating it. `symbols` are the names that it may use, or None."""

    def __init__(self, evaluator: Evaluator, symbols: Set[str] | None = None) -> None:
        self.evaluator, self.symbols = evaluator, symbols

    def shape(self, node: Node) -> Shape:
        if isinstance(node, Number):
            return Shape()
        if isinstance(node, Group):
            return self.shape(node.body)
        if isinstance(node, Name):
            return self._name(node)
        if isinstance(node, Call):
            return self._call(node)
        if isinstance(node, Operation):
            return self._operation(node)
        what = "an earlier result" if isinstance(node, History) else "this"
        raise self.evaluator.error(node, f"{what} cannot be used in an exercise; {_BY_HAND}")

    def _unreduced(self, node: Node, what: str) -> SigmaError:
        return self.evaluator.placed(UnreducedError(f"{what} still has to be worked out"), first_token(node))

    def _name(self, node: Name) -> Shape:
        if tensor := self.evaluator.declared(node.text):
            return Shape(1, ends=int(bool(tensor.height)))
        is_symbol = node.text not in self.evaluator.names and (self.symbols is None or node.text in self.symbols)
        if node.text in SCALARS or is_symbol:
            return Shape()
        advice = spelling_of(node.text, has_indices=False) or _BY_HAND
        raise self.evaluator.error(node, f"the name {node.text} cannot be used in this exercise; {advice}")

    def _call(self, node: Call) -> Shape:
        name, arguments = node.head.text if isinstance(node.head, Name) else "", node.arguments
        built_in = "" if name in self.evaluator.names else name
        is_indexed = not name or name in HEADS or built_in in ("CG", "GC") or self.evaluator.declared(name)
        self._check_indices(
            arguments if is_indexed else children(arguments[0]) if name in _BRACKETS and arguments else ()
        )
        if name == "Delta":
            return self._with_indices(Shape(1, on_matrix=True), node)
        if built_in in ("S", "SB", "G", "CG", "GC"):
            return Shape(1, ends=2, on_matrix=bool(arguments) or name in ("S", "G"))
        if built_in in ("G5", "PL", "PR") and not arguments:
            return Shape(1, ends=2, has_gamma5=True)
        if built_in == "Slash" and len(arguments) == 1:
            return Shape(self.shape(arguments[0]).factors + 1, ends=2, on_matrix=True)
        if built_in == "Bar" and len(arguments) == 1:
            if (column := self.shape(arguments[0])).on_matrix or column.has_gamma5:
                raise self._unreduced(node, "this Bar of a product")
            return column
        if name in HEADS:
            return Shape(1, epsilons=int(name == "Epsilon"))
        tensor = self.evaluator.declared(name)
        if not name or (tensor and not tensor.shape):
            return self._with_indices(self.shape(node.head), node)
        if tensor:
            return self.shape(node.head)
        if name in ("Tr", "NWSE"):
            raise self._unreduced(node, "this trace" if name == "Tr" else "this product")
        if has_nature(name, Nature.KEEPS_FACTORS) and len(arguments) == 1 and name not in self.evaluator.names:
            return self.shape(arguments[0])
        if name in _BRACKETS and len(arguments) == 2 and isinstance(arguments[0], List):
            inner, permuted = self.shape(arguments[1]), _names(arguments[0].items)
            moved = permuted if permuted & inner.named_on_matrix else frozenset()
            return inner._replace(named_on_matrix=inner.named_on_matrix | moved)
        if name in _BRACKETS:
            raise self.evaluator.error(node, f"write a bracket as {name}[{{a,b}}, Eta[a,c] G[b]]")
        if name not in BUILTINS and name not in self.evaluator.names:
            if _is_numbered(node) and name not in unoffered() and (self.symbols is None or name in self.symbols):
                return Shape()
            guess = nearest(name, sorted({*HEADS, *_BRACKETS, *self.evaluator.names}))
            advice = spelling_of(name, has_indices=True) or (guess and f"did you mean {guess}?")
            raise self.evaluator.error(node, f"{name} is not known" + (f"; {advice}" if advice else ""))
        advice = "to see the solution, answer with that word alone" if name == "Steps" else _BY_HAND
        raise self.evaluator.error(node, f"{name} cannot be used in an exercise; {advice}")

    def _check_indices(self, nodes: Iterable[Node]) -> None:
        """An index slot can hold a calculation, and so it could hide one."""
        for node in nodes:
            if not isinstance(node, Name | Number) and not (_is_numbered(node) and typed_head(node) not in BUILTINS):
                raise self.evaluator.error(
                    first_token(node), "an index must be a name, or a component from 0 to Ten - 1"
                )

    def _with_indices(self, shape: Shape, call: Call) -> Shape:
        names = _names(call.arguments)
        if len(names) < len(call.arguments):
            raise self._unreduced(call.head, "this trace")
        own = Shape(named=names, named_on_matrix=names if shape.on_matrix or shape.has_gamma5 else frozenset())
        return self._times(shape._replace(ends=0, on_matrix=False, has_gamma5=False), own, call.head)

    def _operation(self, node: Operation) -> Shape:
        if node.operator == "Equal":
            raise self.evaluator.error(node, "write only the result, with no ==")
        if node.operator not in ("Plus", "Times", "Dot", "Chain", "Power", "Minus", "Reciprocal", "Factorial"):
            raise self.evaluator.error(node, f"this cannot be used in an exercise; {_BY_HAND}")
        shape, *others = map(self.shape, node.operands)
        for other, operand in zip(others, node.operands[1:]):
            if node.operator == "Plus":
                shape = _either(shape, other)
            elif node.operator == "Power":
                if not (isinstance(operand, Number) and operand.numerator <= operand.denominator):
                    shape = self._times(shape, shape, node)
                shape = shape._replace(factors=shape.factors + other.factors)
            else:
                shape = self._times(shape, other, operand)
        return shape

    def _times(self, left: Shape, right: Shape, node: Node) -> Shape:
        if (left.on_matrix and right.on_matrix) or left.named_on_matrix & right.named_on_matrix:
            raise self._unreduced(node, "this product of matrices")
        if left.has_gamma5 and (right.on_matrix or right.has_gamma5):
            raise self._unreduced(node, "this product, with G5[] on the left of a matrix,")
        if left.epsilons + right.epsilons > 1:
            raise self._unreduced(node, "this product of two Epsilons")
        ends, named = left.ends + right.ends - 2 * bool(left.ends and right.ends), left.named ^ right.named
        return Shape(
            left.factors + right.factors,
            left.epsilons + right.epsilons,
            ends,
            ends > 0 and (left.on_matrix or right.on_matrix),
            named,
            named & (left.named_on_matrix | right.named_on_matrix),
            ends > 0 and (left.has_gamma5 or right.has_gamma5),
        )


def symbols_in(nodes: Iterable[Node]) -> frozenset[str]:
    """Every name but those of the matrices and their indices, so that an index `d` cannot pass for the dimension."""
    parts = list(descendants(nodes))
    indices = {x for part in parts if isinstance(part, Call) and unparse(part.head) in HEADS for x in part.arguments}
    return frozenset(part.text for part in parts if isinstance(part, Name) and part not in indices) - HEADS


def _is_numbered(node: Node) -> bool:
    return bool(typed_head(node)) and {type(argument) for argument in children(node)[1:]} == {Number}


def _either(one: Shape, other: Shape) -> Shape:
    return Shape(
        max(one.factors, other.factors),
        max(one.epsilons, other.epsilons),
        max(one.ends, other.ends),
        one.on_matrix or other.on_matrix,
        one.named | other.named,
        one.named_on_matrix | other.named_on_matrix,
        one.has_gamma5 or other.has_gamma5,
    )


def _names(nodes: Iterable[Node]) -> frozenset[str]:
    return frozenset(map(unparse, nodes))
