"""What a term is made of: declared tensors and spinors, and spinor lines."""

from __future__ import annotations

from typing import Any, NamedTuple

# The height of a spinor index. Two indices can be summed when their heights add up to zero.
LOWER, UPPER = -1, 1
ROW, COLUMN = -2, 2

# Hidden spinor indices are ordinary ones with reserved names. A value with one open end has only FIRST.
FIRST, SECOND = "<", ">"
# The end of a matrix that is multiplied by its neighbour but not yet joined to it. Only derivations show these.
LINK = "*"

CHIRAL_DIMENSION, CHIRAL_SPINOR_SIZE = 10, 16


class Tensor(NamedTuple):
    """A declared tensor or spinor, ε, or the basis vector behind an integer index."""

    name: str
    shape: tuple[int, ...]  # sizes of its antisymmetric groups of indices: (3,) for a 3-form, (2, 2) for Riemann
    symmetric: bool = False  # the groups may be permuted
    traceless: bool = False  # every contraction between two of its groups vanishes
    cyclic: bool = False  # R[a,[b,c,d]] = 0
    duality: int = 0  # F = duality ε F / n!
    height: int = 0  # of a spinor's own index: LOWER or UPPER; 0 for a tensor
    anticommuting: bool = False
    pure: bool = False
    gamma_traceless: bool = False
    latex: str = ""  # the user's own LaTeX for the name

    @property
    def rank(self) -> int:
        return sum(self.shape)

    def grouped(self, indices: tuple[str, ...]) -> list[tuple[str, ...]]:
        """Its indices, cut into its antisymmetric groups."""
        groups = []
        for size in self.shape:
            groups.append(indices[:size])
            indices = indices[size:]
        return groups

    @property
    def is_epsilon(self) -> bool:
        return self.name == "Epsilon"

    @property
    def is_component(self) -> bool:
        """Whether this is the vector e^m = δ^m_i, which puts the integer i = `name` into a lower index."""
        return self.name[0].isdigit()


def epsilon(dimension: int) -> Tensor:
    return Tensor("Epsilon", (dimension,))


def component(index: str) -> Tensor:
    return Tensor(index, (1,))


class End(NamedTuple):
    """One end of a matrix: a named spinor index, or a spinor that closes it."""

    height: int  # of the matrix's index, so the opposite of a closing spinor's
    name: str  # of the index, or "" at a spinor
    spinor: Any = ()  # the Tensor that closes this end; () where it is open, so that ends can be sorted


class Line(NamedTuple):
    """One antisymmetric matrix between two ends.

    A chiral line is γ_(k) = γ γ̄ γ … if its left index is lower, and γ̄_(k) = γ̄ γ γ̄ … if it is upper, with no
    further sign. A Dirac line is Γ_(k), from ROW to COLUMN. A spinor alone is a line of rank 0 with one open end.
    """

    left: End
    right: End

    @property
    def is_dirac(self) -> bool:
        return self.left.height == ROW

    @property
    def spinors(self) -> list[Tensor]:
        return [end.spinor for end in self if end.spinor]


class Layout(NamedTuple):
    """The factors of a term, without their vector indices.

    Its nodes, the antisymmetric groups of indices, are numbered in this order: the value's free groups; each group
    of each tensor; then for each line the left spinor (if it has vector indices), the matrix, and the right spinor
    (likewise). Anticommuting spinors are multiplied in that order too.
    """

    tensors: tuple[Tensor, ...] = ()
    lines: tuple[Line, ...] = ()


def reversal_sign(rank: int) -> int:
    """(−1)^(k(k−1)/2): the sign of reversing k antisymmetric indices, and so of turning a matrix over."""
    return -1 if rank & 2 else 1


def head_sign(head: str, line: Line, rank: int) -> int:
    """The sign between the matrix written `head[…]` on this line and the line's own γ_(k), γ̄_(k) or Γ_(k)."""
    if head == "G" or line.left.height == LOWER:
        return 1
    if rank % 2 == 0:
        return reversal_sign(rank)  # an even S that is turned over
    return -1 if rank <= 5 else 1


def head_of(line: Line, prefer_g: bool) -> str:
    """How a line's matrix is written. G can stand for a chiral block only where a spinor fixes that block."""
    if line.is_dirac or (prefer_g and (line.left.spinor or line.right.spinor)):
        return "G"
    return "SB" if line.left.height == line.right.height == UPPER else "S"
