"""Statements with their expected results, written as in the manual."""

import csv
import re

import pytest
from places import CASE_FILES

from sigma_nb import Session, SigmaError


def table(name):
    with (CASE_FILES / f"{name}.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def check_row(row):
    """Of a table with a setup, a statement and what is expected."""
    session = Session(cache=False)
    session.run(row["setup"])
    if row["expected"] == "error":
        with pytest.raises(SigmaError):
            session.run(row["statement"])
    elif row["expected"] == "warning":
        assert session.run(row["statement"]).warnings
    else:
        result = session.run(row["statement"])
        assert (str(result), result.warnings) == (row["expected"], ())


def converse(script, session=None):
    """A line with "> " is input. The next is its result, or "Error: " and a part of the message."""
    session = Session(cache=False) if session is None else session
    lines = [line.strip() for line in script.strip().split("\n")] + [""]
    assert lines[0].startswith("> ")
    for line, expected in zip(lines, lines[1:]):
        if not line.startswith("> "):
            continue
        if expected.startswith("Error: "):
            with pytest.raises(SigmaError) as raised:
                str(session.run(line[2:]))
            assert expected.removeprefix("Error: ").removesuffix("…") in raised.value.cause, line
        else:
            result = str(session.run(line[2:]))
            assert not expected or expected.startswith("> ") or result == expected, line
    return session


def signed_terms(text):
    return sorted(re.split(r" (?=[-+] )", f"- {text[1:]}" if text.startswith("-") else f"+ {text}"))


def notes(session, text):
    return [note for outcome in session.statements(text) for note in outcome.notes]
