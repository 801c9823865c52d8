"""Reading files of identities, as statements or as a table, so that one mistake does not hide the rest."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sigma_nb.cli.numbering import numbered
from sigma_nb.cli.tables import TableRow, place_in, rows_of
from sigma_nb.errors import SigmaError
from sigma_nb.language.builtins.files import path_to_read
from sigma_nb.limits import Limits
from sigma_nb.notation import parse
from sigma_nb.notation.tree import Get, Statement
from sigma_nb.runtime.files import read_text

_MOST_SYNTAX_ERRORS = 50


class SourceLine(NamedTuple):
    """A statement, or the mistake that stands where one should."""

    statement: Statement | SigmaError
    text: str
    file: str | None
    place: str  # as a report names it
    number: int  # for Out[n]


def sections_of(text: str, file: str | None, limits: Limits, by_id: bool = False) -> list[list[SourceLine]]:
    """Runs of statements that each start afresh: a whole file, or the rows of a table."""
    rows = rows_of(text, file)
    if rows is None:
        return [list(_lines(text, file, limits, frozenset()))]
    return [_section(row, file, limits, by_id) for row in rows]


def _section(row: TableRow, file: str | None, limits: Limits, by_id: bool) -> list[SourceLine]:
    place = place_in(file, row.line)
    if row.name:
        place = row.name if by_id else f"{place} ({row.name})"
    if row.fault:
        return [SourceLine(SigmaError(row.fault), "", file, place, 0)]
    parts = row.setup, row.identity
    return [line._replace(place=place) for part in parts for line in _lines(part, file, limits, frozenset())]


def _lines(text: str, file: str | None, limits: Limits, reading: frozenset[Path]) -> Iterator[SourceLine]:
    """`<<file` gives that file's statements, since its value would show only the last of its identities."""
    statements, errors = _parsed(text, file, limits)
    row, offset = 1, 0
    for number, statement in numbered(statements, text):
        row, offset = row + text.count("\n", offset, statement.start), statement.start
        while errors and (errors[0].line or 0) < row:
            yield _mistake(errors.pop(0), file)
        if not isinstance(statement.body, Get):
            yield SourceLine(statement, text, file, place_in(file, row), number)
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


def _mistake(error: SigmaError, file: str | None) -> SourceLine:
    return SourceLine(error, "", file, place_in(file, error.line or 1), 0)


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
