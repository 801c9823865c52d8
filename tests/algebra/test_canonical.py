"""Canonical labelling, against trying every permutation."""

import random
from itertools import combinations, permutations

import pytest
from built import field

from sigma_nb import Session
from sigma_nb.algebra.engine.canonical import Symmetries
from sigma_nb.algebra.model.layout import Layout


def regular_graph(seed):
    """Equal forms, and a free group or two, contracted at random."""
    generator = random.Random(seed)
    while True:
        count, rank, free = generator.randint(2, 6), generator.randint(1, 4), generator.randint(0, 2)
        slots = [free + node for node in range(count) for _ in range(rank)]
        slots += [node for node in range(free) for _ in range(generator.randint(1, 4))]
        generator.shuffle(slots)
        pairs = [tuple(sorted(pair)) for pair in zip(slots[::2], slots[1::2])]
        if len(slots) % 2 == 0 and all(a != b for a, b in pairs):
            return count, rank, free, tuple(sorted((*pair, pairs.count(pair)) for pair in set(pairs)))


def permuted(pattern, new, odd):
    sign = (-1) ** sum(new[a] > new[b] for a, b in combinations(odd, 2))
    sign *= (-1) ** sum(shared for a, b, shared in pattern if new[a] > new[b])
    return tuple(sorted((*sorted((new[a], new[b])), shared) for a, b, shared in pattern)), sign


@pytest.mark.parametrize("seeds", [range(start, start + 25) for start in range(0, 100, 25)], ids=str)
def test_every_relabelling_gives_one_form(seeds):
    for seed in seeds:
        count, rank, free, pattern = regular_graph(seed)
        symmetry = Symmetries(Layout((field("H", (rank,)),) * count), free, 10)
        odd = range(free, free + count) if rank % 2 else ()
        images = [permuted(pattern, (*range(free), *new), odd) for new in permutations(range(free, free + count))]
        canonical, sign = symmetry.canonical(pattern)
        assert (sign == 0) == ((pattern, -1) in images), seed
        if sign:
            assert (canonical, sign) in images, seed
            for image, relative in images[:: len(images) // 20 + 1]:
                assert symmetry.canonical(image) == (canonical, sign * relative), seed


def test_long_cycles_and_many_equal_factors():
    def cycle(name, length):
        return " ".join(f"{name}[i{n},i{(n + 1) % length}]" for n in range(length))

    session = Session(cache=False)
    session.run("Clear[Ten]; Declare[F, Form[2]]; Declare[k, Vector]")
    assert len(session.run(cycle("F", 21))) == 0
    assert len(session.run(f"({cycle('F', 20)}) + ({cycle('F', 10)})^2")) == 2
    assert len(session.run("(k[a] k[a])^50")) == 1
