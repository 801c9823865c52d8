"""The `%%exercise` cell magic, and getting a cell to it as it was typed."""

from __future__ import annotations

from functools import partial
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from IPython.core.magic import no_var_expand
from IPython.display import display

from sigma_nb.errors import SigmaError
from sigma_nb.jupyter.shell import SigmaShell
from sigma_nb.jupyter.source import CELL_MAGIC
from sigma_nb.teaching.cell import Cell, read_cell
from sigma_nb.teaching.exercise import QuestionError, pose
from sigma_nb.teaching.feedback import Feedback
from sigma_nb.teaching.heading import MAGIC
from sigma_nb.teaching.lost_line import RESTORE, note_lost_line, refuse_notation_in_python
from sigma_nb.teaching.proofreading import false_dimension


@no_var_expand
def exercise(line: str, cell: str) -> None:
    """Check the answer in this cell against the question on its first line.

        %%exercise NAME [points=N] [SETUP;] QUESTION
        ANSWER

    The question is an expression to reduce, or an equation whose unknowns are given as {x -> 1, y -> 2}. An exercise
    starts from Ten = 10 and sees none of the notebook's names. The answer Steps shows the solution.
    """
    display(*_outputs(read_cell(f"{MAGIC} {line}\n{cell}" if line else cell)))


def _outputs(cell: Cell) -> list[Any]:
    if fault := cell.fault:
        return [fault]
    try:
        question = cell.heading.variant(None).question
        posed = pose(question)
    except SigmaError as error:
        return [_on_damaged_line(error)]
    feedback = posed.check(cell.answer)
    if feedback.verdict == "wrong" and (warning := false_dimension(question)):
        feedback = Feedback("wrong", f"{feedback.remark} On the first line, {warning}.")
    return [*(posed.steps() if feedback.verdict == "revealed" else ()), feedback]


def _on_damaged_line(error: SigmaError) -> Feedback:
    """Most often a student has typed there, but it may be its author's first try."""
    remark = f"The first line of this exercise is not a question that can be checked. {RESTORE}"
    if isinstance(error, QuestionError) or not error.line:
        return Feedback("unchecked", remark, for_author=str(error))
    return Feedback("unchecked", remark, str(error).partition(": ")[2])


def _is_exercise(source: str) -> bool:
    """Such magics as %%time pass the rest of their cell through here themselves."""
    header = CELL_MAGIC.match(source)
    return read_cell(source).line is not None and not (header and header["name"] in ("time", "python"))


def _as_typed(lines: list[str]) -> list[str]:
    """Hands the whole cell to the magic, before IPython can tidy it in ways that `mark` would not."""
    source = "".join(lines)
    return [f"get_ipython().run_cell_magic('exercise', '', {source!r})\n"] if _is_exercise(source) else lines


vars(_as_typed)["has_side_effects"] = True  # so that a terminal still waits for the lines of the answer


def register(shell: InteractiveShell) -> None:
    shell.register_magic_function(exercise, "cell", "exercise")
    if _as_typed in shell.input_transformers_cleanup:
        return
    shell.input_transformers_cleanup.insert(0, _as_typed)
    if isinstance(shell, SigmaShell):
        shell.magic_cell_tests.append(_is_exercise)
        shell.events.register("post_run_cell", note_lost_line)
    else:
        shell.input_transformers_post.append(partial(refuse_notation_in_python, shell))
