"""An instructor's source notebook, and the two versions that are made from it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from sigma_nb.errors import SigmaError
from sigma_nb.teaching.exercise import PLACEHOLDER, is_blank, pose
from sigma_nb.teaching.heading import Heading, read_heading, read_points, split_cell
from sigma_nb.teaching.notebook import grading_of, read_notebook

_MARKER = re.compile(r"^([ \t]*)[^\w\n]*(BEGIN|END) (SOLUTION|HIDDEN TESTS)[^\w\n]*$")


class Task(NamedTuple):
    """An exercise of the source, with its choices made."""

    heading: Heading
    points: Decimal
    solution: str  # the body of its cell in the solution version


class Worksheet:
    """Every question is posed and every solution checked, so that a mistake never reaches the class."""

    def __init__(self, path: Path, seed: str | None = None) -> None:
        self.path = path
        with self._naming():
            self.notebook = read_notebook(path)
        self.tasks: dict[int, Task] = {}  # by the place of their cells
        for place, cell in enumerate(self.notebook["cells"]):
            line, body = split_cell(cell["source"])
            if line is not None and cell.get("cell_type") == "code":
                with self._naming(place):
                    self.tasks[place] = self._task(read_heading(line), body, grading_of(cell), seed)
        if not self.tasks:
            raise SigmaError(f"{path} has no %%exercise cell")

    @contextmanager
    def _naming(self, place: int | None = None) -> Iterator[None]:
        try:
            yield
        except SigmaError as error:
            cell = "" if place is None else f", cell {place + 1}"
            raise SigmaError("\n".join([f"{self.path}{cell}: {error.cause}", *str(error).split("\n")[1:]])) from None

    def _task(self, general: Heading, body: str, grading: dict[str, Any], seed: str | None) -> Task:
        if any(task.heading.name == general.name for task in self.tasks.values()):
            raise SigmaError(f"an earlier exercise is called {general.name} too")
        heading, written_for = general.variant(seed), general.variant(None)
        exercise = pose(written_for.question)
        feedback = exercise.check("\n".join(line for line in body.split("\n") if not _MARKER.match(line)))
        if feedback.verdict not in ("correct", "unanswered"):
            raise SigmaError(f"the solution of {general.name} does not pass: {feedback}")
        if heading != written_for or feedback.verdict == "unanswered":
            exercise = pose(heading.question)
            if exercise.check(exercise.solution).verdict != "correct":
                raise SigmaError(f"no answer to {heading.question} can be checked; ask for coefficients instead")
            body = f"### BEGIN SOLUTION\n{exercise.solution}\n### END SOLUTION"
        points = read_points(str(grading.get("points", 1))) if heading.points is None else heading.points
        return Task(heading, points, body)

    def version(self, with_solutions: bool) -> dict[str, Any]:
        """A notebook with no outputs, since those could hold a solution."""
        notebook = deepcopy(self.notebook)
        metadata = notebook["metadata"] if isinstance(notebook.get("metadata"), dict) else {}
        metadata.pop("widgets", None)
        in_sigma = "sigma" in str(metadata.get("kernelspec", {}).get("name"))
        for place, cell in enumerate(notebook["cells"]):
            if cell.get("cell_type") == "code":
                cell.update(outputs=[], execution_count=None)
                cell["metadata"].pop("execution", None)
            with self._naming(place):
                if task := self.tasks.get(place):
                    cell["metadata"].update(nbgrader=_grading(task), deletable=False)
                    cell["source"] = f"{task.heading}\n{task.solution if with_solutions else _blank(task.solution)}"
                elif not with_solutions:
                    cell["source"] = _without_solutions(cell["source"], _placeholder(cell, in_sigma))
        return notebook


def _grading(task: Task) -> dict[str, Any]:
    """What nbgrader writes for an answer that it does not grade by running tests."""
    return {
        "grade": True,
        "grade_id": task.heading.name,
        "locked": False,
        "points": int(task.points) if task.points % 1 == 0 else float(task.points),
        "schema_version": 3,
        "solution": True,
        "task": False,
    }


def _placeholder(cell: dict[str, Any], in_sigma: bool) -> str:
    if cell.get("cell_type") != "code":
        return "YOUR ANSWER HERE"
    return PLACEHOLDER if in_sigma or cell["source"].lstrip().startswith("%%sigma") else "# YOUR CODE HERE"


def _blank(body: str) -> str:
    """Comments outside the markers stay, as hints. With no markers, the whole body is the solution."""
    if not any(map(_MARKER.match, body.split("\n"))):
        return PLACEHOLDER
    blank = _without_solutions(body, PLACEHOLDER)
    if not is_blank(blank):
        raise SigmaError("part of the solution is outside BEGIN SOLUTION and END SOLUTION")
    return blank


def _without_solutions(source: str, placeholder: str) -> str:
    kept, inside = [], None
    for line in source.split("\n"):
        marker = _MARKER.match(line)
        if not marker:
            if re.search(r"\b(BEGIN|END) SOLUTION\b", line):
                raise SigmaError("BEGIN SOLUTION and END SOLUTION must each have a line of their own")
            kept += [] if inside else [line]
            continue
        indent, edge, region = marker.groups()
        if inside != (region if edge == "END" else None):
            raise SigmaError(f"{edge} {region} is out of place: each BEGIN needs its END, and they do not nest")
        inside = region if edge == "BEGIN" else None
        kept += [indent + placeholder] if inside == "SOLUTION" else []
    if inside:
        raise SigmaError(f"BEGIN {inside} has no END {inside}")
    return "\n".join(kept)
