"""Flat sums in the notation, worked out on explicit matrices. This shares no code with the package.

Every entry is a small Gaussian integer, so the floating-point sums are exact.
"""

import random
import re
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations, permutations, product
from math import factorial, lcm

import numpy as np
import opt_einsum

ONE, X, Z = np.eye(2), np.array([[0.0, 1], [1, 0]]), np.diag([1.0, -1])
E = np.array([[0.0, 1], [-1, 0]])
LOWER, UPPER = -1, 1


def kron(*factors):
    return reduce(np.kron, factors, np.eye(1))


def parity(items):
    return (-1) ** sum(a > b for a, b in combinations(items, 2))


def metric(index, timelike=(0,)):
    """`timelike` has the axes on which η is -1."""
    return -1 if index in timelike else 1


@cache
def chiral_gammas():
    """Real symmetric γ and γ̄ with γ_a γ̄_b + γ_b γ̄_a = 2η_ab and γ_0 γ̄_1 … γ̄_9 = +1."""
    seven = [(E, E, E), (ONE, X, E), (ONE, Z, E), (X, E, ONE), (Z, E, ONE), (E, ONE, X), (E, ONE, Z)]
    nine = [kron(E, *factors) for factors in seven] + [kron(X, np.eye(8)), kron(Z, np.eye(8))]
    time = reduce(np.matmul, nine)
    return [time, *nine], [-time, *nine]


@cache
def dirac_gammas(dimension, timelike=(0,), chirality=1):
    """Irreducible. In an odd dimension their product is `chirality` times 1 or i: by default 1 in 3, 7 and 11."""
    half = dimension // 2
    gammas = [kron(*[Z] * n, pauli, *[ONE] * (half - n - 1)) for n in range(half) for pauli in (X, 1j * E)]
    gammas = [*gammas, kron(*[Z] * half)][:dimension]
    gammas = [1j * gamma if axis in timelike else gamma for axis, gamma in enumerate(gammas)]
    if dimension % 2 and reduce(np.matmul, gammas)[0, 0] * chirality not in (1, 1j):
        gammas[-1] = -gammas[-1]
    return gammas


@cache
def matrix(kind, indices, dimension, timelike=(0,), chirality=1):
    """`kind` is "G" for Dirac, or the height of the left index of a chiral γ_(k) or γ̄_(k)."""
    if kind == "G":
        gammas = dirac_gammas(dimension, timelike, chirality)
        return reduce(np.matmul, [gammas[i] for i in indices], np.eye(2 ** (dimension // 2)))
    return reduce(np.matmul, [chiral_gammas()[(n + (kind == UPPER)) % 2][i] for n, i in enumerate(indices)], np.eye(16))


class World:
    """Random components. `kinds` maps a name to "form", "tensor", "symmetric" or "riemann", and `spinors` maps one
    to (height, whether it anticommutes)."""

    timelike, orientation, chirality = (0,), 1, 1

    def __init__(self, dimension=10, kinds=None, spinors=None):
        self.dimension, self.kinds, self.spinors = dimension, kinds or {}, spinors or {}

    def number(self, *key):
        return random.Random(repr(key)).choice([-3, -2, -1, 1, 2, 3])

    def tensor(self, name, indices):
        kind = self.kinds.get(name, "form")
        if name == "Epsilon":
            return self.orientation * parity(indices)
        if kind == "riemann":  # the Kulkarni-Nomizu square of a symmetric tensor, summed over two of them
            a, b, c, d = indices

            def h(n, *pair):
                return self.number(name, n, *sorted(pair))

            return sum(h(n, a, c) * h(n, b, d) - h(n, a, d) * h(n, b, c) for n in range(2))
        if kind == "tensor":
            return self.number(name, *indices)
        return self.number(name, *sorted(indices)) * (parity(indices) if kind == "form" else 1)

    def spinor(self, name, copy, indices):
        return parity(indices) * np.array([self.number(name, copy, n, *sorted(indices)) for n in range(16)])


def split(text, separators):
    """Cut at separators outside brackets. Each piece keeps the separator before it."""
    depth, cuts = 0, [0]
    for place, character in enumerate(text):
        depth += (character in "([") - (character in ")]")
        if not depth and place and text.startswith(separators, place) and text[place - 1] != "*":
            cuts.append(place)
    return [text[start:end] for start, end in zip(cuts, [*cuts[1:], None])]


def read_atom(text):
    name, *lists = re.fullmatch(r"(\w+)(?:\[([\w,]*)\])?(?:\[([\w,]*)\])?", text).groups()
    return name, *[tuple(filter(None, (inside or "").split(","))) for inside in lists]


class Term:
    """Factors as (function of component values, vector indices, whether antisymmetric, spinor indices)."""

    def __init__(self, text, world):
        self.world, self.coefficient, self.phase = world, Fraction(-1 if text.lstrip().startswith("-") else 1), 1
        self.factors, self.fermions, self.links = [], [], 0
        for piece in split(text.lstrip(" +-"), " "):
            self.include(piece.strip())

    def include(self, text):
        if re.fullmatch(r"[\d/]+", text):
            self.coefficient *= Fraction(text)
        elif text == "I":
            self.phase *= 1j
        elif text.startswith("Tr["):
            self.links += 1
            self.chain(text[3:-1], (f"t{self.links}",) * 2)
        elif text.startswith("("):
            inside, _, ends = text[1:].partition(")")
            self.chain(inside, tuple(ends[1:-1].split(",")) if ends else ("<", ">"))
        elif "**" in text:
            self.chain(text, ("<", ">"))
        else:
            self.atom(*read_atom(text))

    def atom(self, name, indices, ends):
        world = self.world
        if name == "Delta" or (name in world.spinors and indices and indices[0] > "z"):
            name, indices, ends = name.replace("Delta", "S"), (), indices
        if name in ("S", "SB", "G") or name in world.spinors:
            self.chain(f"{name}[{','.join(indices)}]", ends or ("<", ">"))
        elif name == "Eta":
            self.factors.append((lambda v: metric(v[0], world.timelike) * (v[0] == v[1]), indices, False, ()))
        else:
            self.factors.append((lambda v: world.tensor(name, v), indices, world.kinds.get(name, "form") == "form", ()))

    def chain(self, text, ends):
        """The first odd matrix or spinor fixes every height, and even S are turned over where they must be."""
        world, links = self.world, [read_atom(link)[:2] for link in text.split("**")]
        spinors = [name in world.spinors for name, _ in links]
        is_dirac = not any(spinors) and links[0][0] == "G"

        def heights(first):
            """Of the index to the left of each factor, and of the last one's right index."""
            row = [first]
            for place, (name, indices) in enumerate(links):
                own = world.spinors[name][0] if spinors[place] else {"S": LOWER, "SB": UPPER}.get(name)
                if (spinors[place] or (own and len(indices) % 2)) and row[-1] != own:
                    return None
                row.append(-row[-1] if spinors[place] or len(indices) % 2 else row[-1])
            return [*row[:-1], -row[-1]]

        row = heights(LOWER) or heights(UPPER)
        if not any(spinors) and ends == ("<", ">") and (row[0], row[-1]) == (UPPER, LOWER):
            ends = (">", "<")
        elif not any(spinors) and len(links) > 1 and (row[0], row[-1]) == (UPPER, LOWER):
            ends = ends[::-1]
        names = [ends[0], *[f"l{self.links + n}" for n in range(1, len(links))], ends[0 if any(spinors) else 1]]
        self.links += len(links)
        for place, (name, indices) in enumerate(links):
            if spinors[place]:
                self.spinor(name, indices, names[place or 1])
                continue
            kind = "G" if is_dirac else row[place]
            turned = name == "S" and len(indices) % 2 == 0 and kind == UPPER
            sign = -1 if name == "SB" and len(indices) <= 5 else 1

            def entries(values, kind=LOWER if turned else kind, sign=sign):
                own = matrix(kind, tuple(sorted(values)), world.dimension, world.timelike, world.chirality)
                return sign * parity(values) * own

            self.factors.append((entries, indices, True, tuple(names[place : place + 2])[:: -1 if turned else 1]))

    def spinor(self, name, indices, end):
        if self.world.spinors[name][1]:
            self.fermions.append((name, len(self.factors)))
        self.factors.append(((name, 0), indices, True, (end,)))

    def evaluate(self, components):
        """n copies of an anticommuting spinor are n commuting ones, dealt out in every order with its sign."""
        slots = sorted(self.fermions)
        names = sorted({name for name, _ in slots})
        total = 0
        for copies in product(*[permutations(range(sum(n == name for n, _ in slots))) for name in names]):
            dealt = dict(zip([place for _, place in slots], [(n, c) for n, own in zip(names, copies) for c in own]))
            total = total + parity([dealt[place] for place in sorted(dealt)]) * self.contract(components, dealt)
        return total * self.phase

    def contract(self, components, dealt):
        holders = {}
        for place, (_, indices, _, _) in enumerate(self.factors):
            for index in indices:
                if not index.isdigit():
                    holders.setdefault(index, []).append(place)
        bundles = {}
        for index, places in holders.items():
            if len(places) == 2:
                together = places[0] != places[1] and all(self.factors[place][2] for place in places)
                bundles.setdefault(tuple(places) if together else index, []).append(index)
        operands, weight = [np.ones(()), []], 1
        for names in bundles.values():
            subsets = list(combinations(range(self.world.dimension), len(names)))
            raising = [(-1.0) ** len(set(subset) & set(self.world.timelike)) for subset in subsets]
            operands += [np.array(raising), [names[0]]]
            weight *= factorial(len(names))
        for place, factor in enumerate(self.factors):
            own = [names for names in bundles.values() if place in holders[names[0]]]
            array = self.array(factor, dealt.get(place), own, components)
            operands += [array, [*(names[0] for names in own), *("spinor " + end for end in factor[3])]]
        ends = [end for factor in self.factors for end in factor[3]]
        free = ["spinor " + end for end in sorted(ends) if ends.count(end) == 1]
        if any(not array.any() for array in operands[::2]):
            return 0
        return weight * opt_einsum.contract(*operands, free, optimize="greedy")

    def array(self, factor, dealt, bundles, components):
        entries, indices, antisymmetric, _ = factor
        if isinstance(entries, tuple):
            name, copy = dealt or entries

            def entries(values):
                return self.world.spinor(name, copy, values)

        choices = [list(combinations(range(self.world.dimension), len(names))) for names in bundles]
        found = {}
        for chosen in product(*map(enumerate, choices)):
            fixed = {name: v for names, (_, subset) in zip(bundles, chosen) for name, v in zip(names, subset)}
            values = tuple(int(i) if i.isdigit() else fixed.get(i, components.get(i)) for i in indices)
            if not antisymmetric or len(set(values)) == len(values):
                found[tuple(number for number, _ in chosen)] = entries(values)
        sample = np.asarray(next(iter(found.values()), 0))
        array = np.zeros((*map(len, choices), *sample.shape), complex if self.world.dimension != 10 else sample.dtype)
        if any(np.iscomplexobj(entry) for entry in found.values()):
            array = array.astype(complex)
        for key, entry in found.items():
            array[key] = entry
        return array.astype(float) if array.dtype.kind == "i" else array


def difference(left, right, world, components, term_type=Term):
    """A multiple of left − right, with these values of the free vector indices."""
    terms = [(term_type(t, world), s) for text, s in ((left, 1), (right, -1)) for t in split(text, (" + ", " - "))]
    common = lcm(*[term.coefficient.denominator for term, _ in terms])
    parts = [term.evaluate(components) * float(term.coefficient * common * sign) for term, sign in terms]
    assert all(np.abs(part).max() < 2**52 for part in parts), "too large to be exact"
    size = max((np.shape(part) for part in parts), key=len)
    return sum(part * np.eye(size[0]) if size and not np.ndim(part) and part else part for part in parts)
