"""From a syntax tree to its value."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from flint import fmpq

from sigma_nb.algebra.objects import Tensor
from sigma_nb.algebra.scalars import Scalar, as_integer, symbol
from sigma_nb.algebra.term import is_component
from sigma_nb.algebra.value import Traits, Value, constant
from sigma_nb.errors import FactorError, SigmaError
from sigma_nb.language import definitions
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.atoms import HEADS
from sigma_nb.language.context import Context
from sigma_nb.language.dimensions import check_component
from sigma_nb.language.invariants import as_scalar
from sigma_nb.language.products import Product
from sigma_nb.language.registry import BUILTINS, CONSTANTS, OPERATORS, nearest
from sigma_nb.language.results import Items, Result, Text, Thing
from sigma_nb.language.state import Definition
from sigma_nb.notation.tree import (
    Blank,
    Call,
    Get,
    Group,
    History,
    List,
    Name,
    Node,
    Number,
    Operation,
    String,
    first_token,
)

if TYPE_CHECKING:
    from sigma_nb.language.definitions import Argument

_PRODUCTS = frozenset({"Times", "Chain", "Minus", "Reciprocal"})


class Evaluator:
    """Evaluates nodes of one text. `scope` holds the arguments of the definition whose body this is."""

    def __init__(
        self, context: Context, text: str, file: str | None = None, scope: Mapping[str, Argument] | None = None
    ) -> None:
        self.context, self.text, self.file, self.scope = context, text, file, scope or {}
        self.names = context.state.names
        self.blanks: set[str] | None = None  # collects the blanks while the left side of a rule is read

    def inside(self, scope: Mapping[str, Argument]) -> Evaluator:
        return Evaluator(self.context, self.text, self.file, scope)

    def placed(self, error: SigmaError, node: Node) -> SigmaError:
        return error.at(self.text, node.at, self.file)

    def error(self, node: Node, cause: str) -> SigmaError:
        return self.placed(SigmaError(cause), node)

    def outcome(self, node: Node, any_dimension: bool = False) -> Thing | None:
        """What a node gives, which is None for `Clear[x]` and the like."""
        try:
            if isinstance(node, Operation):
                if node.operator in _PRODUCTS:
                    return Product(self).include(node).value()
                return self._sum(node) if node.operator == "Plus" else OPERATORS[node.operator](node, self)
            if isinstance(node, Group):
                return self.outcome(node.body, any_dimension)
            if (stored := self.stored(node)) is not None:
                if isinstance(stored, Value):
                    return self.context.recalled(stored, any_dimension)
                return stored if any_dimension else stored.refreshed(self.context)
            if isinstance(node, Call):
                return self._call(node)
            if isinstance(node, Name):
                return self._name(node)
            return self._literal(node)
        except SigmaError as error:
            raise self.placed(error, node) from None

    def thing(self, node: Node, any_dimension: bool = False) -> Thing:
        thing = self.outcome(node, any_dimension)
        if thing is None:
            raise self.error(node, "this has no value; give it a statement of its own")
        return thing

    def value(self, node: Node) -> Value:
        return self.as_value(self.thing(node), node)

    def as_value(self, thing: Thing, node: Node) -> Value:
        try:
            value = thing.as_value() if isinstance(thing, Result) else thing
            if value is None:
                raise SigmaError(f"a sum of terms is needed here, not {getattr(thing, 'kind', '')}")
            return value if value is thing else self.context.recalled(value)
        except SigmaError as error:
            raise self.placed(error, node) from None

    def scalar(self, node: Node) -> Scalar:
        return self.as_scalar(self.value(node), node)

    def as_scalar(self, value: Value, node: Node) -> Scalar:
        try:
            value = self.context.tidy(value)
            return as_scalar(value, self.context.space.of(value))
        except SigmaError as error:
            raise self.placed(error, node) from None

    def as_divisor(self, value: Value, node: Node) -> Scalar:
        """A sum of contractions can be zero by an identity, which its normal form does not show."""
        if value.declared() and sum(map(len, value.parts.values())) > 1 and not value.groups:
            from sigma_nb.components.zero import decide

            if decide(value, self.context.space.of(value)).is_zero:
                return 0
        return self.as_scalar(value, node)

    def integer(self, node: Node) -> int:
        number = as_integer(self.scalar(node))
        if number is None:
            raise self.error(node, "an integer is needed here")
        return number

    def things(self, nodes: Sequence[Node]) -> list[Thing]:
        """Evaluate nodes that do not depend on each other, so that they can go to an executor."""
        if self.context.mapper:
            from sigma_nb.language.parallel.spreading import spread

            return spread(self, nodes)
        things = []
        for node in nodes:
            things.append(self.thing(node))
            if len(things) % 64 == 0:
                self.context.base.progress("evaluating", len(things), len(nodes))
        return things

    def products_together(self, nodes: Sequence[Node]) -> list[Thing]:
        """`things` for nodes that cannot leave the session: only the reduction of their products does."""
        items = [Product(self).include(node) if self._is_product(node) else self.thing(node) for node in nodes]
        tasks = {place: task for place, item in enumerate(items) if isinstance(item, Product) and (task := item.task())}
        reduced = dict(zip(tasks, self.context.multiply_all(list(tasks.values()))))
        return [x.finished(reduced.get(place)) if isinstance(x, Product) else x for place, x in enumerate(items)]

    def _is_product(self, node: Node) -> bool:
        return isinstance(node, Operation) and node.operator in _PRODUCTS

    def _sum(self, node: Operation) -> Value:
        values = [self.as_value(thing, operand) for thing, operand in zip(self.things(node.operands), node.operands)]
        try:
            return self.context.add(values)
        except FactorError as error:
            raise self.placed(error, first_token(node.operands[error.factor])) from None

    def listed(self, node: Node) -> Sequence[Node]:
        """The items of a list that is written out, unevaluated."""
        if not isinstance(node, List):
            raise self.error(node, "a list in braces is needed here, such as {a, b}")
        return node.items

    def resolved(self, name: str) -> str:
        """The name that was passed for a definition's argument, if a bare name was."""
        argument = self.scope.get(name)
        return argument.caller.resolved(argument.node.text) if argument and isinstance(argument.node, Name) else name

    def declared(self, name: str) -> Tensor | None:
        if name in self.scope:
            argument = self.scope[name]
            return argument.caller.declared(argument.node.text) if isinstance(argument.node, Name) else None
        binding = self.names.get(name)
        return binding if isinstance(binding, Tensor) else None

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
            return binding if isinstance(binding, Value | Result) else None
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

    def _literal(self, node: Node) -> Thing | None:
        if isinstance(node, Number):
            return constant(node.numerator if node.denominator == 1 else fmpq(node.numerator, node.denominator))
        if isinstance(node, List) and self.context.mapper:
            from sigma_nb.language.parallel.spreading import table

            return table(self, node)
        if isinstance(node, List):
            return Items([self.context.result(thing) for thing in self.things(node.items)])
        if isinstance(node, String):
            return Text(node.text)
        if isinstance(node, Get):
            return OPERATORS["Get"](Operation(node.at, "Get", (String(node.at, node.path),)), self)
        raise SigmaError("a pattern such as a_ belongs on the left of :=, -> or :>")

    def _name(self, node: Name) -> Thing | None:
        name, space = node.text, self.context.space
        if name in self.scope:
            return self.scope[name].thing()
        binding = self.names.get(name)
        if isinstance(binding, Tensor):
            return Product(self).include(node).value()
        if isinstance(binding, Definition):
            return definitions.call(name, binding, None, self)
        if name in ("Ten", "SpinorDimension"):
            scalar = space.ten if name == "Ten" else space.dirac_trace
            return constant(scalar, Traits(space.dimension))
        if name in CONSTANTS:
            return CONSTANTS[name]
        if name in BUILTINS and BUILTINS[name].protected:
            raise SigmaError(f"{name} is not a value by itself: {BUILTINS[name].summary}")
        return constant(symbol(name))

    def _call(self, node: Call) -> Thing | None:
        name = node.head.text if isinstance(node.head, Name) else ""
        binding = self.names.get(name)
        if name in HEADS or self.takes_spinor_indices(node):
            return Product(self).include(node).value()
        if isinstance(binding, Definition):
            return definitions.call(name, binding, node.arguments, self)
        if name not in BUILTINS:
            raise SigmaError(self._unknown(name))
        entry, count = BUILTINS[name], len(node.arguments)
        if not entry.function or count < entry.fewest or (entry.most is not None and count > entry.most):
            raise SigmaError(f"{name} cannot be used like this: {entry.summary}")
        return entry.function(Arguments(node, self))

    def _unknown(self, name: str) -> str:
        known = [known for known, binding in self.names.items() if isinstance(binding, Tensor | Definition)]
        guess = nearest(name, [*known, *BUILTINS])
        declare = f"declare it, as in Declare[{name}, Vector]"
        return f"{name} is not known; " + (f"did you mean {guess}? Otherwise {declare}" if guess else declare)
