"""Applying rules: `/.`, `//.` and `Vary`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from sigma_nb.algebra import forms
from sigma_nb.algebra.chain import is_unit_multiple, without_unit
from sigma_nb.algebra.duality import has_duality, top_rank_factor
from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.matching import Match, Replacement, matches, replaced
from sigma_nb.algebra.objects import Tensor
from sigma_nb.algebra.scalars import Invariant, as_integer, complexity, derivative, substitute
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.splitting import regrouped
from sigma_nb.algebra.sums import coefficients, map_coefficients, rename, scale
from sigma_nb.algebra.term import Term, is_component, is_dummy
from sigma_nb.algebra.termwise import Piece, taken_apart, termwise
from sigma_nb.algebra.value import Traits, Value
from sigma_nb.algebra.written import first_term
from sigma_nb.errors import SigmaError
from sigma_nb.language.atoms import HEADS
from sigma_nb.language.dimensions import check_dimension, specialised
from sigma_nb.language.invariants import as_scalar, settled, symbols_of
from sigma_nb.language.results import Items, Result, Text, Thing
from sigma_nb.language.rules import Rule, replacement
from sigma_nb.notation.tree import Call, Name, Number, first_token

if TYPE_CHECKING:
    from sigma_nb.language.evaluator import Evaluator

_LONGEST_CHAIN = 12


class FormRule(Text):
    """Rule1, Rule2 or Rule3."""

    kind = "a rule"


def rule_list(thing: Thing) -> list[Rule | FormRule]:
    items = thing.items if isinstance(thing, Items) else (thing,)
    rules = [item for item in items if isinstance(item, Rule | FormRule)]
    if len(rules) < len(items):
        raise SigmaError("a rule such as m -> 2, or a list of rules, is needed here")
    return rules


class Substitution:
    """Rules that apply all at once: nothing that one puts in is rewritten by another. The first that fits wins."""

    def __init__(self, rules: Sequence[Result], evaluator: Evaluator) -> None:
        self.evaluator, self.context = evaluator, evaluator.context
        self.forms = [rule.text for rule in rules if isinstance(rule, FormRule)]
        self.rules = [(rule, rule.reader(evaluator)) for rule in rules if isinstance(rule, Rule)]
        self._checked: dict[int, Replacement] = {}
        self.by_name: dict[str, tuple[Rule, Evaluator]] = {}
        for rule, reader in reversed(self.rules):
            if isinstance(rule.left, Name) and not reader.declared(rule.left.text):
                self.by_name[reader.resolved(rule.left.text)] = rule, reader

    def replacements(self, value: Value) -> list[Replacement]:
        """The rules for tensors. One that could also be read as renaming an index of `value` is read so."""
        indices = value.free_names
        for name, (rule, reader) in self.by_name.items():
            if name in HEADS and name not in indices:
                raise reader.error(rule.left, f"{name} is built in, and a rule cannot replace it")
        return [
            self._replacement(place)
            for place, (rule, reader) in enumerate(self.rules)
            if _index_name(rule, reader) not in indices and _is_for_tensors(rule, reader)
        ]

    def _replacement(self, place: int) -> Replacement:
        if place not in self._checked:
            rule, reader = self.rules[place]
            try:
                self._checked[place] = replacement(rule, reader)
            except SigmaError as error:
                raise reader.placed(error, first_token(rule.left)) from None
        return self._checked[place]

    def once(self, value: Value) -> Value:
        replacements = self.replacements(value)
        value = self._specialised(self._renamed(value))
        value, replacements, changes, space = self._met(value, replacements, self.once)
        scalars = {name: as_scalar(change, space) for name, change in changes.items()}
        if scalars:
            value = map_coefficients(value, lambda scalar: substitute(scalar, scalars, space.limits))
        if replacements:
            value = termwise(self._split(value, replacements), lambda term: _rewritten(term, replacements), space)
        for form in self.forms:
            value = self._in_form(value, form)
        return settled(value, space)

    def repeatedly(self, value: Value) -> Value:
        growing = 0
        for _ in range(self.context.base.limits.nesting):
            before, value = value, self.once(value)
            alike = before.free == value.free and before.spinor_indices == value.spinor_indices
            if not self.rules or (alike and not self.context.add([before, scale(value, -1)]).parts):
                return value
            # Rules for single factors run out after one round each, so longer growth is one feeding itself. A rule
            # for a contraction may have to work its way along a chain.
            growing = growing + 1 if _degree(value) > _degree(before) else 0
            spare = _LONGEST_CHAIN if any(len(rule.left) > 1 for rule in self._checked.values()) else 1
            if growing > len(self.rules) + spare:
                break
        raise SigmaError("these rules never stop changing the value; apply them once, with /.")

    def variation(self, value: Value) -> Value:
        """The sum of replacing one factor at a time."""
        value, replacements, changes, space = self._met(value, self.replacements(value), self.variation)
        if self.forms or any(len(rule.left) > 1 for rule in replacements):
            raise SigmaError("each rule of Vary must be for one tensor, spinor or scalar")

        def varied(term: Term) -> Iterator[list[Factor]]:
            matrices, pieces = taken_apart(term)
            for place, piece in enumerate(pieces):
                alone = [piece if other == place else None for other in range(len(pieces))]
                found = next(((rule, match) for rule in replacements for match in matches(rule, alone)), None)
                if found and found[0].right.parts:
                    sign, factors = replaced(pieces, [found])
                    yield [Term(sign), matrices, *factors]
            for name, change in changes.items():
                yield [change, term._replace(coefficient=derivative(term.coefficient, name))]

        return settled(termwise(self._split(value, replacements), varied, space), space)

    def _met(
        self, value: Value, replacements: list[Replacement], inside: Callable[[Value], Value]
    ) -> tuple[Value, list[Replacement], dict[str, Value], Space]:
        """The value and all that goes into it, in one dimension. `inside` gives what goes in for an invariant."""
        names = [name for name in symbols_of(value) if isinstance(name, Invariant) or name in self.by_name]
        changes = [inside(name.value) if isinstance(name, Invariant) else self._scalar_side(name) for name in names]
        (value, *rights), space = self.context.meet([value, *changes, *(rule.right for rule in replacements)])
        for right in rights[: len(names)]:
            value = value._replace(traits=value.traits.merged(right.traits))
        replacements = [rule._replace(right=right) for rule, right in zip(replacements, rights[len(names) :])]
        return value, replacements, dict(zip(names, rights)), space.of(value)

    def _scalar_side(self, name: str) -> Value:
        rule, reader = self.by_name[name]
        right = rule.right_value(reader)
        right = without_unit(right) if is_unit_multiple(right) else right
        if right.groups or right.spinor_indices:
            raise reader.error(rule.left, f"the sides of this rule have unlike free indices: {name} is a scalar")
        return right

    def _renamed(self, value: Value) -> Value:
        new: dict[str, str] = {}
        for rule, reader in self.rules:
            name = _index_name(rule, reader)
            if name is not None and name not in new and name in value.free_names:
                if rule.node is None:
                    raise SigmaError(f"{name} is an index here, so it can only be renamed")
                new[name] = reader.index(rule.node) if name in value.free else reader.spinor_index(rule.node)
        return rename(value, new, self.context.space.of(value)) if new else value

    def _specialised(self, value: Value) -> Value:
        if "Ten" not in self.by_name:
            return value
        number = as_integer(as_scalar(self._scalar_side("Ten"), self.context.space))
        if number is None and not value.traits.dimension:
            return value  # another symbol takes the place of Ten in the coefficients
        return specialised(value, self.context.space._replace(dimension=check_dimension(number)))

    def _split(self, value: Value, replacements: list[Replacement]) -> Value:
        """A rule that names a free index tells the terms of a pattern apart."""
        named = [
            (piece.tensor, name)
            for rule in replacements
            for piece in rule.left
            for name in piece.indices
            if name not in rule.blanks and not is_component(name)
        ]
        if not named:
            return value
        for tensor, name in named:
            if name not in value.free and _has_summed_index(value, tensor):
                raise SigmaError(f"{name} is not a free index here; to match summed ones too, write {name}_")
        return regrouped(value, tuple((name,) for name in sorted(value.free)), self.context.space.of(value))

    def _in_form(self, value: Value, form: str) -> Value:
        if form == "Rule3":
            collected = value.form - {forms.RULE2} | {forms.RECOVER}
            return value._replace(form=collected) if forms.RULE2 in value.form else value
        if form == forms.RULE2:
            return value._replace(form=value.form - {forms.RECOVER} | {form})
        dimension = self.context.space.of(value).dimension
        lines = {line for layout in value.parts for line in layout.lines}
        dual = [top_rank_factor(line, dimension) for line in lines if has_duality(line, dimension)]
        if lines and not dual:
            self.context.note("Rule1 changes nothing here: G has a duality only where Ten is an odd number")
        if not dual:
            return value
        return value._replace(form=value.form | {form}, traits=value.traits.merged(Traits(dimension)))


def _degree(value: Value) -> tuple[int, int]:
    """The most factors in a term, and the size of the largest coefficient."""
    factors = max((len(layout.tensors) + len(layout.lines) for layout in value.parts), default=0)
    return factors, max(map(complexity, coefficients(value)), default=0)


def _has_summed_index(value: Value, tensor: Tensor) -> bool:
    terms = (first_term(*source, value.groups, False) for source in value.patterns())
    return any(p.tensor == tensor and any(map(is_dummy, p.indices)) for term in terms for p in taken_apart(term)[1])


def _is_for_tensors(rule: Rule, reader: Evaluator) -> bool:
    head = rule.left.head if isinstance(rule.left, Call) else rule.left
    return _index_name(rule, reader) is None or (isinstance(head, Name) and reader.declared(head.text) is not None)


def _index_name(rule: Rule, reader: Evaluator) -> str | None:
    """The index that the rule's left side would be, if it can be one."""
    left = rule.left
    if isinstance(left, Name):
        return reader.scope[left.text].stand_in if left.text in reader.scope else left.text
    if isinstance(left, Call) and isinstance(left.head, Name) and [type(node) for node in left.arguments] == [Number]:
        return reader.index(left)
    return None


def _rewritten(term: Term, replacements: list[Replacement]) -> Iterator[list[Factor]]:
    matrices, pieces = taken_apart(term)
    remaining: list[Piece | None] = list(pieces)
    found: list[tuple[Replacement, Match]] = []
    for rule in replacements:
        while match := next(matches(rule, remaining), None):
            found.append((rule, match))
            for place in match.places:
                remaining[place] = None
    if not found:
        yield [term]
    elif all(rule.right.parts for rule, _ in found):
        sign, factors = replaced(pieces, found)
        yield [Term(sign), matrices, *factors]
