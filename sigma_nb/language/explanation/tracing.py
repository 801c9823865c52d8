"""Evaluating an expression while noting what is done on the way."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeAlias

from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.term import Term
from sigma_nb.algebra.value import Value
from sigma_nb.errors import SigmaError
from sigma_nb.language.atoms import HEADS
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.explanation.fierz import rearrangement_rows
from sigma_nb.language.explanation.narrator import Narrator
from sigma_nb.language.explanation.rewriting import (
    bracket_rows,
    rule_application_rows,
    simplification_rows,
    sum_rows,
    variation_rows,
)
from sigma_nb.language.explanation.rows import Row
from sigma_nb.language.products import Product
from sigma_nb.language.results import Thing
from sigma_nb.language.substitution import rule_list
from sigma_nb.notation.tree import Call, Name, Node, Operation

Telling: TypeAlias = Callable[[Narrator], Iterable[Row]]
Event: TypeAlias = Sequence[Factor] | Telling  # a product, or anything else that is done


class Tracer(Evaluator):
    """Names, % and definitions bring their products along, but nothing else of how they were made."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._events: list[Event] = []
        self._outcomes: dict[int, Thing | None] = {}
        self._products_seen = len(self.context.products)

    def events(self) -> list[Event]:
        """In the order in which they happened."""
        self._events += self.context.products[self._products_seen :]
        self._products_seen = len(self.context.products)
        return self._events

    def things(self, nodes: Sequence[Node]) -> list[Thing]:
        """Nothing goes to an executor, where it could not be watched."""
        return [self.thing(node) for node in nodes]

    def outcome(self, node: Node, any_dimension: bool = False) -> Thing | None:
        called = node.head.text if isinstance(node, Call) and isinstance(node.head, Name) else ""
        if called in HEADS or self._is_product(node):
            thing: Thing | None = self._product(node, node)
        elif called == "Tr" and isinstance(node, Call) and len(node.arguments) == 1:
            thing = self._product(node, node.arguments[0])
        else:
            thing = super().outcome(node, any_dimension)
        self._outcomes[id(node)] = thing
        if isinstance(thing, Value) and (telling := self._telling(node, thing)):
            self.events().append(telling)
        return thing

    def _product(self, node: Node, factors: Node) -> Value:
        """The session remembers only products of several matrices, but others may vanish, or lose an η."""
        try:
            product = Product(self).include(factors)
            if factors is not node:
                product.take_trace()
            known = len(self.context.products)
            value = product.value()
        except SigmaError as error:
            raise self.placed(error, node) from None
        has_eta = any(isinstance(factor, Term) and factor.etas for factor in product.factors)
        is_plain = not product.factors or (value.parts and factors is node and not has_eta and not value.declared())
        if len(self.context.products) == known and not is_plain and not self.scope:
            self.events().append([Term(product.coefficient), *product.factors])
        return value

    def _value_of(self, node: Node) -> Value | None:
        thing = self._outcomes.get(id(node))
        return thing if thing is None or isinstance(thing, Value) else thing.as_value()

    def _telling(self, node: Node, result: Value) -> Telling | None:
        if isinstance(node, Operation):
            name, nodes = node.operator, node.operands
        elif isinstance(node, Call) and isinstance(node.head, Name) and not self.takes_spinor_indices(node):
            name, nodes = node.head.text, node.arguments
        else:
            return None
        values = list(map(self._value_of, nodes))
        if name == "Plus" and isinstance(node, Operation):
            return partial(sum_rows, list(filter(None, values)), result)
        if name in ("Symmetrize", "AntiSymmetrize") and values[1] and self.listed(nodes[0])[1:]:
            indices = list(map(self.index, self.listed(nodes[0])))
            return partial(bracket_rows, values[1], indices, 1 if name == "Symmetrize" else -1, result)
        if not values or values[0] is None or name in self.names:
            return None
        if name == "Simplify":
            return partial(simplification_rows, values[0], result)
        if name == "Fierz":
            pairs = [(self._end(one), self._end(other)) for one, other in map(self.listed, nodes[1:])]
            return partial(rearrangement_rows, values[0], pairs)
        if name in ("Vary", "ReplaceAll", "ReplaceRepeated") and (rules := self._outcomes.get(id(nodes[1]))):
            rows = variation_rows if name == "Vary" else rule_application_rows
            return partial(rows, values[0], rule_list(rules), result, self)
        return None

    def _end(self, node: Node) -> str:
        """A spinor or a spinor index, in a pair that Fierz has accepted."""
        head = node.head if isinstance(node, Call) else node
        return head.text if isinstance(head, Name) and self.declared(head.text) else self.index(node)
