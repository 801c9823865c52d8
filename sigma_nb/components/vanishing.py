"""Terms that are zero by themselves. Most terms are not, and are passed without being evaluated."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

from sigma_nb.algebra.objects import Layout
from sigma_nb.algebra.space import Space
from sigma_nb.algebra.value import Pattern, Value
from sigma_nb.components.network import Free, Network, networks_of
from sigma_nb.components.plain import is_generic
from sigma_nb.components.setting import Setting, setting_for
from sigma_nb.errors import SigmaError
from sigma_nb.limits import Limits

if TYPE_CHECKING:
    from sigma_nb.components.point import Point

_WORK = 300_000_000  # a few seconds: showing a term is not worth more, and == can still be asked


def vanishes(value: Value, space: Space) -> bool:
    """Whether each pattern of a value in normal form is zero by itself. False also where that is too hard to tell."""
    for layout, pattern, _ in value.patterns():
        if is_generic(layout, pattern, space.dimension):
            return False
        if not _pattern_vanishes(layout, pattern, tuple(map(len, value.groups)), space.dimension, space.limits):
            return False
    return True


@lru_cache(maxsize=1 << 14)
def _pattern_vanishes(layout: Layout, pattern: Pattern, sizes: tuple[int, ...], dimension: int, limits: Limits) -> bool:
    from sigma_nb.components.point import planned
    from sigma_nb.components.zero import decide

    groups = tuple(_names(place, size) for place, size in enumerate(sizes))
    value, space = Value({layout: {pattern: 1}}, groups), Space(dimension, limits)
    try:
        setting = setting_for([value], space)
        networks = [_anonymous(network) for network in networks_of(layout, pattern, groups)[1]]
        if sum(planned(network, setting).work for network in networks) > _WORK:
            return False
        return not all(_seen_non_zero(network, setting) for network in networks) and decide(value, space).is_zero
    except SigmaError:
        return False


def _names(place: int, size: int) -> tuple[str, ...]:
    return tuple(f"{place}.{n}" for n in range(size))


def _anonymous(network: Network) -> Network:
    """The same network with its free indices named by position, so that more terms share it."""
    sources = (Free(_names(n, len(x.names))) if isinstance(x, Free) else x for n, x in enumerate(network.sources))
    return network._replace(sources=tuple(sources))


@lru_cache(maxsize=1 << 14)
def _seen_non_zero(network: Network, setting: Setting) -> bool:
    from sigma_nb.components.point import planned

    return bool(_probe(setting).network(network, planned(network, setting))[0])


@lru_cache(maxsize=8)
def _probe(setting: Setting) -> Point:
    """One point that is kept, so that a term does not pay for sampling its tensors."""
    from sigma_nb.components.field import Field, random_primes
    from sigma_nb.components.point import Point

    return Point(setting, Field(random_primes(0, 1)), 0)
