"""Random components for explicit.py that obey a declaration's constraints. This shares no code with the package."""

from functools import cache

import numpy as np
from explicit import UPPER, World, chiral_gammas, metric, parity

DECLARATIONS = """
Declare[F, Form[5], SelfDual]; Declare[A, Form[5], AntiSelfDual]; Declare[N, Tensor[2], Symmetric, Traceless]
Declare[C, Weyl]; Declare[λ, Spinor[Upper], Pure]; Declare[Ψ, Spinor[Upper], Vector, GammaTraceless]
Declare[θ, Spinor[Upper]]; Declare[ξ, Spinor[Lower]]
"""
AXES = range(10)


def eta(a, b):
    return metric(a) * (a == b)


class ConstrainedWorld(World):
    """Each projection is scaled so that its components stay integers."""

    def __init__(self):
        spinors = {"λ": (UPPER, False), "Ψ": (UPPER, True), "θ": (UPPER, True), "ξ": (-UPPER, True)}
        super().__init__(10, {"N": "symmetric", "C": "riemann"}, spinors)
        self.number, self.ricci, self.spinor = cache(self.number), cache(self.ricci), cache(self.spinor)

    def tensor(self, name, indices):
        free = super().tensor
        if name == "N":
            return 10 * free(name, indices) - eta(*indices) * sum(metric(a) * free(name, (a, a)) for a in AXES)
        if name == "C":
            return self.weyl(*indices)
        if name in ("F", "A"):
            others = tuple(axis for axis in AXES if axis not in indices)
            dual = parity(indices + others) * (-1 if 0 in others else 1) * free(name, others)
            return free(name, indices) + (dual if name == "F" else -dual)
        return free(name, indices)

    def ricci(self, a, b):
        return sum(metric(c) * World.tensor(self, "C", (c, a, c, b)) for c in AXES)

    def weyl(self, a, b, c, d):
        ricci, scalar = self.ricci, sum(metric(e) * self.ricci(e, e) for e in AXES)
        traces = eta(a, c) * ricci(b, d) - eta(a, d) * ricci(b, c) - eta(b, c) * ricci(a, d) + eta(b, d) * ricci(a, c)
        double_trace = scalar * (eta(a, c) * eta(b, d) - eta(a, d) * eta(b, c))
        return 72 * World.tensor(self, "C", (a, b, c, d)) - 9 * traces + double_trace

    def spinor(self, name, copy, indices):
        free, (gamma, bar) = super().spinor, chiral_gammas()
        if name == "Ψ":
            trace = sum(metric(a) * gamma[a] @ free(name, copy, (a,)) for a in AXES)
            return 10 * free(name, copy, indices) - bar[indices[0]] @ trace
        if name == "λ":
            # Four orthogonal null vectors annihilate their own product, which leaves a chiral spinor pure.
            # Two reflections then move it to a general place.
            nulls = [np.eye(10)[a] + 1j * np.eye(10)[a + 1] for a in (1, 3, 5, 7)]
            mirrors = [[self.number(name, n, a) for a in AXES] for n in range(2)]
            pure = free(name, copy, ())
            for place, vector in enumerate(nulls + mirrors):
                pure = np.tensordot(vector, bar if place % 2 else gamma, 1) @ pure
            return pure
        return free(name, copy, indices)
