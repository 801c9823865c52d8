"""A product of Dirac matrices on explicit components, when it has too many summed indices to loop over.

Giving each index a value colours a graph whose nodes are the matrices. The indices of one matrix must differ, and
then it is a plain product of γ's. Sorting all the γ's by colour costs a sign, and leaves the explicit product of the
γ's with free indices, since η^cc γ_c γ_c = 1. The signs are added up one colour at a time.
"""

import re
from functools import reduce

import numpy as np
from explicit import dirac_gammas
from printed import etas_of


def matchings(ends, edges, busy=frozenset()):
    """Every set of these edges in which no two meet and none touches a busy node."""
    yield ()
    for place, edge in enumerate(edges):
        if busy.isdisjoint(ends[edge]):
            for rest in matchings(ends, edges[place + 1 :], busy | ends[edge]):
                yield (edge, *rest)


def explicit_product(text, components, dimension=10):
    """The matrix G[…]**G[…]**…, with these values of its free indices."""
    slots = [(node, name) for node, group in enumerate(re.findall(r"G\[(.*?)\]", text)) for name in group.split(",")]
    places = {name: [place for place, (_, other) in enumerate(slots) if other == name] for _, name in slots}
    summed = [name for name in places if name not in components]
    ends = {name: frozenset(slots[place][0] for place in places[name]) for name in places}
    bit = {name: 1 << number for number, name in enumerate(summed)}
    states = np.arange(1 << len(summed))  # which summed indices have a colour so far
    totals = (states == 0).astype(np.int64)
    done = []
    for colour in range(dimension):
        free = [name for name in places if components.get(name) == colour]
        busy = frozenset().union(*[ends[name] for name in free])
        alive, before, totals = states[totals != 0], totals, np.zeros_like(totals)
        for chosen in matchings(ends, [name for name in summed if len(ends[name]) == 2], busy):
            new = [place for name in (*chosen, *free) for place in places[name]]
            crossed = {name: sum(mine < other for mine in new for other in places[name]) % 2 for name in places}
            taken, odd = sum(bit[name] for name in chosen), sum(bit[name] for name in summed if crossed[name])
            source = alive[alive & taken == 0]
            flips = (np.bitwise_count(source & odd).astype(np.int64) + sum(crossed[name] for name in done)) % 2
            totals[source | taken] += before[source] * (1 - 2 * flips) * (len(busy) == len(free))
        done += free
    gammas = [dirac_gammas(dimension)[components[name]] for name in done]
    return int(totals[-1]) * reduce(np.matmul, gammas, np.eye(2 ** (dimension // 2)))


def isolating(term, free):
    """Components at which this printed term of a sum of η's times one matrix is the only one that is not zero."""
    held = [(index,) for indices in re.findall(r"G\[(.+?)]", term) for index in indices.split(",")]
    components = {name: axis for axis, names in enumerate([*etas_of(term), *held]) for name in names}
    assert set(components) == set(free)
    return components
