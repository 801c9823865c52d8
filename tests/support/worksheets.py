"""Writing small notebooks, and marking them, for the tests of `sigma-nb exercises`."""

import csv
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook


def write(path, *cells, **metadata):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    cells = [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    nbformat.write(new_notebook(cells=cells, metadata=metadata), path)
    return path


def sources(path):
    return [cell.source for cell in nbformat.read(path, 4).cells]


def marks(command, *options, source="week.ipynb"):
    """The status, the rows by student, and the warnings for the folder `returned`."""
    status, lines, err = command("exercises", "mark", source, "returned", *options)
    rows = {row["student"]: row for row in csv.DictReader(lines)}
    assert len(rows) == len(lines) - 1
    return status, rows, err
