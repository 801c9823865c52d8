"""Multiplying out one chain or loop of a network: in what order, and which ranks are worth keeping."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lgamma

from sigma_nb.algebra.engine.network import Network, Pairings, any_rank, of_rank

# Told the two matrices after each join.
Watcher = Callable[[int, int], None]


def outward_legs(network: Network, matrices: Sequence[int]) -> int:
    """The most indices that these matrices share with anything else, in any pattern."""
    inside = set(matrices)
    return max(
        sum([count for node in matrices for other, count in network.legs(key, node).items() if other not in inside])
        for key in network.patterns
    )


def join_chain(network: Network, matrices: list[int], final: bool, watcher: Watcher | None) -> None:
    """Leave the product on `matrices[0]`. If `final`, ranks above the dimension are dropped.

    If at most D indices lead out of the chain, its reduced form is unique, so those ranks are dropped at every join.
    """
    dimension = network.space.dimension

    def within_dimension(x: int, y: int) -> Sequence[int]:
        if x + y <= dimension:
            return range(min(x, y) + 1)
        network.used_dimension = True
        return range((x + y - dimension + 1) // 2, min(x, y) + 1)

    last = within_dimension if dimension and final else any_rank
    if len(matrices) == 1:
        if dimension and final and network.edges > dimension < max(network.ranks(matrices[0]).values()):
            network.used_dimension = True
            network.keep(matrices[0], lambda rank: rank <= dimension)
        return
    unique = len(matrices) > 2 and outward_legs(network, matrices) <= dimension
    early = within_dimension if unique and dimension else any_rank
    _join_all(network, matrices, False, lambda others: early if others else last, watcher)


def join_loop(network: Network, matrices: list[int], ranks: Sequence[int], legs: int, watcher: Watcher | None) -> None:
    """Multiply out a loop, keeping only these `ranks`. `matrices` shrinks to the one node that holds the product.

    `legs` is the loop's `outward_legs`.
    """
    if len(matrices) == 1:
        network.keep(matrices[0], ranks.__contains__)
        return
    dimension = network.space.dimension
    largest = {node: max(network.ranks(node).values()) for node in matrices}
    ceiling = dimension if legs <= dimension else 0

    def pairings(others: list[int]) -> Pairings:
        if not others:
            return of_rank(ranks)
        # The other matrices can lower the rank by at most the sum of their own.
        most = max(ranks) + sum(largest[node] for node in others)
        return of_rank(range((min(most, ceiling) if ceiling else most) + 1))

    # The rank-D part changes sign when an odd chiral matrix is moved round the loop. So if that part is wanted, the
    # last matrix is never joined round to the first.
    _join_all(network, matrices, max(ranks) == 0, pairings, watcher)


def _join_all(
    network: Network,
    matrices: list[int],
    cyclic: bool,
    pairings: Callable[[list[int]], Pairings],
    watcher: Watcher | None,
) -> None:
    """Join neighbours until one is left. `pairings` is told which of the original matrices take no part in a join."""
    members = {node: [node] for node in matrices}
    for left, right in _order(network, matrices, cyclic):
        members[left] += members.pop(right)
        others = [node for head, nodes in members.items() if head != left for node in nodes]
        network.join(left, right, pairings(others), are_gammas=True)
        matrices.remove(right)
        if watcher:
            watcher(left, right)


def _order(network: Network, matrices: list[int], cyclic: bool) -> list[tuple[int, int]]:
    """Always join the neighbours that multiply the number of patterns least, judged on one pattern.

    A product with n legs has roughly √(n!) patterns, a single matrix has one, and separate products multiply. So it
    mostly pays to grow one product, from where most indices are shared. A join's cost is the growth of log (n + 1)!.
    """
    if len(matrices) == 2:
        return [(matrices[0], matrices[1])]
    key = next(iter(network.patterns))
    legs = {node: network.legs(key, node) for node in matrices}
    degree = {node: sum(legs[node].values()) for node in matrices}
    weight = dict.fromkeys(matrices, 0.0)
    row, joins = list(matrices), []
    while len(row) > 1:
        _, _, left, right = min(
            [
                (lgamma(degree[a] + degree[b] - 2 * legs[a].get(b, 0) + 2) - weight[a] - weight[b], place, a, b)
                for place, (a, b) in enumerate(zip(row, row[1:] + row[:1] if cyclic else row[1:]))
            ]
        )
        degree[left] += degree[right] - 2 * legs[left].pop(right, 0)
        weight[left] = lgamma(degree[left] + 2)
        for other, count in legs.pop(right).items():
            if other != left:
                legs[left][other] = legs[left].get(other, 0) + count
                if other in legs:
                    legs[other][left] = legs[other].get(left, 0) + legs[other].pop(right)
        row.remove(right)
        joins.append((left, right))
    return joins
