"""Terms and scalars as boxes, set the way a journal sets them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from sigma_nb.algebra.listing.style import PLAIN, Style
from sigma_nb.algebra.model.fields import Epsilon, Tensor
from sigma_nb.algebra.model.indices import Indices
from sigma_nb.algebra.model.scalars import names_in
from sigma_nb.algebra.model.spinors import DIRAC
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.render import boxes
from sigma_nb.render.arrangements import arranged
from sigma_nb.render.boxes import (
    GAP,
    MARK,
    TIGHT,
    Accent,
    Box,
    Glyph,
    Joined,
    Row,
    Scripts,
    fenced,
    joined,
    row,
    summed,
)
from sigma_nb.render.chains import chains, explicit_ends, is_turned
from sigma_nb.render.heights import bracket_marks, raised_indices, slot_heights
from sigma_nb.render.inputform import Contraction, spelt
from sigma_nb.render.letters import avoided_inside, lettered, names_used
from sigma_nb.render.symbols import CONSTANTS, UNIT, is_word, lookalikes, scripted, symbol, verbatim
from sigma_nb.render.tex_names import read_name
from sigma_nb.render.typeset_scalars import ONE, ScalarSetter

_ETA, _DELTA, _EPSILON, _SIGMA, _DIRAC, _CHIRAL = map(Glyph, "ηδεσΓγ")
_HEADS: dict[str, Box] = {"S": _SIGMA, "SB": Accent(_SIGMA, "bar"), "G": _CHIRAL}
_TRANSPOSED = ((None, Glyph("T", boxes.UPRIGHT)),)
_ANTISYMMETRIZE = Glyph("A", boxes.CALLIGRAPHIC)

Columns = tuple[tuple[Box | None, Box | None], ...]


class _Choices(NamedTuple):
    """What has to be the same in every term of a formula."""

    raised: frozenset[str]  # free indices that are written up
    plain: frozenset[str]  # names that are shown as typed, since they would look alike when typeset
    avoid: Set[str]  # by dummies
    style: Style


class Typesetter:
    def __init__(self, style: Style = PLAIN, inner_limit: int | None = None) -> None:
        self.style, self.inner_limit = style, inner_limit

    def signed(self, term: Term, avoid: Set[str] = frozenset()) -> tuple[bool, Box]:
        term, hidden = shown = self._shown(term, avoid)
        return _TermSetter(term, self._choices([shown], avoid)).signed(hidden)

    def terms(self, terms: Iterable[Term], more: int = 0, avoid: Set[str] = frozenset()) -> Box:
        shown = [self._shown(term, avoid) for term in terms]
        return _sum(shown, more, self._choices(shown, avoid))

    def equation(self, lhs: Iterable[Term], rhs: Iterable[Term], relation: str, more: int) -> Box:
        left, right = ([self._shown(term, frozenset()) for term in side] for side in (lhs, rhs))
        choices = self._choices(left + right, frozenset())
        return Row((_sum(left, 0, choices), Joined(boxes.RELATIONS[relation], _sum(right, more, choices))))

    def _choices(self, shown: Sequence[tuple[Term, int]], avoid: Set[str]) -> _Choices:
        terms = [term for term, _ in shown]
        plain = lookalikes(name for term in terms for name in names_used(term))
        return _Choices(raised_indices(terms), plain, avoid, self.style)

    def _shown(self, term: Term, avoid: Set[str]) -> tuple[Term, int]:
        """The term with its dummies named and its inner sum cut short, and how many terms were cut."""
        inner = term.inner if self.inner_limit is None else term.inner[: max(self.inner_limit, 1)]
        cut = len(term.inner) - len(inner)
        return lettered(spelt(term._replace(inner=inner) if cut else term, self.style), avoid), cut


def _sum(shown: Sequence[tuple[Term, int]], more: int, choices: _Choices) -> Box:
    alone = len(shown) == 1 and not more
    summands = [_TermSetter(term, choices).signed(hidden, alone) for term, hidden in shown]
    if more:
        count = Glyph(f" ({more:,} more term{'s' if more > 1 else ''})", boxes.PROSE)
        summands.append((False, Row((Glyph("⋯", MARK), count))))
    return summed(summands)


@lru_cache(maxsize=4096)
def index_columns(names: Indices, up: tuple[bool, ...], marks: tuple[str, ...], plain: frozenset[str]) -> Columns:
    """Indices in runs of one height. `marks` is empty, or has what stands before and after each index."""
    symbols = [verbatim(name) if name in plain else symbol(name) for name in names]
    long_number = any(name.isdigit() and len(name) > 1 for name in names)
    separator = boxes.COMMA if long_number else boxes.SPACE if any(map(is_word, symbols)) else None
    runs: list[tuple[bool, list[Box]]] = []
    for slot, box in enumerate(symbols):
        if not runs or runs[-1][0] != up[slot]:
            runs.append((up[slot], []))
        elif separator:
            runs[-1][1].append(separator)
        before, after = ([Glyph(mark, MARK)] if mark != " " else [] for mark in (marks[slot] if marks else "  "))
        runs[-1][1].extend([*before, box, *after])
    return tuple((None, row(run)) if is_up else (row(run), None) for is_up, run in runs)


class _TermSetter:
    """Sets one lettered term. Factors take their slots in the order of `heights.index_groups`."""

    def __init__(self, term: Term, choices: _Choices) -> None:
        self.term, self.plain = term, choices.plain
        self.inside = choices._replace(avoid=avoided_inside(term, choices.avoid))
        names, self.up = slot_heights(term, choices.raised)
        self.marks = bracket_marks(term.brackets, names, self.up) if term.brackets else {}
        self.slot = 0

    def signed(self, hidden: int, alone: bool = False) -> tuple[bool, Box]:
        factors = self.factors(hidden)
        total, scalars = (
            arranged(self.term.coefficient, self.inside.style.arrangement),
            ScalarSetter(self.scalar_symbol),
        )
        if len(total) == 1:
            negative, coefficient = total[0].negative, scalars.product(total[0])
        else:
            negative, coefficient = False, scalars.sum(total) if alone and not factors else fenced(scalars.sum(total))
        return negative, joined(GAP, factors if factors and coefficient is ONE else [coefficient, *factors])

    def scalar_symbol(self, name: str) -> Box:
        if isinstance(name, Contraction):
            return fenced(_TermSetter(lettered(name.term, self.inside.avoid), self.inside).signed(0)[1])
        return verbatim(name) if name in self.plain else CONSTANTS.get(name) or symbol(name)

    def factors(self, hidden: int) -> list[Box]:
        term = self.term
        factors = [self.eta(pair) for pair in term.etas + term.inert_etas]
        factors += [self.tensor(tensor, indices) for tensor, indices in term.tensors]
        linked = [(chain, box) for chain in chains(term.strands) if (box := self.chain(chain))]
        crowded = len(factors) + len(linked) > 1 or bool(term.inner or names_in(term.coefficient))
        for chain, box in linked:
            factors.append(
                fenced(box) if crowded and chain[0].line.left.spinor and chain[-1].line.right.spinor else box
            )
        if term.inner:
            factors.append(fenced(_sum([(each, 0) for each in term.inner], hidden, self.inside)))
        if self.marks is not None:
            return factors
        groups = (index_columns(group, (False,) * len(group), (), self.plain) for group in term.brackets)
        return [Row([*(Scripts(_ANTISYMMETRIZE, group) for group in groups), fenced(joined(GAP, factors))])]

    def columns(self, indices: Indices) -> Columns:
        start, self.slot = self.slot, self.slot + len(indices)
        marks = tuple(self.marks.get(slot, "  ") for slot in range(start, self.slot)) if self.marks else ()
        return index_columns(indices, tuple(self.up[start : self.slot]), marks, self.plain)

    def eta(self, pair: Indices) -> Box:
        columns = self.columns(pair)
        if len(columns) == 1:
            return Scripts(_ETA, columns)
        return Scripts(_DELTA, ((columns[0][0] or columns[1][0], columns[0][1] or columns[1][1]),))

    def tensor(self, tensor: Tensor, indices: Indices) -> Box:
        if latex := self.inside.style.latex_names.get(tensor.name):
            name = read_name(latex)
        elif isinstance(tensor, Epsilon):
            name = _EPSILON
        else:
            name = verbatim(tensor.name) if tensor.name in self.plain else symbol(tensor.name)
        return scripted(name, self.columns(indices))

    def chain(self, chain: tuple[Strand, ...]) -> Box | None:
        """None for a hidden unit matrix, which is not written."""
        links: list[Box] = []
        ends = explicit_ends(chain)
        for strand in chain:
            left, right = strand.line
            if left.spinor:
                links.append(self.tensor(left.spinor, strand.left_indices))
            if strand.indices:
                matrix = Scripts(
                    _DIRAC if strand.line.representation is DIRAC else _HEADS[strand.head], self.columns(strand.indices)
                )
                # Two explicit indices show the order themselves. Otherwise an unmarked σ would be off by a sign.
                turned = is_turned(strand) and not (len(chain) == 1 and len(ends) == 2)
                links.append(fenced(matrix, _TRANSPOSED) if turned else matrix)
            elif len(chain) > 1:
                links.append(UNIT)
            if right.spinor:
                links.append(self.tensor(right.spinor, strand.right_indices))
        if not links and not ends:
            return None
        body = joined(GAP if len(links) > 1 and any(map(is_word, links)) else TIGHT, links or [_DELTA])
        if not ends:
            return body
        columns = index_columns(
            tuple(end.name for end in ends), tuple(end.height.is_raised for end in ends), (), self.plain
        )
        return fenced(body, columns) if len(links) > 1 else scripted(body, columns)
