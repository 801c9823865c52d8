"""Splitting a value's groups of free indices, so that values can be added and their terms told apart."""

from __future__ import annotations

from collections.abc import Sequence

from sigma_nb.algebra.engine.canonical import Tally, collect
from sigma_nb.algebra.engine.product import multiply
from sigma_nb.algebra.model.layout import nodes_of
from sigma_nb.algebra.model.patterns import Groups, Pattern, slots_of, term_count
from sigma_nb.algebra.model.signs import pairing_sign
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.value import Value, listed_parts


def common_groups(values: Sequence[Value]) -> Groups:
    """The coarsest grouping that refines that of every value."""
    groupings = list({value.groups for value in values if value.parts} or {values[0].groups})
    groups = groupings[0]
    for other in groupings[1:]:
        if all(len(group) == 1 for group in groups):
            break
        owner = {name: number for number, group in enumerate(other) for name in group}
        pieces: dict[tuple[int, int], list[str]] = {}
        for number, group in enumerate(groups):
            for name in group:
                pieces.setdefault((number, owner[name]), []).append(name)
        groups = tuple(sorted(map(tuple, pieces.values())))
    return groups


def regrouped(value: Value, groups: Groups, space: Space) -> Value:
    """The same value, with its free groups split into `groups`."""
    if groups == value.groups:
        return value
    counts = [term_count(pattern, value.groups) for _, pattern, _ in value.patterns()]
    if sum(counts) > len(counts):
        space.limits.check("patterns", sum(counts) // term_count((), groups), "splitting this value into its terms")
        return multiply([value], space, groups)
    parts: Tally = {}
    for layout, pattern, coefficient in value.patterns():
        split, sign = _split_term(pattern, value.groups, groups, nodes_of(layout, 0).size)
        collect(parts, layout, len(groups), {split: coefficient if sign > 0 else -coefficient}, space)
    return Value(listed_parts(parts), groups, value.spinor_indices, value.traits)


def with_single_indices(value: Value, space: Space) -> Value:
    """The same value with each free index as a group of its own, so that every pattern is one term."""
    return regrouped(value, tuple((name,) for name in sorted(value.free)), space)


def _split_term(pattern: Pattern, old: Groups, new: Groups, other_nodes: int) -> tuple[Pattern, int]:
    """A pattern that is a single term needs no joins: its slots only change places."""
    slots = slots_of(pattern, len(old) + other_nodes)
    label = {name: edge for group, own in zip(old, slots) for name, edge in zip(group, own)}
    moved = [[label[name] for name in group] for group in new] + slots[len(old) :]
    ends: dict[tuple[int, int, int], list[int]] = {}
    for node, own in enumerate(moved):
        for edge in own:
            ends.setdefault(edge, []).append(node)
    pairs = [(first, second) for first, second in ends.values()]
    split = tuple([(*pair, pairs.count(pair)) for pair in sorted(set(pairs))])
    return split, pairing_sign(slots) * pairing_sign(moved)
