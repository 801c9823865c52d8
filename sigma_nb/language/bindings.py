"""What a name can stand for, in a session or in a scope."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from sigma_nb.algebra.model.fields import Field
from sigma_nb.algebra.model.invariants import Invariant
from sigma_nb.algebra.model.scalars import symbol, symbol_name
from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Expression, Result, Thing, scalar_in
from sigma_nb.notation.tree import (
    Node,
    names_among,
)
from sigma_nb.render.latex import Latex

HEADS = frozenset({"S", "SB", "G", "Eta", "Id", "Eta2", "Epsilon", "Delta"})  # of the built-in factors


class Variable:
    """A local name: an iterator, or one of `Module` or `With`.

    `name` is what it is called outside its scope. For `Module` that is a new name such as t$3, which nothing else has.
    """

    __slots__ = ("binding", "indices", "is_constant", "name", "transaction")

    def __init__(self, name: str, binding: Binding | None, transaction: int, is_constant: bool = False) -> None:
        self.name, self.binding, self.is_constant = name, binding, is_constant
        self.transaction = transaction  # the one that it was made in, which need not undo its changes
        self.indices: tuple[str, ...] = ()  # of an iterator: the free indices of earlier values that it fills


class Meaning(NamedTuple):
    """What an expression comes down to, once local names are seen through."""

    name: str | None  # None for a value that is no symbol, tensor or function
    binding: Binding | None


class Passed(ABC):
    """What was passed for a blank or a slot of the function that is being evaluated."""

    node: Node
    is_live: bool  # whether the call is still being evaluated
    given: str  # its stand-in, if the body has had one

    @property
    @abstractmethod
    def stand_in(self) -> str:
        """Like `index`, but "" if it can be no index."""

    @abstractmethod
    def value(self) -> Thing:
        """As the caller sees it."""

    @abstractmethod
    def thing(self, dimension: int | None = None) -> Thing:
        """As the body sees it. That is worked out once, unless the function asks for it again in another dimension."""

    @abstractmethod
    def index(self) -> str: ...

    @abstractmethod
    def meaning(self) -> Meaning: ...

    @abstractmethod
    def target(self) -> Target | None:
        """What assigning to it would set, if it is a name."""

    @abstractmethod
    def as_typed(self) -> tuple[Node, Scope]:
        """The node, and the scope of its caller."""

    @abstractmethod
    def parts(self) -> Sequence[object]:
        """Its value, or else what finding that would evaluate."""

    @abstractmethod
    def before_assigning(self, target: Target) -> None:
        """Evaluate it now if it depends on that name, since an argument has the value that it had at the call."""

    @abstractmethod
    def forget(self) -> None:
        """So that it is evaluated again."""

    @abstractmethod
    def settle(self) -> None:
        """Evaluate it now, so that it can outlive its caller or go to a worker."""


Target: TypeAlias = str | Variable
Scope: TypeAlias = Mapping[str, Passed | Variable]


class Source(NamedTuple):
    """The text that some nodes were typed in, and the local names that they see."""

    text: str
    file: str | None = None
    scope: Scope = {}


class Case(NamedTuple):
    """`f[patterns] := body`, or `f[patterns] = …` with its value. `x := body` has no patterns at all."""

    patterns: tuple[str | int, ...] | None  # the name of each blank, or an integer that matches only itself
    body: Node | Thing
    scope: Scope = {}  # the local names of the place where it was made

    def heading(self, name: str) -> str:
        """Its left side, as it is typed."""
        if self.patterns is None:
            return name
        return f"{name}[{', '.join(f'{p}_' if isinstance(p, str) else str(p) for p in self.patterns)}]"


class Definition(NamedTuple):
    general: tuple[Case, ...] = ()  # in the order in which they are tried
    exact: Mapping[tuple[str | int, ...], Case] = {}  # those with integers only, of which a loop may make many

    @property
    def cases(self) -> tuple[Case, ...]:
        return (*self.exact.values(), *self.general)

    @property
    def takes_arguments(self) -> bool:
        return not self.general or self.general[0].patterns is not None

    def with_case(self, case: Case) -> Definition:
        """It replaces the case with the same form. Those with more integers are tried first."""

        def form(case: Case) -> list[int | None]:
            return [pattern if isinstance(pattern, int) else None for pattern in case.patterns or ()]

        earlier = self if self.takes_arguments and case.patterns is not None else Definition()
        if case.patterns and None not in form(case):
            return Definition(earlier.general, {**earlier.exact, case.patterns: case})
        kept = [old for old in earlier.general if form(old) != form(case)]
        return Definition(tuple(sorted([*kept, case], key=lambda case: form(case).count(None))), earlier.exact)


class Head(Result):
    """The bare name of a tensor or a function, as in `{k, p}` or `Map[Tr, list]`. It still needs its brackets."""

    holds_values = False

    def __init__(self, name: str, usage: str, local: Definition | None = None) -> None:
        self.name, self.usage = name, usage
        self.local = local  # of a function that was defined inside a Module, which the session does not know
        self.kind = f"the bare name {name}"

    def why_no_operand(self) -> str:
        return self.usage

    def __str__(self) -> str:
        return self.name

    def latex(self) -> str:
        return Latex().scalar(symbol(self.name))


class Function(Result):
    """`body &`, or `Function[{x, y}, body]`."""

    kind = "a function"
    holds_values = False

    def __init__(self, case: Case, typed: Node, text: Callable[[Node, Scope], str]) -> None:
        self.case, self.typed, self._text = case, typed, text

    def __str__(self) -> str:
        return self._text(self.typed, self.case.scope)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        return {"text/plain": str(self)}


Binding: TypeAlias = Thing | Field | Definition


def name_in(binding: Binding | None) -> str | None:
    """The symbol, tensor or function that a value is, and nothing more."""
    if not isinstance(binding, Operand | Expression):
        return binding.name if isinstance(binding, Head) else None
    name = symbol_name(scalar_in(binding))
    return None if isinstance(name, Invariant) else name


def bare_spinor(binding: Binding | None) -> Field | None:
    """The declared spinor that a value is, and nothing more."""
    if not isinstance(binding, Operand | Expression) or binding.value.groups or len(binding.value.parts) != 1:
        return None
    ((layout, part),) = binding.value.parts.items()
    if layout.tensors or len(layout.lines) != 1 or len(layout.spinors) != 1 or layout.lines[0].gamma5:
        return None
    (spinor,) = layout.spinors
    return spinor if binding.value.hidden == (spinor.height,) and part.at_hand == {(): 1} else None


def seen_by(nodes: Iterable[Node], scope: Scope) -> Scope:
    """The part of a scope that these nodes can use."""
    names = names_among(nodes) if scope else ()
    return {name: local for name, local in scope.items() if name in names}


def captured(nodes: Iterable[Node], scope: Scope, own: Iterable[object] = ()) -> Scope:
    """What a function or a definition takes along from the place where it is made. Its `own` names hide the others."""
    kept = {name: local for name, local in seen_by(nodes, scope).items() if name not in own}
    for local in kept.values():
        if isinstance(local, Passed):
            local.settle()
    return kept
