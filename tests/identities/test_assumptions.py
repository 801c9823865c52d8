"""Assume and Assuming: what is put in, what follows, and what is refused."""

from random import Random

import numpy as np
import pytest
from dialogue import converse, notes
from explicit_dirac import Spinor, World, are_equal
from four_dimensions import course

from sigma_nb import Session, SigmaError

ON_SHELL = "Assume[p.p == m^2, q.q == m^2, Slash[p]**u == m u, Bar[v]**Slash[q] == m Bar[v]]"
MANDELSTAM = (
    "Assume[p.p == 0, q.q == 0, k.k == 0, l.l == 0, p.q == s/2, k.l == s/2]; "
    "Assume[p.k == t/2, q.l == t/2, p.l == r/2, q.k == r/2]"
)


class OnShell(World):
    """K and P have the square 9, with K̸ ψ = 3 ψ and χ̄ P̸ = 3 χ̄. `solution` picks the components."""

    MOMENTA = (5, 4, 0, 0), (5, 0, 0, -4), (6, 5, 1, -1), (7, 2, 0, 6), (6, -3, 3, 3)

    def __init__(self, solution):
        super().__init__(4, "MostlyMinus", 1, -1, 1, dict.fromkeys("ψχ", Spinor(False, False)))
        self.solution, self.momenta = solution, dict(zip("KP", Random(solution).sample(self.MOMENTA, 2)))

    def tensor(self, name, indices):
        return self.momenta[name][indices[0]] if name in self.momenta else super().tensor(name, indices)

    def spinor(self, name, copy, indices):
        free, momentum = super().spinor(name, self.solution, indices), self.momenta["K" if name == "ψ" else "P"]
        slash = sum(sign * momentum[n] * self.gamma((n,)) for n, sign in enumerate((1, -1, -1, -1))) + 3 * np.eye(4)
        return slash @ free if name == "ψ" else free @ slash


@pytest.mark.parametrize("seed", range(12))
def test_simplify_and_equality_agree_with_explicit_solutions(seed):
    random, worlds, session = Random(seed), list(map(OnShell, range(3))), Session(cache=False)
    session.run(f"{worlds[0].setup}; Assume[K.K == 9, P.P == 9, Slash[K]**ψ == 3 ψ, Bar[χ]**Slash[P] == 3 Bar[χ]]")
    links = random.sample(["G[b]", "G[c]", "G[a]", random.choice(["G5[]", "PL[]", "G[]"])], 4)
    text = f"{random.choice('KP')}[b] {random.choice('KP')}[c] (Bar[χ]**{'**'.join(links)}**ψ)"
    parts = [f"{name}[a] (Bar[χ]**{matrix}**ψ)" for name in "KP" for matrix in ("G[]", "G5[]")]
    parts += ["(Bar[χ]**G[a]**ψ)", "(Bar[χ]**G[a]**G5[]**ψ)"]

    def holds(left, right):
        return all(are_equal(left, right, world, {"a": axis}) for world in worlds for axis in range(4))

    simplified = str(session.run(f"Simplify[{text}]"))
    assert holds(text, simplified), (text, simplified)
    for right in (simplified, f"{simplified} + {random.choice(parts)}".removeprefix("0 + "), f"{text} + {text}"):
        assert bool(session.run(f"{text} == {right}")) == holds(text, right), (text, right)


def test_products_are_put_into_results_old_and_new():
    converse(
        """
        > old = {(p.p)^2 k[a], 1/(p.p - M^2)}; p.p = m^2
        > {old, Sqrt[4 p.p] == 2 Sqrt[m^2], Coefficient[p.p k[a], m^2], Tr[Slash[p]**Slash[p]]}
        {{m^4 k[a], -1/(M^2 - m^2)}, True, k[a], 4 m^2}
        > Assume[(p + k).(p + k) == s]; k.k = 0; {p.k, Assuming[p.q == p.k, 2 p.q], p.q}
        {1/2 s - 1/2 m^2, s - m^2, p[a] q[a]}
        > {Table[p.p, {m, 2}], (m = 3; p.p), (Clear[m]; p.p)}
        {{1, 4}, 9, m^2}
        > p.p = m^2; Clear[k]; Assume[]
        {p[a] p[a] == m^2}
        > Clear[Assume]; {p.p, Assume[]}
        {p[a] p[a], {}}
        """,
        course(),
    )


def test_assumptions_beside_ten_roots_and_each_other():
    session = converse(
        """
        > Clear[Ten]; l.l = Ten; Ten = 4; {l.l, q.q = k.k = 0, q.q + k.k}
        {4, 0, 0}
        > Assume[p.p == m^2, Slash[p]**u == m u]; {Slash[p]**u/Sqrt[2] == m u/Sqrt[2], Sqrt[m] Slash[p]**u == m^(3/2) u}
        {True, True}
        > Exp[I x] Slash[p]**u == m u
        False
        """,
        course(),
    )
    assert "ends with it" in session.run("Assuming[p.k == 0, Assume[p.q == 1]; 1]").warnings[0]


def test_an_identity_in_which_the_square_shows_only_after_a_fierz_rearrangement():
    converse(
        """
        > swapped = (Bar[u]**Slash[k]**PL[]**χ) (Bar[ψ]**Slash[k]**PL[]**v);
        > same := (Bar[u]**Slash[k]**PL[]**v) (Bar[ψ]**Slash[k]**PL[]**χ) == -swapped
        > {same, Assuming[k.k == 0, same], Assuming[k.k == 1, same]}
        {False, True, False}
        """,
        course(),
    )


def test_solve_and_relations_find_coefficients_in_the_assumed_symbols():
    session = converse(
        f"""
        > {ON_SHELL}
        > Solve[(p[a] + q[a]) Bar[v]**u == x Bar[v]**G[a]**u + y (q[b] - p[b]) Bar[v]**G[a,b]**u, {{x, y}}]
        {{{{x -> 2 m, y -> 1}}}}
        > Relations[{{Bar[v]**u, Bar[v]**Slash[p]**u, Bar[v]**G5[]**u}}]
        {{{{1, -1/m, 0}}}}
        > Simplify[Bar[v]**Slash[p - q]**G5[]**u]
        -2 m (Bar[v]**G5[]**u)
        > Solve[Slash[p]**u == m x u, m]
        Error: m is in an assumption
        """,
        course(),
    )
    session.run(ON_SHELL)
    assert notes(session, "Slash[p]**u == m u")[-1].endswith("assumed: p[a] p[a] == m^2, p[a] G[a]**u == m u")
    assert notes(session, "q.q == m^2")[-1].endswith("assumed: q[a] q[a] == m^2")
    assert "assumed" not in " ".join(notes(session, "Bar[v]**G5[]**u == -I Bar[v]**G[0,1,2,3]**u"))


def test_both_orientations_of_four_vectors_are_tried():
    """Their ε is ± a polynomial, and neither sign is an identity."""
    converse(
        f"""
        > {MANDELSTAM}; volume = Epsilon[a,b,c,d] p[a] q[b] k[c] l[d];
        > {{volume == 0, (r = -s - t; volume == 0), p[a] + q[a] + k[a] + l[a] == 0}}
        {{False, True, True}}
        > Clear[Assume]; Assume[p.p == 1, q.q == -1, k.k == -1, l.l == -1]
        > Assume[p.q == 0, p.k == 0, p.l == 0, q.k == 0, q.l == 0, k.l == 0]
        > volume = Epsilon[a,b,c,d] p[a] q[b] k[c] l[d];
        > {{volume == 1, volume == -1, p[a] p[b] - q[a] q[b] - k[a] k[b] - l[a] l[b] == Eta[a,b]}}
        {{False, False, True}}
        """,
        course(),
    )


def test_equations_for_tensors_and_in_a_general_dimension():
    converse("""
        > Ten = 4; Declare[R, Riemann]; Declare[{k, n}, Vector]; Declare[F, Form[2]]; Declare[{ψ, χ}, Majorana]
        > square := R[a,c,d,e] R[b,c,d,e] == Eta[a,b] R[f,c,d,e] R[f,c,d,e]/4
        > {square, Assuming[R[a,b,a,c] == 0, square]}
        {False, True}
        > Ten = 5; Assuming[R[a,b,a,c] == 0, square]
        False
        > Assume[n[2] == 0]; {Distinct[{a}, n[2] n[a] == 0], n[1] == 0}
        {True, False}
        > Clear[Ten]; Assume[k.k == 0, k[a] F[a,b] == 0, Slash[k]**ψ == 0]
        > {k[a] F[a,b] F[b,c] == 0, k[b] Bar[χ]**G[a,b]**ψ == -k[a] Bar[χ]**ψ, k[a] F[b,c] G[a,b,c] == 0}
        {True, True, False}
    """)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Assume[Slash[k]**u == 0]", r"force u to vanish: .* needs k\[a\] k\[a\] == 0"),
        ("Assume[k.k == 4, Slash[k]**u == 3 u]", "force u to vanish"),
        ("Assume[k.k == 1, Slash[k]**w == 0]", "force w to vanish"),
        ("Assume[k.k == 0, Slash[k]**u == 0, G5[]**u == u, G5[]**u == -u]", "force u to vanish"),
        ("Declare[F, Form[2]]; Assume[p[a] F[a,b] == 0, p[a] F[b,c] G[a,b,c] == 0]", "a value for p.p"),
        ("Assume[k[a] == 0]", "force k to vanish"),
        ("p.p = m^2; p.p = 0", r"contradicts p\[a\] p\[a\] == m\^2, unless m\^2 is 0; Clear\[Assume\]"),
        ("Assume[p.q == 1, p.k == 2, p.(q + k) == 4]", "contradicts"),
        ("Ten = 2; Assume[p.p == 1, q.q == 1, k.k == 1, p.q == 0, p.k == 0, q.k == 0]", "in 2 dimensions no vectors"),
        ("Assume[p[a] + q[a] == k[a]]", "use a rule"),
        ("Assume[Slash[k]**u == v]", "exactly one v"),
        ("Assume[Bar[ψ]**χ == 0]", "anticommutes"),
        ("Assume[(p.q)^2 == 1]", "what can be assumed"),
        ("Assume[m == 2]", "takes a value with ="),
        ("Assume[p.p == Sqrt[2]]", "a name of its own"),
        ("Assume[p.p]", "an equation"),
        ("k.k = 0; 1/k.k", "division by zero"),
        ("Assume[p.p == m, p.q == 1]; m = G[a]; 2 p.p", "has been given a value"),
        (f"{ON_SHELL}; Ten = 6; Slash[p]**u == m u", "assumed with another Ten"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(SigmaError, match=cause):
        course().run(text)
