"""What a student who answers `Steps` is shown."""

from __future__ import annotations

from sigma_nb.language.results import Result
from sigma_nb.language.session import Session
from sigma_nb.notation.tree import Call, Node, Operation
from sigma_nb.notation.unparse import unparse


def reduction_steps(session: Session, question: Node) -> list[Result]:
    result = session.run(f"Steps[{unparse(question)}]")
    assert result is not None
    return [result]


def coefficient_steps(session: Session, equation: Node, rules: Result) -> list[Result]:
    """`rules` gives the value of each unknown."""
    while isinstance(equation, Call):
        equation = equation.arguments[-1]
    return [*reduction_steps(session, equation.operands[0]), rules] if isinstance(equation, Operation) else [rules]
