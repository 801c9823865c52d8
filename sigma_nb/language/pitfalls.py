"""Input that is legal, but is probably not what was meant. Each warning names the fix."""

from __future__ import annotations

import re

from sigma_nb.algebra.model.conventions import Setting
from sigma_nb.errors import SigmaError
from sigma_nb.language.bindings import HEADS, Passed
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.registry import BUILTINS, is_protected
from sigma_nb.language.results import Thing
from sigma_nb.notation.tree import Call, Group, Name, Node, Number, Operation, Statement, descendants
from sigma_nb.notation.unparse import unparse

GAMMA_FIVE = "G[5] is the component 5 of the vector of matrices, and not γ5, which is G5[]"
SCALARS_IN_CHAIN = "** between two scalars multiplies them; write ^ for a power, or a space for a product"
_TYPED_GAMMA_FIVE = re.compile(r"G\s*\[\s*5\s*\]")
_LIKE_A_DIMENSION = re.compile(r"[dn]|\d+( [-+] (\d+ )?[^\W\d]\w*)?")  # 4, or 4 - 2 eps
_DIMENSION_NAMES = frozenset({"D", "Dim", "Dimension"})
_METRIC_NAMES = frozenset({"Metric", "Signature"})


def unassigned_name(node: Node, evaluator: Evaluator) -> str | None:
    """A name with no value that a node is, or is linear in as a spinor would be."""
    if isinstance(node, Group):
        return unassigned_name(node.body, evaluator)
    if isinstance(node, Operation) and node.operator in ("Plus", "Minus", "Times"):
        return next(filter(None, (unassigned_name(operand, evaluator) for operand in reversed(node.operands))), None)
    if not isinstance(node, Name):
        return None
    local = evaluator.scope.get(node.text)
    if isinstance(local, Passed):
        typed, scope = local.as_typed()
        return unassigned_name(typed, evaluator.reading(evaluator.source._replace(scope=scope)))
    is_known = local is not None or evaluator.context.binding(node.text) is not None or is_protected(node.text)
    return None if is_known or node.text == "Pi" else node.text


def symbol_in_chain(name: str) -> str:
    if name in ("G5", "PL", "PR"):
        return f"{name} has no value, so it commutes like a number; the matrix is written {name}[]"
    return (
        f"{name} has no value, so in a ** chain it commutes like a number; make it a spinor with "
        f"Declare[{name}, Spinor[Upper]] or Declare[{name}, Dirac], assign it a matrix, "
        "or write a space for the ** if it is a number"
    )


def false_setting(name: str, right: Node) -> str | None:
    """For an assignment that looks like a setting, and is none. D is a usual name for a propagator too."""
    if name in _METRIC_NAMES and not any(
        isinstance(x, Call) and unparse(x.head) == "Eta" for x in descendants([right])
    ):
        return f"{name} is a plain name, and assigning it sets nothing; write Conventions[Metric -> MostlyMinus]"
    if name in list(Setting) and Setting(name).choice(unparse(right)) is not None:
        return f"{name} is a plain name, and assigning it sets nothing; write Conventions[{name} -> {unparse(right)}]"
    if name in _DIMENSION_NAMES and _LIKE_A_DIMENSION.fullmatch(unparse(right)):
        return f"{name} is a plain name, and assigning it does not change the dimension; write Ten = 4, or Clear[Ten]"
    return None


def means_gamma_five(statement: Statement, text: str) -> bool:
    """Whether it has G[5], and no other integer index that would show that components are meant."""
    if not _TYPED_GAMMA_FIVE.search(text, statement.start, statement.end):
        return False
    calls = [node for node in descendants([statement.body]) if isinstance(node, Call) and isinstance(node.head, Name)]
    numbered = [call for call in calls if any(isinstance(index, Number) for index in call.arguments)]
    indexed = {unparse(call) for call in numbered if unparse(call.head) in HEADS or unparse(call.head) not in BUILTINS}
    return indexed == {"G[5]"}


def statement_outcome(statement: Statement, evaluator: Evaluator) -> Thing | None:
    """What a statement gives, with a warning or a hint where G[5] seems to stand for γ5."""
    is_suspect = means_gamma_five(statement, evaluator.text)
    try:
        outcome = evaluator.outcome(statement.body)
    except SigmaError as error:
        if is_suspect and "component 5" in error.cause:
            error.cause = f"{error.cause}. {GAMMA_FIVE}"
        raise
    if is_suspect:
        evaluator.context.warn(GAMMA_FIVE)
    return outcome
