"""Loops, scopes and functions, alone and in combination."""

import explicit
import numpy as np
import products
import pytest
from dialogue import check_row, converse, notes, table
from seeds import seeded, session_in

from sigma_nb import LimitError, Session, SigmaError


@pytest.mark.parametrize("row", table("language"), ids=lambda row: row["id"])
def test_the_table(row):
    check_row(row)


def test_the_forms_of_an_iterator():
    converse(
        """
        > {Table[x, {2}], Table[x, 2], Table[n, {n, 0}], Table[n, {n, 5, 1, -2}], Table[n, {n, 5/2}]}
        {{x, x}, {x, x}, {}, {5, 3, 1}, {1, 2}}
        > {Table[n, {n, x, x + 1}], Table[x^2, {x, {x, y}}], Sum[n, {n, 0}], Product[n, {n, 0}]}
        {{x, 1 + x}, {x^2, y^2}, 0, 1}
        > Table[Eta[i,j], {i, 0, 2}, {j, 0, i}]
        {{-1}, {0, 1}, {0, 0, 1}}
        > Table[G[m]**G[a], {m, {a, b, 0}}]
        {10, Eta[a,b] - G[a,b], Eta[0,a] + G[0,a]}
        > Table[G[n + 1, d[2 n]], {n, 2}]
        {G[2,d[2]], G[3,d[4]]}
        """
    )


def test_an_iterator_is_seen_in_names_and_definitions_but_not_in_their_summed_indices():
    converse(
        """
        > Declare[k, Vector]; e = n^2; x = G[n]; X[m_] := G[n]**G[m]**G[n]; P := k[a] G[a]; g[n_] = n^2;
        > {Table[e, {n, 2}], Table[x**G[0], {n, 0, 1}], Table[X[n], {n, 0, 1}]}
        {{1, 4}, {-1, -G[0,1]}, {-8 G[0], -8 G[1]}}
        > Table[P^k, {k, 2}]
        {k[a] G[a], k[a] k[a]}
        > Table[g[n + 1], {n, 2}]
        {4, 9}
        > f[y_] := Sum[y, {n, 3}]; components[v_, m_] := Table[v, {m, 0, 1}]; {f[n], components[k[a], a]}
        {6, {k[0], k[1]}}
        > n = 7; {f[n], g[2], n}
        {21, 4, 7}
        """
    )


def test_a_loop_over_the_dimension():
    converse(
        """
        > t = Table[G[a]**G[b]**G[a], {Ten, {4, 11}}]; {t == {-2 G[b], -9 G[b]}, Coefficient[t, G[b]], Ten}
        {True, {-2, -9}, 10}
        > t[[1]]**G[b]
        Error: made with Ten = 4
        > Declare[F, Form[2]]; holds = Table[F[a,b] F[b,c] F[c,d] == F[m,n] F[n,m] F[a,d]/2, {Ten, 3, 4}]; holds
        {True, False}
        > solved = Table[Solve[G[a]**G[a] == y, y][[1]], {Ten, 3, 4}]; y /. solved
        {3, 4}
        > each[x_] := Table[x, {Ten, {4, 11}}]; each[G[a]**G[a]]
        {4, 11}
        > Clear[Ten]; x = G[a,b]**G[a,b]; Sum[x, {Ten, 2, 3}]
        -8
        > Sum[x /. Ten -> n, {n, 2, 3}]
        -8
        > {Sum[Ten = n; G[a]**G[a], {n, {4, 11}}], Ten}
        {15, 11}
        """
    )


def test_a_formula_takes_an_integer_last_and_a_program_at_once():
    converse(
        """
        > Declare[k, Vector]; unit[m_] := k[m]/(k[m] k[m]); pair[n_] := {G[n]**G[n], G[n + 1]}
        > up[n_] := G[n] + G[n + 1]
        > {unit[0] == k[0]/(k[a] k[a]), Table[unit[n], {n, 0, 0}] == {unit[0]}, pair[0], up[0]}
        {True, True, {-1, G[1]}, G[0] + G[1]}
        > sign[x_] := If[x**x == -1, t, s]; h[n_] := sign[G[n]]; zero[m_, n_] := If[G[m,n]**G[a] == 0, 1, 2]
        > {h[0], h[1], zero[b, b], zero[a, a], zero[b, c], zero[1, 1]}
        {t, s, 1, 1, 2, 1}
        > W[a_, b_] := AntiSymmetrize[{a,b}, G[a]**G[b]]; V[a_, b_] := If[True, AntiSymmetrize[{a,b}, G[a]**G[b]]]
        > {W[0, 1], V[0, 1], V[c, c], V[b, a]}
        {2 G[0,1], 2 G[0,1], 0, -2 G[a,b]}
        """
    )


def test_no_stand_in_leaves_its_definition(capsys):
    converse(
        """
        > put[m_] := (Print[G[m]]; y = G[m]; 1); times[m_] := G[m]**# &; free[m_] := FreeQ[G[m], m]
        > put[a]; {y, times[a][G[a]], free[a]}
        {G[a], 10, False}
        > Declare[{k, p}, Vector]; Declare[F, Form[2]]; rule[m_] := (k[a_] :> F[a,m] p[m]); swap[m_] := k[m] -> p[m]
        > {k[b] /. rule[a], k[a] /. swap[a], (G[a] /. (# -> b &)[a]), (InputForm[{G[#]**G[a]**G[a]}] &)[a]}
        {F[b,a] p[a], p[a], G[b], {10 G[a]}}
        > late[m_] := G[m]**G[a]**G[#]**G[a] &; h = late[a]; use[m_] := h[m]; {h[b], use[b]} == -8 G[a]**{G[b], G[b]}
        True
        > both[m_] := G[m] + Apply[G, {m}]; both[a]
        2 G[a]
        """
    )
    assert capsys.readouterr().out == "G[a]\n"
    assert "G[m′]**G[b]" in str(Session(cache=False).run("f[m_] := G[m]**G[b]; Steps[f[a]]"))


def test_a_passed_index_is_the_free_index_of_that_name_in_other_values():
    converse(
        """
        > x = 3 Eta[a,b] G[c] + Eta[a,c] G[b]; y = G[a]**G[b]; inner[v_] := Coefficient[x, v]; outer[m_] := inner[G[m]]
        > {Coefficient[x, G[#]] & /@ {c, b}, outer[c], Coefficient[G[#]**G[b], G[a,b]] &[a]}
        {{3 Eta[a,b], Eta[a,c]}, 3 Eta[a,b], 1}
        > {(G[a] /. # -> b) &[a], (G[a] + G[#] &)[a], AntiSymmetrize[{#1, #2}, y] &[a, b]}
        {G[b], 2 G[a], 2 G[a,b]}
        > {Distinct[{#1, #2}, y == G[a,b]] &[a, b], (y == G[#]**G[b] &)[a]}
        {True, True}
        > n = 1; {G[#] &[n], Table[AntiSymmetrize[{i, j}, G[i]**G[j]], {i, 0, 1}, {j, 0, 1}]}
        {G[1], {{0, 2 G[0,1]}, {-2 G[0,1], 0}}}
        """
    )


def test_an_argument_has_the_value_that_it_had_at_the_call():
    converse(
        """
        > step[a_, b_] := (u = b; v = a + b); u = 1; v = 2; step[u, v]; {u, v}
        {2, 3}
        > (u = #1; v = #2) &[v, u]; late := 2 u; f[x_] := (u = 5; x); {f[late], u, v}
        {6, 5, 2}
        > t = 0; one[x_] := 1; one[t = t + 1]; set[x_] := (x = 7; x); {t, set[t], t}
        {1, 7, 7}
        > Module[{w = 1}, With[{g = (w = 2; #) &}, g[w + 1]]]
        2
        """
    )


def test_module_and_with():
    converse(
        """
        > x = 5; {Module[{x, y}, y = x^2; x = 2; y], Module[{x = x + 1}, x], With[{x = x + 1}, G[x]], x}
        {4, 6, G[6], 5}
        > Module[{x}, x /. Solve[G[a]**G[a] == x, x][[1]]]
        10
        > new[] := Module[{a}, G[a]]; Length[new[]**new[]]
        2
        > {Module[{f}, f[0] = 1; f[n_] := n f[n - 1]; f[5]], f}
        {120, f}
        > put[u_, v_] := (u = v); {Module[{t}, put[t, 1]; t], t}
        {1, t}
        > With[{n = 1}, n = 2]
        Error: constant of With
        """
    )


def test_functions_remember_where_they_were_made():
    converse(
        """
        > y = 1; add[x_] := # + x &; h = add[y]; y = 5; {h[1], h, Table[# + n &, {n, 2}][[2]] @ 1}
        {2, # + 1 &, 3}
        > With[{n = 2}, power[x_] := x^n]; n = 3; power[z]
        z^2
        > fib[0] = 0; fib[1] = 1; fib[n_] := fib[n] = fib[n - 1] + fib[n - 2]; fib[90]
        2880067194370816120
        > c[0] = 1; c[m_] := c[m] = Sum[c[i] c[m - 1 - i], {i, 0, m - 1}]; c[20]
        6564120420
        > Map[G[m]**#**G[m] &, {G[m]}]
        {-8 G[m]}
        """
    )


def test_tensors_and_functions_are_values():
    converse(
        """
        > Declare[{k, p}, Vector]; Declare[{θ, χ}, Spinor[Upper]]; vectors = {k, p}; trace = Tr;
        > {Table[v[a] G[a], {v, vectors}], #[a] #[a] & /@ vectors, vectors[[2]][b], trace[G[]]}
        {{k[a] G[a], p[a] G[a]}, {k[a] k[a], p[a] p[a]}, p[b], 32}
        > Table[k[a] k[a] + θ**G[a]**χ p[a] /. v -> 0, {v, {k, χ}}]
        {p[a] (θ**G[a]**χ), k[a] k[a]}
        > Sum[k[m] k[m], {m, 0, 3}] /. Table[k[i] -> i, {i, 0, 3}]
        14
        > {Product[s[α], {s, {θ}}] χ[β] + Times @@ {χ[β], θ[α]}}
        {0}
        > 2 vectors
        Error: k takes 1 vector index
        """
    )


def test_a_failed_loop_changes_nothing():
    converse(
        """
        > s = 0; c[1] = 1; count = Module[{n = 0}, (n = n + 1) &]; count[]
        > Do[s = s + n; c[n] = 0; count[]; Ten = 4; Declare[k, Vector]; 1/(3 - n), {n, 5}]
        Error: division by zero
        > {s, c[1], c[2], count[], Ten, k, n}
        {0, 1, c[2], 2, 10, k, n}
        """
    )


def test_a_false_equation_does_not_repeat_what_its_sides_did(capsys):
    converse("> n = 0; G[a] == 2 (G[a] + (Print[1]; n = n + 1) G[a]); n\n1")
    assert capsys.readouterr().out == "1\n"


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("Table[1, {n, 10^12}]", "entries"),
        ("Table[1, {m, 10^6}, {n, 10^6}]", "entries"),
        ("Table[1, " + ", ".join(["{10}"] * 12) + "]", "entries"),
        ("Table[Table[1, {10^6}], {10^6}]", "rounds"),
        ("Sum[n, {n, 10^12}]", "entries"),
        ("Range[10^100]", "entries"),
        ("Do[1, {10^6}, {10^6}]", "rounds"),
        ("x = {1}; Do[x = {x, x}, {100}]", "entries"),
        ("x = 2; Do[x = x^2, {100}]", "digits"),
        ("f[n_] := f[n + 1] + f[n + 1]; f[1]", "nesting"),
        ("f[n_] := If[True, Module[{t}, Sum[f[n], {2}]]]; f[1]", "nesting"),
        ("f = f[#] &; f[1]", "nesting"),
        ("f[n_] := g[f[n + 1]]; g[x_] := (# x &)[1]; f[1]", "nesting"),
    ],
    ids=lambda text: text[:40],
)
def test_limits(text, limit):
    with pytest.raises(LimitError, match=f"%sigma_limits {limit}=N"):
        Session(cache=False).run(text)


def test_a_recursion_may_use_all_of_its_limit():
    converse("> f[n_] := If[n < 1, 0, Module[{t}, t = Sum[f[n - 1], {1}]; t + 1]]; f[199]\n199")


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("Sum[n, {n, ‸m}]", "depends on m"),
        ("Table[n, {n, 1, 2, ‸0}]", "step cannot be 0"),
        ("Table[n, ‸{1, 2}]", "an iterator is"),
        ("Table[I, {‸I, 2}]", "I is built in"),
        ("Table[G[‸n], {n, 9, 10}]", "out of range"),
        ("Product[‸G[n], {n, 2}]", "join them with **"),
        ("Sum[‸If[n > 1, n], {n, 2}]", "has no value"),
        ("If[x ‸< 1, 1, 2]", "x has no value"),
        ("If[I ‸< 1, 1, 2]", "real numbers"),
        ("If[‸x = 1, 1, 2]", "== asks"),
        ("Module[‸x, 1]", "in braces"),
        ("Module[{x, ‸x}, 1]", "twice"),
        ("{1, 2} + ‸{1, 2, 3}", "unlike lengths"),
        ("{1, 2} ‸{1}", "unlike lengths"),
        ("Tr[‸{G[], G[]}]", "Tr /@"),
        ("Map[‸2, {1}]", "a function is needed"),
        ("‸(#1 + #2 &)[1]", "needs 2 arguments"),
        ("{# &, ‸#}", "ends in &"),
        ("Select[{1}, ‸# &]", "True or False"),
        ("x = {1}; x‸[[1]] = 2", "cannot be assigned"),
        ("‸Sin[1]", "Sin is a Mathematica function that sigma_nb does not offer; write it with Exp"),
        ("‸Append[{1}, 2]", "Join"),
        ("f[x_] := x; ‸f'[1]", "takes no derivative"),
        ("x /. x^‸n_ :> 0", "Table"),
        ("Do[n‸++, {2}]", "n = n + 1"),
        ("f[x_] := x ‸/; x > 0", "If["),
        ("Table[‸x, {x, {x + 1}}]", "rename it"),
        ("G[a] /. ‸F[a_] :> 0", "not among the declared"),
    ],
)
def test_cause_and_place(marked, cause):
    with pytest.raises(SigmaError) as raised:
        Session(cache=False).run(marked.replace("‸", ""))
    assert cause in raised.value.cause and raised.value.column == marked.index("‸") + 1


def test_conditions():
    session = converse(
        """
        > {1 < Sqrt[2] <= 3/2, 2 < 1 < 3, 1 != 1, !(1 > 2) && (0 != 0 && 1/0 > 1 || True), If[False, 1]}
        {True, False, False, True, Null}
        > t = x != 1; x = 1; t
        False
        """
    )
    assert notes(session, "If[G[a]**G[a] == 1, 1, 2]") == []
    assert "general value of y" in notes(session, "If[y == 0, 1, 2]")[0]


def test_the_outer_loop_has_the_progress_bar_and_can_be_interrupted():
    session, reports = converse("> s = 0"), []

    def interrupt(*report):
        reports.append(report)
        if report[1] == 3:
            raise KeyboardInterrupt

    session.progress = interrupt
    with pytest.raises(KeyboardInterrupt):
        session.run("Table[s = s + Sum[Tr[G[a]**G[a]], {2}], {7}]")
    assert sorted(set(reports)) == [("Table", done, 7) for done in range(4)]
    session.progress = None
    converse("> s\n0", session)


@seeded(25)
def test_a_table_of_components_against_matrices(random):
    """The index is filled in the typed product, in a stored value, and through a definition and a pure function."""
    dimension = random.choice((3, 4))
    text, free = products.chain(random, dimension, dirac=True, tensors=random.sample("KT", 1), most_free=3)
    while not free:
        text, free = products.chain(random, dimension, dirac=True, tensors=["K"], most_free=3)
    session, index = session_in(dimension), free[0]
    session.run(f"Z = {text}; Y[{index}_] := {text}")
    iterator = f"{{{index}, 0, Ten - 1}}"
    tables = [f"Table[{body}, {iterator}]" for body in (text, "Z", f"Y[{index}]")] + ["Y[#] & /@ Range[0, Ten - 1]"]
    for listed in tables:
        for component, entry in enumerate(session.run(listed)):
            values = {name: random.randrange(dimension) for name in free} | {index: component}
            assert not np.any(explicit.difference(text, str(entry), products.world(dimension), values)), listed
