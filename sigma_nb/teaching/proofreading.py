"""Finding what a worksheet would give away, or would silently take otherwise than its author meant."""

from __future__ import annotations

import re
from contextlib import suppress
from difflib import SequenceMatcher

from sigma_nb.algebra.model.foreign import DIMENSIONS
from sigma_nb.errors import SigmaError
from sigma_nb.notation import parse
from sigma_nb.notation.tree import Call, Get, Node, is_assignment, is_operation
from sigma_nb.notation.unparse import unparse
from sigma_nb.teaching.answer_shape import symbols_in
from sigma_nb.teaching.cell import comments_in, read_cell
from sigma_nb.teaching.exercise import Exercise, pose
from sigma_nb.teaching.heading import MAGIC, POINTS_GO
from sigma_nb.teaching.slips import means_dimension

_ALMOST_A_HEADING = re.compile(r"(?:[^\w`]*%[ \t]*|[ \t]*(?=e\w+ [\w-]+ [^=]))(?P<magic>\w+)(?P<rest>.*)")
_BEFORE_AN_ANSWER = re.compile(r"[:=\n]|\b(?:is|gives|get|answer|solution|result)\b", re.IGNORECASE)
_QUOTED = re.compile(r"(```|~~~|\"{3}|'{3}).*?\1", re.DOTALL)


def refuse_stray_points(question: str) -> None:
    if re.search(r"\b(points?|pts|marks?)\s*[=:](?!=)", question, re.IGNORECASE):
        raise SigmaError(POINTS_GO) from None


def proofread(question: str, exercise: Exercise) -> None:
    """Refuses a question that can be posed, but not as it was meant."""
    refuse_stray_points(question)
    if warning := false_dimension(question):
        raise SigmaError(warning)
    statements = [statement.body for statement in parse(question)]
    for place, statement in enumerate(statements[:-1]):
        if _is_idle(statement, statements[place + 1 :], exercise):
            raise SigmaError(f"the question makes no use of {unparse(statement)}, which the class would see; remove it")
    if any(gives_away(comment, exercise) for comment in comments_in(question)):
        raise SigmaError(f"a comment on the {MAGIC} line holds the answer; the solution goes below that line")


def false_dimension(question: str) -> str | None:
    """A warning if the setup sets or clears a name such as D, and leaves Ten alone."""
    statements = [statement.body for statement in parse(question)]
    targets = {name: statement for statement in statements[:-1] for name in _targets(statement)}
    for name, statement in targets.items():
        is_used = any(name in symbols_in([other]) for other in statements if other is not statement)
        if "Ten" not in targets and means_dimension(name) and (name == "D" or not is_used):
            return f"{unparse(statement)} leaves the dimension at 10, since that is shown as D but typed as Ten"
    return None


def _targets(statement: Node) -> list[str]:
    """The names that a statement assigns, defines or clears."""
    if is_assignment(statement):
        left = statement.operands[0]
        return sorted(symbols_in([left.head if isinstance(left, Call) else left]))
    if isinstance(statement, Call) and unparse(statement.head) == "Clear":
        return list(map(unparse, statement.arguments))
    return []


def _is_idle(statement: Node, later: list[Node], exercise: Exercise) -> bool:
    """Whether a statement of the setup does nothing for the question, as `Ten == 4` or a stray solution does."""
    if is_assignment(statement):
        if is_operation(statement.operands[0], "Dot"):  # an assumption
            return False
        return {*DIMENSIONS, *symbols_in(later)}.isdisjoint(_targets(statement))
    is_command = isinstance(statement, Call) and exercise.check(unparse(statement)).verdict == "unreadable"
    return not (is_command or isinstance(statement, Get))


def ends_in_its_answer(question: str) -> bool:
    """Whether the solution seems to have been typed after the question, where it reads as one more term or factor."""
    for gap in re.compile(r"\s+").finditer(question, parse(question)[-1].start):
        start, end = question[: gap.start()], question[gap.end() :]
        with suppress(SigmaError):
            if "**" not in end and parse(end) and pose(start).check(end).verdict == "correct":
                return True
    return False


def gives_away(comment: str, exercise: Exercise) -> bool:
    """Whether a comment is a right answer, ends in one, or quotes the engine's."""
    text = re.sub(r"\(\*|\*\)|[#$`]", " ", comment).rstrip(". \n")
    quoted = r"\s*".join(map(re.escape, "".join(exercise.solution.split())))
    if "[" in exercise.solution and re.search(rf"(?<![\w*+-]){quoted}(?![*\[])", text):
        return True
    endings = [text, *(text[mark.end() :] for mark in _BEFORE_AN_ANSWER.finditer(text)), *text.split("\n")]
    return any(exercise.check(ending).verdict == "correct" for ending in endings)


def stray_heading(source: str, is_code: bool) -> str | None:
    """A line that is meant to start an exercise and does not: misspelt, commented out, or in a cell of text."""
    for row in source.split("\n"):
        if is_code and read_cell(row).line is not None:
            return row.strip()
        found = _ALMOST_A_HEADING.match(row)
        if found and (is_code or "%" in row[: found.start("magic")]):
            is_alike = SequenceMatcher(None, found["magic"].lower()[:10], "exercise").ratio() >= 0.7
            if row.lstrip().startswith(MAGIC) or (is_alike and re.search(r"\[|==", found["rest"])):
                return row.strip()
    return None


def without_examples(source: str) -> str:
    """Without Markdown's fenced blocks and Python's long strings, where an exercise is quoted on purpose."""
    return _QUOTED.sub("", source)
