"""Reads printed results as plain text, so that a test can take them apart without asking the package."""

import re
from itertools import permutations, product

from explicit import parity, split


def terms_of(text):
    """(sign, factors) for each term."""
    return [
        (-1 if "-" in term[:2] else 1, [factor.strip() for factor in split(term.lstrip(" +-"), " ")])
        for term in split(text, (" + ", " - "))
    ]


def written(terms):
    return "".join(f" {'-' if sign < 0 else '+'} {' '.join(factors)}" for sign, factors in terms).removeprefix(" + ")


def etas_of(text):
    return re.findall(r"Eta\[(\w+),(\w+)]", text)


def multiplied_out(text):
    """A flat sum, as explicit.py reads it: no sums in parentheses, no brackets, and no d[1] or Eta2."""
    return written(_flat_terms(re.sub(r"\bd\[(\d+)]", r"d\1", text).replace("Eta2", "Eta")))


def _flat_terms(text):
    for sign, factors in terms_of(text):
        for chosen in product(*map(_terms_in_factor, factors)):
            minuses = sum(own_sign < 0 for own_sign, _ in chosen)
            yield sign * (-1) ** minuses, [factor for _, own in chosen for factor in own]


def _terms_in_factor(factor):
    if bracket := re.fullmatch(r"(Anti)?Symmetrize\[{(.*?)}, (.*)]", factor):
        is_signed, names, inside = bracket[1], bracket[2].split(","), list(_flat_terms(bracket[3]))
        return [
            (sign * (parity(order) if is_signed else 1), [_renamed(each, names, order) for each in factors])
            for order in permutations(range(len(names)))
            for sign, factors in inside
        ]
    is_sum = factor.startswith("(") and " " in factor
    return list(_flat_terms(factor[1:-1])) if is_sum else [(1, [factor])]


def _renamed(factor, names, order):
    new = {name: names[place] for name, place in zip(names, order)}
    return re.sub(r"(?<=[\[,])\w+(?=[\],])", lambda index: new.get(index[0], index[0]), factor)
