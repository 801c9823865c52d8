"""The rows of a table of identities, as a spreadsheet saves it: with tabs, commas or semicolons between columns."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sigma_nb.errors import SigmaError
from sigma_nb.notation import is_complete
from sigma_nb.notation.pasted import cleaned

_IDENTITY_COLUMNS = ("identity", "corrected", "as_printed")  # the first that a row fills is checked
_SEPARATORS = "\t,;"
_TITLE_LINES = 20  # how far down a header is looked for


class TableRow(NamedTuple):
    line: int
    name: str
    setup: str
    identity: str
    fault: str  # why it cannot be checked, if so


class _Header(NamedTuple):
    line: int
    separator: str
    names: list[str]
    is_spaced: bool  # as in "id, identity", which only a person types


def place_in(file: str | None, line: int) -> str:
    return f"{file}, line {line}" if file else f"line {line}"


def rows_of(text: str, file: str | None) -> list[TableRow] | None:
    """None if the text is statements, not a table."""
    lines, must_be_table = text.split("\n"), (file or "").lower().endswith((".tsv", ".csv"))
    if header := _header(lines, must_be_table):
        return list(_rows(lines, header, file))
    if must_be_table:
        needs = "tabs, commas or semicolons between columns, and one headed identity"
        raise SigmaError(f"{file} is not a table of identities: that has {needs}")
    return None


def _names(cells: Iterable[str]) -> list[str]:
    return ["_".join(cleaned(cell)[0].strip().strip('"').lower().split()) for cell in cells]


def _header(lines: list[str], must_be_table: bool) -> _Header | None:
    """The header alone decides the separator, since the rows are full of the notation's own commas."""
    for number, line in enumerate(lines[:_TITLE_LINES], 1):
        for separator in _SEPARATORS:
            try:
                names = _names(next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
            except csv.Error:
                continue
            if set(names).isdisjoint(_IDENTITY_COLUMNS):
                continue
            is_plain = names == ["identity"] or (separator == "\t" and len(names) > 1)
            if is_plain or must_be_table or _is_no_statement(lines[:number], names):
                return _Header(number, separator, names, separator != "\t" and f"{separator} " in line)
    return None


def _is_no_statement(lines: list[str], names: list[str]) -> bool:
    """Whether the last line is a header. In statements, `identity` can be a name that was given a value."""
    assigns = any("=" in line and not line.lower().startswith("sep=") for line in lines)  # Excel writes sep=;
    return len(names) > 1 and not assigns and is_complete("\n".join(lines))


def _rows(lines: list[str], header: _Header, file: str | None) -> Iterator[TableRow]:
    for name in ("setup", *_IDENTITY_COLUMNS):
        if header.names.count(name) > 1:
            raise SigmaError(f"{place_in(file, header.line)}: two columns are headed {name}")
    if any("==" in line for line in lines[: header.line - 1]):
        raise SigmaError(f"{place_in(file, header.line)}: this header must stand above every identity")
    below = io.StringIO("\n".join(lines[header.line :]))
    reader = csv.reader(below, delimiter=header.separator, skipinitialspace=header.is_spaced, strict=True)
    try:
        for cells in reader:
            if "".join(cells).strip() and _names(cells) != header.names:
                row = dict(zip(header.names, (cell.strip() for cell in cells)))
                identity = next(filter(None, map(row.get, _IDENTITY_COLUMNS)), "")
                name, fault = " ".join(row.get("id", "").split()), _fault(cells, identity, header)
                yield TableRow(header.line + reader.line_num, name, row.get("setup", ""), identity, fault)
    except csv.Error as error:
        raise SigmaError(f"{place_in(file, header.line + reader.line_num)}: this row cannot be read: {error}") from None


def _fault(cells: list[str], identity: str, header: _Header) -> str:
    advice = "" if header.separator == "\t" else f"; put double quotes around a cell that holds a {header.separator}"
    if "".join(cells[len(header.names) :]).strip():
        return f"this row has more cells than the header{advice}"
    if advice and any(map(_is_cut, header.names, cells, cells[1:], header.separator * len(cells))):
        return f"a cell of this row seems to run on into the next{advice}"
    return "" if "==" in cleaned(identity)[0] else "this row has no equation; write lhs == rhs"


def _is_cut(column: str, cell: str, following: str, separator: str) -> bool:
    """Whether a separator may belong to the notation: in `G[a,b]`, or in `x == 1; y == 2` typed without quotes."""
    if column not in ("setup", *_IDENTITY_COLUMNS) or not cell.strip():
        return False
    if separator == ",":
        return cell.count("[") + cell.count("{") > cell.count("]") + cell.count("}") and bool(following.strip())
    return column != "setup" and following.startswith(" ") and "=" in following
