"""An entry as boxes, factor by factor. The printers of values would reduce it, and show two equal sides."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from fractions import Fraction
from functools import cache
from itertools import groupby
from typing import NamedTuple

from sigma_nb.notation import parse
from sigma_nb.notation.tree import Call, Group, List, Name, Node, Number, Operation
from sigma_nb.render import boxes
from sigma_nb.render.boxes import GAP, MARK, NUMBER, Accent, Box, Glyph, Joined, Row, Scripts, fenced, joined, summed
from sigma_nb.render.heights import bracket_marks

_HEADS: dict[str, Box] = {"S": Glyph("σ"), "SB": Accent(Glyph("σ"), "bar"), "Eta": Glyph("η"), "Epsilon": Glyph("ε")}
_BRACKETS = {"AntiSymmetrize": "[]", "Symmetrize": "()"}

Columns = list[tuple[Box | None, Box | None]]


class _Atom(NamedTuple):
    head: str
    vectors: list[str]
    spinors: list[str]

    def upper_spinors(self) -> list[bool]:
        return [self.head == "SB", self.head == "SB" or len(self.vectors) % 2 == 0][: len(self.spinors)]


@cache
def as_written(identity: str) -> Box:
    (statement,) = parse(identity)
    node, remark = statement.body, []
    if _head(node) == "Distinct":
        listed, node = _parts(node)
        remark = [Glyph(f" ({', '.join(_names(listed))} distinct)", boxes.PROSE)]
    left, right = (_sum(side, _second_bracket(node)) for side in _parts(node))
    return Row((left, Joined("=", right), *remark))


def _parts(node: Node) -> Sequence[Node]:
    if isinstance(node, Operation):
        return node.operands
    if isinstance(node, Call):
        return node.arguments if isinstance(node.head, Name) else (node.head, *node.arguments)
    return node.items if isinstance(node, List) else [node.body] if isinstance(node, Group) else []


def _head(node: Node) -> str:
    if isinstance(node, Call):
        return node.head.text if isinstance(node.head, Name) else _head(node.head)
    return node.operator if isinstance(node, Operation) else ""


def _inside(node: Node) -> Iterator[Node]:
    yield node
    for part in _parts(node):
        yield from _inside(part)


def _names(node: Node) -> list[str]:
    return [inner.text for inner in _inside(node) if isinstance(inner, Name)]


def _second_bracket(equation: Node) -> frozenset[str]:
    """Vector indices that are written up in every term, so that two brackets do not tangle."""
    for node in _inside(equation):
        if _head(node) in _BRACKETS and _head(_parts(node)[1]) in _BRACKETS:
            outer, inner = _names(_parts(node)[0]), _names(_parts(_parts(node)[1])[0])
            if "".join(outer + inner).isascii():  # the catalogue's spinor indices are Greek
                return frozenset(inner)
    return frozenset()


def _sum(node: Node, raised: Set[str]) -> Box:
    terms = _parts(node) if _head(node) == "Plus" else [node]
    return summed([_Term(term, raised, True).signed() or _Term(term, raised, False).plain() for term in terms])


class _Term:
    """With `absorbs`, brackets go among the indices. Without, they are the operators 𝒜 and 𝒮."""

    def __init__(self, node: Node, raised: Set[str], absorbs: bool) -> None:
        self.raised, self.absorbs = raised, absorbs
        self.coefficient = Fraction(1)
        self.factors: list[_Atom | Node] = []
        self.brackets: list[tuple[str, tuple[str, ...]]] = []
        self._include(node)
        self.slots: list[str] = []
        self.up: list[bool] = []
        self.seen: list[frozenset[str]] = []  # before each factor; a repeated vector index is raised
        seen: frozenset[str] = frozenset()
        for factor in self.factors:
            self.seen.append(seen)
            if isinstance(factor, _Atom):
                self.slots += factor.vectors + factor.spinors
                self.up += [name in raised or name in seen for name in factor.vectors] + factor.upper_spinors()
            seen = seen.union(factor.vectors if isinstance(factor, _Atom) else _names(factor))
        self.marks: dict[int, str] = {}

    def _include(self, node: Node) -> None:
        head, parts = _head(node), _parts(node)
        if isinstance(node, Number):
            self.coefficient *= node.numerator
        elif head == "Reciprocal" and isinstance(parts[0], Number):
            self.coefficient /= parts[0].numerator
        elif head in ("Times", "Minus"):
            self.coefficient *= -1 if head == "Minus" else 1
            for part in parts:
                self._include(part)
        elif head in _BRACKETS and self.absorbs:
            self.brackets.append((_BRACKETS[head], tuple(_names(parts[0]))))
            self._include(parts[1])
        elif head in (*_BRACKETS, "NWSE") or not isinstance(node, Call):
            self.factors.append(node)
        elif isinstance(node.head, Call):
            self.factors.append(_Atom(head, _names(node.head), _names(node)[-2:]))
        else:
            self.factors.append(_Atom(head, [], _names(node)) if head == "Delta" else _Atom(head, _names(node), []))

    def signed(self) -> tuple[bool, Box] | None:
        """None if a bracket cannot be drawn among the indices."""
        for pair, group in self.brackets:
            own = [slot for slot, name in enumerate(self.slots) if name.isascii() == group[0].isascii()]
            marks = bracket_marks([group], [self.slots[slot] for slot in own], [self.up[slot] for slot in own])
            if marks is None or not self.marks.keys().isdisjoint(own[slot] for slot in marks):
                return None
            self.marks |= {own[slot]: mark.translate(str.maketrans("[]", pair)) for slot, mark in marks.items()}
        return self.plain()

    def plain(self) -> tuple[bool, Box]:
        slots = iter(range(len(self.slots)))
        factors = [
            self._atom(factor, slots) if isinstance(factor, _Atom) else _compound(factor, self.raised | seen)
            for factor, seen in zip(self.factors, self.seen)
        ]
        top, bottom = (Glyph(str(abs(part)), NUMBER) for part in self.coefficient.as_integer_ratio())
        if abs(self.coefficient) != 1 or not factors:
            factors.insert(0, top if bottom.text == "1" else boxes.Fraction(top, bottom))
        return self.coefficient < 0, joined(GAP, factors)

    def _atom(self, atom: _Atom, slots: Iterator[int]) -> Box:
        vectors, spinors = (self._columns([next(slots) for _ in names]) for names in (atom.vectors, atom.spinors))
        if atom.head == "Delta":
            return Scripts(Glyph("δ"), spinors)
        is_mixed = atom.head == "Eta" and len(vectors) > 1
        body = Scripts(Glyph("δ") if is_mixed else _HEADS.get(atom.head, Glyph(atom.head)), vectors)
        return fenced(body, spinors) if spinors else body

    def _columns(self, slots: list[int]) -> Columns:
        columns: Columns = []
        for is_up, run in groupby(slots, self.up.__getitem__):
            marked = "".join(self.slots[slot].join(self.marks.get(slot, "  ")) for slot in run).replace(" ", "")
            script = Row([Glyph(letter) if letter.isalpha() else Glyph(letter, MARK) for letter in marked])
            columns.append((None, script) if is_up else (script, None))
        return columns


def _compound(node: Node, raised: Set[str]) -> Box:
    head, parts = _head(node), _parts(node)
    if head in _BRACKETS:
        operator = Scripts(Glyph(head[0], boxes.CALLIGRAPHIC), [(Row(list(map(Glyph, _names(parts[0])))), None)])
        return Row((operator, fenced(_sum(parts[1], raised))))
    if head == "NWSE":
        first, second = (_sum(part, raised) for part in parts)
        return Row((Glyph("NWSE", boxes.UPRIGHT), fenced(Row((first, boxes.COMMA, boxes.SPACE, second)))))
    return fenced(_sum(parts[0] if isinstance(node, Group) else node, raised))
