"""Names, history, dimensions, groups and the forms of a value."""

import shutil
import subprocess
from fractions import Fraction

import pytest
import sympy
from dialogue import converse, notes
from sympy.tensor.tensor import TensExpr

from sigma_nb import Session, SigmaError


def test_history_counts_statements_and_out_counts_runs():
    converse(
        """
        > 1; 2; Clear[x]
        > 3; reset; 4;
        > {%, %%, %%%, Out[1], %2, Out[-1]}
        {4, 3, 2, 2, 4, 4}
        """
    )


def test_a_file_of_statements(tmp_path):
    (tmp_path / "inner.m").write_bytes("\ufeffIn[1]:= y = −2;\r\n".encode("utf-8"))
    (tmp_path / "outer.m").write_bytes("<<inner.m\nx = y S[α];\n% + x\n".encode("utf-16"))
    converse(f'> <<"{tmp_path / "outer.m"}"\n-4 S[α]\n> %% + x\n-4 S[α]')


def test_a_symbol_takes_its_later_value():
    converse(
        """
        > y = (x + 1) S[a]; x = 2; y
        3 S[a]
        > Clear[x]; y
        (1 + x) S[a]
        > x = S[b]; 2 y
        Error: holds the scalar x
        """
    )


def test_a_later_built_in_gives_way_to_the_users_name():
    converse("> Catalogue + 1\n1 + Catalogue\n> Catalogue[x_] := 2 x; Catalogue[4]\n8")


def test_a_value_remembers_its_dimension():
    session = converse(
        """
        > x = G[a]**G[b]**G[a]; y = G[a]**G[b]; t = Tr[G[a]**G[b]]; Ten = 11
        > x**G[c]
        Error: made with Ten = 10
        > t + 0
        Error: made with Ten = 10
        > y**G[a]
        -9 G[b]
        > x
        -8 G[b]
        > 2 %
        Error: made with Ten = 10
        > Ten = 10; 2 x
        -16 G[b]
        """
    )
    assert "made with Ten = 10" in notes(session, "Clear[Ten]; x")[0]


def test_what_was_dropped_in_a_low_dimension_is_not_lost_silently():
    converse(
        """
        > Ten = 3; x = G[a,b]**G[c,d]; y = Tr[S[a]**SB[b]]; Ten = 10
        > 2 x
        Error: made with Ten = 3
        > y
        -16 Eta[a,b]
        > Ten = 12; z = Tr[S[a,b,c,d,e]**SB[f,g,h,i,j]]; Ten = 10
        > 2 z
        Error: gives an Epsilon
        > v = G[9] + G[0]**G[1]; Ten = 4; 2 v
        Error: component 9 is out of range
        """
    )


def test_a_general_dimension():
    converse(
        """
        > Clear[Ten]; x = G[a]**G[b]**G[a]; t = Tr[G[a]**G[b]**G[c]]; u = Tr[G[a]**G[a]]; v = G[a,b,c]**G[d,e];
        > (x /. Ten -> 11) == -9 G[b]
        True
        > (x /. Ten -> 11)**G[b]
        -99
        > u /. Ten -> 4
        16
        > x /. Ten -> 4 - 2 eps
        (-2 + 2 eps) G[b]
        > t /. Ten -> 3
        Error: gives an Epsilon
        > Ten = 4; {x, t, u, Rank[v, 5], x /. Ten -> 5}
        {-2 G[b], 0, 16, 0, -3 G[b]}
        """
    )


def test_whatever_is_specialised_stays_in_that_dimension():
    converse(
        """
        > Clear[Ten]; Declare[W, Weyl]
        > {Tr[G[a]**G[b]**G[c] /. Ten -> 3], Tr[G[a]**G[b] /. Ten -> 4], W[a,b,c,d] /. Ten -> 3}
        {2 Epsilon[a,b,c], 4 Eta[a,b], 0}
        > y = G[a]**G[b] /. Ten -> 4; z = y**G[a]; z + Ten G[b]
        2 G[b]
        > (W[a,b,c,d] W[a,b,c,e] == Eta[d,e] W[a,b,c,f]^2/4) /. Ten -> 4
        True
        > S[a,b,c,d,e,f] /. Ten -> 10 /. Rule1
        1/24 Epsilon[a,b,c,d,e,f,g,h,i,j] S[g,h,i,j]
        > Declare[{k, p}, Vector]; {m z /. m -> Ten, k[a] z /. k[a_] :> Ten p[a], Vary[m z, m -> Ten]}
        {-8 G[b], -8 p[a] G[b], -8 G[b]}
        > y + (G[a,b] /. Ten -> 5)
        Error: made with Ten = 5
        > (Ten^2 /. Ten -> 3) + (Ten^2 /. Ten -> 4)
        25
        > Ten = 10; y**G[a]
        Error: made with Ten = 4
        """
    )


def test_a_value_that_read_ten_remembers_it():
    converse(
        """
        > P = Eta[m,n] - G[m]**G[n]/Ten; s = SpinorDimension; y = u G[a]; u = Ten; z = y; old = Ten; Ten = Ten + 1;
        > G[m]**P
        Error: made with Ten = 10
        > s Eta[a,b]
        Error: made with Ten = 10
        > 2 z
        Error: made with Ten = 10
        > Ten = old; G[m]**P
        0
        """
    )


def test_stored_equations_and_lists_follow_names_and_ten():
    session = converse(
        """
        > q = (m G[a] == 2 G[a]); m = 2; q
        True
        > Clear[Ten]; e = (G[a]**G[a] == 10); solved = Solve[G[a]**G[b]**G[a] == y G[b], y]; both = {e, Ten};
        > Ten = 10; {e, solved, both}
        {True, {{y -> -8}}, {True, 10}}
        > Ten = 2; r = (AntiSymmetrize[{a,b,c}, Eta[a,d] Eta[b,f] Eta[c,g]] == 0); Ten = 3; r
        False
        > Ten = 4; q = (G[a,b,c,d,f] == 0); Ten = 10; q
        True
        """
    )
    assert "made with Ten = 4" in notes(session, "q")[0]


def test_odd_dimensions_are_irreducible():
    converse(
        """
        > Ten = 5; Tr[G[a,b,c,d,e]]
        4 I Epsilon[a,b,c,d,e]
        > G[a,b,c,d] //. Rule1
        I Epsilon[a,b,c,d,e] G[e]
        > Expand[%] Eta[d,f]
        G[a,b,c,f]
        > Ten = 3; Epsilon[a,b,c] G[c]
        G[a,b]
        > Ten = 4; Epsilon[a,b,c,d] G[d]
        Epsilon[a,b,c,d] G[d]
        """
    )


@pytest.mark.parametrize(
    "text", ["S[a] //. Rule1", "Declare[θ, Spinor[Upper]]", "Fierz[S[a][α,β] S[a][γ,δ], {α,δ}, {γ,β}]"]
)
@pytest.mark.parametrize("setting", ["Ten = 6", "Clear[Ten]"])
def test_chiral_questions_need_ten_dimensions(setting, text):
    converse(f"> {setting}; {text}\nError: needs Ten = 10")


def test_the_matrix_with_every_component():
    converse(
        """
        > {S[1,0,2,3,4,5,6,7,8,9], S[0,1,2,3,4]**SB[5,6,7,8,9], SB[0,1,2,3,4]**S[5,6,7,8,9]}
        {-1, -1, 1}
        > Γ = G[0,1,2,3,4,5,6,7,8,9]
        G[0,1,2,3,4,5,6,7,8,9]
        > {Γ**Γ, Γ**G[0], Γ**G[a,b,c,d]**Γ, Γ**G[a]**Γ}
        {1, G[1,2,3,4,5,6,7,8,9], G[a,b,c,d], -G[a]}
        > Ten = 4; G[0,1,2,3]**G[a,b,c]
        -Epsilon[a,b,c,d] G[d]
        > Ten = 5; y = G[0,1,2]**G[3,4]
        I
        > Ten = 6; 2 y
        Error: made with Ten = 5
        """
    )


def test_an_assigned_trace_of_the_unit():
    converse("> SpinorDimension = 16; Tr[G[]]\n16\n> Ten = 4; Tr[G[]]\n4")


def test_a_multiple_of_the_unit():
    converse(
        """
        > x = S[a]**SB[a]
        -10
        > {Tr[x], x S[b], x**G[b], x^2, Tr[x^-1], 1/x, Tr[x + 1], x[α,β]}
        {-160, -10 S[b], -10 G[b], 100, -8/5, -1/10, -144, -10 Delta[α,β]}
        """
    )


@pytest.mark.parametrize(
    ("text", "is_unlike_flat"),
    [
        ("SB[a]**S[b]**S[c,d]", False),
        ("(SB[a]**S[b])**S[c,d]", True),
        ("P = SB[a]**S[b]; Q = SB[c]**S[d]; P**Q", True),
        ("(SB[a]**S[b])**SB[c]", False),
        ("(S[a]**SB[b])**S[c]", False),
        ("(S[a,b]**S[c,d])**SB[e]", True),
        ("Expand[2 S[a,b]**S[c,d] + S[a,b,c,d]]**SB[e]", True),
        ("(S[a,b]**S[c,d])**S[e]", False),
        ("(S[a,b] + Eta[a,b])**SB[e]", False),
        ("Last[SB[a]**S[b]]**S[c,d]", True),
    ],
)
def test_a_note_says_when_grouping_changes_the_wiring(text, is_unlike_flat):
    assert any("flat chain" in note for note in notes(Session(cache=False), text)) == is_unlike_flat


def test_grouped_indices_are_private():
    converse(
        """
        > Declare[k, Vector]; x = k[a] G[a];
        > x**x**G[a] k[a]
        k[a] k[a] k[b] G[b]
        > Tr[G[a]**G[a]] k[a]
        320 k[a]
        """
    )


def test_an_index_slot_is_not_evaluated():
    session = converse("> Declare[k, Vector]; n = 3; G[k,n]\nG[k,n]")
    assert session.run("G[k]").notes == ("k is a plain index here: an index slot does not look up names",)


def test_forms_survive_sums_and_factors_but_not_products():
    converse(
        """
        > x = S[a,b,c,d,e,f,g] //. Rule1 //. Rule1
        -1/6 Epsilon[a,b,c,d,e,f,g,h,i,j] S[h,i,j]
        > Expand[2 x + S[a,b,c,d,e,f,g]]
        -1/2 Epsilon[a,b,c,d,e,f,g,h,i,j] S[h,i,j]
        > {Rank[x, 7], Length[Rank[x, 3]], x**SB[g]}
        {0, 1, -4 S[a,b,c,d,e,f]}
        > y = SB[e,f,g]**S[a,b,c];
        > {Length[Recover[y]], Length[Compact[y]], Length[Rank[y //. Rule1, 4]], Recover[y][[2]] - Rank[y, 2]}
        {4, 34, 10, 0}
        """
    )


def test_positions():
    converse(
        """
        > x = a G[0] + b G[0,1] + c G[0,1,2] + d G[0,1,2,3];
        > {x[[2]], x[[-1]], x[[{1,1}]], x[[3;;]], x[[1;;4;;3]], x[[3;;2]]}
        {b G[0,1], d G[0,1,2,3], 2 a G[0], c G[0,1,2] + d G[0,1,2,3], a G[0] + d G[0,1,2,3], 0}
        > {Take[x, -1], Take[x, {2}], Take[x, 0], Drop[x, {1,3}], Drop[x, -3], Length[0], Length[{x, x}]}
        {d G[0,1,2,3], b G[0,1], 0, d G[0,1,2,3], a G[0], 0, 2}
        """
    )


def test_scalars():
    converse(
        """
        > {0.25, -2^2, 2^-1, -3!, I^2, 1/(1 + I), (x^2 - 1)/(x - 1), Sqrt[-4], Sqrt[2] Sqrt[6], Exp[x]^2 Exp[-2 x]}
        {1/4, -4, 1/2, -6, -1, 1/2 - 1/2 I, 1 + x, 2 I, 2 Sqrt[3], 1}
        """
    )


def test_python_reads_and_sets_names():
    session, z = Session(cache=False), sympy.Symbol("z")
    session["x"], session["y"], session["Ten"] = Fraction(1, 3), sympy.sqrt(2) * z**2 / 2, 4
    session["v"] = session.run("G[a]")
    assert str(session.run("3 x y^2 v**v")) == "2 z^4"
    assert session["y"].to_sympy() == sympy.sqrt(2) * z**2 / 2
    assert sorted(session) == ["v", "x", "y"]
    for name, value in [
        ("x", 0.5),
        ("x", sympy.Float(0.5)),
        ("x", sympy.sin(z)),
        ("S", 1),
        ("a b", 1),
        ("x", "S[a]"),
        ("x", sympy.Symbol("S")),
        ("x", sympy.oo),
    ]:
        with pytest.raises(SigmaError):
            session[name] = value
    assert session["x"] == Fraction(1, 3)


def test_expressions_in_python():
    session = Session(cache=False)
    result = session.run("S[a]**SB[b]")
    assert (len(result), [str(term) for term in result]) == (2, ["-Eta[a,b]", "-S[a,b]"])
    assert result.latex() == r"-\eta_{ab} - \sigma_{ab}"
    assert isinstance(result.to_sympy(), TensExpr)
    assert result == session.run("-2 Eta[a,b] - S[b]**SB[a]")
    assert result != session.run("S[b]**SB[a]") and result != session.run("S[c]")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("G[a,b,c,d,e]**G[f,g,h,i,j]", "1,546 terms"),
        ("G[a,b,c,d,e,f,g,h,i,j]**G[k,l,m,n,o,p,q,r,s,t]", "233,513,280 terms"),
        ("Tr[" + "**".join(f"G[a{n}]" for n in range(14)) + "]", "135,105 more terms"),
    ],
    ids=["1546", "too many to write", "135135"],
)
def test_a_long_result_is_shown_short(text, shown):
    bundle = Session(cache=False).run(text)._repr_mimebundle_()
    assert shown in bundle["text/latex"]
    assert len(bundle["text/latex"]) < 12_000 and len(bundle["text/plain"]) < 100_000


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_texform_compiles_with_amsmath_alone(tmp_path):
    session = Session(cache=False)
    session.run(r'Declare[θ, Spinor[Upper]]; Declare[H, Form[3], "\bar{H}"]; x = SB[e,f,g]**S[a,b,c]')
    texts = ["x", "x //. Rule1", "Compact[x]", "Recover[x]", "x[α,β]", "H[a,b,c] θ**G[a,b,c]**θ/Sqrt[m]", "S[$1[6]]"]
    texts += ["{x, m -> 1/2}", "Steps[x**SB[e,f,g]]", "Wiring[x**SB[e,f,g]]", "x == x"]
    body = "\n".join(rf"\[{session.run(f'TeXForm[{text}]')}\]" for text in texts)
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    run = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, input=b"")
    assert run.returncode == 0, run.stdout[-800:]
