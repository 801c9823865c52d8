"""ε as the matrix of top rank, so that duality needs no rules of its own."""

from __future__ import annotations

from itertools import islice
from math import factorial

from flint import fmpq

from sigma_nb.algebra.engine.canonical import Tally, collect
from sigma_nb.algebra.engine.network import Network, saturated
from sigma_nb.algebra.model.fields import BasisVector, Epsilon, epsilon
from sigma_nb.algebra.model.indices import dummies, fresh_indices, is_dummy
from sigma_nb.algebra.model.layout import Layout, Line, nodes_of
from sigma_nb.algebra.model.parts import Patterns
from sigma_nb.algebra.model.patterns import Pattern, degrees_of
from sigma_nb.algebra.model.scalars import Scalar, divide
from sigma_nb.algebra.model.signs import reversal_sign
from sigma_nb.algebra.model.space import Space
from sigma_nb.algebra.model.term import Term
from sigma_nb.algebra.model.value import Value


def _is_pending(layout: Layout, space: Space) -> bool:
    count = sum([isinstance(tensor, Epsilon) for tensor in layout.tensors])
    return count > 1 or (count == 1 and any(map(space.has_duality, layout.lines)))


def absorb_epsilons(value: Value, space: Space) -> Value:
    """Contract ε's in pairs, and absorb the last one into the matrix that it shares most indices with."""
    while pending := [layout for layout in value.parts if layout.tensors and _is_pending(layout, space)]:
        parts = {layout: dict(part.patterns) for layout, part in value.parts.items() if layout not in pending}
        for layout in pending:
            _remove_epsilon(parts, layout, value.parts[layout].patterns, len(value.groups), space)
        value = value.with_patterns(parts)
        if any(space.has_duality(line) for layout in pending for line in layout.lines):
            value = value.inheriting(space.traits)
    return value


def _remove_epsilon(parts: Tally, layout: Layout, patterns: Patterns, free_groups: int, space: Space) -> None:
    """Add `patterns` to `parts`, with their first ε joined to another ε or, if there is none, to a matrix.

    With Γ_(k) a matrix of rank k, ⟨…⟩ the scalar part and u the `top_rank_factor`: ε Γ_(k) = Γ_(D) Γ_(k) / u, in
    which only rank D − k survives, and ε ε′ = (Γ_01…)² ⟨Γ_(D) Γ′_(D)⟩ for Γ's with the Clifford sign +.
    """
    nodes, dimension = nodes_of(layout, free_groups), space.dimension
    epsilons = [span[0] for tensor, span in zip(layout.tensors, nodes.tensors) if isinstance(tensor, Epsilon)]
    first = epsilons[0]
    axes = {
        span[0]: tensor.name for tensor, span in zip(layout.tensors, nodes.tensors) if isinstance(tensor, BasisVector)
    }
    lines = {matrix: line for line, (_, matrix, _) in zip(layout.lines, nodes.lines) if space.has_duality(line)}
    partners = epsilons[1:] or list(lines)
    classes: dict[tuple[int, tuple[int, ...]], dict[Pattern, Scalar]] = {}
    for pattern, coefficient in patterns.items():
        shared = {second: count for node, second, count in pattern if node == first}
        partner = max(partners, key=lambda node: shared.get(node, 0))
        parities = tuple([degree & 1 for degree in degrees_of(pattern, nodes.size)])
        classes.setdefault((partner, parities), {})[pattern] = coefficient
    for (partner, parities), alike in classes.items():
        network = Network(space, max(sum([edge[2] for edge in pattern]) for pattern in alike))
        network.place(range(nodes.size), parities)
        network.axes = axes
        network.include(alike, range(nodes.size))
        network.join(first, partner, saturated, are_gammas=partner in lines)
        if partner in lines:
            gone, factor = [first], divide(1, space.top_rank_factor(lines[partner]))
        else:
            gone, factor = [first, partner], reversal_sign(dimension) * space.convention.determinant(dimension)
        remaining = [first if node == partner else node for node in range(nodes.size) if node not in gone]
        tensors = tuple(tensor for tensor, span in zip(layout.tensors, nodes.tensors) if span[0] not in gone)
        result = {pattern: coefficient * factor for pattern, coefficient in network.extract(remaining).items()}
        collect(parts, Layout(tensors, layout.lines), free_groups, result, space)


def dual_rank(line: Line, rank: int, space: Space) -> int:
    """The lower of a matrix's own rank and that of its dual."""
    return space.dimension - rank if space.has_duality(line) and 0 < space.dimension < 2 * rank else rank


def _dual_weight(line: Line, rank: int, space: Space) -> Scalar:
    """For a dual matrix of this rank. Each of its indices is summed between two Γ's, and so has the Clifford sign."""
    return fmpq(reversal_sign(rank) * space.convention.clifford**rank, factorial(rank)) * space.top_rank_factor(line)


def dualised_with_gamma5(term: Term, space: Space) -> Term:
    """Like `dualised`, for the Dirac matrices of an even dimension, whose duals have γ5 on the left of γ_B.

    At rank D/2, the matrix with γ5 is written by the one without.
    """
    coefficient, tensors, strands = term.coefficient, list(term.tensors), []
    for strand in term.strands:
        line, rank = strand.line, space.dimension - len(strand.indices)
        if not space.has_duality(line) and rank < len(strand.indices) + line.gamma5:
            summed = fresh_indices(rank)
            coefficient = coefficient * (-1) ** rank * _dual_weight(line, rank, space)
            tensors.append((epsilon(space.dimension), strand.indices + summed))
            strand = strand._replace(line=line._replace(gamma5=not line.gamma5), indices=summed)
        strands.append(strand)
    return Term(coefficient, term.etas, tuple(tensors), tuple(strands))


def dualised(term: Term, space: Space) -> Term:
    """Write each matrix of rank k > D/2 as γ^A = (−1)^(n(n−1)/2) u ε^(AB) γ_B / n!, where n = D − k.

    A is its k indices, B is n summed ones, and u is the `top_rank_factor`. A line with no duality is left alone.
    """
    coefficient, tensors, strands = term.coefficient, list(term.tensors), []
    unused = islice(dummies(), len(set(filter(is_dummy, term.indices()))), None)
    for strand in term.strands:
        head, line, indices = strand[:3]
        rank = dual_rank(line, len(indices), space)
        if rank != len(indices):
            summed = tuple(islice(unused, rank))
            sign = line.head_sign(head, len(indices)) * line.head_sign(head, rank)
            coefficient = coefficient * sign * _dual_weight(line, rank, space)
            tensors.append((epsilon(space.dimension), indices + summed))
            strand = strand._replace(indices=summed)
        strands.append(strand)
    return Term(coefficient, term.etas, tuple(sorted(tensors, key=lambda factor: factor[0])), tuple(strands))
