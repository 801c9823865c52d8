"""InputForm, on terms that are built by hand. The other printers' tests use the same builders."""

import pytest
from built import field
from flint import fmpq

from sigma_nb.algebra.model.fields import epsilon
from sigma_nb.algebra.model.indices import FIRST, LINK, SECOND, dummy
from sigma_nb.algebra.model.invariants import Invariant
from sigma_nb.algebra.model.layout import End, Layout, Line
from sigma_nb.algebra.model.powers import exponential, power
from sigma_nb.algebra.model.scalars import divide, symbol
from sigma_nb.algebra.model.spinors import COLUMN, LOWER, ROW, UPPER
from sigma_nb.algebra.model.term import Strand, Term
from sigma_nb.limits import Limits
from sigma_nb.notation import parse
from sigma_nb.render.inputform import InputForm

H, K, R = field("H", (3,)), field("k", (1,)), field("R", (2, 2), "cyclic", symmetric=True)
THETA, CHI = (field(name, (), height=UPPER, anticommuting=True) for name in "θχ")
PSI, W = field("ψ", (1,), height=UPPER, anticommuting=True), field("w", (), height=LOWER)
TEN, X, Y, UNIT = map(symbol, ("Ten", "x", "y", "I"))


def slots(text):
    """`"a b #1"` is a, b and the first dummy."""
    return tuple(dummy(int(index[1:])) if index[0] == "#" else index for index in text.split())


def strand(head, indices, left=FIRST, right=SECOND, *, turned=False, right_indices="", left_indices=""):
    """A matrix between two ends, each of them an index name or a spinor."""
    indices = slots(indices)
    if head == "G" and isinstance(left, str) and isinstance(right, str):
        heights = ROW, COLUMN
    else:
        first = UPPER if head == "SB" or turned else LOWER
        heights = first, first if len(indices) % 2 else first.dual
    ends = (End(h, end) if isinstance(end, str) else End(h, "", end) for h, end in zip(heights, (left, right)))
    return Strand(head, Line(*ends), indices, slots(left_indices), slots(right_indices))


def term(coefficient, *factors, **ways):
    """Factors are strands, `(tensor, "a b")` and, for an η, `"a b"`."""
    return Term(
        coefficient,
        tuple(slots(f) for f in factors if isinstance(f, str)),
        tuple((f[0], slots(f[1])) for f in factors if type(f) is tuple),
        tuple(f for f in factors if isinstance(f, Strand)),
        **ways,
    )


def raised(base, numerator, denominator=1):
    return power(base, fmpq(numerator, denominator), Limits())


def k_squared():
    return symbol(Invariant.of(Layout((K, K)), ((0, 1, 1),)))


SCALARS = {
    "0": 0,
    "-10": -10,
    "-1/24": fmpq(-1, 24),
    "I": UNIT,
    "-1/2 I A": fmpq(-1, 2) * UNIT * symbol("A"),
    "-2 + 3 Ten - Ten^2": -(TEN - 1) * (TEN - 2),
    "1/x": divide(1, X),
    "-3 x/(2 y^2)": divide(-3 * X, 2 * Y * Y),
    "1/(x y)": divide(1, X * Y),
    "(1 + x)/(-1 + 2 Ten)": divide(1 + X, 2 * TEN - 1),
    "(1 + x)/(2 y)": divide(1 + X, 2 * Y),
    "Sqrt[2]": raised(2, 1, 2),
    "1 + I Sqrt[2]": 1 + raised(-2, 1, 2),
    "-1/Sqrt[1 + x]": -raised(1 + X, -1, 2),
    "x^(3/2)": raised(X, 3, 2),
    "(-1)^(1/3)": raised(-1, 1, 3),
    "3 2^x": 3 * power(2, X, Limits()),
    "x^(-y)": power(X, -Y, Limits()),
    "Exp[1]": exponential(1),
    "y Exp[-1/2 x]": Y * exponential(X * fmpq(-1, 2)),
    "1/(k[a] k[a])^2": raised(k_squared(), -2),
    "Sqrt[(k[a] k[a])]": raised(k_squared(), 1, 2),
}
TERMS = {
    "-72 S[c]": term(-72, strand("S", "c")),
    "-Eta[a,g] Eta[b,f] S[a,e]": term(-1, "a g", "b f", strand("S", "a e")),
    "1/2 Epsilon[a,c,b,d] G[b,d]": term(fmpq(1, 2), (epsilon(4), "a c #1 #2"), strand("G", "#1 #2")),
    "(2 - Ten) G[f,g]": term(2 - TEN, strand("G", "f g")),
    "-3 Ten SB[0]": term(-3 * TEN, strand("SB", "0")),
    "-1": term(-1, strand("S", "")),
    "1 + x": term(1 + X, strand("G", "")),
    "Eta[0,a]": term(1, "0 a", strand("S", "")),
    "S[a,b][α,β] Delta[γ,δ]": term(1, strand("S", "a b", "α", "β"), strand("S", "", "γ", "δ")),
    "S[a,b][β,α]": term(1, strand("S", "a b", "α", "β", turned=True)),
    "G[][α,β]": term(1, strand("G", "", "α", "β")),
    "2 θ**S[a,b,c]**θ": term(2, strand("S", "a b c", THETA, THETA)),
    "x (w**θ)": term(X, strand("S", "", W, THETA, turned=True)),
    "w**S[a,b]**θ": term(1, strand("S", "a b", W, THETA, turned=True)),
    "H[a,b,c] (θ**S[a,b,c]**θ)": term(1, (H, "#0 #1 #2"), strand("S", "#0 #1 #2", THETA, THETA)),
    "(ψ[a]**G[b]**χ) G[b]**θ": term(1, strand("G", "#0", PSI, CHI, left_indices="a"), strand("G", "#0", FIRST, THETA)),
    "ψ[a]": term(1, strand("S", "", FIRST, PSI, turned=True, right_indices="a")),
    "θ[β] ψ[a][α]": term(
        1, strand("S", "", "β", THETA, turned=True), strand("S", "", "α", PSI, turned=True, right_indices="a")
    ),
    "(S[a]**θ)[α]": term(1, strand("S", "a", "α", THETA)),
    "θ**S[a]**S[]**SB[b]": term(
        1, strand("S", "a", THETA, LINK), strand("S", "", LINK, LINK, turned=True), strand("SB", "b", LINK)
    ),
    "-1/4 AntiSymmetrize[{a,b,c}, AntiSymmetrize[{d,e,f}, Eta[a,d] S[b,c,e,f]]]": term(
        fmpq(-1, 4), "a d", strand("S", "b c e f"), brackets=(slots("a b c"), slots("d e f"))
    ),
    "Eta2[a,$1[6]] S[$1[6]]": term(1, strand("S", "$1[6]"), inert_etas=(("a", "$1[6]"),)),
    "S[d[1]] (2 Eta[a,d[1]] - k[a] k[d[1]] k[b] k[b])": term(
        1, strand("S", "d[1]"), inner=(term(2, "a d[1]"), term(-1, (K, "a"), (K, "d[1]"), (K, "#0"), (K, "#0")))
    ),
    "k[b] k[b] S[c] (k[a] k[c] k[d] k[d])": term(
        1, (K, "#0"), (K, "#0"), strand("S", "#1"), inner=(term(1, (K, "a"), (K, "#1"), (K, "#0"), (K, "#0")),)
    ),
    "1/(k[c] k[c]) k[a] k[b] G[b]": term(raised(k_squared(), -1), (K, "a"), (K, "#0"), strand("G", "#0")),
}


@pytest.mark.parametrize("text", SCALARS)
def test_scalar(text):
    assert InputForm().scalar(SCALARS[text]) == text
    assert len(parse(text)) == 1


@pytest.mark.parametrize("text", TERMS)
def test_term(text):
    assert InputForm().terms([TERMS[text]]) == text
    assert len(parse(text)) == 1


def test_sum():
    assert InputForm().terms([]) == "0"
    summands = [term(X - 1), term(-1, "a b"), term(-X), term(fmpq(1, 2), strand("S", "a b"))]
    assert InputForm().terms(iter(summands)) == "(-1 + x) - Eta[a,b] - x + 1/2 S[a,b]"


def test_only_a_single_minus_is_pulled_out():
    assert InputForm().signed(term(divide(-X, 1 + Y), "a b")) == (True, "x/(1 + y) Eta[a,b]")
    assert InputForm().signed(term(-1 - X, "a b")) == (False, "(-1 - x) Eta[a,b]")


def test_dummies_avoid_every_name_in_sight():
    crowded = term(symbol("a"), (field("b", (1,)), "#7"), strand("S", "c d[1] #7", "e", field("f", (), height=UPPER)))
    assert InputForm().signed(crowded, frozenset("g")) == (False, "a b[h] (S[c,d[1],h]**f)[e]")


def test_dummies_never_run_out():
    text = InputForm().terms([term(1, *[(K, f"#{n // 2}") for n in range(200)], (K, "a[1]"))])
    assert len(set(text.split())) == 101
    assert "k[a1]" not in text


def test_numbers_too_long_for_str():
    assert InputForm().terms([term(-(10**5000), "a b")]) == f"-1{'0' * 5000} Eta[a,b]"
    assert InputForm().scalar(X * fmpq(1, 10**5000)) == f"1/1{'0' * 5000} x"
