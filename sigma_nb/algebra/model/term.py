"""A term as it is written, with named indices: what the engine reads and what the printers receive."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from sigma_nb.algebra.model.fields import Tensor
from sigma_nb.algebra.model.indices import Indices
from sigma_nb.algebra.model.layout import Line
from sigma_nb.algebra.model.scalars import Scalar


class Strand(NamedTuple):
    """A spinor line as written: `left[left_indices]**head[indices]**right[right_indices]`."""

    head: str  # "S", "SB" or "G"
    line: Line
    indices: Indices
    left_indices: Indices = ()
    right_indices: Indices = ()


class Term(NamedTuple):
    """coefficient × η's × tensors (ε among them) × strands. The coefficient is the one to print, signs and all."""

    coefficient: Scalar
    etas: tuple[tuple[str, str], ...] = ()
    tensors: tuple[tuple[Tensor, Indices], ...] = ()
    strands: tuple[Strand, ...] = ()
    # The rest are ways to write a value. The engine does not read them back.
    brackets: tuple[Indices, ...] = ()  # each is antisymmetrised, with no 1/n!; printers add that if it is wanted
    inert_etas: tuple[tuple[str, str], ...] = ()  # Eta2, from Rule2
    inner: tuple[Term, ...] = ()  # a sum that multiplies the rest, from Recover

    @property
    def ranks(self) -> tuple[int, ...]:
        return tuple(len(strand.indices) for strand in self.strands)

    def indices(self) -> Iterator[str]:
        """Every vector index of the η's, tensors and strands, as often as it occurs."""
        for pair in self.etas:
            yield from pair
        for _, indices in self.tensors:
            yield from indices
        for strand in self.strands:
            yield from strand.left_indices
            yield from strand.indices
            yield from strand.right_indices

    def renamed(self, new: Callable[[str], str]) -> Term:
        """The same factors with every vector index passed through `new`."""
        return Term(
            self.coefficient,
            tuple((new(a), new(b)) for a, b in self.etas),
            tuple((tensor, tuple(map(new, indices))) for tensor, indices in self.tensors),
            tuple(Strand(s.head, s.line, *(tuple(map(new, indices)) for indices in s[2:])) for s in self.strands),
        )
