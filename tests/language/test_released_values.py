"""Every value that was released keeps its text. released_values.py says how the record was made."""

import pytest
from dialogue import table
from released_values import MAKERS, recorded, result_of

from sigma_nb import SigmaError

RECORD = table("released-values")


def text_now(row):
    try:
        return recorded(result_of(row["setup"], row["statement"]))
    except SigmaError as error:
        return f"Error: {error.cause}"
    except Exception as error:  # A crash in one row must not hide the other rows.
        return f"Crash: {error!r}"


@pytest.mark.parametrize("kind", MAKERS)
def test_released_values_keep_their_text(kind):
    rows = [row for row in RECORD if row["kind"] == kind]
    assert rows
    changes = [
        f"{row['setup']}\n> {row['statement']}\nreleased: {row['expected']}\nnow:      {text}"
        for row in rows
        if (text := text_now(row)) != row["expected"]
    ]
    if changes:
        pytest.fail(f"{len(changes)} of {len(rows)} rows differ:\n\n" + "\n\n".join(changes), pytrace=False)
