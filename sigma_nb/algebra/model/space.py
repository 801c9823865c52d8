"""The setting of a calculation. It is passed in, so that two calculations can run side by side."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, NamedTuple

from sigma_nb.algebra.model.assumptions import NO_ASSUMPTIONS, Assumptions
from sigma_nb.algebra.model.conventions import PAPER, SIGNS, Convention, Setting
from sigma_nb.algebra.model.layout import Line
from sigma_nb.algebra.model.parts import Progress
from sigma_nb.algebra.model.scalars import Scalar, symbol
from sigma_nb.algebra.model.spinors import DIRAC, Representation
from sigma_nb.algebra.model.value import Traits, Value
from sigma_nb.limits import Limits

SYMBOLIC: Final = 0  # the dimension after Clear[Ten]


class JoinRecord(NamedTuple):
    """What the engine tells a watcher: one join of two matrices, or with no `lines` the state before the first."""

    lines: tuple[Line, ...]  # of the two matrices
    cases: list[tuple[int, int, int]]  # how many indices are on the left matrix only, the right only, and both
    size: int  # the number of patterns after it
    result: Value | None  # with a line for each matrix still to be multiplied; None if it is too large to show
    in_trace: bool
    turned: bool  # whether any matrix was transposed to line up the chain
    loops: tuple[Line, ...]  # the traces in this part of the product
    has_components: bool
    batch: object  # one object for all the records of one `Reduction`; a long product takes several of those


def silent(label: str, done: int, total: int) -> None:
    """Report progress to nobody."""


class Space(NamedTuple):
    dimension: int = 10
    limits: Limits = Limits()
    spinor_dimension: Scalar | None = None  # Tr of the Dirac unit, where the user has assigned it
    convention: Convention = PAPER
    progress: Progress = silent
    on_join: Callable[[JoinRecord], None] | None = None
    assumptions: Assumptions = NO_ASSUMPTIONS  # the engine's products do not read them

    def of(self, value: Value) -> Space:
        """This space, in the dimension and convention that `value` depends on, where it does."""
        dimension, convention = value.traits.dimension, self.convention.changed(value.traits.choices)
        space = self if dimension is None or dimension == self.dimension else self._replace(dimension=dimension)
        return space if convention is self.convention else space._replace(convention=convention)

    @property
    def traits(self) -> Traits:
        """The traits of a value that holds in just this space."""
        return self.depending_on(*SIGNS)

    def depending_on(self, *settings: Setting) -> Traits:
        """The traits of a value that depends on this dimension, and on these of the conventions."""
        return Traits(self.dimension, self.convention.choices(*settings))

    @property
    def ten(self) -> Scalar:
        return self.dimension or symbol("Ten")

    def unit_trace(self, representation: Representation = DIRAC) -> Scalar:
        if representation.has_fixed_size:
            return representation.size(self.dimension)
        if self.spinor_dimension is not None:
            return self.spinor_dimension
        return representation.size(self.dimension) if self.dimension else symbol("SpinorDimension")

    def has_duality(self, line: Line) -> bool:
        return line.representation.has_duality(self.dimension)

    def top_rank_factor(self, line: Line) -> Scalar:
        """The u in Γ_(D) = u ε on this line, or in Γ_(D) = u ε γ5 where there is a γ5."""
        return line.representation.top_rank_factor(line.left.height, self.dimension, self.convention)
