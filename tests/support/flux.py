"""Polynomials in a three-form H times one Dirac matrix, on explicit components in ten dimensions.

H has few components that are not zero, since explicit.py would loop over 10⁸ values of the indices of a rank-8 matrix.
All entries are Gaussian integers far below 2⁵³, so the floating-point sums are exact.
"""

import random
import re
from collections import Counter
from itertools import combinations, permutations
from math import prod

import numpy as np
from explicit import matrix, metric, parity


def sparse_three_form(seed):
    rng = random.Random(seed)
    triples = rng.sample(list(combinations(range(10), 3)), 10)
    independent = {triple: rng.choice([-3, -2, -1, 1, 2, 3]) for triple in triples}
    return {order: parity(order) * value for triple, value in independent.items() for order in permutations(triple)}


def term_on_components(text, form):
    """A signed term such as "-6 H[a,b,c] H[a,b,d] G[c,d]", in which every index is summed."""
    sign, number = re.match(r"\s*([+-]?)\s*(\d*)", text).groups()
    held = re.findall(r"\w+", "".join(re.findall(r"G\[(.*?)]", text)))
    assignments = [({}, int(sign + (number or "1")))]
    for indices in re.findall(r"H\[(.*?)]", text):
        assignments = _joined(assignments, indices.split(","), form)
    weights = Counter()
    for values, weight in assignments:
        axes = [values[name] for name in held]
        if len(set(axes)) == len(axes):
            weights[tuple(sorted(axes))] += weight * parity(axes) * prod(map(metric, values.values()))
    return sum((weight * matrix("G", axes, 10) for axes, weight in weights.items()), np.zeros((32, 32)))


def _joined(assignments, names, form):
    """Extends each assignment of values to indices by every component of one more H that fits it."""
    known = [name for name in names if assignments and name in assignments[0][0]]
    fitting = {}
    for axes, value in form.items():
        new = dict(zip(names, axes))
        fitting.setdefault(tuple(new[name] for name in known), []).append((new, value))
    return [
        (values | new, weight * value)
        for values, weight in assignments
        for new, value in fitting.get(tuple(values[name] for name in known), [])
    ]
