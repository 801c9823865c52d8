"""The export to SymPy, judged by what SymPy's own canonicaliser makes of it."""

import pytest
import sympy
from built import field
from sympy.tensor.tensor import TensExpr, canon_bp
from test_render_inputform import CHI, SCALARS, TEN, TERMS, THETA, H, K, R, W, X, slots, strand, term

from sigma_nb.algebra.model.fields import epsilon
from sigma_nb.algebra.model.spinors import UPPER
from sigma_nb.render.sympy_export import to_sympy

SYMMETRIC, GENERAL = field("T", (1, 1), symmetric=True), field("U", (1, 1))
COMMUTING = field("u", (), height=UPPER)


def vanishes(*terms):
    return canon_bp(to_sympy(terms, 10)) == 0


def test_scalars_are_plain_expressions():
    x, ten = sympy.symbols("x Ten")
    assert to_sympy([term(TEN), term(X, strand("S", ""))], 0) == x + ten
    assert to_sympy([term(SCALARS["1 + I Sqrt[2]"])], 10) == 1 + sympy.I * sympy.sqrt(2)
    assert to_sympy([term(SCALARS["1/(k[a] k[a])^2"])], 10) == sympy.Symbol("(k[a] k[a])") ** -2
    assert to_sympy([], 10) is sympy.S.Zero


@pytest.mark.parametrize(
    ("first", "second", "sign"),
    [
        (["a b"], ["b a"], 1),
        ([strand("S", "a b")], [strand("S", "b a")], -1),
        ([(H, "a b c")], [(H, "b a c")], -1),
        ([(epsilon(4), "a b c d")], [(epsilon(4), "b c d a")], -1),
        ([(R, "a b c d")], [(R, "c d b a")], -1),
        ([(SYMMETRIC, "a b")], [(SYMMETRIC, "b a")], 1),
        ([(GENERAL, "a b")], [(GENERAL, "b a")], 0),
        ([strand("G", "0 1")], [strand("G", "1 0")], -1),
        ([strand("G", "a"), strand("G", "b")], [strand("G", "b"), strand("G", "a")], 0),
        ([strand("S", "a", "α", "β")], [strand("S", "a", "β", "α")], 1),
        ([strand("SB", "a b c", "α", "β")], [strand("SB", "a b c", "β", "α")], -1),
        ([strand("G", "a", THETA, CHI)], [strand("G", "a", CHI, THETA)], -1),
        ([strand("S", "a b c", THETA, CHI)], [strand("S", "a b c", CHI, THETA)], 1),
        ([strand("S", "a", THETA, COMMUTING)], [strand("S", "a", COMMUTING, THETA)], 1),
        ([strand("S", "a b", W, COMMUTING, turned=True)], [strand("S", "a b", COMMUTING, W)], 1),
        ([strand("S", "", W, THETA, turned=True)], [strand("S", "", THETA, W)], 1),
    ],
)
def test_symmetries(first, second, sign):
    """`first` is `sign` times `second`, or unrelated to it where the sign is 0."""
    assert [vanishes(term(1, *first), term(-s, *second)) for s in (1, -1)] == [sign == 1, sign == -1]


@pytest.mark.parametrize(("dimension", "trace"), [(11, 11), (0, sympy.Symbol("Ten"))])
def test_eta_is_the_metric(dimension, trace):
    exported = to_sympy([term(1, "a b", "a b")], dimension)
    assert exported.contract_metric(exported.index_types[0].metric) == trace


def test_a_scalar_and_a_contraction_add():
    assert str(to_sympy([term(X), term(2, (K, "#0"), (K, "#0"))], 10)) == "x + 2*k(-L_0)*k(L_0)"


def test_free_indices_are_lower_and_spinor_indices_keep_their_heights():
    exported = to_sympy([TERMS["S[a,b][α,β] Delta[γ,δ]"]], 10)
    assert isinstance(exported, TensExpr)
    assert set(map(str, exported.get_free_indices())) == {"-a", "-b", "-α", "β", "-γ", "δ"}


def test_an_inner_sum_is_multiplied_out():
    recovered = term(3, strand("S", "d[1]"), inner=(term(2, "a d[1]"), term(X, (GENERAL, "a d[1]"))))
    assert vanishes(recovered, term(-6, "a #0", strand("S", "#0")), term(-3 * X, (GENERAL, "a #0"), strand("S", "#0")))


def test_brackets_are_not_dropped_silently():
    with pytest.raises(ValueError, match="display"):
        to_sympy([term(1, "a b", (K, "c"), brackets=(slots("a c"),))], 10)
