"""A syntax tree as text, for showing rules and definitions."""

from __future__ import annotations

from sigma_nb.notation.tree import Blank, Call, Get, Group, History, List, Name, Node, Number, String

_INFIX = {
    "Chain": "**",
    "Sequence": "; ",
    "Power": "^",
    "Equal": " == ",
    "Rule": " -> ",
    "RuleDelayed": " :> ",
    "ReplaceAll": " /. ",
    "ReplaceRepeated": " //. ",
    "Set": " = ",
    "SetDelayed": " := ",
    "Span": ";;",
}


def unparse(node: Node) -> str:
    """The tree keeps its parentheses, so none need be added."""
    if isinstance(node, Number):
        return str(node.numerator) if node.denominator == 1 else f"({node.numerator}/{node.denominator})"
    if isinstance(node, Name | Blank):
        return node.text + "_" * isinstance(node, Blank)
    if isinstance(node, String | Get):
        return f'"{node.text}"' if isinstance(node, String) else f'<<"{node.path}"'
    if isinstance(node, History):
        return "%" * -node.number if node.number < 0 else f"%{node.number}"
    if isinstance(node, Call):
        return f"{unparse(node.head)}[{','.join(map(unparse, node.arguments))}]"
    if isinstance(node, Group):
        return f"({unparse(node.body)})"
    if isinstance(node, List):
        return f"{{{', '.join(map(unparse, node.items))}}}"
    operands = [unparse(operand) for operand in node.operands]
    if node.operator == "Plus":
        return operands[0] + "".join(f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in operands[1:])
    if node.operator == "Times":
        return operands[0] + "".join({"/": "", "-": "*"}.get(text[0], " ") + text for text in operands[1:])
    if node.operator in _INFIX:
        return _INFIX[node.operator].join(operands)
    return {"Minus": "-{}", "Reciprocal": "/{}", "Factorial": "{}!", "Part": "{}[[{}]]"}[node.operator].format(
        *operands
    )
