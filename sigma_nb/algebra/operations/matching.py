"""Replacing products of tensors and spinors in a term, whatever the order of their indices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from sigma_nb.algebra.engine.hidden import renamed
from sigma_nb.algebra.model.fields import Tensor
from sigma_nb.algebra.model.indices import Indices, is_component
from sigma_nb.algebra.model.signs import sorting_sign
from sigma_nb.algebra.model.value import Factor, Value
from sigma_nb.algebra.operations.acting import Acting
from sigma_nb.algebra.operations.termwise import Occurrence, connected_factors

Assignment = dict[str, str]  # an index of the term for each index of a rule


class Replacement(NamedTuple):
    """left → right. An index of `left` that is not among the `blanks` matches only itself."""

    left: tuple[Occurrence, ...]
    blanks: frozenset[str]
    right: Value  # with the free indices of `left`, vector and spinor
    acting: Acting | None = None  # the Γ on a spinor that `left` holds the place of, if it does

    @property
    def named_indices(self) -> list[tuple[Tensor, str]]:
        """The free indices that it asks for by name, each with its tensor."""
        indices = ((each.tensor, name) for each in self.left for name in each.indices)
        return [(tensor, name) for tensor, name in indices if name not in self.blanks and not is_component(name)]

    @property
    def is_connected(self) -> bool:
        """Whether summed indices tie its left side together. Only then does it never reach across two contractions."""
        return len(connected_factors([each.indices for each in self.left])) == 1

    def applied(self, binding: Assignment) -> Factor:
        return renamed(self.right, lambda name: binding.get(name, name))


class Match(NamedTuple):
    places: tuple[int, ...]  # of the occurrences that it takes
    binding: Assignment
    sign: int  # of bringing their indices into the order of the rule


def matches(rule: Replacement, occurrences: Sequence[Occurrence | None]) -> Iterator[Match]:
    """Every way in which the left side occurs among the occurrences. None stands for an occurrence that is taken."""
    indices = [index for occurrence in rule.left for index in occurrence.indices]
    fixed = {index for index in indices if index not in rule.blanks or indices.count(index) > 1}

    def extended(match: Match) -> Iterator[Match]:
        if len(match.places) == len(rule.left):
            yield match
            return
        wanted = rule.left[len(match.places)]
        for place, occurrence in enumerate(occurrences):
            if occurrence and occurrence.tensor == wanted.tensor and place not in match.places:
                start = match.binding | {wanted.spinor_index: occurrence.spinor_index}
                pattern = wanted.tensor.grouped(wanted.indices)
                for order in occurrence.tensor.regroupings(occurrence.indices):
                    for binding, sign in _bind(list(zip(pattern, order)), start, fixed):
                        yield from extended(Match((*match.places, place), binding, match.sign * sign))

    literal = {index: index for index in indices if index not in rule.blanks}
    return extended(Match((), literal, 1))


def _bind(
    groups: list[tuple[Indices, Indices]], binding: Assignment, fixed: set[str]
) -> Iterator[tuple[Assignment, int]]:
    """Bind each group of pattern indices to a group of a term's. Only `fixed` ones need every choice tried."""
    if not groups:
        yield binding, 1
        return
    pattern, actual = groups[0]
    known = [binding[name] for name in pattern if name in binding]
    if len(set(known)) < len(known) or not set(known) <= set(actual):
        return
    # A repeated pattern index asks for a sum, and an integer is never summed.
    choosy = [name for name in pattern if name in fixed and name not in binding]
    others = [index for index in actual if index not in known]
    for chosen in permutations([index for index in others if not is_component(index)], len(choosy)):
        rest = [name for name in pattern if name not in fixed]
        bound = binding | dict(zip(choosy, chosen)) | dict(zip(rest, [i for i in others if i not in chosen]))
        sign = sorting_sign([actual.index(bound[name]) for name in pattern])
        for complete, more in _bind(groups[1:], bound, fixed):
            yield complete, sign * more


def replaced(occurrences: Sequence[Occurrence], found: Sequence[tuple[Replacement, Match]]) -> tuple[int, list[Factor]]:
    """The factors with each match replaced where its first spinor stood, and the sign of gathering them there."""
    slots: list[list[Factor]] = [[occurrence.term()] for occurrence in occurrences]
    order = [[place] for place in range(len(occurrences))]
    sign = 1
    for rule, match in found:
        for place in match.places:
            slots[place], order[place] = [], []
        home = next((place for place in match.places if occurrences[place].height), match.places[0])
        slots[home], order[home] = [rule.applied(match.binding)], list(match.places)
        sign *= match.sign
    sign *= sorting_sign([place for places in order for place in places if occurrences[place].anticommutes])
    return sign, [factor for slot in slots for factor in slot]
