"""LaTeX, MathML and terminal text."""

import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from built import field
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from test_render_inputform import SCALARS, TEN, TERMS, THETA, H, K, R, X, raised, slots, strand, term

from sigma_nb.algebra.listing.style import Style
from sigma_nb.algebra.model.scalars import divide, symbol
from sigma_nb.errors import SigmaError
from sigma_nb.render import latex
from sigma_nb.render.latex import Latex
from sigma_nb.render.mathml import MathML
from sigma_nb.render.tex_names import read_name
from sigma_nb.render.unicode import Unicode

GROUPS = slots("a b c"), slots("d e f")
POLYNOMIAL = raised(TEN - 3, 30)
LONG_SUM = [term((-1) ** n * (n + 2), "a b", "c d", strand("SB", "e f g")) for n in range(300)]
RECOVERED = term(1, strand("S", "d[1]"), inner=tuple(term(fmpq(1, n), "a d[1]") for n in range(2, 60)))
NAMES = [r"\tilde F_5", r"\mathcal{FA}", "H''_1", r"\partial\phi", r"\bar\psi^\dagger", r"\hat{\mathbf{k2}}", "{a^b}^c"]
ODD_NAMES = ["$", "x$1", "Жé", "漢", "ϰ", "Α", "ℒ", "δψ", "<b>", "&%#", "\\x", "{_", "^~", "f[x]"]
NAMED = Style(latex_names={f"F{number}": name for number, name in enumerate(NAMES)})
EVERYTHING = [
    *([each] for each in TERMS.values()),
    *([term(each, "a b")] for each in SCALARS.values()),
    *([term(1, (field(name, (2,)), "a #0"), strand("G", "#0"))] for name in NAMED.latex_names),
    *([term(raised(symbol(name), 2), (field(name, (2,)), f"{name} a"))] for name in ODD_NAMES),
    [term(POLYNOMIAL, "a b"), term(divide(POLYNOMIAL, TEN - 1), "a b"), term(divide(X, POLYNOMIAL), "a b")],
    [term(raised(POLYNOMIAL + X, 1, 2)), term(fmpq(7**200, 2**500))],
    [term(1, *[(K, f"#{n // 2}") for n in range(120)])],
    [RECOVERED],
    LONG_SUM[:40],
]


@pytest.mark.parametrize(
    ("written", "tex", "text"),
    [
        ("-72 S[c]", r"-72\,\sigma_{c}", "−72 σ_c"),
        ("-3 Ten SB[0]", r"-3 D\,\bar{\sigma}_{0}", "−3 D σ̄₀"),
        ("(2 - Ten) G[f,g]", r"(2 - D)\,\Gamma_{fg}", "(2 − D) Γ_fg"),
        ("1/2 Epsilon[a,c,b,d] G[b,d]", r"\frac{1}{2}\,\varepsilon_{acbd}\,\Gamma^{bd}", "1/2 ε_acbd Γ^bd"),
        ("H[a,b,c] (θ**S[a,b,c]**θ)", r"H_{abc}\,(\theta \sigma^{abc} \theta )", "H_abc (θ σ^abc θ)"),
        ("(ψ[a]**G[b]**χ) G[b]**θ", r"(\psi_{a} \gamma^{b} \chi )\,\gamma_{b} \theta", "(ψ_a γ^b χ) γ_b θ"),
        ("S[a,b][β,α]", r"(\sigma_{ab})_{\beta}{}^{\alpha}", "(σ_ab)_β^α"),
        ("θ[β] ψ[a][α]", r"\theta^{\beta}\,(\psi_{a})^{\alpha}", "θ^β (ψ_a)^α"),
        ("(S[a]**θ)[α]", r"(\sigma_{a} \theta )_{\alpha}", "(σ_a θ)_α"),
        ("w**S[a,b]**θ", r"w\,(\sigma_{ab})^{\mathrm{T}}\,\theta", "w (σ_ab)^T θ"),
        ("Eta2[a,$1[6]] S[$1[6]]", r"\eta_{as_{1,6}}\,\sigma^{s_{1,6}}", "η_{as₁,₆} σ^{s₁,₆}"),
        ("1 + x", "x + 1", "x + 1"),
        ("-1", "-1", "−1"),
    ],
)
def test_term(written, tex, text):
    assert Latex().terms([TERMS[written]]) == tex
    assert Unicode().terms([TERMS[written]]) == text


@pytest.mark.parametrize(
    ("written", "tex", "text"),
    [
        ("0", "0", "0"),
        ("-2 + 3 Ten - Ten^2", "-D^{2} + 3 D - 2", "−D² + 3 D − 2"),
        ("-3 x/(2 y^2)", r"-\frac{3 x}{2 y^{2}}", "−(3 x)/(2 y²)"),
        ("(1 + x)/(-1 + 2 Ten)", r"\frac{x + 1}{2 D - 1}", "(x + 1)/(2 D − 1)"),
        ("1 + I Sqrt[2]", r"1 + \mathrm{i} \sqrt{2}", "1 + i √2"),
        ("(-1)^(1/3)", "(-1)^{1/3}", "(−1)^{1/3}"),
        ("3 2^x", r"3 \cdot 2^{x}", "3 · 2^x"),
        ("y Exp[-1/2 x]", r"y \mathrm{e}^{-x/2}", "y e^{−x/2}"),
        ("1/(k[a] k[a])^2", r"\frac{1}{(k^{2})^{2}}", "1/(k²)²"),
    ],
)
def test_scalar(written, tex, text):
    assert Latex().scalar(SCALARS[written]) == tex
    assert Unicode().scalar(SCALARS[written]) == text


def test_names_and_heights():
    assert Unicode().terms([term(1, (R, "#0 #1 #0 #1"))]) == "R_ab^ab"
    assert Unicode().terms([term(1, "0 0", "10 mu", strand("G", "a1 foo"))]) == "η₀₀ η_{10,μ} Γ_{a₁ foo}"
    assert Unicode().scalar(symbol("SpinorDimension") * raised(symbol("c1"), 2)) == "(Tr 𝟏) c₁²"
    assert Unicode(inner_limit=2).terms([RECOVERED]) == "σ^d₁ (1/2 η_ad₁ + 1/3 η_ad₁ + ⋯ (56 more terms))"
    assert Unicode().signed(term(-1, (H, "#0 #1 c"), strand("S", "#0 #1")), frozenset("a")) == (True, "H_bdc σ^bd")


def test_names_that_would_look_alike_are_shown_as_typed():
    assert Unicode().terms([term(TEN, "mu μ"), term(symbol("D"), "μ mu")]) == "Ten η_{mu μ} + D η_{μ mu}"


def test_free_indices_keep_one_height_across_a_bracketed_equation():
    lhs = [term(1, strand("S", "a b c", "α", "β"), strand("SB", "d e f", "β", "γ"))]
    rhs = [term(1, "a d", "b e", "c f", brackets=GROUPS[:1]), term(-1, "a d", strand("S", "b c e f"), brackets=GROUPS)]
    assert Latex().equation(lhs, rhs) == (
        r"(\sigma_{abc})_{\alpha \beta}\,(\bar{\sigma}^{def})^{\beta \gamma}"
        r" = \delta_{[a}^{d}\,\delta_{b}^{e}\,\delta_{c]}^{f} - \delta_{[a}^{[d}\,\sigma_{bc]}{}^{ef]}"
    )


def test_bars_set_indices_aside():
    assert Unicode().terms([term(1, "a b", strand("S", "x y c"), brackets=(slots("b c"),))]) == "η_{a[b} σ_{|xy|c]}"


def test_brackets_that_cannot_be_drawn_become_operators():
    three = term(2, "a c", "d e", strand("S", "b f"), brackets=(slots("a b"), slots("c d"), slots("e f")))
    assert Unicode().terms([three]) == "2 𝒜_ab𝒜_cd𝒜_ef(η_ac η_de σ_bf)"
    spinors = term(1, strand("S", "a", "α", THETA), strand("S", "b", "β", THETA), brackets=(slots("α β"),))
    assert Unicode().terms([spinors]) == "𝒜_αβ((σ_a θ)_α (σ_b θ)_β)"


def test_more_and_nothing():
    assert Latex().terms(LONG_SUM[:1], more=1512).endswith(r"+ \cdots \text{ (1,512 more terms)}")
    assert Latex().terms([]) == Unicode().terms([]) == "0"
    assert Unicode().equation([], [term(-1)], "!=") == "0 ≠ −1"


def test_lines_break_between_terms_and_lose_nothing():
    for listed in EVERYTHING:
        text = Unicode(width=70).terms(listed)
        assert max(map(len, text.replace("\u0304", "").split("\n"))) <= 74
        assert re.sub(r"[\s×]", "", text) == Unicode(width=10**6).terms(listed).replace(" ", "")
    _, *later = Unicode().terms(LONG_SUM).split("\n")
    assert later and all(line.startswith(("  +", "  −")) for line in later)


def test_blocks_are_small_and_hold_the_same_lines():
    def lines(formula):
        return [line.removesuffix(r" \\") for line in formula.split("\n")[1:-1]]

    blocks = Latex().blocks(LONG_SUM, more=5)
    assert len(blocks) > 3 and max(map(len, blocks)) < 4000
    assert [line for block in blocks for line in lines(block)] == lines(Latex().terms(LONG_SUM, more=5))
    assert Latex().blocks(LONG_SUM[:2]) == [Latex().terms(LONG_SUM[:2])]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_with_amsmath_alone_and_fits_the_page(tmp_path):
    formulas = [Latex(NAMED, width=latex.PAGE_WIDTH).terms(listed, more=2) for listed in EVERYTHING]
    body = "\n\n".join(f"\\noindent\\mbox{{$\\displaystyle {formula}$}}" for formula in formulas)
    source = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "all.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert run.returncode == 0, run.stdout
    assert "Overfull \\hbox" not in run.stdout


ARITY = {"msub": 2, "msup": 2, "mover": 2, "mfrac": 2, "msubsup": 3}
TAGS = {*ARITY, "p", "math", "mi", "mn", "mo", "mtext", "mspace", "mrow", "msqrt", "mmultiscripts", "mpadded"}


def elements(markup):
    return ElementTree.fromstring(f"<p>{markup.replace('<wbr>', '')}</p>")


def test_mathml_is_well_formed():
    for listed in EVERYTHING:
        single = elements(MathML(NAMED).signed(listed[0])[1])
        assert len(single) == 1
        for element in (*elements(MathML(NAMED).terms(listed, more=2)).iter(), *single.iter()):
            assert element.tag in TAGS | {"mpadded", "mtable", "mtr", "mtd"}
            assert len(element) == ARITY.get(element.tag, len(element))


def test_mathml_wraps_between_terms_and_keeps_names_as_text():
    assert ["".join(math.itertext()) for math in elements(MathML().terms(LONG_SUM[:2]))] == [
        "2ηabηcdσ¯efg",
        "−3ηabηcdσ¯efg",
    ]
    assert len(elements(MathML().terms([term(POLYNOMIAL, "a b")]))) >= 31
    assert "".join(elements(MathML().scalar(symbol("<b>&amp;"))).itertext()) == "<b>&amp;"


def test_a_name_with_scripts_is_kept_apart_from_its_indices():
    def written(name):
        return Latex(Style(latex_names={"F": name})).terms([term(1, (field("F", (2,)), "a b"))])

    assert written(r"\tilde F_5") == r"(\tilde{F}_{5})_{ab}"
    assert written("H'") == "{H'}_{ab}"
    assert written(r"\mathcal F") == r"\mathcal{F}_{ab}"


@pytest.mark.parametrize(
    "name",
    ["", "{}", "a{", "a}", "a_", "a_b_c", "^a", "$a$", "a%", "<b>", "a\\", "é", r"\input{x}", r"\mathcal f", "a" * 101],
)
def test_unsafe_names_are_refused(name):
    with pytest.raises(SigmaError, match="LaTeX name"):
        read_name(name)


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.lists(st.sampled_from([*"F1{}_^'+ ", r"\bar", r"\mu", r"\mathbf", r"\mathcal", r"\dagger"]), max_size=7))
def test_an_accepted_name_can_be_shown_everywhere(pieces):
    try:
        read_name(name := " ".join(pieces))
    except SigmaError:
        return
    listed, style = [term(1, (field("T", (1,)), "z"))], Style(latex_names={"T": name})
    assert Latex(style).terms(listed).endswith("_{z}") and Unicode(style).terms(listed).endswith("_z")
    assert "".join(elements(MathML(style).terms(listed)).itertext()).endswith("z")


def test_importing_the_printers_does_not_load_sympy():
    code = "import sys; from sigma_nb.render import latex, mathml, unicode, sympy_export; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "sympy" not in loaded


def test_formulas_are_stacked_unless_macros_could_overflow_mathjax():
    assert latex.stacked(["a", "b"]) == "\\begin{aligned}\n&a \\\\\n&b\n\\end{aligned}"
    assert latex.stacked(["a + " * 1000, "b"]) is not None
    assert latex.stacked(["a + " * 1000, r"\mathrm{b}"]) is None
