"""What a session remembers between statements, and how a failed statement is undone."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

from sigma_nb.algebra.model.conventions import PAPER
from sigma_nb.algebra.model.fields import Field
from sigma_nb.algebra.model.parts import Progress
from sigma_nb.algebra.model.scalars import Scalar
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.spinors import CHIRAL_DIMENSION
from sigma_nb.errors import SigmaError
from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Thing
from sigma_nb.limits import Limits
from sigma_nb.notation.tree import Node


class Case(NamedTuple):
    """`f[patterns] := body`, or `f[patterns] = …` with its value. `x := body` has no patterns at all."""

    patterns: tuple[str | int, ...] | None  # the name of each blank, or an integer that matches only itself
    body: Node | Operand

    def heading(self, name: str) -> str:
        """Its left side, as it is typed."""
        if self.patterns is None:
            return name
        return f"{name}[{', '.join(f'{p}_' if isinstance(p, str) else str(p) for p in self.patterns)}]"


class Definition(NamedTuple):
    cases: tuple[Case, ...]


Binding: TypeAlias = Thing | Field | Definition


class State:
    def __init__(self) -> None:
        self.names: dict[str, Binding] = {}
        self.dimension = CHIRAL_DIMENSION
        self.spinor_dimension: Scalar | None = None
        self.convention = PAPER
        self.latex_names: Mapping[str, str] = {}  # of fields; it is replaced, and never changed
        self.history: list[Thing] = []  # for % and %%
        self.outputs: dict[int, Thing] = {}  # for Out[n]
        self._journal: list[tuple[str, Any]] = []

    def earlier(self, number: int) -> Thing:
        """Out[number], or for a negative number the result that many back."""
        if number < 0 and -number <= len(self.history):
            return self.history[number]
        if number < 0:
            raise SigmaError(f"{'%' * min(-number, 9)} refers to no result: there are {len(self.history)} so far")
        if number not in self.outputs:
            latest = f"; the latest is Out[{max(self.outputs)}]" if self.outputs else ""
            raise SigmaError(f"Out[{number}] does not exist, or that cell gave no sigma value{latest}")
        return self.outputs[number]

    def bind(self, name: str, binding: Binding | None) -> None:
        """Set a name, or clear it."""
        self._journal.append((name, self.names.get(name)))
        self._put(name, binding)

    def space(self, limits: Limits, progress: Progress) -> Space:
        return Space(self.dimension, limits, self.spinor_dimension, self.convention, progress)

    def declare(self, field: Field, latex_name: str) -> None:
        self.bind(field.name, field)
        if latex_name != self.latex_names.get(field.name, ""):
            self.latex_names = {**self.latex_names, field.name: latex_name}

    def _put(self, name: str, binding: Binding | None) -> None:
        if binding is None:
            self.names.pop(name, None)
        else:
            self.names[name] = binding

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Undo every change if the block fails or is interrupted."""
        outer, self._journal = self._journal, []
        before = self.dimension, self.spinor_dimension, self.convention, self.latex_names, len(self.history)
        try:
            yield
        except BaseException:
            for name, binding in reversed(self._journal):
                self._put(name, binding)
            self.dimension, self.spinor_dimension, self.convention, self.latex_names, length = before
            del self.history[length:]
            raise
        finally:
            self._journal = outer
