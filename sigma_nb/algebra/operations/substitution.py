"""Putting values in the place of tensors, spinors and symbols: everywhere at once, or one factor at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

from sigma_nb.algebra.engine.product import multiply
from sigma_nb.algebra.engine.representative import first_term
from sigma_nb.algebra.model.fields import Tensor
from sigma_nb.algebra.model.indices import FIRST, is_dummy
from sigma_nb.algebra.model.invariants import Invariant, invariants_in, symbols_of
from sigma_nb.algebra.model.scalars import complexity, derivative
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.term import Term
from sigma_nb.algebra.model.value import Factor, Value
from sigma_nb.algebra.operations.contractions import as_scalar, with_contractions_as_symbols, with_numerators_open
from sigma_nb.algebra.operations.gamma_rules import rewritten
from sigma_nb.algebra.operations.matching import Match, Replacement, matches, replaced
from sigma_nb.algebra.operations.splitting import with_single_indices
from sigma_nb.algebra.operations.sums import subtract, with_symbols_replaced
from sigma_nb.algebra.operations.termwise import Occurrence, taken_apart, termwise
from sigma_nb.errors import SigmaError


class Substitution:
    """Nothing that one rule puts in is rewritten by another, and the first rule that fits a factor wins.

    `scalars` are values with no free index. `used` collects the places of the `replacements` that have matched.
    """

    def __init__(self, replacements: Sequence[Replacement], scalars: Mapping[str, Value], space: Space) -> None:
        self.replacements, self.scalars, self.space = replacements, scalars, space
        self.used: set[int] = set()

    def applied(self, value: Value) -> Value:
        value = self._prepared(value)
        if all(rule.is_connected for rule in self.replacements):
            return self._everywhere(value)
        # A rule such as e[a_] e[b_] takes its factors from two contractions, so it must see them as tensors.
        opened = with_numerators_open(value, self.space)
        result = self._everywhere(opened)
        if half_matched := [name for name in invariants_in(opened.coefficients()) if self._leaves_a_factor(name)]:
            other = self._everywhere(with_numerators_open(opened, self.space, half_matched))
            if with_contractions_as_symbols(subtract(result, other, self.space), self.space).parts:
                raise SigmaError(
                    "this rule could take a factor from a contraction that is in a denominator or under a root too, so "
                    "its result would be a guess; apply it before dividing"
                )
        return result

    def variation(self, value: Value) -> Value:
        """The sum of replacing one factor at a time."""
        if any(len(rule.left) > 1 or rule.acting for rule in self.replacements):
            raise SigmaError("each rule of Vary must be for one tensor, spinor or scalar")
        return self._varied(self._prepared(value))

    def _prepared(self, value: Value) -> Value:
        """A rule that names a free index tells the terms of a pattern apart."""
        named = [entry for rule in self.replacements for entry in rule.named_indices]
        for tensor, name in named:
            if name not in value.free and _has_summed_index(value, tensor):
                raise SigmaError(f"{name} is not a free index here; to match summed ones too, write {name}_")
        return with_single_indices(value, self.space) if named else value

    def _changes(self, value: Value, inside: Callable[[Value], Value]) -> dict[str, Value]:
        """What goes in for each symbol. `inside` finds that for a contraction."""
        names = [name for name in sorted(symbols_of(value)) if isinstance(name, Invariant) or name in self.scalars]
        return {name: inside(name.value) if isinstance(name, Invariant) else self.scalars[name] for name in names}

    def _everywhere(self, value: Value) -> Value:
        changes = self._changes(value, self._everywhere)
        for change in changes.values():
            value = value.inheriting(change.traits)
        scalars = {name: as_scalar(change, self.space) for name, change in changes.items()}
        value = with_symbols_replaced(value, scalars, self.space.limits)
        if acting := [(rule.acting, self._stand_in(rule)) for rule in self.replacements if rule.acting]:
            value = rewritten(value, acting, self.space)
        return termwise(value, self._rewritten, self.space) if self.replacements else value

    def _stand_in(self, rule: Replacement) -> Value:
        """It goes in first, so that no rule rewrites what another has put in."""
        return multiply([rule.left[0]._replace(spinor_index=FIRST).term()], self.space)

    def _found(self, occurrences: Sequence[Occurrence | None]) -> list[tuple[Replacement, Match]]:
        """Matches that do not overlap, for as long as there are any."""
        remaining, found = list(occurrences), []
        for number, rule in enumerate(self.replacements):
            while match := next(matches(rule, remaining), None):
                found.append((rule, match))
                self.used.add(number)
                for place in match.places:
                    remaining[place] = None
        return found

    def _rewritten(self, term: Term) -> Iterator[list[Factor]]:
        matrices, occurrences = taken_apart(term)
        found = self._found(occurrences)
        if not found:
            yield [term]
        elif all(rule.right.parts for rule, _ in found):
            sign, factors = replaced(occurrences, found)
            yield [Term(sign), matrices, *factors]

    def _leaves_a_factor(self, name: Invariant) -> bool:
        """Whether a contraction has a factor that a rule could use only together with one from outside."""
        occurrences = taken_apart(first_term(*next(name.value.patterns()), ()))[1]
        taken = {place for _, match in self._found(occurrences) for place in match.places}
        wanted = {each.tensor for rule in self.replacements if not rule.is_connected for each in rule.left}
        return any(each.tensor in wanted for place, each in enumerate(occurrences) if place not in taken)

    def _varied(self, value: Value) -> Value:
        changes = self._changes(value, self._varied)

        def varied(term: Term) -> Iterator[list[Factor]]:
            matrices, occurrences = taken_apart(term)
            for place, occurrence in enumerate(occurrences):
                found = self._found([occurrence if other == place else None for other in range(len(occurrences))])
                if found and found[0][0].right.parts:
                    sign, factors = replaced(occurrences, found)
                    yield [Term(sign), matrices, *factors]
            for name, change in changes.items():
                yield [change, term._replace(coefficient=derivative(term.coefficient, name))]

        return termwise(value, varied, self.space)


def _has_summed_index(value: Value, tensor: Tensor) -> bool:
    holders = [value, *(name.value for name in invariants_in(value.coefficients()))]
    terms = (first_term(*source, holder.groups) for holder in holders for source in holder.patterns())
    return any(x.tensor == tensor and any(map(is_dummy, x.indices)) for term in terms for x in taken_apart(term)[1])


def growth_of(value: Value) -> tuple[int, int]:
    """The most factors in a term, and the size of the largest coefficient. A rule that feeds itself raises this."""
    factors = max((len(layout.tensors) + len(layout.lines) for layout in value.parts), default=0)
    return factors, max(map(complexity, value.coefficients()), default=0)
