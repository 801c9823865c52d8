"""Line breaking, which neither MathJax nor MathML does for us."""

from __future__ import annotations

from collections.abc import Callable

from sigma_nb.render.boxes import EMPTY, GAP, TIGHT, Box, Joined, Row


def broken(box: Box, limit: float, measure: Callable[[Box], float]) -> list[Row]:
    """Fill lines up to `limit`. A term or factor is split only if it would not fit on a line of its own."""
    lines: list[list[Box]] = [[]]
    used = 0.0

    def place(item: Box) -> None:
        nonlocal used
        size = measure(item)
        if used + size > limit and isinstance(item, Joined) and (size <= limit or used > limit / 2):
            lines.append([])
            used = 0.0
            if item.joint in (GAP, TIGHT):
                item = Joined("×", item.body)
                size = measure(item)
        if used + size <= limit or not isinstance(item, (Row, Joined)):
            lines[-1].append(item)
            used += size
        elif isinstance(item, Row):
            for part in item.items:
                place(part)
        else:
            lines[-1].append(Joined(item.joint, EMPTY))
            used += measure(lines[-1][-1])
            place(item.body)

    for item in box.items if isinstance(box, Row) else (box,):
        place(item)
    return [Row(line) for line in lines]
