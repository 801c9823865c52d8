"""The choices of sign on which results depend. Every sign that comes from the signature is derived here."""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple

from sigma_nb.algebra.model.signs import reversal_sign


class Metric(StrEnum):
    MOSTLY_PLUS = "MostlyPlus"
    MOSTLY_MINUS = "MostlyMinus"
    EUCLIDEAN = "Euclidean"


class Convention(NamedTuple):
    """The default is that of the paper. In all of them {Γ_a, Γ_b} = 2 η_ab, and time is the component 0."""

    metric: Metric = Metric.MOSTLY_PLUS
    orientation: int = 1  # ε_01…
    chirality: int = 1  # in an odd dimension Γ_0 Γ_1 … is this sign times 1 or i, whichever fits its square

    def eta(self, component: int) -> int:
        """η_mm, with no sum."""
        if self.metric is Metric.EUCLIDEAN:
            return 1
        return -1 if (component == 0) == (self.metric is Metric.MOSTLY_PLUS) else 1

    def determinant(self, dimension: int) -> int:
        """Of η."""
        return self.eta(0) * self.eta(1) ** (dimension - 1)

    def volume_square(self, dimension: int) -> int:
        """(Γ_0 Γ_1 …)²"""
        return reversal_sign(dimension) * self.determinant(dimension)

    def has_self_dual_forms(self, rank: int) -> bool:
        """Whether dualising a form twice, in twice as many dimensions as its rank, gives it back and not minus it."""
        return self.determinant(2 * rank) * (-1) ** rank == 1


PAPER = Convention()
