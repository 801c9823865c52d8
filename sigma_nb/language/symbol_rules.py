"""Rules for commuting symbols: `m -> 2`, `c[1] -> 0`, `c[n_] :> n^2`, and `x^2 -> y`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TypeAlias

from sigma_nb.algebra.model.fields import Field
from sigma_nb.algebra.model.invariants import symbols_of
from sigma_nb.algebra.model.numbered import head_and_numbers, with_numbers
from sigma_nb.algebra.model.polynomials import with_monomial_named
from sigma_nb.algebra.model.scalars import symbol
from sigma_nb.algebra.model.value import Value, constant
from sigma_nb.algebra.operations.sums import map_coefficients
from sigma_nb.language.bindings import Variable, name_in
from sigma_nb.language.contents import operands_in
from sigma_nb.language.context import Context
from sigma_nb.language.evaluator import Evaluator
from sigma_nb.language.operand import Operand
from sigma_nb.language.registry import is_protected
from sigma_nb.language.results import Thing, scalar_in
from sigma_nb.language.rules import Rule
from sigma_nb.notation.tree import Blank, Call, Name, Node, Number, Operation, is_operation, ungrouped

Reading: TypeAlias = tuple[Rule, Evaluator]  # a rule, and an evaluator for its text


def is_symbol_head(call: Call, evaluator: Evaluator) -> bool:
    name, binding = evaluator.meaning(call.head)
    return name is not None and not is_protected(name) and not isinstance(binding, Field)


def is_numbered_pattern(left: Node, evaluator: Evaluator) -> bool:
    """Whether it is like `c[n_]`, where c is no tensor."""
    if not isinstance(left, Call) or not is_symbol_head(left, evaluator):
        return False
    kinds = {type(argument) for argument in left.arguments}
    return Blank in kinds and kinds <= {Blank, Number}


def _powers(node: Node, reader: Evaluator) -> Counter[str] | None:
    """Of each symbol in a product of powers, or None for any other expression."""
    node = ungrouped(node)
    if isinstance(node, Name | Call):
        if isinstance(node, Call):
            name = reader.numbered_name(node) if is_symbol_head(node, reader) else None
        else:
            name = None if reader.declared(node.text) else reader.meaning(node).name
        return None if name is None else Counter({name: 1})
    if not is_operation(node, "Times", "Power", "Reciprocal"):
        return Counter() if isinstance(node, Number) and node.numerator == node.denominator else None
    powers: Counter[str] = Counter()
    for factor in node.operands[: 1 if node.operator == "Power" else None]:
        if (own := _powers(factor, reader)) is None:
            return None
        powers.update(own)
    if node.operator == "Power" and isinstance(node.operands[1], Blank):
        raise reader.error(
            node.operands[1], "an exponent cannot be a blank; list the rules, as in Table[x^n -> 0, {n, 2, 9}]"
        )
    exponent = (
        reader.integer(node.operands[1]) if node.operator == "Power" else -1 if node.operator == "Reciprocal" else 1
    )
    return Counter({name: power * exponent for name, power in powers.items()})


class SymbolRules:
    """Those of some rules that are for symbols. The first that fits wins, but a power wins over its own symbol."""

    def __init__(self, rules: Sequence[Reading], context: Context) -> None:
        self.context = context
        self.by_name: dict[str, Reading] = {}
        self.monomials: dict[str, Mapping[str, int]] = {}  # each goes by a name in `by_name`, which is its own text
        self.places: set[int] = set()  # of these rules among all
        self._patterns: list[tuple[Call, Reading]] = []
        for place, (rule, reader) in enumerate(rules):
            left = ungrouped(rule.left)
            if isinstance(left, Call) and is_numbered_pattern(left, reader):
                self._patterns.append((left, (rule, reader)))
            elif isinstance(left, Name) and not reader.declared(left.text):
                name = reader.meaning(left).name or left.text
                self.by_name.setdefault(name, self._from_pattern(name) or (rule, reader))
            elif isinstance(left, Operation) and (powers := _powers(left, reader)):
                self.monomials[rule.left_text()] = powers
                self.by_name.setdefault(rule.left_text(), (rule, reader))
            else:
                continue
            self.places.add(place)

    def rule_for(self, name: str) -> Reading | None:
        return self.by_name.get(name) or self._from_pattern(name) or self._from_head(name)

    def _from_pattern(self, name: str) -> Reading | None:
        head, numbers = head_and_numbers(name)
        for left, (rule, reader) in self._patterns:
            if reader.meaning(left.head).name == head and len(numbers) == len(left.arguments):
                blanks: dict[str, int] = {}
                wanted = (
                    blanks.setdefault(x.text, number) if isinstance(x, Blank) else reader.integer(x)
                    for x, number in zip(left.arguments, numbers)
                )
                if tuple(wanted) == numbers:
                    return self._with_blanks(rule, reader, blanks)
        return None

    def _with_blanks(self, rule: Rule, reader: Evaluator, blanks: Mapping[str, int]) -> Reading:
        """The right side of -> has been worked out already, with the blanks as symbols."""
        variables = {name: Variable(name, Operand(constant(number)), 0, True) for name, number in blanks.items()}
        if rule.right is None:
            return rule, reader.inside(variables)
        with self.context.setting(variables={**self.context.variables, **variables}):
            return Rule(rule.left, None, self.context.result(rule.right_operand(reader))), reader

    def _from_head(self, name: str) -> Reading | None:
        """c -> b renames c[1], and c -> 0 drops it, as it would a tensor."""
        head, numbers = head_and_numbers(name)
        if not numbers or head not in self.by_name:
            return None
        rule, reader = self.by_name[head]
        right = rule.right_operand(reader)
        if (new := name_in(right)) and not head_and_numbers(new)[1]:
            right = Operand(constant(symbol(with_numbers(new, numbers))))
        elif scalar_in(right) != 0:
            raise reader.error(
                rule.left, f"a rule for {head} can only rename {name} or make it 0; write {head}[n_] :> …"
            )
        return Rule(rule.left, None, self.context.result(right)), reader

    def check_patterns(self, subject: Thing) -> None:
        """Outside a loop, a pattern that fits nothing is most likely for a tensor that was not declared."""
        if not self._patterns or self.context.rounds > 1 or self.context.depth:
            return
        heads = {
            head_and_numbers(name)[0] for x in operands_in(subject) for name in symbols_of(x.value) if name[-1] == "]"
        }
        for left, (_, reader) in self._patterns:
            if (head := reader.meaning(left.head).name) not in heads:
                raise reader.error(
                    left, f"{head} is not among the declared tensors and spinors, and this has no symbol like {head}[1]"
                )

    def with_monomials_named(self, value: Value) -> Value:
        """As in Mathematica, x^2 is not seen inside x^3 or 1/x^2."""
        for name, powers in self.monomials.items():
            value = map_coefficients(value, partial(with_monomial_named, powers=powers, name=name))
            if len(powers) == 1 and not symbols_of(value).isdisjoint(powers):
                self.context.note(f"a rule for {name} replaces just that power, and leaves the others")
        return value
