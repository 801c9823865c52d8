"""Lists, numbered and primed names, and rules for them."""

import sympy
from dialogue import converse, notes

from sigma_nb import Session
from sigma_nb.language.registry import BUILTINS
from sigma_nb.language.unknown import unoffered


def test_arithmetic():
    converse(
        """
        > {{1, 2} {3, 4}/{5, 6} - {1, 1}^2, 2^{1, 2}, Sqrt[{4, 9}] + {3, 2}!, -{{1}, {2, 3}} + {1, 2}, 2 {}}
        {{-2/5, 1/3}, {2, 4}, {8, 5}, {{0}, {0, -1}}, {}}
        > Declare[k, Vector]; k[a] {G[a], k[a]}
        {k[a] G[a], k[a] k[a]}
        > SB[a]**{S[b,c]}**S[d] == {SB[a]**S[b,c]**S[d]}
        True
        > n = 0; {(n = n + 1) {1, 2} (n = n + 1), n}
        {{2, 4}, 2}
        """
    )


def test_equations_of_lists():
    session = converse(
        """
        > {{1, 2} == {1, 2, 3}, {} == {}, {0, {0}} == 0, Solve[x == x + 1, x] == {}, ({x, 1} == {2, 1}) /. x -> 2}
        {False, True, True, True, True}
        > Solve[{x + y, x - y} == {1, 0}, {x, y}] == {{x -> 1/2, y -> 1/2}}
        True
        > both = x + y == 1 && x - y == 0; Solve[both, {x, y}]
        {{x -> 1/2, y -> 1/2}}
        > Solve[{x, y} == {1}, {x, y}]
        Error: unlike lengths
        """
    )
    remarks = notes(session, "{1, {2, G[a]}} == {1, {2, 2 G[a]}}")
    assert "[[2,2]]" in remarks[0] and "1/2 times" in remarks[-1]


def test_verify_counts_an_equation_of_lists(command):
    status, lines, _ = command("verify", "-", stdin="{1, 2} == {1, 2}\n{1} == {1, 2}\nTable[n == 1, {n, 2}]")
    assert (status, lines[-1]) == (1, "4 identities: 2 true, 2 false")


def test_levels_and_positions():
    converse(
        """
        > t = {{1, 2}, {3, 4}};
        > {t[[2, 1]], t[[All, 2]], t[[1]][[2]], t[[{2}]][[1]], Total[t], Total[t, 2], Total[t, {2}], Flatten[t]}
        {3, {2, 4}, 2, {3, 4}, {4, 6}, 10, {3, 7}, {1, 2, 3, 4}}
        > {Map[#^2 &, t, {2}], Plus @@@ t, Fold[#1 - #2 &, {5, 1, 1}], Select[Range[9], OddQ, 2], c /@ {1, 2}}
        {{{1, 4}, {9, 16}}, {3, 7}, 3, {1, 3}, {c[1], c[2]}}
        """
    )


def test_a_sum_is_the_list_of_its_terms_as_printed():
    converse(
        """
        > {List @@ (1 + m + (1 + m) G[0]), Select[x + y + x y, FreeQ[#, x] &], Map[#^2 &, x + G[0]]}
        {{1, m, (1 + m) G[0]}, y, -1 + x^2}
        > Declare[k, Vector]; FreeQ[#, k] & /@ {G[a]/(k[b] k[b]), Sqrt[k[b] k[b]], G[a]}
        {False, False, True}
        > Table[FreeQ[G[a]**G[b] - G[a,b], name], {name, {Eta, G, a, Epsilon}}]
        {False, True, False, True}
        """
    )


def test_a_stored_list_follows_later_names():
    converse(
        """
        > Declare[k, Vector]; l = {{m k[a]}, c[1], Ten}; l;
        > m = 2; c[1] = 3; {l, l[[1, 1]]}
        {{{2 k[a]}, 3, 10}, 2 k[a]}
        > Ten = 4; l[[3]] + 1
        Error: made with Ten = 10
        > Declare[k, Form[2]]; 2 l[[1]]
        Error: declared otherwise
        """
    )


def test_lists_of_indices_can_be_computed():
    converse(
        """
        > names = Table[d[i], {i, 3}]; AntiSymmetrize[names, NonCommutativeMultiply @@ (G /@ names)]
        6 G[d[1],d[2],d[3]]
        > skew[l_, x_] := AntiSymmetrize[l, x]; a = 1; skew[{a, b}, G[a]**G[b]]
        2 G[a,b]
        """
    )


def test_numbered_symbols():
    session = converse(
        """
        > x = Sum[c[n], {n, 9, 11}] + c[-1, 2]
        c[-1,2] + c[9] + c[10] + c[11]
        > x /. {c[10] -> 0, c[n_] :> n c[n - 1], c[n_, n_] -> 7}
        c[-1,2] + 9 c[8] + 11 c[10]
        > {c[1] + c[2] /. c -> b, c[1] + y /. c -> 0, c[1] + c[2] /. c[_] -> 1, c[2] + c[3] /. c[n_] -> n^2}
        {b[1] + b[2], y, 2, 13}
        > c[9] = 1; Do[c[n] = n, {n, 10, 10}]; x
        11 + c[-1,2] + c[11]
        > c[12] = c[12] + 1
        Error: in terms of itself
        > Clear[c]; Vary[x^2, c[9] -> 1] == 2 x
        True
        """
    )
    session["y"] = session["x"].to_sympy() - sympy.Symbol("c[9]")
    assert session.run("y == x - c[9]")
    assert "did you mean Range" in session.run("range[3]").warnings[0]
    assert not session.run("{c[1], g[0], eta[1], term[2], alpha[1]}").warnings


def test_a_call_with_one_typed_integer_is_an_index_name():
    session = converse("> f[n_] := n + 1; {G[f[1]], G[(f[1])], Table[G[f[n]], {n, 1}]}\n{G[f[1]], G[2], {G[2]}}")
    assert "in parentheses" in notes(session, "G[f[1]]")[0]


def test_primes():
    session = converse("> G[a']**G[a]**G[a′] α''\n-8 α'' G[a]\n> f[m_] := G[m]**G[m']; f[m']\n10")
    assert session.run("α'^2 x1'").latex() == r"{x'}_{1} {\alpha '}^{2}"


def test_a_rule_for_a_power_takes_just_that_power():
    session = converse(
        """
        > {x^2, x^3, x^2 y, 1/x^2, 1/(1 + x^2), Sqrt[1 + x^2]} /. x^2 -> z
        {z, x^3, y z, 1/x^2, 1/(1 + z), Sqrt[1 + z]}
        > (1/x + x^2 /. {x -> y, x^2 -> z}) == 1/y + z
        True
        > {x y + x^2 y /. x y -> 1, c[1]^2 G[a] /. c[1]^2 -> 2, 1 + 1/x /. 1/x -> z}
        {1 + x^2 y, 2 G[a], 1 + z}
        > {x^2/(1 + x), 1/(x^2 + x^3), (2 + x^2)/(1 + x^2)} /. x^2 -> z
        {z/(1 + x), 1/(z + x^3), (2 + z)/(1 + z)}
        > m^2 + 1/(1 + m) /. m^2 -> 0
        Error: how fractions were added
        > Sqrt[2] m^2 + 1/(1 + m) /. m^2 -> 0
        Error: how fractions were added
        """
    )
    assert "leaves the others" in notes(session, "x^3 /. x^2 -> 0")[0]


def test_no_new_name_is_reserved_and_each_refusal_names_something_else():
    later = [name for name, entry in BUILTINS.items() if not entry.protected]
    assert len(later) > 30 and unoffered().keys().isdisjoint(BUILTINS)
    for name in [*later, "Null", "All", "Integrate", "D"]:
        converse(
            f"> 2 {name} G[a]\n2 {name} G[a]\n> {name}[x_] := x; {name}[3]\n3\n"
            f"> Declare[{name}, Vector]; {name}[a] G[a]\n{name}[a] G[a]",
            Session(cache=False),
        )
