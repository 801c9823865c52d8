"""Any expression as boxes, just as it was typed, for `HoldForm`. What has no usual notation is set as its text."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from sigma_nb.algebra.model.indices import is_component
from sigma_nb.notation.tree import (
    Call,
    Group,
    Name,
    Node,
    Number,
    Operation,
    children,
    first_token,
    is_operation,
    typed_head,
    ungrouped,
)
from sigma_nb.notation.unparse import unparse
from sigma_nb.render import boxes
from sigma_nb.render.boxes import GAP, Accent, Box, Glyph, Joined, Root, Row, fenced, summed
from sigma_nb.render.symbols import CONSTANTS, UNIT, scripted, symbol
from sigma_nb.render.tex_names import read_name
from sigma_nb.render.typeset import CONJUGATION, GAMMA_5, INVERSE_CONJUGATION, accented, index_columns

_MATRICES: dict[str, Box] = {"S": Glyph("σ"), "SB": Accent(Glyph("σ"), "bar"), "G": Glyph("Γ")}
_HEADS = _MATRICES | {"Epsilon": Glyph("ε"), "Delta": Glyph("δ")} | dict.fromkeys(("Eta", "Id", "Eta2"), Glyph("η"))
_CHIRALITY = {"G5": GAMMA_5} | {"P" + side: scripted(Glyph("P"), ((Glyph(side), None),)) for side in "LR"}
_RELATIONS = {"Equal": "=", "Set": "=", "Unequal": "≠", "Rule": "→"}


class HeldSetter:
    """`fields` has the LaTeX name of each declared tensor and spinor, which is "" where it has none of its own."""

    def __init__(self, fields: Mapping[str, str]) -> None:
        self.fields = fields
        self._seen: set[str] = set()  # the vector indices so far in this term; the second of a pair is raised
        self._is_slashed = False  # whether this is inside Slash[…]

    def box(self, node: Node) -> Box:
        if isinstance(node, Number) and node.denominator == 1:
            return Glyph(unparse(node), boxes.NUMBER)
        if isinstance(node, Name):
            name = self._name(node.text)
            return accented(name, boxes.SLASHED) if self._is_slashed and node.text in self.fields else name
        if isinstance(node, Group):
            return fenced(self.box(node.body))
        if isinstance(node, Call):
            return self._call(node)
        if isinstance(node, Operation):
            return self._operation(node)
        return _text(node)

    def _name(self, name: str) -> Box:
        return read_name(self.fields[name]) if self.fields.get(name) else CONSTANTS.get(name) or symbol(name)

    def _alternatives(self, nodes: Sequence[Node]) -> list[Box]:
        """The terms of a sum and the sides of an equation each start from the same indices."""
        before, found = self._seen, []
        for node in nodes:
            self._seen = set(before)
            found.append(self.box(node))
        return found

    def _operation(self, node: Operation) -> Box:
        operator, operands = node.operator, node.operands
        if operator == "Plus":
            bare = [x.operands[0] if is_operation(x, "Minus") else x for x in operands]
            return summed([(x is not own, box) for x, own, box in zip(operands, bare, self._alternatives(bare))])
        if operator in _RELATIONS:
            left, right = self._alternatives(operands)
            return Row((left, Joined(_RELATIONS[operator], right)))
        if operator in ("Times", "Chain"):
            above = [x for x in operands if not is_operation(x, "Reciprocal")]
            below = [x.operands[0] for x in operands if is_operation(x, "Reciprocal")]
            return boxes.Fraction(self._half(above), self._half(below)) if below else self._factors(above)
        if operator == "Minus":
            return Row((boxes.NEGATIVE, self.box(operands[0])))
        if operator == "Power":
            return scripted(self.box(operands[0]), ((None, self.box(ungrouped(operands[1]))),))
        if operator == "Dot":
            return boxes.joined(boxes.DOT, list(map(self.box, operands)))
        if operator == "Factorial":
            return Row((self.box(operands[0]), Glyph("!", boxes.MARK)))
        return _text(node)

    def _half(self, nodes: Sequence[Node]) -> Box:
        return self._factors(nodes) if nodes[1:] else self.box(ungrouped(nodes[0]))

    def _factors(self, nodes: Sequence[Node]) -> Box:
        items = [self._factor(nodes[0]) if nodes[1:] else self.box(nodes[0])]
        for node in nodes[1:]:
            box = fenced(self.box(node)) if is_operation(node, "Minus") else self._factor(node)
            items.append(Joined(boxes.DOT if isinstance(first_token(node), Number) else GAP, box))
        return Row(items)

    def _factor(self, node: Node) -> Box:
        return fenced(self.box(node)) if is_operation(node, "Dot") else self.box(node)

    def _slashed(self, node: Node) -> Box:
        """Each vector of a linear combination takes a slash."""
        outer, self._is_slashed = self._is_slashed, True
        box, self._is_slashed = self.box(node), outer
        return box if isinstance(node, Name | Group) else fenced(box)

    def _call(self, node: Call) -> Box:
        head, arguments = typed_head(node), node.arguments
        if head in _MATRICES and not arguments:
            return UNIT
        if head in _CHIRALITY and head not in self.fields and not arguments:
            return _CHIRALITY[head]
        if head in ("CG", "GC") and head not in self.fields:
            gamma = [scripted(_HEADS["G"], self._vector_columns(arguments))] * bool(arguments)
            return Row([CONJUGATION, *gamma] if head == "CG" else [*gamma, INVERSE_CONJUGATION])
        if head == "Slash" and head not in self.fields and len(arguments) == 1:
            return self._slashed(arguments[0])
        if head == "Bar" and head not in self.fields and len(arguments) == 1:
            column = self.box(arguments[0])
            return Accent(column, "overline") if isinstance(column, Row) else accented(column, "bar")
        if head == "Sqrt" and len(arguments) == 1:
            return Root(self.box(arguments[0]))
        if head == "Delta" or not head:
            return scripted(self.box(node.head) if not head else _HEADS[head], self._spinor_columns(node))
        if head in _HEADS or head in self.fields or all(isinstance(x, Number) for x in arguments):
            return scripted(_HEADS.get(head) or self._name(head), self._vector_columns(arguments))
        inside = [box for each in self._alternatives(arguments) for box in (boxes.COMMA, boxes.SPACE, each)]
        return Row((symbol(head), fenced(Row(inside[2:]))))

    def _vector_columns(self, nodes: Sequence[Node]) -> list[tuple[Box | None, Box | None]]:
        names = list(map(unparse, nodes))
        raised = []
        for name in names:
            raised.append(name in self._seen and not is_component(name))
            self._seen.add(name)
        return list(index_columns(tuple(names), tuple(raised), (), frozenset()))

    def _spinor_columns(self, node: Call) -> list[tuple[Box | None, Box | None]]:
        matrix, names = typed_head(node.head), tuple(map(unparse, node.arguments))
        is_odd_s = matrix == "S" and len(children(node.head)) % 2 == 0
        is_known = matrix in _MATRICES or typed_head(node) == "Delta"
        raised = tuple(matrix == "SB" or (place == 1 and is_known and not is_odd_s) for place in range(len(names)))
        return list(index_columns(names, raised, (), frozenset()))


def _text(node: Node) -> Box:
    return Glyph(unparse(node), boxes.UPRIGHT)
