"""The spinor indices of one factor: finding its hidden ones, naming them, and the unit matrix."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from sigma_nb.algebra.engine.index_checks import spinor_indices
from sigma_nb.algebra.model.indices import FIRST, HIDDEN, SECOND, fresh
from sigma_nb.algebra.model.layout import End, Layout, Line, nodes_of
from sigma_nb.algebra.model.spinors import Height, has_unit
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.algebra.model.value import Factor, Value
from sigma_nb.errors import SigmaError


def hidden_heights(factor: Factor) -> tuple[Height, ...]:
    if isinstance(factor, Value):
        return factor.hidden
    if factor.strands:
        left, right, _ = factor.strands[-1].line
        if left.name == FIRST:
            return (left.height, right.height) if right.name == SECOND else (left.height,)
        if right.name == FIRST:
            return (right.height,)
    return ()


def with_ends(factor: Factor, new: Mapping[str, End]) -> Factor:
    """Replace the ends of these names. The result is fit only to be a factor: its lines are in no order."""

    def changed(line: Line) -> Line:
        return Line(new.get(line.left.name, line.left), new.get(line.right.name, line.right), line.gamma5)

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
    return with_ends(factor, {h: End(*end) for h, end in zip(HIDDEN, zip(hidden_heights(factor), names))})


def hidden_ranks(factor: Factor) -> set[int]:
    """The ranks that the matrix with the hidden indices has, in any term of the factor."""
    if isinstance(factor, Term):
        return {len(factor.strands[-1].indices)}
    ranks: set[int] = set()
    for layout, part in factor.parts.items():
        nodes = nodes_of(layout, len(factor.groups))
        ranks.update(part.ranks(nodes.lines[-1][1], nodes.size))
    return ranks


def has_gamma5(factor: Factor) -> bool:
    """Whether the matrix with the hidden indices has it, in any term of the factor."""
    if isinstance(factor, Term):
        return factor.strands[-1].line.gamma5
    return any(layout.lines[-1].gamma5 for layout in factor.parts)


def is_unit_multiple(factor: Factor) -> bool:
    """Whether this is a matrix that prints as a scalar, and so may act as one."""
    if not isinstance(factor, Value) or not has_unit(factor.hidden):
        return False
    return hidden_ranks(factor) <= {0} and not has_gamma5(factor)


def without_unit(value: Value) -> Value:
    parts = {Layout(layout.tensors, layout.lines[:-1]): part for layout, part in value.parts.items()}
    indices = tuple(index for index in value.spinor_indices if index[0] not in HIDDEN)
    return Value(parts, value.groups, indices, value.traits)


def unit(heights: tuple[Height, ...]) -> Term:
    line = Line(End(heights[0], FIRST), End(heights[1], SECOND))
    return Term(1, strands=(Strand(line.head(), line, ()),))


def traced(factors: Sequence[Factor]) -> list[Factor]:
    """A wired product with its two hidden indices summed with each other."""
    hidden = dict(entry for factor in factors for entry in spinor_indices(factor) if entry[0] in HIDDEN)
    heights = tuple(hidden[name] for name in sorted(hidden))
    if not has_unit(heights):
        kind = f"a matrix with two {heights[0].word} indices" if heights[1:] else "a spinor"
        raise SigmaError(f"Tr needs an even S or a G, but this is {kind}")
    summed = fresh()
    return [with_ends(factor, {name: End(height, summed) for name, height in hidden.items()}) for factor in factors]
