"""How strands group into written factors."""

from __future__ import annotations

from collections.abc import Iterator

from sigma_nb.algebra.model.indices import FIRST, LINK, SECOND
from sigma_nb.algebra.model.layout import End
from sigma_nb.algebra.model.spinors import LOWER, UPPER
from sigma_nb.algebra.model.term import Strand

_NOT_EXPLICIT = ("", FIRST, SECOND, LINK)


def chains(strands: tuple[Strand, ...]) -> Iterator[tuple[Strand, ...]]:
    """Runs of strands that are linked end to end. Outside derivations every run has one strand."""
    start = 0
    for end, strand in enumerate(strands, 1):
        if strand.line.right.name != LINK or end == len(strands):
            yield strands[start:end]
            start = end


def is_turned(strand: Strand) -> bool:
    """Whether this is an even S that is transposed: S itself has its lower index first."""
    return strand.head == "S" and strand.line.left.height == UPPER and strand.line.right.height == LOWER


def explicit_ends(chain: tuple[Strand, ...]) -> list[End]:
    """The ends whose spinor index is written, in the order in which it is written."""
    ends = [end for end in (chain[0].line.left, chain[-1].line.right) if end.name not in _NOT_EXPLICIT]
    return ends[::-1] if len(chain) == 1 and is_turned(chain[0]) else ends
