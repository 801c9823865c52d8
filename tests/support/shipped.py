"""The exercises of the worksheets that come with the package."""

import re
from itertools import product

import nbformat
from places import NOTEBOOKS

from sigma_nb.teaching.heading import read_heading, split_cell

EXERCISES = {
    f"{path.stem}:{read_heading(line).name}": (read_heading(line), body)
    for path in sorted(NOTEBOOKS.glob("source/*.ipynb"))
    for line, body in (split_cell(cell.source) for cell in nbformat.read(path, 4).cells)
    if line is not None
}


def variants(question):
    return map("".join, product(*(piece.split("|") for piece in re.split("<|(?<!-)>", question))))
