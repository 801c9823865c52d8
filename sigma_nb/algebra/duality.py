"""ε as the matrix of top rank, so that duality needs no rules of its own."""

from __future__ import annotations

from collections.abc import Mapping
from math import factorial

from flint import fmpq

from sigma_nb.algebra.canonical import collect
from sigma_nb.algebra.network import Network, saturated
from sigma_nb.algebra.objects import CHIRAL_DIMENSION, LOWER, Layout, Line, epsilon, head_sign, reversal_sign
from sigma_nb.algebra.scalars import Scalar, divide, symbol
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.term import Term, dummy, is_dummy
from sigma_nb.algebra.value import Pattern, Value, degrees_of, nodes_of
from sigma_nb.errors import SigmaError


def has_duality(line: Line, dimension: int) -> bool:
    return not line.is_dirac or dimension % 2 == 1


def top_rank_factor(line: Line, dimension: int) -> Scalar:
    """The u in γ_(D) = u ε: +1 for γ_(10), −1 for γ̄_(10), and 1 or i for Γ_(D) in an odd dimension."""
    if line.is_dirac:
        return 1 if dimension % 4 == 3 else symbol("I")
    if dimension != CHIRAL_DIMENSION:
        raise SigmaError(f"duality between S or SB and Epsilon needs Ten = 10, but Ten is {dimension or 'a symbol'}")
    return 1 if line.left.height == LOWER else -1


def _is_pending(layout: Layout, dimension: int) -> bool:
    count = sum([tensor.is_epsilon for tensor in layout.tensors])
    return count > 1 or (count == 1 and any(has_duality(line, dimension) for line in layout.lines))


def absorb_epsilons(value: Value, space: Space) -> Value:
    """Contract ε's in pairs, and absorb the last one into the matrix that it shares most indices with."""
    while pending := [layout for layout in value.parts if layout.tensors and _is_pending(layout, space.dimension)]:
        parts = {layout: dict(part) for layout, part in value.parts.items() if layout not in pending}
        for layout in pending:
            _remove_epsilon(parts, layout, value.parts[layout], len(value.groups), space)
        value = value.with_parts(parts)
    return value


def _remove_epsilon(
    parts: dict[Layout, dict[Pattern, Scalar]],
    layout: Layout,
    patterns: Mapping[Pattern, Scalar],
    free_groups: int,
    space: Space,
) -> None:
    """ε ε′ = −(−1)^(D(D−1)/2) ⟨Γ_(D) Γ′_(D)⟩, and ε γ_(k) = γ_(D) γ_(k) / u, in which only rank D − k survives."""
    nodes, dimension = nodes_of(layout, free_groups), space.dimension
    epsilons = [span[0] for tensor, span in zip(layout.tensors, nodes.tensors) if tensor.is_epsilon]
    first = epsilons[0]
    axes = {span[0]: tensor.name for tensor, span in zip(layout.tensors, nodes.tensors) if tensor.is_component}
    lines = {matrix: line for line, (_, matrix, _) in zip(layout.lines, nodes.lines) if has_duality(line, dimension)}
    partners = epsilons[1:] or list(lines)
    batches: dict[tuple[int, tuple[int, ...]], dict[Pattern, Scalar]] = {}
    for pattern, coefficient in patterns.items():
        shared = {second: count for node, second, count in pattern if node == first}
        partner = max(partners, key=lambda node: shared.get(node, 0))
        parities = tuple([degree & 1 for degree in degrees_of(pattern, nodes.size)])
        batches.setdefault((partner, parities), {})[pattern] = coefficient
    for (partner, parities), batch in batches.items():
        network = Network(space, max(sum([edge[2] for edge in pattern]) for pattern in batch))
        network.place(range(nodes.size), parities)
        network.axes = axes
        network.include(batch, range(nodes.size))
        network.join(first, partner, saturated)
        if partner in lines:
            gone, factor = [first], divide(1, top_rank_factor(lines[partner], dimension))
        else:
            gone, factor = [first, partner], -reversal_sign(dimension)
        remaining = [first if node == partner else node for node in range(nodes.size) if node not in gone]
        tensors = tuple(tensor for tensor, span in zip(layout.tensors, nodes.tensors) if span[0] not in gone)
        result = {pattern: coefficient * factor for pattern, coefficient in network.extract(remaining).items()}
        collect(parts, Layout(tensors, layout.lines), free_groups, result)


def dual_rank(line: Line, rank: int, dimension: int) -> int:
    """The rank that a matrix is written with under Rule1."""
    return dimension - rank if has_duality(line, dimension) and 0 < dimension < 2 * rank else rank


def dualised(term: Term, dimension: int) -> Term:
    """Write each matrix of rank k > D/2 as γ^A = (−1)^(n(n−1)/2) u ε^(AB) γ_B / n!, where n = D − k."""
    coefficient, tensors, strands = term.coefficient, list(term.tensors), []
    used = len({index for index in term.indices() if is_dummy(index)})
    for strand in term.strands:
        head, line, indices = strand[:3]
        rank = dual_rank(line, len(indices), dimension)
        if rank != len(indices):
            summed = tuple(dummy(used + n) for n in range(rank))
            used += rank
            sign = reversal_sign(rank) * head_sign(head, line, len(indices)) * head_sign(head, line, rank)
            coefficient = coefficient * fmpq(sign, factorial(rank)) * top_rank_factor(line, dimension)
            tensors.append((epsilon(dimension), indices + summed))
            strand = strand._replace(indices=summed)
        strands.append(strand)
    return Term(coefficient, term.etas, tuple(sorted(tensors, key=lambda factor: factor[0])), tuple(strands))
