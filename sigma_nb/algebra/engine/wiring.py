"""Wiring a chain `x**y**z`: giving the hidden spinor indices names, so that each is summed with its neighbour's.

A lower index can be summed only with an upper one. Odd matrices and spinors have fixed heights, so the first of them
decides all the others, and each even S is transposed if that is what makes it fit. Nothing with Dirac indices is
ever transposed: it must fit as it is written.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from sigma_nb.algebra.engine.hidden import (
    has_gamma5,
    hidden_heights,
    hidden_ranks,
    is_unit_multiple,
    with_ends,
    without_unit,
)
from sigma_nb.algebra.model.indices import FIRST, HIDDEN, SECOND, fresh_indices
from sigma_nb.algebra.model.layout import End
from sigma_nb.algebra.model.spinors import CHIRAL, COLUMN, DIRAC, LOWER, ROW, UNITS, UPPER, Height
from sigma_nb.algebra.model.value import Factor, Value
from sigma_nb.errors import FactorError

Heights = dict[int, tuple[Height, ...]]  # the hidden ones of each factor that has any, by its place in the chain
Faces = dict[int, tuple[Height | None, Height | None]]  # each factor's left and right heights; a spinor has only one


class Wired(NamedTuple):
    factors: list[Factor]  # with explicit indices inside the chain, and hidden ones at its open ends
    open_places: list[int]  # of the factors that had hidden indices
    is_open: bool  # whether it has an open end
    transposed: dict[int, bool]  # whether each even S was, by its place
    is_transposed: bool | None  # whether the result is stored transposed; None unless two or more wire to an even S
    lower_on_left: int  # the number of contractions whose left index is lower


def wire(factors: Sequence[Factor]) -> Wired:
    factors = list(factors)
    heights = {place: own for place, factor in enumerate(factors) if (own := hidden_heights(factor))}
    for place in list(heights):
        factor = factors[place]
        if len(heights) > 1 and isinstance(factor, Value) and is_unit_multiple(factor):
            factors[place] = without_unit(factor)
            del heights[place]
    places = list(heights)
    if len(heights) < 2:
        return Wired(factors, places, bool(heights), {}, None, 0)
    sides = _sides(factors, heights)
    start, end = sides[places[0]][0], sides[places[-1]][1]
    # A result with one open end calls it FIRST, on either side. One with the ends (upper, lower) is stored transposed.
    is_transposed = start is UPPER if (start, end) in (CHIRAL.unit, CHIRAL.unit[::-1]) else None
    names = [SECOND if is_transposed else FIRST, *fresh_indices(len(places) - 1)]
    names.append(FIRST if is_transposed or start is None else SECOND)
    transposed = {place: sides[place][0] is UPPER for place in places if heights[place] == CHIRAL.unit}
    for number, place in enumerate(places):
        ends = [End(height, name) for height, name in zip(sides[place], names[number:]) if height is not None]
        factors[place] = with_ends(factors[place], dict(zip(HIDDEN[::-1] if transposed.get(place) else HIDDEN, ends)))
    lower_on_left = [sides[place][1] for place in places[:-1]].count(LOWER)
    return Wired(factors, places, (start, end) != (None, None), transposed, is_transposed, lower_on_left)


def _sides(factors: Sequence[Factor], heights: Heights) -> Faces:
    places = list(heights)
    spinors = [place for place in places if len(heights[place]) == 1]
    for place in spinors:
        if place not in (places[0], places[-1]):
            raise FactorError("a spinor must stand at an end of its chain; multiply bilinears side by side", place)
    dirac = [place for place in places if heights[place][0].representation is DIRAC]
    if len(dirac) == len(places):
        return _dirac_sides(heights)
    for place in dirac:
        if heights[place] != DIRAC.unit or has_gamma5(factors[place]):
            cause = (
                "G5, CG, GC and Dirac or Majorana spinors do not go with S, SB or Spinor[…]; use one kind throughout"
            )
            raise FactorError(cause, place)
    if dirac and not spinors:
        blamed = dirac[0] if dirac[0] != places[0] else next(place for place in places if place not in dirac)
        raise FactorError("G cannot be multiplied by S or SB unless a chiral spinor ends the chain", blamed)
    odd = {place: _is_odd(factors[place], heights[place], place) for place in places if place not in spinors}
    anchor = next((place for place in places if heights[place] not in UNITS), places[0])
    # The anchor is the first factor with fixed heights. An odd matrix has the same height on both sides and a
    # contraction reverses it, so each odd G before the anchor reverses the height with which the chain starts.
    height = heights[anchor][0]
    if sum([odd[place] for place in places if place < anchor]) % 2:
        height = height.dual
    sides: Faces = {}
    for place in places:
        own = heights[place]
        if place == places[0] and place in spinors:
            sides[place], height = (None, height), height.dual
        elif own not in UNITS and own[0] is not height:
            if not any(isinstance(factor := factors[p], Value) and not factor.parts for p in dirac):
                raise FactorError(_misfit(heights, place), place)
            return _sides_around_zero(sides[places[0]][0], heights, place)
        elif place in spinors:
            sides[place] = height, None
        else:
            right = height if odd[place] else height.dual
            sides[place], height = (height, right), right.dual
    return sides


def _dirac_sides(heights: Heights) -> Faces:
    places = list(heights)
    if list(heights.values()) == [(ROW,), (COLUMN,)]:
        cause = "a column times a row is a matrix of two spinors, which needs explicit indices, as in u[α] Bar[v][β]"
        raise FactorError(cause, places[1])
    sides: Faces = {place: (own[0], own[-1]) for place, own in heights.items()}
    if len(heights[places[0]]) == 1:
        sides[places[0]] = None, heights[places[0]][0]
    if len(heights[places[-1]]) == 1:
        sides[places[-1]] = heights[places[-1]][0], None
    for before, place in pairwise(places):
        if heights[before][-1] is heights[place][0]:
            raise FactorError(_dirac_misfit(heights[before], heights[place]), place)
    return sides


def _dirac_misfit(left: tuple[Height, ...], right: tuple[Height, ...]) -> str:
    """A column is a spinor whose index numbers rows, and the other way round."""
    if left == right == (ROW,):
        return "two columns stand side by side; write the first as a row, as in Bar[ψ]**χ"
    if left == right == (COLUMN,):
        return "two rows stand side by side; only the first spinor of a bilinear takes Bar, as in Bar[ψ]**χ"
    if left == (ROW,):
        return "a column stands on the left of a matrix; write it as a row, as in Bar[ψ]**G[a], or put it on the right"
    if right == (COLUMN,):
        return "a row stands on the right of a matrix; put it on the left, as in Bar[ψ]**G[a]"
    if right[0] is COLUMN:
        return "CG starts with C, which can follow only a column or GC; after Bar[ψ] or a matrix, write G"
    return "GC ends with the inverse of C, which only CG or a row can follow; before a column or a matrix, write G"


def _sides_around_zero(start: Height | None, heights: Heights, misfit: int) -> Faces:
    """A G that is zero has no parity, so it fits anywhere. The product is zero, and only its open end matters."""
    places = list(heights)
    end = None if len(heights[places[-1]]) == 1 else heights[misfit][0]
    return {p: (start if p == places[0] else LOWER, end if p == places[-1] else UPPER) for p in places}


def _is_odd(factor: Factor, heights: tuple[Height, ...], place: int) -> bool:
    if heights != DIRAC.unit:
        return heights != CHIRAL.unit
    parities = {rank % 2 for rank in hidden_ranks(factor)}
    if len(parities) > 1:
        raise FactorError("this sum has G of odd and of even rank, and only one of them can fit a chiral spinor", place)
    return 1 in parities


def _misfit(heights: Heights, place: int) -> str:
    own, places = heights[place], list(heights)
    name = own[0].word
    if len(own) == 2:
        fix = "SB in place of this S" if own[0] == LOWER else "S in place of this SB"
        return f"this chain cannot be wired: it would sum two {name} spinor indices; write {fix}"
    first = heights[places[0]]
    if len(first) == 2:
        anchor = next(heights[p] for p in places if heights[p] not in UNITS)
        fix = "SB for S" if anchor[0] == LOWER else "S for SB"
        return f"this chain cannot be wired: it would sum two {name} spinor indices at this spinor; exchange {fix}"
    if first != own:
        return "the chiralities do not fit: spinors of opposite chirality need an even total rank (0, 2 or 4)"
    head = "S" if own[0] == UPPER else "SB"
    return f"the chiralities do not fit: two {name} spinors need an odd total rank (1, 3 or 5), as G or {head}"
