"""A small picture of a product: its factors in a row, vector contractions above and spinor contractions below."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

_GAP, _HEIGHT, _LEVEL, _LETTER = 22, 26, 17, 8.4  # pixels
_INK, _VECTOR, _SPINOR = "#767c84", "#2f7ed8", "#d9622b"  # legible on light and on dark


class Tile(NamedTuple):
    """One factor."""

    label: str
    vectors: Sequence[str]
    spinors: Sequence[tuple[str, int]]  # (name, height)


class _Wire(NamedTuple):
    label: str
    ends: list[float]  # one for a free index, two for a summed one


def svg(tiles: Sequence[Tile]) -> str:
    holders: dict[str, list[int]] = {}
    for place, tile in enumerate(tiles):
        for name in tile.vectors:
            holders.setdefault(name if not name[0].isdigit() else f"{name}{' ' * place}", []).append(place)
    bundles: dict[tuple[int, ...], list[str]] = {}
    for name, places in holders.items():
        bundles.setdefault(tuple(places), []).append(name.strip())
    above: dict[tuple[int, ...], _Wire] = {}
    below: dict[str, _Wire] = {}
    boxes, left = [], 4.0
    for place, tile in enumerate(tiles):
        own = sorted((key for key in bundles if place in key), key=lambda key: _order_on(place, key))
        slots = [key for key in own for _ in range(key.count(place))]
        stubs = _LETTER * sum(len("".join(bundles[key])) for key in own if len(key) == 1) * (len(own) - 1 or 1)
        width = max(_LETTER * len(tile.label) + 16, 26.0 * len(tile.spinors), 24.0 * len(slots) + stubs)
        for key, x in zip(slots, _spread(left, width, len(slots))):
            above.setdefault(key, _Wire("".join(bundles[key]), [])).ends.append(x)
        for (name, _), x in zip(tile.spinors, _spread(left, width, len(tile.spinors))):
            below.setdefault(name, _Wire(name, [])).ends.append(x)
        boxes.append((left, width, tile.label))
        left += width + _GAP
    upper, lower = _levels(list(above.values())), _levels(list(below.values()))
    top = _LEVEL * (max((level for _, level in upper), default=0) + 1)
    height = top + _HEIGHT + _LEVEL * (max((level for _, level in lower), default=0) + 1)
    shapes = [_wire(wire, top, -level, _VECTOR) for wire, level in upper]
    shapes += [_wire(wire, top + _HEIGHT, level, _SPINOR) for wire, level in lower]
    for x, width, label in boxes:
        shapes.append(
            f'<rect x="{x:.0f}" y="{top}" width="{width:.0f}" height="{_HEIGHT}" rx="5" fill="none" '
            f'stroke="{_INK}"/>{_text(label, x + width / 2, top + 18, _INK)}'
        )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{left:.0f}" height="{height}" '
        f'viewBox="0 0 {left:.0f} {height}" font-family="monospace" font-size="13" '
        f'aria-label="Vector indices above the factors, spinor indices below">{"".join(shapes)}</svg>'
    )


def _order_on(place: int, key: tuple[int, ...]) -> tuple[int, int]:
    """Wires to the left leave on the left, and nearer ones outermost, so that few of them cross."""
    other = sum(key) - place if len(key) > 1 else place
    return (other > place) - (other < place), -other


def _spread(left: float, width: float, count: int) -> Iterator[float]:
    return (left + width * (slot + 0.5) / count for slot in range(count))


def _levels(wires: list[_Wire]) -> list[tuple[_Wire, int]]:
    """Each summed wire runs just outside the shorter ones that it overlaps. A free one is a stub, at level 0."""
    placed: list[tuple[_Wire, int]] = []
    for wire in sorted(wires, key=lambda wire: wire.ends[-1] - wire.ends[0]):
        under = [level for other, level in placed if other.ends[0] < wire.ends[-1] and wire.ends[0] < other.ends[-1]]
        placed.append((wire, 0 if len(wire.ends) == 1 else max(*under, 1) + 1 if under else 1))
    return placed


def _wire(wire: _Wire, edge: int, level: int, colour: str) -> str:
    outward = -1 if colour == _VECTOR else 1
    turn = edge + (level * _LEVEL - outward * 3 if level else outward * 5)
    path = f"M{wire.ends[0]:.0f} {edge}V{turn}" + (f"H{wire.ends[-1]:.0f}V{edge}" if level else "")
    label = _text(wire.label, sum(wire.ends) / len(wire.ends), turn + (12 if outward > 0 else -3), colour)
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.4" stroke-linejoin="round"/>{label}'


def _text(text: str, x: float, y: float, colour: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="middle" fill="{colour}">{escape(text)}</text>'
