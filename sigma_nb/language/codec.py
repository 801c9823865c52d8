"""Values as JSON, for the cache. Nothing that is read back is executed."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from flint import fmpq

from sigma_nb.algebra.objects import End, Layout, Line, Tensor
from sigma_nb.algebra.scalars import NUMBERS, Invariant, Ratio, Scalar, from_monomials
from sigma_nb.algebra.value import Pattern, Traits, Value
from sigma_nb.algebra.wick import Wick


class NotEncodable(Exception):
    """The value has a root, an exponential or an invariant in a coefficient."""


def scalar_data(scalar: Scalar) -> Any:
    if isinstance(scalar, NUMBERS):
        return str(fmpq(scalar))
    if not isinstance(scalar, Ratio) or any(isinstance(name, Invariant) for name in scalar.names):
        raise NotEncodable
    halves = (scalar.numerator, scalar.denominator)
    return [[[str(number), powers] for number, powers in scalar.monomials(half)] for half in halves]


def _scalar(data: Any) -> Scalar:
    if isinstance(data, str):
        return fmpq(data)
    return from_monomials(*[[(fmpq(number), tuple(map(tuple, powers))) for number, powers in half] for half in data])


def _part_data(part: Mapping[Pattern, Scalar]) -> Any:
    if isinstance(part, Wick):
        return {"wick": [part.sizes, part.order, part.ranks, scalar_data(part.coefficient)]}
    return [[pattern, scalar_data(part[pattern])] for pattern in sorted(part)]


def _part(data: Any) -> Mapping[Pattern, Scalar]:
    if isinstance(data, dict):
        sizes, order, ranks, coefficient = data["wick"]
        return Wick(sizes, order, ranks, _scalar(coefficient))
    return {tuple(map(tuple, pattern)): _scalar(coefficient) for pattern, coefficient in data}


def _tensor(data: Any) -> Tensor:
    name, shape, *properties = data
    return Tensor(name, tuple(shape), *properties)


def _layout(data: Any) -> Layout:
    tensors, lines = data
    ends = [[End(height, name, _tensor(spinor) if spinor else ()) for height, name, spinor in line] for line in lines]
    return Layout(tuple(map(_tensor, tensors)), tuple(Line(*pair) for pair in ends))


def value_data(value: Value) -> Any:
    dimension, unsafe, *flags = value.traits
    parts = [[layout, _part_data(value.parts[layout])] for layout in sorted(value.parts)]
    return [parts, value.groups, value.spinor_indices, [dimension, sorted(unsafe), *flags]]


def dumps(data: Any) -> bytes:
    return json.dumps(data, separators=(",", ":")).encode()


def loads(text: bytes) -> Value:
    parts, groups, spinor_indices, (dimension, unsafe, *flags) = json.loads(text)
    return Value(
        {_layout(layout): _part(part) for layout, part in parts},
        tuple(map(tuple, groups)),
        tuple(map(tuple, spinor_indices)),
        Traits(dimension, frozenset(unsafe), *flags),
    )
