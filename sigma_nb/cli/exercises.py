"""`sigma-nb exercises`: a worksheet's student and solution versions, and the marks of a class."""

from __future__ import annotations

import argparse
import csv
import json
import sys
from decimal import Decimal
from functools import partial
from pathlib import Path

from sigma_nb.cli.console import FAILED, remark
from sigma_nb.errors import SigmaError


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    summary = "hand out a worksheet, and mark what comes back"
    parser = subparsers.add_parser("exercises", help=summary, description=summary, allow_abbrev=False)
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)

    summary = "write the student's version of a worksheet, or the solution version"
    releasing = actions.add_parser("release", help=summary, description=summary, allow_abbrev=False)
    releasing.add_argument("source", metavar="SOURCE", type=Path, help="the instructor's notebook")
    releasing.add_argument("output", metavar="OUTPUT", type=Path, help="the notebook to write, which must not exist")
    releasing.add_argument("--solutions", action="store_true", help="write the solution version")
    releasing.add_argument("--seed", metavar="TEXT", help="makes each choice <a|b|c>; without it, the first is taken")
    releasing.set_defaults(run=release)

    summary = "mark returned notebooks without running them, and print CSV"
    marking = actions.add_parser("mark", help=summary, description=summary, allow_abbrev=False)
    marking.add_argument("source", metavar="SOURCE", type=Path, help="the instructor's notebook")
    marking.add_argument("folder", metavar="FOLDER", type=Path, help="one notebook or subfolder for each student")
    marking.add_argument("--seed", metavar="TEXT", help="as for release; {student} stands for each student's name")
    marking.add_argument("--timeout", metavar="SECONDS", type=float, default=20, help="for one answer (default: 20)")
    marking.set_defaults(run=mark)


def release(arguments: argparse.Namespace) -> int:
    from sigma_nb.teaching.library import write_new
    from sigma_nb.teaching.marking import STUDENT
    from sigma_nb.teaching.worksheet import Worksheet

    output = arguments.output
    if output.suffix != ".ipynb":
        raise SigmaError(f"the output is a notebook, so its name must end in .ipynb, unlike {output}")
    worksheet = Worksheet(arguments.source, arguments.seed)
    notebook = worksheet.version(arguments.solutions)
    output.parent.mkdir(parents=True, exist_ok=True)
    if not write_new(output, (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode(errors="replace")):
        raise SigmaError(f"{output} exists already; delete it, or choose another name")
    if STUDENT in (arguments.seed or ""):
        remark("warning", f"only mark fills in {STUDENT}; to release one student's variant, put their name in --seed")
    for warning in worksheet.warnings:
        remark("warning", warning)
    return 0


def mark(arguments: argparse.Namespace) -> int:
    from sigma_nb.teaching import marking

    if not 0 < arguments.timeout <= 86_400:
        raise SigmaError("--timeout must be more than 0 seconds, and at most a day")
    table, status = csv.writer(sys.stdout, lineterminator="\n"), 0
    warn = partial(remark, "warning")
    rows = marking.mark(arguments.source, arguments.folder, arguments.seed, arguments.timeout, warn)
    for number, marks in enumerate(rows):
        if number == 0:
            table.writerow(["student", *marks.scores, "total", "remarks"])
        student, remarks = _as_text(marks.student), _as_text(" | ".join(marks.remarks))
        table.writerow([student, *map(_number, [*marks.scores.values(), marks.total]), remarks])
        if marks.total is None:
            warn(f"{student} has no total: {remarks}")
            status = FAILED
        elif marks.changed:
            warn(f"{student} has another question than the source for {', '.join(marks.changed)}")
    return status


def _number(score: Decimal | None) -> str:
    return "" if score is None else f"{score.normalize():f}"


def _as_text(text: str) -> str:
    """Without what a terminal would obey, or a spreadsheet would take for a formula."""
    text = "".join(character if character.isprintable() else " " for character in text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
