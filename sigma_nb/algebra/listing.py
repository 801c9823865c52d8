"""The terms of a value in their promised order, and values made of some of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, groupby
from typing import Any, NamedTuple

import numpy as np

from sigma_nb.algebra import forms
from sigma_nb.algebra.canonical import symmetry_of
from sigma_nb.algebra.duality import dual_rank, dualised
from sigma_nb.algebra.objects import FIRST, Layout, head_of, head_sign, reversal_sign
from sigma_nb.algebra.scalars import Scalar
from sigma_nb.algebra.signs import sorting_sign
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.splitting import regrouped
from sigma_nb.algebra.table import Table, pattern_table, wick_table
from sigma_nb.algebra.term import Strand, Term
from sigma_nb.algebra.value import Pattern, Value, degrees_of, nodes_of
from sigma_nb.algebra.wick import Wick
from sigma_nb.algebra.written import compact_term, first_term, term_count

Source = tuple[Layout, Pattern, Scalar]
Ranks = tuple[int, ...]

_FEWEST_FOR_ARRAYS = 40


def names_in_term(term: Term) -> tuple[str, ...]:
    names = [tensor.name for tensor, _ in term.tensors]
    return tuple(names + [end.spinor.name for strand in term.strands for end in strand.line if end.spinor])


def order_key(term: Term) -> tuple[Any, ...]:
    """Saved notebooks pick terms by position, so this order must never change."""
    return (
        term.ranks,
        names_in_term(term),
        [strand.indices for strand in term.strands],
        [strand.line for strand in term.strands],
        term.etas,
        [indices for _, indices in term.tensors],
        [(strand.left_indices, strand.right_indices) for strand in term.strands],
    )


class Listing(ABC):
    """Positions count from 0."""

    def __init__(self, value: Value, space: Space) -> None:
        self.value, self.space = value, space

    @property
    @abstractmethod
    def sections(self) -> list[tuple[Ranks, int]]:
        """Runs of terms whose matrices have the same ranks, as (ranks, number of terms)."""

    @abstractmethod
    def __getitem__(self, position: int) -> Term: ...

    @abstractmethod
    def select(self, positions: Sequence[int]) -> Value:
        """The sum of the terms at these distinct positions."""

    @abstractmethod
    def carrying(self, index: str) -> list[int]:
        """The positions of the terms that have this index on a matrix, tensor or spinor, and not on an η."""

    @abstractmethod
    def containing(self, name: str) -> list[int]:
        """The positions of the terms that have this tensor or spinor."""

    @cached_property
    def count(self) -> int:
        """The number of terms, which can be too large for `len`."""
        return sum(count for _, count in self.sections)

    def __iter__(self) -> Iterator[Term]:
        self.check_size()
        return map(self.__getitem__, range(self.count))

    def check_size(self) -> None:
        self.space.limits.check("terms", self.count, f"writing out {self.count:,} terms")


def listing(value: Value, space: Space) -> Listing:
    plain = not value.form and all(_is_plain(layout) for layout in value.parts)
    if plain and value.groups and not all(_is_short(part, value) for part in value.parts.values()):
        return ArrayListing(value, space)
    return TermListing(value, space)


def _is_plain(layout: Layout) -> bool:
    return nodes_of(layout, 0).size <= 1 and not (layout.tensors and layout.tensors[0].is_component)


def _is_short(part: Mapping[Pattern, Scalar], value: Value) -> bool:
    if isinstance(part, Wick) or len(part) >= _FEWEST_FOR_ARRAYS:
        return False
    return all(term_count(pattern, value.groups) == 1 for pattern in part)


class TermListing(Listing):
    """Any value, one object to a term."""

    def _is_symmetric(self) -> bool:
        size = len(self.value.groups)
        return any(not _is_plain(layout) and symmetry_of(layout, size).classes for layout in self.value.parts)

    @cached_property
    def most(self) -> int:
        """A bound on `count` that is cheap to find."""
        groups = self.value.groups
        return sum(
            sum(part.counts().values()) if isinstance(part, Wick) else sum(term_count(key, groups) for key in part)
            for part in self.value.parts.values()
        )

    @cached_property
    def _split(self) -> Value:
        """The value with one term to a pattern."""
        value = self.value
        if all(len(group) == 1 for group in value.groups):
            return value
        if self.most == sum(map(len, value.parts.values())) and not self._is_symmetric():
            return value
        self.space.limits.check("patterns", self.most, f"writing out {self.most:,} terms with tensors or in this form")
        return regrouped(value, tuple((name,) for name in sorted(value.free)), self.space)

    @cached_property
    def _entries(self) -> list[tuple[Term, list[Source]]]:
        value, form = self._split, self.value.form
        prefer_g = value.traits.prefer_g
        entries = [(first_term(*source, value.groups, prefer_g), [source]) for source in value.patterns()]
        if forms.RULE1 in form:
            entries = [(dualised(term, self.space.dimension), sources) for term, sources in entries]
        if len(entries) > 1:
            entries.sort(key=lambda entry: order_key(entry[0]))
        if forms.RECOVER in form:
            return self._factored(entries)
        if forms.RULE2 in form:
            return [(forms.separated(t, value.free) if forms.can_separate(t) else t, s) for t, s in entries]
        return entries

    def _factored(self, entries: list[tuple[Term, list[Source]]]) -> list[tuple[Term, list[Source]]]:
        kinds: dict[Any, list[tuple[Term, list[Source]]]] = {}
        for place, (term, sources) in enumerate(entries):
            kind = (term.ranks[-1], term.strands[-1].line) if forms.can_separate(term) else place
            kinds.setdefault(kind, []).append((term, sources))
        return [
            alike[0]
            if isinstance(kind, int)
            else (forms.factored([term for term, _ in alike], self.value.free), [sources[0] for _, sources in alike])
            for kind, alike in kinds.items()
        ]

    @cached_property
    def sections(self) -> list[tuple[Ranks, int]]:
        return [(ranks, len(list(run))) for ranks, run in groupby(term.ranks for term, _ in self._entries)]

    def __getitem__(self, position: int) -> Term:
        return self._entries[position][0]

    def __iter__(self) -> Iterator[Term]:
        return (term for term, _ in self._entries)

    def select(self, positions: Sequence[int]) -> Value:
        parts: dict[Layout, dict[Pattern, Scalar]] = {}
        for position in positions:
            for layout, pattern, coefficient in self._entries[position][1]:
                parts.setdefault(layout, {})[pattern] = coefficient
        return self._split.with_parts(parts)

    def carrying(self, index: str) -> list[int]:
        return [place for place, term in enumerate(self) if index in term._replace(etas=()).indices()]

    def containing(self, name: str) -> list[int]:
        return [place for place, t in enumerate(self) if any(name in names_in_term(part) for part in (t, *t.inner))]


class Block(NamedTuple):
    """The terms of one layout and rank."""

    model: Term  # their tensor or matrix, with no indices
    layout: Layout
    rank: int
    size: int
    patterns: Mapping[Pattern, Scalar]

    @property
    def ranks(self) -> Ranks:
        return (self.rank,) * len(self.layout.lines)

    def term(self, coefficient: Scalar, etas: tuple[tuple[str, str], ...], held: tuple[str, ...]) -> Term:
        tensors = tuple((tensor, held) for tensor, _ in self.model.tensors)
        return Term(coefficient, etas, tensors, tuple(Strand(s.head, s.line, held) for s in self.model.strands))


class ArrayListing(Listing):
    """A value in which one matrix or form at most has indices. Terms are counted at once, and dealt out on demand."""

    def __init__(self, value: Value, space: Space) -> None:
        super().__init__(value, space)
        self.names = sorted(value.free)
        blocks = [block for layout in value.parts for block in self._blocks(layout)]
        self.blocks = sorted(blocks, key=lambda block: (block.ranks, names_in_term(block.model), block.layout.lines))
        self._starts = [0, *accumulate(block.size for block in self.blocks)]
        self._tables: dict[int, Table] = {}

    def _blocks(self, layout: Layout) -> Iterator[Block]:
        part, groups = self.value.parts[layout], self.value.groups
        strands = tuple(Strand(head_of(line, self.value.traits.prefer_g), line, ()) for line in layout.lines)
        model = Term(1, (), tuple((tensor, ()) for tensor in layout.tensors), strands)
        if isinstance(part, Wick):
            yield from (Block(model, layout, rank, count, part) for rank, count in part.counts().items())
            return
        by_rank: dict[int, dict[Pattern, Scalar]] = {}
        for pattern, coefficient in part.items():
            rank = sum([shared for _, node, shared in pattern if node == len(groups)])
            by_rank.setdefault(rank, {})[pattern] = coefficient
        for rank, patterns in by_rank.items():
            single = len(groups) == len(self.names)
            count = len(patterns) if single else sum([term_count(pattern, groups) for pattern in patterns])
            yield Block(model, layout, rank, count, patterns)

    def table(self, number: int) -> Table:
        if number not in self._tables:
            model, layout, rank, size, patterns = self.blocks[number]
            self.space.limits.check("terms", size, f"writing out {size:,} terms")
            if isinstance(patterns, Wick):
                table = wick_table(patterns, self.value.groups, rank, not layout.tensors)
            else:
                table = pattern_table(patterns, self.value.groups, rank, not layout.tensors)
            if any(head_sign(strand.head, strand.line, rank) < 0 for strand in model.strands):
                table = table._replace(weights=[-weight for weight in table.weights])
            self._tables[number] = table
        return self._tables[number]

    @cached_property
    def sections(self) -> list[tuple[Ranks, int]]:
        runs = groupby(self.blocks, key=lambda block: block.ranks)
        return [(ranks, sum(block.size for block in run)) for ranks, run in runs]

    def _row(self, position: int) -> tuple[Block, Scalar, list[tuple[int, int]], tuple[int, ...]]:
        number = bisect_right(self._starts, position) - 1
        table, row = self.table(number), position - self._starts[number]
        pairs = [divmod(pair, len(self.names)) for pair in table.pairs[row].tolist()]
        return self.blocks[number], table.weights[table.weight[row]], pairs, table.subsets[table.subset[row]]

    def __getitem__(self, position: int) -> Term:
        block, coefficient, pairs, held = self._row(position)
        names = self.names
        return block.term(coefficient, tuple([(names[a], names[b]) for a, b in pairs]), tuple([names[i] for i in held]))

    def select(self, positions: Sequence[int]) -> Value:
        if len(positions) == self.count:
            return self.value
        self.space.limits.check("patterns", len(positions), "this selection")
        parts: dict[Layout, dict[Pattern, Scalar]] = {}
        matrix = len(self.names)
        edges = [[(a, b, 1) for b in range(matrix + 1)] for a in range(matrix)]
        for position in positions:
            block, coefficient, pairs, held = self._row(position)
            sign = reversal_sign(block.rank) * sorting_sign([*(index for pair in pairs for index in pair), *held])
            for strand in block.model.strands:
                sign *= head_sign(strand.head, strand.line, block.rank)
            pattern = sorted([edges[a][b] for a, b in pairs] + [edges[index][matrix] for index in held])
            parts.setdefault(block.layout, {})[tuple(pattern)] = coefficient * sign
        return self.value.with_parts(parts)._replace(groups=tuple((name,) for name in self.names))

    def carrying(self, index: str) -> list[int]:
        found: list[int] = []
        for number in range(len(self.blocks)) if index in self.names else ():
            table, place = self.table(number), self.names.index(index)
            holds = np.array([place in subset for subset in table.subsets])
            found += (holds[table.subset].nonzero()[0] + self._starts[number]).tolist()
        return found

    def containing(self, name: str) -> list[int]:
        spans = zip(self.blocks, self._starts, self._starts[1:])
        return [n for block, start, end in spans if name in names_in_term(block.model) for n in range(start, end)]


def with_rank(value: Value, ranks: Container[int], space: Space) -> Value:
    """The terms whose matrix has one of these ranks: the one with hidden indices if there is one, else any."""
    dimension = space.dimension if forms.RULE1 in value.form else 0
    parts: dict[Layout, Mapping[Pattern, Scalar]] = {}
    for layout, part in value.parts.items():
        nodes = nodes_of(layout, len(value.groups))
        lines = [(line, matrix) for line, (_, matrix, _) in zip(layout.lines, nodes.lines)]
        if not lines:
            parts.update({layout: part} if 0 in ranks else {})
        elif isinstance(part, Wick):
            if wanted := [rank for rank in part.ranks if dual_rank(lines[0][0], rank, dimension) in ranks]:
                parts[layout] = Wick(part.sizes, part.order, wanted, part.coefficient)
        else:
            lines = lines[-1:] if lines[-1][0].left.name == FIRST else lines
            sized = ((pattern, degrees_of(pattern, nodes.size)) for pattern in part)
            if kept := {
                pattern: part[pattern]
                for pattern, degrees in sized
                if any(dual_rank(line, degrees[matrix], dimension) in ranks for line, matrix in lines)
            }:
                parts[layout] = kept
    return value.with_parts(parts)


def compact(value: Value, space: Space) -> list[Term]:
    """One term with brackets for each pattern."""
    terms = [compact_term(*source, value.groups, value.traits.prefer_g) for source in value.patterns()]
    if forms.RULE1 in value.form:
        terms = [dualised(term, space.dimension)._replace(brackets=term.brackets) for term in terms]
    return sorted(terms, key=order_key)
