"""A record of the engine's joins, as they happen."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sigma_nb.algebra.frame import Frame
from sigma_nb.algebra.joining import Watcher
from sigma_nb.algebra.lines import Placed, PlacedTensor, Threading, layout_and_nodes
from sigma_nb.algebra.network import Network
from sigma_nb.algebra.objects import Line
from sigma_nb.algebra.scalars import from_ten_polynomial
from sigma_nb.algebra.value import Value


class Step(NamedTuple):
    """One join. In `result` each matrix that is still to be multiplied has a line of its own, in chain order."""

    left: Line
    right: Line
    cases: list[tuple[int, int, int]]  # the (x, y, s) of `algebra.network` that it met
    result: Value


def watcher(
    network: Network, frame: Frame, tensors: Sequence[PlacedTensor], threading: Threading, loop: int | None = None
) -> Watcher:
    """Reports each join in the chains, or in the loop numbered `loop`, to `space.on_step`."""
    rows = [list(row) for row in threading.chains + threading.loops[loop or 0 :]]
    if loop is not None:
        count = len(threading.chains)
        rows[:count] = [[_fused(row[0], row[-1])] for row in rows[:count]]

    def report(left: int, right: int) -> None:
        row = next(row for row in rows if any(piece.matrix == left for piece in row))
        first, second = (next(piece for piece in row if piece.matrix == node) for node in (left, right))
        row[row.index(first)] = _fused(first, second)
        row.remove(second)
        layout, nodes = layout_and_nodes(tensors, [[piece] for row in rows for piece in row])
        patterns = network.extract(frame.free + nodes)
        part = {pattern: from_ten_polynomial(value) * frame.coefficient for pattern, value in patterns.items()}
        result = Value({layout: part} if part else {}, frame.groups)
        if network.space.on_step:
            network.space.on_step(Step(first.line, second.line, sorted(network.joined), result))

    return report


def _fused(first: Placed, second: Placed) -> Placed:
    return Placed(Line(first.line.left, second.line.right), first.left, first.matrix, second.right)
