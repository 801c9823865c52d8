"""Telling `space.on_join` of the engine's joins as they happen, for Steps."""

from __future__ import annotations

from collections.abc import Sequence

from sigma_nb.algebra.engine.chains import Placed, PlacedTensor, Threading, layout_and_nodes, line_of
from sigma_nb.algebra.engine.frame import Frame
from sigma_nb.algebra.engine.joining import Watcher
from sigma_nb.algebra.engine.network import Network
from sigma_nb.algebra.model.indices import LINK
from sigma_nb.algebra.model.layout import End, Line
from sigma_nb.algebra.model.scalars import Scalar, from_ten_polynomial
from sigma_nb.algebra.model.space import JoinRecord
from sigma_nb.algebra.model.value import Value, listed_parts

MOST_RECORDED = 5000  # patterns


def watcher(
    network: Network,
    frame: Frame,
    tensors: Sequence[PlacedTensor],
    threading: Threading,
    scale: Scalar,
    loop: int | None = None,
) -> Watcher:
    """Reports each join in the chains, or in the loop numbered `loop`, to `space.on_join`."""
    chains = [row if loop is None else [_fused(row[0], row[-1])] for row in map(_with_gamma5_last, threading.chains)]
    loops = [_with_gamma5_last(row) for row in threading.loops[loop or 0 :]]

    turned = loop is None and any(
        any(network.ranks(node).values()) for node in (placed.matrix for placed in threading.turned)
    )

    def report(lines: tuple[Line, ...]) -> None:
        pieces = [piece for row in chains for piece in _linked(row)] + [piece for row in loops for piece in row]
        layout, nodes = layout_and_nodes(tensors, [[piece] for piece in pieces])
        result = None
        if len(network.patterns) <= MOST_RECORDED:
            part = {key: from_ten_polynomial(c) * scale for key, c in network.extract(frame.free + nodes).items()}
            result = Value(listed_parts({layout: part}), frame.groups)
        assert network.space.on_join
        cases = sorted(network.joined) if lines else []
        size, traces = len(network.patterns), tuple(map(line_of, threading.loops))
        network.space.on_join(
            JoinRecord(lines, cases, size, result, loop is not None, turned, traces, bool(network.axes), frame)
        )

    def joined(left: int, right: int) -> None:
        row = next(row for row in chains + loops if any(piece.matrix == left for piece in row))
        first, second = (next(piece for piece in row if piece.matrix == node) for node in (left, right))
        row[row.index(first)] = _fused(first, second)
        row.remove(second)
        report((first.line, second.line))

    if loop is None:
        report(())
    return joined


def _with_gamma5_last(row: list[Placed]) -> list[Placed]:
    """The γ5's have moved before the first join."""
    gamma5 = line_of(row).gamma5
    return [piece._replace(line=piece.line._replace(gamma5=gamma5 and piece is row[-1])) for piece in row]


def _fused(first: Placed, second: Placed) -> Placed:
    return Placed(Line(first.line.left, second.line.right, second.line.gamma5), first.left, first.matrix, second.right)


def _linked(row: list[Placed]) -> list[Placed]:
    """The matrices of a chain, with the spinor indices between them renamed LINK."""
    ends = [end for piece in row for end in piece.line.ends]
    ends[1:-1] = [End(end.height, LINK) for end in ends[1:-1]]
    return [piece._replace(line=Line(ends[2 * n], ends[2 * n + 1], piece.line.gamma5)) for n, piece in enumerate(row)]
