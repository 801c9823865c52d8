"""What built-in functions may ask of the interpreter: the value of a node, or the index or name that it is."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol

from sigma_nb.algebra.model.fields import Field
from sigma_nb.algebra.model.indices import is_component
from sigma_nb.algebra.model.invariants import invariants_in
from sigma_nb.algebra.model.scalars import Scalar, as_integer
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.value import Value, as_constant
from sigma_nb.algebra.operations.contractions import as_scalar
from sigma_nb.algebra.operations.dimensions import check_component
from sigma_nb.errors import FactorError, SigmaError
from sigma_nb.language.context import Context
from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Result, Thing, operand_of
from sigma_nb.language.state import Definition
from sigma_nb.notation.tree import Blank, Call, History, List, Name, Node, Number, first_token


class Passed(Protocol):
    """What was passed for a blank of the definition that is being evaluated."""

    node: Node
    caller: Evaluator
    stand_in: str

    def thing(self) -> Thing: ...

    def index(self) -> str: ...

    def actual(self) -> str: ...


class Source(NamedTuple):
    """The text that some nodes were typed in, and the arguments of the definition that they are the body of."""

    text: str
    file: str | None = None
    scope: Mapping[str, Passed] = {}


class Evaluator(ABC):
    """Evaluates the nodes of one source. `Interpreter` adds what each kind of node means."""

    def __init__(
        self, context: Context, text: str, file: str | None = None, scope: Mapping[str, Passed] | None = None
    ) -> None:
        self.context, self.text, self.file, self.scope = context, text, file, scope or {}
        self.names = context.state.names
        self.blanks: set[str] | None = None  # collects the blanks while the left side of a rule is read

    @property
    def source(self) -> Source:
        return Source(self.text, self.file, self.scope)

    @abstractmethod
    def reading(self, source: Source) -> Evaluator:
        """An evaluator of another source, for the same statement."""

    @abstractmethod
    def outcome(self, node: Node, any_dimension: bool = False) -> Thing | None:
        """What a node gives, which is None for `Clear[x]` and the like."""

    @abstractmethod
    def things(self, nodes: Sequence[Node]) -> list[Thing]:
        """Evaluate nodes that do not depend on each other, so that they can go to an executor."""

    def placed(self, error: SigmaError, node: Node) -> SigmaError:
        return error.at(self.text, node.at, self.file)

    def error(self, node: Node, cause: str) -> SigmaError:
        return self.placed(SigmaError(cause), node)

    def thing(self, node: Node, any_dimension: bool = False) -> Thing:
        thing = self.outcome(node, any_dimension)
        if thing is None:
            raise self.error(node, "this has no value; give it a statement of its own")
        return thing

    def operand(self, node: Node) -> Operand:
        return self.as_operand(self.thing(node), node)

    def as_operand(self, thing: Thing, node: Node) -> Operand:
        try:
            return thing if isinstance(thing, Operand) else self.context.recalled(operand_of(thing))
        except SigmaError as error:
            raise self.placed(error, node) from None

    def sum_of(self, nodes: Sequence[Node]) -> tuple[Operand, list[Operand]]:
        """Their sum, and each of them."""
        operands = list(map(self.as_operand, self.things(nodes), nodes))
        try:
            return self.context.add(operands) if operands[1:] else operands[0], operands
        except FactorError as error:
            raise self.placed(error, first_token(nodes[error.factor])) from None

    def scalar(self, node: Node) -> Scalar:
        return self.as_scalar(self.operand(node), node)

    def as_scalar(self, operand: Operand, node: Node, reading: Callable[[Value, Space], Scalar] = as_scalar) -> Scalar:
        if (scalar := as_constant(operand.value)) is not None and not invariants_in([scalar]):
            return scalar
        try:
            value = self.context.normal(operand).value
            return reading(value, self.context.space.of(value))
        except SigmaError as error:
            raise self.placed(error, node) from None

    def integer(self, node: Node) -> int:
        number = as_integer(self.scalar(node))
        if number is None:
            raise self.error(node, "an integer is needed here")
        return number

    def listed(self, node: Node) -> Sequence[Node]:
        """The items of a list that is written out, unevaluated."""
        if not isinstance(node, List):
            raise self.error(node, "a list in braces is needed here, such as {a, b}")
        return node.items

    def resolved(self, name: str) -> str:
        """The name that was passed for a definition's argument, if a bare name was."""
        argument = self.scope.get(name)
        return argument.caller.resolved(argument.node.text) if argument and isinstance(argument.node, Name) else name

    def passed_name(self, name: str) -> str | None:
        """`resolved`, but None for an argument that was given something other than a name."""
        argument = self.scope.get(name)
        if argument is None:
            return name
        return argument.caller.passed_name(argument.node.text) if isinstance(argument.node, Name) else None

    def target(self, node: Name) -> str:
        """The name that is to be declared or cleared: inside a definition, the one that was passed."""
        if name := self.passed_name(node.text):
            return name
        raise self.error(node, f"{node.text} must be given a name here, since it is declared or cleared")

    def declared(self, name: str) -> Field | None:
        passed = self.passed_name(name)
        binding = None if passed is None else self.names.get(passed)
        return binding if isinstance(binding, Field) else None

    def index(self, node: Node) -> str:
        """Index slots are not evaluated."""
        if isinstance(node, Name):
            if node.text in self.scope:
                return self.scope[node.text].index()
            if node.text in self.names:
                self.context.note(f"{node.text} is a plain index here: an index slot does not look up names")
            return node.text
        if isinstance(node, Number) and node.denominator == 1 and node.numerator < 10**9:
            try:
                check_component(str(node.numerator), self.context.state.dimension)
            except SigmaError as error:
                raise self.placed(error, node) from None
            return str(node.numerator)
        if isinstance(node, Call) and isinstance(node.head, Name) and len(node.arguments) == 1:
            (label,) = node.arguments
            if isinstance(label, Number) and label.denominator == 1 and label.numerator < 10**9:
                return f"{node.head.text}[{label.numerator}]"
        if isinstance(node, Blank) and self.blanks is not None:
            self.blanks.add(node.text)
            return node.text
        raise self.error(first_token(node), "an index must be a name, or a component from 0 to Ten - 1")

    def spinor_index(self, node: Node) -> str:
        name = self.index(node)
        actual = self.scope[node.text].actual() if isinstance(node, Name) and node.text in self.scope else name
        if is_component(actual):
            raise self.error(node, "a spinor index must be a name, since its components depend on the basis")
        return name

    def takes_spinor_indices(self, call: Call) -> bool:
        if not isinstance(call.head, Name) or call.head.text in self.scope:
            return True
        binding = self.names.get(call.head.text)
        return binding.cases[0].patterns is None if isinstance(binding, Definition) else binding is not None

    def stored(self, node: Node) -> Thing | None:
        """The earlier result that a name, `%` or `Out[n]` refers to, as it was stored."""
        if isinstance(node, Name):
            binding = None if node.text in self.scope else self.names.get(node.text)
            return binding if isinstance(binding, Operand | Result) else None
        if isinstance(node, History):
            return self.context.state.earlier(node.number)
        if (
            isinstance(node, Call)
            and isinstance(node.head, Name)
            and node.head.text == "Out"
            and not node.arguments[1:]
        ):
            return self.context.state.earlier(self.integer(node.arguments[0]) if node.arguments else -1)
        return None
