"""Worked solutions: every step that is shown is true, and the steps that matter are shown."""

import re
from random import Random

import explicit
import numpy as np
import products
import pytest
from seeds import session_in
from shipped import EXERCISES, variants

from sigma_nb import Session
from sigma_nb.render.inputform import InputForm
from sigma_nb.teaching.exercise import Coefficients, pose

SETUP = """
Declare[{θ, ψ, χ, ε}, Spinor[Upper]]; Declare[λ, Spinor[Upper], Pure]; Declare[u, Spinor[Upper], Commuting]
Declare[{k, A}, Vector]; Declare[F, Form[2]]; Declare[P, Form[5], SelfDual]; Declare[R, Riemann]
Declare[T, Tensor[2], Symmetric, Traceless]; Declare[Ψ, Spinor[Upper], Vector, GammaTraceless]
"""
IN_PARTS = re.compile("For product|first factors|next part|Merge like")  # then a formula is not the whole product


def derived(text):
    *setup, question = text.split(";")
    session = Session(cache=False)
    session.run(SETUP + ";".join(setup))
    return session, session.run(f"Steps[{question}]")


def equations(derivation):
    """Those of its formulas that are equations, as the two sides."""
    rows = [row for row in derivation.passages if row.left is not None and not row.more]
    return [(InputForm().terms(row.left), InputForm().terms(row.terms)) for row in rows]


def assert_true(session, derivation, solution=None):
    """The equations for the unknowns hold at the solution, and all the others for any value of them."""
    assert not re.search("cannot be shown|too many terms", str(derivation))
    for left, right in equations(derivation):
        is_scalar = solution and "[" not in left + right
        assert session.run(f"({left} == {right}) /. {solution}" if is_scalar else f"{left} == {right}"), (left, right)


def assert_true_on_matrices(derivation, world):
    """Gives the number of equations that tests/support/explicit.py can read."""
    random, checked = Random(1), 0
    for left, right in equations(derivation):
        if "[" in left and not re.search(r"Symmetrize|Ten|\bG\[\]|\b[xy]\b|\(G\[\w\]\*\*λ\)", left + right):
            first = explicit.split(left, (" + ", " - "))[0]
            names = re.findall(r"(?<=[\[,])[a-z](?=[,\]])", first)
            free = [name for name in names if names.count(name) == 1]
            for repeats in (1, 2):  # with all indices different, and with equal ones
                axes = random.sample(range(world.dimension), world.dimension) * len(free)
                values = {name: axes[place % -(-len(free) // repeats)] for place, name in enumerate(free)}
                assert not np.any(explicit.difference(left, right, world, values)), (left, right, values)
            checked += 1
    return checked


@pytest.mark.parametrize("name", EXERCISES)
def test_every_step_of_a_shipped_solution_is_true(name):
    for question in variants(EXERCISES[name][0].question):
        exercise = pose(question)
        derivation, typed = exercise.steps()
        assert_true(exercise.session, derivation, exercise.solution if isinstance(exercise, Coefficients) else None)
        assert equations(derivation) and "No matrices" not in str(derivation)
        assert "explicit components" not in str(derivation), "that is no derivation"
        assert len(str(derivation)) < 6000
        assert exercise.check(str(typed).split("  ")[1]).verdict == "correct"


@pytest.mark.parametrize(
    "name",
    [
        "2-paper:double-contraction",
        "4-chirality:chirality",
        "4-chirality:dual-seven",
        "4-chirality:dual-five",
        "5-fierz:theta-square",
        "5-fierz:three-three",
        "6-super-yang-mills:parameters",
    ],
)
def test_shipped_solutions_hold_on_explicit_matrices(name):
    derivation, _ = pose(next(variants(EXERCISES[name][0].question))).steps()
    assert assert_true_on_matrices(derivation, explicit.World(spinors=dict.fromkeys("θεξ", (1, True))))


def _random_product(random):
    dimension = random.choice((3, 4, 6, 10))
    kind = random.randrange(7)
    if kind < 3:
        tensors = random.sample(["H", "K", "M", "Eta", "Epsilon"], random.randint(0, 2))
        options = {"trace": kind == 2, "components": random.choice((0, 0, 0.5, 1)), "most_free": 4}
        return dimension, products.chain(random, dimension, dirac=True, tensors=tensors, **options)[0]
    if kind < 5:
        tensors = random.sample(["B", "Epsilon"], random.randint(0, 1))
        return 10, products.chain(random, tensors=tensors, trace=kind == 4, most_free=4)[0]
    return 10, products.indexed(random)[0] if kind == 5 else " ".join(products.bilinears(random)[0])


@pytest.mark.parametrize("seed", [*range(60), 61, 134])
def test_every_step_of_a_random_product_is_true(seed):
    dimension, text = _random_product(Random(seed))
    session = session_in(dimension)
    derivation = session.run(f"Steps[{text}]")
    assert_true(session, derivation)
    running = [row for row in derivation.passages if row.terms is not None and row.left is None and not row.more]
    start, *later = [InputForm().terms(row.terms) for row in running]
    for formula in () if IN_PARTS.search(str(derivation)) else later[:-1]:
        assert session.run(f"{formula} == {start}"), formula
    assert derivation.passages[-1].more or session.run(f"{[start, *later][-1]} == {text}")


@pytest.mark.parametrize("heads", ["GGG", "SBS", "BSB", "SSB", "SSS"])
def test_the_counting_gives_the_factor_of_a_sandwich(heads):
    session, checked = Session(cache=False), 0
    for outer, inner in ((1, 1), (1, 2), (2, 1), (2, 3), (3, 2), (3, 3), (3, 4), (4, 2), (1, 7)):
        first, middle, last = (
            f"{head.replace('B', 'SB')}[{','.join(indices)}]"
            for head, indices in zip(heads, ("pqrs"[:outer], "abcdefg"[:inner], "pqrs"[:outer][::-1]))
        )
        if heads == "GGG" or (outer % 2, inner % 2) in {"SSB": [(1, 0)], "SSS": [(0, 0), (0, 1)]}.get(heads, [(1, 1)]):
            derivation = session.run(f"Steps[{first}**{middle}**{last}]")
            (factor,) = re.findall(r"the factor is (-?\d+)", str(derivation))
            assert int(factor) == session.run("% + 0").terms[0].coefficient
            checked += 1
    assert checked


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("G[m,n]**G[m,n,a,b]", "8 times 7 for rank 2; reversing"),
        ("Clear[Ten]; G[m,a]**G[m,b]", "-2 + Ten for rank 2 and -1 + Ten for rank 0"),
        ("θ**G[a]**G[b]**G[c]**θ", "3 terms like this one vanish, because the matrix is symmetric and θ anticommutes"),
        ("u**G[a]**G[b,c]**u", "the matrix is antisymmetric and u commutes"),
        ("λ**G[a]**G[b,c]**λ", "λ is pure"),
        ("G[a]**Ψ[a]", "Ψ is gamma-traceless"),
        ("T[a,b] G[a]**G[b]", "T is traceless"),
        ("R[a,b,c,d] G[a,b]**G[c,d]", "R obeys the cyclic identity"),
        ("F[a,b] k[a] k[b]", "equal to minus itself"),
        ("G[a,a]", "holds one of them twice"),
        ("Ten = 2; G[a,b,c]", "cannot all differ in 2 dimensions"),
        ("P[a,b,c,d,e] S[a,b,c,d,e]", "an odd permutation"),
        ("Eta[a,b] G[b]", "A metric renames"),
        ("Tr[G[a,b]]", "traceless"),
        ("Symmetrize[{}, G[a]]", "No matrices"),
        ("Ten = 4; Epsilon[a,b,c,d] Epsilon[a,b,e,f]", "determinant"),
        ("Ten = 5; Epsilon[a,b,c,d,e] G[d,e]", "Duality"),
        ("Ten = 3; Tr[G[a]**G[b]**G[c]]", "top rank"),
        ("Ten = 4; G[0,1,2,3]**G[a]", "every number as an index"),
        ("G[0,2]**G[0,1]**G[3]", "squares multiply to -1"),
        ("Symmetrize[{a,b}, G[a]**G[b]]", "so it cancels:\n    G[a,b]"),
        ("Simplify[R[a,b,c,d] + R[a,c,d,b] + R[a,d,b,c]]", "not independent"),
        ("Fierz[(θ**G[a]**ψ) (χ**G[a]**ε), {θ,χ}]", "At rank 5"),
        ("k[m] ψ**G[m]**χ /. χ :> F[a,b] G[a,b]**ε", "F[a,b] k[c] (ε**G[a,b]**G[c]**ψ)"),
        (
            "Vary[F[m,n] F[m,n] + A[m] A[m], {F[m_,n_] :> k[m] A[n] - k[n] A[m], A -> k}]",
            "A contributes\n    2 A[a] k[a]",
        ),
        ("Symmetrize[{α,β,γ}, S[a][α,β] S[a][γ,δ]] == 0", "The left side becomes\n    0\nSo the equation is True."),
    ],
)
def test_each_kind_of_step_is_named(text, said):
    session, derivation = derived(text)
    assert said in str(derivation)
    assert_true(session, derivation)
    if "==" not in text:
        assert session.run(f"Steps[{text.split(';')[-1]}] == ({text.split(';')[-1]})")


@pytest.mark.parametrize("dimension", [3, 4, 6])
def test_a_fierz_identity_of_dirac_matrices_is_derived_in_any_dimension(dimension):
    ranks = range((dimension // 2 if dimension % 2 else dimension) + 1)
    terms = [f"c{rank} G[{(own := ','.join('abcdef'[:rank]))}][α,δ] G[{own}][γ,β]" for rank in ranks]
    exercise = pose(f"Ten = {dimension}; G[a][α,β] G[a][γ,δ] == {' + '.join(terms)}")
    derivation, _ = exercise.steps()
    assert "completeness" in str(derivation) and "explicit components" not in str(derivation)
    assert_true(exercise.session, derivation, exercise.solution)


def test_what_only_explicit_components_show_is_said_to_rest_on_them():
    exercise = pose("Declare[R, Riemann]; R[a,b,c,d] R[a,c,b,d] == x R[a,b,c,d] R[a,b,c,d]")
    derivation, _ = exercise.steps()
    assert "explicit components" in str(derivation)
    assert_true(exercise.session, derivation, exercise.solution)


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("G[a]**G[b] == G[a,b]", "Compare the coefficients of Eta[a,b]:\n    1 == 0\nSo the equation is False."),
        ("Solve[G[a]**G[b] == x G[a,b], x]", "So there is no solution."),
        ("Solve[Distinct[{a,b}, G[a]**G[b] == x G[a,b]], x]", "Solving gives\n    x == 1"),
        ("Solve[{G[a]**G[a] == x + y, x == y}, {x, y}]", "x == 5\n    y == 5"),
        ("q = (G[a]**G[a] == 10); q", "So the equation is True."),
    ],
)
def test_an_equation_ends_in_its_verdict(text, ending):
    assert str(derived(text)[1]).endswith(ending)


def test_numbered_matrices_show_no_vanishing_terms():
    for text in ("G[0,1,2,3,4,5,6,7,8,9]**G[1,2,3]**G[0,1,2,3,4,5,6,7,8,9]", "S[0,1,2,3]**S[1,2,3]**SB[0,2,a]"):
        shown = str(derived(text)[1])
        assert len(shown) < 1200 and not re.search(r"(\d),\1", shown)


def test_a_long_derivation_is_cut_short_and_keeps_its_result():
    session, derivation = derived("Fierz[S[a,b,c][α,β] S[d,e,f][γ,δ], {α,γ}]")
    assert len(derivation._repr_mimebundle_()["text/latex"]) < 60_000
    assert session.run("% == S[a,b,c][α,β] S[d,e,f][γ,δ]")


def test_names_stay_text_and_remarks_fit_the_page():
    _, derivation = derived("Symmetrize[{$1[6], b}, G[$1[6]]**G[b]]")
    texts = re.findall(r"\\text\{([^}]*)\}", derivation.latex())
    assert texts and all(len(text) <= 80 and not set(text) & set("$%&#_^\\") for text in texts)
