"""The catalogue's entries, and searching them."""

from __future__ import annotations

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from sigma_nb.language.catalogue.queries import as_chains, pattern_for, plain, words_of

TABLE = Path(__file__).with_name("identities.tsv")
CREDIT = (
    "S. James Gates Jr., B. Radak and V. G. J. Rodgers, "
    "“Irreducible Decomposition of Products of 10D Chiral Sigma Matrices”"
)


class Entry(NamedTuple):
    id: str
    setup: str  # the declarations that it needs
    identity: str
    printed: str  # what the paper has, where that differs
    misprint: str

    @property
    def source(self) -> str:
        """Statements that prove it."""
        return f"(* {self.id} *) " + (f"{self.setup};\n" if self.setup else "") + self.identity


@cache
def entries() -> tuple[Entry, ...]:
    with TABLE.open(encoding="utf-8", newline="") as table:
        return tuple(Entry(**row) for row in csv.DictReader(table, delimiter="\t", restval=""))


def search(query: str) -> list[Entry]:
    """The entry with this id, or else those that hold every word of the query. `_` stands for any one index."""
    words = words_of(query)
    if exact := [entry for entry in entries() if [entry.id] == words]:
        return exact
    return _holding(words, any_names=False) or _holding(words, any_names=True)


def _holding(words: list[str], any_names: bool) -> list[Entry]:
    patterns = [pattern_for(word, any_names) for word in words]
    return [entry for entry in entries() if all(pattern.search(_searched(entry)) for pattern in patterns)]


@cache
def _searched(entry: Entry) -> str:
    return plain(f"{entry.id} {entry.identity} {as_chains(entry.identity)} {'misprints' * bool(entry.misprint)}")
