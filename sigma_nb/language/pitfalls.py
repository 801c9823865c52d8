"""Input that is legal, but is probably not what was meant. Each warning names the fix."""

from __future__ import annotations

import re

from sigma_nb.algebra.model.value import as_constant
from sigma_nb.errors import SigmaError
from sigma_nb.language.atoms import HEADS
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import BUILTINS, is_protected
from sigma_nb.language.results import Thing
from sigma_nb.notation.tree import Call, Group, Name, Node, Number, Statement, descendants
from sigma_nb.notation.unparse import unparse

GAMMA_FIVE = "G[5] is the component 5 of the vector of matrices, and not γ5; with Ten = 4, γ5 is -I G[0,1,2,3]"
SCALARS_IN_CHAIN = "** between two scalars multiplies them; write ^ for a power, or a space for a product"
_TYPED_GAMMA_FIVE = re.compile(r"G\s*\[\s*5\s*\]")
_DIMENSION_NAMES = frozenset({"D", "Dim", "Dimension"})
_METRIC_NAMES = frozenset({"Metric", "Signature"})


def unassigned_name(node: Node, evaluator: Evaluator) -> str | None:
    """The name that a node is, or that was passed for it, if that has no value."""
    while isinstance(node, Group):
        node = node.body
    if not isinstance(node, Name):
        return None
    if argument := evaluator.scope.get(node.text):
        return unassigned_name(argument.node, argument.caller)
    return None if node.text in evaluator.names or is_protected(node.text) else node.text


def symbol_in_chain(name: str) -> str:
    if name == "G5":
        return "G5 has no value, so it commutes like a number; with Ten = 4, assign G5 = -I G[0,1,2,3]"
    return (
        f"{name} has no value, so in a ** chain it commutes like a number; make it a spinor with "
        f"Declare[{name}, Spinor[Upper]], assign it a matrix, or write a space for the ** if it is a number"
    )


def false_setting(name: str, thing: Thing, right: Node) -> str | None:
    """For an assignment that looks like a setting, and is none."""
    if name in _METRIC_NAMES:
        return (
            f"{name} is a plain name, and assigning it sets nothing; the metric is mostly plus, so translate the signs"
        )
    is_scalar = isinstance(thing, Operand) and as_constant(thing.value) is not None
    mentions_ten = any(isinstance(node, Name) and node.text == "Ten" for node in descendants([right]))
    if name in _DIMENSION_NAMES and is_scalar and not mentions_ten:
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
