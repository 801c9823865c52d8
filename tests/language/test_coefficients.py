"""Coefficient, and the ways to write one."""

import re
from fractions import Fraction

import explicit
import numpy as np
import products
from dialogue import converse
from printed import terms_of
from seeds import seeded, session_in

from sigma_nb import Session, SigmaError


def test_powers_of_symbols():
    converse(
        """
        > x = (1 + m)^3 (1 + y) G[a]/m; {Coefficient[x, m, -1], Coefficient[x, m^2], Coefficient[x, m y]}
        {(1 + y) G[a], (1 + y) G[a], 3 G[a]}
        > {Coefficient[Sqrt[2] m + Sqrt[m], m], Coefficient[c[1] + 2 c[2], {c[1], c[2]}], Coefficient[1 + m, m, 0]}
        {Sqrt[2], {1, 2}, 1}
        > Coefficient[1/(1 + m), m]
        Error: no sum of powers of m
        > Coefficient[x, Ten]
        Error: this is a number
        """
    )


def test_structures():
    converse(
        """
        > Declare[{k, p}, Vector]; Declare[T, Tensor[2]]; Declare[{θ, χ}, Spinor[Upper]]; x = G[a]**G[b,c];
        > {Coefficient[x, G[c]], Coefficient[x, Eta[a,c]], Coefficient[x, G[c,b,a]], Coefficient[x, G[a,b]]}
        {Eta[a,b], -G[b], -1, 0}
        > y = T[m,n] G[m]**G[n] (1 + k[c] p[c])^2; Coefficient[y, G[]] == T[a,a] (1 + k[c] p[c])^2
        True
        > Coefficient[Coefficient[y, k[a] p[a]], G[a,b]]
        T[a,b] - T[b,a]
        > Coefficient[3 (θ**G[a]**χ) (θ**G[a,b,c]**θ), χ**G[m]**θ] == -3 θ**G[m,b,c]**θ
        True
        > Coefficient[k[a] k[b] T[a,b], k[m]]
        Error: more than once
        > Coefficient[G[a]**θ, θ]
        Error: inside a chain
        > Coefficient[x, G[a]**G[b]]
        Error: one term
        """
    )


def _check_factor_of_a_term(random, text, free, dimension):
    """A factor of one printed term, times its coefficient in that term, is the term on explicit matrices."""
    session = session_in(dimension)
    terms = list(session.run(text))
    if not terms:
        return
    term = str(random.choice(terms))
    factors = [factor for factor in terms_of(term)[0][1] if "[" in factor or "**" in factor]
    if not factors:
        return
    factor = random.choice(factors)
    try:
        found = session.run(f"Z = Coefficient[{term}, {factor}]")
    except SigmaError as error:
        assert "more than once" in error.cause, (term, factor)
        return
    assert found or "Eta" in term, (term, factor)
    back = str(session.run(f"Z ({factor})"))
    for values in products.components(random, free, term, dimension):
        assert not np.any(explicit.difference(term, back, products.world(dimension), values)), (term, factor)


@seeded(60)
def test_a_coefficient_times_its_structure_against_matrices(random):
    tensors = random.sample(["H", "B", "K", "T", "M", "R"], 2)
    _check_factor_of_a_term(random, *products.chain(random, 4, dirac=True, tensors=tensors, most_free=4), 4)


@seeded(40)
def test_signs_of_anticommuting_spinors_against_matrices(random):
    factors, free = products.bilinears(random)
    _check_factor_of_a_term(random, " ".join(factors), free, 10)


def test_arrangements():
    converse(
        """
        > Factor[{(x^2 - 1)/(2 y^2 - 2 y) G[a], x^2 + 2 x y + y^2, 2 x + 2, 1 - x, Sqrt[2] (x^2 - 1)}]
        {(-1 + x) (1 + x)/(2 y (-1 + y)) G[a], (x + y)^2, 2 (1 + x), 1 - x, Sqrt[2] (-1 + x) (1 + x)}
        > f = Factor[x^2 - 1]; {2 f G[a], Expand[f], Together[x/2 + y/3]}
        {2 (-1 + x) (1 + x) G[a], -1 + x^2, 1/6 (3 x + 2 y)}
        > Collect[(1 + m) (y^2 - 1), m, Factor]
        (-1 + y) (1 + y) + (-1 + y) (1 + y) m
        > Apart[x^2/(x - y), x]
        x + y + y^2/(x - y)
        """
    )


def test_arrangements_show_in_latex_and_in_long_sums():
    session = converse("> Clear[Ten]; x = Factor[G[m,n]**G[a]**G[m,n]]")
    assert str(session.run("TeXForm[x]")) == r"-(D - 1)\,(D - 4)\,\Gamma_{a}"
    assert session.run("x").unicode() == "−(D − 1) (D − 4) Γ_a"
    assert str(session.run("TeXForm[Collect[(1 + m) (1 + y), m]]")) == r"1 + y + (y + 1)\,m"
    long = session.run("Factor[(y^2 - 1) G[a,b,c,d]**G[e,f,g,h]]")
    assert str(long).count("(-1 + y) (1 + y)") == len(long) == 209


def _number(text, point):
    """Python's own arithmetic on the printed text."""
    python = re.sub(r"(?<=[\w)]) (?=[\w(])", "*", text).replace("^", "**")
    return eval(re.sub(r"\d+", r"Fraction(\g<0>)", python), {"Fraction": Fraction, **point})


@seeded(30)
def test_every_arrangement_has_the_value_of_what_was_typed(random):
    def polynomial():
        terms = [
            f"{random.randint(1, 5)}/{random.randint(1, 3)} {random.choice(['1', 'x', 'y', 'x^2', 'x y'])}"
            for _ in "ab"
        ]
        return f"({random.choice(('', '-'))}{terms[0]} {random.choice('+-')} 7 {terms[1]})"

    def product(most):
        return " ".join(f"{polynomial()}^{random.randint(1, 2)}" for _ in range(random.randint(1, most)))

    text = f"{product(3)}/({product(2)})" if random.random() < 0.7 else product(3)
    session, point = Session(cache=False), {"x": Fraction(101, 13), "y": Fraction(-97, 31)}
    for form in ("Factor[#]", "Together[#]", "Apart[#]", "Apart[#, x]", "Collect[#, x]", "Collect[#, {y, x}, Factor]"):
        printed = str(session.run(form.replace("#", text)))
        assert _number(printed, point) == _number(text, point), (form, text)
        assert session.run(f"{printed} == {text}")
