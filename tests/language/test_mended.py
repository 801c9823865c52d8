"""Denominators, names and presentation, which must not change what a value is."""

import pytest
from dialogue import check_row, converse, table

from sigma_nb import LimitError, Limits, Session

VECTORS = "Declare[{e, k, p}, Vector]"


@pytest.mark.parametrize("row", table("mended"), ids=lambda row: row["id"])
def test_the_table(row):
    check_row(row)


def test_a_polarisation_sum_under_a_root():
    converse(f"""
        > {VECTORS}; x = (e[a] p[a])^2/Sqrt[k[c] k[c]]; r = e[a_] e[b_] :> Eta[a,b];
        > (x /. r) == p[a] p[a]/Sqrt[k[b] k[b]]
        True
        > (x /. r) == x
        False
        > Vary[x, e -> k] == 2 (e[a] p[a]) (k[b] p[b])/Sqrt[k[c] k[c]]
        True
    """)


def test_a_definition_assigns_clears_and_declares_the_name_that_it_was_given():
    converse("""
        > put[x_, y_] := (x = y); rm[x_] := Clear[x]; vec[x_] := Declare[x, Vector]; again[z_] := rm[z]; x = 5;
        > put[m, 3]; put[n, 4]; vec[w]; {x, m, n, w[a] G[a]}
        {5, 3, 4, w[a] G[a]}
        > again[m]; {x, m, n}
        {5, m, 4}
        > setm[m_] := (m = m); twice[y_] := (y = 2 y); setm[3]; A = G[a]; twice[A]; {m, A, y}
        {3, G[a], 2 G[a]}
        > rm[3]
        Error: must be given a name
    """)


def test_a_numerator_is_seen_even_if_the_denominator_has_the_same_contraction():
    converse(f"""
        > {VECTORS}; Declare[F, Form[2]]; Declare[{{u, v}}, Spinor[Upper], Commuting]
        > r = k[a_] k[b_] :> Eta[a,b] k[c] k[c]/10; x = k[a] k[c] k[c]; z = k[d] k[d] + m;
        > (x/z /. r) == (x /. r)/z
        True
        > ((e[a] p[a])^2/(e[a] p[a] + m) /. e[a_] e[b_] :> Eta[a,b]) == p[a] p[a]/(e[b] p[b] + m)
        True
        > w = e[b] (1 + 1/(k[a] k[a])); (w /. e[a_] k[b_] :> F[a,b]) == w
        True
        > e[b] (k[a] k[a] + 1)/z /. e[a_] k[b_] :> F[a,b]
        Error: would be a guess
        > y = k[a] (u**G[a]**v); {{Rank[y/(y + m), 1] == y/(y + m), Rank[y Sqrt[y], 1] == y Sqrt[y]}}
        {{True, True}}
    """)


def test_a_rule_for_ten_sees_what_vanishes_there_and_not_what_vanishes_here():
    converse(f"""
        > {VECTORS}; Declare[H, Form[3]]; Clear[Ten]; x = k[a] G[a,b,c,d,f]; y = H[a,b,c] H[a,b,c];
        > z = y/(k[a] k[a]); w = 1/y; {{y, z}} /. Ten -> 2
        {{0, 0}}
        > w /. Ten -> 2
        Error: division by zero
        > Ten = 2; {{x, y, z}}
        {{0, 0, 0}}
        > x /. Ten -> 10
        k[a] G[b,c,d,f,a]
        > x //. Ten -> 10
        k[a] G[b,c,d,f,a]
        > z /. Ten -> 10
        (H[a,b,c] H[a,b,c])/(k[a] k[a])
        > w /. Ten -> 10
        1/(H[a,b,c] H[a,b,c])
    """)


def test_a_denominator_that_becomes_zero_by_an_identity_is_refused():
    converse(f"""
        > {VECTORS}; Declare[R, Riemann]; x = 1/(R[a,b,c,d] R[a,b,c,d] - m R[a,b,c,d] R[a,c,b,d]);
        > x /. m -> 2
        Error: division by zero
        > (x /. m -> 1) == 2/(R[a,b,c,d] R[a,b,c,d])
        True
        > Clear[Ten]; gram = 1/(k[a] k[a] p[b] p[b] - (k[a] p[a])^2); gram /. Ten -> 1
        Error: division by zero
    """)


def test_python_equality_does_not_specialise_where_the_notation_would_not():
    session = Session(cache=False)
    in_ten, general = session.run("G[a]**G[a]"), session.run("Clear[Ten]; t = G[a]**G[a]")
    assert general != in_ten
    session.run("Ten = 10")
    assert session["t"] == in_ten


@pytest.mark.parametrize(
    "left, right, verdict",
    [
        ("k[a] k[a]/(p[b] p[b] k[c] k[c])", "1/(p[a] p[a])", True),
        ("(θ**G[a,b,c]**θ) (θ**G[a,b,c]**θ)", "0", True),
        ("R[a,b,c,d] + R[a,c,d,b]", "-R[a,d,b,c]", True),
        ("S[a,b,c,d,e,f,g,h,i,j]", "Epsilon[a,b,c,d,e,f,g,h,i,j] S[]", True),
        ("Sqrt[8]", "2 Sqrt[2]", True),
        ("G[a]**G[b]", "G[b]**G[a]", False),
        ("1/(k[a] k[a])", "1/(k[a] p[a])", False),
    ],
)
def test_python_and_the_notation_have_one_equality(left, right, verdict):
    session = Session(cache=False)
    session.run(f"{VECTORS}; Declare[θ, Spinor[Upper]]; Declare[R, Riemann]")
    assert bool(session.run(f"{left} == {right}")) is verdict
    assert (session.run(left) == session.run(right)) is verdict
    assert (session.run(left) != session.run(right)) is not verdict


def test_lists_and_verdicts_compare_by_value():
    session = Session(cache=False)
    session.run(VECTORS)
    assert session.run("{G[a]**G[a], k[a]}") == session.run("{10, k[a]}")
    assert session.run("{G[a]**G[a], k[a]}") != session.run("{10, p[a]}")
    assert session.run("G[a]**G[a] == 10") == session.run("1 == 1") != session.run("1 == 2")


def test_python_equality_across_sessions_and_latex_names():
    first, second = Session(cache=False), Session(cache=False)
    first.run("Declare[k, Vector]")
    second.run(r'Declare[k, Vector, "\kappa"]')
    assert first.run("k[b]/(k[a] k[a])") == second.run("k[b]/(k[c] k[c])")


@pytest.mark.parametrize("index", ["L", "s", "D", "L0", "S0"])
def test_any_index_name_goes_to_sympy(index):
    session = Session(cache=False)
    session.run(f"{VECTORS}; Clear[Ten]")
    exported = session.run(f"Ten k[{index}] p[m] G[m][α,β]").to_sympy()
    assert index in {each.name for each in exported.get_free_indices()}
    assert len(exported.get_indices()) == 5


def test_a_product_that_is_kept_as_a_recipe_obeys_the_sessions_limits():
    chain = "**".join(f"G[{index}]" for index in "abcdefgh")
    assert len(Session(cache=False).run(f"x = {chain}; x + G[a,b,c,d,e,f,g,h]")) == 764
    with pytest.raises(LimitError):
        str(Session(cache=False, limits=Limits(patterns=100)).run(f"x = {chain}; x + G[a,b,c,d,e,f,g,h]"))
