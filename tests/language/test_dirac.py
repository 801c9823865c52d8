"""Conventions, γ5, Dirac and Majorana spinors and p.q, together with the rest of the notation."""

import pytest
from dialogue import converse, notes
from four_dimensions import SETUP, VALUES, course

from sigma_nb import Session, SigmaError
from sigma_nb.teaching.exercise import pose


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ψ**χ", "two columns stand side by side; write the first as a row"),
        ("Bar[u]**Bar[v]", "two rows"),
        ("ψ**G[a]", "a column stands on the left"),
        ("G[a]**Bar[ψ]", "a row stands on the right"),
        ("Bar[ψ]**CG[a]**χ", "after Bar.ψ. or a matrix, write G"),
        ("GC[a]**χ", "before a column or a matrix, write G"),
        ("u**Bar[v]", r"u\[α\] Bar\[v\]\[β\]"),
        ("u**(G[a]**G[a])**Bar[v]", "a column times a row"),
        ("Bar[u] + u", "this is a column spinor, beside a row spinor"),
        ("Bar[Bar[ψ]]", "a row already"),
        ("Bar[G[a]**u]", "complex conjugation"),
        ("Bar[I u]", "complex conjugation"),
        ("Bar[m]", "Bar takes a column"),
        ("S[a]", "Metric -> MostlyMinus, Orientation -> -1 is set; use G"),
        ("Ten = 11; PL[]", "odd dimension"),
        ("Clear[Ten]; G5[]", "symbolic Ten: a γ5 that anticommutes"),
        ("Clear[Ten]; Fierz[G[a][α,β] G[a][γ,δ], {α,δ}]", "numeric dimension"),
        ("Clear[Ten]; Dualize[G[a]]", "numeric dimension"),
        ("Ten = 7; CG[a]", "use Dirac spinors"),
        ("Ten = 6; ψ", "no Majorana spinor ψ with Ten = 6"),
        ("Ten = 5; w", "no Weyl spinor w"),
        ("Declare[x, Majorana, Left]", "only in 2, 10, 18"),
        ("Declare[x, Dirac, Weyl]", "write Left or Right"),
        ("Declare[x, Dirac, Majorana]", "contradictory"),
        ("Declare[x, Dirac, Left, Right]", "contradictory"),
        ("Declare[x, Vector, Left]", "Left does not apply"),
        ("p.q^2", r"\(p.q\)\^2"),
        ("p.q.k", r"\(p.q\) \(k.l\)"),
        ("p.x", "declare each vector first"),
        ("G[a].G[b]", r"multiply matrices with \*\*"),
        ("Slash[p[a]]", "Slash takes a vector"),
        ("P = p + q", r"P := p \+ q"),
        ("P := P + q; P.P", "inside|recurs|nesting"),
        ("Conventions[Metrik -> Euclidean]", "did you mean Metric"),
        ("Conventions[Clifford -> 2]", "must be 1 or -1"),
        ("Conventions[Euclidean]", "set by a rule"),
        ("Conventions[Clifford -> 1, Clifford -> -1]", "given twice"),
        ("u /. Slash[p + q]**u -> m u", "one Γ acting on a spinor"),
        ("u /. G[a_]**u -> 0", "with its index summed"),
        ("u /. Slash[p]**u -> ψ", "anticommutes"),
        ("Bar[ψ]**χ /. Bar[ψ] -> Bar[χ]", "write the rule for ψ"),
        ("Vary[u, Slash[p]**u -> u]", "one tensor, spinor or scalar"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(SigmaError, match=cause):
        course().run(text)


def test_chiral_and_dirac_things_do_not_mix():
    converse("""
        > Declare[θ, Spinor[Upper]]; Declare[ψ, Majorana]; G5[]**θ
        Error: use one kind throughout
        > Bar[ψ]**S[a]
        Error: use one kind throughout
    """)


@pytest.mark.parametrize("text", VALUES)
def test_a_value_reads_back_and_is_saved(text, tmp_path):
    session, other = course(), Session(cache=False)
    result = session.run(f"x = {text}")
    assert session.run(f"x == ({result})")
    session.run(f'Save["{tmp_path}/x.m", x]')
    (outcome,) = other.statements(f'<<"{tmp_path}/x.m"')
    assert "has set Conventions[Metric -> MostlyMinus, Orientation -> -1]" in outcome.warnings[0]
    assert (str(other.run("x")), other.run("x").value.traits) == (str(result), result.value.traits)


def test_save_keeps_values_of_other_conventions_and_assumptions(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    converse("""
        > Declare[θ, Spinor[Upper]]; y = G[a]**G[b]; Ten = 4; Conventions[Brackets -> Average]
        > Conventions[Metric -> MostlyMinus]; Declare[k, Vector]; Declare[u, Dirac]
        > Assume[k.k == m^2, Slash[k]**u == m u]; Save["a.m", y, u, θ]
    """)
    converse("""
        > <<a.m
        > {Assume[], AntiSymmetrize[{a,b}, y]}
        {{k[a] k[a] == m^2, k[a] G[a]**u == m u}, G[a,b]}
        > Conventions[Clifford -> -1]; 2 y
        Error: with Clifford -> 1
    """)


def test_a_value_is_refused_only_for_a_setting_that_it_used():
    converse("""
        > Ten = 4; plain = G[a,b]**G5[]; product = G[a]**G[b]; time = Eta[0,0] G[a]; trace = Tr[G[a,b,c,d]**G5[]];
        > Conventions[Chirality -> -1]; {2 plain, 2 product, 2 time}
        {2 G[a,b]**G5[], 2 Eta[a,b] + 2 G[a,b], -2 G[a]}
        > 2 trace
        Error: go back with Conventions[Chirality -> 1]
        > Conventions[Metric -> Euclidean, Brackets -> Average]; 2 product
        2 Eta[a,b] + 2 G[a,b]
        > 2 time
        Error: Metric -> MostlyPlus
        > Conventions[Clifford -> -1]; 2 product
        Error: Clifford -> 1
        > 2 plain
        2 G[a,b]**G5[]
    """)


def test_the_flips_of_a_symbolic_dimension_hold_only_where_c_is_antisymmetric():
    converse("""
        > Clear[Ten]; Declare[{ψ, χ}, Majorana]; x = Bar[ψ]**G[a]**χ; zero = Bar[ψ]**G[a,b]**ψ;
        > x /. Ten -> 11
        -Bar[χ]**G[a]**ψ
        > x /. Ten -> 9
        Error: where C is antisymmetric
        > Ten = 8; 2 zero
        Error: where C is antisymmetric
    """)


def test_a_general_dimension_has_no_fierz_identity_and_no_small_dimension():
    converse("""
        > Declare[u, Majorana, Commuting]; Declare[χ, Majorana]; Declare[Ψ, Majorana, Vector, GammaTraceless]
        > Table[(Bar[u]**G[a]**u) (Bar[χ]**G[a]**u) == 0, {Ten, {3, 4, 11}}]
        {True, True, False}
        > Clear[Ten]; (Bar[u]**G[a]**u) (Bar[χ]**G[a]**u) == 0
        False
        > {Bar[χ]**G[a,b]**Ψ[b] == -Bar[χ]**Ψ[a], Bar[χ]**G[a]**Ψ[b] == Bar[χ]**G[b]**Ψ[a]}
        {True, False}
        > (Bar[χ]**G[a,b]**Ψ[b]) (Bar[u]**G[a]**u) == 0
        Error: set Ten
    """)


@pytest.mark.parametrize("dimension", [4, 5, 10])
@pytest.mark.parametrize("clifford", [1, -1])
def test_gamma_traceless_forms_and_their_rows(dimension, clifford):
    converse(f"""
        > Ten = {dimension}; Conventions[Clifford -> {clifford}]; Declare[Ψ, Dirac, Form[2], GammaTraceless]
        > {{G[a]**Ψ[a,b], Bar[Ψ[a,b]]**G[a], Ψ[a,b] == 0, Bar[Ψ[a,b]]**G[c,a] == {clifford} Bar[Ψ[c,b]]}}
        {{0, 0, False, True}}
    """)


def test_a_failed_statement_changes_no_setting():
    session = course()
    with pytest.raises(SigmaError):
        session.run("(Conventions[Clifford -> -1]; k.k = 0; 1/0)")
    assert str(session.run("{G[0]**G[0], Assume[]}")) == "{1, {}}"


def test_conventions_are_shown_as_formulas_that_read_back():
    session = course()
    shown = str(session.run("Conventions[Brackets -> Average]; Conventions[]"))
    assert all(text in shown for text in ("diag(+,-,-,-)", "ε_0123 = -1", "= i γ_5", "(T_ab - T_ba)/2"))
    assert str(Session(cache=False).run(f"Ten = 4; {shown}; Conventions[]")) == shown


def test_brackets_are_written_with_the_present_weight():
    converse("""
        > x = Compact[G[a]**G[b,c,d]]
        1/2 AntiSymmetrize[{b,c,d}, Eta[a,b] G[c,d]] + G[a,b,c,d]
        > Conventions[Brackets -> Average]; x
        3 AntiSymmetrize[{b,c,d}, Eta[a,b] G[c,d]] + G[a,b,c,d]
        > {TeXForm[x], Symmetrize[{a,b}, G[a]**G[b]]}
        {3\\,\\eta_{a[b}\\,\\Gamma_{cd]} + \\Gamma_{abcd}, Eta[a,b]}
    """)


def test_a_name_is_a_spinor_only_if_it_is_nothing_more():
    converse(
        """
        > x = G5[]**ψ; y = Bar[ψ]; {x[α], y[α] χ[α], x**CG[]**χ == Bar[χ]**G5[]**ψ}
        {(G5[]**ψ)[α], Bar[χ]**ψ, True}
        """,
        course(),
    )


def test_vectors_go_without_indices_wherever_they_come_from():
    converse(
        """
        > square[x_] := Slash[x]**Slash[x]; momenta = {p, q}; P := p + k; Q[a_] := q[a] - k[a]
        > {square[p + k] == P.P, square /@ momenta == Table[x.x, {x, momenta}], momenta[[1]].Q == p·q - p.k}
        {True, True, True}
        > {-p.q/2, m/p.q == m/(p.q), (p - p).q, Slash[0], (p.q)^2 k[a] /. p.q -> s}
        {-1/2 p[a] q[a], True, 0, 0, s^2 k[a]}
        """,
        course(),
    )


def test_a_users_own_names_win():
    converse("""
        > G5[] := 5; Bar[x_] := x^2; Slash = 3; Dirac = 1; Left = 2; Average = 4; Assume = 7
        > Declare[ψ, Dirac, Left]; Conventions[Brackets -> Average]; Clear[Assume]
        > {G5[], Bar[y], Slash, PL[]**ψ, Assume}
        {5, y^2, 3, ψ, Assume}
    """)


def test_rules_for_spinors():
    session = converse(
        """
        > Bar[v]**Slash[q]**G[a]**Slash[p]**u /. {Slash[p]**u -> m u, Bar[v]**Slash[q] -> m Bar[v]}
        m^2 (Bar[v]**G[a]**u)
        > Slash[p]**u /. {Slash[p]**u -> Slash[q]**u, Slash[q]**u -> 0}
        q[a] G[a]**u
        > (Bar[Ψ[a]]**G[a,b,c]**Ψ[c] /. G[a_]**Ψ[a_] -> 0) == Bar[Ψ[a]]**G[b]**Ψ[a]
        True
        > (1/(Bar[v]**Slash[p]**u) /. Slash[p]**u -> m u) == 1/(m Bar[v]**u)
        True
        > Bar[ψ]**χ /. ψ -> G[a]**G5[]**Ψ[a]
        Bar[Ψ[a]]**G[a]**G5[]**χ
        """,
        course(),
    )
    assert "Bar[u] is independent of u" in notes(session, "Bar[u]**u /. u -> v")[0]
    assert "w is left and what replaces it is not" in notes(session, "w /. w -> ψ")[0]
    assert not notes(session, "w /. w -> PL[]**ψ")


@pytest.mark.parametrize(
    ("value", "left", "right"),
    [
        ("k[b] G[a,b,c]**Ψ[c]", "Slash[k]**Ψ[a_]", "0"),  # the blank has the name of a free index
        ("k[b] Bar[Ψ[a]]**G[a,b,c]**χ", "Slash[k]**Ψ[c_]", "0"),
        ("G[a,b,c]**G5[]**Ψ[a]", "G[b_]**Ψ[b_]", "0"),
        ("Bar[v]**Slash[k]**G[a]**PL[]**u", "Slash[k]**u", "0"),
        ("Bar[v]**Slash[p]**G[a]**u", "(Slash[p] - m)**u", "0"),
    ],
)
def test_a_rule_agrees_with_its_equation(value, left, right):
    session, equation = course(), f"{left.replace('_', '')} == {right}"
    session.run(f"Assume[k.k == 0, p.p == m^2]; x = {value}; y = x /. {left} -> {right}")
    assert str(session.run(f"{{x == y, Assuming[{equation}, x == y]}}")) == "{False, True}"


def test_equal_components_are_not_a_sum():
    converse(
        """
        > {k[0] G[0]**u, G[0]**Ψ[0]} /. {Slash[k]**u -> m u, G[a_]**Ψ[a_] -> 0}
        {k[0] G[0]**u, G[0]**Ψ[0]}
        """,
        course(),
    )


def test_free_q_and_hold_form_know_the_new_names():
    converse(
        r"""
        > {Select[2 G[a]**PL[], FreeQ[#, G5] &], FreeQ[CG[a], CG], FreeQ[CG[a], G], FreeQ[Bar[u]**v, u], FreeQ[u, Bar]}
        {G[a], False, True, False, True}
        > TeXForm[HoldForm[Bar[v]**Slash[k + 2 p]**PL[]**u p.q]]
        \bar{v}\,({\not{k}} + 2\,{\not{p}})\,P_{L}\,u\,(p \cdot q)
        """,
        course(),
    )


def test_the_dirac_equation_of_a_chiral_spinor():
    converse("""
        > Declare[k, Vector]; Declare[{λ, θ}, Spinor[Upper]]; Declare[ρ, Spinor[Lower]]
        > x = θ**G[a]**G[b]**Slash[k]**λ + λ**Slash[k]**G[a,b]**θ;
        > (x /. Slash[k]**λ -> ρ) == θ**G[a]**G[b]**ρ + ρ**G[a,b]**θ
        True
    """)


def test_components_that_add_up_to_a_projector_come_out_covariant():
    converse("""
        > g = G[0,1,2,3,4,5,6,7,8,9]; x = G[a]**G[b]**G[c]**G[d]**G[e]**G[f]**G[h]**G[i]**G[j]**G[k];
        > {Length[Tr[x**((1 + g)/2)]], Tr[x**((1 + g)/2)] == Tr[x**PR[]]}
        {946, True}
    """)


def test_the_cache_keeps_settings_apart(tmp_path):
    text = "Tr[G[a]**G[a]**G[0,1]**G[2,3]**G5[]] + (Bar[ψ]**G[a]**G[b]**G5[]**ψ) Eta[a,b]"
    changes = ["", "Conventions[Clifford -> -1]", "Conventions[Chirality -> -1]", "Conventions[Metric -> Euclidean]"]
    results = [
        str(course(cache).run(f"{change}\n{text}")) for cache in (False, tmp_path, tmp_path) for change in changes
    ]
    assert results == results[:4] * 3 and len(set(results)) == 4


@pytest.mark.parametrize(
    ("question", "answer", "verdict"),
    [
        ("G5[]**G[a]", "-G[a]**G5[]", "correct"),
        ("G5[]**G[a]", "G5[]**G[a]", "unreduced"),
        ("PL[]**G[a]**PR[]", "G[a]**PR[]", "correct"),
        ("Slash[p]**Slash[p]", "Slash[p]**Slash[p]", "unreduced"),
        ("k.k = 0; Slash[k]**G[a]**Slash[k]", "2 k[a] Slash[k]", "correct"),
        ("p.q = s; Tr[Slash[p]**Slash[q]]", "4 s", "correct"),
        ("Assume[k.k == m^2, Slash[k]**u == m u]; Bar[v]**Slash[k]**u == x Bar[v]**u", "x -> m", "correct"),
        ("Bar[ψ]**G[a]**G[b]**ψ", "Eta[a,b] Bar[ψ]**ψ", "correct"),
        ("Bar[G[a]**ψ]**χ", "Bar[G[a]**ψ]**χ", "unreduced"),
        ("Tr[G[a]**G[b]**G[c]**G[d]**G5[]]", "4 I Epsilon[a,b,c,d]", "wrong"),
        (
            "Conventions[Brackets -> Average]; G[a]**G[b,c]",
            "G[a,b,c] + 2 AntiSymmetrize[{b,c}, Eta[a,b] G[c]]",
            "correct",
        ),
        ("G[0]**G[0]", "(Conventions[Clifford -> -1]; -1)", "unreadable"),
    ],
)
def test_exercises(question, answer, verdict):
    assert pose(f"{SETUP}; {question}").check(answer).verdict == verdict
