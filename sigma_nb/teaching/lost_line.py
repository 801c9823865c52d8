"""A cell whose `%%exercise` line was typed over. A kernel sees only the text, so it can advise but not check."""

from __future__ import annotations

import ast
import re
from collections.abc import Container
from contextlib import suppress
from typing import Any

from IPython.display import display

from sigma_nb.errors import SigmaError
from sigma_nb.language.bindings import HEADS
from sigma_nb.notation import parse
from sigma_nb.notation.tree import Call, Name, Node, Operation, descendants
from sigma_nb.teaching.cell import PLACEHOLDER, read_cell, without_comments
from sigma_nb.teaching.feedback import Feedback
from sigma_nb.teaching.heading import MAGIC

RESTORE = (
    "If you typed on it or over it, undo that with Ctrl-Z or copy the line from the original worksheet, "
    "and write your answer below it."
)
_NO_LINE = f"This cell has no {MAGIC} line. {RESTORE}"
_OWN_NAMES = HEADS | {"Ten", "Steps"}
_LONGEST = 5000  # characters; a long cell of Python is not worth parsing again
_ARITHMETIC = (ast.Module, ast.Expr, ast.BinOp, ast.UnaryOp, ast.Subscript, ast.Tuple, ast.Name, ast.Constant)


def note_lost_line(result: Any) -> None:
    """In the sigma kernel such a cell has run as ordinary statements."""
    cell = read_cell(result.info.raw_cell if result and result.info else "")
    if cell.line is None and PLACEHOLDER in cell.below.split("\n") and without_comments(cell.below).strip():
        display(Feedback("unchecked", _NO_LINE))


def refuse_notation_in_python(shell: Any, lines: list[str]) -> list[str]:
    """Replaces the SyntaxError or NameError that Python is certain to give."""
    source = "".join(lines)
    if len(source) < _LONGEST and _is_notation(source) and _fails_in_python(source, shell.user_ns):
        raise SigmaError(f"{_NO_LINE} Any other cell in the sigma notation starts with %%sigma.")
    return lines


def _is_notation(source: str) -> bool:
    if PLACEHOLDER in source:
        return True
    for text in (source, f"{{{source}}}"):  # unknowns are often given without their braces
        with suppress(SigmaError):
            return any(map(_is_telling, descendants(statement.body for statement in parse(text))))
    return False


def _is_telling(node: Node) -> bool:
    """Faulty Python can parse as notation too, but will hardly hold `G[a]`, `Ten` or `x -> 1`."""
    if isinstance(node, Operation):
        return node.operator == "Rule" and isinstance(node.operands[0], Name)
    if isinstance(node, Call):
        return isinstance(node.head, Name) and node.head.text in HEADS
    return isinstance(node, Name) and node.text in _OWN_NAMES - HEADS


def _fails_in_python(source: str, defined: Container[str]) -> bool:
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except SyntaxError:
        return not any(name in defined for name in _OWN_NAMES.intersection(re.findall(r"\w+", source)))
    except (ValueError, RecursionError):
        return False
    is_arithmetic = all(isinstance(node, (*_ARITHMETIC, ast.operator, ast.unaryop, ast.Load)) for node in nodes)
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    return is_arithmetic and any(name not in defined for name in names & _OWN_NAMES)
