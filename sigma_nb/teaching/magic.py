"""The `%%exercise` cell magic."""

from __future__ import annotations

from IPython.core.interactiveshell import InteractiveShell
from IPython.core.magic import no_var_expand
from IPython.display import display

from sigma_nb.teaching.heading import read_heading, split_cell


@no_var_expand
def exercise(line: str, cell: str) -> None:
    """Check the answer in this cell against the question on its first line.

        %%exercise NAME [points=N] [SETUP;] QUESTION
        ANSWER

    The question is an expression to reduce, or an equation whose unknowns are given as {x -> 1, y -> 2}. An exercise
    starts from Ten = 10 and sees none of the notebook's names. The answer Steps shows the solution.
    """
    from sigma_nb.teaching.exercise import pose

    posed = pose(read_heading(line).variant(None).question)
    feedback = posed.check(cell)
    display(*(posed.steps() if feedback.verdict == "revealed" else ()), feedback)


def _with_a_body(lines: list[str]) -> list[str]:
    """IPython refuses a cell magic with nothing below it, but an empty answer must not stop a notebook."""
    if len(lines) == 1 and split_cell(lines[0])[0] is not None:
        return [lines[0].rstrip("\n") + "\n", "\n"]
    return lines


def register(shell: InteractiveShell) -> None:
    shell.register_magic_function(exercise, "cell", "exercise")
    if _with_a_body not in shell.input_transformers_cleanup:
        shell.input_transformers_cleanup.append(_with_a_body)
