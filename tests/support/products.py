"""Seeded random products, as text."""

from math import comb, prod

from explicit import World, split
from printed import etas_of

LETTERS = "abcdefghijklmnopqrstuvwxyz"
GREEK = "αβγδεζκμνρστφ"
DECLARATIONS = """
Declare[H, Form[3]]; Declare[B, Form[2]]; Declare[{K, P}, Vector]; Declare[T, Tensor[2]]
Declare[M, Tensor[2], Symmetric]; Declare[R, Riemann]
"""
SPINOR_DECLARATIONS = """
Declare[{θ, χ}, Spinor[Upper]]; Declare[ξ, Spinor[Lower]]; Declare[U, Spinor[Upper], Commuting]
Declare[W, Spinor[Lower], Commuting]; Declare[ψ, Spinor[Upper], Vector]
"""
RANKS = {"H": 3, "B": 2, "K": 1, "P": 1, "T": 2, "M": 2, "R": 4, "Eta": 2}
SPINORS = {"θ": (1, True), "χ": (1, True), "ξ": (-1, True), "U": (1, False), "W": (-1, False), "ψ": (1, True)}


def world(dimension=10):
    return World(dimension, {"T": "tensor", "M": "symmetric", "R": "riemann"}, SPINORS)


def deal(random, sizes, dimension, most_free=7, components=0.0, effort=1500):
    """Index names for factors of these sizes, and the free ones among them. None if it is too slow to check."""
    slots = [factor for factor, size in enumerate(sizes) for _ in range(size)]
    random.shuffle(slots)
    names, indices, free = random.sample(LETTERS, len(LETTERS)), [[] for _ in sizes], []
    shared = {}
    spare = random.randint(0, most_free)
    while slots:
        first = slots.pop()
        partners = [factor for factor in slots if factor != first]
        if partners and len(slots) >= spare:
            # Favour a factor that it shares indices with already, so that bundles are common.
            known = [factor for factor in partners if frozenset((first, factor)) in shared]
            second = random.choice(known if known and random.random() < 0.8 else partners)
            slots.remove(second)
            indices[first].append(names[-1])
            indices[second].append(names.pop())
            shared[frozenset((first, second))] = shared.get(frozenset((first, second)), 0) + 1
        elif random.random() < components:
            indices[first].append(str(random.randrange(min(dimension, 3))))
        else:
            free.append(names.pop())
            indices[first].append(free[-1])
    work = [prod(comb(dimension, m) for pair, m in shared.items() if factor in pair) for factor in range(len(sizes))]
    if len(free) > most_free or max(work) > effort or len(shared) > 6:
        return None
    for own in indices:
        random.shuffle(own)
    return [",".join(own) for own in indices], free


def heads(random, ranks, height=None):
    """S or SB for each rank, so that the chain can be wired. Also gives the height that the next factor needs."""
    height = height or random.choice((-1, 1))
    chosen = []
    for rank in ranks:
        chosen.append("SB" if rank % 2 and height > 0 else "S")
        height = -height if rank % 2 else height
    return chosen, height


def retried(make):
    def attempt(random, *arguments, **options):
        while (made := make(random, *arguments, **options)) is None:
            pass
        return made

    return attempt


@retried
def chain(random, dimension=10, dirac=False, tensors=(), trace=False, **options):
    """One chain of up to five matrices of any rank, times `tensors`."""
    ranks = [
        min(random.choice((0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 8, 9, 10)), dimension) for _ in range(random.randint(1, 5))
    ]
    sizes = [RANKS.get(name, dimension) for name in tensors]
    if sum(ranks + sizes) > 26 or (trace and not dirac and sum(ranks) % 2):
        return None
    if (dealt := deal(random, ranks + sizes, dimension, **options)) is None:
        return None
    indices, free = dealt
    names = ["G"] * len(ranks) if dirac else heads(random, ranks)[0]
    text = "**".join(f"{head}[{own}]" for head, own in zip(names, indices))
    others = [f"{name}[{own}]" for name, own in zip(tensors, indices[len(ranks) :])]
    return " ".join([*others, f"Tr[{text}]" if trace else text]), free


@retried
def indexed(random):
    """Two to four matrices with explicit spinor indices, which make chains and loops, in any order."""
    ranks = [random.randint(0, 5) for _ in range(random.randint(2, 4))]
    names = [random.choice(("S", "SB")) if rank % 2 else "S" for rank in ranks]
    slots = [
        (factor, side, 1 if head == "SB" or (side and rank % 2 == 0) else -1)
        for factor, (head, rank) in enumerate(zip(names, ranks))
        for side in (0, 1)
    ]
    random.shuffle(slots)
    letters, ends, free_ends = random.sample(GREEK, len(GREEK)), {}, 0
    while slots:
        factor, side, height = slots.pop()
        ends[factor, side] = letters.pop()
        other = next((slot for slot in slots if slot[2] != height), None)
        if other and random.random() < 0.8:
            slots.remove(other)
            ends[other[:2]] = ends[factor, side]
        else:
            free_ends += 1
    if free_ends > 4 or (dealt := deal(random, ranks, 10, most_free=5, effort=500)) is None:
        return None
    text = " ".join(f"{head}[{own}][{ends[n, 0]},{ends[n, 1]}]" for n, (head, own) in enumerate(zip(names, dealt[0])))
    return text, dealt[1]


@retried
def bilinears(random):
    """The factors of a product of one or two bilinears, perhaps with a tensor or an open chain."""
    rows = []
    for is_open in [False] * random.randint(1, 2) + [True] * (random.random() < 0.3):
        left, ranks = random.choice(list(SPINORS)), [random.randint(0, 3) for _ in range(random.randint(1, 2))]
        names, height = heads(random, ranks, -SPINORS[left][0])
        names = ["G"] * len(ranks) if random.random() < 0.5 else names
        right = random.choice([name for name, (own, _) in SPINORS.items() if own == height])
        row = [(left, int(left == "ψ")), *zip(names, ranks), (right, int(right == "ψ"))]
        rows.append((row[1:] if random.random() < 0.5 else row[:-1]) if is_open else row)
    rows += [[(name, RANKS[name])] for name in random.sample(["H", "B", "K", "K"], random.randint(0, 1))]
    if (dealt := deal(random, [size for row in rows for _, size in row], 10, most_free=3, effort=500)) is None:
        return None
    indices = iter(dealt[0])
    links = [[name + (f"[{own}]" if (own := next(indices)) or name in "SG" else "") for name, _ in row] for row in rows]
    return [f"({'**'.join(row)})" if len(row) > 1 else row[0] for row in links], dealt[1]


def components(random, free, printed, dimension):
    """Values of the free indices: some that keep one printed term alive, and some paired at random.

    The random ones owe nothing to the result, so they can find a term that it lacks.
    """
    terms = split(printed, (" + ", " - "))
    pairings = [etas_of(term) for term in random.sample(terms, min(len(terms), 2))]
    for count in {random.randint(0, len(free) // 2), len(free) // 2}:
        shuffled = random.sample(free, len(free))
        pairings.append(list(zip(shuffled[::2], shuffled[1::2]))[:count])
    for pairs in pairings:
        axes = random.sample(range(dimension), dimension) * len(free)
        values = {}
        for pair in pairs:
            axis = next((int(index) for index in pair if index.isdigit()), axes.pop())
            values |= dict.fromkeys(pair, axis)
        yield {name: values[name] if name in values else axes.pop() for name in free}
