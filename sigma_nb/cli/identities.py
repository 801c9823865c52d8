"""Reading files of identities, as statements or as a table, so that one mistake does not hide the rest."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sigma_nb.cli.numbering import numbered
from sigma_nb.errors import SigmaError
from sigma_nb.language.builtins.statements import path_to_read
from sigma_nb.language.files import read_text
from sigma_nb.limits import Limits
from sigma_nb.notation import parse
from sigma_nb.notation.pasted import cleaned
from sigma_nb.notation.tree import Get, Statement

_IDENTITY_COLUMNS = ("identity", "corrected", "as_printed")  # the first that a row fills is checked
_MOST_SYNTAX_ERRORS = 50


class Line(NamedTuple):
    """A statement, or the mistake that stands where one should."""

    statement: Statement | SigmaError
    text: str
    file: str | None
    place: str  # as a report names it
    number: int  # for Out[n]


def sections_of(text: str, file: str | None, limits: Limits, by_id: bool = False) -> list[list[Line]]:
    """Runs of statements that each start afresh: a whole file, or the rows of a table."""
    rows = text.split("\n")
    header = next((n for n, row in enumerate(rows[:20]) if set(_columns(row)) & set(_IDENTITY_COLUMNS)), None)
    if header is not None and ("\t" in rows[header] or rows[header].strip().lower() == "identity"):
        return list(_table(rows, header, file, limits, by_id))
    if file and file.lower().endswith((".tsv", ".csv")):
        raise SigmaError(f"{file} is not a table of identities: that has tabs between columns, and one headed identity")
    return [list(_lines(text, file, limits, frozenset()))]


def _columns(row: str) -> list[str]:
    return ["_".join(name.strip().strip('"').lower().split()) for name in row.split("\t")]


def _place(file: str | None, line: int) -> str:
    return f"{file}, line {line}" if file else f"line {line}"


def _table(rows: list[str], header: int, file: str | None, limits: Limits, by_id: bool) -> Iterator[list[Line]]:
    names = _columns(rows[header])
    for name in ("setup", *_IDENTITY_COLUMNS):
        if names.count(name) > 1:
            raise SigmaError(f"{_place(file, header + 1)}: two columns are headed {name}")
    if any("==" in row for row in rows[:header]):
        raise SigmaError(f"{_place(file, header + 1)}: this header must stand above every identity")
    reader = csv.reader(io.StringIO("\n".join(rows[header + 1 :])), delimiter="\t", strict=True)
    try:
        for cells in reader:
            row = dict(zip(names, (cell.strip() for cell in cells)))
            if not "".join(cells).strip() or _columns("\t".join(cells)) == names:
                continue
            place = _place(file, header + 1 + reader.line_num)
            if name := " ".join(row.get("id", "").split()):
                place = name if by_id else f"{place} ({name})"
            identity = next(filter(None, map(row.get, _IDENTITY_COLUMNS)), "")
            parts = row.get("setup", ""), identity
            if "".join(cells[len(names) :]).strip():
                yield [Line(SigmaError("this row has more cells than the header"), "", file, place, 0)]
            elif "==" not in cleaned(identity)[0]:
                yield [Line(SigmaError("this row has no equation; write lhs == rhs"), "", file, place, 0)]
            else:
                yield [line._replace(place=place) for part in parts for line in _lines(part, file, limits, frozenset())]
    except csv.Error as error:
        raise SigmaError(f"{_place(file, header + 1 + reader.line_num)}: this row cannot be read: {error}") from None


def _lines(text: str, file: str | None, limits: Limits, reading: frozenset[Path]) -> Iterator[Line]:
    """`<<file` gives that file's statements, since its value would show only the last of its identities."""
    statements, errors = _parsed(text, file, limits)
    row, offset = 1, 0
    for number, statement in numbered(statements, text):
        row, offset = row + text.count("\n", offset, statement.start), statement.start
        while errors and (errors[0].line or 0) < row:
            yield _mistake(errors.pop(0), file)
        if not isinstance(statement.body, Get):
            yield Line(statement, text, file, _place(file, row), number)
        elif path := path_to_read(statement.body.path, file):
            try:
                included = read_text(path)
                if path.resolve() in reading:
                    raise SigmaError(f"{path} reads itself")
            except SigmaError as error:
                yield _mistake(error.at(text, statement.start, file), file)
            else:
                inner = _lines(included, str(path), limits, reading | {path.resolve()})
                yield from (line._replace(number=number) for line in inner)
    yield from (_mistake(error, file) for error in errors)


def _mistake(error: SigmaError, file: str | None) -> Line:
    return Line(error, "", file, _place(file, error.line or 1), 0)


def _parsed(text: str, file: str | None, limits: Limits) -> tuple[list[Statement], list[SigmaError]]:
    """Each statement that does not parse is blanked out, which leaves the others where they are."""
    rows = text.split("\n")
    errors: list[SigmaError] = []
    while len(errors) < _MOST_SYNTAX_ERRORS:
        try:
            return parse("\n".join(rows), limits, file), sorted(errors, key=lambda error: error.line or 0)
        except SigmaError as error:
            errors.append(error)
        first = last = (errors[-1].line or 1) - 1
        if not rows[first].strip():
            break
        while first and rows[first - 1].strip() and _goes_on(rows[first - 1], rows[first]):
            first -= 1
        while last + 1 < len(rows) and _goes_on(rows[first], rows[last + 1]):
            last += 1
        rows[first : last + 1] = [" " * len(row) for row in rows[first : last + 1]]
    return [], errors


def _goes_on(above: str, row: str) -> bool:
    """Whether a row looks like more of the statement above: by deeper indentation, or a leading operator."""
    is_deeper = len(row) - len(row.lstrip()) > len(above) - len(above.lstrip())
    return bool(row.strip()) and (is_deeper or row.lstrip()[0] in "-+*/=^,)]}")
