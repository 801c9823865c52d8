"""Canonical labelling of a small weighted graph, by colour refinement.

The order of terms rests on the choices made here, so none of them may change.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

Neighbours = Sequence[Sequence[tuple[int, int]]]  # of each node, as (other node, weight)
Cells = list[list[int]]  # sets of nodes that share a colour, in order of colour

_WEIGHTS = 1 << 20  # above any weight, so that a neighbour's colour and its edge's weight sort as one number


def label(
    neighbours: Neighbours, cells: Cells, colours: list[int], automorphism: Callable[[list[int], list[int]], None]
) -> None:
    """Give the nodes of `cells` distinct colours, in a way that does not depend on how they are numbered.

    A cell of n nodes with the colour c receives c … c+n−1. `automorphism(nodes, images)` is told of enough
    symmetries of the graph to generate them all.
    """
    cells = _refine(neighbours, cells, colours)
    if not cells:
        return
    pieces = _connected(neighbours, cells)
    trials = []
    if len(pieces) > 1:
        for piece in pieces:
            inside = [part for cell in cells if len(part := [node for node in cell if node in piece]) > 1]
            trials.append(_trial(neighbours, piece, inside, colours.copy(), automorphism))
        trials.sort()
        for (shape, nodes), (next_shape, next_nodes) in zip(trials, trials[1:]):
            if shape == next_shape:
                automorphism(nodes + next_nodes, next_nodes + nodes)
    else:
        # Refinement cannot tell these nodes apart, so single out each in turn and keep the least shape.
        smallest = min(cells, key=len)
        for chosen in smallest:
            trial = colours.copy()
            others = [node for node in smallest if node != chosen]
            for node in others:
                trial[node] += 1
            rest = [others if cell is smallest else cell for cell in cells if cell is not smallest or len(others) > 1]
            shape, nodes = _trial(neighbours, pieces[0], rest, trial, automorphism)
            if not trials or shape < trials[0][0]:
                trials = [(shape, nodes)]
            elif shape == trials[0][0]:
                automorphism(trials[0][1], nodes)
    taken: dict[int, int] = {}
    for _, nodes in trials:
        for node in nodes:
            start = colours[node]
            colours[node] = start + taken.get(start, 0)
            taken[start] = taken.get(start, 0) + 1


def _trial(
    neighbours: Neighbours,
    piece: set[int],
    cells: Cells,
    colours: list[int],
    automorphism: Callable[[list[int], list[int]], None],
) -> tuple[list[tuple[int, list[int]]], list[int]]:
    """Label one connected piece. Gives its shape, which isomorphic pieces share, and its nodes in order."""
    if cells:
        label(neighbours, cells, colours, automorphism)
    nodes = sorted(piece, key=colours.__getitem__)
    shape = [
        (colours[node], sorted([colours[other] * _WEIGHTS - weight for other, weight in neighbours[node]]))
        for node in nodes
    ]
    return shape, nodes


def _refine(neighbours: Neighbours, cells: Cells, colours: list[int]) -> Cells:
    """Split cells by the colours of their nodes' neighbours, until none splits. Gives those with several nodes."""
    split = True
    while split and cells:
        split, remaining = False, []
        for cell in cells:
            parts: dict[tuple[int, ...], list[int]] = {}
            for node in cell:
                seen = tuple(sorted([colours[other] * _WEIGHTS - weight for other, weight in neighbours[node]]))
                parts.setdefault(seen, []).append(node)
            if len(parts) == 1:
                remaining.append(cell)
                continue
            split, colour = True, colours[cell[0]]
            for _, part in sorted(parts.items()):
                for node in part:
                    colours[node] = colour
                colour += len(part)
                if len(part) > 1:
                    remaining.append(part)
        cells = remaining
    return cells


def _connected(neighbours: Neighbours, cells: Cells) -> list[set[int]]:
    waiting = {node for cell in cells for node in cell}
    pieces = []
    while waiting:
        piece = [waiting.pop()]
        for node in piece:
            for other, _ in neighbours[node]:
                if other in waiting:
                    waiting.remove(other)
                    piece.append(other)
        pieces.append(set(piece))
    return pieces
