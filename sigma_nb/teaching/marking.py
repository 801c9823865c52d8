"""Marking returned notebooks. Only the text of the answers is taken from them, and no cell is run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from sigma_nb.errors import SigmaError
from sigma_nb.teaching.checker import Checker
from sigma_nb.teaching.exercise import is_blank
from sigma_nb.teaching.heading import read_heading, split_cell
from sigma_nb.teaching.notebook import grading_of, read_notebook
from sigma_nb.teaching.worksheet import Task, Worksheet

_STUDENT = "{student}"  # in a seed
_LITTER = frozenset({"__MACOSX", "Thumbs.db", "desktop.ini"})
_LONGEST_REMARK = 300


class Marks(NamedTuple):
    student: str
    scores: dict[str, Decimal | None]  # by exercise; None where a person has to decide
    remarks: list[str]

    @property
    def total(self) -> Decimal | None:
        scores = [score for score in self.scores.values() if score is not None]
        return sum(scores, Decimal()) if len(scores) == len(self.scores) else None


def mark(source: Path, folder: Path, seed: str | None, seconds: float) -> Iterator[Marks]:
    """One for each file or subfolder of `folder`, whose name is the student's."""
    worksheet = Worksheet(source, seed)
    if not folder.is_dir():
        raise SigmaError(f"{folder} is not a folder")
    entries = [path for path in sorted(folder.iterdir()) if _is_work(path.name) and path.resolve() != source.resolve()]
    if not entries:
        raise SigmaError(f"{folder} holds nothing to mark")
    with closing(Checker(seconds)) as checker:
        for entry in entries:
            student = entry.stem if entry.suffix.lower() == ".ipynb" else entry.name
            if seed and _STUDENT in seed:
                worksheet = Worksheet(source, seed.replace(_STUDENT, student))
            yield _marks(student, entry, worksheet, checker)


def _is_work(name: str) -> bool:
    return not (name.startswith(".") or name in _LITTER)


def _notebook_in(entry: Path, name: str) -> Path:
    """In a student's folder, the notebook with the source's name, or else the only one."""
    if not entry.is_dir():
        return entry
    found = [path for path in entry.rglob("*.ipynb") if all(map(_is_work, path.relative_to(entry).parts))]
    found = [path for path in found if path.name == name] or found
    if len(found) != 1:
        raise SigmaError(f"it holds {len(found)} notebooks; leave one, or call just one {name}")
    return found[0]


def _marks(student: str, entry: Path, worksheet: Worksheet, checker: Checker) -> Marks:
    tasks = {task.heading.name: task for task in worksheet.tasks.values()}
    marks = Marks(student, dict.fromkeys(tasks), [])
    try:
        answers = _answers(read_notebook(_notebook_in(entry, worksheet.path.name))["cells"], list(tasks))
        if not any(answers.values()):
            raise SigmaError("it has none of this worksheet's exercises")
    except SigmaError as error:
        marks.remarks.append(f"Not marked: {error}.")
        return marks
    for name, task in tasks.items():
        marks.scores[name], remark = _score(task, answers[name], checker)
        copies = [answer.question.split() for answer in answers[name] if answer.question is not None]
        if any(copy != task.heading.question.split() for copy in copies):
            remark = f"Their copy of the question differs, and the source's was used. {remark}".strip()
        if remark:
            marks.remarks.append(f"{name}: {remark[:_LONGEST_REMARK]}")
    return marks


class _Answer(NamedTuple):
    question: str | None  # the student's copy of it
    text: str


def _answers(cells: Sequence[dict[str, Any]], names: Sequence[str]) -> dict[str, list[_Answer]]:
    """A cell is known by the name on its first line, or by its grade_id if that line is lost."""
    answers: dict[str, list[_Answer]] = {name: [] for name in names}
    for cell in cells:
        line, body = split_cell(cell["source"])
        name = next(iter((line or "").split()), None)
        if name not in names:
            name = grading_of(cell).get("grade_id")
        if name in names:
            try:
                question = read_heading(line or "").question
            except SigmaError:
                question = None
            answers[str(name)].append(_Answer(question, body.strip("\n")))
    return answers


def _score(task: Task, answers: Sequence[_Answer], checker: Checker) -> tuple[Decimal | None, str]:
    if not answers:
        return Decimal(), "Its cell is missing."
    feedbacks = [checker.check(task.heading.question, text) for _, text in answers if not is_blank(text)]
    if not feedbacks:
        return Decimal(), "Not answered."
    verdicts = {feedback.verdict for feedback in feedbacks}
    if verdicts == {"correct"}:
        return task.points, ""
    if "correct" in verdicts:
        return None, f"Not marked: {len(feedbacks)} cells answer it, and not all are right."
    return None if "unchecked" in verdicts else Decimal(), feedbacks[-1].summary
