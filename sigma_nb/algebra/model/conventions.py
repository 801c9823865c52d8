"""The choices of sign on which results depend. Every sign that comes from the signature is derived here."""

from __future__ import annotations

from enum import StrEnum
from math import factorial
from typing import Any, NamedTuple

from sigma_nb.algebra.model.signs import reversal_sign


class Metric(StrEnum):
    MOSTLY_PLUS = "MostlyPlus"
    MOSTLY_MINUS = "MostlyMinus"
    EUCLIDEAN = "Euclidean"


class Brackets(StrEnum):
    SUM = "Sum"
    AVERAGE = "Average"

    def divisor(self, indices: int) -> int:
        """By which a bracket round so many indices divides the sum over their permutations."""
        return factorial(indices) if self is Brackets.AVERAGE else 1

    @property
    def weight(self) -> str:
        """What they carry, in words."""
        return "1/n!" if self is Brackets.AVERAGE else "no 1/n!"


class Setting(StrEnum):
    """The parts of a `Convention`, in its order, as the notation names them."""

    METRIC = "Metric"
    CLIFFORD = "Clifford"
    ORIENTATION = "Orientation"
    CHIRALITY = "Chirality"
    BRACKETS = "Brackets"

    @property
    def choices(self) -> tuple[Choice, ...]:
        """The default comes first."""
        return tuple(Metric) if self is METRIC else tuple(Brackets) if self is BRACKETS else (1, -1)

    def choice(self, text: str) -> Choice | None:
        return next((choice for choice in self.choices if str(choice) == text), None)


METRIC, CLIFFORD, ORIENTATION, CHIRALITY, BRACKETS = Setting
SIGNS = METRIC, CLIFFORD, ORIENTATION, CHIRALITY  # a value can depend on these; brackets are only a way to write it

Choice = Metric | Brackets | int
Choices = frozenset[tuple[Setting, Choice]]  # some of the settings, each with its value


class Convention(NamedTuple):
    """The default is that of the paper. Time is the component 0."""

    metric: Metric = Metric.MOSTLY_PLUS
    clifford: int = 1  # {Γ_a, Γ_b} = this × 2 η_ab
    orientation: int = 1  # ε_01…
    chirality: int = 1  # Γ_0 Γ_1 … = this × q γ5, with no γ5 in an odd dimension; q is 1 or i, to fit its square
    brackets: Brackets = Brackets.SUM

    def choices(self, *settings: Setting) -> Choices:
        return frozenset((setting, getattr(self, setting.lower())) for setting in settings)

    def changed(self, choices: Choices) -> Convention:
        """With these choices in place of its own. It is this very object if that changes nothing."""
        new: dict[str, Any] = {name.lower(): x for name, x in choices if getattr(self, name.lower()) != x}
        return self._replace(**new) if new else self

    def eta(self, component: int) -> int:
        """η_mm, with no sum."""
        if self.metric is Metric.EUCLIDEAN:
            return 1
        return -1 if (component == 0) == (self.metric is Metric.MOSTLY_PLUS) else 1

    def square(self, component: int) -> int:
        """Γ_m Γ_m, with no sum."""
        return self.clifford * self.eta(component)

    def determinant(self, dimension: int) -> int:
        """Of η."""
        return self.eta(0) * self.eta(1) ** (dimension - 1)

    def volume_square(self, dimension: int) -> int:
        """(Γ_0 Γ_1 …)²"""
        return reversal_sign(dimension) * self.determinant(dimension) * self.clifford**dimension

    def has_self_dual_forms(self, rank: int) -> bool:
        """Whether dualising a form twice, in twice as many dimensions as its rank, gives it back and not minus it."""
        return self.determinant(2 * rank) * (-1) ** rank == 1


PAPER = Convention()


def as_rules(choices: Choices) -> str:
    """As `Conventions` takes them."""
    chosen = dict(choices)
    return ", ".join(f"{setting} -> {chosen[setting]}" for setting in Setting if setting in chosen)


def clash(choices: Choices, others: Choices) -> Choices:
    """Those of `choices` that `others` makes differently."""
    chosen = dict(others)
    return frozenset((setting, choice) for setting, choice in choices if chosen.get(setting, choice) != choice)
