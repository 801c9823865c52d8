"""Looking into a result for the values that it holds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import singledispatch

from sigma_nb.language.operand import Operand
from sigma_nb.language.results import Items, Result, Thing


@singledispatch
def contents(result: Result) -> Iterable[Thing]:
    """The values and results that it is made of."""
    if isinstance(result, Items):
        return result.items
    operand = None if result.is_live and not result else result.as_operand()
    return () if operand is None else [operand]


def operands_in(thing: Thing) -> Iterator[Operand]:
    if isinstance(thing, Operand):
        yield thing
    else:
        for inner in contents(thing):
            yield from operands_in(inner)


def free_indices(thing: Thing) -> frozenset[str]:
    """Of any value in it."""
    if isinstance(thing, Operand):
        return thing.value.free_names if thing.value.groups or thing.value.spinor_indices else frozenset()
    if thing.grounds is not None:
        return thing.grounds.indices
    return frozenset().union(*[operand.value.free_names for operand in operands_in(thing)])
