"""Tables, matrices and held expressions, as they are shown."""

import shutil
import subprocess

import pytest

from sigma_nb import Session

SANDWICHES = (
    "g[h_, n_] := G @@ (h /@ Range[n]); Table[Coefficient[g[a, p]**g[b, q]**g[a, p], g[b, q]], {p, 2}, {q, 0, 2}]"
)


def shown(text):
    return Session(cache=False).run(text)


def latex(text):
    return shown(text)._repr_mimebundle_().get("text/latex", "")


def test_a_table_is_headed_by_its_iterators():
    table = shown(SANDWICHES)
    assert str(table) == "{{10, -8, 6}, {-90, -54, -26}}"
    assert table.unicode() == "       q = 0    1    2\np = 1     10   −8    6\np = 2    −90  −54  −26"
    assert r"\hline p = 1 & 10 & -8 & 6 \\" in table._repr_mimebundle_()["text/latex"]
    assert table.html().count("<td") == 6 and table.latex().startswith(r"\begin{array}")
    assert "p = 1" in latex(f"Clear[Ten]; {SANDWICHES}; 2 Factor[%]")


def test_what_is_a_table_and_what_is_not():
    assert "{array}" in latex("{{1, 2}, {3}}") and "{array}" in latex("Table[G[a]**G[b]**G[n], {n, 3}]")
    assert "{pmatrix}" in latex("MatrixForm[{{1, 2}, {3, 4}}]") and "{pmatrix}" in latex("{1, 2} // MatrixForm")
    for text in ("Table[n, {n, 3}]", "{{x -> 1}, {x -> 2}}", "{{1, 1, 1}}", "{}", "MatrixForm[{}]"):
        assert latex(text).startswith(r"$\displaystyle \left\{")


def test_a_large_table_is_cut_short_on_screen_but_not_in_texform():
    table = shown("Table[m n, {m, 50}, {n, 20}]")
    assert "50 by 20" in table._repr_mimebundle_()["text/latex"] and len(table.unicode().split("\n")) == 43
    assert "1000" not in table.html() and "1000" in table.latex()


def test_a_users_text_stays_text():
    table = shown(r'{{"<b>&$ \input{x} }", 1}, {"a", 2}}')
    assert "<b>" not in table.html() and r"\input" not in table._repr_mimebundle_()["text/latex"]


def test_a_held_expression():
    held = shown("HoldForm[G[a]**G[b]**G[a] == (2 - Ten)/2 S[b][α,β]]")
    assert held.latex() == r"\Gamma_{a}\,\Gamma_{b}\,\Gamma^{a} = \frac{(2 - D)\,(\sigma_{b})_{\alpha \beta}}{2}"
    assert (
        str(shown("With[{x = -1, y = m + 1}, HoldForm[x^2 y + Sum[x, {x, x}]]]")) == "(-1)^2 (1 + m) + Sum[x,{x, (-1)}]"
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_they_compile_with_amsmath_alone(tmp_path):
    texts = [
        f"Clear[Ten]; {SANDWICHES}; Factor[%]",
        "MatrixForm[Table[Eta[m,n], {m, 0, 9}, {n, 0, 9}]]",
        "Apart[x/(x^2 - y^2)]",
    ]
    texts += [
        "MatrixForm[{Range[12], Range[12]}]",
        "α''^2 c'[1,-2] G[a']",
        "Collect[(1 + x + y)^2, x] G[a]",
        "Timing[1]",
    ]
    texts += ['HoldForm[Tr[G[a]**{x, "%^_\\\\"}] 3! Sqrt[-x^2] 2 /. f[x_] :> # &]', "HoldForm[Tr[G[]] 3! Sqrt[-x^2] 2]"]
    body = "\n".join(rf"\[{shown(text).latex()}\]" for text in texts)
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    run = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, input=b"")
    assert run.returncode == 0, run.stdout[-800:]
