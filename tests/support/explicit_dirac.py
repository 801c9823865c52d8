"""Dirac and Majorana spinors, γ5 and C on explicit matrices, in any convention. It shares no code with the package."""

import re
from fractions import Fraction
from functools import cache, reduce
from typing import NamedTuple

import explicit
import numpy as np

METRICS = "MostlyPlus", "MostlyMinus", "Euclidean"


class Spinor(NamedTuple):
    is_majorana: bool
    anticommutes: bool
    chirality: int = 0
    rank: int = 0

    def declaration(self, name):
        words = ["Majorana" if self.is_majorana else "Dirac", *["Commuting"] * (not self.anticommutes)]
        words += {0: [], 1: ["Right"], -1: ["Left"]}[self.chirality] + ["Vector"] * self.rank
        return f"Declare[{name}, {', '.join(words)}]"


class World(explicit.World):
    def __init__(self, dimension, metric, clifford, orientation, chirality, declared=None):
        super().__init__(dimension)
        self.settings = (
            f"Metric -> {metric}, Clifford -> {clifford}, Orientation -> {orientation}, Chirality -> {chirality}"
        )
        self.timelike = dict(zip(METRICS, [(0,), tuple(range(1, dimension)), ()]))[metric]
        self.imaginary = tuple(axis for axis in range(dimension) if (axis in self.timelike) == (clifford > 0))
        self.orientation, self.chirality, self.declared = orientation, chirality, declared or {}
        self.size = 2 ** (dimension // 2)

    @property
    def setup(self):
        declarations = [spinor.declaration(name) for name, spinor in self.declared.items()]
        return "; ".join(
            [f"Ten = {self.dimension}", f"Conventions[{self.settings}]", "Declare[{K, P}, Vector]", *declarations]
        )

    def gamma(self, indices):
        return explicit.matrix("G", indices, self.dimension, self.imaginary, self.chirality)

    @property
    def gamma5(self):
        volume = self.gamma(tuple(range(self.dimension)))
        return self.chirality * volume / (1 if (volume @ volume)[0, 0] == 1 else 1j)

    @property
    def conjugation(self):
        return _conjugation(self.dimension, self.imaginary, self.chirality)

    def spinor(self, name, copy, indices):
        array = np.array([self.number(name, copy, n, *indices) for n in range(self.size)])
        chirality = self.declared[name.removeprefix("Bar")].chirality
        if not chirality:
            return array
        return (
            array - chirality * array @ self.gamma5
            if name.startswith("Bar")
            else array + chirality * self.gamma5 @ array
        )


@cache
def _conjugation(dimension, imaginary, chirality):
    """The product of Γ's with the symmetries that the manual promises."""
    gammas, symmetry = explicit.dirac_gammas(dimension, imaginary, chirality), 1 if dimension % 8 < 2 else -1
    for sign in (1, -1):
        c = reduce(np.matmul, [gamma for gamma in gammas if (sign * gamma == gamma.T).all()], np.eye(len(gammas[0])))
        if (symmetry * c == c.T).all() and all((c @ gamma == (c @ gamma).T).all() for gamma in gammas):
            return c
    raise AssertionError(f"no C in {dimension} dimensions")


class Term(explicit.Term):
    def include(self, text):
        if complex_number := re.fullmatch(r"\((-?[\d/]+) ([-+]) ([\d/]+ )?I\)", text):
            real, imaginary = (
                Fraction(complex_number[1]),
                Fraction(complex_number[2] + (complex_number[3] or "1").strip()),
            )
            common = real.denominator * imaginary.denominator
            self.coefficient /= common
            self.phase *= complex(real * common, imaginary * common)
        else:
            super().include(re.sub(r"Bar\[(\w+(?:\[[\w,]*\])?)\]", r"Bar\1", text))

    def atom(self, name, indices, ends):
        spinor = self.world.declared.get(name.removeprefix("Bar"))
        if spinor and indices and not spinor.rank:
            indices, ends = (), indices
        if spinor or name in ("G", "CG", "GC", "G5", "PL", "PR"):
            self.chain(f"{name}[{','.join(indices)}]", ends or ("<", ">"))
        else:
            super().atom(name, indices, ends)

    def chain(self, text, ends):
        world, links = self.world, [explicit.read_atom(link)[:2] for link in text.split("**")]
        spinors = [world.declared.get(name.removeprefix("Bar")) for name, _ in links]
        names = [ends[0], *[f"l{self.links + n}" for n in range(1, len(links))], ends[0 if any(spinors) else 1]]
        self.links += len(links) + 1
        for place, (name, indices) in enumerate(links):
            if not spinors[place]:
                self.factors.append((self.entries(name), indices, True, tuple(names[place : place + 2])))
                continue
            end = names[place or 1]
            if name.startswith("Bar") and spinors[place].is_majorana:
                name, end, outer = name.removeprefix("Bar"), f"c{self.links}", end
                self.factors.append((self.entries("CG"), (), True, (end, outer)))
            if spinors[place].anticommutes:
                self.fermions.append((name, len(self.factors)))
            self.factors.append(((name, 0), indices, True, (end,)))

    def entries(self, name):
        world, unit = self.world, np.eye(self.world.size)
        if name in ("PL", "PR"):
            self.coefficient /= 2
            return lambda _: unit + world.gamma5 * (1 if name == "PR" else -1)
        if name == "G5":
            return lambda _: world.gamma5
        left = world.conjugation if name == "CG" else None
        right = world.conjugation.conj().T if name == "GC" else None

        def entries(values):
            gamma = explicit.parity(values) * world.gamma(tuple(sorted(values)))
            return gamma if name == "G" else left @ gamma if name == "CG" else gamma @ right

        return entries


def are_equal(left, right, world, components):
    return not np.any(explicit.difference(left, right, world, components, Term))
