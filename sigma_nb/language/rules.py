"""Rules as values, and what a rule for tensors or spinors must satisfy."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations
from math import factorial
from typing import TYPE_CHECKING, Any

from flint import fmpq

from sigma_nb.algebra.matching import Replacement
from sigma_nb.algebra.objects import FIRST, End, Line, epsilon
from sigma_nb.algebra.product import multiply
from sigma_nb.algebra.scalars import symbol
from sigma_nb.algebra.signature import HEIGHT_NAMES
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.sums import add, is_plain_zero, rename, scale, spinor_type, symmetrize
from sigma_nb.algebra.term import Strand, Term, is_component
from sigma_nb.algebra.termwise import Piece, taken_apart
from sigma_nb.algebra.value import Value
from sigma_nb.errors import SigmaError
from sigma_nb.language.atoms import atom
from sigma_nb.language.context import Context
from sigma_nb.language.results import Expression, Result, Thing
from sigma_nb.notation.tree import Call, Group, Name, Node, Number, Operation
from sigma_nb.notation.unparse import unparse
from sigma_nb.render import latex

if TYPE_CHECKING:
    from sigma_nb.language.evaluator import Evaluator

_OWN_INDEX = "α′"  # names the hidden index of a spinor while it is replaced
_LEFT_SIDES = "the left side of a rule must be a name, or a product of declared tensors and spinors"


class Rule(Result):
    """`left -> right`. A delayed rule has no `right` until it is applied, and nor has one that only renames."""

    kind = "a rule"

    def __init__(self, left: Node, node: Node | None, right: Result | None, source: Evaluator | None = None) -> None:
        self.left, self.node, self.right, self.source = left, node, right, source

    @classmethod
    def for_symbol(cls, name: str, right: Expression) -> Rule:
        return cls(Name(0, name), None, right)

    def reader(self, evaluator: Evaluator) -> Evaluator:
        """An evaluator for the text that the rule was typed in."""
        source = self.source or evaluator
        return type(evaluator)(evaluator.context, source.text, source.file, source.scope)

    def right_value(self, reader: Evaluator) -> Value:
        if self.right is not None:
            return reader.as_value(self.right, self.node or self.left)
        assert self.node is not None
        return reader.value(self.node)

    def refreshed(self, context: Context) -> Rule:
        if self.right is None or isinstance(self.node, Name):  # a name may be meant as an index
            return self
        return Rule(self.left, self.node, self.right.refreshed(context), self.source)

    def mapped(self, function: Callable[[Thing], Thing], context: Context, any_dimension: bool) -> Rule:
        if self.right is None:
            raise SigmaError("the right side of a delayed rule cannot be changed; write it with ->")
        return Rule(self.left, None, context.result(function(self.right)), self.source)

    def __str__(self) -> str:
        if self.right is None and self.node is not None:
            return f"{unparse(self.left)} {'->' if isinstance(self.node, Name) else ':>'} {unparse(self.node)}"
        return f"{unparse(self.left)} -> {self.right}"

    def latex(self) -> str:
        if isinstance(self.left, Name) and isinstance(self.right, Expression):
            return latex.equation([Term(symbol(self.left.text))], self.right.terms, "->")
        return super().latex()

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        plain = not (isinstance(self.left, Name) and isinstance(self.right, Expression))
        return {"text/plain": str(self)} if plain else super()._repr_mimebundle_()


def replacement(rule: Rule, reader: Evaluator) -> Replacement:
    """A rule whose left side is made of tensors and spinors, checked."""
    space = reader.context.space
    pieces, blanks, right = _sides(rule, reader)
    left = multiply([piece.term() for piece in pieces], space)
    named = [piece.spinor_index for piece in pieces if piece.tensor.height]
    if len(named) != len(left.spinor_indices):
        raise SigmaError("the left side of a rule cannot sum spinor indices")
    if not left.parts:
        raise SigmaError("the left side of this rule is zero")
    if is_plain_zero(right):
        return Replacement(pieces, blanks, right)
    if right.free != left.free:
        sides = " and ".join("{" + ",".join(sorted(side.free)) + "}" for side in (left, right))
        if isinstance(rule.left, Name):
            raise SigmaError(
                f"the sides of this rule have unlike free indices; write them out, as in {rule.left.text}[a_]"
            )
        raise SigmaError(f"the sides of this rule have unlike free indices: {sides}")
    if right.spinor_indices != left.spinor_indices:
        raise SigmaError(f"the left side of this rule is {spinor_type(left)}, but the right is {spinor_type(right)}")
    if _statistics(right) - _statistics(left):
        raise SigmaError("one side of this rule commutes and the other anticommutes, so its sign would be a guess")
    _check_symmetries(left, right, pieces, space)
    for piece in pieces if len(pieces) == 1 and set(pieces[0].indices) == blanks & left.free == left.free else ():
        for constraint, defect in _constraints(piece, right, space):
            if not _is_zero(defect, space):
                name = piece.tensor.name
                reader.context.note(
                    f"{name} is {constraint} and what replaces it is not; terms that this made zero stay so"
                )
    return Replacement(pieces, blanks, right)


def _sides(rule: Rule, reader: Evaluator) -> tuple[tuple[Piece, ...], frozenset[str], Value]:
    tensor = reader.declared(rule.left.text) if isinstance(rule.left, Name) else None
    if tensor and tensor.rank and rule.node is not None:  # k -> p + q
        names = tuple(Name(rule.node.at, f"i{n}′") for n in range(tensor.rank))
        pieces: tuple[Piece, ...] = (Piece(tensor, tuple(name.text for name in names), FIRST * bool(tensor.height)),)
        blanks, right = set(pieces[0].indices), reader.value(_with_indices(rule.node, names, reader))
    else:
        reader.blanks = blanks = set()
        pieces = tuple(_pieces(rule.left, reader))
        reader.blanks = None
        reader.scope = {name: argument for name, argument in reader.scope.items() if name not in blanks}
        right = rule.right_value(reader)
    if any(piece.spinor_index == FIRST for piece in pieces):
        if sum(bool(piece.tensor.height) for piece in pieces) > 1:
            raise SigmaError("name the spinor indices of a product of spinors, as in θ[α_] ψ[β_]")
        pieces = tuple(piece._replace(spinor_index=_OWN_INDEX) if piece.tensor.height else piece for piece in pieces)
        height = sum(piece.tensor.height for piece in pieces)
        if not is_plain_zero(right) and right.hidden != (height,):
            kind = f"a spinor ({HEIGHT_NAMES[height]})"
            raise SigmaError(f"the left side of this rule is {kind}, but the right is {spinor_type(right)}")
        right = rename(right, {FIRST: _OWN_INDEX}, reader.context.space)
    indices = [index for piece in pieces for index in piece.indices]
    summed = {index for index in indices if indices.count(index) > 1 and not is_component(index)}
    return pieces, frozenset(blanks | summed), right


def _with_indices(node: Node, indices: tuple[Name, ...], reader: Evaluator) -> Node:
    """A linear combination of bare tensor names, with these indices on each."""
    if isinstance(node, Name) and (tensor := reader.declared(node.text)) and tensor.rank:
        return Call(node.at, node, indices)
    if isinstance(node, Group):
        return node._replace(body=_with_indices(node.body, indices, reader))
    if isinstance(node, Operation) and node.operator in ("Plus", "Minus", "Times", "Chain"):
        return node._replace(operands=tuple(_with_indices(operand, indices, reader) for operand in node.operands))
    return node


def _pieces(node: Node, reader: Evaluator) -> Iterator[Piece]:
    if isinstance(node, Group):
        yield from _pieces(node.body, reader)
    elif isinstance(node, Operation) and node.operator == "Times":
        for operand in node.operands:
            yield from _pieces(operand, reader)
    elif isinstance(node, Operation) and node.operator == "Power" and node.operands[1][1:] == Number(0, 2)[1:]:
        yield from 2 * list(_pieces(node.operands[0], reader))
    else:
        label = None
        if isinstance(node, Call) and isinstance(node.head, Call) and len(node.arguments) == 1:  # ψ[a_][α_]
            node, label = node.head, node.arguments[0]
        term = atom(node, reader)
        found = taken_apart(term)[1] if term else []
        if not term or not found or found[0].tensor.is_epsilon or (label and not term.strands):
            raise reader.error(node, _LEFT_SIDES)
        own = term.strands[0].line.left.name if term.strands else ""
        yield found[0]._replace(spinor_index=reader.spinor_index(label) if label else own)


def _statistics(value: Value) -> set[int]:
    return {sum(s.anticommuting for line in layout.lines for s in line.spinors) % 2 for layout in value.parts}


def _is_zero(value: Value, space: Space) -> bool:
    from sigma_nb.components.zero import decide

    return decide(value, space).is_zero


def _check_symmetries(left: Value, right: Value, pieces: tuple[Piece, ...], space: Space) -> None:
    """Try exchanging each two free indices, each two groups of them, and each two equal factors."""
    heights = dict(left.spinor_indices)
    exchanges: list[tuple[tuple[str, ...], ...]] = [((a,), (b,)) for a, b in combinations(sorted(left.free), 2)]
    exchanges += [pair for pair in combinations(left.groups, 2) if len(pair[0]) == len(pair[1]) > 1]
    for pair in combinations(pieces, 2):
        if pair[0].tensor == pair[1].tensor:
            own = [tuple(i for i in (*x.indices, x.spinor_index) if i in left.free or i in heights) for x in pair]
            exchanges += [tuple(own)] if len(own[0]) == len(own[1]) > 0 else []
    for first, second in exchanges:
        swap = dict(zip(first + second, second + first))
        for sign, kind in ((1, "symmetric"), (-1, "antisymmetric")):
            defects = (add([side, scale(rename(side, swap, space), -sign)], space) for side in (left, right))
            if not next(defects).parts and not _is_zero(next(defects), space):
                where = f"{','.join(first)} and {','.join(second)}"
                raise SigmaError(f"the left side of this rule is {kind} in {where}, so the right side must be too")
    for piece in pieces:
        cycled = piece.indices[1:]
        if (
            piece.tensor.cyclic
            and left.free >= set(cycled)
            and not _is_zero(symmetrize(right, cycled, -1, space), space)
        ):
            raise SigmaError(f"{piece.tensor.name} obeys the cyclic identity, so the right side of this rule must too")


def _constraints(piece: Piece, right: Value, space: Space) -> Iterator[tuple[str, Value]]:
    """Each constraint of a declaration, with what it says must vanish for the right side."""
    tensor, indices = piece.tensor, piece.indices
    if tensor.traceless:
        yield "traceless", rename(right, {indices[-1]: indices[0]}, space)
    if tensor.duality:
        others = tuple(f"#{name}" for name in indices)
        dual = Term(fmpq(-tensor.duality, factorial(len(indices))), (), ((epsilon(space.dimension), indices + others),))
        yield (
            "self-dual",
            add([right, multiply([dual, rename(right, dict(zip(indices, others)), space)], space)], space),
        )
    if tensor.gamma_traceless or tensor.pure:
        line = Line(End(-tensor.height, "#other"), End(-tensor.height, piece.spinor_index))
        gamma = Term(1, strands=(Strand("G", line, indices[:1] or ("#vector",)),))
        second = [rename(right, {piece.spinor_index: "#other"}, space)] if tensor.pure else []
        yield "pure" if tensor.pure else "γ-traceless", multiply([*second, gamma, right], space)
