"""A question, and the checking of answers to it.

Each exercise has a session of its own, so that a verdict in a notebook and in marking rest on the same things: the
question's line and the answer's text.
"""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from sigma_nb.algebra.model.invariants import symbols_of
from sigma_nb.errors import LimitError, SigmaError
from sigma_nb.language.asking import read
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Expression, Items, Result
from sigma_nb.language.rules import Rule
from sigma_nb.language.session import Session
from sigma_nb.limits import Limits
from sigma_nb.notation import parse
from sigma_nb.notation.pasted import cleaned
from sigma_nb.notation.tree import Call, List, Name, Node, Operation, first_token
from sigma_nb.notation.unparse import unparse
from sigma_nb.teaching import slips
from sigma_nb.teaching.answer_shape import SCALARS, Reader, UnreducedError, symbols_in
from sigma_nb.teaching.cell import PLACEHOLDER, without_comments
from sigma_nb.teaching.feedback import Feedback
from sigma_nb.teaching.hints import hint, hint_on_unknown
from sigma_nb.teaching.solution import coefficient_steps, reduction_steps

# Far above anything that is done by hand, and small enough for a shared server.
_LIMITS = Limits(nesting=50, digits=1000, monomials=5000, patterns=200_000, terms=200_000, components=20_000_000)
_LONGEST_ANSWER = 200_000  # characters
_WRITTEN_IN_FULL = 8  # terms of a solution; a longer one is given in brackets
_HASH_COMMENT = re.compile(r"^[ \t]*#.*", re.MULTILINE)  # nbgrader's markers, and Python habits
_STEPS = re.compile(r"(?i:steps)\s*(\[\s*\]|\(\s*\))?[\s;.?]*")
_GIVING = ("Rule", "Set", "Equal")  # the operators that give an unknown its value


class QuestionError(SigmaError):
    """A question that can be read, but not marked. The advice in it is for its author."""


def pose(question: str) -> Exercise:
    """The last statement is the question, and any before it set the dimension and declare tensors."""
    session, statements = Session(cache=False, limits=_LIMITS), parse(question, _LIMITS)
    if not statements:
        raise QuestionError("this exercise has no question")
    *setup, last = statements
    for statement in setup:
        with session.evaluating(question, start=statement.start) as evaluator:
            evaluator.outcome(statement.body)
    with session.evaluating(question, start=last.start) as evaluator:
        kind = Coefficients if _is_equation(last.body) else ReductionExercise
        return kind(session, last.body, evaluator)


def _is_equation(node: Node) -> bool:
    if isinstance(node, Call):
        return isinstance(node.head, Name) and node.head.text == "Distinct"
    return isinstance(node, Operation) and node.operator == "Equal"


def _statements_of(answer: str) -> tuple[str, list[Node]]:
    """The answer as it is parsed, with the line numbers of its cell, and its statements."""
    if len(answer) > _LONGEST_ANSWER:
        raise LimitError("too long")
    text = "\n" + _HASH_COMMENT.sub("", answer)
    return text, [statement.body for statement in parse(text, _LIMITS)]


def is_blank(answer: str) -> bool:
    """Whether it holds nothing but comments."""
    try:
        return not _statements_of(answer)[1]
    except SigmaError:
        return False


class Exercise(ABC):
    solution: str  # a right answer, in the notation
    instruction: str

    def __init__(self, session: Session, question: Node) -> None:
        self.session, self.question = session, question

    def check(self, answer: str) -> Feedback:
        """`answer` starts at the second line of its cell."""
        feedback = self._check(answer)
        if feedback.verdict != "wrong":
            return feedback
        if slips.has_pythons_power(_statements_of(answer)[1]):
            return Feedback("wrong", slips.POWER)
        exact = slips.unrounded(answer, self.solution)
        is_rounded = exact != answer and self._check(exact).verdict == "correct"
        return Feedback("wrong", slips.ROUNDED) if is_rounded else feedback

    def _check(self, answer: str) -> Feedback:
        if len(answer) <= _LONGEST_ANSWER and _STEPS.fullmatch(cleaned(without_comments(answer))[0].strip()):
            return Feedback("revealed", "Now replace Steps by the answer.")
        try:
            text, nodes = _statements_of(answer)
            if not nodes:
                is_commented = "(*" in text and PLACEHOLDER not in text
                reminder = "What is between (* and *) is a comment. " * is_commented
                return Feedback("unanswered", f"{reminder}{self.instruction} To see the solution, answer Steps.")
            with self.session.evaluating(text) as evaluator, evaluator.context.setting(has_files=False):
                return self._judge(nodes, evaluator)
        except LimitError:
            return Feedback("unchecked", "This answer is too large to check; write it more simply.")
        except SigmaError as error:
            verdict = "unreduced" if isinstance(error, UnreducedError) else "unreadable"
            cause = self._advice(error.source_line[(error.column or 1) - 1 :][:1], error.cause)
            cause = cause if cause.endswith(("?", ".")) else f"{cause}."
            return Feedback(verdict, f"Line {error.line}: {cause}", str(error).partition("\n")[2])

    @abstractmethod
    def _advice(self, character: str, cause: str) -> str:
        """The cause of an error at this character. The parser's own advice is about statements, not answers."""

    @abstractmethod
    def _judge(self, nodes: Sequence[Node], evaluator: Evaluator) -> Feedback: ...

    @abstractmethod
    def steps(self) -> list[Result]:
        """What reveals the solution."""


class ReductionExercise(Exercise):
    """An expression to reduce."""

    instruction = "Write the reduced result below the first line, and run the cell."

    def __init__(self, session: Session, question: Node, evaluator: Evaluator) -> None:
        super().__init__(session, question)
        operand = evaluator.operand(question)
        self.expected = evaluator.context.expression(operand.with_style(operand.style.plain))
        self.symbols = symbols_in([question]) | evaluator.context.space.assumptions.symbols
        is_long = len(self.expected) > _WRITTEN_IN_FULL
        self.solution = (
            "0" if self.expected == 0 else str(Expression(self.expected.operand, self.expected.space, is_long))
        )
        self.most_factors: int | None = None
        try:
            factors = Reader(evaluator).shape(question).factors
        except UnreducedError:
            return
        except SigmaError as error:
            refusal = QuestionError("write the question out, or ask it as an equation with unknown coefficients")
            vars(refusal).update(vars(error), cause=refusal.cause)  # at the same place
            raise refusal from None
        # With no product to forbid, as in ε times a matrix, only its length tells a result from the question.
        self.most_factors = Reader(evaluator).shape(parse(self.solution)[0].body).factors
        if self.most_factors >= factors:
            raise QuestionError("this question is its own answer; ask it as an equation with unknown coefficients")

    def _advice(self, character: str, cause: str) -> str:
        if character == "," and cause.startswith("a comma"):
            return "an answer is one expression, with commas only between indices; write a fraction as 2/7"
        return "write only the result, with no = before it" if cause.startswith("= has nothing") else cause

    def _judge(self, nodes: Sequence[Node], evaluator: Evaluator) -> Feedback:
        if len(nodes) > 1:
            cause = "an answer is one expression; to go on to a new line, end this one with + or -"
            raise evaluator.error(first_token(nodes[0]), cause)
        factors = Reader(evaluator, self.symbols).shape(nodes[0]).factors
        given = evaluator.context.expression(evaluator.operand(nodes[0]))
        if given != self.expected:
            remark = hint(given.value, self.expected.value, self.expected.space)
            if "factor" in remark and "Symmetrize" in unparse(nodes[0]):
                remark += f" Brackets carry {self.expected.style.brackets.weight}."
            if "Delta[" in unparse(nodes[0]) and given.value.free != self.expected.value.free:
                remark += " Delta takes spinor indices; with vector indices, write Eta."
            return Feedback("wrong", remark)
        if self.most_factors is not None and factors > self.most_factors:
            return Feedback("unreduced", "That equals the question, but it can be written with fewer factors.")
        return Feedback("correct")

    def steps(self) -> list[Result]:
        return reduction_steps(self.session, self.question)


class Coefficients(Exercise):
    """An equation that holds for one value of each of its unknowns."""

    def __init__(self, session: Session, question: Node, evaluator: Evaluator) -> None:
        super().__init__(session, question)
        sides = read(question, evaluator).sides
        self.symbols = sides.space.assumptions.symbols
        unknowns = sorted((symbols_of(sides.lhs) | symbols_of(sides.rhs)) - SCALARS - self.symbols)
        if not unknowns:
            raise QuestionError("an equation in an exercise needs an unknown coefficient, as in G[a]**G[a] == x")
        listed = List(question.at, tuple(Name(question.at, name) for name in unknowns))
        solved = evaluator.thing(Call(question.at, Name(question.at, "Solve"), (question, listed)))
        assert isinstance(solved, Items)
        if not solved.items:
            raise QuestionError(f"this equation holds for no value of {', '.join(unknowns)}")
        self.rules = solved[0]
        assert isinstance(self.rules, Items)
        self.expected = {unparse(rule.left): rule.right for rule in self.rules.items if isinstance(rule, Rule)}
        if len(self.expected) < len(unknowns):
            raise QuestionError(f"this equation does not fix {', '.join(unknowns)}: it has many solutions")
        self.solution = str(self.rules)
        self.form = "{" + ", ".join(f"{name} -> …" for name in unknowns) + "}"
        self.instruction = f"Write {self.form} below the first line, and run the cell."

    def _advice(self, character: str, cause: str) -> str:
        return f"give the answer in braces, as {self.form}" if character in (",", ":", "[", ">") else cause

    def _judge(self, nodes: Sequence[Node], evaluator: Evaluator) -> Feedback:
        given: dict[str, Operand] = {}
        for name, node in self._assignments(nodes, evaluator):
            if name in given:
                raise evaluator.error(first_token(node), f"{name} is given twice")
            if Reader(evaluator, self.symbols).shape(node).factors:
                raise evaluator.error(first_token(node), "a coefficient is made of numbers and Ten")
            given[name] = evaluator.operand(node)
        remarks = []
        for name, expected in self.expected.items():
            assert isinstance(expected, Expression)
            if name not in given:
                remarks.append(f"Give {name} too.")
            elif evaluator.context.expression(given[name]) != expected:
                remarks.append(hint_on_unknown(name, given[name].value, expected.value, expected.space))
        return Feedback("wrong", " ".join(remarks)) if remarks else Feedback("correct")

    def _assignments(self, nodes: Sequence[Node], evaluator: Evaluator) -> Iterator[tuple[str, Node]]:
        """From `x -> 1`, `x = 1` or `x == 1`, listed or on lines of their own, or the bare value of the one unknown."""
        for node in nodes:
            if isinstance(node, List):
                yield from self._assignments(node.items, evaluator)
                continue
            name = next(iter(self.expected)) if len(self.expected) == 1 else ""
            value: Node = node
            if isinstance(node, Operation) and node.operator in _GIVING:
                name, value = unparse(node.operands[0]), node.operands[1]
            if name not in self.expected or (isinstance(value, Operation) and value.operator in _GIVING):
                raise evaluator.error(first_token(node), f"give the answer as {self.form}")
            yield name, value

    def steps(self) -> list[Result]:
        return coefficient_steps(self.session, self.question, self.rules)
