"""What a student may see of each cell. `warn` is told of whatever is held back or let through on a doubt."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any
from urllib.parse import unquote

from sigma_nb.errors import SigmaError
from sigma_nb.teaching.cell import PLACEHOLDER, comments_in
from sigma_nb.teaching.exercise import Exercise, is_blank
from sigma_nb.teaching.heading import MAGIC
from sigma_nb.teaching.notebook import grading_of
from sigma_nb.teaching.proofreading import gives_away, stray_heading, without_examples
from sigma_nb.teaching.regions import has_markers, without_regions

Warn = Callable[[str], None]

_USE_MARKERS = "put it between BEGIN SOLUTION and END SOLUTION"
_TITLE_OF_A_SOLUTION = re.compile(
    r"^[^\w\n]*(?:(?:model |worked )?solutions?(?: begins| starts)?(?: here)?|begin answer)[^\w\n]*(?::.*)?$",
    re.IGNORECASE | re.MULTILINE,
)


def blank_answer(body: str, exercise: Exercise, warn: Warn) -> str:
    """What stands below the heading: the hints, and a place for the answer."""
    if has_markers(body):
        blank = without_regions(body, PLACEHOLDER)
        if not is_blank(blank):
            raise SigmaError("part of the solution is outside BEGIN SOLUTION and END SOLUTION")
        if any(gives_away(comment, exercise) for comment in comments_in(blank)):
            warn(f"a hint seems to hold the answer, and is handed out; to hide it, {_USE_MARKERS}")
        return (blank if PLACEHOLDER in blank else f"{blank.rstrip()}\n{PLACEHOLDER}").lstrip("\n")
    comments = [comment for comment in comments_in(body) if comment != PLACEHOLDER]
    # Beside an unmarked solution, a comment is as likely to be its working as a hint.
    hints = [comment for comment in comments if is_blank(body) and not gives_away(comment, exercise)]
    for comment in comments:
        if comment not in hints:
            advice = "a hint stays if the solution is between BEGIN SOLUTION and END SOLUTION"
            warn(f"{' '.join(comment.split())} is removed as part of the solution; {advice}")
    return "\n".join([*hints, PLACEHOLDER])


def blank_other_cell(cell: dict[str, Any], in_sigma: bool, warn: Warn) -> str:
    """The text of a cell that is no exercise."""
    is_code, source = cell.get("cell_type") == "code", cell["source"]
    magic = "%%sigma\n" if is_code and source.lstrip().startswith("%%sigma") else ""
    placeholder = "YOUR ANSWER HERE" if not is_code else PLACEHOLDER if in_sigma or magic else "# YOUR CODE HERE"
    blank = without_regions(source, placeholder)
    if line := stray_heading(without_examples(blank), is_code):
        mend = f"it must be a code cell whose first line starts with {MAGIC}, with any comment below that"
        raise SigmaError(f"this is no exercise as it stands, so its solution would be handed out; {mend}\n  {line}")
    if _is_marked_as_solution(cell) and not has_markers(source) and placeholder not in source:
        warn(f"its metadata calls it a solution, so all its text is removed; to remove only a part, {_USE_MARKERS}")
        return magic + placeholder
    if stray_heading(blank, is_code):
        warn("the exercise that it quotes is handed out as it stands, with any answer")
    elif not has_markers(source) and _TITLE_OF_A_SOLUTION.search(blank):
        warn(f"it seems to hold a solution, and is handed out; to hide that, {_USE_MARKERS}")
    return blank


def _is_marked_as_solution(cell: dict[str, Any]) -> bool:
    tags = cell["metadata"].get("tags")
    is_tagged = isinstance(tags, list) and any(str(tag).lower() in ("solution", "solutions") for tag in tags)
    return is_tagged or grading_of(cell).get("solution") is True


def drop_hidden_attachments(cell: dict[str, Any], original: str, warn: Warn) -> None:
    """A picture that was pasted into a solution is stored beside the text, and would outlive it."""
    attachments = cell.get("attachments")
    if not isinstance(attachments, dict):
        return
    for name in list(attachments):
        link = re.compile(rf"attachment:{re.escape(unquote(name))}(?![\w.-])")
        if not link.search(unquote(cell["source"])):
            del attachments[name]
            if not link.search(unquote(original)):
                warn(f"the attachment {name} is removed, since the text does not show it")


def drop_solutions_in_metadata(metadata: dict[str, Any], warn: Warn) -> None:
    for key, value in list(metadata.items()):
        if isinstance(value, dict):
            drop_solutions_in_metadata(value, warn)
        elif isinstance(value, str | list) and re.fullmatch("(solution|answer)s?", key, re.IGNORECASE):
            del metadata[key]
            warn(f"{key} is removed from its metadata")
