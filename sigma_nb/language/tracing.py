"""Evaluating an expression while noting what is done on the way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from sigma_nb.algebra.model.term import Term
from sigma_nb.errors import SigmaError
from sigma_nb.language.atoms import paired_name
from sigma_nb.language.bindings import HEADS
from sigma_nb.language.context import Context
from sigma_nb.language.interpreter import Interpreter
from sigma_nb.language.operand import Operand
from sigma_nb.language.products import Product, is_product
from sigma_nb.language.results import Result, Thing
from sigma_nb.language.rule_set import RuleSet, rule_list
from sigma_nb.language.rules import Rule
from sigma_nb.notation.tree import Call, Name, Node, Operation, descendants, typed_head
from sigma_nb.render.steps.account import Event, Telling
from sigma_nb.render.steps.fierz import rearrangement_passages
from sigma_nb.render.steps.narrator import Narrator
from sigma_nb.render.steps.passages import Passage
from sigma_nb.render.steps.rewriting import (
    bracket_passages,
    simplification_passages,
    substitution_passages,
    sum_passages,
    variation_passages,
)


class Tracer(Interpreter):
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
        if typed_head(node) == "Tr" and isinstance(node, Call) and len(node.arguments) == 1:
            try:
                product = Product(self).include(node.arguments[0])
                product.take_trace()
                thing: Thing | None = self.finished(product, node)
            except SigmaError as error:
                raise self.placed(error, node) from None
        else:
            thing = super().outcome(node, any_dimension)
        self._outcomes[id(node)] = thing
        if isinstance(thing, Operand) and (telling := self._telling(node, thing)):
            self.events().append(telling)
        return thing

    def finished(self, product: Product, node: Node) -> Operand:
        """The session remembers only products of several matrices, but others may vanish, or lose an η."""
        known, operand = len(self.context.products), product.operand()
        if typed_head(node) not in (*HEADS, "Tr") and not is_product(node):
            return operand
        value = operand.value
        has_eta = any(isinstance(factor, Term) and factor.etas for factor in product.factors)
        is_plain = not product.factors or (
            value.parts and typed_head(node) != "Tr" and not has_eta and not value.tensors()
        )
        if len(self.context.products) == known and not is_plain and not self.scope:
            self.events().append([Term(product.coefficient), *product.factors])
        return operand

    def _operand_of(self, node: Node) -> Operand | None:
        thing = self._outcomes.get(id(node))
        return thing.as_operand() if isinstance(thing, Result) else thing

    def _telling(self, node: Node, result: Operand) -> Telling | None:
        if isinstance(node, Operation):
            name, nodes = node.operator, node.operands
        elif isinstance(node, Call) and isinstance(node.head, Name) and not self.takes_spinor_indices(node):
            name, nodes = node.head.text, node.arguments
        else:
            return None
        operands = list(map(self._operand_of, nodes))
        if name == "Plus" and isinstance(node, Operation):
            return partial(sum_passages, [operand.value for operand in operands if operand], result.value)
        if name in ("Symmetrize", "AntiSymmetrize") and operands[1] and self.listed(nodes[0])[1:]:
            indices, sign = list(map(self.index, self.listed(nodes[0]))), 1 if name == "Symmetrize" else -1
            return partial(bracket_passages, operands[1].value, indices, sign, result.value)
        if not operands or (first := operands[0]) is None or name in self.names:
            return None
        if name == "Simplify":
            return partial(simplification_passages, first.value, result.value)
        if name == "Fierz":
            pairs = [(paired_name(one, self), paired_name(other, self)) for one, other in map(self.listed, nodes[1:])]
            return partial(rearrangement_passages, first.value, pairs)
        if name in ("Vary", "ReplaceAll", "ReplaceRepeated") and (rules := self._outcomes.get(id(nodes[1]))):
            return partial(self._of_rules, first, rule_list(rules), result, name == "Vary")
        return None

    def _of_rules(
        self, operand: Operand, rules: Sequence[Result], result: Operand, is_varied: bool, narrator: Narrator
    ) -> Iterator[Passage]:
        aside = Interpreter(Context(self.context.state, self.context.space, None, None), *self.source)
        rule_set = RuleSet(rules, aside)
        value, substitution, _ = rule_set.prepared(rule_set.normal(operand).value, not is_varied)
        if not is_varied:
            return substitution_passages(operand.value, value, substitution, result.value, result.style.forms, narrator)
        # An earlier rule may have taken a factor that a later one fits too, so the rules are added one by one.
        stages = (
            (_subject(rule), RuleSet(rules[:count], aside).variation(operand).value)
            for count, rule in enumerate(rules if rules[1:] else (), 1)
            if isinstance(rule, Rule)
        )
        return variation_passages(value, substitution, stages, result.value, narrator)


def _subject(rule: Rule) -> str:
    return [node.text for node in descendants([rule.left]) if isinstance(node, Name)][-1]
