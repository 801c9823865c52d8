"""What a student who answers `Steps` is shown: the derivation, and then the answer as it is typed."""

from __future__ import annotations

from sigma_nb.language.results import Expression, Items, Result, Text
from sigma_nb.language.rules import Rule
from sigma_nb.language.session import Session
from sigma_nb.notation.tree import Node
from sigma_nb.notation.unparse import unparse

_LONGEST_TYPED = 200  # characters; a longer answer is given in brackets


def _derivation(session: Session, text: str) -> Result:
    result = session.run(f"Steps[{text}]")
    assert result is not None
    return result


def _typed(answer: str) -> Text:
    return Text(f"Typed, the answer is  {answer}")


def reduction_steps(session: Session, question: Node) -> list[Result]:
    derivation = _derivation(session, unparse(question))
    value = derivation.as_value()
    assert value is not None
    value, space = value._replace(form=frozenset()), session.context().space
    answer = repr(Expression(value, space))
    return [derivation, _typed(answer if len(answer) <= _LONGEST_TYPED else str(Expression(value, space, True)))]


def coefficient_steps(session: Session, equation: Node, rules: Result) -> list[Result]:
    """`rules` gives the value of each unknown."""
    assert isinstance(rules, Items)
    unknowns = ", ".join(unparse(rule.left) for rule in rules.items if isinstance(rule, Rule))
    return [_derivation(session, f"Solve[{unparse(equation)}, {{{unknowns}}}]"), _typed(str(rules))]
