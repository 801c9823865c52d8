"""The regions of a cell that are not for students, marked as in nbgrader."""

from __future__ import annotations

import re

from sigma_nb.errors import SigmaError

_WORDS = r"(BEGIN|START|END)[\W_]*(SOLUTION|HIDDEN[\W_]*TEST|MARK[\W_]*SCHEME)S?"
_MARKER = re.compile(rf"([ \t]*+)[\W_]*+{_WORDS}[\W_]*", re.IGNORECASE)
_MARKER_AMONG_TEXT = re.compile(rf"\b{_WORDS}\b|(?i:(?:#|\(\*|<!--|\\)\s*{_WORDS}\b)")
_REGIONS = {"S": "SOLUTION", "H": "HIDDEN TESTS", "M": "MARK SCHEME"}  # by their first letters


def has_markers(source: str) -> bool:
    return any(map(_MARKER.fullmatch, source.split("\n")))


def without_markers(source: str) -> str:
    return "\n".join("" if _MARKER.fullmatch(line) else line for line in source.split("\n"))


def as_region(solution: str) -> str:
    return f"### BEGIN SOLUTION\n{solution}\n### END SOLUTION"


def without_regions(source: str, placeholder: str) -> str:
    """`placeholder` stands where each solution stood."""
    kept, inside = [], None
    for line in source.split("\n"):
        marker = _MARKER.fullmatch(line)
        if not marker:
            if _MARKER_AMONG_TEXT.search(line):
                raise SigmaError(f"markers such as BEGIN SOLUTION must each have a line of their own: {line.strip()}")
            kept += [] if inside else [line]
            continue
        edge, region = "END" if marker[2].upper() == "END" else "BEGIN", _REGIONS[marker[3].upper()[0]]
        if inside != (region if edge == "END" else None):
            raise SigmaError(f"{edge} {region} is out of place: each BEGIN needs its END, and they do not nest")
        inside = region if edge == "BEGIN" else None
        kept += [marker[1] + placeholder] if inside == "SOLUTION" else []
    if inside:
        raise SigmaError(f"BEGIN {inside} has no END {inside}")
    return "\n".join(kept)
