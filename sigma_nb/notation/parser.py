"""Tokens to statements, by precedence climbing with Mathematica's precedences."""

from __future__ import annotations

import sys

from sigma_nb.errors import LimitError, SigmaError
from sigma_nb.limits import Limits
from sigma_nb.notation.lexer import ATOM, BREAK, END, Lexer
from sigma_nb.notation.refusals import UnfinishedError
from sigma_nb.notation.tree import ORDERINGS, Call, Group, List, Name, Node, Number, Operation, Statement

_SEQUENCE, _SET, _POSTFIX, _FUNCTION, _REPLACE, _RULE, _OR, _AND, _NOT, _EQUAL = range(1, 11)
_SPAN, _SUM, _PRODUCT, _DOT, _CHAIN, _POWER, _FACTORIAL, _MAP, _PREFIX, _CALL = range(11, 21)

# How tightly a token binds to what is on its left. One that starts an operand multiplies.
_BINDING = {
    ";": _SEQUENCE,
    **dict.fromkeys(("=", ":="), _SET),
    "//": _POSTFIX,
    "&": _FUNCTION,
    **dict.fromkeys(("/.", "//."), _REPLACE),
    **dict.fromkeys(("->", ":>"), _RULE),
    "||": _OR,
    "&&": _AND,
    **dict.fromkeys(("==", "!=", *ORDERINGS.values()), _EQUAL),
    ";;": _SPAN,
    **dict.fromkeys(("+", "-"), _SUM),
    **dict.fromkeys(("*", "/", ATOM, "(", "{"), _PRODUCT),
    ".": _DOT,
    "**": _CHAIN,
    "^": _POWER,
    "!": _FACTORIAL,
    **dict.fromkeys(("/@", "@@", "@@@"), _MAP),
    "@": _PREFIX,
    "[": _CALL,
    **dict.fromkeys((")", "]", "}", ",", BREAK, END), 0),
}
_FLAT = {_SEQUENCE: "Sequence", _SUM: "Plus", _PRODUCT: "Times", _DOT: "Dot", _CHAIN: "Chain", _AND: "And", _OR: "Or"}
_INVERSE = {"-": "Minus", "/": "Reciprocal"}
_RIGHT_TO_LEFT = {"=": "Set", ":=": "SetDelayed", "->": "Rule", ":>": "RuleDelayed", "^": "Power"}
_RIGHT_TO_LEFT |= {"/@": "Map", "@@": "Apply", "@@@": "MapApply"}
_LEFT_TO_RIGHT = {"/.": "ReplaceAll", "//.": "ReplaceRepeated", "==": "Equal", "!=": "Unequal"}
_LEFT_TO_RIGHT |= {sign: name for name, sign in ORDERINGS.items()}
_SUFFIXES = {"!": "Factorial", "&": "Function"}
_JUXTAPOSED = frozenset((ATOM, "(", "{"))
_STARTS_OPERAND = _JUXTAPOSED | {"+", "-"}
_DEFAULT_LIMITS = Limits()


def parse(text: str, limits: Limits = _DEFAULT_LIMITS, file: str | None = None) -> list[Statement]:
    """The statements of `text`. A mistake raises `SigmaError`, placed in `text` and labelled with `file`."""
    parser = _Parser(text, limits, file)
    try:
        return parser.statements()
    except RecursionError:
        cause = f"this nesting is deeper than Python's {sys.getrecursionlimit():,} calls allow; name some of its parts"
        raise LimitError(cause).at(text, parser.tokens[parser.next - 1][1], file) from None


def is_complete(text: str) -> bool:
    """False while a bracket, a comment or a trailing operator is open. Text with any other mistake is complete."""
    try:
        parse(text)
    except SigmaError as error:
        return not isinstance(error, UnfinishedError)
    return True


class _Parser:
    def __init__(self, text: str, limits: Limits, file: str | None) -> None:
        self.text, self.limits, self.file = text, limits, file
        self.tokens = Lexer(text, limits, file).tokens()
        self.next = 0

    def refuse(self, cause: str, at: int) -> SigmaError:
        return SigmaError(cause).at(self.text, at, self.file)

    def deeper(self, depth: int, at: int) -> int:
        if depth >= self.limits.nesting:
            try:
                self.limits.check("nesting", depth + 1, "this depth of brackets and operators")
            except SigmaError as error:
                raise error.at(self.text, at, self.file) from None
        return depth + 1

    def statements(self) -> list[Statement]:
        statements: list[Statement] = []
        while True:
            kind, start, _, _ = self.tokens[self.next]
            if kind == END:
                return statements
            if kind in (BREAK, ";"):
                self.next += 1
                continue
            body = self.expression(_SEQUENCE, 0)
            kind, at, _, _ = self.tokens[self.next]
            if kind == ",":
                raise self.refuse("a comma belongs inside [ ] or { }; separate statements with ;", at)
            statements.append(Statement(body, kind == ";", start, self.tokens[self.next - 1][2]))

    def expression(self, floor: int, depth: int) -> Node:
        """An operand, with every following operator that binds more tightly than `floor`."""
        tokens = self.tokens
        left: Node = tokens[self.next][3]
        if left is None:
            left = self.operand(floor, depth)
        else:
            self.next += 1
        while True:
            kind, at, _, _ = tokens[self.next]
            binding = _BINDING[kind]
            if binding <= floor:
                return left
            if binding not in _FLAT:
                depth = self.deeper(depth, at)
                left = self.extended(left, depth)
                continue
            operands, first = [left], at
            while _BINDING[kind] == binding:
                if kind not in _JUXTAPOSED:
                    self.next += 1
                if kind == ";" and tokens[self.next][0] in ")]},":
                    operands[-1] = Operation(at, "Silenced", (operands[-1],))
                    break
                right = self.expression(binding, depth)
                operands.append(Operation(at, _INVERSE[kind], (right,)) if kind in _INVERSE else right)
                kind, at, _, _ = tokens[self.next]
            left = Operation(first, _FLAT[binding], tuple(operands))

    def operand(self, floor: int, depth: int) -> Node:
        """An operand that starts with a bracket or a prefix operator."""
        kind, at, _, _ = self.tokens[self.next]
        if kind not in _STARTS_OPERAND and kind not in (";;", "!"):
            raise self.missing_operand()
        self.next += 1
        depth = self.deeper(depth, at)
        if kind == "{":
            return List(at, self.items(depth))
        if kind == ";;":
            return self.span(Number(at, 1), at, depth)
        if kind == "!":
            return Operation(at, "Not", (self.expression(max(floor, _NOT), depth),))
        if kind != "(":
            # The sign in a ** -b ** c belongs to b alone, so that the chain stays flat.
            signed = self.expression(max(floor, _PRODUCT), depth)
            return Operation(at, "Minus", (signed,)) if kind == "-" else signed
        opener = self.next - 1
        body = self.expression(0, depth)
        if self.tokens[self.next][0] == ",":
            head = self.tokens[opener - 1][3]
            if isinstance(head, Name):
                raise self.refuse(
                    f"indices and arguments go in square brackets: {head.text}[…], not {head.text}(…)", at
                )
            raise self.refuse("parentheses hold one expression; write a list as {a, b}", self.tokens[self.next][1])
        self.next += 1
        return Group(at, body)

    def extended(self, left: Node, depth: int) -> Node:
        """`left` under the next operator, which is not a flat one."""
        kind, at, _, _ = self.tokens[self.next]
        self.next += 1
        if kind == "[":
            return (
                self.part(left, at, depth)
                if self.tokens[self.next][0] == "["
                else Call(left.at, left, self.items(depth))
            )
        if kind in _SUFFIXES:
            return Operation(at, _SUFFIXES[kind], (left,))
        if kind == "@":
            return Call(left.at, left, (self.expression(_PREFIX - 1, depth),))
        if kind == ";;":
            return self.span(left, at, depth)
        if kind in _RIGHT_TO_LEFT:
            return Operation(at, _RIGHT_TO_LEFT[kind], (left, self.expression(_BINDING[kind] - 1, depth)))
        right = self.expression(_BINDING[kind], depth)
        if kind == "//":
            return Call(right.at, right, (left,))
        following, following_at, _, _ = self.tokens[self.next]
        if _BINDING[kind] == _BINDING[following] == _EQUAL and (equal := {"==", "!="} & {kind, following}):
            raise self.refuse(f"{min(equal)} compares two sides; write a {kind} b && b {following} c", following_at)
        return Operation(at, _LEFT_TO_RIGHT[kind], (left, right))

    def items(self, depth: int) -> tuple[Node, ...]:
        """Comma-separated expressions and their closing bracket, which the lexer has matched already."""
        if self.tokens[self.next][0] in ("]", "}"):
            self.next += 1
            return ()
        items = []
        while True:
            items.append(self.expression(0, depth))
            self.next += 1
            if self.tokens[self.next - 1][0] != ",":
                return tuple(items)

    def part(self, whole: Node, at: int, depth: int) -> Node:
        self.next += 1
        positions = self.items(depth)
        if self.tokens[self.next][0] != "]":
            raise self.refuse("this [[ must be closed by ]]", at)
        if not positions:
            raise self.refuse("[[ ]] needs a position, as in x[[1]]", at)
        self.next += 1
        return Operation(at, "Part", (whole, *positions))

    def span(self, first: Node, at: int, depth: int) -> Node:
        has_end = self.tokens[self.next][0] in _STARTS_OPERAND
        operands = [first, self.expression(_SPAN, depth) if has_end else Number(at, -1)]
        if self.tokens[self.next][0] == ";;":
            self.next += 1
            operands.append(self.expression(_SPAN, depth))
        return Operation(at, "Span", tuple(operands))

    def missing_operand(self) -> SigmaError:
        kind, at, _, _ = self.tokens[self.next]
        before, before_at, _, _ = self.tokens[self.next - 1]
        if kind in (END, BREAK):
            error = UnfinishedError if kind == END else SigmaError
            return error(f"an expression is missing after {before}").at(self.text, before_at, self.file)
        if kind == "[":
            return self.refuse("[ must follow a name on the same line; group with ( ), and write a list as { }", at)
        if before in (END, BREAK, ";") and _BINDING[kind]:
            return self.refuse(f"{kind} has nothing on its left; % is the last result", at)
        return self.refuse(f"an expression is missing before {kind}", at)
