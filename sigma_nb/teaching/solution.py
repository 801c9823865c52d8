"""What a student who answers `Steps` is shown: the derivation, and then the answer as it is typed."""

from __future__ import annotations

from sigma_nb.language.results import Items, Result, Text, operand_of
from sigma_nb.language.rules import Rule
from sigma_nb.language.session import Session
from sigma_nb.notation.tree import Node
from sigma_nb.notation.unparse import unparse
from sigma_nb.render.display import ShownSum

_LONGEST_TYPED = 200  # characters; a longer answer is given in brackets


def _derivation(session: Session, text: str) -> Result:
    result = session.run(f"Steps[{text}]")
    assert result is not None
    return result


def _typed(answer: str) -> Text:
    return Text(f"Typed, the answer is  {answer}")


def reduction_steps(session: Session, question: Node) -> list[Result]:
    derivation = _derivation(session, unparse(question))
    operand, space = operand_of(derivation), session.context().space
    answer = repr(ShownSum(operand.value, space, operand.style.plain))
    if len(answer) > _LONGEST_TYPED:
        answer = str(ShownSum(operand.value, space, operand.style.plain, is_compact=True))
    return [derivation, _typed(answer)]


def coefficient_steps(session: Session, equation: Node, rules: Result) -> list[Result]:
    """`rules` gives the value of each unknown."""
    assert isinstance(rules, Items)
    unknowns = ", ".join(unparse(rule.left) for rule in rules.items if isinstance(rule, Rule))
    return [_derivation(session, f"Solve[{unparse(equation)}, {{{unknowns}}}]"), _typed(str(rules))]
