"""An equation: its sides are brought to the same terms, whose coefficients are then compared."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import combinations

from sigma_nb.algebra.model.scalars import Scalar
from sigma_nb.algebra.model.value import Value
from sigma_nb.algebra.operations.fierz import Pair, pair_on
from sigma_nb.algebra.operations.sums import with_symbols_replaced
from sigma_nb.errors import SigmaError
from sigma_nb.identities.equality import Sides
from sigma_nb.render.steps.comparison import Comparison, check_comparable
from sigma_nb.render.steps.fierz import MOST_REARRANGED, fierz_passages
from sigma_nb.render.steps.narrator import Narrator, is_short
from sigma_nb.render.steps.passages import Passage
from sigma_nb.render.steps.pure import purity_passages

Solution = Mapping[str, Scalar] | None  # empty for a true equation with no unknown, and None for a false one
Rewriting = Callable[[Value, Narrator], Generator[Passage, None, Value]]

_MOST_LINES = 3  # of spinor indices in a term, since the ways to pair them grow quickly


def equation_passages(sides: Sides, solution: Solution, narrator: Narrator) -> Iterator[Passage]:
    sides = sides._replace(lhs=narrator.normal(sides.lhs), rhs=narrator.normal(sides.rhs))
    yield narrator.passage("The left side is", sides.lhs)
    yield narrator.passage("and the right side is", sides.rhs)
    check_comparable(sides[:2])
    is_matched = _match(sides, solution, narrator)
    if not is_matched and solution is not None and (rewriting := _matching_rewriting(sides, solution, narrator)):
        before, is_matched = sides, True
        sides = sides._replace(lhs=(yield from rewriting(sides.lhs, narrator)))
        sides = sides._replace(rhs=(yield from rewriting(sides.rhs, narrator)))
        for name, old, new in zip(("left", "right"), before[:2], sides[:2]):
            if narrator.passage("", old) != narrator.passage("", new):
                yield narrator.passage(f"The {name} side becomes", new)
    if not is_matched or solution:
        comparison = Comparison(sides[:2], narrator)
        if not is_matched:
            yield from comparison.relations(sides.distinct)
        yield from comparison.equations(in_brackets=not (is_matched and all(map(is_short, sides[:2]))))


def _match(sides: Sides, solution: Solution, narrator: Narrator) -> bool:
    """Whether the solution makes the sides equal term by term. If so, comparing coefficients finds just it."""
    if solution is None:
        return False
    rest = with_symbols_replaced(sides.difference(), solution, sides.space.limits)
    return not narrator.normal(rest).parts


def _outcome(passages: Generator[Passage, None, Value]) -> Value:
    try:
        while True:
            next(passages)
    except StopIteration as stop:
        value: Value = stop.value
        return value


def _matching_rewriting(sides: Sides, solution: Solution, narrator: Narrator) -> Rewriting | None:
    """The first way to rewrite both sides after which they match."""
    rewritings: list[Rewriting] = [purity_passages]
    rewritings += [partial(_rearranged, pairs) for pairs in _pairings(sides, narrator)]
    for rewriting in rewritings:
        with suppress(SigmaError):  # no such pairing, or too large
            lhs, rhs = (_outcome(rewriting(side, Narrator(sides.space, narrator.style))) for side in sides[:2])
            if _match(sides._replace(lhs=lhs, rhs=rhs), solution, narrator):
                return rewriting
    return None


def _rearranged(pairs: tuple[Pair, ...], value: Value, narrator: Narrator) -> Generator[Passage, None, Value]:
    if narrator.is_new("unlike pairings"):
        yield Passage(
            "No multiplying of matrices makes these alike. That takes a change in how spinor indices are paired."
        )
    return (yield from fierz_passages(value, pairs, narrator))


def _pairings(sides: Sides, narrator: Narrator) -> list[tuple[Pair, ...]]:
    """The ways of pairing spinor ends that a Fierz rearrangement could aim for, in the order in which to try them.

    First come those that the terms have, highest total rank first, which leaves least to rearrange. Then come the
    other ways to pair the four ends of a term with two lines. The last pair of each is implied, and left out.
    """
    if not sides.space.dimension or not all(is_short(side, MOST_REARRANGED) for side in sides[:2]):
        return []
    ranks: dict[tuple[Pair, ...], int] = {}
    for term in (term for side in sides[:2] for term in narrator.terms(side)):
        pairs = tuple(sorted(pair_on(strand.line) for strand in term.strands))
        ranks[pairs] = ranks.get(pairs, 0) + sum(term.ranks)
    own = [pairs for pairs in sorted(ranks, key=ranks.__getitem__, reverse=True) if 1 < len(pairs) <= _MOST_LINES]
    others = [(pair,) for pairs in own if len(pairs) == 2 for pair in combinations(pairs[0] + pairs[1], 2)]
    return list(dict.fromkeys([pairs[:-1] for pairs in own] + others))
