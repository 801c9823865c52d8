"""From a syntax tree to its value."""

from __future__ import annotations

from collections.abc import Sequence

from sigma_nb.algebra.model.fields import Field
from sigma_nb.algebra.model.foreign import DIMENSIONS
from sigma_nb.algebra.model.scalars import divide, symbol
from sigma_nb.algebra.model.value import Traits, constant
from sigma_nb.errors import SigmaError
from sigma_nb.language import definitions
from sigma_nb.language.arguments import Arguments
from sigma_nb.language.atoms import HEADS
from sigma_nb.language.context import refreshed
from sigma_nb.language.evaluator import Evaluator, Source
from sigma_nb.language.operand import Operand
from sigma_nb.language.products import PRODUCTS, Product
from sigma_nb.language.registry import BUILTINS, CONSTANTS, OPERATORS, nearest
from sigma_nb.language.results import Items, Text, Thing
from sigma_nb.language.state import Definition
from sigma_nb.notation.tree import Call, Get, Group, List, Name, Node, Number, Operation, String


class Interpreter(Evaluator):
    def reading(self, source: Source) -> Evaluator:
        return Interpreter(self.context, *source)

    def outcome(self, node: Node, any_dimension: bool = False) -> Thing | None:
        try:
            if isinstance(node, Operation):
                if node.operator in PRODUCTS:
                    return Product(self).include(node).operand()
                if node.operator == "Plus":
                    return self.sum_of(node.operands)[0]
                return OPERATORS[node.operator](node, self)
            if isinstance(node, Group):
                return self.outcome(node.body, any_dimension)
            if (stored := self.stored(node)) is not None:
                if isinstance(stored, Operand):
                    return self.context.recalled(stored, any_dimension)
                return stored if any_dimension else refreshed(stored, self.context)
            if isinstance(node, Call):
                return self._call(node)
            if isinstance(node, Name):
                return self._name(node)
            return self._literal(node)
        except SigmaError as error:
            raise self.placed(error, node) from None

    def things(self, nodes: Sequence[Node]) -> list[Thing]:
        if self.context.mapper:
            from sigma_nb.language.parallel.spreading import spread

            return spread(self, nodes)
        things = []
        for node in nodes:
            things.append(self.thing(node))
            if len(things) % 64 == 0:
                self.context.space.progress("evaluating", len(things), len(nodes))
        return things

    def _literal(self, node: Node) -> Thing | None:
        if isinstance(node, Number):
            return Operand(
                constant(node.numerator if node.denominator == 1 else divide(node.numerator, node.denominator))
            )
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
        if isinstance(binding, Field):
            return Product(self).include(node).operand()
        if isinstance(binding, Definition):
            return definitions.call(name, binding, None, self)
        if name in DIMENSIONS:
            scalar = space.ten if name == "Ten" else space.unit_trace()
            return Operand(constant(scalar, Traits(space.dimension)))
        if name in CONSTANTS:
            return CONSTANTS[name]
        if name in BUILTINS and BUILTINS[name].protected:
            raise SigmaError(f"{name} is not a value by itself: {BUILTINS[name].summary}")
        return Operand(constant(symbol(name)))

    def _call(self, node: Call) -> Thing | None:
        name = node.head.text if isinstance(node.head, Name) else ""
        binding = self.names.get(name)
        if name in HEADS or self.takes_spinor_indices(node):
            return Product(self).include(node).operand()
        if isinstance(binding, Definition):
            return definitions.call(name, binding, node.arguments, self)
        if name not in BUILTINS:
            raise SigmaError(self._unknown(name))
        entry, count = BUILTINS[name], len(node.arguments)
        if not entry.function or count < entry.fewest or (entry.most is not None and count > entry.most):
            raise SigmaError(f"{name} cannot be used like this: {entry.summary}")
        return entry.function(Arguments(node, self))

    def _unknown(self, name: str) -> str:
        known = [known for known, binding in self.names.items() if isinstance(binding, Field | Definition)]
        guess = nearest(name, [*known, *BUILTINS])
        declare = f"declare it, as in Declare[{name}, Vector]"
        return f"{name} is not known; " + (f"did you mean {guess}? Otherwise {declare}" if guess else declare)
