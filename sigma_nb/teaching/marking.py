"""Marking returned notebooks. Only the text of the answers is taken from them, and no cell is run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from sigma_nb.errors import SigmaError
from sigma_nb.teaching.cell import Cell, read_cell
from sigma_nb.teaching.checker import Checker
from sigma_nb.teaching.exercise import is_blank
from sigma_nb.teaching.handout import Warn
from sigma_nb.teaching.notebook import grading_of, read_notebook
from sigma_nb.teaching.returned import notebook_among, work_by_student
from sigma_nb.teaching.worksheet import Task, Worksheet

STUDENT = "{student}"  # in a seed
_LONGEST_REMARK = 300


class Marks(NamedTuple):
    student: str
    scores: dict[str, Decimal | None]  # by exercise; None where a person has to decide
    remarks: list[str]
    changed: list[str]  # the exercises whose question the student saw otherwise than it was marked

    @property
    def total(self) -> Decimal | None:
        scores = [score for score in self.scores.values() if score is not None]
        return sum(scores, Decimal()) if len(scores) == len(self.scores) else None


def mark(source: Path, folder: Path, seed: str | None, seconds: float, warn: Warn) -> Iterator[Marks]:
    """One for each student who has a file or a subfolder in `folder`."""
    worksheet = Worksheet(source, seed)
    for warning in worksheet.warnings:
        warn(warning)
    with closing(Checker(seconds)) as checker:
        for student, entries in work_by_student(folder, source).items():
            marks = Marks(student, {task.heading.name: None for task in worksheet.tasks.values()}, [], [])
            try:
                own = Worksheet(source, seed.replace(STUDENT, student)) if seed and STUDENT in seed else worksheet
                tasks = {task.heading.name: task for task in own.tasks.values()}
                answers = _answers(read_notebook(notebook_among(entries, source.name))["cells"], tasks)
            except SigmaError as error:
                marks.remarks.append(f"Not marked: {error}.")
            else:
                _fill_in(marks, tasks, answers, checker)
            yield marks


def _fill_in(marks: Marks, tasks: dict[str, Task], answers: dict[str, list[Cell]], checker: Checker) -> None:
    copies = {name: {_question(cell) for cell in cells} for name, cells in answers.items()}
    changed = {name: copies[name] - {_unspaced(task.heading.question), None} for name, task in tasks.items()}
    seed_is_doubtful = any(tasks[name].cell.heading.has_variant(copy or "") for name in tasks for copy in changed[name])
    for name, task in tasks.items():
        marks.scores[name], remark = _score(task, answers[name], checker)
        has_choices = task.heading != task.cell.heading
        if seed_is_doubtful and has_choices and (changed[name] or None in copies[name]):
            marks.scores[name] = None
            remark = "Not marked: their copy of the question differs, as with another seed; check --seed."
        elif changed[name]:
            marks.changed.append(name)
            remark = f"Their copy of the question differs, and the source's was used. {remark}".strip()
        if remark:
            marks.remarks.append(f"{name}: {remark[:_LONGEST_REMARK]}")


def _question(cell: Cell) -> str | None:
    """The student's copy of it, as their kernel reads it."""
    try:
        return _unspaced(cell.heading.variant(None).question)
    except SigmaError:
        return None


def _unspaced(question: str) -> str:
    return "".join(question.split())


def _answers(cells: Sequence[dict[str, Any]], tasks: dict[str, Task]) -> dict[str, list[Cell]]:
    """A cell is known by the name on its first line, else by its grade_id, and as a last resort by its question."""
    answers: dict[str, list[Cell]] = {name: [] for name in tasks}
    unnamed = []
    for stored in cells:
        cell = read_cell(stored["source"])
        words = [] if cell.has_text_above else (cell.line or "").split()
        names = [name for name in (*words[:1], str(grading_of(stored).get("grade_id"))) if name in tasks]
        if names:
            answers[names[0]].append(cell)
        elif words:
            unnamed.append(cell)
    if not any(answers.values()):
        raise SigmaError("it has none of this worksheet's exercises")
    for name, task in tasks.items():
        answers[name] = answers[name] or [x for x in unnamed if _question(x) == _unspaced(task.heading.question)]
    return answers


def _score(task: Task, cells: Sequence[Cell], checker: Checker) -> tuple[Decimal | None, str]:
    if not cells:
        return Decimal(), "Its cell is missing."
    answered = [cell for cell in cells if cell.fault or not is_blank(cell.answer)]
    feedbacks = [cell.fault or checker.check(task.heading.question, cell.answer) for cell in answered]
    if not feedbacks:
        return Decimal(), "Not answered."
    verdicts = {feedback.verdict for feedback in feedbacks}
    if verdicts == {"correct"}:
        return task.points, ""
    if "correct" in verdicts:
        return None, f"Not marked: {len(feedbacks)} cells answer it, and not all are right."
    return None if "unchecked" in verdicts else Decimal(), feedbacks[-1].summary
