"""Wiring hidden spinor indices: `**`, `NWSE`, `Tr`, and giving them names."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from sigma_nb.algebra.frame import Factor
from sigma_nb.algebra.objects import COLUMN, FIRST, LOWER, ROW, SECOND, UPPER, End, Layout, Line
from sigma_nb.algebra.signature import HEIGHT_NAMES, spinor_indices
from sigma_nb.algebra.term import Strand, Term
from sigma_nb.algebra.value import Value, degrees_of, nodes_of
from sigma_nb.algebra.wick import Wick
from sigma_nb.errors import FactorError, SigmaError

# What `Value.wiring` may hold. A flat chain would turn a TURNED value back, and could not turn an ORDERED one over.
TURNED, ORDERED = "turned", "ordered"
DIRAC, EVEN = (ROW, COLUMN), (LOWER, UPPER)


class Wired(NamedTuple):
    factors: list[Factor]  # with explicit indices inside the chain, and hidden ones at its open ends
    hidden: bool  # whether it has an open end
    wiring: frozenset[str]
    unlike_flat: bool  # whether a factor is wired otherwise than its own factors would be in one flat chain
    lower_on_left: int  # the number of contractions whose left index is lower


def hidden_heights(factor: Factor) -> tuple[int, ...]:
    if isinstance(factor, Value):
        return factor.hidden
    if factor.strands:
        left, right = factor.strands[-1].line
        if left.name == FIRST:
            return (left.height, right.height) if right.name == SECOND else (left.height,)
    return ()


def with_ends(factor: Factor, new: Mapping[str, End]) -> Factor:
    """Replace the ends of these names. The result is fit only to be a factor: its lines are in no order."""

    def changed(line: Line) -> Line:
        return Line(new.get(line.left.name, line.left), new.get(line.right.name, line.right))

    if isinstance(factor, Term):
        strands = tuple([Strand(s.head, changed(s.line), *s[2:]) for s in factor.strands])
        return Term(factor.coefficient, factor.etas, factor.tensors, strands)
    parts = {Layout(layout.tensors, tuple(map(changed, layout.lines))): part for layout, part in factor.parts.items()}
    indices = [(new[name].name, new[name].height) if name in new else (name, h) for name, h in factor.spinor_indices]
    return Value(parts, factor.groups, tuple(indices), factor.traits)


def renamed(factor: Factor, new: Callable[[str], str]) -> Factor:
    """Pass every named index through `new`, vector ones first. Like that of `with_ends`, the result is unsorted."""
    if isinstance(factor, Term):
        factor = factor.renamed(new)
    else:
        factor = factor._replace(groups=tuple([tuple(map(new, group)) for group in factor.groups]))
    return with_ends(factor, {name: End(height, new(name)) for name, height in spinor_indices(factor)})


def with_spinor_indices(factor: Factor, names: Sequence[str]) -> Factor:
    return with_ends(factor, {h: End(*end) for h, end in zip((FIRST, SECOND), zip(hidden_heights(factor), names))})


def hidden_ranks(factor: Factor) -> set[int]:
    if isinstance(factor, Term):
        return {len(factor.strands[-1].indices)}
    ranks: set[int] = set()
    for layout, part in factor.parts.items():
        nodes = nodes_of(layout, len(factor.groups))
        matrix = nodes.lines[-1][1]
        ranks.update(part.ranks if isinstance(part, Wick) else (degrees_of(key, nodes.size)[matrix] for key in part))
    return ranks


def highest_rank(value: Value) -> int:
    """Of any matrix in any term."""
    highest = 0
    for layout, part in value.parts.items():
        nodes = nodes_of(layout, len(value.groups))
        if layout.lines and isinstance(part, Wick):
            highest = max(highest, *part.ranks)
        elif layout.lines:
            for degrees in (degrees_of(pattern, nodes.size) for pattern in part):
                highest = max(highest, *[degrees[matrix] for _, matrix, _ in nodes.lines])
    return highest


def is_unit_multiple(factor: Factor) -> bool:
    """Whether this is a matrix that prints as a scalar, and so may act as one."""
    return isinstance(factor, Value) and factor.hidden in (EVEN, DIRAC) and hidden_ranks(factor) <= {0}


def without_unit(value: Value) -> Value:
    parts = {Layout(layout.tensors, layout.lines[:-1]): part for layout, part in value.parts.items()}
    indices = tuple(index for index in value.spinor_indices if index[0] not in (FIRST, SECOND))
    return Value(parts, value.groups, indices, value.traits, value.form)


def unit(heights: tuple[int, ...]) -> Term:
    line = Line(End(heights[0], FIRST), End(heights[1], SECOND))
    return Term(1, strands=(Strand("G" if line.is_dirac else "S", line, ()),))


def traced(factors: Sequence[Factor]) -> list[Factor]:
    """A wired product with its two hidden indices summed with each other."""
    hidden = dict(entry for factor in factors for entry in spinor_indices(factor) if entry[0] in (FIRST, SECOND))
    heights = tuple(hidden[name] for name in sorted(hidden))
    if heights not in (EVEN, DIRAC):
        kind = f"a matrix with two {HEIGHT_NAMES[heights[0]]} indices" if heights[1:] else "a spinor"
        raise SigmaError(f"Tr needs an even S or a G, but this is {kind}")
    return [with_ends(factor, {name: End(height, "#trace") for name, height in hidden.items()}) for factor in factors]


def wire(factors: Sequence[Factor], tag: str) -> Wired:
    """Wire a flat chain whole. `tag` keeps its inner indices apart from those of other chains in the product."""
    factors = list(factors)
    heights = {place: own for place, factor in enumerate(factors) if (own := hidden_heights(factor))}
    for place in list(heights):
        factor = factors[place]
        if len(heights) > 1 and isinstance(factor, Value) and is_unit_multiple(factor):
            factors[place] = without_unit(factor)
            del heights[place]
    if len(heights) < 2:
        flags = frozenset().union(*[getattr(factors[place], "wiring", ()) for place in heights])
        return Wired(factors, bool(heights), flags, False, 0)
    sides = _sides(factors, heights)
    places = list(heights)
    start, end = sides[places[0]][0], sides[places[-1]][1]
    # One open end is FIRST wherever it is, and a matrix with indices (upper, lower) is stored turned over.
    turned = (start, end) == (UPPER, LOWER)
    names = [SECOND if turned else FIRST, *[f"{tag}{n}" for n in range(1, len(places))]]
    names.append(FIRST if turned or not start else SECOND)
    unlike_flat = False
    for number, place in enumerate(places):
        left, right = sides[place]
        ends = [End(height, name) for height, name in zip((left, right), names[number:]) if height]
        over = heights[place] == EVEN and left == UPPER
        if heights[place] == EVEN and (ORDERED if over else TURNED) in getattr(factors[place], "wiring", ()):
            unlike_flat = True
        factors[place] = with_ends(factors[place], dict(zip((SECOND, FIRST) if over else (FIRST, SECOND), ends)))
    flags = frozenset([TURNED] if turned else [ORDERED] if (start, end) == EVEN else [])
    return Wired(factors, bool(start or end), flags, unlike_flat, [sides[p][1] for p in places[:-1]].count(LOWER))


def _sides(factors: Sequence[Factor], heights: dict[int, tuple[int, ...]]) -> dict[int, tuple[int, int]]:
    """The height that each factor shows to its left and to its right: 0 on the far side of a spinor."""
    places = list(heights)
    spinors = [place for place in places if len(heights[place]) == 1]
    for place in spinors:
        if place not in (places[0], places[-1]):
            raise FactorError("a spinor must stand at an end of its chain; multiply bilinears side by side", place)
    dirac = [place for place in places if heights[place] == DIRAC]
    if len(dirac) == len(places):
        return dict.fromkeys(places, DIRAC)
    if dirac and not spinors:
        blamed = dirac[0] if dirac[0] != places[0] else next(place for place in places if place not in dirac)
        raise FactorError("G cannot be multiplied by S or SB unless a chiral spinor ends the chain", blamed)
    odd = {place: _is_odd(factors[place], heights[place], place) for place in places if place not in spinors}
    anchor = next((place for place in places if heights[place] not in (EVEN, DIRAC)), places[0])
    # Crossing an odd matrix keeps the height and a contraction reverses it, so count back from the anchor.
    height = heights[anchor][0] * (-1) ** sum(odd[place] for place in places if place < anchor)
    sides = {}
    for place in places:
        own = heights[place]
        if place == places[0] and place in spinors:
            sides[place] = (0, height)
        elif own not in (EVEN, DIRAC) and own[0] != height:
            if not any(isinstance(factor := factors[p], Value) and not factor.parts for p in dirac):
                raise FactorError(_misfit(heights, place), place)
            return _sides_around_zero(sides, heights, place)
        else:
            sides[place] = (height, 0 if place in spinors else height if odd[place] else -height)
        height = -sides[place][1]
    return sides


def _sides_around_zero(
    sides: dict[int, tuple[int, int]], heights: dict[int, tuple[int, ...]], misfit: int
) -> dict[int, tuple[int, int]]:
    """A G that is zero has no parity, so it fits anywhere. The product is zero, and only its open end matters."""
    places = list(heights)
    start = sides[places[0]][0]
    end = 0 if len(heights[places[-1]]) == 1 else heights[misfit][0]
    return {p: (start if p == places[0] else LOWER, end if p == places[-1] else UPPER) for p in places}


def _is_odd(factor: Factor, heights: tuple[int, ...], place: int) -> bool:
    if heights != DIRAC:
        return heights != EVEN
    parities = {rank % 2 for rank in hidden_ranks(factor)}
    if len(parities) > 1:
        raise FactorError("this sum has G of odd and of even rank, and only one of them can fit a chiral spinor", place)
    return 1 in parities


def _misfit(heights: dict[int, tuple[int, ...]], place: int) -> str:
    own, places = heights[place], list(heights)
    name = HEIGHT_NAMES[own[0]]
    if len(own) == 2:
        fix = "SB in place of this S" if own[0] == LOWER else "S in place of this SB"
        return f"this chain cannot be wired: it would sum two {name} spinor indices; write {fix}"
    first = heights[places[0]]
    if len(first) == 2:
        anchor = next(heights[p] for p in places if heights[p] not in (EVEN, DIRAC))
        fix = "SB for S" if anchor[0] == LOWER else "S for SB"
        return f"this chain cannot be wired: it would sum two {name} spinor indices at this spinor; exchange {fix}"
    if first != own:
        return "the chiralities do not fit: spinors of opposite chirality need an even total rank (0, 2 or 4)"
    head = "S" if own[0] == UPPER else "SB"
    return f"the chiralities do not fit: two {name} spinors need an odd total rank (1, 3 or 5), as G or {head}"
