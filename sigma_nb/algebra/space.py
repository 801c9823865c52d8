"""The setting of a calculation, which is passed in: nothing in the engine is global."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Final, NamedTuple

from sigma_nb.algebra.scalars import Scalar, symbol
from sigma_nb.algebra.value import Value
from sigma_nb.limits import Limits

if TYPE_CHECKING:
    from sigma_nb.algebra.derivation import Step

SYMBOLIC: Final = 0  # the dimension after Clear[Ten]


def _silent(label: str, done: int, total: int) -> None:
    """Report progress to nobody."""


class Space(NamedTuple):
    dimension: int = 10
    limits: Limits = Limits()
    spinor_dimension: Scalar | None = None  # Tr of the Dirac unit, where the user has assigned it
    progress: Callable[[str, int, int], None] = _silent  # called often, as (label, done, total)
    on_step: Callable[[Step], None] | None = None  # receives each join, for Steps

    def of(self, value: Value) -> Space:
        """This space, in the dimension that `value` depends on if there is one."""
        dimension = value.traits.dimension
        return self if dimension in (None, self.dimension) else self._replace(dimension=dimension or SYMBOLIC)

    @property
    def ten(self) -> Scalar:
        return self.dimension or symbol("Ten")

    @property
    def dirac_trace(self) -> Scalar:
        if self.spinor_dimension is not None:
            return self.spinor_dimension
        return 2 ** (self.dimension // 2) if self.dimension else symbol("SpinorDimension")
