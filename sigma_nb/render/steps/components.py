"""Matrices with numbers as indices, which need no general rule."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import prod

from sigma_nb.algebra.model.conventions import Convention
from sigma_nb.algebra.model.indices import LINK, Indices, is_component
from sigma_nb.algebra.model.layout import End, Line
from sigma_nb.algebra.model.scalars import Scalar
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.spinors import COLUMN, DIRAC, ROW
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.render.steps.narrator import Narrator
from sigma_nb.render.steps.passages import Passage
from sigma_nb.render.steps.unreduced import DIRAC_LINE, antisymmetric_groups


def with_numbers_used(term: Term, convention: Convention) -> Term | None:
    """With each η of two numbers worked out. None if that, or a repeated number, makes it zero."""
    numbers = [pair for pair in term.etas if all(map(is_component, pair))]
    if any(a != b for a, b in numbers) or any(len(set(group)) < len(group) for group in antisymmetric_groups(term)):
        return None
    etas = tuple(pair for pair in term.etas if pair not in numbers)
    return term._replace(coefficient=term.coefficient * prod(convention.eta(int(a)) for a, _ in numbers), etas=etas)


def _chain(coefficient: Scalar, matrices: Sequence[Indices]) -> Term:
    lines = [Line(End(ROW, LINK), End(COLUMN, LINK))] * len(matrices)
    lines[0] = lines[0]._replace(left=DIRAC_LINE.left)
    lines[-1] = lines[-1]._replace(right=DIRAC_LINE.right)
    return Term(coefficient, strands=tuple(Strand("G", line, own) for line, own in zip(lines, matrices)))


def is_numbered_chain(term: Term, space: Space) -> bool:
    """Whether it is a product of Dirac matrices with only numbers as indices, and has no use for duality."""
    matrices, numbers = [strand.indices for strand in term.strands], set(term.indices())
    return (
        len(matrices) > 1
        and all(matrices)
        and all(map(is_component, numbers))
        and with_numbers_used(term, space.convention) == _chain(term.coefficient, matrices)
        and not (DIRAC.has_duality(space.dimension) and len(numbers) == space.dimension)
    )


def numbered_passages(term: Term, narrator: Narrator) -> Iterator[Passage]:
    coefficient, matrices = term.coefficient, [strand.indices for strand in term.strands]
    convention = narrator.space.convention
    time = f", except that number 0 squares to {convention.square(0)}" * (convention.eta(0) != convention.eta(1))
    if remark := narrator.once(
        "A matrix with numbers as indices is the plain product of its factors. Different factors anticommute, and "
        f"each squares to {convention.square(1)}{time}."
    ):
        yield Passage(remark)
    while len(matrices) > 1:
        sets = list(map(set, matrices))
        twins = [n for n in range(len(sets) - 1) if sets[n] == sets[n + 1]]
        around = [n for n in range(len(sets) - 2) if sets[n] == sets[n + 2]]
        place = (twins or around or [0])[0]
        pair = matrices[place : place + 2]
        remark, sign, new = _exchanged(*pair) if around and not twins else _multiplied(pair[0], pair[1], convention)
        yield Passage(remark, [_chain(sign, new or [()])], left=[_chain(1, pair)])
        coefficient, matrices[place : place + 2] = coefficient * sign, new
        yield Passage("and gives", [_chain(coefficient, matrices or [()])])


def _exchanged(first: Indices, second: Indices) -> tuple[str, int, list[Indices]]:
    equal = len(set(first) & set(second))
    swaps = len(first) * len(second) - equal
    remark = (
        f"Bring the equal matrices together. Of the {len(first)} times {len(second)} exchanges of factors, "
        f"all but the {equal} between equal ones cost a sign, which makes {swaps} signs:"
    )
    return remark, (-1) ** swaps, [second, first]


def _multiplied(first: Indices, second: Indices, convention: Convention) -> tuple[str, int, list[Indices]]:
    swaps = sum(int(a) > int(b) for a, b in combinations(first + second, 2))
    square = prod(convention.square(int(number)) for number in set(first) & set(second))
    rest = tuple(sorted(set(first) ^ set(second), key=int))
    squares = f", and the squares multiply to {square}" if set(first) & set(second) else ""
    remark = f"Sorting the factors takes {swaps} exchange{'s' * (swaps != 1)} of different ones{squares}:"
    return remark, (-1) ** swaps * square, [rest] if rest else []
